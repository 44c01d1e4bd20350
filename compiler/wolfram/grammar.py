"""The grammar of the Wolfram Language subset, as PLY productions, with the language's precedences.

The reader has already put `*` between juxtaposed operands, and `Null` after a final `;`.
"""

from __future__ import annotations

from typing import Any

from saec.frontend.ply_tables import rule
from saec.frontend.source import MisreadError
from saec.wolfram import lexer
from saec.wolfram.values import Form, UnsupportedError, call_of, derivative_of

start = "expression"
tokens = (*lexer.tokens, *lexer.literals)
precedence = (
    ("left", ";"),
    ("right", "SET"),
    ("left", "POSTFIX"),
    ("left", "&"),
    ("left", "REPLACE"),
    ("right", "RULE"),
    ("left", "OR"),
    ("left", "AND"),
    ("right", "NOT"),
    ("nonassoc", "SAME"),
    ("left", "COMPARE"),
    ("left", "+", "-"),
    ("left", "*", "/"),
    ("right", "SIGN"),
    ("left", "."),
    ("right", "^"),
    ("left", "JOIN"),
    ("left", "'"),
    ("left", "!"),
    ("right", "MAP"),
    ("right", "@"),
    ("left", "[", "PART"),
    ("nonassoc", "?"),
)

_HEADS = {
    "=": "Set", ":=": "SetDelayed", "/.": "ReplaceAll", "->": "Rule", ":>": "RuleDelayed",
    "===": "SameQ", "=!=": "UnsameQ", "+": "Plus", "-": "Subtract", "*": "Times", "/": "Divide",
    ".": "Dot", "^": "Power", "<>": "StringJoin", "/@": "Map", "@@": "Apply", "?": "PatternTest",
    "==": "Equal", "!=": "Unequal", "<": "Less", "<=": "LessEqual", ">": "Greater",
    ">=": "GreaterEqual", "∈": "Element",
    ";": "CompoundExpression", "&&": "And", "||": "Or",
}  # fmt: skip
_BINARY = "SET REPLACE RULE SAME JOIN MAP AND OR ';' '+' '-' '*' '/' '.' '^' '?'"


@rule("expression : ATOM")
def p_atom(p: Any) -> None:
    p[0] = p[1]


@rule("\n".join(f"expression : expression {operator} expression" for operator in _BINARY.split()))
def p_binary(p: Any) -> None:
    p[0] = Form(_HEADS[p[2]], (p[1], p[3]))


@rule("expression : expression COMPARE expression")
def p_comparison(p: Any) -> None:
    # `chains` has the links of each comparison that is not in brackets.
    links = [*p.lexer.chains.pop(p[1], [p[1]]), _HEADS[p[2]], p[3]]
    if len(links) > 3 and "Unequal" in links[1::2]:
        raise MisreadError(str(UnsupportedError("a chain of comparisons with !=")), p.lexpos(2))
    p[0] = Form("#chain", links) if len(links) > 3 else Form(links[1], links[::2])
    p.lexer.chains[p[0]] = links


@rule("expression : '-' expression %prec SIGN")
def p_minus(p: Any) -> None:
    p[0] = Form("Minus", (p[2],))


@rule("expression : '+' expression %prec SIGN")
def p_plus(p: Any) -> None:
    p[0] = p[2]


@rule("expression : NOT expression")
def p_not(p: Any) -> None:
    p[0] = Form("Not", (p[2],))


@rule("""expression : expression '!'
                    | expression '&'""")
def p_postfix(p: Any) -> None:
    p[0] = Form("Factorial" if p[2] == "!" else "Function", (p[1],))


@rule('expression : expression "\'"')
def p_prime(p: Any) -> None:
    p[0] = derivative_of(p[1], [1])


@rule("expression : expression '@' expression")
def p_prefix_call(p: Any) -> None:
    p[0] = call_of(p[1], (p[3],))


@rule("expression : expression POSTFIX expression")
def p_postfix_call(p: Any) -> None:
    p[0] = call_of(p[3], (p[1],))


@rule("expression : expression '[' items ']'")
def p_call(p: Any) -> None:
    p[0] = call_of(p[1], p[3])


@rule("expression : expression PART items ']' ']'")
def p_part(p: Any) -> None:
    p[0] = Form("Part", (p[1], *p[3]))


@rule("expression : '(' expression ')'")
def p_brackets(p: Any) -> None:
    p[0] = p[2]
    p.lexer.chains.pop(p[2], None)


@rule("expression : '{' items '}'")
def p_list(p: Any) -> None:
    p[0] = Form("List", p[2])


@rule("""items : sequence
               |""")
def p_items(p: Any) -> None:
    p[0] = p[1] if len(p) > 1 else []


@rule("""sequence : expression
                  | sequence ',' expression""")
def p_sequence(p: Any) -> None:
    p[0] = items = p[1] if len(p) > 2 else []
    items.append(p[len(p) - 1])
