"""A rule of the source language, made ready to be applied."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from saec.ir.binding import is_operator
from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import LimitError, MathError, SaecError
from saec.ir.limits import active_limits
from saec.ir.nodes import TRUE, Call, Connective, Expr, Symbol
from saec.ir.parts import power_of
from saec.ir.printing.text import excerpt
from saec.ir.printing.typed import as_typed
from saec.ir.traversal import leaves, postorder, transform
from saec.passes.algorithms.assuming import apart_from_assumptions
from saec.passes.algorithms.inlining import UserFunction
from saec.passes.algorithms.matching.matcher import Bindings, Matcher, Sharing
from saec.passes.algorithms.matching.pattern import Pattern
from saec.passes.engine.context import assumptions, simplified, using
from saec.passes.engine.index import Keyed
from saec.passes.engine.loops import EndlessError
from saec.passes.engine.rules import Rule
from saec.passes.engine.workspace import active_workspace, cache, quietly

#: Deciding a condition counts as so many steps of a search, and so many for each operand put in.
_CONDITION, _OPERAND = 100, 20
#: Beyond the limit, a search may take this many for each operand that its pattern can reach.
_STEPS_PER_OPERAND = 4 * _CONDITION


class Law(Keyed):
    """`arrow` is the rule as written. `pattern` is its left side in the simplified form, or `None`
    if the rule could never change anything, and `right` its right side with flat sums and
    products. Called on a node, it is a rewrite."""

    def __init__(
        self, name: str, variables: Sequence[Symbol], arrow: Expr, pattern: Expr | None, right: Expr
    ) -> None:
        self.name, self.variables, self.arrow = name, tuple(variables), arrow
        left, _, *condition = arrow.children
        self.left, self.right = (UserFunction.of(self.variables, u) for u in (left, right))
        #: The operands of the condition's `and`, each with the variables in it and those before.
        self.guards: list[tuple[UserFunction, frozenset[Expr]]] = []
        needed = frozenset[Expr]()
        for guard in _conjuncts(*condition) if condition else ():
            needed |= set(postorder(guard)).intersection(variables)
            self.guards.append((UserFunction.of(self.variables, guard), needed))
        self.pattern = None if pattern is None else Pattern(pattern, variables)
        self.key = self.pattern and self.pattern.key
        self.computes = any(map(is_operator, postorder(right)))
        heads = {u.head for u in postorder(right)}
        self._may_come_back = self.computes or type(left) is not Call or left.head in heads
        title = f"Rule {name}" if name.isidentifier() else "Rule"
        targets = self.pattern.targets if self.pattern else ()
        self.rule = Rule(name, f"{title}: {as_typed(arrow, 200)}", self, targets)

    def __reduce__(self) -> tuple[Any, ...]:
        pattern = self.pattern and self.pattern.tree
        return Law, (self.name, self.variables, self.arrow, pattern, self.right.body)

    def __str__(self) -> str:
        variables = f"({', '.join(map(str, self.variables))})" * bool(self.variables)
        return f"rule {self.name}{variables}: {as_typed(self.arrow, 200)}"

    def instance(self, side: UserFunction, bound: Bindings) -> Expr:
        """As for a call of a definition. A variable that is not bound stays."""
        values = [bound.get(x, x) for x in self.variables]
        found = side.inline(self.name, values, in_body=False)
        if side.is_plain or not assumptions():
            return found
        return transform(found, lambda u: apart_from_assumptions(u) or u)

    def __call__(self, node: Expr) -> Expr | None:
        result = None if self.pattern is None else _Application(self, self.pattern, node).result()
        workspace = active_workspace()
        if result is not None and workspace is not None and workspace.applied is not None:
            workspace.applied.append((self.rule, node, result))
        return result

    def changes(self, old: Expr, new: Expr) -> bool:
        """Not if the standard passes would only make `old` of `new` again."""
        if self._may_come_back:
            pairs: Iterable[tuple[Expr, Expr]] = [(old, new)]
            is_alike = old.head == new.head and len(old.children) == len(new.children)
            if is_alike and is_unknown_call(old):
                pairs = zip(old.children, new.children, strict=True)  # the first often shows it
            with using(None), quietly(), suppress(MathError, LimitError):
                return any(u is not v and simplified(u) is not simplified(v) for u, v in pairs)
        return new is not old


def _conjuncts(u: Expr) -> list[Expr]:
    return leaves(u, lambda v: v.children if isinstance(v, Connective) and v.head == "and" else ())


class _CircularError(SaecError):
    """A rule was offered a node while deciding its own condition there."""


class _Application:
    """Of one rule at one node."""

    def __init__(self, law: Law, pattern: Pattern, node: Expr) -> None:
        self._law, self._pattern, self._node = law, pattern, node
        self._matcher = Matcher(pattern, self._admits, self._spend)
        self._payer = self
        self._steps, self._most, self._is_scaled = 0, active_limits().matching, False
        self._verdicts: dict[tuple[object, ...], bool] = {}

    def result(self) -> Expr | None:
        """Rules also act within a condition, and their steps there count as the outermost one's."""
        running: dict[tuple[Law, Expr], _Application] = cache(_Application)
        if (outer := running.setdefault(key := (self._law, self._node), self)) is not self:
            raise _CircularError(outer)
        self._payer = next(iter(running.values()))
        try:
            return self._result()
        finally:
            del running[key]

    def _result(self) -> Expr | None:
        if self._pattern.matches_in_part:
            return self._in_part()
        for bound in self._matcher.matches(self._pattern.tree, self._node, {}):
            if (new := self._replacement(bound, self._node)) is not None:
                return new
        return None

    def _replacement(self, bound: Bindings, old: Expr) -> Expr | None:
        if not self._admits(bound):
            return None
        new = self._law.instance(self._law.right, bound)
        if self._law.changes(old, new):
            return new
        self._spend(_CONDITION)
        return None

    def _in_part(self) -> Expr | None:
        """All the matches that share no operand are replaced at once."""
        wanted = self._pattern.operands(self._pattern.tree)
        sharing = Sharing(self._matcher, wanted, self._node)
        pool, found = sharing.pool, self._replacements(sharing)
        is_plain = wanted.is_product and wanted.coefficient == 1 and not wanted.variables
        if not found and is_plain and all((need.amount or 0) > 0 for need in wanted.needs):
            sharing = Sharing(self._matcher, wanted, self._node)  # x*y is also in 1/(x*y)
            pool = sharing.pool
            pool.left = [-count for count in pool.left]
            found = [power_of(new, -1) for new in self._replacements(sharing)]
            pool.left = [-count for count in pool.left]
        rest = pool.operands() if sharing.rest is None else sharing.rest
        return pool.joined([*found, *rest]) if found else None

    def _replacements(self, sharing: Sharing) -> list[Expr]:
        found: list[Expr] = []
        while not found or sharing.rest is None:
            for bound in sharing.matches({}, in_part=True):
                old = self._law.instance(self._law.left, bound)
                if (new := self._replacement(bound, old)) is not None:
                    found.append(power_of(new, sharing.commit()))
                    break
            else:
                break
        return found

    def _admits(self, bound: Bindings) -> bool:
        """Whether each operand of the condition is true, as far as its variables are bound."""
        for place, (guard, needed) in enumerate(self._law.guards):
            if not needed <= bound.keys():
                break
            values = [bound[x] for x in self._law.variables if x in needed]
            if (key := (place, *values)) not in self._verdicts:
                self._spend(_CONDITION + _OPERAND * sum(len(u.children) for u in values))
                self._verdicts[key] = self._decided(self._law.instance(guard, bound))
            if not self._verdicts[key]:
                return False
        return True

    def _decided(self, condition: Expr) -> bool:
        """One that holds the very node that is matched is left to the standard rules."""
        try:
            return _is_true(condition)
        except _CircularError as circle:
            if circle.args[0] is not self:
                raise
        with using(None):
            return _is_true(condition)

    def _spend(self, steps: int) -> None:
        self._payer._pay(steps)

    def _pay(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._most and not self._is_scaled:
            level, self._is_scaled = {self._node}, True
            for _ in range(self._pattern.height):
                self._most += _STEPS_PER_OPERAND * sum(len(u.operands) for u in level)
                level = {operand for u in level for operand in u.operands}
        if self._steps > self._most:
            raise EndlessError(
                f"rule '{self._law.name}' has too many ways to match {excerpt(self._node)}: it "
                f"reached the limit of {active_limits().matching:,} steps of one match; "
                "raise it with --limit matching=N"
            )


def _is_true(condition: Expr) -> bool:
    """One that makes no sense for a match, as an inequality of lists, is not."""
    with quietly(), suppress(MathError):
        return simplified(condition) is TRUE
    return False
