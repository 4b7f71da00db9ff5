"""Files to layers: each reader owns its format's scaling, fill, quality bits and georeferencing."""
