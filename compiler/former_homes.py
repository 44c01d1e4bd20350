"""Where released versions kept their classes and functions, since pickles refer to them there."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

#: For each former module, the modules in which its names are now. A parent must be listed too.
_HOMES: dict[str, Sequence[str]] = {
    "saec.inspection.trace": ["saec.tracing"],
    "saec.ir.nodes": ["saec.ir.packed"],
    "saec.passes.algebra": [],
    "saec.passes.algebra.fractions": ["saec.passes.algorithms.rational.field"],
    "saec.passes.functions": [],
    "saec.passes.itemwise": [],
    "saec.passes.logic": [],
    "saec.passes.manager": ["saec.passes"],
    "saec.passes.rules": ["saec.passes"],
    "saec.passes.structure": [],
}


def keep_former_homes() -> None:
    import_module("saec.ir.nodes")
    for former, homes in _HOMES.items():
        module = sys.modules.setdefault(former, ModuleType(former))
        vars(module)["__getattr__"] = partial(_find, homes)


def _find(homes: Sequence[str], name: str) -> Any:
    """A name of one of `homes`. With none, it is the function of a standard rule."""
    if not name.startswith("_"):
        for home in map(import_module, homes):
            if hasattr(home, name):
                return getattr(home, name)
        for owner in () if homes else import_module("saec.passes").STANDARD:
            for rule in owner.rules:
                if rule.name == name:
                    return rule.rewrite
    raise AttributeError(name)
