"""Synthetic granules in the agencies' formats, for the demo and the tests. Each file is marked as synthetic."""
