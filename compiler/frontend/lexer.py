"""The tokens of the source language, as PLY rules. `lexer.reading` is the statement's `Reading`."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from flint import fmpq, fmpz

from saec.frontend.libraries import QUALIFIER, is_qualified, library_constant
from saec.frontend.ply_tables import rule
from saec.frontend.source import MisreadError
from saec.frontend.spelling import LATEX_HINT, is_name_character, stray_character
from saec.ir.derivatives import primed_head
from saec.ir.errors import LimitError
from saec.ir.functions import FUNCTIONS
from saec.ir.limits import magnitude, require
from saec.ir.nodes import EULER, EULER_GAMMA, IMAGINARY_UNIT, PI, Expr, Negation, Number
from saec.passes.engine.names import RESERVED_FUNCTIONS, builtin_name
from saec.passes.engine.operators import folded

tokens = (
    "NUMBER", "NAME", "CALL", "SUPERSCRIPT", "RELATION", "ASSIGN", "AND", "OR", "NOT",
    "ROOT", "UNION", "INTERSECTION", "MEMBER", "INDEX", "ARROW", "IF",
)  # fmt: skip
literals = "+-*/^!()[]{},@"
t_ignore = " \t\n\f"

_SIGNS = {
    "√": "ROOT", "∪": "UNION", "∩": "INTERSECTION", "∈": "MEMBER", "∧": "AND", "∨": "OR",
    "¬": "NOT", "**": "^", ":=": "ASSIGN", ".*": "*", "./": "/", ".^": "^", "→": "ARROW",
}  # fmt: skip
_RELATIONS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
#: `if` is one only in a statement with an arrow.
KEYWORDS = {"and": "AND", "or": "OR", "not": "NOT", "if": "IF"}
_MAXIMA = {"%e": EULER, "%i": IMAGINARY_UNIT, "%pi": PI, "%gamma": EULER_GAMMA}
_PRIMES = {"'": 1, "″": 2, "‴": 3}
#: Written as in sin^2(x), they are calls, though their names are not reserved.
_WAVES = frozenset(name for name, function in FUNCTIONS.items() if function.wave)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_FRACTIONS = "¼½¾⅓⅔⅕⅛"
_OTHER_LETTER = f"[^\\x00-\\x7f→√∪∩∈∧∨¬≤≥≠⁺⁻ⁿ″‴{_RAISED}{_FRACTIONS}]"

#: What may follow a function's name in `sin^2(x)`, and in the mistaken `sin x` or `sin^2 x`.
_EXPONENT = rf"\s*(?:(?:\^|\*\*)\s*(-?\s*\w+|\(\s*-?\s*\w+\s*\))|(⁻?[{_RAISED}ⁿ]+))"
_POWERED = _EXPONENT + r"\s*\("
_OPERAND_FOLLOWS = rf"(?>{_EXPONENT})?\s*(?!(?:and|or)\b)[\w.√\[{{]"


@rule(
    rf"(?:{QUALIFIER})?(?:[A-Za-z_]|{_OTHER_LETTER})[A-Za-z0-9_]*(?:{_OTHER_LETTER}[A-Za-z0-9_]*)*"
    r"(?:['″‴]+(?:\[[0-9, ]*\])?)?(?:[ \t]*\(|[\[{])?"
)
def t_NAME(t: Any) -> Any:
    name, reading = t.value, t.lexer.reading
    if name in reading.symbols:  # seen before in this statement, and found in order
        t.value = reading.symbols[name][0]
        return t
    bracket = name[-1] if name[-1] in "([{" else ""
    if bracket:
        name = name[:-1].rstrip()
    if not name.isidentifier() and (marked := _marked_name(t, name, bracket)) is not None:
        return marked
    if not name.isascii():
        _check_characters(t, name)
    if name in KEYWORDS and (name != "if" or "→" in reading.text):
        t.type, t.value, t.lexer.lexpos = KEYWORDS[name], name, t.lexpos + len(name)
    elif bracket == "(" and t.lexpos not in reading.products:
        t.type, t.value = "CALL", (name, None)
        if t.lexpos == t.lexer.number_end:
            reading.after_numbers[t.lexpos] = name
    elif bracket:
        _check_bracket(t, name, bracket)
        t.value, t.lexer.lexpos = reading.symbol(name, t.lexpos), t.lexpos + len(name)
        t.lexer.name_end = t.lexer.lexpos
    elif len(name) > 1 and name not in reading.variables and _is_called(t, name):
        _function_without_bracket(t, name)
    else:
        t.value = reading.symbol(name, t.lexpos)
    return t


def is_innocent(name: str) -> bool:
    """Whether it is a plain symbol whatever follows."""
    return name not in KEYWORDS and name not in _WAVES and folded(name) not in RESERVED_FUNCTIONS


def _is_called(t: Any, name: str) -> bool:
    if name in _WAVES and re.compile(_POWERED).match(
        t.lexer.lexdata, t.lexer.lexpos, t.lexer.lexlen
    ):
        return True
    return folded(name) in RESERVED_FUNCTIONS


def _marked_name(t: Any, name: str, bracket: str) -> Any:
    """A name with primes after it, or a library's name before it."""
    if primed := re.fullmatch(r"(.*?)(['″‴]+)(?:\[(.*)\])?", name):
        stem, count = primed[1], sum(map(_PRIMES.__getitem__, primed[2]))
        _check_characters(t, stem)
        if bracket != "(" or is_qualified(stem):
            raise MisreadError(stray_character("'", ""), t.lexpos + len(stem))
        written = [str(count)] if primed[3] is None else primed[3].split(",")
        if not all(re.fullmatch(" *[0-9]{1,15} *", k) for k in written) or (
            primed[3] and count > 1
        ):
            raise MisreadError("write the orders as in f'[4](x) or f'[1,0](x, y)", t.lexpos)
        t.type, t.value = "CALL", (primed_head(stem, list(map(int, written))), None)
    elif not is_qualified(name):
        return None
    elif bracket == "(":
        t.type, t.value = "CALL", (name, None)
    elif bracket or (constant := library_constant(name)) is None:
        raise MisreadError(f"{name} is no constant that saec knows", t.lexpos)
    else:
        t.value = constant
    return t


def _check_bracket(t: Any, name: str, bracket: str) -> None:
    """A square one is an index, unless it is another system's call."""
    is_call = folded(name) in RESERVED_FUNCTIONS or (
        name[0].isupper() and len(name) > 2 and builtin_name(name)
    )
    if bracket == "{" or (bracket == "[" and is_call and name not in t.lexer.reading.variables):
        hint = (
            LATEX_HINT
            if name[-1] == "_"
            else f"write {name}(…) for a call, or {name}*{bracket}… for a product"
        )
        raise MisreadError(f"unexpected '{bracket}' after a name; {hint}", t.lexpos + len(name))


def _check_characters(t: Any, name: str) -> None:
    for index, character in enumerate(name):
        if not is_name_character(character) or (
            index == 0 and not character.isalpha() and character != "_"
        ):
            raise MisreadError(stray_character(character, t.lexer.reading.text), t.lexpos + index)


def _function_without_bracket(t: Any, name: str) -> None:
    """`sin^2(x)` is a call. `sin x` is an error. Otherwise, as in `map(sin, u)`, it is a symbol."""
    text, start, end = t.lexer.lexdata, t.lexer.lexpos, t.lexer.lexlen
    if powered := re.compile(_POWERED).match(text, start, end):
        exponent = unicodedata.normalize("NFKC", powered[1] or powered[2]).strip("() ")
        if exponent[0] in "-−":
            inverse = builtin_name("a" + name) or ("ln" if name == "exp" else None)
            choices = f"{inverse}(x) for the inverse, or " * bool(inverse)
            raise MisreadError(
                f"a negative power of {name} is ambiguous; "
                f"write {choices}1/{name}(x) for the reciprocal",
                t.lexpos,
            )
        if not (exponent.isascii() and exponent.isdigit()) and not exponent.isidentifier():
            raise MisreadError(f"write the power after the call, as in {name}(x)^2", t.lexpos)
        power = (
            Number(fmpz(exponent))
            if exponent.isdigit()
            else t.lexer.reading.symbol(exponent, start)
        )
        t.type, t.value, t.lexer.lexpos = "CALL", (name, power), powered.end()
    elif re.compile(_OPERAND_FOLLOWS).match(text, start, end):
        raise MisreadError(f"{name} needs brackets around its argument, as in {name}(x)", t.lexpos)
    else:
        t.value = t.lexer.reading.function_symbol(name, t.lexpos)


@rule(rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?{_DIGITS})?|[{_FRACTIONS}]")
def t_NUMBER(t: Any) -> Any:
    lexer, written = t.lexer, t.value
    gap = t.lexpos - lexer.number_end
    if gap < 200 and (not gap or lexer.lexdata[lexer.number_end : t.lexpos].isspace()):
        raise MisreadError(
            "two numbers side by side; put an operator between them, or join the digits", t.lexpos
        )
    lexer.number_end = lexer.lexpos
    if len(written) < 18 and written.isdecimal():
        t.value = Number(int(written))
        return t
    if written[0] == "." and t.lexpos and re.match(r"[\w)]", lexer.lexdata[t.lexpos - 1]):
        raise MisreadError(stray_character(".", ""), t.lexpos)
    try:
        t.value = Number(exact_decimal(written.replace("_", "")))
    except LimitError as error:
        raise MisreadError(str(error), t.lexpos) from error
    return t


def exact_decimal(written: str) -> fmpq:
    """The value of `12`, `0.1`, `1e-9` or `½`."""
    if written in _FRACTIONS:
        return fmpq(*map(int, unicodedata.normalize("NFKC", written).split("⁄")))
    mantissa, _, exponent = written.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = fmpz(exponent.lstrip("+") or 0) - len(decimals)
    require("digits", len(whole) + magnitude(shift), "this number")
    return fmpz(whole + decimals) * fmpq(10) ** int(shift)


@rule(r"%[A-Za-z]+")
def t_percent(t: Any) -> Any:
    """Maxima's constants. After an operand, the sign is another language's remainder."""
    before = t.lexer.lexdata[max(t.lexer.reading.start, t.lexpos - 100) : t.lexpos].rstrip()
    if t.value not in _MAXIMA or re.search(r"(?<!\band)(?<!\bor)(?<!\bnot)(?<=[\w)\]])$", before):
        raise MisreadError(stray_character("%", ""), t.lexpos)
    t.type, t.value = "NAME", _MAXIMA[t.value]
    return t


@rule(r"\*\*|:=|\.[*/^]|[→√∪∩∈∧∨¬]")
def t_sign(t: Any) -> Any:
    t.type = _SIGNS[t.value]
    return t


@rule(r"[<>!=]=|[<>=≤≥≠]")
def t_RELATION(t: Any) -> Any:
    t.value = _RELATIONS.get(t.value, t.value)
    return t


@rule(rf"[⁺⁻]?(?:[{_RAISED}]+|ⁿ)")
def t_SUPERSCRIPT(t: Any) -> Any:
    if re.match(f"[⁺⁻ⁿ{_RAISED}]", t.lexer.lexdata[t.lexer.lexpos : t.lexer.lexpos + 1]):
        raise MisreadError("write a compound exponent with ^, as in x^(n + 1)", t.lexpos)
    digits = unicodedata.normalize("NFKC", t.value.lstrip("⁺⁻"))
    exponent: Expr = (
        t.lexer.reading.symbol("n", t.lexpos) if digits == "n" else Number(fmpz(digits))
    )
    t.value = Negation(exponent) if t.value[0] == "⁻" else exponent
    return t


def t_error(t: Any) -> None:
    raise MisreadError(stray_character(t.value[0], t.lexer.reading.text), t.lexpos)
