"""The search for an antiderivative: methods in turn, each of which may ask for others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from saec.ir.errors import LimitError, MathError
from saec.ir.nodes import ONE, UNDEFINED, Expr, Product, Relation
from saec.ir.parts import call, over, sum_of, terms_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import Budget, ExhaustedError, UndecidedError
from saec.passes.algorithms.univariate import constant_and_rest, fresh_variable, put
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import tell, tell_change, told_if_found

#: Given the integrator, a simplified integrand with no constant factor, and the variable.
Method = Callable[["Integrator", Expr, Expr], Expr | None]

_MAX_DEPTH = 16
#: What one method may spend of the effort that is left, so that the later ones get their turn.
_SHARE, _COST_OF_METHOD = 0.7, 10


def integral(u: Expr, x: Expr) -> Expr:
    return call("integrate", u, x)


def distributed(c: Expr, u: Expr) -> Expr:
    """The simplified `c*u`, term by term."""
    return (
        u
        if c is ONE
        else simplified(sum_of([Product((c, term)) for term in terms_of(simplified(u))]))
    )


def derivative(u: Expr, x: Expr) -> Expr:
    return simplified(call("diff", u, x))


class Integrator:
    def __init__(self, methods: Sequence[Method], budget: Budget) -> None:
        self._methods, self.budget = methods, budget
        self._known: dict[tuple[Expr, Expr], Expr | None] = {}
        #: The integrals under way, the outermost first, each with the method that is being tried.
        self._open: list[tuple[Expr, Expr, Method]] = []
        self.was_cut_short = False

    def uses(self, method: Method) -> int:
        """How many of the integrals around the present one are being tried by this method."""
        return sum(other is method for _, _, other in self._open[:-1])

    def was_given(self, u: Expr) -> bool:
        """Whether the first integrand has a call of this function, so that no method brought it."""
        return any(v.head == u.head for v in postorder(self._open[0][0]))

    def variable(self, *around: Expr) -> Expr:
        """A new one, for a substitution."""
        return fresh_variable(
            *around, *[x for _, x, _ in self._open], *[f for f, _, _ in self._open[:1]]
        )

    def of(
        self, f: Expr, x: Expr, accept: Callable[[Expr], Expr | None] | None = None
    ) -> Expr | None:
        """`accept` may refuse a result, and the search then goes on."""
        if (f := self.budget.charged(f)) is UNDEFINED:
            return None
        if not depends(f, x):
            return simplified(Product((f, x)))
        c, f = constant_and_rest(f, x)
        if (f, x) not in self._known or accept:
            if len(self._open) > _MAX_DEPTH or any(g is f and y is x for g, y, _ in self._open):
                return None
            self._known[f, x] = None
            for method in self._methods:
                found = told_if_found(partial(self._tried, method, f, x, c, accept))
                if found is not None and accept:
                    return found
                if found is not None:
                    self._known[f, x] = found
                    break
        return None if (found := self._known[f, x]) is None else distributed(c, found)

    def _tried(
        self,
        method: Method,
        f: Expr,
        x: Expr,
        c: Expr,
        accept: Callable[[Expr], Expr | None] | None,
    ) -> Expr | None:
        self.budget.spend(_COST_OF_METHOD)
        self._open.append((f, x, method))
        try:
            with self.budget.share(_SHARE):
                found = method(self, f, x)
                if found is None or (found := self.budget.charged(found)) is UNDEFINED:
                    return None
                return accept(distributed(c, found)) if accept else found
        except (ExhaustedError, LimitError):
            self.was_cut_short = True
            return None
        except (MathError, UndecidedError):  # such as a divisor that may be 0
            return None
        finally:
            self._open.pop()

    def rewritten(self, words: str, f: Expr, g: Expr, x: Expr) -> Expr | None:
        """By way of `g`, which equals `f`."""
        if (g := simplified(g)) is f:
            return None
        tell_change(words, f, g)
        return self.of(g, x)

    def up_to_a_constant(self, f: Expr, g: Expr, x: Expr) -> Expr | None:
        """By way of `g`, where `f/g` is constant between the cuts, as `sqrt(x^2)/x` is."""
        if (g := simplified(g)) is f:
            return None
        factor = simplified(over(f, g))
        tell("take out {}, which is constant between its jumps", factor)
        return None if (found := self.of(g, x)) is None else distributed(factor, found)

    def substituted(
        self,
        f: Expr,
        x: Expr,
        g: Expr,
        t: Expr,
        value: Expr,
        back: Callable[[Expr], Expr] | None = None,
    ) -> Expr | None:
        """With `t = value`, under which `f dx` is `g dt`. `back` puts x in again."""
        if depends(g := self.budget.charged(g), x):
            return None
        tell(
            "substitute {}: {} becomes {}",
            Relation("=", (t, value)),
            integral(f, x),
            integral(g, t),
        )
        if (found := self.of(g, t)) is None:
            return None
        found = simplified(back(found)) if back else put(found, t, value)
        tell("in terms of {}, that is {}", x, found)
        return found
