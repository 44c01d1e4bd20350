"""What the commands that compile programs share: inputs, workers, messages, and the output."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from saec.backends import CODE_FORMATS, SIGNED_FORMATS
from saec.cli import terminal
from saec.cli.audience import Audience
from saec.cli.usage import UsageError
from saec.driver import SOURCE_ERROR, SUCCESS, Compilation, Outcome, Plan, Statement, load
from saec.frontend.decoding import decode, read_source
from saec.frontend.parser import Parser
from saec.frontend.program import Program, Result
from saec.frontend.saec_program import SaecProgram
from saec.frontend.scope import Scope
from saec.frontend.source import Diagnostic, Source, SourceError, Span
from saec.frontend.spelling import lexer_text
from saec.ir.errors import MathError, SaecError
from saec.ir.flint_state import cores
from saec.ir.nodes import Call, Expr, Symbol
from saec.ir.printing.characters import printable
from saec.ir.traversal import transform
from saec.passes import Observer, Pipeline
from saec.passes.engine.names import builtin_name, nearest_builtin
from saec.passes.engine.operators import operators_of
from saec.passes.lowering.job import Arithmetic
from saec.passes.pipeline import simplifies_fully
from saec.system.files import replace_file

if TYPE_CHECKING:
    from saec.passes.algorithms.matching.laws import Law

#: With this many statements that define nothing, a file is worth all the cores.
_LONG_FILE = 400


def expression_of(result: Result) -> Expr:
    if isinstance(result.value, str):
        raise MathError(
            f"{result.value[:40]} is not an algebraic expression, and has only a Wolfram form"
        )
    return result.value


class Batch:
    """One run over all the inputs of a command line."""

    def __init__(self, options: Namespace) -> None:
        if not options.files and not options.sources:
            raise UsageError("no input: give a file, - for standard input, or -e SOURCE")
        for name in (*options.files, *options.load):
            if options.output and os.path.isfile(options.output) and os.path.isfile(name):
                if os.path.samefile(name, options.output):
                    raise UsageError(f"the output would replace the source file {name}")
        self.options, self.status = options, SUCCESS
        self.pipeline = _selected(options.pipeline, options.passes)
        self.scope = scope_of(options)
        self.fallback: Pipeline | None = None
        given = vars(options)
        self.arithmetic = Arithmetic(given.get("complex", False), given.get("accurate", False))
        #: Whether the statements go through the lowering passes.
        self.is_lowered = given.get("emit") in SIGNED_FORMATS
        #: The program that is being compiled.
        self.program: Program | None = None
        self.audiences: list[Audience] = []
        if options.verify:
            from saec.cli.watching import Verification

            stops_early = getattr(options, "stop_after", None) is not None
            self.audiences.append(Verification(simplifies_fully(self.pipeline) and not stops_early))
        self._chunks: list[bytes] = []

    def plan(self, emit: Callable[[Result, Sequence[Observer]], Any]) -> Plan:
        wrappers = [_wrapper(text) for text in self.options.apply]
        watchers = [audience.watch for audience in self.audiences]
        plan = Plan(self.pipeline, None, wrappers, watchers, emit)
        if any(self.arithmetic) and not self.is_lowered:
            flag = "--complex" if self.arithmetic.is_complex else "--accurate"
            raise UsageError(f"{flag} is for code; give --emit c or python")
        code = self.arithmetic if self.is_lowered else None
        return plan._replace(silenced=self.options.no_note, fallback=self.fallback, code=code)

    def with_exports(self, programs: Iterable[Program]) -> Iterable[Program]:
        if not (texts := getattr(self.options, "export", ())):
            return programs
        from saec.frontend.exporting import exporting, read_exports

        try:
            return exporting(programs, read_exports(texts), self.scope)
        except SaecError as error:
            raise UsageError(str(error)) from None

    def outcomes(
        self, emit: Callable[[Result, Sequence[Observer]], Any], stop_after: str | None = None
    ) -> Iterator[tuple[Statement, Outcome]]:
        """Compile every statement, and report its messages."""
        plan = self.plan(emit)._replace(stop_after=stop_after)
        employed: set[str] = set()
        for program in self.with_exports(self._programs()):
            _check_wrappers(plan.wrappers, program)
            self.program = program
            noted, has_pointed = set[str](), False
            for index, outcome in enumerate(self._compile(Compilation(program, plan))):
                statement = Statement(program, index)
                for audience, findings in zip(self.audiences, outcome.findings, strict=False):
                    audience.receive(statement, findings)
                for diagnostic in outcome.diagnostics:
                    if diagnostic.message not in noted:
                        terminal.show(diagnostic)
                    if diagnostic.severity == "note" and outcome.status == SUCCESS:
                        noted.add(diagnostic.message)
                if outcome.fault and not has_pointed:
                    has_pointed = True
                    terminal.show(Diagnostic("note", self._how_to_reduce(program), "saec"))
                self.status = max(self.status, outcome.status)
                employed |= outcome.employed
                yield statement, outcome
        for audience in self.audiences:
            audience.close()
        if self.options.passes is not None:
            self._note_idle_passes(employed)

    def rules(self) -> Iterator[tuple[Statement, Law]]:
        """Each rule as it is defined. Statements that only print are left out."""
        for program in self._programs():
            compilation = Compilation(program, self.plan(lambda result, _: None))
            for index in filter(program.defines, range(len(program.spans))):
                outcome = compilation.compile(index)
                for diagnostic in outcome.diagnostics:
                    terminal.show(diagnostic)
                self.status = max(self.status, outcome.status)
                if (law := program.scope.rules.get(program.rule_name(index) or "")) is not None:
                    yield Statement(program, index), law

    def sources(self) -> Iterator[Source]:
        """Those that can be read; the others are reported."""
        options = self.options
        for name in options.files:
            with self._reporting():
                if name != "-":
                    yield read_source(name, options.encoding)
                else:
                    data = sys.stdin.buffer.read() if sys.stdin else b""
                    yield decode("<stdin>", data, options.encoding)
        for text in options.sources:
            with self._reporting():
                yield _from_argument("<source>", text, options.encoding)

    def _programs(self) -> Iterator[Program]:
        for source in self.sources():
            with self._reporting():
                program = load(source, self.options.syntax, self.scope)
                if self.options.load and not isinstance(program, SaecProgram):
                    message = "what --load defines reaches this file only through --apply"
                    terminal.show(Diagnostic("note", message, source.name))
                yield program

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except SourceError as error:
            self.status = max(self.status, SOURCE_ERROR)
            for diagnostic in error.diagnostics:
                terminal.show(diagnostic)

    def _how_to_reduce(self, program: Program) -> str:
        import shlex

        options, source = self.options, program.source
        given = {"<stdin>": ["-"], "<source>": ["-e", source.text]}.get(source.name, [source.name])
        words = ["saec", "reduce", *given, *["--verify"] * options.verify]
        words += ["--complex"] * self.arithmetic.is_complex
        words += ["--accurate"] * self.arithmetic.is_accurate
        emit = getattr(options, "emit", None)
        for flag, values in {
            "--plugin": options.plugin,
            "--load": options.load,
            "--assume": [condition.strip() for condition in options.assume],
            "--passes": [options.passes],
            "--apply": options.apply,
            "--export": getattr(options, "export", ()),
            "--syntax": [options.syntax],
            "--encoding": [options.encoding],
            "--limit": [f"{name}={value}" for name, value in options.limit],
            "--emit": [emit]
            * (emit != "text" and (options.command == "compile" or emit in CODE_FORMATS)),
        }.items():
            words += [word for value in values if value is not None for word in (flag, value)]
        command = shlex.join(word if len(word) < 200 else "…" for word in words)
        return printable(f"to find the smallest input that fails in this way, run: {command}")

    def _compile(self, compilation: Compilation) -> Iterator[Outcome]:
        program, jobs, timeout = compilation.program, self.options.jobs, self.options.timeout
        count = len(program.spans)
        if jobs is None:
            independent = (
                sum(not program.defines(i) for i in range(count)) if count > _LONG_FILE else 0
            )
            jobs = min(cores(), 8) if independent >= max(_LONG_FILE, count / 2) else 1
        with ExitStack() as stack:
            outcomes: Iterable[Outcome] = compilation
            if (jobs > 1 or timeout) and hasattr(os, "fork"):
                from saec.workers import WorkerPool

                outcomes = stack.enter_context(WorkerPool(compilation, jobs, timeout))
            elif timeout:
                raise UsageError("--timeout needs a system that can fork processes")
            if sys.stderr.isatty():
                outcomes = terminal.with_progress(iter(outcomes), count, program.source.name)
            yield from outcomes

    def _note_idle_passes(self, employed: set[str]) -> None:
        for owner in self.pipeline:
            if owner.name not in employed and (operators := operators_of(owner)):
                name = operators[0].name
                extra = "(x)" if operators[0].count_error(1) else ""
                message = (
                    f"the pass '{owner.name}' carries out calls such as {name}(…), "
                    "and the source has none; "
                    f"to apply one to every statement, use --apply '{name}{extra}'"
                )
                terminal.show(Diagnostic("note", message, "saec"))

    def write(self, output: str | bytes) -> None:
        """A line of text, or the bytes of a picture."""
        if self.options.output not in (None, "-"):
            self._chunks += (
                [output] if isinstance(output, bytes) else [output.encode(errors="replace"), b"\n"]
            )
        elif isinstance(output, bytes):
            sys.stdout.flush()
            sys.stdout.buffer.write(output)
        else:
            sys.stdout.write(output)
            sys.stdout.write("\n")

    def finish(self, *, despite_errors: bool = False) -> int:
        """Put the output file in place, and return the exit status."""
        if self.options.output not in (None, "-"):
            if self.status == SUCCESS or despite_errors:
                replace_file(self.options.output, self._chunks)
            else:
                terminal.show(
                    Diagnostic(
                        "note", "not written, because of the errors above", self.options.output
                    )
                )
        return self.status


def scope_of(options: Namespace) -> Scope:
    """What `--load` defines, with what `--assume` says."""
    scope = Scope()
    plan = Plan(options.pipeline, silenced=getattr(options, "no_note", ()))
    if options.load:
        from saec.loading import loaded

        scope, diagnostics = loaded(options.load, plan, getattr(options, "encoding", None))
        for diagnostic in diagnostics:
            terminal.show(diagnostic)
    for text in map(str.strip, options.assume):
        parse_option("--assume", f"[{text}\n]" if "," in text else text)
        program = SaecProgram(Source("--assume", f"assume({text}\n)"), scope)
        for diagnostic in Compilation(program, plan).compile(0).diagnostics:
            if diagnostic.severity == "error":
                raise UsageError(f"--assume: {diagnostic.message}")
            terminal.show(Diagnostic(diagnostic.severity, diagnostic.message, "--assume"))
    return scope


def _from_argument(name: str, text: str, encoding: str | None) -> Source:
    """Under a locale that is not UTF-8, Python hands over the bytes it could not decode."""
    if any("\udc80" <= character <= "\udcff" for character in set(text)):
        return decode(name, os.fsencode(text), encoding)
    return Source(name, text)


def _selected(pipeline: Pipeline, names: str | None) -> Pipeline:
    if names is None:
        return pipeline
    try:
        return pipeline.select(name.strip() for name in names.split(",") if name.strip())
    except SaecError as error:
        raise UsageError(str(error)) from None


def parse_option(option: str, text: str) -> Expr:
    """The tree of an option's value, with names as written."""
    plain = lexer_text(Source(option, text).text)
    try:
        return Parser(plain).parse(Span(0, len(plain))).tree
    except SaecError as error:
        raise UsageError(f"{option} {text!r}: {error}") from None


def with_builtins(option: str, tree: Expr, scope: Scope | None = None) -> Expr:
    call = (scope or Scope()).call
    try:
        return transform(tree, lambda u: call(u.head, u.operands) if type(u) is Call else u)
    except SaecError as error:
        raise UsageError(f"{option}: {error}") from None


def _wrapper(text: str) -> tuple[str, Sequence[Expr]]:
    match parse_option("--apply", text):
        case Symbol(name):
            return name, ()
        case Call(name, arguments):
            return name, [with_builtins("--apply", argument) for argument in arguments]
    raise UsageError(f"--apply takes an operator, such as expand or 'diff(x)', not {text!r}")


def _check_wrappers(wrappers: Sequence[tuple[str, Sequence[Expr]]], program: Program) -> None:
    for name, arguments in wrappers:
        if program.may_define(name):
            continue
        if builtin_name(name) is None:
            nearest = nearest_builtin(name, 0.6)
            raise UsageError(
                f"--apply: there is no operator '{name}'"
                + f"; did you mean '{nearest}'?" * bool(nearest)
            )
        with_builtins("--apply", Call(name.upper(), (Symbol("u"), *arguments)))
