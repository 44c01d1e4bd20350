"""What every node has, and how it behaves in Python: arithmetic, printing, pickling.

`Expr` is the typed base under the attrs classes of `nodes.py`. In the compiled build it is a C
structure, so that every other compiled module reads these fields without a lookup.
"""

from __future__ import annotations

import numbers
import sys
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

import attrs

import saec.ir.seam as seam
from saec.ir.entries import Entry, instance

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from fractions import Fraction

Operand: TypeAlias = "Expr | int | Fraction"
#: A string is source text.
Given: TypeAlias = "Operand | str | Sequence[Given]"
_Class = TypeVar("_Class", bound=type)

IS_COMPILED = not __file__.endswith((".py", ".pyc"))
_MODULUS = sys.hash_info.modulus


def node_class(cls: _Class) -> _Class:
    """Make a frozen, slotted attrs class, without the generated methods that would recurse."""
    define = attrs.frozen(
        eq=False, repr=False, init=False, match_args=False, getstate_setstate=False
    )
    return define(cls)


def _operate(head: str, *operands: object) -> Expr:
    return cast("Expr", seam.operate(head, *operands))


class Expr(Entry):
    """An expression: a `head` that names its kind or function, and its `operands`."""

    __slots__ = ("children", "key", "settled")

    if TYPE_CHECKING:
        head: str
        #: What a traversal enters: the operands, except that a packed sum offers its generators.
        children: tuple[Expr, ...]
        #: Caches, written through `set_key` and `set_settled`: the sort key, and the context in
        #: which the passes last found nothing to do here.
        key: tuple[Any, ...] | None
        settled: object

    __hash__ = object.__hash__

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.children

    def rebuild(self, children: Sequence[Expr]) -> Expr:
        """The same kind of node over other children."""
        return self

    @property
    def free_symbols(self) -> set[Expr]:
        """The symbols on which the value depends."""
        return set(seam.free_symbols(self))

    def subs(
        self,
        old: Given | Mapping[Any, Given] | Iterable[tuple[Given, Given]],
        new: Given | None = None,
    ) -> Expr:
        """With `old` replaced by `new`; with a mapping, all at once; with pairs, one by one."""
        return cast("Expr", seam.subs(self, old, new))

    def diff(self, *variables: Given) -> Expr:
        """The derivative by each variable in turn. A number after one is its order."""
        return cast("Expr", seam.diff(self, variables))

    def __add__(self, other: Operand) -> Expr:
        return _operate("+", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _operate("+", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _operate("-", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _operate("-", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _operate("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _operate("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _operate("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _operate("/", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return _operate("^", self, other)

    def __rpow__(self, other: Operand) -> Expr:
        return _operate("^", other, self)

    def __matmul__(self, other: Expr | Sequence[Given]) -> Expr:
        return _operate("@", self, other)

    def __rmatmul__(self, other: Expr | Sequence[Given]) -> Expr:
        return _operate("@", other, self)

    def __neg__(self) -> Expr:
        return _operate("-", self)

    def __pos__(self) -> Expr:
        return _operate("+", self)

    def __abs__(self) -> Expr:
        return _operate("abs", self)

    def __lt__(self, other: Operand) -> Expr:
        return _operate("<", self, other)

    def __le__(self, other: Operand) -> Expr:
        return _operate("<=", self, other)

    def __gt__(self, other: Operand) -> Expr:
        return _operate(">", self, other)

    def __ge__(self, other: Operand) -> Expr:
        return _operate(">=", self, other)

    def __complex__(self) -> complex:
        return complex(seam.nearest_complex(self))

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError(f"{self} is not real; use complex()")
        return value.real

    def __repr__(self) -> str:
        return str(seam.text(self))

    def _repr_latex_(self) -> str | None:
        return cast("str | None", seam.for_notebook(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple(seam.reduction(self))


class Numeral(Expr):
    """The typed base of `Number`: its value in Python's integers, which are quicker than FLINT's
    while they are small. It equals, and hashes as, the `int` or `Fraction` of that value."""

    __slots__ = ("denominator", "hashed", "numerator")

    if TYPE_CHECKING:
        numerator: int
        denominator: int
        hashed: Any

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expr):
            return self is other
        if not isinstance(other, numbers.Rational):
            return NotImplemented
        return (self.numerator, self.denominator) == (int(other.numerator), int(other.denominator))

    def __hash__(self) -> int:
        return self.hashed  # type: ignore[no-any-return]


def _rational_hash(p: int, q: int) -> int:
    """The hash of p/q in lowest terms, as Python defines it for its own numbers."""
    if q == 1:
        return hash(p)
    if not q % _MODULUS:
        size = sys.hash_info.inf
    elif q < _MODULUS:  # Euclid's algorithm is quicker with the smaller modulus
        size = abs(p) * ((1 - _MODULUS * pow(_MODULUS % q, -1, q)) // q) % _MODULUS
    else:
        size = abs(p) % _MODULUS * pow(q, -1, _MODULUS) % _MODULUS
    return hash(size if p > 0 else -size)


def set_fraction(node: Numeral, numerator: int, denominator: int) -> None:
    hashed = _rational_hash(numerator, denominator)
    if IS_COMPILED:
        node.numerator, node.denominator, node.hashed = numerator, denominator, hashed
    else:  # a built-in method that gives the hash spares each lookup a call into Python
        fields = {"numerator": numerator, "denominator": denominator, "hashed": hashed.conjugate}
        for name, value in fields.items():
            object.__setattr__(node, name, value)


def set_head(node: Expr, head: str) -> None:
    node.head = head


def set_children(node: Expr, children: tuple[Expr, ...]) -> None:
    node.children = children


def set_key(node: Expr, key: tuple[Any, ...] | None) -> None:
    node.key = key


def set_settled(node: Expr, mark: object) -> None:
    node.settled = mark


def allocate(kind: Any, head: str, children: tuple[Expr, ...]) -> Any:
    """A node that is not yet interned."""
    node: Expr = instance(kind)
    set_head(node, head)
    set_children(node, children)
    set_key(node, None)
    set_settled(node, None)
    return node


if not IS_COMPILED:
    # Nodes are frozen, so Python must write through the slots' own setters. And reading `operands`
    # must not cost a call.
    globals().update(
        {f"set_{name}": getattr(Expr, name).__set__ for name in ("head", *Expr.__slots__)}
    )
    setattr(Expr, "operands", vars(Expr)["children"])  # noqa: B010
    setattr(Numeral, "__hash__", vars(Numeral)["hashed"])  # noqa: B010
