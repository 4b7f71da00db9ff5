"""Fitting `best` to flux towers. No run of the workflow imports this."""
