"""What each rule does: paths and settings in, files out."""
