"""Shortcuts, as the manager sees them: each names the rules that it stands for.

A pipeline takes one only if those are its first rules for that kind of node. So a rule that is
added before them, or changed, turns the shortcut off, and cannot be passed over.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from saec.ir.nodes import Expr

_Rewrite = Callable[..., Any]
#: Given settled operands, what the rules would make of their node on its way; or `None`. If that is
#: the end of the way, it gives the result the mark, unless that is `None`.
Shortcut = Callable[[tuple[Expr, ...], object], Expr | None]
#: The operands of what the opening rules would make of a node.
Opener = Callable[[Expr], tuple[Expr, ...]]

SHORTCUTS: dict[type[Expr], tuple[Shortcut, Sequence[_Rewrite]]] = {}
#: For each kind of node as typed, the kind that it becomes, how, and the rules for that kind.
OPENERS: dict[type[Expr], tuple[type[Expr], Opener, Collection[_Rewrite]]] = {}


def shortcut(kind: type[Expr], *rules: _Rewrite) -> Callable[[Shortcut], Shortcut]:
    def declare(function: Shortcut) -> Shortcut:
        SHORTCUTS[kind] = function, rules
        return function

    return declare


def opens_by(
    opener: Opener, kinds: Mapping[type[Expr], tuple[Collection[type[Expr]], Sequence[_Rewrite]]]
) -> None:
    """`kinds` has, for what comes out, the kinds that become it and all their rules."""
    for outcome, (typed, rules) in kinds.items():
        OPENERS.update(dict.fromkeys(typed, (outcome, opener, rules)))
