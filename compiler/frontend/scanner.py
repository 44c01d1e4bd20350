"""The tokens of a statement, one at a time.

`lexer.py` defines them. Most are punctuation, a small integer, a letter or a call, in a place where
nothing else could be meant; those are taken here, at a fraction of what PLY's patterns cost. A test
holds the two to each other.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

from saec.frontend import lexer
from saec.frontend.automaton import END, Token, token
from saec.frontend.ply_tables import build_lexer
from saec.frontend.reading import Reading
from saec.ir.nodes import whole

#: Compiled, it is a C integer, which a plain `int` may not be.
Offset: TypeAlias = int

_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
_PUNCTUATION, _OPERATORS = frozenset("+-/()]{},"), frozenset("+-*/^(,")
_DIGITS, _NAME_STARTS, _IN_NAMES = map(frozenset, ("0123456789", _LETTERS, _LETTERS + "0123456789"))
#: What plainly ends an operand, perhaps after a space. So does the end of the statement.
_CLOSERS = frozenset([*"+-*/^),]", ""])
_LONGEST = 17


@cache
def _prototype() -> Any:
    return build_lexer(lexer)


class Scanner:
    """It stays on the whole text, so that offsets need no adjusting."""

    if TYPE_CHECKING:
        position: int

    def __init__(self, text: str) -> None:
        self._text = text
        self._lexer: Any = None

    def begin(self, reading: Reading) -> None:
        self._reading, self.position = reading, reading.start
        self._end = reading.start + len(reading.text)
        #: Where the last number ended, and the last name that a bracket follows.
        self._number_end = self._name_end = -1000

    def next(self) -> Token:
        start = self.position
        while (character := self._at(start)) == " ":
            start += 1
        self.position = start + 1
        if character in _PUNCTUATION or (character == "*" and self._at(start + 1) != "*"):
            return token(character, character, start)
        if not character:
            return token(END, None, self._end)
        found = None
        if character in _NAME_STARTS:
            found = self._name(start)
        elif character in _DIGITS:
            found = self._number(start)
        elif character == "^":
            found = self._exponent(start)
        elif character == "[":
            found = self._bracket(start)
        return self._by_patterns(start) if found is None else found

    def _at(self, place: Offset) -> str:
        return self._text[place] if place < self._end else ""

    def _end_of(self, start: Offset, characters: frozenset[str]) -> Offset:
        while self._at(start) in characters:
            start += 1
        return start

    def _is_closed(self, end: Offset) -> bool:
        return self._at(end + (self._at(end) == " ")) in _CLOSERS

    def _name(self, start: Offset) -> Token | None:
        end, reading = self._end_of(start + 1, _IN_NAMES), self._reading
        name = self._text[start:end]
        if self._at(end) == "(":
            if name in lexer.KEYWORDS or start == self._number_end or start in reading.products:
                return None
            self.position = end + 1
            return token("CALL", (name, None), start)
        is_symbol = len(name) == 1 or name in reading.symbols or lexer.is_innocent(name)
        if not (is_symbol and self._is_closed(end)):
            return None
        self.position = end
        return token("NAME", reading.symbol(name, start), start)

    def _number(self, start: Offset) -> Token | None:
        before = start - 1 - (start > 0 and self._text[start - 1] == " ")
        if before >= self._reading.start and self._text[before] not in _OPERATORS:
            return None
        end = self._end_of(start + 1, _DIGITS)
        if end - start > _LONGEST or not self._is_closed(end):
            return None
        self.position = end
        return token("NUMBER", whole(int(self._text[start:end])), start)

    def _exponent(self, start: Offset) -> Token:
        """A small integer is one token with its `^`, as ² is, unless it has an exponent itself."""
        end = self._end_of(start + 1, _DIGITS)
        if 1 < end - start <= _LONGEST and self._is_closed(end):
            after = end + (self._at(end) == " ")
            if self._at(after) != "^" and not (self._at(after) == "*" == self._at(after + 1)):
                self.position = end
                return token("SUPERSCRIPT", whole(int(self._text[start + 1 : end])), start)
        return token("^", "^", start)

    def _bracket(self, start: Offset) -> Token:
        reading = self._reading
        follows = start == self._name_end or (
            start > reading.start and self._text[start - 1] in ")]"
        )
        return token("INDEX" if follows and start not in reading.products else "[", "[", start)

    def _by_patterns(self, start: Offset) -> Token:
        if (patterns := self._lexer) is None:
            patterns = self._lexer = _prototype().clone()
        patterns.lexdata, patterns.lexpos, patterns.lexlen = self._text, start, self._end
        patterns.reading = self._reading
        patterns.number_end, patterns.name_end = self._number_end, self._name_end
        found = patterns.token()
        self._number_end, self._name_end = patterns.number_end, patterns.name_end
        self.position = patterns.lexpos
        if found is None:
            return token(END, None, self._end)
        return token(found.type, found.value, found.lexpos)
