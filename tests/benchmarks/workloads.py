"""Each workload: the program that each system is given, and a check of saec's answer."""

import math
import random
import re
from collections.abc import Callable
from typing import NamedTuple

import formulas
from flint import fmpz, fmpz_mat

import saec

PRIME = 2**61 - 1
POINT = {name: 11 + 7 * i for i, name in enumerate("abcdwxyz")}


class Workload(NamedTuple):
    programs: dict[str, str]
    is_right: Callable[[str], bool]


def residue(polynomial, point=POINT):
    """The value of a printed polynomial modulo a prime; sin(x) counts as x + 1."""
    total = 0
    for term in polynomial.strip().replace(" - ", " + -1*").split(" + "):
        value = 1
        for operator, base, exponent in re.findall(r"([*/]?)([^*/^]+)(?:\^(\d+))?", term):
            sign, base = (-1, base[1:]) if base[0] == "-" else (1, base)
            number = fmpz(base) if base.isdigit() else point[base.strip("sin()")] + ("(" in base)
            power = int(exponent or 1) * (-1 if operator == "/" else 1)
            value = value * sign * pow(int(number % PRIME), power, PRIME) % PRIME
        total += value
    return total % PRIME


def formula(draw, depth):
    if not depth:
        return draw.choice([*"xyz", str(draw.randint(1, 9))])
    u, v = formula(draw, depth - 1), formula(draw, depth - 1)
    shapes = {
        f"{u}*{v}": 30, f"({u} + {v})": 18, f"({u} - {v})": 17, f"({u})^3": 13,
        f"({u})/(1 + y^2)": 10, f"sin({u})": 8, f"exp({u})": 4,
    }  # fmt: skip
    return draw.choices(list(shapes), list(shapes.values()))[0]


def symbolic(program):
    return {"symengine": program, "sympy": program}


def start():
    return Workload(
        {"saec": "x + x", "pari": "x + x", "maxima": "x + x;"}
        | symbolic("print(sympify('x + x'))"),
        lambda out: out == "2*x\n",
    )


def differentiated(texts):
    def is_right(out):
        import sympy

        point = {name: sympy.Rational(3 + k, 70) for k, name in enumerate("xyzabcdfghmn")}
        sample = list(zip(texts, out.splitlines(), strict=True))[:: len(texts) // 50]
        values = [
            [e.subs(point).n(30) for e in (sympy.diff(u, "x"), sympy.sympify(v))] for u, v in sample
        ]
        return all(abs(a - b) <= 1e-20 * (1 + abs(a)) for a, b in values)

    return Workload(
        {
            "saec": "\n".join(f"diff({u}, x)" for u in texts),
            "maxima": "\n".join(f"diff({u}, x);" for u in texts),
        }
        | symbolic(f"for text in {texts}: print(sympify(text).diff(x))"),
        is_right,
    )


def derivatives(count=5000):
    draw = random.Random(2)
    return differentiated([formula(draw, 4) for _ in range(count)])


def ordinary(count=4000):
    draw = random.Random(5)
    return differentiated([formulas.ordinary(draw, "abcdfghm") for _ in range(count)])


def towers(n=60):
    text = f"(x^a + 2*y^x + a^y + 3*b^c)^{n}"

    def is_right(out):
        point = {"x": 2, "y": 3, "a": 5, "b": 7, "c": 2}
        base = saec.compile(text).operands[0]
        found, wanted = (
            u.subs(point) for u in (saec.compile(out), n * base ** (n - 1) * base.diff("x"))
        )
        return saec.expand(found - wanted) == 0

    program = f"print(expand(sympify('{text}')).diff(x))"
    return Workload({"saec": f"diff(expand({text}), x)"} | symbolic(program), is_right)


def calls(count=20_000):
    body = (
        "a = symbols('a'); x = symbols('x'); u = exp(a*x)/(x + 2) + (x - a)**2\n"
        f"for k in range(1, {count}): print(u.subs(x, k) - k*a)"
    )

    def is_right(out):
        return (
            all(
                line == f"-{k}*a + ({k} - a)^2 + exp({k}*a)/{k + 2}"
                for k, line in list(enumerate(out.splitlines(), 1))[1:]
            )
            and len(out.splitlines()) == count - 1
        )

    return Workload({"python": f"from saec import *\n{body}"} | symbolic(body), is_right)


def binomials(n=14):
    p = "*".join(f"(t*t{j} - 1/t{j})" for j in range(n))
    wanted = "*".join(f"(t*t{j}^2 - 1)/t{j}" for j in range(n))
    flint = f"t, *g = fmpz_mpoly_ctx.get(('t', {n + 1})).gens(); p = 1\n"
    programs = {
        "saec": f"factor(collect(expand({p}), t))",
        "flint": flint + "for u in g: p *= t*u*u - 1\nprint(p.factor())",
    }
    return Workload(programs, lambda out: saec.compile(out) is saec.compile(wanted))


def horner(depth):
    text = "".join(f"({k % 7 + 1} + x*" for k in range(depth)) + "1" + ")" * depth
    value = 1
    for k in reversed(range(depth)):
        value = (k % 7 + 1 + POINT["x"] * value) % PRIME
    return Workload({"saec": f"cancel({text})"}, lambda out: residue(out) == value)


def long_sum(count=10_000):
    draw = random.Random(3)

    def term():
        powers = [f"{x}^{draw.randint(1, 9)}" for x in draw.choices("abcdxyz", k=2)]
        return "*".join(
            [f"{draw.randint(1, 99)}/{draw.randint(1, 9)}", *powers, f"sin({draw.choice('xyz')})"]
        )

    text = " + ".join(term() for _ in range(count))
    return Workload(
        {"saec": text, "maxima": text + ";"} | symbolic(f"print(sympify('{text}'))"),
        lambda out: residue(out) == residue(text),
    )


def on_flint(program):
    return "w, x, y, z = fmpz_mpoly_ctx.get(list('wxyz')).gens()\n" + program.replace("^", "**")


def expand():
    f, value = "(1 + w + x + y + z)^20", residue("1 + w + x + y + z") ** 20
    programs = {
        "saec": f"f := expand({f}); expand(f*(f + 1))",
        "flint": on_flint(f"f = {f}; print(f*(f + 1))"),
        "pari": f"f = {f}; print(f*(f + 1))",
        "maxima": f"f: rat({f})$ f*(f + 1);",
    } | symbolic(f"f = sympify('{f}').expand(); print((f*(f + 1)).expand())")
    return Workload(programs, lambda out: residue(out) == value * (value + 1) % PRIME)


def cancel():
    above, below = "2 + x - y + 3*z", "5 + x*y - z"
    p, q = (f"(1 + x + y + z)^20*({part})^16" for part in (above, below))
    programs = {
        "saec": f"cancel(expand({p})/expand({q}))",
        "flint": on_flint(f"p = {p}; q = {q}; g = p.gcd(q); print(p/g, q/g)"),
        "pari": f"print(({p})/({q}))",
        "maxima": f"rat({p})/rat({q});",
        "sympy": f"print(cancel(expand('{p}')/expand('{q}')))",
    }
    wanted = [pow(residue(part), 16, PRIME) for part in (above, below)]
    return Workload(
        programs, lambda out: list(map(residue, out.strip("()\n").split(")/("))) == wanted
    )


def taylor(text, order, flint, coefficients):
    programs = {
        "saec": f"taylor({text}, x, {order})",
        "flint": f"ctx.cap = {order + 1}; print({flint})",
        "pari": f"default(seriesprecision, {order}); print({text} + O(x^{order + 1}))",
        "maxima": f"taylor({text}, x, 0, {order});",
    } | symbolic(f"print(series(sympify('{text}'), x, 0, {order + 1}))")
    return Workload(
        programs,
        lambda out: (
            residue(out)
            == sum(c * pow(POINT["x"], k, PRIME) for k, c in enumerate(coefficients())) % PRIME
        ),
    )


def series(order=2000):
    def coefficients():
        """From f' = cos(x)*f."""
        cosine, f = [1], [1]
        for k in range(1, order):
            cosine.append(0 if k % 2 else -cosine[-2] * pow(k * (k - 1), -1, PRIME) % PRIME)
        for k in range(1, order + 1):
            f.append(sum(map(int.__mul__, cosine, f[::-1])) * pow(k, -1, PRIME) % PRIME)
        return f

    return taylor("exp(sin(x))", order, "fmpq_series([0, 1]).sin().exp()", coefficients)


def counting(order=5000):
    def coefficients():
        f = [0] * 10 + [1]
        for _ in range(order):
            f.append((256 * f[-1] - f[-11]) % PRIME)
        return f[10:]

    return taylor(
        "1/(1 - 256*x + x^11)", order, "1/fmpz_series([1, -256, *[0]*9, 1])", coefficients
    )


def nested(depth):
    text = "sin(1 + " * depth + "x" + ")" * depth
    return Workload({"saec": text}, lambda out: out.strip() == text)


def distinct_terms(count):
    terms = [f"x{k}" for k in range(count)]
    return Workload(
        {"saec": " + ".join(terms[::-1])}, lambda out: out.strip() == " + ".join(sorted(terms))
    )


def matched_pairs(count):
    """A pattern of two terms, in a sum where half of the terms have a partner."""
    terms = [f"s(x{k})^2 + c({'xy'[k % 2]}{k})^2" for k in range(count // 2)]
    source = f"rule one(u): s(u)^2 + c(u)^2 -> 1; rewrite({' + '.join(terms)}, one)"
    return Workload(
        {"saec": source},
        lambda out: out.startswith(f"{count // 4} + ") and out.count("^2") == count // 2,
    )


def idle_rules(count):
    """The derivatives, after rules in use of which none applies."""
    shapes = ["f{}(a) -> a", "sin(a) + g{}(a) -> a", "w{}*a -> a", "sin(a*w{}) -> a"]
    rules = [f"rule r{k}(a): {shapes[k % 4].format(k)}; use(r{k})\n" for k in range(count)]
    plain = derivatives()
    return plain._replace(programs={"saec": "".join(rules) + plain.programs["saec"]})


def link_script(rounds=100, order=630):
    """What a string counter does: it sends back each series that it gets, to bound it by another.
    Returns the commands of the link client, and the last answer."""
    lines, bound = (
        ["quiet ToString[Normal[Series[1/(1 - 256X), {X, 0, 630}]], InputForm]"],
        [256**k for k in range(order + 1)],
    )
    for length in range(rounds + 2, 2, -1):
        lines += [
            f"enter e[X_] = Normal[Series[@!, {{X, 0, {order}}}]];",
            f"enter f[X_] = Normal[Series[1/(1 - 256X + X^{length}), {{X, 0, {order}}}]];",
            "enter With[{n = Max@Exponent[{e[X], f[X]}, X]}, X^Range[0, "
            "n].(Min@Coefficient[{e[X], f[X]}, X, #] & /@ Range[0, n])]",
            "quiet ToString[%, InputForm]",
        ]
        f = [0] * (length - 1) + [1]
        for _ in range(order):
            f.append(256 * f[-1] - f[-length])
        bound = list(map(min, bound, f[length - 1 :]))
    return "\n".join([*lines, f"string Coefficient[@!, X, {order}]", ""]), str(bound[-1])


def robot_arm():
    """Source text for the Jacobian of the pose of a general six-joint arm, by Denavit and
    Hartenberg."""
    lines = [f"m0_{i}{j} := {int(i == j)}" for i in range(3) for j in range(4)]
    twists = [(0, 1), (1, 0), (0, -1), (0, 1), (0, -1), (1, 0)]
    for k, (c, s) in enumerate(twists, 1):
        cos, sin = f"cos(q{k})", f"sin(q{k})"
        joint = [
            [cos, f"{-c}*{sin}", f"{s}*{sin}", f"a{k}*{cos}"],
            [sin, f"{c}*{cos}", f"{-s}*{cos}", f"a{k}*{sin}"],
            [0, s, c, f"d{k}"],
        ]
        for i in range(3):
            for j in range(4):
                terms = [f"m{k - 1}_{i}{n}*({joint[n][j]})" for n in range(3)]
                lines.append(f"m{k}_{i}{j} := {' + '.join(terms + [f'm{k - 1}_{i}3'] * (j == 3))}")
    pose = ", ".join(f"m6_{i}{j}" for i in range(3) for j in range(4))
    return "\n".join([*lines, f"pose := [{pose}]", "jacobian(pose, [q1, q2, q3, q4, q5, q6])"])


def hilbert(n=100):
    """The determinant is 1/(c(2*n)/c(n)^4), where c(n) is the product of 1!, 2!, …, (n - 1)!."""

    def c(k):
        return math.prod(map(fmpz.fac_ui, range(k)))

    rows = f"[[Rational(1, i + j + 1) for j in range({n})] for i in range({n})]"
    programs = {
        "saec": f"det(table(table(1/(i + j - 1), j, 1, {n}), i, 1, {n}))",
    } | symbolic(f"print(Matrix({rows}).det())")
    return Workload(programs, lambda out: out.strip() == f"1/{c(2 * n) // c(n) ** 4}")


def general_determinant(n=7):
    names = [[f"a{i}{j}" for j in range(n)] for i in range(n)]
    draw = random.Random(n)
    point = {name: draw.randrange(PRIME) for row in names for name in row}
    wanted = fmpz_mat([[point[name] for name in row] for row in names]).det() % PRIME
    rows = f"[[Symbol(name) for name in row] for row in {names}]"
    programs = {
        "saec": f"det({names})".replace("'", ""),
        "symengine": f"print(expand(Matrix({rows}).det()))",
        # Of SymPy's methods, this is the quickest here.
        "sympy": f"print(expand(Matrix({rows}).det(method='laplace')))",
    }
    return Workload(programs, lambda out: residue(out, point) == wanted)


def mass_matrix(n=5):
    """Of a planar pendulum with a mass at the end of each link, by its angles from the vertical."""
    links = range(1, n + 1)
    place = {
        (f, i): " + ".join(f"l{j}*{f}(q{j}(t))" for j in range(1, i + 1))
        for f in ("sin", "cos")
        for i in links
    }
    lagrangian = " + ".join(
        f"m{i}*((diff({place['sin', i]}, t)**2 + diff({place['cos', i]}, t)**2)/2"
        f" + g*({place['cos', i]}))"
        for i in links
    )
    speeds = ", ".join(f"diff(q{i}(t), t)" for i in links)
    names = ["t", "g", *[f"{letter}{i}" for letter in "lm" for i in links]]
    python = "".join(f"{x} = Symbol('{x}'); " for x in names)
    python += "".join(f"q{i} = Function('q{i}'); " for i in links)
    # SymEngine cannot differentiate by a derivative, and has no trigonometric simplification.
    plain = f"v = symbols('v0:{n}'); L = ({lagrangian}).subs(dict(zip([{speeds}], v)))"
    programs = {
        "saec": f"trigsimp(hessian({lagrangian}, [{speeds}]))",
        "symengine": f"{python}{plain}\nprint([[expand(diff(L, a, b)) for a in v] for b in v])",
        "sympy": f"{python}print(trigsimp(hessian({lagrangian}, [{speeds}])))",
    }

    def entry(i, j):
        masses = " + ".join(f"m{k}" for k in range(max(i, j), n + 1))
        return f"({masses})*l{i}*l{j}*cos(q{i}(t) - q{j}(t))"

    wanted = [[entry(i, j) for j in links] for i in links]
    return Workload(programs, lambda out: "sin" not in out and bool(saec.equivalent(out, wanted)))


MATRICES = {"Hilbert": hilbert, "general": general_determinant, "pendulum": mass_matrix}
RACES = {
    "start": start, "ordinary": ordinary, "derivatives": derivatives, "towers": towers,
    "calls": calls, "sum": long_sum, "expand": expand, "cancel": cancel, "binomials": binomials,
    "series": series, "counting": counting,
}  # fmt: skip
#: Each is run at this size, and at ten times it.
GROWTH = {
    "terms": (distinct_terms, 100_000),
    "statements": (ordinary, 3_000),
    "levels of a Horner form, cancelled": (horner, 5_000),
    "depth": (nested, 10_000),
    "terms under a two-term pattern": (matched_pairs, 4_000),
}
