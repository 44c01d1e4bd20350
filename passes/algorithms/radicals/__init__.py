"""Canonical and denested forms of roots."""
