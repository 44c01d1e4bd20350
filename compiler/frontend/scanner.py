"""The tokens of a statement, one at a time.

`lexer.py` defines them. Most are punctuation, a small integer, a letter or a call, in a place where
nothing else could be meant; those are taken here, at a fraction of what PLY's patterns cost. A test
holds the two to each other.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

from saec.frontend import lexer
from saec.frontend.automaton import END, Offset, Token, Tokens, token
from saec.frontend.ply_tables import build_lexer
from saec.frontend.reading import Reading
from saec.ir.nodes import whole

#: Compiled, it is a C character, which a plain `str` may not be.
Character: TypeAlias = str

_LONGEST = 17


def _is_letter(c: Character) -> bool:
    return "a" <= c <= "z" or "A" <= c <= "Z" or c == "_"


@cache
def _prototype() -> Any:
    return build_lexer(lexer)


class Scanner(Tokens):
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
        if start >= self._end:
            return token(END, None, self._end)
        if character in "+-/()]{}," or (character == "*" and self._at(start + 1) != "*"):
            return token(character, None, start)
        found = None
        if _is_letter(character):
            found = self._name(start)
        elif "0" <= character <= "9":
            found = self._number(start)
        elif character == "^":
            found = self._exponent(start)
        elif character == "[":
            found = self._bracket(start)
        return self._by_patterns(start) if found is None else found

    def _at(self, place: Offset) -> Character:
        """The end of the statement is read as a comma, since both end an operand."""
        return self._text[place] if place < self._end else ","

    def _end_of_digits(self, place: Offset) -> Offset:
        while "0" <= self._at(place) <= "9":
            place += 1
        return place

    def _is_closed(self, end: Offset) -> bool:
        """Whether an operand plainly ends here, perhaps before a space."""
        return self._at(end + (self._at(end) == " ")) in "+-*/^),]"

    def _name(self, start: Offset) -> Token | None:
        end, reading = start + 1, self._reading
        while _is_letter(character := self._at(end)) or "0" <= character <= "9":
            end += 1
        name = self._text[start:end]
        if self._at(end) == "(":
            if name in lexer.KEYWORDS or start == self._number_end or start in reading.products:
                return None
            self.position = end + 1
            return token("CALL", (name, None), start)
        is_symbol = end == start + 1 or name in reading.symbols or lexer.is_innocent(name)
        if not (is_symbol and self._is_closed(end)):
            return None
        self.position = end
        return token("NAME", reading.symbol(name, start), start)

    def _number(self, start: Offset) -> Token | None:
        before = start - 1 - (start > 0 and self._text[start - 1] == " ")
        if before >= self._reading.start and self._text[before] not in "+-*/^(,":
            return None
        end = self._end_of_digits(start + 1)
        if end - start > _LONGEST or not self._is_closed(end):
            return None
        self.position = end
        return token("NUMBER", self._integer(start, end), start)

    def _integer(self, start: Offset, end: Offset) -> object:
        value = 0
        for place in range(start, end):
            value = 10 * value + ord(self._text[place]) - ord("0")
        return whole(value)

    def _exponent(self, start: Offset) -> Token:
        """A small integer is one token with its `^`, as ² is, unless it has an exponent itself."""
        end = self._end_of_digits(start + 1)
        if 1 < end - start <= _LONGEST and self._is_closed(end):
            after = end + (self._at(end) == " ")
            if self._at(after) != "^" and not (self._at(after) == "*" == self._at(after + 1)):
                self.position = end
                return token("SUPERSCRIPT", self._integer(start + 1, end), start)
        return token("^", None, start)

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
