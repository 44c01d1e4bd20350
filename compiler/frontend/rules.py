"""The statement `rule name(a, b): left -> right if condition`, and where an arrow may stand."""

from __future__ import annotations

import re
from typing import NamedTuple

from saec.frontend.parser import is_name
from saec.frontend.reading import Reading
from saec.frontend.source import MisreadError, Span
from saec.frontend.statements import RULE_START
from saec.ir.arrows import is_arrow
from saec.ir.nodes import Call, Expr, List, Symbol
from saec.ir.traversal import occurs, postorder
from saec.passes.engine.names import builtin_name

_FORM = "a rule is written: rule name(a, b): left -> right if condition"


class Heading(NamedTuple):
    name: str
    #: Each with its offset.
    variables: dict[Symbol, int]
    #: What follows the colon.
    body: Span


def heading_of(text: str, span: Span) -> Heading | None:
    """`None` if the statement is no rule; `rule` is then a name like any other."""
    if (found := RULE_START.match(text, span.start, span.end)) is None:
        return None
    if not is_name(found["name"]):
        raise MisreadError(f"{found['name']} cannot be the name of a rule", found.start("name"))
    variables: dict[Symbol, int] = {}
    offset = found.start("variables")
    for item in found["variables"].split(",") if (found["variables"] or "").strip() else ():
        name, at = item.strip(), offset + len(item) - len(item.lstrip())
        if not is_name(name) or type(x := Symbol(name)) is not Symbol:
            raise MisreadError(f"a pattern's variable is a name; {_FORM}", at)
        if x in variables:
            raise MisreadError(f"the variable {name} is named twice", at)
        variables[x], offset = at, offset + len(item) + 1
    return Heading(found["name"], variables, span._replace(start=found.end()))


def check_rule(heading: Heading, reading: Reading) -> None:
    if reading.target is not None or not is_arrow(reading.tree):
        raise MisreadError(f"this rule has no '->'; {_FORM}", heading.body.start)
    for x, offset in heading.variables.items():
        if not occurs(x, reading.tree.children[0]):
            raise MisreadError(
                f"the variable {x} of rule {heading.name} does not stand on the left, "
                "so no match gives it a value",
                offset,
            )


def check_arrows(reading: Reading) -> None:
    """A rule is an argument, an item of a list, or a value by itself."""
    if re.match(r"rule\s+\w", reading.text):
        raise MisreadError(f"a colon is missing; {_FORM}", reading.start)
    for u in postorder(reading.tree):
        if arrow := next(filter(is_arrow, u.children), None):
            if not (isinstance(u, List) or _takes_rules(u)):
                raise MisreadError(
                    "a rule cannot stand here; apply it with rewrite(u, rule) or use(rule)",
                    reading.sites[arrow],
                )


def _takes_rules(u: Expr) -> bool:
    is_named = type(u) is Call and u.head.isidentifier()
    return is_named and builtin_name(u.head) in (None, "rewrite")
