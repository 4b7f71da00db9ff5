"""Where layers come from. Each kind of source is a folder with its `settings` and its `source`, listed in `table`."""
