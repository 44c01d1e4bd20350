"""An operator's entry: its signature, variables, documentation, example and check.

The parser, `--verify`, help, completion, the Python interface and the reference page all read it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from saec.ir.binding import Binder, declare, eager_operands, with_eager_operands
from saec.ir.errors import MathError
from saec.ir.nodes import (
    INFINITY,
    OVER_INFINITY,
    UNDEFINED,
    Call,
    Connective,
    Expr,
    List,
    Relation,
    Set,
    Truth,
)
from saec.ir.numeric.balls import NO_VALUE
from saec.ir.printing.text import excerpt
from saec.ir.sae import LASTING_HELD
from saec.ir.traversal import postorder
from saec.passes.engine.context import all_simplified
from saec.passes.engine.notes import tagged
from saec.passes.engine.rules import BuiltinPass, Function, Pass, Rule, summary_of
from saec.passes.engine.signatures import Parameter
from saec.passes.engine.workspace import warn

if TYPE_CHECKING:
    from flint import acb

    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

#: Judges a result, given a probe, the result, and the arguments as the operator received them.
Check = Callable[..., "Verdict"]
#: The value of a call, given an evaluator and the arguments as they stand.
Meaning = Callable[..., "acb"]

_UNDEFINED = frozenset({UNDEFINED})
_MAPPED = frozenset({List, Set, Relation, Connective, Truth})


def keeps_value(probe: Probe, result: Expr, u: Expr, *_: object) -> Verdict:
    """The check of an operator whose result has the value of its first argument."""
    return probe.same(u, result)


class Operator:
    """An operator such as `expand`.

    `signature` reads like `taylor(u, x, n, a=0)`. `function` receives the arguments simplified and
    converted by their kinds, and returns the result, or `None` to leave the call as it is. If it
    `maps`, it is applied to each item of a list or set, and each side of a relation. The kinds
    also say which argument is a variable, whether that is bound, and which arguments are held.
    For `--verify`, `check` judges a result, and `meaning` gives a value to a call that lasts.
    `title` names its step in `explain`, where the summary would not do.

    With `fits`, the name is not reserved: a call with other arguments is one of an unknown
    function, so that a new entry breaks no file. If it `commutes`, values may be put in for the
    symbols of its arguments before or after it, with one result.
    """

    def __init__(
        self,
        signature: str,
        summary: str,
        function: Callable[..., Expr | None],
        example: str,
        aliases: tuple[str, ...],
        maps: bool,
        check: Check | None,
        meaning: Meaning | None,
        title: str = "",
        fits: Callable[..., bool] | None = None,
        commutes: bool = False,
    ) -> None:
        self.name, _, written = signature[:-1].partition("(")
        self.parameters = tuple(map(Parameter.parse, written.split(",")))
        self.summary, self.function, self.example = summary, function, example
        self.aliases, self.maps, self.check, self.meaning = aliases, maps, check, meaning
        self.title, self.fits = title or summary, fits
        self.commutes = commutes or check is keeps_value
        self._fewest = sum(p.default is None and not p.repeated for p in self.parameters)
        self._most = None if self.parameters[-1].repeated else len(self.parameters)
        self._readers = [parameter.kind.read for parameter in self.parameters]
        self._takes_anything = all(p.kind.expected == "anything" for p in self.parameters)

    @property
    def is_notation(self) -> bool:
        """Whether it is written with a sign, as `A @ B` is, and so has no name to call it by."""
        return not self.name.isidentifier()

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(map(str, self.parameters))})"

    @property
    def binder(self) -> Binder | None:
        roles = {i: p.kind.role for i, p in enumerate(self.parameters) if p.kind.role}
        is_index = any(parameter.kind.is_index for parameter in self.parameters)
        has_ends = any(parameter.kind.has_ends for parameter in self.parameters)
        return Binder(roles[min(roles)], tuple(roles), is_index, has_ends) if roles else None

    @cached_property
    def held(self) -> Container[int]:
        places = [i for i, parameter in enumerate(self.parameters) if parameter.kind.is_held]
        holds_rest = places and self.parameters[places[-1]].repeated
        return range(places[0], sys.maxsize) if holds_rest else frozenset(places)

    def takes(self, arguments: Sequence[Expr]) -> bool:
        """Whether a call with these arguments is one of this operator."""
        return self.fits is None or (not self.count_error(len(arguments)) and self.fits(*arguments))

    def parameter(self, index: int) -> Parameter:
        return self.parameters[min(index, len(self.parameters) - 1)]

    def count_error(self, count: int) -> str | None:
        """What is wrong with a call that has `count` arguments, if anything."""
        most = self._most
        if self._fewest <= count and (most is None or count <= most):
            return None
        wanted = {None: f"{self._fewest} or more", self._fewest: f"{most}"}.get(
            most, f"{self._fewest} to {most}"
        )
        return f"{self.usage} takes {wanted} argument{'s' * (wanted != '1')}, not {count}"

    def maps_over(self, u: Expr) -> bool:
        return self.maps and type(u) in _MAPPED

    def read(self, arguments: tuple[Expr, ...]) -> list[Any]:
        """The arguments as `function` takes them."""
        if self._takes_anything:
            return list(arguments)
        values, readers = [], self._readers
        for index, argument in enumerate(arguments):
            if (value := readers[index if index < len(readers) else -1](argument)) is None:
                parameter = self.parameter(index)
                raise MathError(
                    f"argument {index + 1} of {self.usage} must be {parameter.kind.expected}, "
                    f"not {excerpt(argument, 40)}"
                )
            values.append(value)
        return values

    def value(self, at: OperatorEvaluator, arguments: tuple[Expr, ...]) -> acb:
        if self.meaning is None or self.count_error(len(arguments)):
            return NO_VALUE
        return self.meaning(at, *arguments)

    def rewrite(self, node: Call) -> Expr | None:
        if problem := self.count_error(len(node.children)):
            if self.fits is None:
                raise MathError(problem)
            return None
        # In a partial pipeline, settled arguments may still be short of simplified.
        eager = all_simplified(given := eager_operands(node))
        if not _UNDEFINED.isdisjoint(eager):
            return UNDEFINED
        arguments = (node if eager is given else with_eager_operands(node, eager)).children
        if self.fits is not None and not self.takes(arguments):
            warn(misfit_warning(node, self.usage))
            return None
        if self.maps_over(first := arguments[0]):
            items = tuple(Call(self.name, (item, *arguments[1:])) for item in first.operands)
            return first.rebuild(items) if items else first
        if self.check is keeps_value and _has_infinite_term(first):
            return first
        result = self.function(*self.read(arguments))
        if len(eager) < len(arguments) and (result is None or result.head == self.name):
            LASTING_HELD.add(self.name)
        return Call(self.name, arguments) if result is None else result


def _has_infinite_term(u: Expr) -> bool:
    """Algebra would cancel it."""
    return u is INFINITY or (
        id(u) in OVER_INFINITY
        and INFINITY in postorder(u, lambda v: v.children if v.head in ("+", "*", "^") else ())
    )


def misfit_warning(u: Expr, usage: str) -> str:
    message = f"{excerpt(u, 40)} does not fit {usage}, so it is an unknown function"
    return tagged("unknown-function", message)


#: Every operator by name, and the name for each spelling of it as `folded` gives that.
OPERATORS: dict[str, Operator] = {}
OPERATOR_SPELLINGS: dict[str, str] = {}


def folded(name: str) -> str:
    """A call's name without case or underscores: `DegreeGPE` is `degree_gpe`."""
    return name.replace("_", "").lower()


class OperatorPass(BuiltinPass):
    """A pass that carries out calls of operators."""

    def operator(
        self,
        signature: str,
        example: str,
        *,
        aliases: tuple[str, ...] = (),
        maps: bool = False,
        check: Check | None = None,
        meaning: Meaning | None = None,
        title: str = "",
        fits: Callable[..., bool] | None = None,
        commutes: bool = False,
    ) -> Callable[[Function], Function]:
        """Add the decorated function as an operator; see `Operator` for the arguments."""

        def add(function: Function) -> Function:
            summary = summary_of(function)
            entry = Operator(
                signature, summary, function, example, aliases, maps, check, meaning, title,
                fits, commutes,
            )  # fmt: skip
            OPERATORS[entry.name] = entry
            for name in () if entry.is_notation else (entry.name, *aliases):
                OPERATOR_SPELLINGS[folded(name)] = entry.name
            declare(entry.name, entry.binder, entry.held, fits and entry.takes)
            self.add(Rule(entry.name, summary, entry.rewrite, (entry.name,)))
            return function

        return add


def operators_of(owner: Pass) -> list[Operator]:
    """The operators that a pass carries out."""
    entries = (OPERATORS.get(rule.name) for rule in owner.rules if rule.targets == (rule.name,))
    return [entry for entry in entries if entry is not None]


def series_variables(trees: Iterable[Expr]) -> set[Expr]:
    """The variables in which these trees ask for a series."""
    return {
        argument
        for tree in trees
        for node in postorder(tree)
        if type(node) is Call and node.head in OPERATORS
        for parameter, argument in zip(OPERATORS[node.head].parameters, node.children, strict=False)
        if parameter.kind.ascends
    }
