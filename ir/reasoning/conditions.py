"""What can be assumed, and the facts that each such condition states."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from saec.ir.errors import MathError
from saec.ir.nodes import UNDEFINED, Call, Expr, Integer, Power, Product, Relation, Sum, Symbol
from saec.ir.numeric.balls import is_constant, lacks_value
from saec.ir.parts import is_algebraic, minus
from saec.ir.printing.text import excerpt
from saec.ir.ranges import NONNEGATIVE, NONZERO, POSITIVE, REAL, WHOLE, Range
from saec.ir.traversal import leaves, postorder

#: The range that each predicate gives its argument, and each relation the difference of its sides.
PREDICATES = {"real": REAL, "integer": WHOLE}
_GAPS = {">": POSITIVE, ">=": NONNEGATIVE, "<": -POSITIVE, "<=": -NONNEGATIVE, "!=": NONZERO}

_USABLE = "a condition is real(x), integer(n), u != v, an inequality, or an 'and' of them"
_HINTS = {
    "=": "to give a name a value, write :=",
    "positive": "write x > 0", "negative": "write x < 0", "nonnegative": "write x >= 0",
    "nonzero": "write x != 0", "even": "write integer(n/2)", "odd": "write integer((n - 1)/2)",
}  # fmt: skip


class Fact(NamedTuple):
    """That an expression has a value in this range."""

    subject: Expr
    range: Range


class Condition(NamedTuple):
    #: As it was stated, and then in forms that mean the same where it is assumed.
    forms: tuple[Expr, ...]
    facts: tuple[Fact, ...]
    #: The symbols and unknown calls in it.
    variables: tuple[Expr, ...]

    @classmethod
    def of(cls, *forms: Expr) -> Condition:
        """Each form has simplified operands."""
        forms = tuple(dict.fromkeys(forms))
        facts = dict.fromkeys(fact for form in forms for fact in _facts(form))
        variables = [u for form in forms for side in form.children for u in variables_in(side)]
        return cls(forms, tuple(facts), tuple(dict.fromkeys(variables)))

    @property
    def stated(self) -> Expr:
        return self.forms[0]


def variables_in(u: Expr) -> list[Expr]:
    return list(filter(lacks_value, postorder(u)))


def require_usable(condition: Expr) -> None:
    """Of one that is no conjunction."""
    is_predicate = type(condition) is Call and len(condition.children) == 1
    if condition.head not in (PREDICATES if is_predicate else _GAPS):
        raise _unusable(condition, _HINTS.get(condition.head, _USABLE))


def _unusable(condition: Expr, reason: str) -> MathError:
    return MathError(f"saec cannot assume {excerpt(condition)}: {reason}")


def _facts(condition: Expr) -> Iterator[Fact]:
    require_usable(condition)
    for side in condition.children:
        if side is UNDEFINED or not is_algebraic(side):
            raise _unusable(condition, f"{excerpt(side, 40)} is not a number")
    if not isinstance(condition, Relation):
        yield Fact(condition.children[0], PREDICATES[condition.head])
        return
    if condition.head != "!=":
        bases = [u for side in condition.children for u in _indeterminates(side)]
        if all(type(u) is Symbol for u in bases):
            yield from (Fact(x, REAL) for x in bases)
        yield from (Fact(side, REAL) for side in condition.children)
    yield Fact(minus(*condition.children), _GAPS[condition.head])


def _indeterminates(u: Expr) -> list[Expr]:
    """What `u` is a polynomial in."""

    def parts(node: Expr) -> tuple[Expr, ...]:
        is_power = type(node) is Power and type(n := node.exponent) is Integer and int(n) > 0
        return node.children if is_power or isinstance(node, Sum | Product) else ()

    return [node for node in leaves(u, parts) if not is_constant(node)]
