"""Antiderivatives, a module a method; and definite integrals."""
