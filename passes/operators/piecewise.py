"""Carry out `piecewise`, which simplifies a branch only if that may be taken."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.binding import eager_operands, is_operator
from saec.ir.branches import Branch, are_branches, branches_of, is_piecewise, piecewise_of
from saec.ir.errors import MathError
from saec.ir.nodes import FALSE, TRUE, UNDEFINED, Call, Connective, Expr, List
from saec.ir.printing.text import excerpt
from saec.ir.recursion import Recursive, value_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.propositions import DECISIVE
from saec.passes.engine.context import current, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workings import tell_change
from saec.passes.engine.workspace import cache, harmlessly, undefined

PIECEWISE = OperatorPass("piecewise", "drop the branches that cannot be taken")


@PIECEWISE.operator(
    "piecewise(v: held, c: held, *more: held)",
    "piecewise(1/0, 2 < 1, x + x)",
    check=lambda probe, result, *arguments: probe.same(Call(PIECEWISE.name, arguments), result),
    title="Work out the branches that may be taken",
    fits=lambda *arguments: are_branches(arguments),
    commutes=True,
)
def piecewise(*arguments: Expr) -> Expr:
    """The first value whose condition holds; or else the last argument, if it has no condition."""
    return value_of(_chosen(Call(PIECEWISE.name, arguments)))


def _outcomes() -> dict[Expr, Expr]:
    return cache((piecewise, current()))


def _chosen(u: Expr) -> Recursive[Expr]:
    if u in (known := _outcomes()):
        return known[u]
    kept: list[Branch] = []
    for value, written in branches_of(u):
        condition = yield _condition(written)
        if condition is FALSE:
            continue
        if condition is UNDEFINED:
            value, condition = UNDEFINED, TRUE
        if condition is TRUE and not kept:
            if value is UNDEFINED:
                value = undefined("no branch of piecewise gives a value")
            return known.setdefault(u, value)
        with harmlessly():
            kept.append(((yield _simplified(value)), condition))
        if is_operator(value) and not is_piecewise(value):
            tell_change("in a branch", value, kept[-1][0])
        if condition is TRUE:
            break
    known[u] = result = _joined(kept)
    known[result] = result
    return result


def _simplified(u: Expr) -> Recursive[Expr]:
    """The calls of piecewise inside go first, so that nesting takes none of Python's stack."""
    context = current()

    def parts(node: Expr) -> Sequence[Expr]:
        return () if node.settled is context else eager_operands(node)

    for node in postorder(u, parts):
        if is_piecewise(node) and node.settled is not context and node not in _outcomes():
            yield _simplified((yield _chosen(node)))
    return simplified(u)


def _condition(written: Expr) -> Recursive[Expr]:
    """An operand that settles `and` or `or` does so even if another has no value."""
    with harmlessly():
        condition: Expr = yield _simplified(written)
        if condition is UNDEFINED and written.head in DECISIVE and isinstance(written, Connective):
            for operand in written.children:
                if (yield _condition(operand)) is DECISIVE[written.head]:
                    return DECISIVE[written.head]
    return condition


def _joined(branches: list[Branch]) -> Expr:
    *earlier, (last, _) = branches
    if is_piecewise(last):
        *more, (last, _) = branches_of(last)
        earlier += more
    first_values: dict[Expr, Expr] = {}
    for value, condition in earlier:
        first_values.setdefault(condition, value)
    branches = [(value, condition) for condition, value in first_values.items()]
    while branches and branches[-1][0] is last:
        branches.pop()
    branches.append((last, TRUE))
    values = [value for value, _ in branches if value is not UNDEFINED]
    lengths = {len(value) if isinstance(value, List) else None for value in values}
    if len(lengths) > 1:
        raise MathError(f"the branches of piecewise differ in shape: {excerpt(List(values), 40)}")
    if not lengths or (length := lengths.pop()) is None or len(branches) == 1:
        return piecewise_of(branches)
    return List(
        piecewise_of((v[i] if isinstance(v, List) else v, c) for v, c in branches)
        for i in range(length)
    )
