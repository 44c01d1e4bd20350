"""Expressions as text, which messages need at every layer."""
