"""`saec repl`. Each input runs in a child process, so nothing can lose the definitions."""

from __future__ import annotations

import contextlib
import os
import re
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from saec import __version__
from saec.api import emit, evaluate, formatted
from saec.backends import backend
from saec.backends.settings import Entry, Settings
from saec.cli import terminal
from saec.cli.batch import expression_of, scope_of
from saec.driver import SUCCESS, Compilation, Plan
from saec.frontend.program import Result
from saec.frontend.saec_program import SaecProgram
from saec.frontend.scope import Scope
from saec.frontend.source import Diagnostic, Source
from saec.frontend.spelling import lexer_text
from saec.frontend.statements import is_unfinished
from saec.ir.errors import SaecError
from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import Expr, List
from saec.ir.printing.text import excerpt, text
from saec.ir.reasoning.assumptions import Assumptions
from saec.passes import Pipeline
from saec.passes.algorithms.matching.laws import Law
from saec.passes.engine.context import assumed
from saec.passes.engine.names import FUNCTION_NAMES, builtin_name, nearest_builtin
from saec.passes.engine.operators import OPERATORS
from saec.system.files import replace_file
from saec.system.processes import isolated
from saec.tracing import Trace, trace

_LAST = "ans"
_COMMANDS = {
    ":help": "[NAME]   this list, or what an operator does",
    ":explain": "         the last result, step by step",
    ":draw": "[FILE]   its tree, here or in a .svg, .png or .dot file",
    ":report": "FILE     its passes, as an HTML page",
    ":emit": "FORMAT   it in another format, such as latex or c",
    ":eval": "[DIGITS] its decimal value",
    ":defs": "         the definitions, assumptions and rules",
    ":quit": "",
}
_STATEMENTS = {
    "assume": "assume(x > 0, integer(n))\n  The conditions hold from here on.",
    "rule": "rule name(a, b): left -> right if condition\n  Defines a rule, for rewrite and use.",
    "use": "use(name)\n  The rule is applied to everything from here on.",
}


class _Changes(NamedTuple):
    """What a statement has done to the scope, which comes back from its process."""

    defined: Mapping[str, Any]
    origins: Mapping[str, Expr]
    assumptions: Assumptions | None
    rules: Sequence[Law]
    #: Each rule newly in use: its name if it has that, so that it stays one object.
    used: Sequence[Law | str]

    @classmethod
    def between(cls, old: Scope, new: Scope) -> _Changes:
        before, after = old.values | old.functions, new.values | new.functions
        defined = {name: u for name, u in after.items() if u is not before.get(name)}
        return cls(
            defined,
            {name: new.origins[name] for name in defined if name in new.origins},
            None if new.assumptions is old.assumptions else new.assumptions,
            [law for name, law in new.rules.items() if law is not old.rules.get(name)],
            [law.name if law.name in new.rules else law for law in new.used[len(old.used) :]],
        )

    def apply(self, scope: Scope) -> None:
        for name, meaning in self.defined.items():
            scope.define(name, meaning)
        for law in self.rules:
            scope.define_rule(law)
        scope.origins |= self.origins
        scope.assumptions = self.assumptions or scope.assumptions
        scope.used += tuple(scope.rules[law] if isinstance(law, str) else law for law in self.used)


class Session:
    def __init__(self, pipeline: Pipeline, order: str, scope: Scope) -> None:
        self.scope, self._pipeline, self._settings = scope, pipeline, Settings(order=order)
        #: The last statement that printed, and the assumptions and rules that it had.
        self._last: Result | None = None
        self._scope_of_last = scope

    def run(self, source: str) -> None:
        """A statement with an error, or one that is interrupted, changes no definition."""
        for index in range(len(SaecProgram(Source("<input>", source)).spans)):
            diagnostics, output, last, changes = isolated(partial(self._attempt, source, index))
            for diagnostic in diagnostics:
                terminal.show(diagnostic)
            changes.apply(self.scope)
            if output is not None:
                print(output, flush=True)
                self._last, self._scope_of_last = last, self.scope.copy()
                self.scope.define(_LAST, last.value)
                self.scope.origins[_LAST] = List(last.origins)

    def _attempt(self, source: str, index: int) -> tuple[Any, ...]:
        scope = self.scope.copy()
        program = SaecProgram(Source("<input>", source), scope)
        compilation = Compilation(program, Plan(self._pipeline, emit=self._shown))
        outcome = compilation.compile(index)
        result, output = outcome.output or (None, None)
        return outcome.diagnostics, output, result, _Changes.between(self.scope, scope)

    def _shown(self, result: Result, observers: object) -> tuple[Result, str]:
        u = expression_of(result)
        return result, text(u, self._settings.asked(*result.origins).order_for(u))

    def command(self, line: str) -> None:
        name, _, argument = line.partition(" ")
        matches = [command for command in _COMMANDS if command.startswith(name)]
        if len(matches) != 1:
            raise SaecError(f"there is no command {name}; :help lists them")
        if matches == [":quit"]:
            raise EOFError
        action: Callable[[str], str] = getattr(self, "_" + matches[0][1:])
        with assumed(self._scope_of_last.assumptions):
            print(isolated(lambda: action(argument.strip())), flush=True)

    def _statement(self) -> Result:
        if self._last is None:
            raise SaecError("there is no result yet")
        return self._last

    def _result(self) -> Expr:
        return expression_of(self._statement())

    def _trace(self) -> Trace:
        return trace(
            self._statement().origins[0], pipeline=self._scope_of_last.with_rules(self._pipeline)
        )

    def _help(self, written: str) -> str:
        if not written:
            commands = [f"{name:9}{about}".rstrip() for name, about in _COMMANDS.items()]
            return "\n".join(
                [
                    f"Type a formula, or name := formula. {_LAST} is the last result; "
                    "Tab completes.",
                    *commands,
                ]
            )
        if written in _STATEMENTS:
            return _STATEMENTS[written]
        name = builtin_name(written)
        if name in OPERATORS:
            entry = OPERATORS[name]
            return f"{entry.usage}\n  {entry.summary}\n  {entry.example}  →  {emit(entry.example)}"
        if name is not None:
            function = FUNCTIONS.get(name)
            parameters = function.parameters if function else "uv"[: 1 + (name == "pow")]
            written = f"{name}({', '.join(parameters)})"
            usage = function.usage if function else written
            example = f"diff({written}, {'u' if 'u' in parameters else parameters[0]})"
            summary = (function and function.summary) or "A built-in function."
            return f"{usage}\n  {summary}\n  {example}  →  {emit(example)}"
        nearest = nearest_builtin(written, 0.5)
        raise SaecError(
            f"there is no operator {written}" + f"; did you mean {nearest}?" * bool(nearest)
        )

    def _explain(self, _: str) -> str:
        return self._trace().explain()

    def _draw(self, path: str) -> str:
        if not path:
            return emit(self._result(), "tree")
        settings = Settings(path.rpartition(".")[2])
        if settings.format not in ("dot", "svg", "png"):
            raise SaecError("the file's name must end in .svg, .png or .dot")
        pictures = backend(settings.format)
        return _saved(
            path,
            pictures.document(
                [Entry(pictures.emit(self._result(), settings), "", 1, None)], settings
            ),
        )

    def _report(self, path: str) -> str:
        if not path:
            raise SaecError("name a file, as in :report passes.html")
        return _saved(path, self._trace().report().encode())

    def _emit(self, format: str) -> str:
        return formatted(
            self._result(), self._settings._replace(format=format).asked(*self._statement().origins)
        )

    def _eval(self, digits: str) -> str:
        if digits and not digits.isdecimal():
            raise SaecError("give the number of digits, as in :eval 30")
        return evaluate(self._result(), digits=int(digits or 15))

    def _defs(self, _: str) -> str:
        lines = [f"{name} := {excerpt(value, 100)}" for name, value in self.scope.values.items()]
        for name, function in self.scope.functions.items():
            lines.append(
                f"{name}({', '.join(map(str, function.parameters))}) := "
                f"{excerpt(function.body, 100)}"
            )
        lines += [f"assume({c.stated})" for c in self.scope.assumptions.conditions]
        lines += map(str, self.scope.rules.values())
        lines += [f"use({law.name})" for law in self.scope.used]
        return "\n".join(lines) or "nothing is defined"


def _saved(path: str, content: bytes) -> str:
    replace_file(os.path.expanduser(path), [content])
    return f"wrote {path}"


def _line_editor(session: Session) -> Callable[[str], str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter
    from prompt_toolkit.history import FileHistory, History, InMemoryHistory

    history: History = InMemoryHistory()
    with contextlib.suppress(OSError, RuntimeError):
        path = Path(
            os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "saec/history"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        history = FileHistory(path)
    completer = WordCompleter(
        lambda: sorted(
            {
                *_COMMANDS,
                *filter(str.isidentifier, OPERATORS),
                *FUNCTION_NAMES,
                *session.scope.values,
                *session.scope.functions,
                *session.scope.rules,
                *_STATEMENTS,
            }
        ),
        meta_dict={name: entry.usage for name, entry in OPERATORS.items()},
        pattern=re.compile(r"(?:^:)?\w+|\w+:$|^:"),
    )
    return PromptSession[str](
        history=history, completer=completer, complete_while_typing=False, reserve_space_for_menu=4
    ).prompt


def main(options: Namespace) -> int:
    is_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    order = options.order or ("textbook" if is_terminal else "ascending")
    session = Session(options.pipeline, order, scope_of(options))
    read: Callable[[str], str] = lambda _: input()  # noqa: E731
    if is_terminal:
        print(f"saec {__version__}. :help lists the commands, and Ctrl-D leaves.")
        read = _line_editor(session)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    while True:
        try:
            source = read("saec> ").strip()
            if source.startswith(":"):
                session.command(source)
                continue
            with contextlib.suppress(EOFError):
                while is_unfinished(lexer_text(source)) and (more := read("  ... ")).strip():
                    source += "\n" + more
            session.run(source)
        except EOFError:
            return SUCCESS
        except KeyboardInterrupt:
            terminal.log("interrupted")
        except BrokenPipeError:
            raise
        except (SaecError, OSError) as error:
            terminal.show(Diagnostic("error", str(error), "saec"))
