"""A rule of the user's, made into what the manager runs: a function from a node to a node."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator

from saec.ir.nodes import HALF, Call, Expr, Factorial, Power, as_node
from saec.ir.traversal import transform
from saec.passes.engine.context import current
from saec.passes.engine.index import Keyed
from saec.passes.engine.names import builtin_name, named_call
from saec.passes.engine.rules import Rule, traits_of

_Rewrite = Callable[[Expr], Expr | None]

#: What the calls that are only notation are read as.
_READ_AS: dict[str, type[Expr] | str] = {"sqrt": Power, "factorial": Factorial, "log": "ln"}


def adapted(rule: Rule) -> Iterator[tuple[Rule, _Rewrite]]:
    """The rule; and again for each target, such as "sqrt" or "arcsin", that no tree spells so."""
    if traits_of(rule) or isinstance(rule.rewrite, Keyed):
        yield rule, rule.rewrite
        return
    takes_context = _takes_context(rule.rewrite)

    def rewrite(node: Expr) -> Expr | None:
        result = rule.rewrite(node, current()) if takes_context else rule.rewrite(node)
        return None if result is None else as_node(result)

    yield rule, rewrite
    for written in rule.targets:
        if isinstance(written, str) and (name := builtin_name(written)) is not None:
            if (target := _READ_AS.get(name, name)) != written and target not in rule.targets:
                twin = rule._replace(targets=(target,), having=None, only=None)
                yield twin, _as_written(rule, written, rewrite)


def _as_written(rule: Rule, written: str, rewrite: _Rewrite) -> _Rewrite:
    """The rule is shown the call that it asked for, and may answer in that spelling."""

    def read(u: Expr) -> Expr:
        return named_call(written, u.children) if u.head == written else u

    def respelled(node: Expr) -> Expr | None:
        if isinstance(node, Power) and node.exponent is not HALF:
            return None
        operands = node.children[:1] if isinstance(node, Power) else node.children
        if not rule.accepts(set(map(type, operands))):
            return None
        result = rewrite(Call(written, operands))
        return None if result is None else transform(result, read)

    return respelled


def _takes_context(rewrite: Callable[..., object]) -> bool:
    try:
        parameters = inspect.signature(rewrite, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):  # one of Python's built-ins
        return False
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters) == 2
