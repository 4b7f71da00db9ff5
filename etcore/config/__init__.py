"""The settings of a study: their model, reading them from YAML, and their reference page."""
