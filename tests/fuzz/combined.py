"""Programs in which the parts of the language meet: assumptions with rules, matrices of branches,
integrals within definitions. The rules are identities, so that verification must pass."""

import calculus
import formulas

RULES = [
    "(a, b): ln(a*b) -> ln(a) + ln(b) if a > 0",
    "(a, n): ln(a^n) -> n*ln(a) if a > 0 and real(n)",
    "(a): sin(a)^2 -> 1 - cos(a)^2",
    "(a): sin(a)^2 + cos(a)^2 -> 1",
    "(a): tan(a) -> sin(a)/cos(a)",
    "(a): sin(a)*cos(a) -> sin(2*a)/2",
    "(a, b): sin(a + b) -> sin(a)*cos(b) + cos(a)*sin(b)",
    "(a, b): exp(a + b) -> exp(a)*exp(b)",
    "(a): cosh(a) -> (exp(a) + exp(-a))/2",
    "(a): abs(a) -> piecewise(a, a >= 0, -a) if real(a)",
    "(a, b): max(a, b) -> (a + b + abs(a - b))/2 if real(a) and real(b)",
    "(a): erfc(a) -> 1 - erf(a)",
    "(a): atan(a) -> pi/2 - acot(a) if a > 0",
    "(a, b): (a + b)^2 -> expand((a + b)^2)",
    "(): x^2 - 1 -> (x - 1)*(x + 1)",
]
#: As code in other languages has them.
SPELLINGS = [
    "np.sin({})", "math.exp({})", "std::pow({}, 2)", "({}).^2", "({})./(y.*y + 1)", "%pi*({})",
    "%e^({})", "ℯ^({})", "({})/1_000", "2x(x + {})", "arsinh({})", "np.e*({})", "({})²", "√({})",
    "log({}, 2)", "f'({})", "h'[1,0]({}, y)", "v[1]*({})", "({})!",
]  # fmt: skip
POINTS = ["0", "0", "1", "-1", "pi/2", "2", "y", "Infinity", "-Infinity"]
BOUNDS = ["0, 1", "0, 1", "-1, 2", "1, 2", "0, pi", "0, y", "y, 2", "1, Infinity", "0, Infinity"]


def leaf(draw):
    return draw.choice([
        lambda: calculus.elementary(draw, draw.randint(0, 2)),
        lambda: calculus.elementary(draw, draw.randint(0, 2)).replace("2", "y", 1),
        lambda: formulas.signed_expression(draw, draw.randint(1, 2)),
        lambda: formulas.expression(draw, 2),
        lambda: formulas.expression(draw, 1, [*formulas.FUNCTIONS], [*"xxxy12", "(1/2)"]),
        lambda: formulas.polynomial(draw, "x", 3, 2),
        lambda: f"{formulas.polynomial(draw, 'x', 2, 2)}/{formulas.polynomial(draw, 'x', 3, 3)}",
        lambda: draw.choice([*"xxxyyz012", "(x + y)", "(x - 1)"] * 3 + ["Infinity", "Undefined"]),
    ])()  # fmt: skip


def scalar(draw, depth, known=()):
    """`known` has a pattern for each use of what the program defines."""
    if depth == 0:
        return leaf(draw)

    def part():
        return scalar(draw, draw.randrange(depth), known)

    def square():
        return matrix(draw, depth - 1, known)

    def indexed():
        return part().replace("y", "k") if draw.random() < 0.5 else f"k*({part()})^k"

    shapes = [
        lambda: f"({part()} {draw.choice('+-*/')} {part()})",
        lambda: f"({part()})*({part()})",
        lambda: f"{draw.choice(formulas.SIGNED[:20])}({part()})",
        lambda: draw.choice(SPELLINGS).format(part()),
        lambda: formulas.branches(draw, part).replace(", p", ", z > x"),
        lambda: f"integrate({part()}, x)",
        lambda: f"integrate({part()}, x, {draw.choice(BOUNDS)})",
        lambda: (
            f"limit({part()}, x, {draw.choice(POINTS)}{draw.choice(['', ', left', ', right'])})"
        ),
        lambda: f"diff({part()}, {draw.choice(['x', 'x', 'y', 'x, y', 'x, 2'])})",
        lambda: f"series({part()}, x, {draw.randint(0, 3)}, {draw.choice(POINTS)})",
        lambda: (
            f"{draw.choice(['sum', 'sum', 'product'])}({indexed()}, k, 1, "
            f"{draw.choice(['2', '3', 'z', 'Infinity'])})"
        ),
        lambda: f"subs({part()}, {draw.choice('xy')}, {part()})",
        lambda: f"{draw.choice(['simplify', 'expand', 'cancel', 'factor', 'trigsimp'])}({part()})",
        lambda: f"{draw.choice(['det', 'det', 'matrix_trace'])}({square()})",
        lambda: f"({square()})[{draw.choice('12')}][{draw.choice('12')}]",
        lambda: f"root_of({formulas.polynomial(draw, 'x', 4, 5)}, x, {draw.choice('123')})",
        *[lambda: draw.choice(known).format(part(), part())] * (4 * bool(known)),
    ]
    return draw.choice(shapes)()


def matrix(draw, depth, known=()):
    a, b, c, d = (scalar(draw, draw.randint(0, depth) * (k < 2), known) for k in range(4))
    plain = f"[[{a}, {c}], [{d}, {b}]]"
    return draw.choice([
        plain, plain, plain, f"inverse({plain})", f"transpose({plain}) @ [[x, 1], [2, y]]",
        f"jacobian([{a}, {b}], [x, y])", f"hessian({a}, [x, y])", f"integrate({plain}, x)",
        f"table(table(({a})^i + j*x, j, 1, 2), i, 1, 2)", f"({plain} + identity(2)*{c})",
    ])  # fmt: skip


def program(draw):
    """Its last statement is the only one that prints."""
    lines, known, depth = [], [], draw.choice([1, 1, 2])
    if draw.random() < 0.5:
        lines.append(f"assume({', '.join(formulas.conditions(draw)[0][: draw.randint(1, 3)])})")
    for name in draw.sample(["first_rule", "second_rule"], draw.choice([0, 0, 1, 2])):
        lines.append(f"rule {name}{draw.choice(RULES)}")
        if draw.random() < 0.5:
            lines.append(f"use({name})")
        else:
            known.append(f"rewrite({{}}, {name})")
    definitions = [("u", "u"), ("g(y)", "g({})"), ("p(x)", "p({})"), ("q(x, y)", "q({}, {})")]
    for head, use in draw.sample(definitions, draw.randint(0, 2)):
        lines.append(f"{head} := {scalar(draw, 1, known)}")
        known.append(use)
    last = draw.choice([
        *[lambda: scalar(draw, depth, known)] * 5,
        lambda: matrix(draw, depth - 1, known),
        lambda: f"gradient({scalar(draw, depth, known)}, [x, y])",
        lambda: f"solve({scalar(draw, depth - 1, known)} = {draw.choice('0012y')}, x)",
        lambda: f"solve([{formulas.polynomial(draw, degree=2)}, "
        f"{scalar(draw, 0).replace('x', 'y')} = x], [x, y])",
    ])()  # fmt: skip
    return "\n".join([*lines, last])
