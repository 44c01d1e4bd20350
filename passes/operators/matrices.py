"""Indexing, the matrix product, and the operators of linear algebra."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flint import acb_mat

from saec.ir.binding import is_operator
from saec.ir.errors import MathError
from saec.ir.indexed import INDEX, MATRIX_PRODUCT, item
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    ONE,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Integer,
    List,
    Number,
    Product,
    Symbol,
)
from saec.ir.numeric.balls import NO_VALUE, is_constant
from saec.ir.parts import call, is_algebraic, is_variable, minus, negated, power_of, sum_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.matrices.elimination import PolynomialMatrix
from saec.passes.algorithms.matrices.numeric import from_flint, on_flint
from saec.passes.algorithms.matrices.shapes import Rows, described, matrix_of, rows_of, shape_of
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import note, undefined, warn
from saec.passes.operators.guards import dividing

if TYPE_CHECKING:
    from flint import acb

    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

MATRICES = OperatorPass("matrices", "indexing, the matrix product, determinants and inverses")
operator = MATRICES.operator

#: `--verify` looks at this many rows of a product.
_CHECKED_ROWS = 6


def _are_lists(*arguments: Expr) -> bool:
    return all(isinstance(u, List) for u in arguments)


def _has_undefined(rows: Rows) -> bool:
    return any(UNDEFINED in row for row in rows)


def _is_same(probe: Probe, result: Expr, u: Expr, i: Expr) -> Verdict:
    if isinstance(u, List):
        return probe.claim(result in u.children if isinstance(i, Integer) else None)
    return probe.same(Call(INDEX, (u, i)), result)


@operator(f"{INDEX}(v: any, i: any)", "[[a, b], [c, d]][2][1]", check=_is_same, commutes=True)
def index(u: Expr, i: Expr) -> Expr | None:
    """The item at this place, counted from 1. On a plain symbol, a variable in its own right."""
    if not is_algebraic(i) or (is_constant(i) and not isinstance(i, Integer)):
        raise MathError(f"an index must be a whole number, not {excerpt(i, 40)}")
    if not isinstance(u, List):
        if type(u) is not Symbol and not is_operator(u):
            raise MathError(f"{excerpt(u, 40)} is no list, and has no item {excerpt(i, 40)}")
        return item(u, [i])
    if not isinstance(i, Integer):
        return _of_unknown_row(u, i)
    if not 1 <= int(i) <= len(u):
        raise MathError(
            f"the index {excerpt(i, 40)} is out of range for a list of {len(u)}"
            + "; items are counted from 1" * (int(i) < 1)
        )
    return u[int(i) - 1]


def _of_unknown_row(u: List, i: Expr) -> Expr | None:
    """Whatever lasts is taken for a scalar, so a row must show that it is a list."""
    lengths = {len(row) if isinstance(row, List) else None for row in u}
    if len(lengths) > 1:
        raise MathError(
            f"the items of {excerpt(u, 40)} differ in shape, so an index must be a number"
        )
    if None in lengths or not lengths:
        return None
    columns = zip(*[row.children for row in u], strict=True)
    return List(Call(INDEX, (List(column), i)) for column in columns)


def _inner_product(u: Sequence[Expr], v: Sequence[Expr]) -> Expr:
    return sum_of(list(map(Product, zip(u, v, strict=True))))


def _written_out(left: Rows, right: Rows) -> Expr:
    columns = list(zip(*right, strict=True))
    return matrix_of((_inner_product(row, column) for column in columns) for row in left)


def _as_matrices(a: Expr, b: Expr) -> tuple[Rows, Rows]:
    """A vector is a row on the left, and a column on the right."""
    left, right = shape_of(a), shape_of(b)
    if not left or not right or left[-1] != right[0]:
        raise MathError(f"cannot multiply {described(a)} by {described(b)}")
    return (
        [row.children for row in a.children] if len(left) > 1 else [a.children],
        [row.children if len(right) > 1 else (row,) for row in b.children],
    )


def _shaped(product: Expr, a: Expr, b: Expr) -> Expr:
    if len(shape_of(b)) == 1:
        product = List(row.children[0] if row.children else ZERO for row in product.children)
    return product.children[0] if len(shape_of(a)) == 1 else product


def _is_product(probe: Probe, result: Expr, a: Expr, b: Expr) -> Verdict:
    left, right = _as_matrices(a, b)
    wanted = _shaped(_written_out(left[:_CHECKED_ROWS], right), a, b)
    is_cut = len(left) > _CHECKED_ROWS
    return probe.same(wanted, List(result.children[:_CHECKED_ROWS]) if is_cut else result)


@operator(
    f"{MATRIX_PRODUCT}(A: any, B: any)",
    "[[a, b], [c, d]] @ [x, y]",
    check=_is_product,
    title="Multiply rows by columns",
)
def matrix_product(a: Expr, b: Expr) -> Expr | None:
    """The matrix product; of two vectors, their dot product."""
    if not any(isinstance(u, List) or is_constant(u) for u in (a, b)):
        warn(f"{excerpt(a, 30)} and {excerpt(b, 30)} are no matrices, so their product stays")
        return None
    left, right = _as_matrices(a, b)
    entries = len(left) * len(right[0] if right else ())
    require("terms", entries, "this matrix product")
    if (p := on_flint(left, 0)) is not None and (q := on_flint(right, 0)) is not None:
        return _shaped(from_flint(p * q), a, b)
    require("terms", entries * len(right), "this matrix product")
    return _shaped(_written_out(left, right), a, b)


@operator("dot(v: array, w: array)", "dot([1, 2], [x, y])", check=_is_product, fits=_are_lists)
def dot(v: Expr, w: Expr) -> Expr | None:
    """The sum of the products of the items, with no conjugate; the same as v @ w."""
    return matrix_product(v, w)


def _is_cross_product(probe: Probe, result: Expr, v: Expr, w: Expr) -> Verdict:
    units = identity(3).children
    return probe.same(List(call("det", List((unit, v, w))) for unit in units), result)


@operator(
    "cross(v: array, w: array)",
    "cross([1, 0, 0], [a, b, c])",
    check=_is_cross_product,
    fits=_are_lists,
    commutes=True,
)
def cross(v: List, w: List) -> Expr:
    """The cross product of two vectors of three items."""
    if not shape_of(v) == shape_of(w) == (3,):
        raise MathError(f"cross needs two vectors of 3, not {described(v)} and {described(w)}")
    return List(
        minus(Product((v[i - 2], w[i - 1])), Product((v[i - 1], w[i - 2]))) for i in range(3)
    )


@operator("identity(n)", "identity(2)", fits=lambda n: isinstance(n, Integer) and int(n) >= 0)
def identity(n: int) -> Expr:
    """The n by n matrix with ones on its diagonal."""
    require("terms", min(magnitude(n), 1e151) ** 2, "this matrix")
    return matrix_of([ZERO] * i + [ONE] + [ZERO] * (n - 1 - i) for i in range(n))


@operator("transpose(A: array)", "transpose([[a, b], [c, d]])", fits=_are_lists, commutes=True)
def transpose(u: Expr) -> Expr:
    """The matrix whose rows are the columns of A."""
    if len(shape_of(u)) == 1:
        note("shape", "a vector is neither a row nor a column, so transpose leaves it as it is")
        return u
    return matrix_of(zip(*rows_of(u, "transpose"), strict=True))


@operator(
    "matrix_trace(A: array)", "matrix_trace([[a, b], [c, d]])", fits=_are_lists, commutes=True
)
def matrix_trace(u: Expr) -> Expr:
    """The sum of the diagonal."""
    return sum_of([row[i] for i, row in enumerate(rows_of(u, "matrix_trace", square=True))])


def _determinant_ball(at: OperatorEvaluator, u: Expr) -> acb:
    rows = [list(map(at.value, row.children)) for row in u.children]
    is_square = all(isinstance(row, List) and len(row) == len(rows) for row in u.children)
    matrix: Any = acb_mat(rows) if rows and is_square else None
    return NO_VALUE if matrix is None else matrix.det()


@operator(
    "det(A: array)",
    "det([[a, b], [c, d]])",
    check=lambda probe, result, u: probe.same(call("det", u), result),
    meaning=_determinant_ball,
    title="Take the determinant",
    fits=_are_lists,
    commutes=True,
)
@dividing
def det(u: Expr) -> Expr:
    """The determinant, multiplied out and in lowest terms."""
    rows = rows_of(u, "det", square=True)
    if not rows or _has_undefined(rows):
        return UNDEFINED if rows else ONE
    numbers = on_flint(rows)
    return PolynomialMatrix(rows).determinant() if numbers is None else Number(numbers.det())


def _is_inverse(probe: Probe, result: Expr, u: Expr) -> Verdict:
    if not isinstance(result, List):
        return probe.same(call("det", u), ZERO)
    left, right = _as_matrices(u, result)
    units = identity(len(result)).children[:_CHECKED_ROWS]
    return (
        probe.same(_written_out(left[:_CHECKED_ROWS], right), List(units))
        if units
        else probe.claim(True)
    )


@operator(
    "inverse(A: array)",
    "inverse([[1, x], [0, 2]])",
    check=_is_inverse,
    title="Invert the matrix",
    fits=_are_lists,
    commutes=True,
)
@dividing
def inverse(u: Expr) -> Expr:
    """The inverse, for general values of the symbols; Undefined if A is singular."""
    rows = rows_of(u, "inverse", square=True)
    if not rows or _has_undefined(rows):
        return UNDEFINED if rows else u
    try:
        numbers = on_flint(rows, len(rows) ** 2)
        found = PolynomialMatrix(rows).inverse() if numbers is None else from_flint(numbers.inv())
    except ZeroDivisionError:
        found = None
    return undefined("the matrix is singular") if found is None else found


@operator("rank(A: array)", "rank([[1, x], [x, x^2]])", title="Find the rank", fits=_are_lists)
@dividing
def rank(u: Expr) -> Expr:
    """The number of independent rows, for general values of the symbols."""
    rows = rows_of(u, "rank")
    if _has_undefined(rows):
        return UNDEFINED
    if not rows or not rows[0]:
        return ZERO
    numbers = on_flint(rows)
    return Number(PolynomialMatrix(rows).rank() if numbers is None else numbers.rank())


def _shifted(u: Expr, t: Expr) -> Expr:
    """t*I - A"""
    return matrix_of(
        (minus(t, entry) if i == j else negated(entry) for j, entry in enumerate(row.children))
        for i, row in enumerate(u.children)
    )


@operator(
    "characteristic_polynomial(A: array, t: expression)",
    "characteristic_polynomial([[a, b], [c, d]], t)",
    check=lambda probe, result, u, t: probe.same(call("det", _shifted(u, t)), result),
    title="Take the characteristic polynomial",
    fits=lambda u, t: _are_lists(u),
    commutes=True,
)
def characteristic_polynomial(u: Expr, t: Expr) -> Expr:
    """The determinant of t times the identity, minus A; it is monic in t."""
    rows = rows_of(u, "characteristic_polynomial", square=True)
    if (numbers := on_flint(rows, len(rows))) is not None:
        terms = enumerate(map(Number, numbers.charpoly().coeffs()))
        return sum_of([Product((c, power_of(t, k))) if k else c for k, c in terms])
    determinant = det(simplified(_shifted(u, t)))
    return call("collect", determinant, t) if is_variable(t) else determinant
