r"""What a saved file has in the place of plain text: `\[Nu]`, `\:03bd`, and continued lines."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable

from saec.ir.printing.characters import GREEK

#: A doubled backslash is matched only so that its second half begins no escape.
ESCAPE = re.compile(r"\\(?:\\|\r?\n[ \t]*|\[(\w+)\]|:([0-9A-Fa-f]{4})|\.([0-9A-Fa-f]{2}))")

OPERATORS = {
    "Rule": "->", "RuleDelayed": ":>", "Equal": "==", "NotEqual": "!=", "LessEqual": "<=",
    "GreaterEqual": ">=", "And": "&&", "Or": "||", "Not": "!", "Times": "*", "Divide": "/",
    "Minus": "-", "InvisibleTimes": "*", "Element": "∈",
}  # fmt: skip
_CHARACTERS = (
    {
        name.title() if name.islower() else f"Capital{name}": letter
        for name, letter in GREEK.items()
    }
    | {
        "Epsilon": "ϵ", "CurlyEpsilon": "ε", "Phi": "ϕ", "CurlyPhi": "φ", "CurlyTheta": "ϑ",
        "CurlyKappa": "ϰ", "CurlyPi": "ϖ", "CurlyRho": "ϱ", "FinalSigma": "ς", "HBar": "ℏ",
        "Micro": "µ", "Aleph": "ℵ", "ImaginaryI": " I ", "ImaginaryJ": " I ", "ExponentialE": " E ",
        "Infinity": " Infinity ", "Degree": " Degree ", "InvisibleSpace": " ",
        "NonBreakingSpace": " ", "ThinSpace": " ", "IndentingNewLine": " ",
        "LeftDoubleBracket": "[[", "RightDoubleBracket": "]]",
    }
    | OPERATORS
)  # fmt: skip
_STYLED = re.compile("(Script|DoubleStruck|Gothic|Formal)(Capital)?([A-Z])")


def _named(name: str) -> str | None:
    """A styled letter that Unicode has only as a font of a plain one is spelled out instead."""
    if name in _CHARACTERS or (styled := _STYLED.fullmatch(name)) is None:
        return _CHARACTERS.get(name)
    try:
        letter = unicodedata.lookup(f"{styled[1]} {styled[2] or 'small'} {styled[3]}".upper())
    except KeyError:
        letter = ""
    return letter if letter.isalpha() and letter not in "ℯ" else name[0].lower() + name[1:]


def _meaning(escape: re.Match[str]) -> str:
    if escape[1]:
        return _named(escape[1]) or escape[0]
    if code := escape[2] or escape[3]:
        return chr(int(code, 16)) if not 0xD800 <= int(code, 16) < 0xE000 else escape[0]
    return "" if "\n" in escape[0] else escape[0]


def unescaped(text: str) -> tuple[str, Callable[[int], int]]:
    """The plain text, and for an offset in it the offset in `text`."""
    starts, shifts = [0], [0]

    def replaced(escape: re.Match[str]) -> str:
        meaning = _meaning(escape)
        shifts.append(shifts[-1] + len(escape[0]) - len(meaning))
        starts.append(escape.end() - shifts[-1])
        return meaning

    plain = ESCAPE.sub(replaced, text)
    return plain, lambda offset: offset + shifts[bisect_right(starts, offset) - 1]
