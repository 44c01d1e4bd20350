"""Solving equations and systems of them."""
