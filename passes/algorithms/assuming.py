"""Making assumptions, and keeping them from variables that only share a name with their symbols."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from saec.ir.binding import fresh, index_of, is_operator
from saec.ir.calculus import SIDES, is_definite_integral, is_integral, is_limit
from saec.ir.errors import MathError
from saec.ir.nodes import (
    FALSE,
    INFINITY,
    TRUE,
    Call,
    Connective,
    Expr,
    List,
    Number,
    Product,
    Relation,
    Set,
    Symbol,
)
from saec.ir.parts import call, infinite_sign
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.assumptions import NOTHING, Assumptions, listed
from saec.ir.reasoning.conditions import PREDICATES, Condition, require_usable
from saec.ir.traversal import occurs, postorder, replace
from saec.passes.engine.context import assumed, assumptions, simplified, using
from saec.passes.engine.workspace import note, quietly

_FAR = Number(10**100)


def with_conditions(written: Iterable[Expr], *, notes_emptiness: bool = False) -> Assumptions:
    """The assumptions in force, with these too."""
    given = assumptions()
    for condition in _conjuncts(List(written)):
        require_usable(condition)
        with using(None, NOTHING):
            stated = _with_simple_sides(condition)
        with using(None, given), quietly():
            new = Condition.of(stated, _with_simple_sides(stated))
        if new.variables:
            given = given.extended(new)
            if notes_emptiness:
                _note_emptiness(given, new)
        elif (outcome := simplified(stated)) is not TRUE:
            problem = "is never true" if outcome is FALSE else "cannot be decided"
            raise MathError(f"the condition {excerpt(stated)} {problem}")
    return given


def _conjuncts(u: Expr) -> Iterator[Expr]:
    def parts(node: Expr) -> Sequence[Expr]:
        if isinstance(node, List | Set) or (isinstance(node, Connective) and node.head == "and"):
            return node.children
        if type(node) is Call and node.head in PREDICATES:  # of several at once
            several = node.children[0] if len(node.children) == 1 else List(node.children)
            if isinstance(several, List | Set):
                return [call(node.head, item) for item in several]
        return ()

    for node in postorder(u, parts):
        if node is FALSE:
            known = assumptions().conditions
            raise MathError(
                "the condition is false" + f", or contradicts {listed(known)}" * bool(known)
            )
        if not parts(node) and node is not TRUE and not isinstance(node, List | Set):
            yield node


def _with_simple_sides(condition: Expr) -> Expr:
    return condition.rebuild(tuple(map(simplified, condition.children)))


def _note_emptiness(given: Assumptions, new: Condition) -> None:
    """Not every contradiction can be proved, but one that cannot leaves no point to be found."""
    from saec.ir.reasoning.points import is_linear, is_met  # for a quick start

    if not is_linear(new) and not is_met(conditions := given.near(new.variables)):
        note("assumption", f"no point was found where {listed(conditions)}; there may be none")


def unmet(values: Mapping[Expr, Expr], extra: Iterable[Expr] = ()) -> dict[Expr, Expr]:
    """The conditions that are not known to hold with these values put in, where the `extra` ones
    hold as well; and what becomes of each."""
    given = assumptions()
    conditions = dict.fromkeys(c.stated for x in values for c in given.about.get(x, ()))
    if not conditions:
        return {}
    try:
        with quietly(), assumed(with_conditions(extra)):
            outcomes = {c: simplified(_at(c, values)) for c in conditions}
    except MathError:
        outcomes = dict.fromkeys(conditions, FALSE)
    return {c: outcome for c, outcome in outcomes.items() if outcome is not TRUE}


def _at(condition: Expr, values: Mapping[Expr, Expr]) -> Expr:
    sides = [call("substitute", u, List(values), List(values.values())) for u in condition.children]
    with assumed(NOTHING):
        return condition.rebuild(tuple(map(simplified, sides)))


def strays(u: Expr) -> dict[Expr, Expr]:
    """For a call that binds symbols, the conditions on their names that their values may break.
    They come with the symbol of each."""
    about = assumptions().about
    if (k := index_of(u)) is not None and k in about:
        index, (low, high) = _unassumed(k, u), u.children[2:]
        bounds = [Relation(">=", (index, low)), Relation("<=", (index, high))]
        return dict.fromkeys(unmet({k: index}, [call("integer", index), *bounds]), k)
    if (is_limit(u) or is_integral(u)) and (x := u.children[1]) in about:
        return dict.fromkeys(_unmet_within(u, x), x)
    if u.head != "substitute" or len(u.children) != 3 or not is_operator(u):
        return {}
    targets, news = (v.children if isinstance(v, List) else (v,) for v in u.children[1:])
    values = {x: new for x, new in zip(targets, news, strict=False) if x in about}
    broken = unmet(values)
    return {c.stated: x for x in values for c in about[x] if c.stated in broken}


def _unmet_within(u: Expr, x: Expr) -> Iterable[Expr]:
    """A whole variable that tends to infinity stays so: that is the limit of a sequence."""
    t = _unassumed(x, u)
    if is_integral(u):
        ends = [(">", u.children[2]), ("<", u.children[3])] if is_definite_integral(u) else None
        within = [Relation(head, (t, end)) for head, end in ends or () if not occurs(INFINITY, end)]
        return () if ends is None else unmet({x: t}, [call("real", t), *within])
    point = simplified(u.children[2])
    if far := infinite_sign(point):
        return unmet({x: t}, [call("integer", t), Relation(">", (Product((Number(far), t)), _FAR))])
    side = SIDES[u.children[3]] if u.children[3:] else 0
    return unmet({x: t}, [Relation("<>"[side > 0], (t, point))] if side else [call("real", t)])


def _unassumed(x: Expr, u: Expr) -> Expr:
    assert isinstance(x, Symbol)
    return fresh(Symbol(x.name.partition("[")[0]), {*postorder(u), *assumptions().about})


def apart_from_assumptions(node: Expr) -> Expr | None:
    """Rename a bound symbol whose values may not be as is assumed of its name."""
    for x in dict.fromkeys(strays(node).values()):
        if type(x) is Symbol:
            scope, named = (replace(v, {x: _unassumed(x, node)}) for v in node.children[:2])
            return node.rebuild((scope, named, *node.children[2:]))
    return None


def note_strays(u: Expr) -> None:
    """For a tree with parts that were simplified before, perhaps under these assumptions."""
    for node in postorder(u) if assumptions() else ():
        for condition, x in strays(node).items() if type(node) is Call else ():
            note(
                "assumption",
                f"{node.head} gives {x} a value for which {excerpt(condition)} may not hold; "
                "what was simplified earlier may rest on that",
            )
