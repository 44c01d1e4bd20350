"""Linear algebra against mpmath's, at a point."""

import formulas
import oracle
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.ir import UNDEFINED

mp, POINT = oracle.mp, oracle.POINTS[0]
ENTRIES = {
    "numbers": ["0", "0", "1", "-2", "1/3", "5"],
    "one symbol": ["0", "0", "1", "x", "x^2 - 1", "1/(1 + x)", "2"],
    "related": ["0", "1", "sin(x)^2", "1 - cos(x)^2", "sqrt(2)", "2", "sqrt(-1)", "exp(x)"],
}


def drawn(draw):
    size, entries = draw.randint(1, 4), draw.choice([None, *ENTRIES.values()])
    if entries is None:
        return saec.compile(formulas.matrix(draw, size))
    return saec.compile([draw.choices(entries, k=size) for _ in range(size)])


def numeric(rows):
    return mp.matrix([[oracle.value(entry, POINT) for entry in row] for row in rows])


def rank(matrix):
    return sum(value > 1e-60 for value in mp.svd_c(matrix * mp.mpc(1), compute_uv=False))


def determinant(matrix):
    return mp.det(matrix) if rank(matrix) == matrix.rows else 0


@given(draws)
def test_determinant_inverse_and_rank(draw):
    a = drawn(draw)
    theirs, inverse = numeric(a), saec.inverse(a)
    assert abs(oracle.value(saec.det(a), POINT) - determinant(theirs)) < 1e-60
    assert saec.rank(a) == rank(theirs)
    assert (inverse is UNDEFINED) == (rank(theirs) < len(a))
    if inverse is not UNDEFINED:
        assert mp.norm(numeric(inverse) * theirs - mp.eye(len(a))) < 1e-60
    shifted = 7 * mp.eye(len(a)) - theirs
    found = oracle.value(saec.characteristic_polynomial(a, "t"), POINT | {"t": 7})
    assert abs(found - determinant(shifted)) < 1e-60


@given(draws)
def test_products_and_the_rank_of_a_thin_one(draw):
    rows, inner, columns = draw.randint(1, 4), draw.randint(1, 3), draw.randint(1, 4)
    entries = draw.choice(list(ENTRIES.values()))
    a, b = (
        saec.compile([draw.choices(entries, k=width) for _ in range(height)])
        for height, width in ((rows, inner), (inner, columns))
    )
    theirs = numeric(a) * numeric(b)
    assert mp.norm(numeric(a @ b) - theirs) < 1e-60
    assert saec.transpose(a @ b) is saec.transpose(b) @ saec.transpose(a)
    assert saec.rank(a @ b) == rank(theirs)


@pytest.mark.parametrize(
    "source",
    [
        "det(A)", "inverse(A)", "A @ A", "A @ [x, 2]", "characteristic_polynomial(A, t)",
        "cross([x, y, 1], [2, z, x])", "hessian(x^2*sin(y), [x, y])", "A[2][1]",
    ],
)  # fmt: skip
def test_verify_checks_it(source):
    assert saec.trace(f"A := [[x, 1/y], [2, sin(x)]]; {source}").verify() == {}


@pytest.mark.parametrize("size", [12, 30])
def test_a_general_determinant_that_is_too_large_is_refused(size):
    with pytest.raises(saec.LimitError), saec.limited(saec.Limits(terms=20_000)):
        saec.compile(f"det(table(table(a[i][j], j, 1, {size}), i, 1, {size}))")


@pytest.mark.parametrize(
    ("kept", "terms"), [("i <= j", 1), ("i >= j", 1), ("(i - j)^2 <= 1", 1597)]
)
def test_a_sparse_one_is_not(kept, terms):
    u = saec.compile(f"det(table(table(piecewise(a[i][j], {kept}, 0), j, 1, 16), i, 1, 16))")
    assert (len(u.operands) if u.head == "+" else 1) == terms
