"""Rational functions whose every divisor is certified not to be zero."""
