"""Comparing estimates with observations."""
