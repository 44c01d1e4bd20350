"""The grammar of one statement, as PLY productions.

An implicit product is an `expression` followed by a `factor`. A factor has no sign in front, which
is what keeps `a - b` from being read as `a` times `-b`. An action is given the statement's
`Reading`, and then the parts of its production.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from saec.frontend import lexer
from saec.frontend.automaton import Token
from saec.frontend.ply_tables import rule
from saec.frontend.reading import Reading
from saec.ir.arrows import ARROW
from saec.ir.expression import Expr
from saec.ir.indexed import MATRIX_PRODUCT
from saec.ir.nodes import HALF, Call, Connective, Factorial, List, Power, Relation, Set, compound

_Action = Callable[..., Any]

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
def p_printed(reading: Reading, u: Expr) -> Any:
    return None, u


@rule("statement : expression ASSIGN expression")
def p_definition(reading: Reading, target: Expr, _: Token, u: Expr) -> Any:
    return target, u


@_factor("NUMBER", "NAME")
def p_atom(reading: Reading, atom: Token) -> Any:
    return atom.value


@rule("exponent : factor %prec SIGN")
def p_exponent(reading: Reading, u: Expr) -> Any:
    return u


@rule("""expression : expression '+' expression
                    | expression '-' expression
                    | expression '*' expression""")
def p_arithmetic(reading: Reading, left: Expr, sign: Token, right: Expr) -> Any:
    return compound(sign.type, (left, right))


@rule("expression : expression '/' expression")
def p_quotient(reading: Reading, left: Expr, bar: Token, right: Expr) -> Any:
    node = compound("/", (left, right))
    reading.open_quotients[node] = bar.offset
    return node


@rule("expression : expression '@' expression")
def p_matrix_product(reading: Reading, left: Expr, sign: Token, right: Expr) -> Any:
    return reading.located(Call(MATRIX_PRODUCT, (left, right)), sign.offset)


@rule("expression : expression factor %prec '*'")
def p_implicit_product(reading: Reading, left: Expr, right: Expr) -> Any:
    reading.implicit_product(left, right)
    return compound("*", (left, right))


@rule("""expression : '-' expression %prec SIGN
         exponent : '-' exponent""")
def p_negation(reading: Reading, _: Token, u: Expr) -> Any:
    return compound("-", (u,))


@rule("""expression : '+' expression %prec SIGN
         exponent : '+' exponent""")
def p_plus_sign(reading: Reading, _: Token, u: Expr) -> Any:
    return u


@rule("expression : expression RELATION expression")
def p_relation(reading: Reading, left: Expr, sign: Token, right: Expr) -> Any:
    return Relation(sign.value, (left, right))


@rule("""expression : expression AND expression
                    | expression OR expression""")
def p_connective(reading: Reading, left: Expr, word: Token, right: Expr) -> Any:
    return Connective(word.type.lower(), (left, right))


@rule("""expression : expression ARROW expression
                    | expression ARROW expression IF expression""")
def p_arrow(reading: Reading, *parts: Any) -> Any:
    return reading.located(Call(ARROW, parts[::2]), parts[1].offset)


@rule("expression : NOT expression")
def p_not(reading: Reading, _: Token, u: Expr) -> Any:
    return Connective("not", (u,))


@rule("""expression : expression UNION expression
                    | expression INTERSECTION expression
                    | expression MEMBER expression""")
def p_set_operation(reading: Reading, left: Expr, sign: Token, right: Expr) -> Any:
    return reading.located(Call(_SET_OPERATORS[sign.value], (left, right)), sign.offset)


@_factor("factor '^' exponent")
def p_power(reading: Reading, base: Expr, caret: Token, exponent: Expr) -> Any:
    return reading.located(compound("^", (base, exponent)), caret.offset)


@_factor("factor SUPERSCRIPT")
def p_superscript(reading: Reading, base: Expr, exponent: Token) -> Any:
    return reading.located(compound("^", (base, exponent.value)), exponent.offset)


@_factor("factor '!'")
def p_factorial(reading: Reading, u: Expr, mark: Token) -> Any:
    return reading.located(Factorial(u), mark.offset)


@_factor("factor INDEX ']'", "factor INDEX expression ']'", "factor INDEX several ']'")
def p_index(reading: Reading, base: Expr, opening: Token, inside: Any, *_: Token) -> Any:
    return reading.index(base, _items(inside), opening.offset)


@_factor("ROOT exponent")
def p_root(reading: Reading, _: Token, u: Expr) -> Any:
    return Power(u, HALF)


@_factor("'(' expression ')'")
def p_brackets(reading: Reading, opening: Token, u: Expr, closing: Token) -> Any:
    reading.open_quotients.pop(u, None)
    return u


@_factor("CALL ')'", "CALL expression ')'", "CALL several ')'")
def p_call(reading: Reading, opening: Token, inside: Any, *_: Token) -> Any:
    name, power = opening.value
    node = reading.call(name, _items(inside), opening.offset)
    return node if power is None else Power(node, power)


@_factor("'[' ']'", "'[' expression ']'", "'[' several ']'")
def p_list(reading: Reading, opening: Token, inside: Any, *_: Token) -> Any:
    return List(_items(inside))


@_factor("'{' '}'", "'{' expression '}'", "'{' several '}'")
def p_set(reading: Reading, opening: Token, inside: Any, *_: Token) -> Any:
    return Set(_items(inside))


def _items(inside: Any) -> list[Any]:
    """What follows an opening bracket: the closing one, an expression, or several."""
    return [] if isinstance(inside, Token) else [inside] if isinstance(inside, Expr) else inside


@rule("several : expression ',' expression")
def p_two_items(reading: Reading, first: Expr, _: Token, second: Expr) -> Any:
    return [first, second]


@rule("several : several ',' expression")
def p_next_item(reading: Reading, items: list[Any], _: Token, u: Expr) -> Any:
    items.append(u)
    return items
