"""What each rule and command does: paths and settings in, files out."""
