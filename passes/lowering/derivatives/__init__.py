"""Derivatives for code: held back from the simplifier, and accumulated over the shared graph."""
