"""Assumptions, what follows from them, and points that satisfy them."""
