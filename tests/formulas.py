"""Seeded random source text, for the property tests, the fuzzer and the benchmarks."""

from saec.ir.functions import FUNCTIONS
from saec.passes.engine.operators import OPERATORS

ATOMS = [
    "x",
    "x",
    "x",
    "y",
    "y",
    "z",
    "0",
    "1",
    "1",
    "2",
    "3",
    "4",
    "(-1)",
    "(1/2)",
    "(-2/3)",
    "pi",
]
EXPONENTS = ["0", "1", "2", "2", "3", "-1", "-1", "-2", "(1/2)", "(-1/2)", "(1/3)", "(3/2)", "y"]
#: Related to one another, and some of them on the cuts.
ROOTS = [
    "sqrt(2)", "sqrt(3)", "sqrt(6)", "sqrt(-1)", "sqrt(-1)", "2*sqrt(-1)", "sqrt(-3)", "2^(1/3)",
    "(-1)^(1/3)", "(-1)^(1/4)", "sqrt(3 + 2*sqrt(2))", "sqrt(1 + sqrt(2))",
]  # fmt: skip
#: Where the functions have their cuts, and the ends of those.
ON_CUTS = ["(-1)", "(-2)", "2", "1", "sqrt(-1)", "2*sqrt(-1)", "(-3*sqrt(-1))"]
#: The whole table would crowd out the functions that most rules are about.
COMMON = (
    *[name for name, f in FUNCTIONS.items() if f.is_reserved],
    "asinh",
    "atanh",
    "atan2",
    "sech",
)
ANALYTIC = [
    name for name in COMMON if FUNCTIONS[name].is_analytic and not FUNCTIONS[name].takes_reals
]


def expression(draw, depth, functions=COMMON, atoms=ATOMS, exponents=EXPONENTS):
    """Rich in zeros, in cancellation and in fractional powers."""
    if depth == 0 or draw.random() < 0.1:
        return draw.choice(atoms)
    u, v = (expression(draw, depth - 1, functions, atoms, exponents) for _ in range(2))
    shapes = [
        f"({u} + {v})", f"({u} + {v})", f"({u} - {v})", f"{u}*{v}", f"{u}*{v}", f"({u})/({v})",
        f"(-{u})", f"({u})^{draw.choice(exponents)}", f"({u})^{draw.choice(exponents)}",
        f"({u} + {v} - {u})", f"({u})*{v}/({u})",
    ]  # fmt: skip
    if functions:
        name = draw.choice(functions)
        count = len(FUNCTIONS[name].parameters) if name in FUNCTIONS else 1
        shapes += [f"{name}({', '.join([u, v, *atoms][:count])})"] * 3
    return draw.choice(shapes)


def ordinary(draw, letters="abcdefgh"):
    """Like an entry in a table of integrals: a few terms in x, with parameters and fractions.
    Two of them have little in common but sums such as a + b*x."""

    def parameter():
        return "*".join(draw.sample(letters, draw.randint(1, 2))) + draw.choice(["", "", "^2"])

    def inner():
        power = draw.choice(["x", "x", "x^2", f"x^{draw.randint(3, 7)}", "x^n", "sqrt(x)"])
        return f"{parameter()}{draw.choice('++-')}{parameter()}*{power}"

    def factor():
        function = draw.choice(["sin", "cos", "tan", "exp", "log", "atan", "sqrt", "sinh"])
        half = f"({2 * draw.randint(0, 4) + 1}/2)"
        return draw.choice([
            f"x^{draw.randint(2, 9)}", f"({inner()})", f"({inner()})^{draw.randint(2, 6)}",
            f"({inner()})^{half}", f"{function}({inner()})", f"{function}(({inner()})/x)^2",
        ])  # fmt: skip

    def term():
        above = "*".join(factor() for _ in range(draw.randint(1, 2)))
        below = draw.choice([parameter(), f"{parameter()}*{factor()}"])
        return f"{draw.randint(1, 40)}/{draw.randint(1, 30)}*{above}/({below})"

    return "".join(draw.choice("+-") + term() for _ in range(draw.randint(1, 4))).lstrip("+")


def polynomial(draw, variables="xy", terms=4, degree=3):
    def term():
        powers = "".join(f"*{x}^{draw.randint(0, degree)}" for x in variables)
        return f"{draw.choice([-5, -3, -2, -1, 1, 1, 2, 3, 7])}{powers}"

    return f"({' + '.join(term() for _ in range(draw.randint(1, terms)))})"


def related_fraction(draw):
    """A fraction in x whose factors show only through the relations between its roots."""
    a, b = (draw.choice(ROOTS) for _ in "ab")
    factors = [
        f"(x - {a})", f"(x + {a})", f"(x^2 - ({a})^2)", f"(x - {a}*{b})", f"(x^2 - ({a}*{b})^2)",
        f"({b}*x + y)", f"(({b})^2*x^2 - y^2)", f"(x + {a} + {b})", "(x^2 + 1)", "(x^3 - 2)", "x",
    ]  # fmt: skip
    above, below = ("*".join(draw.choices(factors, k=draw.randint(1, 3))) for _ in "ab")
    return f"expand({above})/expand({below})"


def definition(draw, depth):
    """Functions whose parameter is an operator's variable, and a call of one of them."""
    u, v, w = (expression(draw, depth, ("sin", "exp", "f"), [*"xxuyz12"]) for _ in "uvw")
    shape = draw.choice(["diff({}, x)", "taylor({}, x, 2)", "subs({}, x, y)", "collect({}, x)"])
    arguments = ["x", "y", "y + 0", "2", "sin(y)", "q(t)", "y^2", "x*q(t)", "u", "2*z"]
    first, second, third = draw.choices(arguments, k=3)
    return f"g(u, x) := {shape.format(u)} + {v}; h(z) := g({third}, z)*{w}; " + draw.choice(
        [f"g({first}, {second})", f"h({second})"]
    )


def disguised(draw):
    """A small polynomial in sines and cosines, and the same plus multiples of sin^2 + cos^2 - 1."""
    angles = draw.choice(["x", "x", "xy"])

    def monomial(degree):
        waves = [f"{draw.choice(['sin', 'cos'])}({draw.choice(angles)})" for _ in range(degree)]
        return "*".join([str(draw.choice([-3, -2, -1, 1, 1, 2, 5])), *waves])

    small = " + ".join(monomial(draw.randint(0, 6)) for _ in range(draw.randint(1, 4)))
    zeros = [
        f"{monomial(draw.randint(0, 4))}*(sin({a})^2 + cos({a})^2 - 1)"
        for a in draw.choices(angles, k=draw.randint(1, 3))
    ]
    return small, " + ".join([small, *zeros])


def proposition(draw, depth, atoms="pqr"):
    if depth == 0:
        return draw.choice([*atoms, *atoms, "true", "false"])
    p, q = (proposition(draw, depth - 1, atoms) for _ in range(2))
    return draw.choice([f"({p} and {q})", f"({p} or {q})", f"(not {p})"])


def anything(draw, depth):
    """Any operator, mostly with arguments of the kinds that it wants."""
    roll = draw.random()
    if depth == 0 or roll < 0.25:
        return draw.choice([
            lambda: expression(draw, draw.randint(0, 3)),
            lambda: expression(draw, 2, ("f", "sin", "cos", "exp", "factorial")),
            lambda: expression(draw, 3, ()),
            lambda: expression(draw, 2, [*FUNCTIONS, "f'", "g''"], [*ATOMS, "v[1]", "sqrt(-1)"]),
            lambda: polynomial(draw),
            lambda: f"{polynomial(draw)}/{polynomial(draw, 'x')}",
            lambda: "expand((1 + x - "
            f"{draw.choice(['y', 'sin(x)', 'x^3', 'pi'])})^{draw.choice([7, 12])})",
            lambda: disguised(draw)[1],
            lambda: related_fraction(draw),
            lambda: expression(draw, draw.randint(1, 3), atoms=[*"xxxxy12", *ROOTS]),
            lambda: f"{draw.choice([*ANALYTIC, 'abs', 'sqrt'])}({draw.choice(ON_CUTS)} + "
            f"{expression(draw, 1, (), [*'xx2', 'sqrt(-1)'])}*x)",
            lambda: draw.choice(["Undefined", "true", "[]", "{}", "x^(10^30)", "sqrt(-1)"]),
        ])()  # fmt: skip
    if roll < 0.4:
        u, v = anything(draw, depth - 1), anything(draw, depth - 1)
        shapes = ["[{}, {}]", "{{{}, {}}}", "({} = {})", "({} < {})", "({})*({})", "({} - {})"]
        return draw.choice([*shapes, "({})^({})", "({} > 0 or not {} = 1)"]).format(u, v)
    entry = draw.choice(list(OPERATORS.values()))
    given = [p for p in entry.parameters if p.default is None or draw.random() < 0.4]
    if entry.name == "piecewise":
        return branches(draw, lambda: anything(draw, depth - 1))
    arguments = [_argument(draw, p, depth - 1) for p in given]
    if entry.is_notation:
        left = draw.choice([arguments[0], matrix(draw), "v"])
        right = draw.choice([arguments[1], matrix(draw), "1", "2"])
        return f"({left} @ {right})" if entry.name == "@" else f"[{left}][1][{right}]"
    return f"{entry.name}({', '.join(arguments)})"


def branches(draw, value):
    conditions = ["x > 0", "x < y", "x != 0", "1 > 2", "y = 1", "x^2 <= 1 and y > 0", "p"]
    cases = [f"{value()}, {draw.choice(conditions)}" for _ in range(draw.randint(1, 3))]
    return f"piecewise({', '.join([*cases, value()][: draw.choice([9, 9, 9, -1])])})"


def matrix(draw, size=None):
    size = size or draw.randint(1, 3)
    entries = [*"00112xxyz", "x^2", "1/x", "x - y", "1/2", "sin(x)", "sqrt(2)", "exp(x)/(1 + y)"]
    rows = [", ".join(draw.choices(entries, k=size)) for _ in range(size)]
    return f"[[{'], ['.join(rows)}]]"


def _argument(draw, parameter, depth):
    expected = parameter.kind.expected
    if draw.random() < 0.95:
        if parameter.kind.role:
            several = ["{x, y}", "[y, x]"] * ("set" in expected)
            return draw.choice([*"xxxxxxy", "sin(x)", *several])
        if "integer" in expected:
            return str(draw.choice([0, 1, 2, 3, 3, 5, 25, -1, 10**30]))
        if parameter.name in "Avw" and expected == "a list":
            return matrix(draw) + "[1]" * (parameter.name != "A")
        if expected in ("a list", "a set", "a set or list"):
            items = ", ".join(anything(draw, 0) for _ in range(draw.randint(0, 3)))
            return f"[{items}]" if expected == "a list" else f"{{{items}}}"
        if expected == "a name":
            return draw.choice(["f", "sin", "sum", "power", "expand", "conjunction", "less"])
        if parameter.name == "b":
            return draw.choice(["0", "3", "5", "y", "y + 1", "10^12"])
        if parameter.name in "atr" and draw.random() < 0.8:
            return draw.choice(["0", "1", "-1", "y", "x", "2", "pi/2", *ON_CUTS[1:6:2]])
    return anything(draw, depth)


def wolfram(draw, depth):
    import saec.wolfram.kernel  # noqa: F401  # which brings in the commands
    from saec.wolfram.evaluator import BUILTINS

    if depth == 0:
        atoms = "x X X a f 0 1 2 -3 1/2 2. 1.5*^300 # % {} {x,0,3} {i,3} c_ _Integer Pi E I True"
        return draw.choice(
            [
                *atoms.split(),
                '"x+1"',
                "Infinity",
                "(1+I)",
                "Sqrt[2]",
                "E^x",
                "(1+X)^33",
                "InputForm",
                "Positive",
            ]
        )
    parts = [
        wolfram(draw, draw.randrange(depth)) for _ in range(draw.choice([1, 1, 2, 2, 2, 3, 4]))
    ]
    operators = "+ - * / ^ = := -> :> /. /@ @@ @ // ; . == < && || ? ==="
    return draw.choice([
        f"{draw.choice([name for name in BUILTINS if name.isalpha()])}[{', '.join(parts)}]",
        f"{draw.choice([name for name in BUILTINS if name.isalpha()])}[{', '.join(parts)}]",
        f"({f' {draw.choice(operators.split())} '.join(parts)})",
        f"{{{', '.join(parts)}}}",
        draw.choice(["({} &)", "f[{}]", "({})[[1]]", "Expand[{}]", "(f[c_] := "
        "{})"]).format(parts[0]),
    ])  # fmt: skip


#: Each with the symbols that it makes real.
CONDITIONS = [
    ("{a} > {c}", "a"), ("{a} >= {c}", "a"), ("{a} < {c}", "a"), ("{a} <= {c}", "a"),
    ("{a} > 0", "a"), ("{a} > 0", "a"), ("{a} < 0", "a"), ("real({a})", "a"), ("real({a})", "a"),
    ("integer({a})", "a"), ("integer({a}/2)", "a"), ("integer(({a} - 1)/2)", "a"),
    ("{a} != {c}", ""), ("{a} != {b}", ""), ("{a} > {b}", "ab"), ("{a} + 2*{b} <= {c}", "ab"),
    ("{a}*{b} > {c}", "ab"), ("{a}^2 + {b}^2 < 4", "ab"), ("{a}^2 - {a} > {c}", "a"),
    ("{a}^3 < {c}", "a"), ("abs({a}) < 2", ""), ("abs({a} - {b}) > 1", ""), ("1/{a} > {c}", ""),
    ("sqrt({a}) < 2", ""), ("ln({a}) > -1", ""), ("exp({a}) < 3", ""), ("sin({a}) > 0", ""),
    ("{a} < pi", "a"), ("{a} > -pi/2", "a"), ("real({a} + {b})", ""), ("{a}/{b} > 1", ""),
]  # fmt: skip
#: The functions that assumptions act on.
SIGNED = (
    "abs", "abs", "sqrt", "sqrt", "ln", "ln", "exp", "exp", "sign", "floor", "ceil", "max", "min",
    "mod", "sin", "cos", "tan", "atan", "asin", "acos", "sinh", "cosh", "tanh", "acosh", "cbrt",
    "conjugate", "real_part", "imag_part", "atan2", "hypot", "heaviside", "acot", "tgamma",
)  # fmt: skip


def conditions(draw):
    """A few about x, y and z, which may contradict one another; and the symbols that are real."""
    texts, reals = [], set()
    for shape, made_real in draw.choices(CONDITIONS, k=draw.randint(2, 5)):
        names = dict(zip("ab", draw.sample("xyz", 2), strict=True))
        texts.append(
            shape.format(**names, c=draw.choice(["0", "0", "1", "-1", "2", "1/2", "-3/2"]))
        )
        reals.update(names[letter] for letter in made_real)
    return texts, reals


def signed_expression(draw, depth):
    atoms = [*"xxxxyyyzz123", "(-1)", "(1/2)", "pi", "(x*pi)", "(x - y)", "(x*y)", "(x^2)"]
    return expression(draw, depth, SIGNED, atoms, [*EXPONENTS, "x", "(2*z)"])
