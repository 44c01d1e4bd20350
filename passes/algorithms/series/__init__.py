"""Arithmetic on truncated series."""
