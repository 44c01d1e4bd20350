"""Relations, the connectives, and `equivalent`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import MathError
from saec.ir.functions import function_of
from saec.ir.nodes import (
    FALSE,
    TRUE,
    Call,
    Connective,
    Expr,
    List,
    Number,
    Relation,
    Set,
    Symbol,
    Truth,
)
from saec.ir.order import ordered
from saec.ir.parts import call, is_algebraic, minus, truth
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.identities.zero import zero_test
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.propositions import DECISIVE, atoms_of, decided, truth_values
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import note, undefined

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

LOGIC = OperatorPass(
    "logic", "decide relations; sort, absorb and cancel connectives; equivalent(…)"
)

_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_DUALS = {"and": "or", "or": "and"}


@LOGIC.rule(Relation)
def decide_relation(node: Relation) -> Expr | None:
    """A relation is decided when the difference of its sides has a known sign."""
    left, right = node.operands
    if is_algebraic(left) and is_algebraic(right):
        try:
            outcome = decided(node.head, left, right)
        except ZeroDivisorError:
            return undefined("division by zero")
    elif node.head in ("=", "!="):
        equal = _are_equal(left, right)
        outcome = None if equal is None else equal == (node.head == "=")
    else:
        raise MathError(
            f"'{node.head}' compares numbers, "
            f"not {excerpt(right if is_algebraic(left) else left, 40)}"
        )
    return None if outcome is None else truth(outcome)


def _are_equal(u: Expr, v: Expr) -> bool | None:
    if u is v:
        return True
    if isinstance(u, List) and isinstance(v, List):
        return _item_by_item(u, v, lambda a, b: Relation("=", (a, b)))
    literal = all(
        isinstance(w, Truth) or (isinstance(w, Set) and all(isinstance(i, Number) for i in w))
        for w in (u, v)
    )
    return False if literal else None


def _item_by_item(u: List, v: List, claim: Callable[[Expr, Expr], Expr]) -> bool | None:
    """Whether nested lists have one shape, and the claim holds of each two items in one place."""
    claims: list[Expr] = []
    pending: list[tuple[Expr, Expr]] = [(u, v)]
    seen = set(pending)
    while pending:
        a, b = pending.pop()
        if not (isinstance(a, List) and isinstance(b, List)):
            claims.append(claim(a, b))
        elif len(a) != len(b):
            return False
        elif a is not b:
            pairs = [pair for pair in zip(a, b, strict=True) if pair not in seen]
            seen.update(pairs)
            pending += reversed(pairs)
    outcomes = set(map(simplified, claims))
    return False if FALSE in outcomes else True if outcomes <= {TRUE} else None


def _is_proposition(u: Expr) -> bool:
    return (
        isinstance(u, Relation | Connective | Truth)
        or type(u) is Symbol
        or (type(u) is Call and function_of(u) is None)
    )


@LOGIC.rule(Connective)
def constant_operand(node: Connective) -> Expr | None:
    """true and p → p, false and p → false, likewise for or, and not true → false."""
    for operand in node.operands:
        if not _is_proposition(operand):
            raise MathError(f"'{node.head}' needs truth values, not {excerpt(operand, 40)}")
    if node.head == "not":
        return truth(node.operands[0] is FALSE) if isinstance(node.operands[0], Truth) else None
    if DECISIVE[node.head] in node.operands:
        return DECISIVE[node.head]
    return _joined(node.head, [p for p in node.operands if not isinstance(p, Truth)])


def _joined(head: str, operands: list[Expr]) -> Expr:
    return (
        Connective(head, operands)
        if len(operands) > 1
        else operands[0]
        if operands
        else DECISIVE[_DUALS[head]]
    )


@LOGIC.rule(Connective, having=Connective)
def double_negation(node: Connective) -> Expr | None:
    """not not p → p"""
    return node.operands[0].operands[0] if node.head == node.operands[0].head == "not" else None


@LOGIC.rule(Connective)
def cancel_opposites(node: Connective) -> Expr | None:
    """p and not p → false, and p or not p → true."""
    present = set(node.operands)
    for p in node.operands if node.head != "not" else ():
        if p.head == "not":
            (inner,) = p.operands
            if present.issuperset(inner.operands if inner.head == node.head else (inner,)):
                return DECISIVE[node.head]
        elif isinstance(p, Relation) and Relation(_OPPOSITES[p.head], p.operands) in present:
            return DECISIVE[node.head]
    return None


@LOGIC.rule(Connective)
def sort_operands(node: Connective) -> Expr | None:
    """Put the operands in order, each once."""
    return None if node.head == "not" else _joined(node.head, ordered(dict.fromkeys(node.operands)))


@LOGIC.rule(Connective, having=Connective)
def absorption(node: Connective) -> Expr | None:
    """p or (p and q) → p, and p and (p or q) → p."""
    if node.head == "not":
        return None
    clauses = {p: p.operands if p.head == _DUALS[node.head] else (p,) for p in node.operands}
    by_first: dict[Expr, list[Expr]] = {}
    for p, clause in clauses.items():
        by_first.setdefault(clause[0], []).append(p)

    def is_absorbed(p: Expr) -> bool:
        members = set(clauses[p])
        return any(
            q is not p and members.issuperset(clauses[q])
            for m in members
            for q in by_first.get(m, ())
        )

    return _joined(node.head, [p for p in clauses if not is_absorbed(p)])


def _is_borne_out(probe: Probe, result: Expr, u: Expr, v: Expr) -> Verdict:
    return probe.same(u, v) if result is TRUE else probe.differ(u, v)


@LOGIC.operator(
    "equivalent(u: any, v: any)", "equivalent(sin(2*x)/sin(x), 2*cos(x))", check=_is_borne_out
)
def equivalent(u: Expr, v: Expr) -> Expr | None:
    """true by proof, false by a certified counterexample, and otherwise left as it is."""
    if u is v:
        return TRUE
    if is_algebraic(u) and is_algebraic(v):
        difference = simplified(minus(u, v))
        if (is_proved := zero_test(difference)) is not False:
            return TRUE if is_proved else None
        if (unknown := next(filter(is_unknown_call, postorder(difference)), None)) is not None:
            note(
                "unknown-function",
                f"{unknown.head} is an unknown function; false says only that the two differ "
                "for an arbitrary one",
            )
        return FALSE
    if isinstance(u, List) and isinstance(v, List):
        outcome = _item_by_item(u, v, lambda a, b: call("equivalent", a, b))
        return None if outcome is None else truth(outcome)
    if _is_proposition(u) and _is_proposition(v):
        neither = Connective("not", (Connective("or", (u, v)),))
        both_ways = Connective("or", (Connective("and", (u, v)), neither))
        values = truth_values(both_ways)
        if values == {TRUE}:
            return TRUE
        # A case that fails is a counterexample only if the atoms are free to take those values.
        return FALSE if values and all(type(p) is Symbol for p in atoms_of(both_ways)) else None
    return (
        FALSE if isinstance(u, List) or isinstance(v, List) or _are_equal(u, v) is False else None
    )
