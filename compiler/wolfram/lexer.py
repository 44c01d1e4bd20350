"""The tokens of the Wolfram Language subset, as PLY rules."""

from __future__ import annotations

import math
import re
from typing import Any

from saec.backends.wolfram_names import CONSTANTS, read_symbol
from saec.frontend.lexer import exact_decimal
from saec.frontend.ply_tables import rule
from saec.frontend.source import MisreadError
from saec.ir.errors import LimitError
from saec.ir.nodes import EULER, IMAGINARY_UNIT, ONE, PI, Number, Quotient, Symbol
from saec.wolfram.polynomial_text import ordinary
from saec.wolfram.values import Form, UnsupportedError, Value

_OPERATORS = {
    "===": "SAME", "=!=": "SAME", ":=": "SET", "->": "RULE", ":>": "RULE", "/.": "REPLACE",
    "//": "POSTFIX", "/@": "MAP", "@@": "MAP", "&&": "AND", "||": "OR", "[[": "PART", "<>": "JOIN",
    "=": "SET",
} | dict.fromkeys(["==", "!=", "<=", ">=", "<", ">", "∈"], "COMPARE")  # fmt: skip
tokens = ("ATOM", "NOT", *dict.fromkeys(_OPERATORS.values()))
literals = "+-*/^!()[]{},;&@.?'"
t_ignore = " \t\n\r\f\xa0"

_VALUES: dict[str, Value] = {
    **CONSTANTS, "π": PI, "E": EULER, "I": IMAGINARY_UNIT, "Infinity": math.inf,
    "Degree": Quotient(PI, Number(180)), "ⅈ": IMAGINARY_UNIT, "ⅉ": IMAGINARY_UNIT, "ⅇ": EULER,
}  # fmt: skip
_SYSTEM = {f"${name}": Symbol(f"_{name}") for name in ("Failed", "Assumptions")}
_NAME = r"(?:[^\W\d_]|\$)(?:[^\W_]|\$)*"
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "\n": ""}


def _refusal(subject: str, t: Any) -> MisreadError:
    return MisreadError(str(UnsupportedError(subject)), t.lexpos)


def _atom(t: Any, value: Value) -> Any:
    t.type, t.value = "ATOM", value
    return t


@rule(r"\(\*")
def t_comment(t: Any) -> None:
    if (end := comment_end(t.lexer.lexdata, t.lexpos, t.lexer.lexlen)) is None:
        raise MisreadError("this comment is never closed", t.lexpos)
    t.lexer.lexpos = end


def comment_end(text: str, start: int, end: int) -> int | None:
    """Comments nest."""
    depth = 0
    for mark in re.compile(r"\(\*|\*\)").finditer(text, start, end):
        depth += 1 if mark[0] == "(*" else -1
        if not depth:
            return mark.end()
    return None


@rule(
    r"\+\+|--|[-+*/^]=(?!=)|\^:=|/[;:*]|//[.@]|@@@|@\*|;;|=\.(?![0-9])|\*\*|\^\^|\.\.|!!|\#\#|<<|>>|<\||\|(?!\|)|[`~]|\\\[\w*\]"
)
def t_unsupported(t: Any) -> None:
    kind = "character" if t.value.startswith("\\") else "operator"
    raise _refusal(f"the {kind} {t.value}", t)


@rule(r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:\*\^[-+]?[0-9]+)?")
def t_number(t: Any) -> Any:
    written = t.value.replace("*^", "e")
    if "." not in written:
        try:
            return _atom(t, Number(exact_decimal(written)))
        except LimitError as error:
            raise MisreadError(str(error), t.lexpos) from error
    figures = written.partition("e")[0].replace(".", "").strip("0")
    if len(figures) > 17 or (figures and not 1e-307 < float(written) < math.inf):
        raise _refusal("a real beyond machine precision", t)
    return _atom(t, float(written))


@rule(rf"(?:{_NAME})?_[_.]*(?:{_NAME})?")
def t_pattern(t: Any) -> Any:
    name, _, head = t.value.partition("_")
    if head[:1] in ("_", "."):
        raise _refusal(f"the pattern {t.value}", t)
    blank = Form("Blank", [Symbol(read_symbol(head))] if head else [])
    return _atom(t, Form("Pattern", (Symbol(read_symbol(name)), blank)) if name else blank)


@rule(_NAME)
def t_name(t: Any) -> Any:
    if t.value in _VALUES:
        return _atom(t, _VALUES[t.value])
    if not re.fullmatch(r"[\w$]+", t.value) or re.search("[²³¹¼-¾⁰-₟]", t.value):
        raise _refusal(f"the name {t.value}", t)
    if (symbol := _SYSTEM.get(t.value) or ordinary(t.value)) is None:
        raise _refusal(t.value, t)
    return _atom(t, symbol)


@rule(r'"(?:[^"\\]++|\\[\s\S])*+"')
def t_string(t: Any) -> Any:
    def unescaped(escape: re.Match[str]) -> str:
        if escape[1] not in _ESCAPES:
            raise _refusal(f"the escape {escape[0]}", t)
        return _ESCAPES[escape[1]]

    return _atom(t, re.sub(r"\\([\s\S])", unescaped, t.value[1:-1]))


@rule(rf"\#(?:[0-9]{{1,9}}|{_NAME})?")
def t_slot(t: Any) -> Any:
    if not re.fullmatch("#|#[1-9][0-9]*", t.value):
        raise _refusal(f"the slot {t.value}", t)
    return _atom(t, Form("Slot", [Number(int(t.value[1:])) if t.value[1:] else ONE]))


@rule(r"%[0-9]{1,9}|%+")
def t_out(t: Any) -> Any:
    return _atom(
        t, Form("Out", [Number(int(t.value[1:]) if t.value[-1] != "%" else -len(t.value))])
    )


@rule(
    "|".join(
        re.escape(sign) + "(?![0-9])" * (sign == "/.")
        for sign in sorted(_OPERATORS, key=len, reverse=True)
    )
)
def t_operator(t: Any) -> Any:
    t.type = _OPERATORS[t.value]
    return t


def t_error(t: Any) -> None:
    problem = (
        "this string is never closed"
        if t.value[0] == '"'
        else f"unexpected character {t.value[0]!r}"
    )
    raise MisreadError(problem, t.lexpos)
