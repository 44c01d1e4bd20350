"""Proofs that an expression is zero."""
