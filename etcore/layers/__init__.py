"""The named layers that every source is turned into, and that are all a model sees."""
