"""The lowering passes in order. Each is a function of the whole tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from time import perf_counter

from saec.ir.nodes import Expr, Symbol
from saec.ir.traversal import fold, rebuilt, symbols_of
from saec.passes.engine.observers import Observer, Stage, Step
from saec.passes.engine.rules import Rule, summary_of
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.horner import horner
from saec.passes.lowering.sharing import cse, pairs

_PASSES: Sequence[Callable[..., Expr]] = (horner, powers, pairs, cse)
#: Each is a pass of one rule.
LOWERINGS = {f.__name__: Rule(f.__name__, summary_of(f), f, ()) for f in _PASSES}


def lowered(
    u: Expr,
    observers: Sequence[Observer],
    taken: Sequence[str] = (),
    stop_after: str | None = None,
) -> Expr:
    """`[t0 = …, t1 = …, result]`, made under the same observers as every other pass. No temporary
    has a name that is `taken`."""
    for lowering, (name, rule) in zip(_PASSES, LOWERINGS.items(), strict=True):
        start, before = perf_counter(), u
        u = cse(u, _temporaries(u, taken)) if lowering is cse else lowering(u)
        seconds = perf_counter() - start
        if observers:
            value = _inlined(u) if lowering is cse else u
            stage = Stage(
                0, name, before, u, (Step(rule, before, value),) * (u is not before), seconds
            )
            for observer in observers:
                observer.stage(stage)
        if name == stop_after:
            break
    return u


def _temporaries(u: Expr, taken: Sequence[str]) -> Iterator[Symbol]:
    names = {*taken, *map(str, symbols_of(u))}
    return (Symbol(f"t{k}") for k in count() if f"t{k}" not in names)


def _inlined(program: Expr) -> Expr:
    """The expression that a list of assignments computes."""
    known: dict[Expr, Expr] = {}
    for assignment in program.children[:-1]:
        known[assignment.children[0]] = fold(assignment.children[1], rebuilt, known=known)
    return fold(program.children[-1], rebuilt, known=known)
