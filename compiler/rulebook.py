"""Assumptions and rules in source form, from Python."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from saec.api import (
    ExprLike,
    Preludes,
    apply,
    as_expression,
    compiled_scope,
    nested,
    parse,
    remarks_as_warnings,
    run_tree,
)
from saec.frontend.statements import RULE_START
from saec.ir.errors import MathError
from saec.ir.nodes import Expr
from saec.passes import STANDARD, Pass
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.engine.context import assumed
from saec.passes.operators.rules import RULES, RuleSet
from saec.sympy_bridge import sympy_conditions


@contextmanager
def assuming(*conditions: Any) -> Iterator[None]:
    """Assume these inside the block, in this thread or task alone.

    A condition is an expression, source text, or a list of them. It may also be one of SymPy's, or
    a SymPy symbol, which stands for what is assumed of it.
    """
    with remarks_as_warnings():
        given = with_conditions([nested(condition, _condition) for condition in conditions])
    with assumed(given):
        yield


def _condition(value: object) -> Expr:
    if isinstance(value, bool):
        raise MathError(
            f"Python has made {value} of a condition, since == and != compare trees; "
            "write it as text, such as 'x != 0'"
        )
    if isinstance(value, str):
        return parse(f"[{value}\n]" if "," in value else value)
    if type(value).__module__.partition(".")[0] == "sympy":
        return sympy_conditions(value)
    return as_expression(value)  # type: ignore[arg-type]


def rules(source: str, *, name: str = "rules", load: Preludes = ()) -> Pass:
    """A pass of the `rule` statements in source text, in their order."""
    scope = compiled_scope(source, load)
    if not (scope.rules or scope.used):
        raise MathError("the source has no statement such as: rule name(a): f(a) -> a")
    if scope.assumptions:
        raise MathError(
            "a pass holds no assumptions; give a rule a condition, or use saec.assuming"
        )
    found = RuleSet(RULES, [*scope.rules.values(), *scope.used], scope.rules)
    found.name = name
    return found


def rewrite(e: ExprLike, R: ExprLike | Pass) -> Expr:
    """Apply rules from the leaves up until nothing changes: a `Pass`, text such as "x*y -> z",
    or `rule` statements."""
    if isinstance(R, str) and RULE_START.search(R):
        R = rules(R)
    if isinstance(R, Pass):
        return run_tree(as_expression(e), STANDARD.insert(R))
    return apply("rewrite", e, nested(R, lambda r: parse(r) if isinstance(r, str) else r))
