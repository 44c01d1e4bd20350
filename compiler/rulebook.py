"""Assumptions and rules in source form, from Python."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from saec.api import (
    ExprLike,
    Preludes,
    as_expression,
    compiled_scope,
    nested,
    parse,
    remarks_as_warnings,
    run_tree,
)
from saec.frontend.source import Source
from saec.frontend.spelling import lexer_text
from saec.frontend.statements import RULE_START
from saec.ir.arrows import ARROW
from saec.ir.errors import MathError
from saec.ir.nodes import Expr
from saec.ir.parts import call
from saec.passes import STANDARD, Pass, Pipeline
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.engine.context import assumed
from saec.passes.operators.rules import RuleSet, are_rules, laws_of
from saec.sympy_bridge import sympy_conditions

Rules: TypeAlias = "Pass | Expr | str | Mapping[Any, ExprLike] | Sequence[Rules]"
_SUMMARY = "rules in the source language"


@contextmanager
def assuming(*conditions: Any) -> Iterator[None]:
    """Assume these inside the block, in this thread or task alone.

    A condition is an expression, source text, or a list of them. It may also be one of SymPy's, or
    a SymPy symbol, which stands for what is assumed of it.
    """
    with remarks_as_warnings():
        written = [nested(condition, _condition) for condition in conditions]
        given = with_conditions(written, notes_emptiness=True)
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


def rules(source: str, *, name: str = "user_rules", load: Preludes = ()) -> Pass:
    """A pass of the `rule` statements in source text, in their order; or of one `left -> right`."""
    plain = lexer_text(Source("<source>", source).text)
    is_bare = "→" in plain and not re.search(rf"\buse\s*\(|{RULE_START.pattern}", plain)
    scope = compiled_scope(f"use({plain}\n)" if is_bare else source, load)
    if not (scope.rules or scope.used):
        raise MathError("the source has no statement such as: rule name(a): f(a) -> a")
    if scope.assumptions:
        raise MathError(
            "a pass holds no assumptions; give a rule a condition, or use saec.assuming"
        )
    return RuleSet(Pass(name, _SUMMARY), [*scope.rules.values(), *scope.used], scope.rules)


def rewrite(e: ExprLike, R: Rules) -> Expr:
    """Apply rules from the leaves up until nothing changes.

    They are a `Pass`, source text as for `rules`, a mapping from left sides to right sides, or a
    list of those.
    """
    tree, passes = as_expression(e), list(_passes(R))
    return run_tree(tree, Pipeline([*STANDARD, *passes]))


def _passes(given: Rules) -> Iterator[Pass]:
    if isinstance(given, Pass | str):
        yield rules(given) if isinstance(given, str) else given
    elif isinstance(given, Mapping):
        yield from _passes([call(ARROW, *map(as_expression, sides)) for sides in given.items()])
    elif isinstance(given, list | tuple):
        for item in given:
            yield from _passes(item)
    elif isinstance(given, Expr) and are_rules(given):
        with remarks_as_warnings():
            laws = laws_of(given, {})
        yield RuleSet(Pass("user_rules", _SUMMARY), laws, {})
    else:
        raise MathError("a rule is written as text, such as 'x*y -> z', or as a mapping")
