"""Binding follows from an operator's entry: here, from that of an operator made for the tests."""

import pytest

import saec
from saec.ir import Call, Number, Sum, Symbol, binding, find_flaw
from saec.ir.binding import free_symbols, substituted
from saec.passes import STANDARD, Observer, Pipeline
from saec.passes.engine import operators


@pytest.fixture(scope="module")
def pipeline():
    """With `series_sum(u, k, n)`, which holds u and binds k, and lasts unless n is a number."""
    tables = [binding._BINDERS, binding._FITS, binding.HELD]
    tables += [operators.OPERATORS, operators.OPERATOR_SPELLINGS]
    saved = [dict(table) for table in tables]
    own = operators.OperatorPass("own", "")

    @own.operator("series_sum(u: held, k: bound, a)", "")
    def series_sum(u, k, n):
        if isinstance(n, Number):
            return Sum([Number(0), *(substituted(u, {k: Number(i + 1)}) for i in range(int(n)))])
        return None

    yield STANDARD.insert(own)
    for table, entries in zip(tables, saved, strict=True):
        table.clear()
        table.update(entries)


@pytest.mark.parametrize(
    ("source", "result"),
    [
        ("series_sum(k^2, k, 1 + 2)", "14"),
        ("series_sum(1/0, k, 0)", "0"),
        ("series_sum(k - k + 1/0, k, n + n)", "series_sum(k - k + 1/0, k, 2*n)"),
        ("series_sum(k, k, 1/0)", "Undefined"),
        ("subs(series_sum(k*a, k, k), k, m)", "series_sum(k*a, k, m)"),
        ("subs(series_sum(k*a, k, n), a, k)", "series_sum(k_1*k, k_1, n)"),
        ("subs(series_sum(k*a, k, n), [a, n], [k, 3])", "6*k"),
        ("diff(series_sum(k, k, n), k)", "0"),
        ("series_sum(diff(k^3, k), k, 2)", "15"),
        ("series_sum(degree(k^3, k), k, 2)", "6"),
        ("simplify(series_sum(k + k, k, n))", "series_sum(k + k, k, n)"),
    ],
)
def test_what_an_entry_declares_holds_everywhere(pipeline, source, result):
    found = saec.compile(source, pipeline=pipeline)
    assert found is saec.parse(result) or str(found) == result
    assert find_flaw(found) is None
    assert Pipeline(pipeline).run(saec.parse(source), [Observer()]) is found


def test_free_symbols(pipeline):
    def free(source):
        return "".join(x.name for x in free_symbols(saec.parse(source)))

    assert free("series_sum(k*a, k, n)") == "an"
    assert free("series_sum(k*a, k, k)") == "ak"
    assert free("diff(f(x), x) + subs(diff(f(y, z), y), y, t)") == "txz"


@pytest.mark.parametrize(
    ("source", "result"),
    [
        ("subs(diff(f(x), x), x, y)", "diff(f(y), y)"),
        ("subs(diff(f(x), x), x, 0)", "f'(0)"),
        ("subs(diff(f(x, y), x), x, y)", "f'[1,0](y, y)"),
        ("subs(diff(f(x, y), x), y, x)", "f'[1,0](x, x)"),
        ("subs(diff(f([x]), x), x, 0)", "substitute(diff(f([x]), x), x, 0)"),
        ("subs(diff(f(x, y), x), [x, y], [y, x])", "diff(f(y, x), y)"),
        ("subs(diff(f(x), x), f(x), x^3)", "3*x^2"),
        ("subs(subs(diff(f(x), x), x, 2*x), x, 5)", "f'(10)"),
        ("subs(subs(diff(f(x), x), x, 2), f(x), x^3)", "12"),
        ("subs(subs(diff(f(x, y), x), x, 0), y, x)", "f'[1,0](0, x)"),
    ],
)
def test_substitution_captures_nothing(source, result):
    assert str(saec.trace(source, verify=True).result) == result


def test_binders_nest_to_any_depth():
    x, y = Symbol("x"), Symbol("y")
    towers = [y, Symbol("z")]
    for _ in range(3000):
        towers = [Call("substitute", [Call("f", [u, u, x]), x, Number(0)]) for u in towers]
    assert substituted(towers[0], {x: y, y: Symbol("z")}) is towers[1]
    assert free_symbols(towers[0]) == [y]
