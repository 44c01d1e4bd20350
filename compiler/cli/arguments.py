"""The command line's grammar."""

from __future__ import annotations

import argparse
import codecs
import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from saec import __version__
from saec.backends import CODE_FORMATS, FORMATS
from saec.backends.settings import ORDERS, Settings
from saec.ir.expression import IS_COMPILED
from saec.ir.limits import MEANINGS, Limits
from saec.passes.engine.notes import NOTE_KINDS

_EXAMPLES = """\
examples:
  saec compile -e 'diff(sin(x)^2, x)'
  saec compile formulas.saec --apply expand --emit latex
  saec compile formulas.saec --dump trees --verify
  saec explain -e 'diff(x*exp(x), x)'
  saec report formulas.saec -o passes.html
  saec eval -e 'sqrt(x + 1)' --at x=1 --digits 50
"""

#: Their values are expressions, which may well begin with a minus sign.
_SOURCE_OPTIONS = ("-e", "--expression")
_EXPRESSION_OPTIONS = dict.fromkeys(_SOURCE_OPTIONS, "--expression") | {"--assume": "--assume"}


def _positive(
    convert: Callable[[str], float], most: float = float("inf")
) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        try:
            if 0 < (value := convert(text)) < most:
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number in range")

    return positive_number


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.replace("-", "_").partition("=")
    if name not in Limits._fields:
        raise argparse.ArgumentTypeError(
            f"there is no limit '{name}'; there are {', '.join(Limits._fields)}"
        )
    return name, int(_positive(float, 1e300)(value))


def _encoding(name: str) -> str:
    try:
        b"x".decode(name, "ignore")
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"there is no text encoding '{name}'") from None
    return codecs.lookup(name).name


def _completes(action: argparse.Action, kind: str = "file") -> None:
    """Tell shell completion that the argument is a path."""
    action.complete = {  # type: ignore[attr-defined]
        "file": {"bash": "_shtab_compgen_files", "zsh": "_files", "tcsh": "f"},
        "directory": {"bash": "_shtab_compgen_dirs", "zsh": "_files -/", "tcsh": "d"},
    }[kind]


def _add_limits(parser: Any) -> None:
    defaults = ", ".join(
        f"{name}={getattr(Limits(), name):.0e}".replace("e+0", "e").replace("e+", "e")
        for name in MEANINGS
    )
    parser.add_argument(
        "--limit",
        type=_limit,
        action="append",
        default=[],
        metavar="NAME=N",
        help=f"change a size limit, about: {defaults}",
    )


def _add_session_options(parser: Any) -> None:
    """Those of every command that runs the passes."""
    _add_plugins(parser)
    _add_limits(parser)


def _add_plugins(parser: Any) -> None:
    _completes(
        parser.add_argument(
            "--plugin",
            action="append",
            default=[],
            metavar="FILE.py",
            help="use the pipeline that this file's register(pipeline) returns",
        )
    )


def _add_load(parser: Any) -> None:
    _completes(
        parser.add_argument(
            "--load",
            action="append",
            default=[],
            metavar="FILE",
            help="read this file's definitions, assumptions and rules first; "
            "or a prelude: textbook, sympy",
        )
    )
    parser.add_argument(
        "--assume",
        action="append",
        default=[],
        metavar="CONDITION",
        help="assume this, as in --assume 'x > 0' --assume 'integer(n)'",
    )


def _add_inputs(parser: argparse.ArgumentParser) -> Any:
    given = parser.add_argument_group("input and output")
    _completes(
        given.add_argument(
            "files", nargs="*", metavar="FILE", help="a source file, or - for standard input"
        )
    )
    given.add_argument(
        *_SOURCE_OPTIONS,
        dest="sources",
        action="append",
        default=[],
        metavar="SOURCE",
        help="source text",
    )
    given.add_argument(
        "--syntax",
        choices=["saec", "wolfram", "json"],
        help="default by extension: .wl and .m are Wolfram",
    )
    given.add_argument(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="the code page of a file that is not Unicode",
    )
    _add_load(given)
    _completes(
        given.add_argument(
            "-o", "--output", metavar="FILE", help="replace this file, whole or not at all"
        )
    )
    given.add_argument(
        "--no-note",
        action="append",
        default=[],
        choices=[*NOTE_KINDS, "all"],
        metavar="KIND",
        help=f"leave out notes of this kind: {', '.join(NOTE_KINDS)}, or all",
    )
    return given


def _add_check_options(parser: argparse.ArgumentParser) -> None:
    _add_inputs(parser)
    _add_session_options(parser)
    parser.set_defaults(apply=[], passes=None, verify=False)


def _add_program_options(parser: argparse.ArgumentParser) -> None:
    _add_inputs(parser).add_argument(
        "--apply",
        action="append",
        default=[],
        metavar="OP",
        help="wrap every printed statement, as in --apply expand --apply 'diff(x)'",
    )
    running = parser.add_argument_group("running")
    running.add_argument(
        "--passes",
        metavar="A,B,C",
        help="run only these passes, in this order, to their fixed point",
    )
    running.add_argument(
        "--verify", action="store_true", help="check every rewrite by ball arithmetic"
    )
    running.add_argument(
        "--jobs",
        "-j",
        type=_positive(int, 1025),
        metavar="N",
        help="processes (default: all cores, for a long file)",
    )
    running.add_argument(
        "--timeout", type=_positive(float, 1e8), metavar="SECONDS", help="a bound on each statement"
    )
    _add_session_options(running)


def _add_order(parser: Any, default: str | None, said: str = "%(default)s") -> None:
    parser.add_argument(
        "--order",
        choices=ORDERS,
        default=default,
        help=f"how terms and factors print (default: {said})",
    )


def _add_picture_options(parser: Any) -> None:
    parser.add_argument(
        "--max-nodes",
        type=_positive(int),
        default=Settings().max_nodes,
        metavar="N",
        help="cut a drawn tree to this many nodes (default %(default)s)",
    )


def _add_code_options(parser: argparse.ArgumentParser) -> None:
    code = parser.add_argument_group("generated code")
    code.add_argument(
        "--export",
        action="append",
        default=[],
        metavar="'NAME(P, Q)'",
        help="emit only this definition, with these parameters in this order",
    )
    arithmetic = code.add_mutually_exclusive_group()
    arithmetic.add_argument(
        "--complex", action="store_true", help="compute in complex numbers throughout"
    )
    arithmetic.add_argument(
        "--accurate", action="store_true", help="search for real forms that lose fewer digits"
    )


def _add_compile_options(parser: argparse.ArgumentParser) -> None:
    _add_program_options(parser)
    form = parser.add_argument_group("form of the result")
    form.add_argument(
        "--emit",
        choices=FORMATS,
        default="text",
        metavar="FORMAT",
        help="; ".join(f"{name}: {about}" for name, (_, about) in FORMATS.items()),
    )
    _add_order(form, "ascending")
    _add_code_options(parser)
    watch = parser.add_argument_group("watching the passes")
    watch.add_argument(
        "--stop-after",
        metavar="PASS",
        help="print the tree after this pass's first run; 'parse' gives the BAE",
    )
    for side in ("before", "after"):
        watch.add_argument(
            f"--print-{side}",
            action="append",
            default=[],
            metavar="PASS",
            help=f"show the tree {side} each run of this pass",
        )
    watch.add_argument(
        "--print-diff", action="store_true", help="show the subtrees that each pass changed"
    )
    watch.add_argument(
        "--print-after-all", action="store_true", help="show the tree after each pass"
    )
    watch.add_argument(
        "--print-changed", action="store_true", help="show the tree after each pass that changed it"
    )
    watch.add_argument(
        "--time-passes", action="store_true", help="show time, rules fired and nodes for each pass"
    )
    _completes(
        watch.add_argument(
            "--dump", metavar="DIR", help="draw the tree after each pass into this folder"
        ),
        "directory",
    )
    watch.add_argument(
        "--dump-format", choices=["dot", "svg", "png"], default="svg", help="default: svg"
    )
    _add_picture_options(watch)
    watch.add_argument("--share", action="store_true", help="draw a repeated subexpression once")


def _add_explain_options(parser: argparse.ArgumentParser) -> None:
    _add_program_options(parser)
    form = parser.add_argument_group("form of the steps")
    form.add_argument("--all", action="store_true", help="every rewrite, with each tree as it is")
    form.add_argument(
        "--emit",
        choices=["text", "markdown", "latex", *CODE_FORMATS],
        default="text",
        help="how the steps are written; c and python go on, in text, through lowering to the code",
    )
    _add_order(form, "textbook")
    _add_code_options(parser)


def _add_report_options(parser: argparse.ArgumentParser) -> None:
    _add_program_options(parser)
    form = parser.add_argument_group("form of the page")
    _add_code_option(form, "go on through lowering, and end in this code")
    _add_order(form, "textbook")
    _add_picture_options(form)
    _add_code_options(parser)


def _add_code_option(parser: Any, about: str) -> None:
    parser.add_argument("--emit", choices=CODE_FORMATS, help=about)


def _add_reduce_options(parser: argparse.ArgumentParser) -> None:
    _add_program_options(parser)
    failure = parser.add_argument_group("the failure to keep")
    failure.add_argument(
        "--test",
        metavar="COMMAND",
        help="keep what makes this shell command exit with 0, given a file's name",
    )
    failure.add_argument(
        "--emit", choices=FORMATS, default="text", metavar="FORMAT", help="the format that fails"
    )
    _add_code_options(parser)


def _add_eval_options(parser: argparse.ArgumentParser) -> None:
    _add_program_options(parser)
    parser.add_argument(
        "--at", action="append", default=[], metavar="NAME=VALUE", help="give a symbol a value"
    )
    parser.add_argument(
        "--digits",
        type=_positive(int),
        default=15,
        metavar="N",
        help="significant digits (default 15)",
    )


def _add_link_options(parser: argparse.ArgumentParser) -> None:
    _completes(parser.add_argument("directory", metavar="DIR"), "directory")


def _add_kernel_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--link", action="store_true", help="serve the link library's packets instead of text"
    )
    _add_session_options(parser)


def _add_repl_options(parser: argparse.ArgumentParser) -> None:
    _add_order(parser, None, "textbook on a terminal")
    _add_load(parser)
    _add_session_options(parser)


def _add_completion_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "tcsh"])


def _add_passes_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rules", action="store_true", help="list each pass's rules too")
    _add_code_option(parser, "list the lowering passes too")
    _add_plugins(parser)


#: Each command's job, its options, and an example. Its code is `saec.cli.<name>_command.main`.
COMMANDS: dict[str, tuple[str, Callable[[argparse.ArgumentParser], None], str]] = {
    "compile": (
        "simplify each statement, and print it",
        _add_compile_options,
        "compile -e 'expand((x + 1)^3)' --emit latex",
    ),
    "passes": ("list the pipeline in order", _add_passes_options, "passes --rules"),
    "explain": (
        "show the steps, as a teacher would",
        _add_explain_options,
        "explain -e 'diff(x*exp(x), x)'",
    ),
    "report": (
        "write one HTML page of all passes",
        _add_report_options,
        "report formulas.saec -o passes.html",
    ),
    "reduce": (
        "shrink an input while it fails in the same way",
        _add_reduce_options,
        "reduce model.saec --plugin mine.py --verify",
    ),
    "check": (
        "try each rule on instances, for a counterexample",
        _add_check_options,
        "check -e 'rule root(a): sqrt(a^2) -> a'",
    ),
    "eval": (
        "print decimal values, every digit right",
        _add_eval_options,
        "eval -e 'sqrt(x)' --at x=2 --digits 50",
    ),
    "repl": ("work interactively", _add_repl_options, "repl"),
    "kernel": (
        "evaluate Wolfram Language from standard input",
        _add_kernel_options,
        "kernel < input.wl",
    ),
    "link": (
        "build the MathLink stand-in library into a folder",
        _add_link_options,
        "link build/link",
    ),
    "completion": (
        "print a shell completion script",
        _add_completion_options,
        "completion bash >> ~/.bash_completion",
    ),
}


def _width() -> int:
    """argparse would ask shutil, whose import is a fiftieth of the start-up time."""
    try:
        return (int(os.environ.get("COLUMNS") or os.get_terminal_size().columns) or 80) - 2
    except (OSError, ValueError):
        return 78


def build_parser(only: str | None = None) -> argparse.ArgumentParser:
    """The parser; with `only`, that of this one command, which is quicker to build."""
    layout: dict[str, Any] = {
        "formatter_class": partial(argparse.RawDescriptionHelpFormatter, width=_width()),
        "allow_abbrev": False,
    }
    if only is not None:
        job, add_options, example = COMMANDS[only]
        parser = argparse.ArgumentParser(
            f"saec {only}", description=job, epilog=f"example:\n  saec {example}", **layout
        )
        add_options(parser)
        parser.set_defaults(command=only)
        return parser
    parser = argparse.ArgumentParser(
        "saec", description="A compiler for algebra.", epilog=_EXAMPLES, **layout
    )
    build = "compiled" if IS_COMPILED else "pure Python"
    parser.add_argument("--version", action="version", version=f"saec {__version__} ({build})")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (job, add_options, _) in COMMANDS.items():
        add_options(commands.add_parser(name, help=job))
    return parser


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    if not arguments or arguments[0] not in COMMANDS:
        return build_parser().parse_args(arguments or ["--help"])
    joined, rest = [], iter(arguments[1:])
    for argument in rest:
        value = next(rest, None) if argument in _EXPRESSION_OPTIONS else None
        joined.append(argument if value is None else f"{_EXPRESSION_OPTIONS[argument]}= {value}")
    parser = build_parser(arguments[0])
    options, extra = parser.parse_known_args(joined)
    if extra:  # files on both sides of an option; this way is slower
        options = parser.parse_intermixed_args(joined)
    if hasattr(options, "sources"):
        options.sources = [source.removeprefix(" ") for source in options.sources]
    return options
