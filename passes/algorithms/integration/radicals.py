"""Substitutions and rewritings that remove roots. Each holds on every branch."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from flint import fmpq

from saec.ir.functions.notation import plus, root, square
from saec.ir.nodes import ONE, TWO, UNDEFINED, ZERO, Expr, Number, Product, Sum, Symbol
from saec.ir.parts import call, factors_of, minus, negated, over, power_of, product_of
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.integration.powers import in_power
from saec.passes.algorithms.integration.returning import undone, with_plain_arguments
from saec.passes.algorithms.integration.search import Integrator
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.radicals.formal import looks_negative, some_root
from saec.passes.algorithms.rational.conjugates import even_and_odd
from saec.passes.algorithms.rational.elements import Element
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.rational.forms import factored, factorisation
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    exponent_value,
    kernels,
    put,
    rational_and_kernel,
    varying_nodes,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import told_if_found

_MAX_INDEX = 60


def _roots_by_base(f: Expr, x: Expr) -> dict[Expr, int]:
    """Each radicand, the inner ones first, with the index that serves all its roots."""
    found: dict[Expr, int] = {}
    for v in filter(is_radical, varying_nodes(f, x)):
        found[v.children[0]] = math.lcm(found.get(v.children[0], 1), int(exponent_value(v).q))
    return {base: n for base, n in found.items() if n <= _MAX_INDEX}


def _with_roots(
    f: Expr, x: Expr, roots_: Mapping[Expr, tuple[int, Expr]], value: Expr | None = None
) -> Expr:
    """With a form for the n-th root of each of these radicands; and perhaps a value for x."""
    forms: dict[Expr, Expr] = {} if value is None else {x: value}
    for v in varying_nodes(f, x):
        if is_radical(v) and v.children[0] in roots_:
            n, form = roots_[v.children[0]]
            forms[v] = power_of(form, exponent_value(v) * n)
    return simplified(replace(f, forms))


def _inverse_of(u: Expr, x: Expr, value: Expr) -> Expr | None:
    """The x at which a quotient of linear forms has this value."""
    if kernels(u, x):
        return None
    (f,) = Element.all_of(x, u)
    if max(f.degree, f.denominator.degree) != 1:
        return None
    (b, a), (d, c) = f.numerator.coefficients(2), f.denominator.coefficients(2)
    return simplified(over(minus(Product((d, value)), b), minus(a, Product((c, value)))))


def _changed(
    integrator: Integrator, f: Expr, x: Expr, g: Expr, t: Expr, value: Expr
) -> Expr | None:
    """The substitution, with the arguments on both sides brought to lowest terms."""
    g = with_plain_arguments(simplified(g), t)
    g = min(g, factored(g), key=size_of) if kernels(g, t) else factored(g)
    return integrator.substituted(
        f, x, g, t, value, lambda found: with_plain_arguments(undone(found, g, t, value), x)
    )


def by_root_of_linear(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for the root of a linear form, or of a quotient of two."""
    for base, n in _roots_by_base(f, x).items():
        t = integrator.variable(f)
        if (value := _inverse_of(base, x, power_of(t, n))) is not None:
            g = Product((_with_roots(f, x, {base: (n, t)}, value), call("diff", value, t)))
            found = told_if_found(
                partial(_changed, integrator, f, x, g, t, power_of(base, fmpq(1, n)))
            )
            if found is not None:
                return found
    return None


def by_quotient_of_roots(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for the quotient of the n-th roots of two linear forms, or of x^n and a + b*x^n:
    Chebyshev's third case."""
    bases = _roots_by_base(f, x)
    if not 0 < len(bases) < 3 or any(kernels(base, x) for base in bases):
        return None
    t, s, n = integrator.variable(f), Symbol("#root"), math.lcm(*bases.values())
    *first, last = bases
    if first:
        if (
            not all(as_line(base, x) for base in bases)
            or (value := _inverse_of(simplified(over(first[0], last)), x, power_of(t, n))) is None
        ):
            return None
        g = _with_roots(f, x, {first[0]: (n, Product((t, s))), last: (n, s)}, value)
        g, power = Product((g, call("diff", value, t))), put(last, x, value)
        above = power_of(first[0], fmpq(1, n))
    else:
        values = coefficients(last, x, _MAX_INDEX) or [ZERO]
        if values[0] is ZERO or any(c is not ZERO for c in values[1:-1]) or (len(values) - 1) % n:
            return None
        n, above = len(values) - 1, x
        rest = minus(ONE, Product((values[-1], power_of(t, n))))
        g = over(Product((_with_roots(f, x, {last: (n, s)}, Product((t, s))), s)), rest)
        power = over(values[0], rest)
    if depends(g := factored(simplified(g)), s):
        found = in_power(g, s, x)
        if found is None or (found[0] / n).q != 1:
            return None
        g = put(found[1], x, power_of(power, found[0] / n))
    return _changed(integrator, f, x, g, t, simplified(over(above, power_of(last, fmpq(1, n)))))


def by_regrouping_roots(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Whole powers come out of the roots, and roots of one index are joined."""
    radicals = [v for v in factors_of(f) if is_radical(v) and depends(v, x)]
    if not radicals or integrator.uses(by_regrouping_roots) > 1:
        return None
    exponents: dict[Expr, fmpq] = {}
    signs = 1
    for v in radicals:
        scale, factors = factorisation(v.children[0])
        constant = simplified(
            product_of([Number(scale), *[power_of(p, k) for p, k in factors if not depends(p, x)]])
        )
        signs *= -1 if looks_negative(constant) else 1
        for p, k in factors:
            base, share = (p.children[0], exponent_value(p)) if is_radical(p) else (p, fmpq(1))
            if depends(base, x):
                exponents[base] = exponents.get(base, fmpq(0)) + k * share * exponent_value(v)
    groups: dict[fmpq, list[Expr]] = {}
    for p, r in exponents.items():
        groups.setdefault(r - r.floor(), []).append(p)
    powers = [power_of(p, int(k.floor())) for p, k in exponents.items() if k.floor()]
    for share, group in groups.items():
        sign = Number(signs if share.q % 2 == 0 else 1)
        signs = 1 if share.q % 2 == 0 else signs
        powers += [power_of(expanded(simplified(product_of([sign, *group]))), share)] * bool(share)
    g = simplified(product_of([*[v for v in factors_of(f) if v not in radicals], *powers]))
    if _roots_by_base(g, x) == _roots_by_base(f, x):
        return None
    new = [base for base in _roots_by_base(g, x) if base not in _roots_by_base(f, x)]
    old = [base for base in _roots_by_base(f, x) if base not in _roots_by_base(g, x)]
    if len(new) == len(old) == 1 and not depends(cancelled(simplified(over(new[0], old[0]))), x):
        return None
    return integrator.up_to_a_constant(f, g, x)


def by_conjugate(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A square root leaves the sums that it is in."""
    s = Symbol("#root")
    for base, n in _roots_by_base(f, x).items():
        body = _with_roots(f, x, {base: (2, s)}) if n == 2 else f
        if any(isinstance(v, Sum) for v in varying_nodes(body, s)) and not any(kernels(body, s)):
            if (parts := even_and_odd(body, s, base)) is not None:
                g = Sum((factored(parts[0]), Product((factored(parts[1]), root(base)))))
                return integrator.rewritten("bring the root above the line", f, g, x)
    return None


def _euler_forms(
    values: Sequence[Expr], x: Expr, t: Expr, y: Expr
) -> Iterator[tuple[Expr, Expr, Expr]]:
    """t in terms of x and the root `y`; and those two in terms of t."""
    c, b, a = values
    if not looks_negative(a):
        for s in (size := some_root(a, 2), negated(size)):
            value = over(minus(square(t), c), Sum((Product((TWO, s, t)), b)))
            yield Sum((Product((s, x)), y)), value, minus(t, Product((s, value)))
    elif not looks_negative(c):
        size = some_root(c, 2)
        value = over(minus(b, Product((TWO, size, t))), minus(square(t), a))
        yield over(minus(y, size), x), value, Sum((size, Product((t, value))))


def by_euler(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A conic has a rational parameter."""
    if integrator.uses(by_euler):
        return None
    t = integrator.variable(f)
    for base, n in _roots_by_base(f, x).items():
        if n != 2 or len(values := coefficients(base, x, 2) or ()) != 3:
            continue
        forms = []
        for value, old, y in _euler_forms(values, x, t, root(base)):
            old, y = (cancelled(simplified(u)) for u in (old, y))
            g = Product((_with_roots(f, x, {base: (2, y)}, old), call("diff", old, t)))
            forms.append((factored(with_plain_arguments(simplified(g), t)), simplified(value)))
        if forms:
            best, value = min(forms, key=lambda form: size_of(form[0]))
            return _changed(integrator, f, x, best, t, value)
    return None


def _as_function_of(u: Expr, w: Expr, x: Expr, t: Expr) -> Expr | None:
    """The rational `g` with `u = g(w)`, as one of t. A resultant has it as a linear factor."""
    z = Symbol("#value")
    equations = [simplified(minus(u, z)), simplified(minus(w, t))]
    field = FormalField(equations)
    p, q = (field.convert(v).numerator for v in equations)
    degrees = [field.ring.degree(v, x) for v in (p, q)]
    if degrees[1] < 1 or degrees[0] % degrees[1]:
        return None
    factors = [
        v
        for v, _ in field.ring.factors(p.resultant(q, field.ring.position[x]))[1]
        if field.ring.degree(v, z) > 0
    ]
    if len(factors) != 1 or field.ring.degree(factors[0], z) != 1:
        return None
    return field.root(factors[0], z)


def by_fraction_over_root(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for a small polynomial over the root: some integrals only look elliptic."""
    rational, kernel = rational_and_kernel(f, x)
    if (
        not is_radical(kernel)
        or kernels(base := kernel.children[0], x)
        or integrator.uses(by_fraction_over_root)
    ):
        return None
    n, t = int(exponent_value(kernel).q), integrator.variable(f)
    tops = [
        x,
        ONE,
        *[p for p, _ in factorisation(rational)[1] + factorisation(base)[1] if depends(p, x)],
    ]
    tops += [plus(u, k) for u in (x, square(x)) for k in (1, -1)] + [square(x)]
    for top in dict.fromkeys(map(simplified, tops)):
        integrator.budget.spend(20 * size_of(f))
        value, power = (
            simplified(over(top, power_of(base, fmpq(1, n)))),
            cancelled(simplified(over(power_of(top, n), base))),
        )
        k = int((-exponent_value(kernel) * n).p)
        slope = over(call("diff", power, x), Product((Number(n), power)))
        ratio = cancelled(simplified(over(rational, Product((power_of(top, k), slope)))))
        if ratio is not UNDEFINED and (g := _as_function_of(ratio, power, x, t)) is not None:
            return _changed(
                integrator, f, x, Product((put(g, t, power_of(t, n)), power_of(t, k - 1))), t, value
            )
    return None
