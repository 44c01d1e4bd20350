"""`trigsimp`: the forms to try, and how one of them is chosen.

A polynomial is first brought to its least `formula_size`. Any other form, with fewer or other
angles or with tangents, is taken only if its tree is smaller: by `formula_size` alone, sin(x)^4
would turn into three cosines.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from flint import fmpq

from saec.ir.binding import is_opaque
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import ONE, PI, Expr, Integer, Number, Power, Product, Sum
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    over,
    power_of,
    product_of,
    split_coefficient,
    sum_of,
    terms_of,
)
from saec.ir.traversal import fold, occurs, rebuilt, replace
from saec.passes.algorithms.effort import size_of, smallest, tried
from saec.passes.algorithms.polynomials.expansion import expanded, is_expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.polynomials.ring import generators_of
from saec.passes.algorithms.rational.field import cancelled, settled_fraction
from saec.passes.algorithms.trigonometry.angles import (
    doubled,
    is_trigonometric,
    linearised,
    opened,
)
from saec.passes.algorithms.trigonometry.inverses import of_inverse
from saec.passes.algorithms.trigonometry.polynomials import FAMILY, WAVES, TrigPolynomial, is_wave
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import Worked, tell_change
from saec.passes.engine.workspace import cache

_MAX_PAIRED_TERMS = 60
_MAX_MULTIPLE = 12
_MAX_HARMONICS = 24
#: Larger parts of a rational expression are tried only as part of the whole.
_MAX_PART = 300
_PAIR_RATIOS = (fmpq(1), fmpq(2), fmpq(1, 2))
_OPENING = "open the angles by the addition theorems"


def smallest_form(u: Expr) -> Expr:
    """Each rational expression in `u` is tried as a whole, and with its parts simplified."""

    def finished(plain: Worked, piecewise: Worked) -> Worked:
        return _best(plain.then(simplified), piecewise.then(simplified))

    def upon(node: Expr, parts: list[Worked]) -> Worked:
        return Worked.joined(rebuilt(node, [part.form for part in parts]), parts)

    def combine(node: Expr, forms: list[tuple[Worked, Worked]]) -> tuple[Worked, Worked]:
        if is_opaque(node):
            return Worked(node), Worked(node)
        if not fraction_parts(node):
            whole = upon(node, [finished(*pair) for pair in forms]).then(simplified)
            return whole, whole
        parts = [
            finished(plain, piecewise) if _is_worth_trying(plain.form) else piecewise
            for plain, piecewise in forms
        ]
        return upon(node, [plain for plain, _ in forms]), upon(node, parts)

    return finished(*fold(u, combine)).adopted()


def _is_worth_trying(part: Expr) -> bool:
    is_open = isinstance(part, Sum) or (isinstance(part, Product) and not _is_polynomial(part))
    return is_open and size_of(part) < _MAX_PART


def _calls(u: Expr) -> list[Expr]:
    known: dict[Expr, list[Expr]] = cache(_calls)
    if u not in known:
        known[u] = [g for g in generators_of([u], fraction_parts) if is_trigonometric(g)]
    return known[u]


def _is_polynomial(u: Expr) -> bool:
    return all(is_wave(g) or not _calls(g) for g in generators_of([u]))


def _formula_size(u: Expr) -> int:
    return TrigPolynomial(u).size()


def _best(given: Worked, piecewise: Worked) -> Worked:
    best = _best_in_waves(given, piecewise)
    angles = [g.children[0] for g in _calls(given.form) if g.children[0].children]
    inverses = map(function_of, generators_of(angles))
    if any(f and f.angle for f in inverses) and (plain := tried(_without_inverses, given)):
        return smallest([best, _best_in_waves(plain, plain)])
    return best


def _without_inverses(u: Expr) -> Expr:
    u = tell_change(_OPENING, u, opened(u, parts=fraction_parts))
    sides = simplified(replace(u, {g: of_inverse(g) for g in _calls(u)}))
    found = Worked(tell_change("read the sides off a right triangle", u, sides))
    return smallest([found, found.then(partial(cancelled, telling=True))]).adopted()


def _best_in_waves(given: Worked, piecewise: Worked) -> Worked:
    u = given.form
    if not _calls(u) or (is_trigonometric(u) and not isinstance(u.children[0], Sum)):
        return given
    is_polynomial = _is_polynomial(u)
    least = tried(_least_polynomial, given) if is_polynomial else None
    keeps_input = least is None or (not is_expanded(u) and size_of(u) < size_of(least.form))
    start = given if least is None or keeps_input else least
    forms = [start, piecewise, tried(_paired, given), tried(_over_common_angles, start)]
    forms.append(tried(_rational_form, given) if least is None else tried(_paired, least))
    if not is_polynomial and len({g.children[0] for g in _calls(u)}) == 1:
        forms.append(tried(partial(_over_common_angles, halved=True), given))
    if len(_calls(start.form)) > 1 or isinstance(start.form, Sum):
        forms.append(tried(_as_sum, start, terms=_MAX_HARMONICS))
    for found in sorted(filter(None, forms), key=lambda found: _rank(found.form)):
        if (
            found.form is start.form
            or least is None
            or _formula_size(found.form) <= _formula_size(start.form)
        ):
            return found
    return start


def _as_sum(u: Expr) -> Expr:
    return tell_change("turn products of sines and cosines into sums", u, linearised(u))


def _rank(u: Expr) -> tuple[int, bool]:
    """Of two forms of one size, the better is one with no pi in its angles."""
    return size_of(u), any(occurs(PI, g) for g in _calls(u) if g.children[0].children)


def _least_polynomial(u: Expr) -> Expr:
    p = TrigPolynomial(u)
    found = Worked(u).then(lambda _: p.smallest())
    v = found.form
    return (
        u if v is u or (_formula_size(v), size_of(v)) >= (p.size(), size_of(u)) else found.adopted()
    )


def _over_common_angles(u: Expr, *, halved: bool = False) -> Expr | None:
    """With each angle opened into multiples of the largest angles that divide them all, or of
    their halves."""
    coefficients: dict[tuple[Expr, ...], set[fmpq]] = {}
    angles = {g.children[0] for g in _calls(u)}
    for angle in angles:
        for c, factors in map(split_coefficient, terms_of(expanded(angle))):
            coefficients.setdefault(factors, set()).add(abs(c))
    units = {}
    for factors, found in coefficients.items():
        unit = min(found)
        for c in found:
            unit = unit.gcd(c)
        if unit and max(found) <= _MAX_MULTIPLE * unit:
            units[factors] = unit / 2 if halved else unit

    def unit_of(c: fmpq, factors: tuple[Expr, ...]) -> fmpq:
        return units[factors] if abs(c) in coefficients.get(factors, ()) and factors in units else c

    u = _in_sines(u)
    result = opened(u, unit_of, fraction_parts)
    return None if result is u else _rational_form(tell_change(_OPENING, u, result))


def _in_sines(u: Expr) -> Expr:
    definitions = {
        g: f.definition(g.children[0]) for g in _calls(u) if (f := function_of(g)) and f.definition
    }
    found = simplified(replace(u, definitions)) if definitions else u
    return tell_change("write in sines and cosines", u, found)


def _rational_form(u: Expr) -> Expr:
    field, fraction, whole = settled_fraction(_in_sines(u), telling=True)
    parts = [TrigPolynomial(field.ring.expression(p)) for p in field.integer_parts(fraction)]

    def canonical(_: Expr, keep_sines: bool) -> Expr:
        forms = [p.ring.expression(p.canonical(keep_sines=keep_sines)) for p in parts]
        for p, form in zip(parts, forms, strict=True):
            p.tell_identity(form)
        return cancelled(simplified(over(*forms)), telling=True)

    start = Worked(whole)
    quotients = [start.then(lambda _: simplified(over(*[p.smallest() for p in parts])))]
    if not fraction.denominator.is_constant():  # a common factor may show in one canonical form
        quotients += [start.then(partial(canonical, keep_sines=keep)) for keep in (False, True)]
    forms = [form for quotient in quotients for form in (quotient, quotient.then(_multiplied_out))]
    return smallest(form.then(_factorwise) for form in forms).adopted()


def _multiplied_out(u: Expr) -> Expr:
    return tell_change("multiply out", u, expanded(u))


def _factorwise(u: Expr) -> Expr:
    """Angles paired and tangents formed, in a sum or in each factor."""
    if isinstance(u, Sum) and not _is_polynomial(u):
        return simplified(sum_of([_with_tangents(term) for term in u.operands]))
    factors = []
    for factor in factors_of(u):
        base, exponent = base_and_exponent(factor)
        is_open = isinstance(base, Sum) and _is_polynomial(base)
        factors.append(Power(_paired(_least_polynomial(base)), exponent) if is_open else factor)
    whole = simplified(product_of(factors))
    ways = ((_with_tangents, _paired), (_paired, _with_tangents))
    return smallest(Worked(whole).then(first).then(second) for first, second in ways).adopted()


def _powers(term: Expr) -> tuple[dict[Expr, int], list[Expr]]:
    """The integer powers of sines and cosines in a term, and its other factors."""
    waves, others = {}, []
    for factor in factors_of(term):
        base, exponent = base_and_exponent(factor)
        if is_wave(base) and isinstance(exponent, Integer):
            waves[base] = int(exponent)
        else:
            others.append(factor)
    return waves, others


def _term(waves: dict[Expr, int], others: Sequence[Expr]) -> Expr:
    return simplified(product_of([*others, *[power_of(wave, k) for wave, k in waves.items() if k]]))


def _with_tangents(term: Expr) -> Expr:
    waves, others = _powers(term)
    for family, angle in dict.fromkeys((FAMILY[wave.head], wave.children[0]) for wave in waves):
        s, c = call(family.sine, angle), call(family.cosine, angle)
        for name, (its_family, a, b) in WAVES.items():
            if its_family is family and min(a, b) < 0:
                k = min(waves.get(wave, 0) * sign for wave, sign in ((s, a), (c, b)) if sign)
                # A power of a reciprocal is no smaller by a name, which may be the user's.
                if k == 1 or (k > 0 and (a * b or FUNCTIONS[name].is_reserved)):
                    waves |= {s: waves.get(s, 0) - a * k, c: waves.get(c, 0) - b * k}
                    others.append(power_of(call(name, angle), k))
    return tell_change("write the quotient as one function", simplified(term), _term(waves, others))


def _paired(u: Expr) -> Expr:
    """Terms folded by the addition theorems, two at a time, and then by sin(2*x) one at a time."""
    if isinstance(u, PackedSum) and len(u.polynomial) > _MAX_PAIRED_TERMS:
        return u
    while (
        len(terms := terms_of(u)) <= _MAX_PAIRED_TERMS
        and (found := next(_foldings(terms), None)) is not None
        and len(terms_of(found)) < len(terms)  # unless a rule of the user's undoes the work
    ):
        u = tell_change("by an addition theorem", u, found)
    folded = [tell_change("double the angle", t, min(_doublings(t), key=size_of)) for t in terms]
    return simplified(sum_of(folded))


def _doublings(term: Expr) -> Iterator[Expr]:
    yield term
    waves, others = _powers(term)
    for sine, a in waves.items():
        cosine = call(FAMILY[sine.head].cosine, sine.children[0])
        if cosine is not sine and a * waves.get(cosine, 0) > 0:
            k = min(a, waves[cosine], key=abs)
            yield _term(
                waves | {sine: a - k, cosine: waves[cosine] - k}, [*others, doubled(sine, k)]
            )


def _foldings(terms: Sequence[Expr]) -> Iterator[Expr]:
    read = [(*_powers(product_of(factors)), c) for c, factors in map(split_coefficient, terms)]
    for i, j in combinations(range(len(terms)), 2):
        (p, others, a), (q, more, b) = read[i], read[j]
        if {*others, ONE} != {*more, ONE} or abs(a / b) not in _PAIR_RATIOS:
            continue
        common = {wave: min(k, q.get(wave, 0)) for wave, k in p.items()}
        rests = [{wave: k - common.get(wave, 0) for wave, k in waves.items()} for waves in (p, q)]
        if {sum(rest.values()) for rest in rests} in ({2}, {0, 2}):
            folded = linearised(
                simplified(Sum((_term(rests[0], [Number(a)]), _term(rests[1], [Number(b)]))))
            )
            if not isinstance(folded, Sum):
                kept = [term for k, term in enumerate(terms) if k not in (i, j)]
                yield simplified(sum_of([*kept, _term(common, [*others, folded])]))
