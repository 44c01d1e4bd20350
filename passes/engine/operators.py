"""An operator's entry: its signature, variables, documentation, example and check.

The parser, `--verify`, help, completion, the Python interface and the reference page all read it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from saec.ir.binding import Binder, Role, declare, eager_operands, with_eager_operands
from saec.ir.errors import MathError
from saec.ir.nodes import (
    UNDEFINED,
    Call,
    Connective,
    Constant,
    Expr,
    Integer,
    List,
    Number,
    Power,
    Relation,
    Set,
    Symbol,
    Truth,
)
from saec.ir.numeric.balls import NO_VALUE
from saec.ir.parts import is_algebraic, is_variable
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.engine.context import simplified
from saec.passes.engine.rules import BuiltinPass, Function, Pass, Rule, summary_of

if TYPE_CHECKING:
    from flint import acb

    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

#: Judges a result, given a probe, the result, and the arguments as the operator received them.
Check = Callable[..., "Verdict"]
#: The value of a call, given an evaluator and the arguments as they stand.
Meaning = Callable[..., "acb"]


def keeps_value(probe: Probe, result: Expr, u: Expr, *_: object) -> Verdict:
    """The check of an operator whose result has the value of its first argument."""
    return probe.same(u, result)


class Kind(NamedTuple):
    """What an argument must be; `read` gives it in the form the operator wants, or `None`."""

    expected: str
    read: Callable[[Expr], Any]
    #: If the argument names variables, what the operator does with them.
    role: Role | None = None
    #: Whether the operator gets the argument as written, and simplifies it if and when it likes.
    is_held: bool = False
    #: Whether the result is a series in this variable, which people write from the lowest power up.
    ascends: bool = False


def _is_general_variable(u: Expr) -> bool:
    return is_algebraic(u) and not isinstance(u, Number)


def _such(test: Callable[[Expr], bool]) -> Callable[[Expr], Expr | None]:
    return lambda u: u if test(u) else None


def _several(test: Callable[[Expr], bool]) -> Callable[[Expr], tuple[Expr, ...] | None]:
    def read(u: Expr) -> tuple[Expr, ...] | None:
        items = u.operands if isinstance(u, Set | List) else (u,)
        return items if all(map(test, items)) else None

    return read


KINDS = {
    "any": Kind("anything", lambda u: u),
    "held": Kind("anything", lambda u: u, is_held=True),
    "free": Kind("a variable (a symbol or a call)", _such(is_variable), Role.FREE),
    "bound": Kind("anything", lambda u: u, Role.BOUND),
    "expression": Kind("an algebraic expression", _such(is_algebraic)),
    "integer": Kind("an integer", lambda u: int(u) if isinstance(u, Integer) else None),
    "natural": Kind(
        "a non-negative integer",
        lambda u: int(u) if isinstance(u, Integer) and u.value.p >= 0 else None,
    ),
    "list": Kind("a list", lambda u: u.operands if isinstance(u, List) else None),
    "set": Kind("a set", lambda u: u.operands if isinstance(u, Set) else None),
    "collection": Kind(
        "a set or list", lambda u: u.operands if isinstance(u, Set | List) else None
    ),
    "name": Kind("a name", lambda u: u.name if type(u) is Symbol else None),
    "symbol": Kind("a variable (a symbol)", _such(lambda u: type(u) is Symbol), Role.NAMED),
    "series": Kind(
        "a variable (a symbol)", _such(lambda u: type(u) is Symbol), Role.NAMED, ascends=True
    ),
    "variable": Kind("a variable (a symbol or a call)", _such(is_variable), Role.NAMED),
    "variables": Kind(
        "a variable, or a set or list of variables", _several(is_variable), Role.NAMED
    ),
    "powers": Kind(
        "a variable or power, or a set of them",
        _several(lambda u: is_variable(u) or isinstance(u, Power) or type(u) is Constant),
        Role.NAMED,
    ),
    "general": Kind(
        "a variable (any non-numeric expression)", _such(_is_general_variable), Role.NAMED
    ),
    "generals": Kind(
        "a variable (any non-numeric expression), or a set of them",
        _several(_is_general_variable),
        Role.NAMED,
    ),
}

#: A parameter's letter gives its kind, unless the signature says `letter: kind`.
_KIND_OF_LETTER = {
    "u": "expression", "v": "expression", "a": "expression", "x": "variable", "S": "variables",
    "n": "natural", "j": "natural", "L": "list", "M": "list", "A": "set", "B": "set",
    "e": "any", "t": "any", "r": "any",
}  # fmt: skip


class Parameter(NamedTuple):
    name: str
    kind: Kind
    #: The default as documented, if the argument may be left out.
    default: str | None
    repeated: bool

    @classmethod
    def parse(cls, written: str) -> Parameter:
        declaration, optional, default = written.partition("=")
        name, _, kind = declaration.strip(" *").partition(": ")
        return cls(
            name,
            KINDS[kind or _KIND_OF_LETTER[name]],
            default if optional else None,
            "*" in written,
        )

    def __str__(self) -> str:
        if self.repeated:
            return "…"
        if self.default is None:
            return self.name
        return f"{self.name}={self.default}" if self.default else f"[{self.name}]"


class Operator:
    """An operator such as `expand`.

    `signature` reads like `taylor(u, x, n, a=0)`. `function` receives the arguments simplified and
    converted by their kinds, and returns the result, or `None` to leave the call as it is. If it
    `maps`, it is applied to each item of a list or set, and each side of a relation. The kinds
    also say which argument is a variable, whether that is bound, and which arguments are held.
    For `--verify`, `check` judges a result, and `meaning` gives a value to a call that lasts.
    `title` names its step in `explain`, where the summary would not do.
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
    ) -> None:
        self.name, _, written = signature[:-1].partition("(")
        self.parameters = tuple(map(Parameter.parse, written.split(",")))
        self.summary, self.function, self.example = summary, function, example
        self.aliases, self.maps, self.check, self.meaning = aliases, maps, check, meaning
        self.title = title or summary
        self._fewest = sum(p.default is None and not p.repeated for p in self.parameters)

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(map(str, self.parameters))})"

    @property
    def binder(self) -> Binder | None:
        roles = {i: p.kind.role for i, p in enumerate(self.parameters) if p.kind.role}
        return Binder(roles[min(roles)], tuple(roles)) if roles else None

    @property
    def held(self) -> list[int]:
        return [i for i, parameter in enumerate(self.parameters) if parameter.kind.is_held]

    def parameter(self, index: int) -> Parameter:
        return self.parameters[min(index, len(self.parameters) - 1)]

    def count_error(self, count: int) -> str | None:
        """What is wrong with a call that has `count` arguments, if anything."""
        most = None if self.parameters[-1].repeated else len(self.parameters)
        if self._fewest <= count and (most is None or count <= most):
            return None
        wanted = {None: f"{self._fewest} or more", self._fewest: f"{most}"}.get(
            most, f"{self._fewest} to {most}"
        )
        return f"{self.usage} takes {wanted} argument{'s' * (wanted != '1')}, not {count}"

    def maps_over(self, u: Expr) -> bool:
        return self.maps and isinstance(u, List | Set | Relation | Connective | Truth)

    def read(self, arguments: tuple[Expr, ...]) -> list[Any]:
        """The arguments as `function` takes them."""
        values = []
        for index, argument in enumerate(arguments):
            parameter = self.parameter(index)
            if (value := parameter.kind.read(argument)) is None:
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
        if problem := self.count_error(len(node.operands)):
            raise MathError(problem)
        # In a partial pipeline, settled arguments may still be short of simplified.
        eager = tuple(map(simplified, given := eager_operands(node)))
        if UNDEFINED in eager:
            return UNDEFINED
        arguments = (node if eager == given else with_eager_operands(node, eager)).children
        first, *rest = arguments
        if self.maps_over(first):
            items = tuple(Call(self.name, (item, *rest)) for item in first.operands)
            return first.rebuild(items) if items else first
        result = self.function(*self.read(arguments))
        return Call(self.name, arguments) if result is None else result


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
    ) -> Callable[[Function], Function]:
        """Add the decorated function as an operator; see `Operator` for the arguments."""

        def add(function: Function) -> Function:
            summary = summary_of(function)
            entry = Operator(
                signature, summary, function, example, aliases, maps, check, meaning, title
            )
            OPERATORS[entry.name] = entry
            OPERATOR_SPELLINGS.update({folded(name): entry.name for name in (entry.name, *aliases)})
            declare(entry.name, entry.binder, entry.held)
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
