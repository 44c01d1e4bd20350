"""Dependence and substitution for the passes: `ir/binding.py`, with a cache and with FLINT."""

from __future__ import annotations

from collections.abc import Sequence

import saec.ir.binding as binding
from saec.ir.expression import Expr
from saec.ir.nodes import Number
from saec.ir.packed import Packed, PackedSum
from saec.ir.traversal import rebuilt
from saec.passes.algorithms.numbers import power
from saec.passes.algorithms.polynomials.bounds import Bound
from saec.passes.engine.workspace import cache


def depends(u: Expr, x: Expr) -> bool:
    """Whether `u` varies with `x`. A call as variable is independent of its own derivatives."""
    if not (u.children or x.children):
        return u is x
    known: dict[Expr, bool] = cache(x)
    return known[u] if u in known else binding.depends(u, x, known)


def substituted(u: Expr, replacements: binding.Replacements) -> Expr:
    """Replace complete subexpressions, all at once. The result is not simplified."""
    return binding.substituted(u, replacements, _packed_over)


def _packed_over(node: PackedSum, generators: Sequence[Expr]) -> Expr:
    """Numbers go in on FLINT; anything else needs the terms."""
    p = node.polynomial
    changed = {i: new for i, new in enumerate(generators) if new is not p.generators[i]}
    values = {i: new.value for i, new in changed.items() if isinstance(new, Number)}
    degrees = p.degrees()
    if not changed or len(values) < len(changed) or any(degrees[i] >= 2**32 for i in values):
        return rebuilt(node, generators)
    bound = Bound(
        len(p), {}, 0, sum(Bound.of_number(power(v, degrees[i])).digits for i, v in values.items())
    )
    bound.require("this substitution")
    return Packed(p.generators, p.flint.subs(values)).expression()  # type: ignore[arg-type]
