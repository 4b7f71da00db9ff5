"""Warm processes that run the rules' scripts, so that a job does not pay for a new Python."""
