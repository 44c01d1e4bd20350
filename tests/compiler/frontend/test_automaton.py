"""The scanner and the loop over the tables, held to PLY's own lexer and parser."""

import random
from functools import partial

import formulas
from hypothesis import given, settings
from seeded import draws

from saec.frontend import grammar, lexer
from saec.frontend.automaton import token
from saec.frontend.parser import Parser
from saec.frontend.ply_tables import build_lexer, load_tables, new_parser
from saec.frontend.reading import Reading
from saec.frontend.source import MisreadError, Span

PIECES = [
    *"xxyab_0112+-*/^^(()) !,<=.", "**", "sin", "sin(", "f(", "ab", "x1", "e3", "and", "not ", "²",
    "π", "12345678901234567", "123456789012345678901", "  ", "\t", "\n", "\0",
]  # fmt: skip
LEXER = build_lexer(lexer)


def reduce_by(action, p):
    parts = [
        token(s.type, s.value, s.lexpos) if s.type in grammar.tokens else s.value
        for s in p.slice[1:]
    ]
    p[0] = action(p.lexer.reading, *parts)


TABLES = load_tables(grammar)
for production in TABLES.lr_productions[1:]:
    production.callable = partial(reduce_by, production.callable)


def by_ply(text):
    def refuse(unexpected):
        raise MisreadError("", len(text) if unexpected is None else unexpected.lexpos)

    patterns = LEXER.clone()
    patterns.reading = reading = Reading(text, 0, (), frozenset())
    patterns.number_end = patterns.name_end = -1000
    reading.target, reading.tree = new_parser(TABLES, refuse).parse(text, patterns)
    return reading


def by_saec(text):
    return Parser(text)._read(Span(0, len(text)), (), frozenset())


def outcome(read, text):
    try:
        found = read(text)
    except MisreadError:
        return None
    return found.tree, found.symbols, found.calls, found.sites, found.after_numbers


@settings(max_examples=100)
@given(draws)
def test_formulas_are_read_as_ply_reads_them(draw):
    for text in (formulas.ordinary(draw), formulas.expression(draw, 3)):
        assert outcome(by_saec, text) == outcome(by_ply, text) is not None


def test_any_text_is_read_or_refused_as_by_ply():
    draw, read = random.Random(1), 0
    for _ in range(20_000):
        text = "".join(draw.choices(PIECES, k=draw.randint(1, 6)))
        found = outcome(by_saec, text)
        assert found == outcome(by_ply, text), text
        read += found is not None
    assert read > 2000
