"""The nodes: one vocabulary for the tree as typed (BAE) and the simplified form (SAE).

Nodes are immutable and interned, so equality is identity and hashing takes constant time.
Constructors never simplify. `Difference`, `Negation` and `Quotient` occur in a BAE only.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, SupportsIndex, TypeAlias, TypeVar

from flint import fmpq, fmpz

import saec.ir.expression as expression
import saec.ir.interning as interning
import saec.ir.seam as seam
from saec.ir.entries import enter, find
from saec.ir.expression import Expr as Expr
from saec.ir.expression import Numeral, allocate, node_class, set_fraction

# For those who import it from here. Compiled, the import above only names a type.
globals()["Expr"] = expression.Expr

#: A polynomial with at least this many terms is a `PackedSum`.
PACKED_TERMS = 32

#: For what a caller gives. Compiled, the plain annotations are checked, and would refuse a subclass
#: of `str`, or a Python number in the place of its node.
Text: TypeAlias = str
Node: TypeAlias = Expr

#: Small integers are kept for good, and found without making a FLINT number.
_SMALL = 4096
_small_integers: dict[int, Expr] = {}
#: Fractions of this many bits are kept too.
_SIMPLE_BITS = 7
_simple_fractions: list[Expr] = []

#: The address of every node that has `Infinity` in it, so that no other is searched for it. Those
#: of nodes that are gone stay until they are used again.
OVER_INFINITY: set[int] = set()

_Node = TypeVar("_Node", bound=Expr)


def compound(head: str, operands: tuple[Any, ...]) -> Expr:
    """The class follows from the key, so no caller can enter a node under another's key."""
    known: Expr | None = find(head, operands)
    if known is not None:
        return known
    is_over_infinity = False
    for operand in operands:
        # A Python number equals its node, and must not take its place in a key.
        if not isinstance(operand, Expr):
            return make(head, map(as_node, operands))
        if type(operand) is Infinite or (OVER_INFINITY and id(operand) in OVER_INFINITY):
            is_over_infinity = True
    kind = _CLASSES.get(head, Call)
    if kind is Difference and len(operands) == 1:
        kind = Negation
    new: Expr = allocate(kind, head, operands)
    if is_over_infinity:
        OVER_INFINITY.add(id(new))
    elif OVER_INFINITY:
        OVER_INFINITY.discard(id(new))
    node: Expr = enter(new, operands)
    return node


def sum_node(terms: tuple[Any, ...]) -> Expr:
    packed = seam.recognised(terms) if len(terms) >= PACKED_TERMS else None
    return compound("+", terms) if packed is None else packed


def over_children(node: Expr, children: tuple[Expr, ...]) -> Expr:
    """`node.rebuild(children)`, without the call of a method where that is plain."""
    if type(node) is Sum:
        return sum_node(children)
    if node.head == "+" or not node.children:
        return node.rebuild(children)
    return compound(node.head, children)


def ratio(numerator: int, denominator: int) -> Expr:
    """The number of a fraction that is in lowest terms, with a positive denominator."""
    if denominator == 1:
        return whole(numerator)
    known: Expr | None = find("#number", (numerator, denominator))
    return _new_number(numerator, denominator, None) if known is None else known


def whole(n: int) -> Expr:
    """`Number(n)`, without the call of a class."""
    if (small := _small_integers.get(n)) is not None:
        return small
    node: Expr | None = find("#number", (n, 1))
    if node is None:
        node = _new_number(n, 1, None)
    if -_SMALL < n < _SMALL:
        _small_integers[n] = node
    return node


def _new_number(p: int, q: int, value: object) -> Expr:
    node: Any = allocate(Integer if q == 1 else Rational, "#number", ())
    _set_value(node, (fmpq(p) if q == 1 else fmpq(p, q)) if value is None else value)
    set_fraction(node, p, q)
    if (bits := max(p.bit_length(), q.bit_length())) > 64:
        interning.charge(bits // 4)
    number: Expr = enter(node, (p, q))
    if bits <= _SIMPLE_BITS:
        _simple_fractions.append(number)
    return number


@node_class
class Number(Numeral):
    """An exact rational number. The constructor gives an `Integer` or a `Rational`."""

    __match_args__ = ("value",)
    head = "#number"
    value: fmpq

    def __new__(cls, value: int | fmpz | fmpq) -> Number:
        if type(value) is int:
            return whole(value)  # type: ignore[return-value]
        exact = value if type(value) is fmpq else fmpq(value)
        p, q = int(exact.p), int(exact.q)
        known = find("#number", (p, q))
        return _new_number(p, q, exact) if known is None else known  # type: ignore[return-value]

    def __bool__(self) -> bool:
        return self is not ZERO


class Integer(Number):
    """A whole number."""

    __slots__ = ()

    def __int__(self) -> int:
        return self.numerator


class Rational(Number):
    """A fraction in lowest terms, with denominator above 1."""

    __slots__ = ()


@node_class
class Symbol(Expr):
    """A name. The constructor gives the constant of that name, if there is one, such as `pi`."""

    __match_args__ = ("name",)
    head = "#symbol"
    name: str

    def __new__(cls, name: Text) -> Symbol:
        return symbol(name)  # type: ignore[return-value]


def symbol(name: object) -> Expr:
    node: Expr | None = find("#symbol", (name,))
    return _new_symbol(Symbol, name) if node is None else node


def _new_symbol(kind: type[_Node], name: object) -> _Node:
    if not isinstance(name, str):
        raise TypeError(f"the name of a symbol must be a string, not {type(name).__name__}")
    node: _Node = allocate(kind, "#symbol", ())
    _set_name(node, text := _plain(name))
    entered: _Node = enter(node, (text,))
    return entered


def _plain(text: Any) -> str:
    return text if type(text) is str else str.__str__(text)


class Constant(Symbol):
    """A name with a fixed meaning, which is therefore no variable."""

    __slots__ = ()


class Truth(Constant):
    """`true` or `false`."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return self is TRUE

    def __eq__(self, other: object) -> bool:
        return self is other if isinstance(other, Expr) else bool(self) == other

    def __hash__(self) -> int:
        return int(self.name == "true")


class Undefined(Constant):
    """The value of a division by zero, or of a function at a pole."""

    __slots__ = ()


class Infinite(Constant):
    """The upper end of the extended real line."""

    __slots__ = ()


@node_class
class _Compound(Expr):
    children: tuple[Expr, ...]

    def rebuild(self, children: Sequence[Expr]) -> Expr:
        return compound(self.head, tuple(children))


class Sum(_Compound):
    """Terms added."""

    __slots__ = ()
    __match_args__ = ("operands",)
    head = "+"

    def __new__(cls, terms: Iterable[Expr]) -> Sum:
        return sum_node(tuple(terms))  # type: ignore[return-value]

    def rebuild(self, children: Sequence[Expr]) -> Expr:
        return sum_node(tuple(children))


class Product(_Compound):
    """Factors multiplied."""

    __slots__ = ()
    __match_args__ = ("operands",)
    head = "*"

    def __new__(cls, factors: Iterable[Expr]) -> Self:
        return compound("*", tuple(factors))  # type: ignore[return-value]


class _Unary(_Compound):
    __slots__ = ()
    __match_args__ = ("operand",)

    def __new__(cls, operand: Node) -> Self:
        return compound(cls.head, (operand,))  # type: ignore[return-value]

    @property
    def operand(self) -> Expr:
        return self.children[0]


class _Binary(_Compound):
    __slots__ = ()
    __match_args__ = ("left", "right")

    def __new__(cls, left: Node, right: Node) -> Self:
        return compound(cls.head, (left, right))  # type: ignore[return-value]

    @property
    def left(self) -> Expr:
        return self.children[0]

    @property
    def right(self) -> Expr:
        return self.children[1]


class Power(_Binary):
    """The principal value of `base^exponent`."""

    __slots__ = ()
    head = "^"
    base = _Binary.left
    exponent = _Binary.right


class Factorial(_Unary):
    """`operand!`, which is gamma(operand + 1)."""

    __slots__ = ()
    head = "!"


class Difference(_Binary):
    """`left - right`, as typed."""

    __slots__ = ()
    head = "-"


class Negation(_Unary):
    """`-operand`, as typed."""

    __slots__ = ()
    head = "-"


class Quotient(_Binary):
    """`left/right`, as typed."""

    __slots__ = ()
    head = "/"


class _Collection(_Compound):
    __slots__ = ()
    __match_args__ = ("operands",)

    def __new__(cls, items: Iterable[Expr]) -> Self:
        return compound(cls.head, tuple(items))  # type: ignore[return-value]

    def __len__(self) -> int:
        return len(self.children)

    def __iter__(self) -> Iterator[Expr]:
        return iter(self.children)

    def __getitem__(self, index: SupportsIndex) -> Node:
        return self.operands[index]


class List(_Collection):
    """Items in their given order."""

    __slots__ = ()
    head = "list"


class Set(_Collection):
    """Items that, once simplified, are sorted and distinct."""

    __slots__ = ()
    head = "set"


@node_class
class _Named(_Compound):
    __match_args__ = ("head", "operands")
    head: str

    def __new__(cls, head: Text, operands: Iterable[Expr]) -> Self:
        if _CLASSES.get(head, Call) is not cls:
            raise ValueError(f"{head!r} is not the head of a {cls.__name__}")
        return make(head, operands)  # type: ignore[return-value]

    def __bool__(self) -> bool:
        if type(self) is not Call or self.head == "equivalent":
            raise TypeError(f"{self} is undecided, so it is neither true nor false")
        return True


class Call(_Named):
    """A function or operator, by name, applied to arguments.

    Given the head of another kind of node, such as `*`, the constructor makes that node.
    """

    __slots__ = ()

    def __new__(cls, head: Text, operands: Iterable[Expr]) -> Self:
        if head in _CLASSES:
            return make(head, operands)  # type: ignore[return-value]
        return compound(_plain(head), tuple(operands))  # type: ignore[return-value]


class Relation(_Named):
    """Two sides compared by one of `RELATIONS`."""

    __slots__ = ()


class Connective(_Named):
    """`and`, `or` or `not`."""

    __slots__ = ()


#: `type(u) in NUMBERS` is for hot loops, where an `isinstance` that fails costs twice as much.
NUMBERS = frozenset({Integer, Rational})
_set_value = vars(Number)["value"].__set__
_set_name = vars(Symbol)["name"].__set__

ZERO, ONE, TWO, MINUS_ONE = Number(0), Number(1), Number(2), Number(-1)
HALF = Number(fmpq(1, 2))
PI, UNDEFINED = _new_symbol(Constant, "pi"), _new_symbol(Undefined, "Undefined")
TRUE, FALSE = _new_symbol(Truth, "true"), _new_symbol(Truth, "false")
INFINITY = _new_symbol(Infinite, "Infinity")
#: A symbol with a value. It is no `Constant`, since a file may have the name as its own.
EULER_GAMMA = Symbol("euler_gamma")

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")

#: What has no numeric value, and so cannot be an operand of arithmetic.
NON_NUMERIC = (Set, Relation, Connective, Truth)

_CLASSES: dict[str, type[Expr]] = {
    "+": Sum, "*": Product, "^": Power, "!": Factorial, "-": Difference, "/": Quotient,
    "list": List, "set": Set, "and": Connective, "or": Connective, "not": Connective,
} | dict.fromkeys(RELATIONS, Relation)  # fmt: skip
_ARITIES = {"^": 2, "!": 1, "-": 2, "/": 2, "not": 1} | dict.fromkeys(RELATIONS, 2)

IMAGINARY_UNIT, EULER = Power(MINUS_ONE, HALF), Call("exp", (ONE,))


def as_node(value: object) -> Expr:
    """A node as it is, and that of an `int`, a `Fraction` or a `bool`."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, int | fmpz | fmpq):
        return Number(value)
    if isinstance(value, numbers.Rational):
        return Number(fmpq(int(value.numerator), int(value.denominator)))
    raise TypeError(f"expected an expression, an int or a Fraction, not {type(value).__name__}")


def make(head: Text, operands: Iterable[Expr]) -> Expr:
    """The node with this head, of whichever class that takes."""
    operands = tuple(operands)
    if head == "-" and len(operands) == 1:
        return Negation(*operands)
    if _ARITIES.get(head, len(operands)) != len(operands):
        raise ValueError(f"'{head}' cannot have {len(operands)} operands")
    return sum_node(operands) if head == "+" else compound(_plain(head), operands)
