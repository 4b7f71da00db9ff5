"""Fields, districts and basins from the files that people draw them in."""
