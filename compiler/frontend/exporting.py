"""`--export`: a program that prints chosen definitions, each with a signature, and nothing else."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from saec.frontend.parser import Parser
from saec.frontend.program import Backend, Program, Result
from saec.frontend.saec_program import SaecProgram
from saec.frontend.scope import FailedDefinitionError, Scope, written_item
from saec.frontend.source import Source, Span
from saec.frontend.spelling import lexer_text
from saec.ir.binding import free_symbols
from saec.ir.errors import MathError, SaecError
from saec.ir.nodes import Expr, List, Symbol
from saec.passes.lowering.job import Signature


class Export(NamedTuple):
    text: str
    name: str
    #: Symbols and lists of them; `None` if it gives only the name.
    parameters: Sequence[Expr] | None


def read_exports(texts: Iterable[str]) -> list[Export]:
    exports: dict[str, Export] = {}
    for text in texts:
        try:
            export = _read(text.strip())
        except SaecError as error:
            raise SaecError(f"--export {text!r}: {error}") from None
        if exports.setdefault(export.name, export) is not export:
            raise SaecError(f"--export: {export.name} is exported twice")
    return list(exports.values())


def _read(text: str) -> Export:
    plain = lexer_text(Source("--export", text).text)
    reading = Parser(plain).parse(Span(0, len(plain)))
    tree = reading.tree
    if reading.target is not None or not (type(tree) is Symbol or tree in reading.calls):
        raise SaecError("it takes a name, or a name with parameters such as 'f(x, y)'")
    if type(tree) is Symbol:
        return Export(text, tree.name, None)
    parameters = [
        List(map(_symbol, u)) if isinstance(u, List) else _symbol(u) for u in tree.children
    ]
    return Export(text, tree.head, parameters)


def _symbol(written: Expr) -> Expr:
    symbol = written_item(written) or written
    if type(symbol) is not Symbol:
        raise SaecError(f"a parameter is a name or a list of names, and {written} is neither")
    return symbol


def exporting(
    programs: Iterable[Program], exports: Sequence[Export], loaded: Scope
) -> Iterator[Program]:
    """An export is of the last definition in its file. Those that no file has come last, from the
    `loaded` definitions."""
    files: dict[str, str] = {}
    for program in programs:
        places = {program.defined_name(index): index for index in range(len(program.spans))}
        own = [(e, places[e.name], files.get(e.name)) for e in exports if e.name in places]
        files |= {export.name: program.source.name for export, *_ in own}
        yield _Exporting(program, own)
    for export in exports:
        if export.name not in files:
            program = SaecProgram(Source("--export", export.text), loaded.copy())
            yield _Exporting(program, [(export, 0, None)], runs=False)


class _Silent:
    """The backend of a statement that is only read."""

    def __init__(self, backend: Backend) -> None:
        self.evaluate, self.postpone, self.report = (
            backend.evaluate,
            backend.postpone,
            backend.report,
        )

    def finish(self, tree: Expr) -> Expr:
        return tree


class _Exporting(Program):
    """The statements of a program, and then one for each export, at the place of its definition.

    An export comes with the index of that, and with the earlier file that has one too, if any.
    """

    def __init__(
        self, program: Program, exports: Sequence[tuple[Export, int, str | None]], runs: bool = True
    ) -> None:
        self._program, self._exports = program, exports
        self._count = len(program.spans) if runs else 0
        self._indices = [*range(self._count), *[index for _, index, _ in exports]]
        self.source, self.scope = program.source, program.scope
        self.spans = [program.spans[index] for index in self._indices]

    def defines(self, index: int) -> bool:
        return index < self._count and self._program.defines(index)

    def may_define(self, function: str) -> bool:
        return self._program.may_define(function)

    def abandon(self, index: int) -> None:
        if index < self._count:
            self._program.abandon(index)

    def file(self, index: int) -> str:
        return self._program.file(self._indices[index])

    def line(self, index: int) -> int:
        return self._program.line(self._indices[index])

    def execute(self, index: int, backend: Backend) -> Result | None:
        if index < self._count:
            self._program.execute(index, _Silent(backend))
            return None
        export, place, rival = self._exports[index - self._count]
        scope, name, parameters = self.scope, export.name, export.parameters
        if rival is not None:
            raise MathError(f"{name} is to be exported, and {rival} defines it too")
        if name in scope.failed:
            start = self.spans[index].start
            raise FailedDefinitionError(
                f"{name} is not exported, since its definition failed", start
            )
        own: Sequence[Expr] = ()
        if function := scope.functions.get(name):
            value = backend.finish(scope.call(name, own := function.parameters))
            parameters = own if parameters is None else parameters
        elif name in scope.values:
            value = backend.finish(scope.values[name])
        elif self._count and not self._program.defines(place):  # a stored statement
            stored = self._program.execute(place, backend)
            assert stored is not None and isinstance(stored.value, Expr)
            value = stored.value
        else:
            raise MathError(f"there is no definition of {name} to export")
        if parameters is None:
            return Result(value, name, signature=Signature(name, None))
        symbols = {*own, *free_symbols(value)}
        named = [self._parameter(u, symbols) for u in parameters]
        return Result(value, name, signature=Signature(name, named))

    def _parameter(self, u: Expr, symbols: set[Expr]) -> tuple[str, Expr]:
        """A name that is defined as a list stands for an array of its symbols."""
        values = self.scope.values
        if isinstance(u, Symbol) and u not in symbols and isinstance(values.get(u.name), List):
            return u.name, values[u.name]
        for x in u.children or [u]:
            if x not in symbols and str(x) in values:
                raise MathError(f"{x} cannot be a parameter, since its definition has been put in")
        return "values" if isinstance(u, List) else str(u), u
