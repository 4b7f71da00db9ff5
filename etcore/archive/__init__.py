"""Catalog queries and verified downloads."""
