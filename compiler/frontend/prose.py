"""Telling a line of prose from a formula."""

from __future__ import annotations

import re
from collections.abc import Container

from saec.frontend.source import MisreadError
from saec.ir.printing.characters import GREEK
from saec.passes.engine.names import is_reserved

_WORDS = re.compile(r"[^\W\d_]{2,}[,:]?[ \t]+\w")
_MATHEMATICS = re.compile(r"[*^+=<>→]")


def refuse_prose(statement: str, offset: int, defined: Container[str]) -> None:
    """A title without its `#` would read as a product of its words."""
    if _MATHEMATICS.search(statement) or not _WORDS.search(statement):
        return
    if re.search(r"\w\(", statement) and not re.search(r"\w[ \t]+\w", statement):
        return  # the commas are those of a call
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
        statement.startswith(words[0]) and words[0][0].isupper() and not is_reserved(words[0])
    )
    if max(map(len, words)) > 3 and (is_title or len(words) > 2):
        raise MisreadError(
            "this looks like prose, not a formula; start the line with # to make it a comment, "
            "or write * between factors",
            offset,
        )
