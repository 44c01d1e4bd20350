"""Polynomials and their quotients on FLINT, in generators that are taken as independent."""
