"""The lowering passes in order. Each is a function of the whole tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from time import perf_counter

from saec.ir.nodes import (
    Expr,
    Symbol,
)
from saec.ir.traversal import fold, rebuilt
from saec.passes.engine.observers import Observer, Stage, Step
from saec.passes.engine.rules import Rule
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.horner import horner
from saec.passes.lowering.sharing import cse, pairs


def lowered(u: Expr, temporaries: Iterator[Symbol], observers: Sequence[Observer]) -> Expr:
    """`[t0 = …, t1 = …, result]`, made under the same observers as every other pass."""
    passes: Iterable[tuple[Callable[..., Expr], tuple[object, ...]]] = (
        (horner, ()),
        (powers, ()),
        (pairs, ()),
        (cse, (temporaries,)),
    )
    for lowering, extra in passes:
        start = perf_counter()
        before, u = u, lowering(u, *extra)
        seconds = perf_counter() - start
        for observer in observers:
            rule = Rule(lowering.__name__, str(lowering.__doc__), lowering, ())
            steps = (Step(rule, before, _inlined(u) if lowering is cse else u),) * (u is not before)
            observer.stage(Stage(0, rule.name, before, u, steps, seconds))
    return u


def _inlined(program: Expr) -> Expr:
    """The expression that a list of assignments computes."""
    known: dict[Expr, Expr] = {}
    for assignment in program.children[:-1]:
        known[assignment.children[0]] = fold(assignment.children[1], rebuilt, known=known)
    return fold(program.children[-1], rebuilt, known=known)
