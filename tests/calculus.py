"""Random elementary formulas in x, for the properties of limits, equations and integrals."""

import oracle
from oracle import mp

import saec

FUNCTIONS = ["sin", "cos", "exp", "ln", "atan", "sqrt", "tan", "asin", "cosh"]


def small(draw):
    return draw.choice(["1", "2", "3", "(1/2)", "(-1)", "(-2)", "(3/2)"])


def inner(draw):
    a, b = small(draw), small(draw)
    return draw.choice(["x", "x", f"{a}*x", f"(x + {b})", f"({a}*x + {b})", f"(x^2 + {b})"])


def elementary(draw, depth, functions=FUNCTIONS):
    if not depth:
        return inner(draw)
    u, v = (elementary(draw, draw.randrange(depth), functions) for _ in "uv")
    deep = elementary(draw, depth - 1, functions)
    called = f"{draw.choice(functions)}({deep})"
    power = f"({deep})^{draw.choice(['2', '3', '(-1)'])}"
    return draw.choice(
        [called, called, called, power, f"{u}*{deep}", f"({deep} + {v})", f"{deep}/({v})"]
    )


def at(u, x):
    return oracle.value(u, {"x": mp.mpmathify(x)})


def lasts(u, name):
    return f"{name}(" in str(u)


def number(u):
    """The value of a constant that may hold `root_of`, whose roots mpmath finds."""
    roots = {}
    for node in saec.ir.traversal.postorder(u):
        if node.head == "root_of":
            p, x, k = node.operands
            values = [
                oracle.value(c, {})
                for c in (saec.coefficient_gpe(p, x, j) for j in range(int(saec.degree(p, x)) + 1))
            ]
            found = mp.polyroots(values[::-1], maxsteps=500, extraprec=600)
            found.sort(key=lambda z: (bool(mp.im(z)), mp.nint(mp.re(z) * 10**40), mp.im(z)))
            roots[node] = (saec.Symbol(f"r{len(roots)}"), found[int(k) - 1])
    plain = saec.ir.traversal.replace(u, {node: name for node, (name, _) in roots.items()})
    return oracle.value(plain, {name.name: z for name, z in roots.values()})
