"""Building PLY lexers and parsers from a module's rules, without writing any file."""

from __future__ import annotations

import json
import os
import sys
import zlib
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])


def rule(text: str) -> Callable[[_Function], _Function]:
    """Give PLY a token's pattern or a production. It reads docstrings, which `python -OO` drops."""

    def attach(function: _Function) -> _Function:
        function.__doc__ = text
        return function

    return attach


def build_lexer(module: ModuleType) -> Any:
    """Clone it for each use: a lexer has state."""
    from ply import lex  # here and below, for a quick start

    return lex.lex(module=module, optimize=True, lextab=False, reflags=0, errorlog=lex.NullLogger())


def build_tables(module: ModuleType) -> Any:
    """The LALR tables, with their `sr_conflicts` and `rr_conflicts`.

    This is what `yacc.yacc` does, less its search for cached tables and its reading of our source.
    """
    from ply import yacc

    grammar = yacc.Grammar(module.tokens)
    for level, (associativity, *terminals) in enumerate(module.precedence, 1):
        for terminal in terminals:
            grammar.set_precedence(terminal, associativity, level)
    actions = {name: action for name, action in vars(module).items() if name.startswith("p_")}
    for name, action in actions.items():
        for _, line, symbol, body in yacc.parse_grammar(action.__doc__, module.__name__, 0):
            grammar.add_production(symbol, body, name, module.__name__, line)
    grammar.set_start(module.start)
    tables = yacc.LRGeneratedTable(grammar, "LALR")
    tables.bind_callables(actions)
    return tables


def _signature(module: ModuleType) -> str:
    rules = [
        (name, action.__doc__) for name, action in vars(module).items() if name.startswith("p_")
    ]
    return f"{zlib.crc32(repr((module.tokens, module.precedence, rules)).encode()):08x}"


def stored_form(module: ModuleType) -> str:
    """The tables as JSON, for the file that `load_tables` reads."""
    tables = build_tables(module)
    productions = [[p.str, p.name, p.len, p.func] for p in tables.lr_productions]
    states = [[tables.lr_action[i], tables.lr_goto[i]] for i in sorted(tables.lr_action)]
    lines = (
        ",\n".join(json.dumps(row, sort_keys=True, separators=(",", ":")) for row in rows)
        for rows in (productions, states)
    )
    return '["{}", [\n{}\n], [\n{}\n]]\n'.format(_signature(module), *lines)


def _stored(module: ModuleType) -> tuple[list[Any], list[Any], list[Any]]:
    """Building the tables would be a fifth of the start-up time, so they lie beside the grammar.
    If the grammar has changed since, they are built after all."""
    with open(os.path.join(os.path.dirname(str(module.__file__)), "grammar.json"), "rb") as stream:
        signature, productions, states = json.load(stream)
    if signature != _signature(module):
        _, productions, states = json.loads(stored_form(module))
    # A token's type is looked up at every step, which is quicker with one object for each name.
    moves, jumps = (
        [{sys.intern(k): v for k, v in row.items()} for row in rows]
        for rows in zip(*states, strict=True)
    )
    return productions, moves, jumps


def stored_tables(module: ModuleType) -> tuple[list[Any], list[Any], list[Any]]:
    """As an `Automaton` takes them."""
    productions, moves, jumps = _stored(module)
    actions = [
        (sys.intern(name), n, vars(module).get(action)) for _, name, n, action in productions
    ]
    return actions, moves, jumps


def load_tables(module: ModuleType) -> Any:
    """As PLY's own parser takes them."""
    from ply import yacc

    productions, moves, jumps = _stored(module)
    tables = yacc.LRTable()
    tables.lr_productions = [yacc.MiniProduction(*row, module.__name__, 0) for row in productions]
    tables.lr_action, tables.lr_goto = dict(enumerate(moves)), dict(enumerate(jumps))
    tables.bind_callables(vars(module))
    return tables


def new_parser(tables: Any, on_error: Callable[[Any], None]) -> Any:
    """One for each user: a parser has state. `on_error` must raise, and not a `SyntaxError`."""
    from ply import yacc

    return yacc.LRParser(tables, on_error)
