"""The pass of the rules in use, and `rewrite`, which applies rules to one expression."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from saec.ir.arrows import ARROW, is_arrow
from saec.ir.binding import declare, is_binder, is_opaque, is_operator
from saec.ir.derivatives import as_derivative
from saec.ir.errors import MathError
from saec.ir.nodes import Expr, List, Symbol
from saec.ir.printing.text import excerpt
from saec.ir.printing.typed import as_typed
from saec.ir.reasoning.assumptions import NOTHING
from saec.ir.traversal import occurs, postorder, transform
from saec.passes.engine.context import assumed, current
from saec.passes.engine.manager import Pipeline
from saec.passes.engine.notes import tagged
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.rules import Pass
from saec.passes.engine.workspace import cache, quietly, warn
from saec.passes.flatten import FLATTEN
from saec.passes.fold import FOLD
from saec.passes.operators.functions import FUNCTION_VALUES
from saec.passes.power import POWER
from saec.passes.product import PRODUCT
from saec.passes.sum import SUM

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict
    from saec.passes.algorithms.matching.laws import Law

RULES = OperatorPass("rules", "the rules in use; carry out rewrite(…)")
declare(ARROW, None, range(3), lambda parts: len(parts) in (2, 3))

#: What brings a pattern to the form of what it is to match. It carries out no operator.
_FORMING = Pipeline([FOLD, FLATTEN, POWER, PRODUCT, SUM, FUNCTION_VALUES])
_FLATTENING = Pipeline([FLATTEN])


class RuleSet(Pass):
    """The pass `rules`, with some `used`. `rewrite` finds those that are `named` here."""

    def __init__(self, base: Pass, used: Iterable[Law], named: Mapping[str, Law]) -> None:
        super().__init__(base.name, base.summary)
        self.rules = list(dict.fromkeys([*base.rules, *[law.rule for law in used]]))
        self.named: Mapping[str, Law] = {**getattr(base, "named", {}), **named}


def with_rules(pipeline: Pipeline, used: Sequence[Law], named: Mapping[str, Law]) -> Pipeline:
    """One without the pass `rules` stays so."""
    base = next((owner for owner in pipeline if owner.name == RULES.name), None)
    return (
        pipeline
        if base is None or not (used or named)
        else pipeline.replace(RuleSet(base, used, named))
    )


def law_of(arrow: Expr, name: str = "", variables: Sequence[Symbol] = ()) -> Law:
    """Warns of a rule that can never apply."""
    from saec.passes.algorithms.matching.laws import Law  # for a quick start

    name, (left, right, *_) = name or as_typed(arrow, 60), arrow.children
    with assumed(NOTHING), quietly():
        pattern, result = (transform(u, _formed) for u in (left, right))
        right = _FLATTENING.run(right)
    operators = [u for u in postorder(pattern) if is_operator(u) and not _may_last(u)]
    if pattern is result:
        reason = "both sides have the same simplified form"
    elif lost := [x for x in variables if not occurs(x, pattern)]:
        reason = f"its left side simplifies to {excerpt(pattern, 40)}, without {lost[0]}"
    elif operators:
        reason = f"{excerpt(operators[0], 40)} is carried out before any rule sees it"
    else:
        return Law(name, variables, arrow, pattern, right)
    warn(f"rule '{name}' never applies: {reason}")
    return Law(name, variables, arrow, None, right)


def _formed(u: Expr) -> Expr:
    """A part at a time, so that held arguments have their turn too."""
    return _FORMING.run(u) if u.children else u


def _may_last(u: Expr) -> bool:
    if u.head == "diff":
        return as_derivative(u) is not None or not u.children[0].children
    return is_opaque(u) or is_binder(u)


def items_of(rules: Expr) -> list[Expr]:
    def parts(u: Expr) -> Sequence[Expr]:
        return u.children if isinstance(u, List) else ()

    return [u for u in postorder(rules, parts) if not isinstance(u, List)]


def are_rules(rules: Expr) -> bool:
    return all(type(u) is Symbol or is_arrow(u) for u in items_of(rules))


def laws_of(rules: Expr, named: Mapping[str, Law]) -> list[Law]:
    """Of a name, a rule as written, or a list of those."""
    laws = []
    for u in items_of(rules):
        if not isinstance(u, Symbol):
            laws.append(_nameless(u))
        elif u.name in named:
            laws.append(named[u.name])
        else:
            raise MathError(_no_such_rule(u.name, named))
    return laws


def _nameless(arrow: Expr) -> Law:
    known: dict[Expr, Law] = cache(law_of)
    return known.get(arrow) or known.setdefault(arrow, law_of(arrow))


def _no_such_rule(name: str, named: Iterable[str]) -> str:
    from difflib import get_close_matches

    nearest = "".join(f"; did you mean {n}?" for n in get_close_matches(name, list(named), 1))
    return f"there is no rule {name}" + (nearest or f"; define it as in rule {name}(a): f(a) -> a")


@lru_cache(maxsize=32)
def _also_using(pipeline: Pipeline, laws: tuple[Law, ...]) -> Pipeline:
    present = {
        rule.rewrite for owner in pipeline if isinstance(owner, RuleSet) for rule in owner.rules
    }
    return pipeline if present.issuperset(laws) else with_rules(pipeline, laws, {})


def _is_kept(probe: Probe, result: Expr, u: Expr, _: Expr) -> Verdict:
    """Each rule that it applied is a step of its own, and is blamed there."""
    from saec.ir.numeric.probe import Verdict

    return Verdict.HOLDS if probe.same(u, result) is Verdict.HOLDS else Verdict.UNCHECKED


@RULES.operator(
    "rewrite(e, R: held)",
    "rewrite(3*sin(t)*cos(t), sin(t)*cos(t) -> sin(2*t)/2)",
    check=_is_kept,
    title="Rewrite by the rules",
    fits=lambda u, rules: are_rules(rules),
)
def rewrite(u: Expr, rules: Expr) -> Expr | None:
    """Apply a rule, or a list of rules in order, from the leaves up until nothing changes."""
    pipeline = current().pipeline._completed
    assert isinstance(pipeline, Pipeline)
    named = {n: law for p in pipeline if isinstance(p, RuleSet) for n, law in p.named.items()}
    if not named and (names := [v for v in items_of(rules) if isinstance(v, Symbol)]):
        message = f"there is no rule {names[0]}, so this rewrite is an unknown function"
        warn(tagged("unknown-function", message))
        return None
    return _also_using(pipeline, tuple(laws_of(rules, named))).run(u)
