"""Sums, products and tables over whole numbers."""
