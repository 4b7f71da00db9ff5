"""Weather at nodes, which are stations or the cells of a coarse grid, and how it becomes layers."""
