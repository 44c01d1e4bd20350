"""A file of the Wolfram Language as a program of the driver."""

from __future__ import annotations

from saec.frontend.foreign import matlab_sign
from saec.frontend.program import Backend, Program, Result
from saec.frontend.scope import Scope
from saec.frontend.source import Source
from saec.ir.nodes import Expr
from saec.passes.engine.context import current, simplified
from saec.passes.engine.notes import tagged
from saec.wolfram.commands import (  # noqa: F401
    algebra,
    arithmetic,
    assumptions,
    calculus,
    coefficients,
    iteration,
    lists,
    matrices,
)
from saec.wolfram.commands.control import ExitRequest
from saec.wolfram.evaluator import Evaluator, as_tree, from_tree
from saec.wolfram.reader import inputs_of, without_text
from saec.wolfram.values import NULL, Value


class WolframProgram(Program):
    def __init__(self, source: Source) -> None:
        self.source, self.scope, self.spans = source, Scope(), inputs_of(source.text)
        self._printed: list[str] = []
        self._kernel = Evaluator(simplified, self._printed.append)
        self._has_ended, self._is_ambiguous = False, source.name.lower().endswith(".m")

    def defines(self, index: int) -> bool:
        return True  # if nothing else, it defines %

    def _note_other_language(self, index: int, backend: Backend) -> None:
        """MATLAB's files end in .m, too."""
        start, end, _ = self.spans[index]
        if self._is_ambiguous and (sign := matlab_sign(without_text(self.source.text[start:end]))):
            self._is_ambiguous = False
            message = (
                f"'{sign[0].strip()}' looks like MATLAB, but a .m file is read as the Wolfram "
                "Language, where f(x) is a product; for plain formulas use --syntax saec"
            )
            backend.report("note", tagged("language", message), start + sign.start())

    def execute(self, index: int, backend: Backend) -> Result | None:
        kernel = self._kernel
        kernel.simplify = lambda tree: (
            tree if not tree.children or tree.settled is current() else backend.evaluate(tree)
        )
        self._printed.clear()
        self._note_other_language(index, backend)
        shown: list[Expr] = []

        def finish(value: Value) -> Value:
            if value is NULL or (tree := as_tree(value)) is None:
                return kernel.forced(value)
            shown.append(backend.finish(tree))
            return from_tree(simplified(tree))  # % is not what --apply or --stop-after made of it

        try:
            value = (
                NULL
                if self._has_ended
                else kernel.enter(self.source.text, self.spans[index], finish)
            )
        except ExitRequest:
            value, self._has_ended = NULL, True
        if shown and not self._printed:
            return Result(shown[0])
        lines = [*self._printed, *[kernel.printer.show(value)] * (value is not NULL)]
        return Result("\n".join(lines)) if lines else None
