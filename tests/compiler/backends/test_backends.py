import cmath
import json
import random
import subprocess
from decimal import Decimal
from pathlib import Path

import formulas
import numpy as np
import oracle
import pytest
from hypothesis import given
from seeded import draws, sources

import saec
from saec.ir.traversal import operands_of, postorder, symbols_of

GOLDEN = Path(__file__).parents[2] / "golden"
POINT = {"x": "0.375", "y": "1.25", "z": "0.75"}


def real_cases(count):
    """Expressions that are real and well-conditioned throughout, with their values by `eval`."""
    draw, cases = random.Random(8), []
    while len(cases) < count:
        u = saec.compile(
            draw.choice(["{}", "expand({})", "diff({}, x)"]).format(formulas.expression(draw, 4))
        )
        try:
            values = [
                oracle.value(node, {x: oracle.mp.mpf(v) for x, v in POINT.items()})
                for node in postorder(u, operands_of)
            ]
        except oracle.DoubtError:
            continue
        if all(not value.imag and 1e-4 < abs(value) < 1e4 for value in values):
            cases.append((u, float(saec.evaluate(u, POINT))))
    return cases


def c_output(tmp_path, code, calls):
    main = "".join(f'printf("%.17g\\n", (double)({call}));\n' for call in calls)
    (tmp_path / "f.c").write_text(
        f"{code}\n#include <stdio.h>\nint main(void) {{ double o[9]; (void)o;\n{main} }}"
    )
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "f.c", "-lm"], cwd=tmp_path, check=True)
    return list(map(float, subprocess.check_output(tmp_path / "a.out").split()))


def test_generated_code_agrees_with_eval(run, tmp_path):
    cases = real_cases(300)
    source = "\n".join(str(u) for u, _ in cases)
    calls = [
        f"f{k}({', '.join(POINT[x.name] for x in symbols_of(u))})"
        for k, (u, _) in enumerate(cases, 1)
    ]
    wanted = pytest.approx([value for _, value in cases], rel=1e-7, abs=1e-9)
    assert (
        c_output(
            tmp_path, run("compile", "-", "--emit", "c", "--verify", input=source).stdout, calls
        )
        == wanted
    )
    module = {}
    exec(run("compile", "-", "--emit", "python", input=source).stdout, module)
    assert [eval(call, module) for call in calls] == wanted


def test_any_name_is_safe_and_thousands_of_terms_compile(run, tmp_path):
    source = """
        exit := int + int_ + lambda + np + t0*α + alpha*日本 + out + NAN + _x +
            pow^9*sin(t0*α); exit
        f3 := 1/2; f3; [[x, 2], [x < 1 or not x > 5, x!]]
        trunc(1/(1 - x), x, 5000) + ln(1 + x)
    """
    calls = ["exit_(1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1)", "f3()", "f4(0.5)"]
    wanted = pytest.approx([8, 0.5, 2 + np.log(1.5)])
    code = run("compile", "-e", source, "--emit", "c").stdout
    assert c_output(tmp_path, code, calls) == wanted
    assert c_output(tmp_path, code, ["f3_(3, o), o[2] + o[3]"]) == [7]
    module = {}
    exec(run("compile", "-e", source, "--emit", "python").stdout, module)
    assert [eval(call, module) for call in calls] == wanted
    assert module["f3_"]([3, 6]).tolist() == [[[3, 6], [2, 2]], [[1, 0], [6, 720]]]


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ("g(x)", "unknown function g"),
        ("1/0", "Undefined"),
        ("x*ln(-2)", r"imaginary constant ln\(-2\)"),
        ("{x}", "set"),
        ("ln(1 + 10^400*x)", "too large"),
        ("10^400 + x", "too large"),
        ("[[x], y]", "array"),
    ],
)
def test_what_c_cannot_express_is_named(source, named):
    with pytest.raises(saec.MathError, match=named):
        saec.emit(source, "c")


def test_python_takes_the_principal_branch():
    assert saec.lambdify("sqrt(-1)*sqrt(-x) + ln(-2)")(4) == pytest.approx(-2 + cmath.log(-2))
    assert saec.lambdify("2", "x")(np.arange(3)).tolist() == [2, 2, 2]


def test_the_lowerings_show_in_dumps(run, tmp_path):
    run("compile", "-e", "1 + x + x^3", "--emit", "c", "--dump", "d", "--dump-format", "dot")
    assert [path.stem[8:] for path in sorted((tmp_path / "d").iterdir())[-4:]] == [
        "horner",
        "powers",
        "pairs",
        "cse",
    ]


@pytest.mark.parametrize("format", ["latex", "wolfram"])
def test_awkward_cases_match_their_golden_file(format, run):
    assert run("compile", GOLDEN / "awkward.saec", "--emit", format).stdout == (
        GOLDEN / f"awkward.{format}"
    ).read_text("utf-8")


@given(sources)
def test_wolfram_and_json_read_back(source):
    u = saec.compile(source)
    assert saec.compile(saec.emit(u, "json"), syntax="json") is u
    assert saec.compile(saec.emit(u, "wolfram"), syntax="wolfram") is u


def test_a_version_1_document_opens(run):
    assert (
        run("compile", GOLDEN / "version1.json", "--emit", "json").stdout
        == (GOLDEN / "version1.json").read_text()
    )
    assert (
        run("compile", GOLDEN / "version1.json").stdout.splitlines()[0] == f"{2**100} - sin(α)^2/3"
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=2), "upgrade saec"),
        (lambda d: d.pop("statements"), "damaged document"),
        (
            lambda d: d["statements"][0]["nodes"][-1].update(operands=[99]),
            "not the index of an earlier node",
        ),
        (lambda d: d["statements"][0]["nodes"].append({"symbol": "a b"}), "not a name"),
    ],
)
def test_a_damaged_document_gets_a_clear_error(change, message):
    document = json.loads((GOLDEN / "version1.json").read_text())
    change(document)
    with pytest.raises(saec.SourceError, match=message):
        saec.compile(json.dumps(document), syntax="json")


@given(draws)
def test_every_digit_is_right(tally, draw):
    u, digits = saec.compile(f"1/7 + abs({formulas.expression(draw, 3)})"), draw.randint(1, 60)
    with tally:
        wanted = oracle.value(u, {x: oracle.mp.mpf(v) for x, v in POINT.items()}).real
        found = saec.evaluate(u, POINT, digits=digits)
        half_unit = oracle.mp.mpf(10) ** (Decimal(found).adjusted() - digits + 1) / 2
        assert abs(oracle.mp.mpf(found) - wanted) <= half_unit * (1 + oracle.TINY)


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("exp(10^-5000) - 1", "1.00000000000000e-5000"),
        ("sin(1)^2 + cos(1)^2 - 1", "0"),
        ("exp(10^20)", "1.29685640608483e43429448190325182765"),
        ("ln(-1) + 1/4", "0.250000000000000 + 3.14159265358979*sqrt(-1)"),
        ("999999999999999.9", "1.00000000000000e15"),
        ("[1/8, 2 < 3, 1/0]", "[0.125, true, Undefined]"),
    ],
)
def test_decimal_values(source, value):
    assert saec.evaluate(source) == value


def test_a_value_that_cannot_be_told_from_zero_says_so():
    with pytest.warns(saec.SaecWarning, match="cannot be told from zero"):
        assert saec.evaluate("4*atan(1/5) - atan(1/239) - pi/4").startswith("(0 ± 1e-")


def test_a_negative_zero_does_not_cross_the_cut_of_atan2(tmp_path):
    assert saec.lambdify("atan2(-y, x)")(-1, 0) == np.pi
    assert c_output(tmp_path, saec.emit("atan2(-y, x)", "c"), ["f1(-1, 0)"]) == [np.pi]


def test_atan2_of_a_complex_number_has_no_value():
    with pytest.warns(saec.SaecWarning, match="takes real arguments"):
        assert saec.evaluate("atan2(x, 1)", {"x": "sqrt(-1)"}) == "Undefined"


@pytest.mark.parametrize(
    "source",
    [
        "sqrt(-x)",
        "ln(3 - x)",
        "(-x)^(1/3)",
        "(1 - x)^y",
        "sqrt(-y) + x",
        "ln(1 - abs(x))",
        "sqrt(atan2(-y, x))",
    ],
)
def test_a_complex_argument_on_a_cut(source):
    wanted = complex(saec.substitute(source, ["x", "y"], ["4", "5/2"]))
    assert saec.lambdify(source, "x y")(4 + 0j, 2.5) == pytest.approx(wanted)


def test_the_factorial_in_python():
    factorial = saec.lambdify("x!")
    assert np.array_equal(
        factorial([171, -1, -3, 5]), [np.inf, np.nan, np.nan, 120], equal_nan=True
    )
    points = [1 + 2j, -3.5 + 1j, -3 + 1e-9j, -7.2 - 30j, 100 + 100j, 0.1 - 400j, 3 + 0j]
    wanted = [complex(oracle.mp.factorial(z)) for z in points]
    assert factorial(points) == pytest.approx(wanted, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("source", "latex"),
    [
        ("[x1, x_1, y1]", r"\left[\mathit{x1}, x_{1}, y_{1}\right]"),
        ("[alpha, α, Alpha, A]", r"\left[\mathit{alpha}, \alpha, \mathit{Alpha}, A\right]"),
        ("diff(f(x), x)", r"\frac{\mathrm{d}}{\mathrm{d} x} f{\left(x\right)}"),
        ("diff(f(x, y), x)", r"\frac{\partial}{\partial x} f{\left(x, y\right)}"),
        ("1.453e4500*x", r"1.453 \cdot 10^{4500} x"),
        ("1e20^x - 2.5e-40", r"-\frac{1}{4 \cdot 10^{39}} + \left(10^{20}\right)^{x}"),
    ],
)
def test_latex_tells_apart_and_abbreviates(source, latex):
    assert saec.emit(source, "latex") == latex


def test_latex_tells_names_apart_throughout_a_file(run):
    assert run("compile", "-e", "x1; x_1", "--emit", "latex").stdout == "\\mathit{x1}\nx_{1}\n"


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("1.0000001^10000000", lambda mp: mp.mpf("1.0000001") ** 10**7),
        ("(13/10)^6472416997", lambda mp: mp.mpf("1.3") ** 6472416997),
        (
            "a := (-2)^(10^10 + 1); a/3^(10^9)",
            lambda mp: -(mp.mpf(2) ** (10**10 + 1)) / mp.mpf(3) ** 10**9,
        ),
        ("(10^10)!", lambda mp: mp.factorial(10**10)),
        ("(1 + 1/n)^n + n!/(n - 1)!", lambda mp: (1 + mp.mpf(10) ** -12) ** 10**12 + 10**12),
        ("sin(exp(exp(5)))", lambda mp: mp.sin(mp.exp(mp.exp(5)))),
    ],
)
def test_what_is_too_large_to_be_exact_has_a_value(source, wanted, run):
    printed = run("eval", "-e", source, "--at", "n=10^12", "--verify").stdout.strip()
    assert printed == saec.evaluate(source, {"n": 10**12})
    assert abs(oracle.mp.mpf(printed) / wanted(oracle.mp) - 1) < 1e-14


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("sin(cos(exp(exp(exp(exp(1))))))", r"huge argument of cos.*precision=N"),
        ("irem(9^9^9, 7)", "digits=N"),
    ],
)
def test_a_refusal_of_eval_names_its_cause(source, cause):
    with pytest.raises(saec.LimitError, match=cause):
        saec.evaluate(source)


def test_branches_in_generated_code(run, tmp_path):
    """Long and shared ones too, which go into temporaries."""
    draw, points = random.Random(5), [(-1.5, 0.5), (0.0, 1.0), (0.75, -2.0), (0.5, 0.625)]

    def value():
        return formulas.expression(draw, 3, ("ln", "sin", "min"), [*"xxy12"], ["2", "-1", "(1/2)"])

    cases = []
    while len(cases) < 60:
        u = saec.compile(
            formulas.branches(draw, value).replace(", p", ", not y < 0") + " + x/4 + y/4"
        )
        if u is not saec.ir.UNDEFINED and len(u.free_symbols) == 2 and "sqrt(-" not in str(u):
            cases += [(u, x, y) for x, y in points if is_tame(u, x, y)]
    wanted = pytest.approx(
        [float(saec.evaluate(u, {"x": str(x), "y": str(y)})) for u, x, y in cases]
    )
    code = run("compile", "-", "--emit", "c", "--verify", input="\n".join(str(c[0]) for c in cases))
    calls = [f"f{k}({x}, {y})" for k, (_, x, y) in enumerate(cases, 1)]
    assert c_output(tmp_path, code.stdout, calls) == wanted
    with np.errstate(all="raise"):
        assert [saec.lambdify(u)(x, y) for u, x, y in cases] == wanted


def is_tame(u, x, y):
    """Whether all that the branches taken compute is real, with no constant that is not."""
    point = {"x": oracle.mp.mpf(x), "y": oracle.mp.mpf(y)}

    def needed(v):
        if v.head != "piecewise":
            return v.operands
        cases = zip(v.operands[::2], v.operands[1::2], strict=False)
        return [next((w for w, c in cases if oracle.holds(c, point)), v.operands[-1])]

    try:
        saec.emit(u, "c")
        return not any(oracle.value(v, point).imag for v in postorder(u, needed))
    except (oracle.DoubtError, saec.MathError):
        return False


def test_special_functions_need_scipy_only_where_they_vary():
    assert "scipy" in saec.emit("erf(x)", "python")
    assert "scipy" not in saec.emit("erf(2)*x + floor(x) + tgamma(x)", "python")
    assert "1.2020569031595942" in saec.emit("riemann_zeta(3)*x", "c")
    assert "(double x_2, double x_10)" in saec.emit("x[10] - x[2]", "c")


def test_an_item_with_a_symbol_for_its_index_is_a_parameter(run):
    assert "(double k, double x_k, double x_k_m1)" in saec.emit("k*x[k] + x[k][-1]", "c")
    assert saec.lambdify("x[a] - x[b]")(5, 3) == saec.lambdify("x[a] - y", ["y", "x[a]"])(3, 5) == 2
    assert run("eval", "-e", "2*x[a]", "--at", "x[a]=3").stdout == "6\n"
    with pytest.raises(saec.MathError, match="cannot express"):
        saec.emit("x[k + 1]", "c")


@pytest.mark.parametrize(
    ("source", "latex"),
    [
        (
            "piecewise(1, x > 0, 2)",
            r"\begin{cases} 1 & \text{if } x > 0 \\ 2 & \text{otherwise} \end{cases}",
        ),
        ("2*sum(f(k), k, 1, n)^2", r"2 \left(\sum_{k = 1}^{n} f{\left(k\right)}\right)^{2}"),
        ("f''(2) + g'[1,2](0, 1)", r"f''{\left(2\right)} + g^{(1,2)}{\left(0, 1\right)}"),
        ("x[0]*binomial(n, k)", r"x_{0} \binom{n}{k}"),
        ("[[1, x], [0, 2]]", r"\begin{bmatrix}1 & x \\ 0 & 2\end{bmatrix}"),
    ],
)  # fmt: skip
def test_latex_of_branches_sums_primes_and_matrices(source, latex):
    assert saec.emit(source, "latex", order="textbook") == latex


@pytest.mark.parametrize(
    "source",
    [
        "piecewise(1, x > 0, x, x < -1 or y = 2, 2) + piecewise(1, x > 0)",
        "sum(f(k)*x[k], k, 1, n)*product(k + x, k, 0, n)",
        "f'(x^2) + g'[1,2](x, 2*y) + diff(g(x, y), x, y) + riemann_zeta'(2)",
        "x[0]*A[1][-2] + euler_gamma",
    ],
)
def test_each_format_reads_back_what_lasts(source):
    u = saec.compile(source)
    for format, syntax in {"text": "saec", "json": "json", "wolfram": "wolfram"}.items():
        assert saec.compile(saec.emit(u, format), syntax=syntax) is u
    assert saec.from_sympy(saec.to_sympy(u)) is u
