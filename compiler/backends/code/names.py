"""Identifiers for generated code. No other text of the source gets into it, but in a comment."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from saec.backends.settings import Entry
from saec.ir.printing.characters import GREEK

_GREEK_NAMES = {letter: name for name, letter in GREEK.items()}


class Names:
    """Gives out distinct ASCII identifiers, none of them reserved."""

    def __init__(self, is_reserved: Callable[[str], object]) -> None:
        self._is_reserved, self.given = is_reserved, set[str]()

    def is_free(self, name: str) -> bool:
        return (
            bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name))
            and name not in self.given
            and not self._is_reserved(name)
        )

    def take(self, wanted: str) -> str:
        wanted = wanted.replace("[-", "_m").replace("[", "_").replace("]", "")
        stem = re.sub(
            "[^A-Za-z0-9_]", lambda c: _GREEK_NAMES.get(c[0], f"u{ord(c[0]):04x}"), wanted
        )
        stem = stem if stem[:1].isalpha() else "v" + stem
        candidates = (stem + ("", "_")[k] if k < 2 else f"v{k}_{stem}" for k in count())
        self.given.add(name := next(filter(self.is_free, candidates)))
        return name

    def take_all(self, wanted: Sequence[str]) -> list[str]:
        """Those that can keep their names choose first."""
        kept = {i: self.take(name) for i, name in enumerate(wanted) if self.is_free(name)}
        return [kept.get(i) or self.take(name) for i, name in enumerate(wanted)]


def function_names(entries: Sequence[Entry], is_reserved: Callable[[str], object]) -> list[str]:
    names = Names(is_reserved)
    own = iter(names.take_all([entry.name for entry in entries if entry.name]))
    return [next(own) if entry.name else names.take(f"f{k}") for k, entry in enumerate(entries, 1)]


def is_used(name: str, texts: Iterable[str]) -> bool:
    """Whether code, outside its comments, has this name."""
    pattern = re.compile(rf"^(?!#|//).*(?<![\w.]){name}\b", re.MULTILINE)
    return any(name in text and pattern.search(text) for text in texts)
