"""Nothing recurses on the depth of an expression."""

import pickle

import pytest

import saec
from saec.ir import Call, List, Sum
from saec.passes.engine.operators import OPERATORS

DEPTH = 1050  # past Python's limit of 1,000 frames
x, y = saec.symbols("x y")
NESTS = {
    "list": "[" * DEPTH + "{}" + "]" * DEPTH,
    "set": "{{" * DEPTH + "{}" + "}}" * DEPTH,
    "call": "f(" * DEPTH + "{}" + ")" * DEPTH,
    "logic": "(p and (q or not " * (DEPTH // 3) + "{}" + "))" * (DEPTH // 3),
}


def test_deep_lists_compare():
    same, other = (NESTS["list"].format(u) for u in ("(x + 1)^2", "x^2 + 2*x + 1"))
    assert str(saec.compile(f"[{same} = {other}, equivalent({same}, {other})]")) == "[true, true]"
    assert str(saec.compile(f"{NESTS['list'].format(1)} = {NESTS['list'].format(2)}")) == "false"


@pytest.mark.parametrize("nest", NESTS)
def test_every_operator_gives_a_result_or_a_refusal(nest):
    u, v = (saec.compile(NESTS[nest].format(leaf)) for leaf in "xy")
    answered = 0
    for entry in OPERATORS.values():
        examples = zip(entry.parameters, saec.parse(entry.example).operands, strict=False)
        _, *rest = [v if p.name in "vtMB" else 0 if p.name == "n" else a for p, a in examples]
        if nest == "call" and entry.name in (
            "series",
            "trunc",
            "dedup",
            "maxf",
            "series_coefficient",
        ):
            continue  # they take the series as `taylor` does, which is the slowest here
        if entry.name == "hessian":  # by x, it would have a million factors
            rest = [[y]]
        try:
            answered += isinstance(saec.apply(entry.name, u, *rest), saec.Expr)
        except (saec.MathError, saec.LimitError):
            continue
    assert answered > 10


@pytest.mark.parametrize("nest", NESTS)
@pytest.mark.parametrize("format", ["text", "latex", "sexpr", "json", "wolfram"])
def test_every_text_format(nest, format):
    u = saec.compile(NESTS[nest].format("x"))
    text = saec.emit(u, format)
    assert len(text) > DEPTH
    if format in ("text", "json") or (format, nest) == ("wolfram", "call"):
        assert saec.compile(text, syntax={"text": "saec"}.get(format, format)) is u


@pytest.mark.parametrize(
    ("opening", "closing", "at_zero"),
    [
        ("piecewise(1, y > 1, 2 + ", ")", 2 * DEPTH),
        ("max(y, 1 + ", ")", DEPTH),
        ("floor(1/2 + ", ")", 0),
        ("sum(y + ", ", k, 1, 1)", 0),
        ("[1, 2][1 + y*", "]", 1),
    ],
)
def test_what_is_lazy_or_stepwise(opening, closing, at_zero):
    u = saec.compile(opening * DEPTH + "x" + closing * DEPTH)
    assert saec.compile(str(u)) is u
    assert saec.substitute(u, [x, y], [0, 0]) == at_zero
    assert saec.diff(u, x) is not saec.ir.UNDEFINED


def test_python_lists():
    theirs, ours = [x], List([x])
    for _ in range(DEPTH):
        theirs, ours = [theirs], List([ours])
    assert saec.compile(theirs) is ours is saec.from_sympy(saec.to_sympy(ours))
    theirs.append(theirs)
    with pytest.raises(saec.SaecError, match="contains itself"):
        saec.compile(theirs)


def test_polynomials_within_polynomials():
    u, powers = y, saec.expand("(1 + x)^32").operands
    for _ in range(DEPTH // 3):
        u = Call("z", [Sum([*powers, u])])
    assert saec.compile(str(u)) is u is pickle.loads(pickle.dumps(u))


@pytest.mark.parametrize("call", ["integrate({}, x, 0, 1)", "limit({}, x, 0)", "solve({} = 2, x)"])
def test_a_search_declines_what_is_deeply_nested(call):
    with pytest.warns(saec.SaecWarning, match="nested more than"):
        saec.compile(call.format("abs(1 - " * DEPTH + "x" + ")" * DEPTH))


@pytest.mark.parametrize("name", ["sum", "product"])
def test_symbolic_bounds(name):
    u = saec.compile(f"{name}(f(k) + " * DEPTH + "x" + ", k, 1, n)" * DEPTH)
    assert str(u).count(name) >= DEPTH and saec.compile(str(u)) is u


def test_a_deep_condition():
    u = "sin(1 + " * DEPTH + "x" + ")" * DEPTH
    assert saec.compile(f"assume({u} > 0); abs({u})") is saec.compile(u)
