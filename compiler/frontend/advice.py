"""Statements that are valid, but where the writer may have meant something else."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from saec.frontend.parser import Reading
from saec.frontend.scope import Scope
from saec.frontend.source import MisreadError
from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import Power, Symbol
from saec.ir.printing.characters import GREEK
from saec.passes.engine.names import builtin_name, count_error, nearest_builtin

_CONSTANTS = {"Pi": "pi", "PI": "pi", "True": "true", "False": "false", "undefined": "Undefined"}
_GLUED = re.compile(r"(sin|cos|tan|ln|log|exp|sqrt)([xyz]|\d+)")
_WORDS = re.compile(r"[^\W\d_]{2,}[,:]?[ \t]+\w")
_MATHEMATICS = re.compile(r"[*^+=<>]")


def refuse_prose(statement: str, offset: int, defined: Container[str]) -> None:
    """A title without its `#` would read as a product of its words."""
    if _MATHEMATICS.search(statement) or not _WORDS.search(statement):
        return
    tokens = re.findall(r"\w+\(?", statement)
    words = [
        w for w in tokens
        if w.isalpha() and len(w) > 1 and w not in defined and w not in GREEK
        and w not in ("and", "or", "not", "true", "false", "Undefined")
    ]  # fmt: skip
    if not words or statement.startswith(("[", "{")) or tokens[0].endswith("("):
        return
    if {"and", "or", "not"}.intersection(tokens) and not re.search(
        r"\b(?!(?:and|or|not)\b)\w+\s+(?!(?:and|or)\b)\w", statement
    ):
        return
    is_title = (
        statement.startswith(words[0]) and words[0][0].isupper() and not builtin_name(words[0])
    )
    if max(map(len, words)) > 3 and (is_title or len(words) > 2):
        raise MisreadError(
            "this looks like prose, not a formula; start the line with # to make it a comment, "
            "or write * between factors",
            offset,
        )


def doubts(
    reading: Reading, scope: Scope, parameters: Container[Symbol]
) -> Iterator[tuple[str, int]]:
    """Notes, with their offsets."""
    for offset in reading.doubtful_bars[:1]:
        yield "a/b c is read as (a/b)*c; write a/(b*c) to divide by both", offset
    for name, (symbol, offset) in reading.symbols.items():
        if name in scope.values or symbol is reading.target or symbol in parameters:
            continue
        if name == "e":
            if any(type(site) is Power and site.children[0] is symbol for site in reading.sites):
                yield "e is an ordinary symbol; write exp(x) for the exponential function", offset
        elif len(name) == 1:
            continue
        elif name in _CONSTANTS:
            yield (
                f"{name} is an ordinary symbol; the constant is written {_CONSTANTS[name]}",
                offset,
            )
        elif "π" in name:
            yield f"{name} is one name; write a product with *, as in 2*π*r", offset
        elif glued := _GLUED.fullmatch(name):
            yield f"{name} is an ordinary symbol; did you mean {glued[1]}({glued[2]})?", offset
        elif symbol in reading.juxtaposed and builtin_name(name):
            yield f"{name} is a factor here; to call it write {name}(…)", offset
    calls = {
        (c.head, len(c.children)): at for c, at in reading.calls.items() if c is not reading.target
    }
    for (name, count), offset in calls.items():
        if len(name) <= 2 or name in scope.functions or builtin_name(name, count):
            continue
        if (misfit := builtin_name(name)) is not None:
            yield f"{count_error(FUNCTIONS[misfit], count)}, so this is an unknown function", offset
        elif nearest := nearest_builtin(name, 0.75):
            yield (
                f"{name} is an unknown function and stays as it is; did you mean {nearest}?",
                offset,
            )
