"""Limits along the real line, by Gruntz's algorithm."""
