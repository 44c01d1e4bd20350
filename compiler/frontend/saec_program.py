"""A program in saec's own language: definitions, declarations, and statements that print."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from saec.frontend.advice import doubts
from saec.frontend.parser import Parser, is_name
from saec.frontend.program import Backend, Program, Result
from saec.frontend.prose import refuse_prose
from saec.frontend.reading import Reading
from saec.frontend.rules import check_arrows, check_rule, heading_of
from saec.frontend.scope import Scope, written_item
from saec.frontend.source import MisreadError, Source, Span
from saec.frontend.spelling import LATEX_HINT, lexer_text
from saec.frontend.statements import RULE_START, split_statements
from saec.ir.arrows import ARROW, is_arrow
from saec.ir.binding import eager_operands, with_eager_operands
from saec.ir.derivatives import split_head
from saec.ir.errors import MathError, SaecError
from saec.ir.indexed import split_name
from saec.ir.nodes import Call, Expr, Infinite, List, Relation, Symbol
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.conditions import PREDICATES
from saec.ir.sae import LASTING_HELD
from saec.ir.traversal import postorder
from saec.passes.algorithms.assuming import note_strays, with_conditions
from saec.passes.algorithms.inlining import UserFunction
from saec.passes.engine.context import assumptions, current, simplified
from saec.passes.engine.names import builtin_name, is_reserved
from saec.passes.engine.notes import tagged
from saec.passes.engine.operators import OPERATORS, misfit_warning
from saec.passes.engine.workspace import Workspace, note, quietly, warn
from saec.passes.operators.rules import RULES, are_rules, law_of, laws_of

_DECLARATION = re.compile(rf"(?:assume|use)[ \t]*\(|{RULE_START.pattern}")


class SaecProgram(Program):
    def __init__(self, source: Source, scope: Scope | None = None) -> None:
        self.source, self.scope = source, scope or Scope()
        self._text = lexer_text(source.text)
        self.spans = split_statements(self._text)
        self._parser = Parser(self._text)

    def defines(self, index: int) -> bool:
        start, end, _ = self.spans[index]
        return self._assigns(index) or _DECLARATION.match(self._text, start, end) is not None

    def _assigns(self, index: int) -> bool:
        return self._text.find(":=", *self.spans[index][:2]) >= 0

    def rule_name(self, index: int) -> str | None:
        found = RULE_START.match(self._text, *self.spans[index][:2])
        return found["name"] if found else None

    def may_define(self, function: str) -> bool:
        written = re.search(rf"\b{re.escape(function)}\s*\([^()]*\)\s*:=", self._text)
        return written is not None or super().may_define(function)

    def defined_name(self, index: int) -> str | None:
        start, end, _ = self.spans[index]
        name = re.compile(r"\w+(?:\[-?[0-9]+\])*").match(self._text, start, end)
        return name[0] if name and self._assigns(index) else None

    def abandon(self, index: int) -> None:
        if name := self.rule_name(index) or self.defined_name(index):
            self.scope.define(name, None)

    def execute(self, index: int, backend: Backend) -> Result | None:
        span = self.spans[index]
        heading = heading_of(self._text, span) if self._text[span.start] == "r" else None
        reading = self._read(span := heading.body if heading else span)
        if heading:
            check_rule(heading, reading)
        if "→" in reading.text:
            check_arrows(reading)
            LASTING_HELD.add(ARROW)
        target = None if reading.target is None else self._defined(reading.target, span)
        parameters = _parameters(target, span) if target is not None else ()
        if heading:
            parameters = tuple(heading.variables)
        if reading.after_brackets and (scalars := self._indexed_scalars(reading, parameters)):
            reading = self._parser.parse(span, self.scope.values, reading.products | scalars)
            message = "this is a product with a list, since only a list or a name has an index"
            backend.report("note", tagged("precedence", message), min(scalars))
        declaration = self._declaration(reading) if type(reading.tree) is Call else None
        for kind, message, offset, severity in doubts(reading, span.start, self.scope, parameters):
            backend.report(severity, tagged(kind, message), offset)
        if isinstance(target, Call):
            self._define_function(target.head, parameters, reading, span)
            return None
        tree, sites = self.scope.bind(reading, parameters)
        try:
            if heading:
                if heading.name in self.scope.rules:
                    note("name", f"this takes the place of the earlier rule {heading.name}")
                self.scope.define_rule(law_of(tree, heading.name, parameters))
                return None
            if declaration:
                declaration(tree.children)
                return None
            if assumptions() and not self.scope.values.keys().isdisjoint(reading.symbols):
                note_strays(tree)
            if isinstance(target, Symbol):
                self._define_value(target.name, tree, backend)
                return None
            value = backend.finish(tree)
        except SaecError as error:
            raise _located(error, sites) from error.__cause__
        written = reading.tree
        if type(written) is Relation:
            self._note_idle_equation(written, span, backend)
        elif is_arrow(written):
            message = "this rule is only printed; apply it with rewrite(u, rule) or use(rule)"
            backend.report("note", tagged("equation", message), span.start)
        if not (isinstance(written, Symbol) and written.name in self.scope.values):
            return Result(value)
        origins = (self.scope.origins.get(written.name, written),)
        return Result(value, reading.text if reading.text.isidentifier() else None, origins)

    def _define_value(self, name: str, tree: Expr, backend: Backend) -> None:
        later = None if name.endswith("]") else backend.postpone(tree)
        self.scope.define(name, backend.evaluate(tree) if later is None else later)
        self.scope.origins[name] = tree
        if later is not None:
            self.scope.postponed.add(name)

    def _declaration(self, reading: Reading) -> Callable[[Sequence[Expr]], None] | None:
        """What carries out `assume(…)` or `use(…)`, unless the name is the user's."""
        name, arguments = reading.tree.head, reading.tree.children
        if name not in ("assume", "use") or reading.target is not None or not arguments:
            return None
        if name in self.scope.functions or not _DECLARATION.match(reading.text):
            return None
        if name == "use" and not are_rules(List(arguments)):
            warn(misfit_warning(reading.tree, "use(rule, …)"))
            return None
        for call in [c for c in reading.calls if c is reading.tree or c.head in PREDICATES]:
            if call.head not in self.scope.functions:
                del reading.calls[call]  # real(x, y) is no misfit here
        return self._assume if name == "assume" else self._use

    def _assume(self, conditions: Sequence[Expr]) -> None:
        self.scope.assumptions = with_conditions(conditions, notes_emptiness=True)

    def _use(self, rules: Sequence[Expr]) -> None:
        if not are_rules(given := List(rules)):
            raise MathError(f"use takes rules, and {excerpt(given, 40)} has something else")
        self.scope.settle(self.scope.values)
        laws = laws_of(given, self.scope.rules)
        self.scope.used = tuple(dict.fromkeys([*self.scope.used, *laws]))
        if (passes := [p.name for p in current().pipeline]) and RULES.name not in passes:
            warn(f"use has no effect, since the pipeline lacks the pass '{RULES.name}'")

    def _read(self, span: Span) -> Reading:
        text = self._text[span.start : span.end]
        if (
            "{" in text
            and (brace := re.search(r"\^\s*\{", text))
            and "\\" not in text
            and "$" not in text
        ):
            raise MisreadError(f"an exponent in braces; {LATEX_HINT}", span.start + brace.start())
        refuse_prose(text, span.start, self.scope.values)
        return self._parser.parse(span, self.scope.values)

    def _defined(self, target: Expr, span: Span) -> Expr:
        """`x[0]` is a name."""
        if (symbol := written_item(target)) is None:
            return target
        if (stem := split_name(symbol.name)[0]) in self.scope.values:
            raise MisreadError(f"{stem} is defined as a whole, so no item of it can be", span.start)
        return symbol

    def _indexed_scalars(self, reading: Reading, parameters: Sequence[Symbol]) -> frozenset[int]:
        """Where brackets follow an expression that is no list, as in `(x + 1)[2]`."""

        def is_scalar(written: Expr) -> bool:
            u = self.scope.bind_part(written, reading, parameters)
            nodes = list(postorder(u))
            operators = [OPERATORS[v.head] for v in nodes if v.head in OPERATORS]
            if any(isinstance(v, List) or v in parameters for v in nodes):
                return False
            if any(entry.fits or entry.is_notation for entry in operators):
                return False
            with Workspace(), suppress(SaecError):
                return not operators or not isinstance(simplified(u), List)
            return False

        return frozenset(at for at, u in reading.after_brackets.items() if is_scalar(u))

    def _define_function(
        self, name: str, parameters: tuple[Symbol, ...], reading: Reading, span: Span
    ) -> None:
        recursive = MisreadError(
            f"{name} is defined in terms of itself; recursion is not allowed", span.start
        )
        if _calls(reading.tree, name):
            raise recursive
        body, _ = self.scope.bind(reading, parameters)
        if _calls(body, name) and not builtin_name(name):
            raise recursive
        self.scope.define(name, UserFunction.of(parameters, body))

    @cached_property
    def _last_uses(self) -> dict[str, int]:
        return {word[0]: word.start() for word in re.finditer(r"[^\W\d]\w*", self._text)}

    def _note_idle_equation(self, equation: Relation, span: Span, backend: Backend) -> None:
        left = equation.operands[0]
        name = left.name if isinstance(left, Symbol) else left.head
        if (
            equation.head == "="
            and name not in self.scope.values
            and self._last_uses.get(name, 0) >= span.end
        ):
            if type(left) is Symbol or (type(left) is Call and not is_reserved(name)):
                backend.report(
                    "note",
                    tagged(
                        "equation",
                        "'=' states an equation and binds nothing; write := to define a name",
                    ),
                    span.start,
                )


def _calls(tree: Expr, name: str) -> bool:
    return any(type(node) is Call and split_head(node.head)[0] == name for node in postorder(tree))


def _parameters(target: Expr, span: Span) -> tuple[Symbol, ...]:
    """`Infinity` is a name like any other here, so that a file may have it as its own."""
    parameters = tuple(p for p in target.operands if type(p) is Symbol or isinstance(p, Infinite))
    is_named = type(target) in (Symbol, Infinite) or (type(target) is Call and is_name(target.head))
    if not is_named or len(parameters) < len(target.operands):
        raise MisreadError(
            "only a name, or a function of names such as f(x, y), can be defined", span.start
        )
    if len(set(parameters)) < len(parameters):
        raise MisreadError("a parameter is named twice", span.start)
    return parameters


def _located(error: SaecError, sites: dict[Expr, int]) -> SaecError:
    """Set `error.offset` to the written node that had become `error.node` when it failed."""
    failed = error.node
    candidates = [site for site in sites if failed is not None and site.head == failed.head]
    for site in candidates:
        with suppress(SaecError), quietly():
            operands = map(simplified, eager_operands(site))
            if len(candidates) == 1 or with_eager_operands(site, operands) is failed:
                error.offset = sites[site]
                break
    return error
