"""What depends on a variable, and substitution that respects unevaluated derivatives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from saec.ir.nodes import Call, Expr, List, Number, Sum, Symbol
from saec.ir.packed import PLAIN_GENERATORS, Packed, PackedSum
from saec.ir.parts import BINDERS, call
from saec.ir.traversal import fold, occurs, postorder, rebuilt
from saec.passes.algorithms.numbers import power
from saec.passes.algorithms.polynomials.bounds import Bound
from saec.passes.algorithms.polynomials.monomials import contains_any
from saec.passes.engine.workspace import cache


def _bound_variables(u: Expr) -> Sequence[Expr]:
    """The variables that an unevaluated `substitute` binds in its first argument."""
    if u.head != "substitute" or len(u.children) != 3:
        return ()
    target = u.children[1]
    return target.children if isinstance(target, List) else (target,)


def depends(u: Expr, x: Expr) -> bool:
    """Whether `u` varies with `x`. A call as variable is independent of its own derivatives."""
    if not u.children:
        return u is x
    known: dict[Expr, bool] = cache(x)
    if u in known:
        return known[u]

    for node in postorder(u, skip=known):
        known[node] = node is x or (
            any(map(known.__getitem__, node.children)) and _passes_on(node, x, known)
        )
    return known[u]


def _passes_on(node: Expr, x: Expr, known: Mapping[Expr, bool]) -> bool:
    """Whether a node varies with `x`, given that one of its operands does."""
    if type(node) is not Call:
        return True
    if x in _bound_variables(node):
        return known[node.children[2]]
    return node.head != "diff" or node.children[0] is not x


def substituted(u: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """Replace complete subexpressions, all at once. The result is not simplified.

    A value cannot go in for the variable of an unevaluated derivative; that derivative is wrapped
    in an unevaluated `substitute` instead.
    """
    targets = list(replacements)
    generators_only = PLAIN_GENERATORS.issuperset(map(type, targets))

    def parts(node: Expr) -> Sequence[Expr]:
        if _is_blocked(node, replacements):
            return ()
        return node.children if generators_only else node.operands

    def combine(node: Expr, operands: list[Expr]) -> Expr:
        if not operands:
            return _held(node, replacements) if node.children else node
        if isinstance(node, PackedSum):
            return _packed_over(node, operands) if generators_only else Sum(operands)
        if _bound_variables(node):
            inside = {t: r for t, r in replacements.items() if t not in _bound_variables(node)}
            body = (
                operands[0]
                if len(inside) == len(replacements)
                else substituted(node.children[0], inside)
            )
            return call("substitute", body, node.children[1], operands[2])
        return rebuilt(node, operands)

    return fold(u, combine, parts, dict(replacements))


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


def _is_blocked(node: Expr, replacements: Mapping[Expr, Expr]) -> bool:
    """Whether replacing inside `node` would change what a derivative is taken by."""
    if type(node) is not Call or node.head not in BINDERS or len(node.children) < 2:
        return False
    body = node.children[0]
    variables = _bound_variables(node) or node.children[1:2]
    relevant = {t: r for t, r in replacements.items() if contains_any(body, [t])}
    for x in variables:
        renamed = relevant.get(x) if node.head == "diff" else None
        if renamed is not None and (
            type(renamed) is not Symbol or (occurs(renamed, body) and renamed not in relevant)
        ):
            return renamed is not x
        for target, new in relevant.items():
            if not contains_any(target, [x]) and contains_any(
                new, [x if renamed is None else renamed]
            ):
                return True
    return False


def _held(node: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    pairs = [(t, r) for t, r in replacements.items() if contains_any(node, [t])]
    targets, values = pairs[0] if len(pairs) == 1 else map(List, zip(*pairs, strict=True))
    return call("substitute", node, targets, values)
