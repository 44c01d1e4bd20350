"""The lowering passes in order. Each is a function of the whole tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from time import perf_counter

from saec.ir.nodes import Expr
from saec.passes.engine.observers import Observer, Stage, Step
from saec.passes.engine.workspace import cache
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.constants import constants
from saec.passes.lowering.derivatives.accumulation import accumulate
from saec.passes.lowering.horner import horner
from saec.passes.lowering.job import Arithmetic, Job, as_rule
from saec.passes.lowering.overflow import overflow
from saec.passes.lowering.reuse import reuse
from saec.passes.lowering.scaling import scale
from saec.passes.lowering.sharing import cse, inlined, pairs

Lowering = Callable[[Expr, Job], Expr]


def accurate(u: Expr, job: Job) -> Expr:
    """With --accurate, search for forms that lose fewer digits."""
    if not job.arithmetic.is_accurate:
        return u
    from saec.passes.lowering.accuracy.accurate import improved  # for a quick start

    return improved(u, job)


#: These decide what is computed, and so which symbols the code needs.
SHAPING: Sequence[Lowering] = (
    constants,
    reuse,  # before accumulate, whose cost is that of the graph it is given
    accumulate,
)
#: These choose the formulas, and may choose others for real code than for complex code.
FORMING: Sequence[Lowering] = (
    accurate,  # first, since it measures each form as the later passes will leave it
    overflow,
)
#: These choose the order of the operations. The last gives `[t0 = …, t1 = …, result]`.
SCHEDULING: Sequence[Lowering] = (
    horner,
    scale,  # after horner, so that a polynomial is rescaled level by level
    powers,
    pairs,
    cse,
)
ROUNDING = (*FORMING, *SCHEDULING)

LOWERINGS = {f.__name__: as_rule(f) for f in (*SHAPING, *ROUNDING)}


def lowered(
    u: Expr,
    passes: Iterable[Lowering],
    arithmetic: Arithmetic,
    observers: Sequence[Observer] = (),
    taken: Sequence[str] = (),
    stop_after: str | None = None,
) -> Expr:
    """`u` through these passes, under the same observers as every other pass. No temporary has a
    name that is `taken`."""
    for lowering in passes:
        start, before, job = perf_counter(), u, Job(arithmetic, taken)
        u = lowering(u, job)
        seconds = perf_counter() - start
        if observers and not job.steps and u is not before:
            value = inlined(u) if lowering is cse else u
            job.steps.append(Step(LOWERINGS[lowering.__name__], before, value))
        stage = Stage(0, lowering.__name__, before, u, tuple(job.steps), seconds)
        for observer in observers:
            observer.stage(stage)
        if stage.name == stop_after:
            break
    return u


def shaped(u: Expr, arithmetic: Arithmetic, observers: Sequence[Observer] = ()) -> Expr:
    """After the passes of `SHAPING`. The decision to hold derivatives has asked once already."""
    known: dict[object, Expr] = cache(shaped)
    if observers or (u, arithmetic) not in known:
        known[u, arithmetic] = lowered(u, SHAPING, arithmetic, observers)
    return known[u, arithmetic]
