"""Vectors and matrices: their shapes, and exact linear algebra."""
