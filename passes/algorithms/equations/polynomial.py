"""The roots of an irreducible polynomial: in radicals where those are neat, or else as `root_of`.

Neat are quadratics, roots of unity, and what a shift and a power of the variable make of those.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq, fmpz_poly

from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import times_i
from saec.ir.nodes import MINUS_ONE, PI, TWO, ZERO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.numeric.balls import Evaluator
from saec.ir.parts import call, minus, negated, over
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.formal import some_root
from saec.passes.algorithms.rational.division import UnivariateField
from saec.passes.algorithms.rational.forms import reduced
from saec.passes.algorithms.univariate import coefficients, discriminant_of, polynomial_of, put
from saec.passes.engine.context import current, sign_of, simplified
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import cache

_MAX_SHIFTED = 300


def turn(share: fmpq) -> Expr:
    """The point of the unit circle at the angle `share*pi`."""
    share -= 2 * (share / 2).floor()
    if share.q > 6 or share.q == 5:
        return simplified(Power(MINUS_ONE, Number(share)))
    angle = Product((Number(share), PI))
    return simplified(Sum((call("cos", angle), times_i(call("sin", angle)))))


def all_roots(c: Expr, n: int) -> list[Expr]:
    """The n solutions of x^n = c."""
    if c is ZERO:
        return [c]
    odd = int(n % 2 == 0 and sign_of(c) == -1)
    size = some_root(negated(c) if odd else c, n)
    return [_product(size, turn(fmpq(2 * k + odd, n))) for k in range(n)]


def _product(u: Expr, v: Expr) -> Expr:
    found = simplified(Product((u, v)))
    return min(found, expanded(found), key=size_of)


def depressed(values: Sequence[Expr], x: Expr) -> tuple[Expr, list[Expr]]:
    """A shift, and the monic polynomial in `x - shift`, which lacks the second term."""
    shift = reduced(over(values[-2], Product((Number(1 - len(values)), values[-1]))))
    found = coefficients(
        put(simplified(over(polynomial_of(values, x), values[-1])), x, Sum((x, shift))), x
    )
    assert found is not None
    return shift, found


def _quadratic(c: Expr, b: Expr, a: Expr) -> list[Expr]:
    discriminant = discriminant_of(c, b, a)
    tell("the discriminant is {}", discriminant)
    forms = []
    for radical in all_roots(discriminant, 2):
        root = simplified(over(minus(radical, b), Product((TWO, a))))
        forms.append(min(expanded(root), root, key=size_of))
    return forms


def _neat(values: Sequence[Expr], x: Expr, *, may_shift: bool = True) -> list[Expr] | None:
    if len(values) == 2:
        return [reduced(negated(over(*values)))]
    if (step := math.gcd(*[k for k, c in enumerate(values) if c is not ZERO])) > 1:
        if (inner := _neat(values[::step], x)) is None:
            return None
        return [root for c in inner for root in all_roots(c, step)]
    if len(values) == 3:
        return _quadratic(*values)
    if not may_shift or values[-2] is ZERO or len(values) > _MAX_SHIFTED:
        return None
    shift, lower = depressed(values, x)
    found = _neat(lower, x, may_shift=False)
    return None if found is None else [simplified(Sum((shift, root))) for root in found]


def neat_roots(values: Sequence[Expr], x: Expr) -> list[Expr] | None:
    if len(whole := [int(c) for c in values if isinstance(c, Integer)]) == len(values) > 3:
        n = int(fmpz_poly(whole).is_cyclotomic())
        if n not in (0, 8, 12):  # those two have square roots
            return [turn(fmpq(2 * k, n)) for k in range(n) if math.gcd(k, n) == 1]
    return _neat(values, x)


def irreducible_factors(p: Expr, x: Expr) -> list[list[Expr]]:
    """The coefficients of each. They may be algebraic numbers, whose relations count."""
    field = UnivariateField([p], x)
    return [
        [field.ring.expression(c) if c else ZERO for c in field.ring.dense(factor, x)]
        for factor, _ in field.factors(field.convert(p).numerator, x)
    ]


def numbered_roots(values: Sequence[Expr], x: Expr) -> list[Expr]:
    p = expanded(polynomial_of(values, x))
    return [call("root_of", p, x, Number(k)) for k in range(1, len(values))]


def roots(p: Expr, x: Expr) -> list[Expr]:
    """The distinct ones of a polynomial."""
    return [
        root
        for values in irreducible_factors(p, x)
        for root in neat_roots(values, x) or numbered_roots(values, x)
    ]


def numbered_root(p: Expr, x: Expr, k: int) -> Expr | None:
    """The plainest form of the k-th root of a polynomial with constant coefficients."""
    known: dict[tuple[Expr, Expr], list[Expr]] = cache((numbered_root, current()))
    if (forms := known.get((p, x))) is None:
        forms = known[p, x] = roots(p, x)
    if (root := call("root_of", p, x, Number(k))) in forms:
        return root
    for precision in (256, 4096):
        with flint_settings(prec=precision):
            at = Evaluator()
            value = at.value(root)
            near = [form for form in forms if at.value(form).overlaps(value)]
        if value.is_finite() and len(near) == 1:
            return near[0]
    return None
