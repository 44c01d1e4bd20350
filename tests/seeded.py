"""Hypothesis strategies over the generators in `formulas`."""

import random

import formulas
from hypothesis import settings
from hypothesis import strategies as st

draws = st.integers(0, 2**32).map(random.Random)
sources = st.tuples(draws, st.integers(2, 4)).map(lambda pair: formulas.expression(*pair))

#: For a property whose cases are dear, and for one whose cases are cheap.
fewer = settings(max_examples=settings().max_examples // 2)
many = settings(max_examples=max(200, settings().max_examples))
