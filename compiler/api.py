"""The functions of the Python interface, other than the operators."""

from __future__ import annotations

import os
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from saec.driver import Compilation, Plan, load
from saec.frontend.foreign import swapped_arguments
from saec.frontend.parser import is_symbol_name
from saec.frontend.program import Result
from saec.frontend.scope import Scope
from saec.frontend.source import Source, SourceError
from saec.ir.binding import is_binder
from saec.ir.errors import LimitError, MathError, PassError, SaecError
from saec.ir.indexed import MATRIX_PRODUCT
from saec.ir.limits import Limits, limited
from saec.ir.nodes import Expr, List, Set, Symbol, as_node, make, whole
from saec.ir.reasoning.assumptions import NOTHING, Assumptions
from saec.ir.recursion import Recursive, value_of
from saec.passes import STANDARD, Observer, Pipeline
from saec.passes.algorithms.assuming import note_strays
from saec.passes.engine.context import assumed, assumptions
from saec.passes.engine.names import builtin_name, is_resolved, named_call
from saec.passes.engine.notes import tagged
from saec.passes.engine.operators import OPERATORS
from saec.passes.engine.workspace import Workspace, active_workspace
from saec.passes.lowering.job import Arithmetic, Signature
from saec.passes.pipeline import estimating

if TYPE_CHECKING:
    from fractions import Fraction

    from saec.backends.settings import Settings

#: What the interface takes for an expression. A string is source text.
ExprLike: TypeAlias = "Expr | int | Fraction | str | Sequence[ExprLike] | set[Any] | frozenset[Any]"

#: What `load=` takes: the name of a prelude or the path of a file, or several.
Preludes: TypeAlias = "str | os.PathLike[str] | Sequence[str | os.PathLike[str]]"

_COLLECTIONS = (list, tuple, set, frozenset)


class SaecWarning(UserWarning):
    """A result is `Undefined`, rests on an assumption, or may not be what was meant."""


class _SourceLimitError(SourceError, LimitError):
    """A limit reached by source text: located like the one, and caught like either."""


def run_source(source: str, plan: Plan, syntax: str = "saec", preludes: Preludes = ()) -> Any:
    """The output of the last statement that prints."""
    outputs = _outputs(_compilation(source, plan, syntax, preludes))
    if not outputs:
        raise MathError("the source has no statement that prints")
    if isinstance(outputs[-1], str):
        raise MathError(f"{outputs[-1][:40]} is not an algebraic expression")
    return outputs[-1]


def compiled_scope(source: str, preludes: Preludes = ()) -> Scope:
    """What the source defines."""
    _outputs(compilation := _compilation(source, Plan(stop_after="parse"), "saec", preludes))
    return compilation.program.scope


def _compilation(source: str, plan: Plan, syntax: str, preludes: Preludes) -> Compilation:
    if syntax not in ("saec", "wolfram", "json"):
        raise SaecError(f"there is no syntax '{syntax}'; there are saec, wolfram and json")
    scope = _scope_of(preludes, plan) if preludes else None
    if scope and syntax != "saec":
        raise SaecError("definitions can be loaded only before source in saec's own language")
    return Compilation(load(Source("<source>", source), syntax, scope), plan)


def _outputs(compilation: Compilation) -> list[Any]:
    outcomes = list(compilation)
    diagnostics = list(dict.fromkeys(d for outcome in outcomes for d in outcome.diagnostics))
    if errors := [d for d in diagnostics if d.severity == "error"]:
        error = compilation.error
        if isinstance(error, PassError) or not isinstance(error, SaecError):
            raise error or SourceError(errors)
        limit = isinstance(error, LimitError) or isinstance(error.__cause__, LimitError)
        raise (_SourceLimitError if limit else SourceError)(errors)
    for message in dict.fromkeys(d.message for d in diagnostics):
        _warn(message)
    return [outcome.output for outcome in outcomes if outcome.output is not None]


def _scope_of(preludes: Preludes, plan: Plan) -> Scope:
    from saec.loading import loaded

    names = [preludes] if isinstance(preludes, str | os.PathLike) else preludes
    scope, diagnostics = loaded(names, plan)
    for diagnostic in diagnostics:
        _warn(diagnostic.message)
    return scope


def _warn(message: str) -> None:
    """Warn in the name of the first caller outside saec."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__name__", "").partition(".")[0] in (
        "saec",
        "contextlib",
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SaecWarning, stacklevel=level)


def run_tree(tree: Expr, pipeline: Pipeline = STANDARD, observers: Sequence[Observer] = ()) -> Expr:
    """As under `remarks_as_warnings`, which would cost a small call a tenth of its time."""
    if active_workspace() is not None:
        return pipeline.run(tree, observers)
    with Workspace() as workspace:
        result = pipeline.run(tree, observers)
    for remark in workspace.remarks:
        _warn(remark.message)
    return result


@contextmanager
def remarks_as_warnings() -> Iterator[None]:
    if active_workspace() is not None:  # called from a user's rule
        yield
        return
    with Workspace() as workspace:
        yield
    for remark in workspace.remarks:
        _warn(remark.message)


def _from_number(value: object) -> Expr | None:
    if isinstance(value, Expr):
        return value
    if type(value) is int:
        return whole(value)
    if isinstance(value, float | complex):
        raise InexactError(
            f"{value!r} is not exact; write it as a Fraction, or as source text such as '0.1'"
        )
    try:
        return as_node(value)
    except TypeError:
        return None


class InexactError(SaecError, TypeError):
    """A Python value was given that has no exact meaning as an expression."""


def as_expression(value: ExprLike) -> Expr:
    if isinstance(value, Expr):
        return value
    if type(value) is int:
        return whole(value)
    return nested(value, _as_item)


def nested(value: object, convert: Callable[[Any], Expr]) -> Expr:
    """Python's lists and sets as ours, to any depth, with every other item converted."""
    open_ids: set[int] = set()

    def collection(items: Any) -> Recursive[Expr]:
        if id(items) in open_ids:
            raise InexactError("this list contains itself")
        open_ids.add(id(items))
        members = []
        for item in items:
            members.append(
                (yield collection(item)) if isinstance(item, _COLLECTIONS) else convert(item)
            )
        open_ids.remove(id(items))
        return List(members) if isinstance(items, list | tuple) else Set(members)

    return value_of(collection(value)) if isinstance(value, _COLLECTIONS) else convert(value)


def _as_item(value: object) -> Expr:
    if isinstance(value, str):
        return compile(value)
    if (expression := _from_number(value)) is None:
        raise InexactError(
            "expected an expression, int, Fraction, list or source text, "
            f"not {type(value).__name__}"
        )
    return expression


def apply(name: str, *arguments: ExprLike | None) -> Expr:
    """The simplified call of a function or operator by name; an unknown one stays symbolic."""
    given = [argument for argument in arguments if argument is not None]
    entry = OPERATORS.get(builtin_name(name, len(given)) or "")
    held = entry.held if entry else ()
    if held:
        given = [parse(a) if i in held and isinstance(a, str) else a for i, a in enumerate(given)]
    operands = tuple(map(as_expression, given))
    is_plain = name.isidentifier() and is_resolved(name, len(operands))
    tree = make(name, operands) if is_plain else named_call(name, operands)
    if len(tree.children) == 4 and (message := swapped_arguments(tree)):
        _warn(tagged("arguments", message))
    if assumptions() is not NOTHING and is_binder(tree):
        with remarks_as_warnings():
            note_strays(tree)
    return run_tree(tree)


def parse(source: str, *, syntax: str = "saec", load: Preludes = ()) -> Expr:
    """The tree as typed (BAE) of the last statement, with earlier definitions put in."""
    result: Expr = run_source(source, Plan(Pipeline(()), parse_only=True), syntax, load)
    return result


def compile(
    source: ExprLike,
    *,
    pipeline: Pipeline = STANDARD,
    limits: Limits | None = None,
    syntax: str = "saec",
    load: Preludes = (),
) -> Expr:
    """The simplified form (SAE) of an expression, or of the last statement of source text."""
    with limited(limits):
        if not isinstance(source, str):
            if not load:
                return run_tree(as_expression(source), pipeline)
            source, syntax = str(as_expression(source)), "saec"
        result: Expr = run_source(source, Plan(pipeline), syntax, load)
        return result


def symbols(names: str | Iterable[str]) -> Any:
    """Symbols for names separated by spaces or commas: one for one name, else a tuple."""
    written = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    found = list(map(_symbol, written))
    return found[0] if isinstance(names, str) and len(found) == 1 else tuple(found)


def _symbol(name: str) -> Symbol:
    name = unicodedata.normalize("NFC", name)
    if not is_symbol_name(name) or type(Symbol(name)) is not Symbol:
        raise MathError(f"{name!r} cannot be the name of a symbol")
    return Symbol(name)


def emit(
    expression: ExprLike,
    format: str = "text",
    *,
    descending: bool = False,
    order: str = "ascending",
    accurate: bool = False,
    complex: bool = False,
) -> str:
    """The expression in one of the formats of `--emit`, except `png`, and one of `--order`.

    `accurate` and `complex` are `--accurate` and `--complex`.
    """
    from saec.backends import SIGNED_FORMATS
    from saec.backends.settings import Settings, known_order

    code = Arithmetic(complex, accurate)
    if all(code) or (any(code) and format not in SIGNED_FORMATS):
        raise SaecError("accurate and complex are for C and Python, and exclude each other")
    settings = Settings(format, known_order("descending" if descending else order), arithmetic=code)
    if format not in SIGNED_FORMATS and not isinstance(expression, str):
        return formatted(as_expression(expression), settings)
    u, origins, given = in_context(
        expression, Plan(code=code if format in SIGNED_FORMATS else None)
    )
    with assumed(given):
        return formatted(u, settings.asked(*origins))


def in_context(expression: ExprLike, plan: Plan) -> tuple[Expr, Sequence[Expr], Assumptions]:
    """A value, the trees that it came of, and what is assumed of it."""
    if not isinstance(expression, str):
        u = as_expression(expression)
        if plan.code is not None and u.settled is None:
            from saec.passes.lowering.derivatives.holding import held_statement

            with remarks_as_warnings():
                if (held := held_statement(u, Pipeline.run, plan.code)) is not None:
                    return held, (), assumptions()
        return run_tree(u) if assumptions() else u, (), assumptions()

    def keep(result: Result, _: object) -> object:
        value = result.value
        return value if isinstance(value, str) else (value, result.origins, assumptions())

    found: tuple[Expr, Sequence[Expr], Assumptions] = run_source(
        expression, plan._replace(emit=keep)
    )
    return found


def formatted(u: Expr, settings: Settings) -> str:
    from saec.backends import FORMATS, backend
    from saec.backends.settings import Entry

    if (name := settings.format) not in FORMATS or name == "png":
        raise SaecError(f"there is no text format '{name}'; the formats are {', '.join(FORMATS)}")
    module = backend(name)
    with remarks_as_warnings():
        output = module.emit(u, settings)
    if hasattr(module, "document"):
        output = module.document([Entry(output, "<source>", 1, None)], settings)
    return output.decode() if isinstance(output, bytes) else str(output)


def operate(head: str, *operands: object) -> Any:
    """Python's arithmetic operators on expressions."""
    if head == MATRIX_PRODUCT:
        operands = tuple(
            nested(o, _as_item) if isinstance(o, list | tuple) else o for o in operands
        )
    converted: list[Any] = [*map(_from_number, operands)]
    if converted[0] is None or converted[-1] is None:
        return NotImplemented
    return run_tree(make(head, converted))


def lambdify(
    expression: ExprLike,
    parameters: ExprLike | None = None,
    *,
    native: bool = False,
    accurate: bool = False,
) -> Callable[..., Any]:
    """A Python function on numbers or NumPy arrays. By default it takes the symbols, sorted.

    A list among the parameters takes a sequence. `native` makes machine code, by the system's C
    compiler, and `accurate` is `--accurate`.
    """
    from saec.backends.settings import Settings

    code = Arithmetic(is_accurate=accurate)
    u, _, given = in_context(expression, Plan(code=code))
    settings = Settings(arithmetic=code, signature=_signature(parameters))
    try:
        if native:
            from saec.backends.code.native import compiled
        else:
            from saec.backends.python import compiled
        with remarks_as_warnings(), assumed(given):
            return compiled(u, settings)
    except ImportError as error:
        package = (error.name or "numpy").partition(".")[0]
        name = {"numpy": "NumPy", "scipy": "SciPy"}.get(package, package)
        raise SaecError(f"lambdify needs {name}; install it with: pip install {package}") from None


def _signature(parameters: ExprLike | None) -> Signature | None:
    if parameters is None:
        return None
    named = as_expression(symbols(parameters) if isinstance(parameters, str) else parameters)
    each = named.children if isinstance(named, List) else [named]
    return Signature(None, [("values" if isinstance(u, List) else str(u), u) for u in each])


def evaluate(
    expression: ExprLike, at: Mapping[Any, ExprLike] | None = None, *, digits: int = 15
) -> str:
    """The decimal value as `saec eval` prints it; `at` gives symbols, or their names, values."""
    from saec.backends.decimals import DecimalPrinter, at_values

    if digits < 1:
        raise MathError("digits must be 1 or more")
    u, _, given = in_context(expression, Plan(fallback=estimating()))
    values = {as_expression(x): as_expression(value) for x, value in (at or {}).items()}
    with remarks_as_warnings(), assumed(given):
        return DecimalPrinter(digits).print(at_values(u, values))
