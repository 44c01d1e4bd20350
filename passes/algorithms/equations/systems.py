"""Candidates for the solutions of a system.

It is split wherever an equation factors, and an unknown that is plainly given is put in. What is
left of a polynomial system goes to a lexicographic Gröbner basis, which is solved from the last
unknown up: at each, by the lowest polynomial that does not vanish (Gianni, Kalkbrener, 1987).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import fmpq, fmpz_mpoly_ctx, fmpz_mpoly_vec

from saec.ir.limits import magnitude, require
from saec.ir.nodes import UNDEFINED, ZERO, Expr, List, Product, Relation
from saec.ir.parts import product_of
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import Budget, ExhaustedError, UndecidedError, size_of
from saec.passes.algorithms.equations.candidates import candidates, named_integers
from saec.passes.algorithms.equations.linear import linear_rows, solved_linear
from saec.passes.algorithms.equations.residuals import Vanishing, vanishing
from saec.passes.algorithms.equations.search import Search
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.rational.field import is_nonzero
from saec.passes.algorithms.rational.forms import factorisation
from saec.passes.algorithms.univariate import as_line, coefficients, kernels, polynomial_of
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import provisionally, quietly

Solution = dict[Expr, Expr]

#: Polynomials in a basis, terms in one of them, and bits in a coefficient.
_BASIS_LIMITS = (80, 1500, 6000)


def system_candidates(
    equations: Sequence[Expr], unknowns: Sequence[Expr], search: Search
) -> list[Solution]:
    """An unknown that a solution does not name is free."""
    search.budget.spend(100)
    numerators: list[Expr] = []
    with quietly():
        equations = [search.budget.charged(u) for u in equations]
    if UNDEFINED in equations:
        return []
    if (rows := linear_rows(equations, unknowns)) is not None:
        return solved_linear(rows, unknowns, search.budget)
    search.budget.spend(8 * len(unknowns) ** 2)
    for i, u in enumerate(equations):
        search.numerator(FormalField([u]), u)
        scale, found = factorisation(u)
        factors = [p for p, k in found if k > 0 and _varies(p, unknowns)]
        if not scale or not all(is_nonzero(p) for p, k in found if k > 0 and p not in factors):
            continue
        if len(factors) != 1:
            if factors:
                tell(
                    "a product is 0 where a factor is: {}",
                    Relation("=", (product_of(factors), ZERO)),
                )
            others = [*numerators, *equations[i + 1 :]]
            return [s for p in factors for s in system_candidates([p, *others], unknowns, search)]
        if factors[0] not in numerators:
            numerators += factors
    return _of_irreducible(numerators, unknowns, search) if numerators else [{}]


def _varies(u: Expr, unknowns: Sequence[Expr]) -> bool:
    return any(depends(u, x) for x in unknowns)


def _of_irreducible(
    equations: list[Expr], unknowns: Sequence[Expr], search: Search
) -> list[Solution]:
    pairs = [(u, x) for u in sorted(equations, key=size_of) for x in unknowns if depends(u, x)]
    for u, x in pairs:
        if (line := as_line(u, x)) and not _varies(line[0], unknowns) and is_nonzero(line[0]):
            return _eliminated(u, x, equations, unknowns, search)
    if not any(kernels(u, x) for u, x in pairs) and len(equations) > 1:
        return _of_polynomials(equations, unknowns, search)
    pairs.sort(
        key=lambda pair: (sum(depends(pair[0], y) for y in unknowns), as_line(*pair) is None)
    )
    for u, x in pairs[:-1]:
        with suppress(UndecidedError), provisionally():
            return _eliminated(u, x, equations, unknowns, search)
    return _eliminated(*pairs[-1], equations, unknowns, search)


def _eliminated(
    u: Expr, x: Expr, equations: list[Expr], unknowns: Sequence[Expr], search: Search
) -> list[Solution]:
    """With each value that `u` gives x; and where the other unknowns make `u` degenerate."""
    rest, others = [v for v in equations if v is not u], [y for y in unknowns if y is not x]
    found = []
    for value in candidates(u, x, search):
        tell(
            "from {}, put in {}",
            Relation("=", (u, ZERO)),
            Relation("=", (x, named_integers(value, search))),
        )
        for partial in system_candidates(
            [substituted(v, {x: value}) for v in rest], others, search
        ):
            with quietly():
                found.append({**partial, x: simplified(substituted(value, partial))})
    values = coefficients(u, x)
    if values is None and _varies(u, others):
        if any(depends(v, x) for v in postorder(u) if type(v) is Product and _varies(v, others)):
            search.doubts.append(
                f"special values of the other unknowns may solve {excerpt(u, 40)} = 0"
            )
    elif values is not None and _varies(values[-1], others):
        lower = polynomial_of(values[:-1], x)
        found += system_candidates([values[-1], lower, *rest], unknowns, search)
    return [s for s in found if UNDEFINED not in s.values()]


def _basis(equations: Sequence[Expr], unknowns: Sequence[Expr], budget: Budget) -> list[Expr]:
    """The other generators are the last variables."""
    field = FormalField([*equations, *unknowns])
    ring = field.ring
    order = [
        ring.position[g] for g in (*unknowns, *[g for g in ring.generators if g not in unknowns])
    ]
    integers = fmpz_mpoly_ctx.get(("x", len(order)), "lex")
    given = []
    for u in equations:
        p = ring.normalised(field.convert(u).numerator)[1]

        given.append(integers.from_dict({tuple(m[i] for i in order): c.p for m, c in p.terms()}))
    degrees = sorted(magnitude(p.total_degree()) for p in given)
    require("factor_degree", math.prod(degrees[: len(unknowns)]), "this system")  # Bézout's bound
    basis: Any
    basis, is_complete = fmpz_mpoly_vec(given, integers).buchberger_naive(limits=_BASIS_LIMITS)
    budget.spend(sum(map(len, basis)) * len(basis))
    if not is_complete:
        raise ExhaustedError
    back = sorted(range(len(order)), key=order.__getitem__)
    found = [
        ring.from_terms({tuple(m[i] for i in back): fmpq(c) for m, c in p.terms()})
        for p in basis.autoreduction()
    ]
    return [ring.expression(ring.normalised(p)[1]) for p in found]


def _of_polynomials(
    equations: list[Expr], unknowns: Sequence[Expr], search: Search
) -> list[Solution]:
    basis = _basis(equations, unknowns, search.budget)
    if set(basis) != set(equations):
        tell("a Gröbner basis is {}", List(basis))
    if any(is_nonzero(p) for p in basis if not _varies(p, unknowns)):
        return []
    basis = [p for p in basis if _varies(p, unknowns)]
    for p in basis:
        factors = [(f, k) for f, k in factorisation(p)[1] if _varies(f, unknowns)]
        if (len(factors) > 1 or factors[0][1] > 1) and not any(f in basis for f, _ in factors):
            return system_candidates([p, *[q for q in basis if q is not p]], unknowns, search)
    return _from_the_last(basis, unknowns, search)


def _from_the_last(basis: list[Expr], unknowns: Sequence[Expr], search: Search) -> list[Solution]:
    solutions: list[Solution] = [{}]
    special: list[Solution] = []
    for i in reversed(range(len(unknowns))):
        x, longer = unknowns[i], []
        level = [
            coefficients(p, x) or []
            for p in basis
            if depends(p, x) and not _varies(p, unknowns[:i])
        ]
        level.sort(key=len)
        for known in solutions:
            for values in level:
                if is_nonzero_at(leading := values[-1], known):
                    break
            else:
                lower = [[c for c in values if is_nonzero_at(c, known)] for values in level]
                if any(lower):
                    raise UndecidedError("its basis degenerates at a partial solution")
                longer.append(known)
                continue
            p = simplified(substituted(polynomial_of(values, x), known))
            longer += [{**known, x: value} for value in candidates(p, x, search)]
            if _varies(simplified(substituted(leading, known)), unknowns):
                special += system_candidates([leading, *basis], unknowns, search)
        solutions = longer
    return solutions + special


def is_nonzero_at(u: Expr, values: Solution) -> bool:
    return vanishing(simplified(substituted(u, values))) is not Vanishing.EVERYWHERE
