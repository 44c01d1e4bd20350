"""Statements that are valid, but where the writer may have meant something else.

Each note says how the text was read, and how to write the other meaning.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from saec.frontend.foreign import foreign_command, swapped_arguments
from saec.frontend.libraries import is_qualified
from saec.frontend.reading import Reading
from saec.frontend.scope import Scope
from saec.ir.derivatives import PRIME
from saec.ir.nodes import PI, Call, Expr, Negation, Number, Power, Product, Quotient, Symbol
from saec.ir.printing.characters import GREEK
from saec.ir.reasoning.conditions import PREDICATES
from saec.ir.traversal import occurs, postorder
from saec.passes.engine.names import builtin_name, count_error, is_reserved, nearest_builtin


class Doubt(NamedTuple):
    kind: str
    message: str
    offset: int
    severity: str = "note"


_CONSTANTS = {"Pi": "pi", "PI": "pi", "True": "true", "False": "false", "undefined": "Undefined"}
_INFINITIES = frozenset({"oo", "inf", "Inf", "infinity", "minf", "infty"})
_NO_INFINITY = "{} is an ordinary symbol; infinity is written Infinity"
#: The prelude that gives each letter its meaning.
_PRELUDES = {"e": "textbook", "i": "textbook", "E": "sympy", "I": "sympy"}
_KEYWORDS = frozenset(
    {"mod", "div", "xor", "if", "then", "else", "for", "in", "where", "AND", "OR"}
)
_ORDER_OR_VARIABLE = (
    "given a number, {0} is an order here; for a variable at any value, write diff(diff(…), {0})"
)
_NOT_A_NUMBER = {
    "real": "real(u) asks whether u is real; for the real part write real_part(u)",
    "integer": "integer(u) asks whether u is whole; to round, write floor(u) or ceil(u)",
}
_GLUED = re.compile(r"(sin|cos|tan|ln|log|exp|sqrt)([xyz]|\d+)")
#: One letter, perhaps with an index, as most names are.
_INNOCENT = re.compile(r"(?![eEiI]$)[A-Za-z]_?[0-9]*")
_PLAIN_LETTERS = frozenset(filter(_INNOCENT.fullmatch, map(chr, range(128))))

#: What every text that `_SPELLINGS` can match has in it.
_SUSPECT = re.compile(r"[0-9.][A-Za-z]|!|,0[0-9]")
_START = r"(?<![\w.])"
#: A pattern, the kind of note, and its message. The group `name` must not be a defined name.
_SPELLINGS = [
    (
        rf"{_START}0(?P<name>[xX][0-9][0-9a-fA-F]*|[xX][a-fA-F][0-9a-fA-F]+|[bB][01]+|[oO][0-7]+)\b",
        "number",
        "{0} is 0 times the name {name}; write a hexadecimal, octal or binary number in decimal",
    ),
    (
        rf"{_START}(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)(?P<name>[dD])(?P<power>[-+]?[0-9]+)(?![\w.])",
        "number",
        "in {0} the {name} is part of a name; for Fortran's exponent write {digits}e{power}",
    ),
    (
        rf"{_START}(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)(?P<name>[ijJ]|im)\b",
        "number",
        "{0} is {digits} times the symbol {name}; for an imaginary number write {digits}*sqrt(-1)",
    ),
    (
        rf"{_START}(?P<digits>[0-9]+\.[0-9]*|\.[0-9]+)(?P<name>f)\b(?!\s*\()",
        "number",
        "{0} is {digits} times the symbol f; leave out C's suffix, or write {digits}*f",
    ),
    (
        r"(?<=[0-9]),0[0-9]+\b",
        "number",
        "this comma separates two items; write a number without one, as in 1000 or 1.05",
    ),
    (
        r"!!(?!=)",
        "precedence",
        "n!! is (n!)!; write the double factorial of 2*k as 2^k*k!, "
        "and that of 2*k - 1 as (2*k)!/(2^k*k!)",
    ),
    (
        r"(?<=[0-9])!=(?=\S)|(?<=[\w)])!=(?=.*[\w)]!(?!=))",
        "precedence",
        "!= means 'is not equal to'; for a factorial in an equation write n! = m",
    ),
]


def doubts(
    reading: Reading, start: int, scope: Scope, parameters: Sequence[Symbol]
) -> Iterator[Doubt]:
    """`start` is the offset of the statement."""
    for offset in reading.doubtful_bars[:1]:
        yield Doubt(
            "precedence", "a/b c is read as (a/b)*c; write a/(b*c) to divide by both", offset
        )
    own = {x.name for x in (*parameters, reading.target) if isinstance(x, Symbol)}
    free = [name for name in reading.symbols if name not in scope.values and name not in own]
    spelled = list(_in_spelling(reading, start, free)) if _SUSPECT.search(reading.text) else []
    yield from spelled
    for name in free:
        if not (spelled or name in _PLAIN_LETTERS or _INNOCENT.fullmatch(name)):
            if (found := _in_name(name, reading)) is not None:
                yield Doubt(*found, reading.symbols[name][1])
    for name, (_, offset) in reading.symbols.items() if scope.loaded else ():
        if isinstance(value := scope.values.get(name), Symbol) and value.name in _INFINITIES:
            yield Doubt("constant", _NO_INFINITY.format(value), offset)
    yield from _in_calls(reading, scope.functions, parameters)


def _in_spelling(reading: Reading, start: int, free: Container[str]) -> Iterator[Doubt]:
    for pattern, kind, message in _SPELLINGS:
        for found in re.finditer(pattern, reading.text):
            name = found.groupdict().get("name")
            if name is None or name in free or name not in reading.symbols:
                yield Doubt(
                    kind, message.format(found[0], **found.groupdict()), start + found.start()
                )
                break


def _in_name(name: str, reading: Reading) -> tuple[str, str] | None:
    symbol = reading.symbols[name][0]
    ordinary = f"{name} is an ordinary symbol"
    prelude = f", or use --load {_PRELUDES.get(name)}"
    if name in ("e", "E"):
        if _is_meant_as_eulers(symbol, reading):
            return "constant", f"{ordinary}; write exp(x) for the exponential function{prelude}"
    elif name in ("i", "I"):
        if _is_meant_as_imaginary(symbol, reading):
            return "constant", f"{ordinary}; write sqrt(-1) for the imaginary unit{prelude}"
    elif name in _CONSTANTS:
        return "constant", f"{ordinary}; the constant is written {_CONSTANTS[name]}"
    elif name in _INFINITIES:
        return "constant", _NO_INFINITY.format(name)
    elif len(name) > 1 and any(letter in name for letter in "πℯⅈ"):
        return "name", f"{name} is one name; write a product with *, as in 2*π*r"
    elif glued := _GLUED.fullmatch(name):
        return "name", f"{ordinary}; did you mean {glued[1]}({glued[2]})?"
    elif name in _KEYWORDS and re.search(rf"[\w)]\s+{name}\s+[\w(]", reading.text):
        return "name", f"{name} is no operator, but a factor here; write * if that is meant"
    elif symbol in reading.juxtaposed and builtin_name(name):
        return "name", f"{name} is a factor here; to call it write {name}(…)"
    elif _is_meant_as_product(name, reading):
        return "name", f"{name} is one name; for a product write {'*'.join(name)}"
    return None


def _is_meant_as_eulers(e: Symbol, reading: Reading) -> bool:
    """An energy is squared too, and so E takes more than a number in its exponent."""
    exponents = [u.children[1] for u in reading.sites if type(u) is Power and u.children[0] is e]
    logarithms = [u for u in reading.calls if u.children == (e,) and u.head in ("ln", "log")]
    if e.name == "e":
        return bool(exponents or logarithms)
    return any(isinstance(w, Symbol) for exponent in exponents for w in postorder(exponent)) or (
        bool(logarithms) and len(reading.symbols) == 1
    )


def _is_meant_as_imaginary(i: Symbol, reading: Reading) -> bool:
    """As a factor in an exponential, where an i must have pi beside it; or an I among numbers."""
    exponents = [u.children[0] for u in reading.calls if u.head.lower() == "exp" and u.children]
    exponents += [
        u.children[1] for u in reading.sites if u.head == "^" and str(u.children[0]) in ("e", "E")
    ]

    def factors(u: Expr) -> Sequence[Expr]:
        return (
            u.children[:1]
            if type(u) is Quotient
            else u.children * isinstance(u, Product | Negation)
        )

    for exponent in exponents:
        found = set(postorder(exponent, factors))
        others = [u for u in found if u is not i and not factors(u) and not isinstance(u, Number)]
        if i in found and (
            PI in found or (i.name == "I" and (others or type(exponent) is not Quotient))
        ):
            return True
    return i.name == "I" and len(reading.symbols) == 1 and reading.tree is not i


def _is_meant_as_product(name: str, reading: Reading) -> bool:
    """A few letters that follow a number directly, as in 3xy, or that are all symbols beside it."""
    if not (len(name) <= 3 and name.isalpha()) or name in GREEK or name == "pi":
        return False
    if name.islower() and re.search(rf"(?<![\w.])[0-9.]+{name}\b(?!\s*\()", reading.text):
        return True
    return set(name) <= set("xyz") and len(set(name)) > 1 and set(name) <= set(reading.symbols)


def _in_calls(
    reading: Reading, defined: Container[str], parameters: Sequence[Symbol]
) -> Iterator[Doubt]:
    seen = set()
    for node, offset in reading.calls.items():
        name, count = node.head, len(node.children)
        if node is reading.target or name in defined or PRIME in name or is_qualified(name):
            continue
        if name in PREDICATES and count == 1 and _is_taken_as_number(node, reading.tree):
            yield Doubt("unknown-function", _NOT_A_NUMBER[name], offset)
        elif (builtin := builtin_name(name, count)) is not None:
            if count == 4 and (message := swapped_arguments(Call(builtin, node.children))):
                yield Doubt("arguments", message, offset)
            for y in node.children[2:] if builtin == "diff" else ():
                if y in parameters and occurs(y, node.children[0]):
                    yield Doubt("arguments", _ORDER_OR_VARIABLE.format(y), offset)
        elif (name, count) not in seen and (message := _about_unknown(node)):
            seen.add((name, count))
            yield Doubt(
                "unknown-function", message, offset, "warning" if builtin_name(name) else "note"
            )


def _is_taken_as_number(u: Expr, tree: Expr) -> bool:
    return any(u in v.children and v.head in "+-*/^" for v in postorder(tree))


def _about_unknown(node: Call) -> str | None:
    name = node.head
    if (misfit := builtin_name(name)) is not None:
        return f"{count_error(misfit, len(node.children))}, so this is an unknown function"
    advice = foreign_command(node)
    if advice is None and len(name) > 2 and (nearest := nearest_builtin(name, 0.75)):
        # A name that is only like one which may be the user's anyway is no reason for doubt.
        if is_reserved(nearest) or (name not in GREEK and nearest_builtin(name, 0.87)):
            advice = f"did you mean {nearest}?"
    return advice and f"{name} is an unknown function and stays as it is; {advice}"
