"""What works on a table or a file, without a study."""
