"""Every file that a study keeps, written and read back."""
