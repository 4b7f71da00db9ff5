"""Landsat 4 to 9: the metadata file, the files that go with it, and the layers that they make."""
