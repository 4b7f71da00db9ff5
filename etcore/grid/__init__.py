"""Where cells lie on Earth, and how values move from one set of cells to another."""
