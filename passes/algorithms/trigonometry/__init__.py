"""Canonical and smallest forms in sines and cosines."""
