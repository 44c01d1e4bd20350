"""The grammar of one statement, as PLY productions.

An implicit product is an `expression` followed by a `factor`. A factor has no sign in front, which
is what keeps `a - b` from being read as `a` times `-b`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from saec.frontend import lexer
from saec.frontend.ply_tables import rule
from saec.ir.arrows import ARROW
from saec.ir.indexed import MATRIX_PRODUCT
from saec.ir.nodes import (
    HALF,
    Call,
    Connective,
    Difference,
    Factorial,
    List,
    Negation,
    Power,
    Product,
    Quotient,
    Relation,
    Set,
    Sum,
)

_Action = Callable[[Any], None]

start = "statement"
tokens = (*lexer.tokens, *lexer.literals)
precedence = (
    ("nonassoc", "ARROW"),
    ("nonassoc", "IF"),
    ("left", "OR"),
    ("left", "AND"),
    ("right", "NOT"),
    ("nonassoc", "RELATION", "MEMBER"),
    ("left", "+", "-", "UNION"),
    ("left", "*", "/", "@", "INTERSECTION", "NUMBER", "NAME", "CALL", "ROOT", "(", "[", "{"),
    ("right", "SIGN"),
    ("right", "^"),
    ("left", "!", "SUPERSCRIPT", "INDEX"),
)

_SET_OPERATORS = {"∪": "union", "∩": "intersection", "∈": "member"}


def _factor(*bodies: str) -> Callable[[_Action], _Action]:
    """A factor is an expression. Saying so for each kind, not once, saves every operand a step."""
    return rule(
        "\n".join(f"{head} : {body}" for head in ("expression", "factor") for body in bodies)
    )


@rule("statement : expression")
def p_printed(p: Any) -> None:
    p[0] = None, p[1]


@rule("statement : expression ASSIGN expression")
def p_definition(p: Any) -> None:
    p[0] = p[1], p[3]


@_factor("NUMBER", "NAME")
def p_atom(p: Any) -> None:
    symbols = p.slice  # the frequent actions bypass PLY's accessors
    symbols[0].value = symbols[1].value


@rule("exponent : factor %prec SIGN")
def p_exponent(p: Any) -> None:
    p[0] = p[1]


@rule("expression : expression '+' expression")
def p_sum(p: Any) -> None:
    result, left, _, right = p.slice
    result.value = Sum((left.value, right.value))


@rule("expression : expression '-' expression")
def p_difference(p: Any) -> None:
    result, left, _, right = p.slice
    result.value = Difference(left.value, right.value)


@rule("expression : expression '*' expression")
def p_product(p: Any) -> None:
    result, left, _, right = p.slice
    result.value = Product((left.value, right.value))


@rule("expression : expression '/' expression")
def p_quotient(p: Any) -> None:
    result, left, bar, right = p.slice
    result.value = node = Quotient(left.value, right.value)
    p.lexer.reading.open_quotients[node] = bar.lexpos


@rule("expression : expression '@' expression")
def p_matrix_product(p: Any) -> None:
    p[0] = node = Call(MATRIX_PRODUCT, (p[1], p[3]))
    p.lexer.reading.sites.setdefault(node, p.lexpos(2))


@rule("expression : expression factor %prec '*'")
def p_implicit_product(p: Any) -> None:
    p.lexer.reading.implicit_product(p[1], p[2])
    p[0] = Product((p[1], p[2]))


@rule("""expression : '-' expression %prec SIGN
         exponent : '-' exponent""")
def p_negation(p: Any) -> None:
    p[0] = Negation(p[2])


@rule("""expression : '+' expression %prec SIGN
         exponent : '+' exponent""")
def p_plus_sign(p: Any) -> None:
    p[0] = p[2]


@rule("expression : expression RELATION expression")
def p_relation(p: Any) -> None:
    p[0] = Relation(p[2], (p[1], p[3]))


@rule("""expression : expression AND expression
                    | expression OR expression""")
def p_connective(p: Any) -> None:
    p[0] = Connective(p.slice[2].type.lower(), (p[1], p[3]))


@rule("""expression : expression ARROW expression
                    | expression ARROW expression IF expression""")
def p_arrow(p: Any) -> None:
    p[0] = node = Call(ARROW, [symbol.value for symbol in p.slice[1::2]])
    p.lexer.reading.sites.setdefault(node, p.lexpos(2))


@rule("expression : NOT expression")
def p_not(p: Any) -> None:
    p[0] = Connective("not", (p[2],))


@rule("""expression : expression UNION expression
                    | expression INTERSECTION expression
                    | expression MEMBER expression""")
def p_set_operation(p: Any) -> None:
    p[0] = node = Call(_SET_OPERATORS[p[2]], (p[1], p[3]))
    p.lexer.reading.sites.setdefault(node, p.lexpos(2))


@_factor("factor '^' exponent", "factor SUPERSCRIPT")
def p_power(p: Any) -> None:
    symbols = p.slice
    symbols[0].value = node = Power(symbols[1].value, symbols[-1].value)
    p.lexer.reading.sites.setdefault(node, symbols[2].lexpos)


@_factor("factor '!'")
def p_factorial(p: Any) -> None:
    p[0] = node = Factorial(p[1])
    p.lexer.reading.sites.setdefault(node, p.lexpos(2))


@_factor("factor INDEX ']'", "factor INDEX expression ']'", "factor INDEX several ']'")
def p_index(p: Any) -> None:
    p[0] = p.lexer.reading.index(p[1], _items(p.slice[3:-1]), p.lexpos(2))


@_factor("ROOT exponent")
def p_root(p: Any) -> None:
    p[0] = Power(p[2], HALF)


@_factor("'(' expression ')'")
def p_brackets(p: Any) -> None:
    p.slice[0].value = node = p.slice[2].value
    p.lexer.reading.open_quotients.pop(node, None)


@_factor("CALL ')'", "CALL expression ')'", "CALL several ')'")
def p_call(p: Any) -> None:
    result, opening, *inside, _ = p.slice
    name, power = opening.value
    node = p.lexer.reading.call(name, _items(inside), opening.lexpos)
    result.value = node if power is None else Power(node, power)


@_factor("'[' ']'", "'[' expression ']'", "'[' several ']'")
def p_list(p: Any) -> None:
    p[0] = List(_items(p.slice[2:-1]))


@_factor("'{' '}'", "'{' expression '}'", "'{' several '}'")
def p_set(p: Any) -> None:
    p[0] = Set(_items(p.slice[2:-1]))


def _items(inside: list[Any]) -> list[Any]:
    return (
        [] if not inside else inside[0].value if inside[0].type == "several" else [inside[0].value]
    )


@rule("several : expression ',' expression")
def p_two_items(p: Any) -> None:
    p[0] = [p[1], p[3]]


@rule("several : several ',' expression")
def p_next_item(p: Any) -> None:
    p[0] = items = p[1]
    items.append(p[3])
