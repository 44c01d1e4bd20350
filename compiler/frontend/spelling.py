"""Other spellings of the language's characters, and what to say about those it does not have."""

from __future__ import annotations

import re
import unicodedata

#: Stands for any zero-width character in the text that the lexer sees.
ZERO_WIDTH = "\u200b"

_REPLACEMENTS = (
    dict.fromkeys("−–‐‑‒﹣", "-")
    | dict.fromkeys("×·⋅∙∗•✕\u2062", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\xad\u202a\u202c", ZERO_WIDTH)
    | {"⩽": "≤", "≦": "≤", "⩾": "≥", "≧": "≥", "ˆ": "^", "ℎ": "h"}
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("⟶↦", "→")
)

LATEX_HINT = (
    "this looks like LaTeX; write it as plain text, such as (a + b)/c, sqrt(x) or x^(n + 1)"
)
_HINTS = {
    "\\": LATEX_HINT,
    "|": "write abs(x) for |x|, and 'or' between conditions",
    "&": "write 'and' between conditions",
    "'": "a prime needs a function and its argument, as in f'(x); or use diff or transpose",
    "%": "write mod(a, b) for a remainder, and /100 for per cent",
    "°": "angles are in radians; write 30*pi/180",
    ":": "a definition is written name := expression",
    ".": "write * for a product, and 0.5 for a decimal",
    "±": "write the two cases as a list, [a + b, a - b]",
} | dict.fromkeys("₀₁₂₃₄₅₆₇₈₉", "write a subscript as in x_1")


def _plain(character: str) -> str:
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    if character.isspace():
        return " "
    # Full-width forms, and the italic and bold letters of equation editors.
    if "\uff01" <= character <= "\uff5e" or "\U0001d400" <= character <= "\U0001d7ff":
        codes = unicodedata.decomposition(character).split()  # one step: NFKC would turn ϵ into ε
        return chr(int(codes[1], 16)) if codes else character
    return character


def lexer_text(text: str) -> str:
    """`text` with comments blanked and other spellings made plain; every offset stays as it is."""
    if not text.isascii():
        text = text.translate({ord(c): _plain(c) for c in set(text) if not c.isascii()})
    if "#" in text:
        text = re.sub("#[^\n]*", lambda comment: " " * len(comment[0]), text)
    text = text.replace("->", "→ ")  # so that a minus sign is always a token by itself
    if ZERO_WIDTH in text:  # harmless, unless it might be either inside a word or between two
        text = re.sub(
            f"(?<![\\w.{ZERO_WIDTH}]){ZERO_WIDTH}+|{ZERO_WIDTH}+(?![\\w.{ZERO_WIDTH}])",
            lambda run: " " * len(run[0]),
            text,
        )
    return text


def is_name_character(character: str) -> bool:
    return character.isascii() or unicodedata.category(character) in (
        "Lu",
        "Ll",
        "Lt",
        "Lm",
        "Lo",
        "Mn",
        "Mc",
        "Nd",
    )


def stray_character(character: str, statement: str) -> str:
    """The message for a character that is no part of the language."""
    if character == ZERO_WIDTH:
        return "a zero-width character here could join or split a word; delete it, or write a space"
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    if not character.isascii() and (name := unicodedata.name(character, "")):
        shown += f" ({name.lower()})"
    hint = LATEX_HINT if character == "$" and statement.count("$") > 1 else _HINTS.get(character)
    return f"unexpected character {shown}" + (f"; {hint}" if hint else "")
