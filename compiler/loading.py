"""`--load`: definitions, assumptions and rules that are read before each input."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple

from saec.driver import Compilation, Plan, syntax_of
from saec.frontend.decoding import read_source
from saec.frontend.saec_program import SaecProgram
from saec.frontend.scope import Scope
from saec.frontend.source import Diagnostic, SourceError

#: Those in the folder `preludes`, which load by name.
PRELUDES = ("sympy", "textbook")

Path = str | os.PathLike[str]


class Loaded(NamedTuple):
    scope: Scope
    #: The warnings and notes of the files.
    diagnostics: list[Diagnostic]


def loaded(names: Iterable[Path], plan: Plan, encoding: str | None = None) -> Loaded:
    """The files in turn, each after the definitions of the earlier ones. They print nothing."""
    scope, diagnostics = Scope(), list[Diagnostic]()
    plan = Plan(plan.pipeline, "parse", parse_only=plan.parse_only, silenced=plan.silenced)
    for name in names:
        source = read_source(_path(name), None if name in PRELUDES else encoding)
        if syntax_of(source) != "saec":
            problem = "only definitions in saec's own language can be loaded"
            raise SourceError([Diagnostic("error", problem, source.name)])
        found = [d for o in Compilation(SaecProgram(source, scope), plan) for d in o.diagnostics]
        if errors := [d for d in found if d.severity == "error"]:
            raise SourceError(errors)
        diagnostics += found
    scope.loaded = set(scope.functions)
    return Loaded(scope, diagnostics)


def _path(name: Path) -> str:
    if name in PRELUDES:
        return os.path.join(os.path.dirname(__file__), "preludes", f"{name}.saec")
    if not os.path.exists(path := os.fspath(name)):
        problem = f"there is no such file, nor such a prelude; those are {' and '.join(PRELUDES)}"
        raise SourceError([Diagnostic("error", problem, path)])
    return path
