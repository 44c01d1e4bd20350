"""The user's functions, and putting arguments into their bodies.

A parameter may be an operator's variable. Where it also stands in what the operator acts on, as in
`g(x) := diff(x^3*y, x)`, the body is a function of it, and its value goes in last: `g(y)` is
`substitute(diff(x^3*y, x), x, y)`. Otherwise, as in `F(u) := diff(V, u)`, it only names the
variable.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from saec.ir.binding import fresh, index_of, is_binder, scope_of, substituted, variables_of
from saec.ir.errors import MathError
from saec.ir.nodes import Call, Expr, List, Set, Symbol
from saec.ir.order import ordered
from saec.ir.parts import call, is_variable
from saec.ir.traversal import distinct_nodes, fold, postorder, rebuilt, replace, transform
from saec.passes.engine.context import simplified
from saec.passes.engine.names import derivative_at
from saec.passes.engine.operators import OPERATORS

#: In a body, it ends the name of a variable that an inner call has bound, so none can capture it.
_LOCAL = "#"


class UserFunction(NamedTuple):
    parameters: tuple[Symbol, ...]
    body: Expr
    #: The parameters that are the variable of some operator, and those of them that it acts on.
    named: frozenset[Expr]
    varied: frozenset[Expr]
    #: The operators that act on no parameter, though one names their variable.
    closed: frozenset[Expr]
    size: int
    #: Whether it binds no variable, so that arguments simply go in.
    is_plain: bool

    @classmethod
    def of(cls, parameters: tuple[Symbol, ...], body: Expr) -> UserFunction:
        named, varied, closed = set[Expr](), set[Expr](), set[Expr]()

        def standing(node: Expr, inner: list[frozenset[Expr]]) -> frozenset[Expr]:
            """The parameters that stand in a node, other than as the name of a variable."""
            if not inner:
                return frozenset(parameters).intersection([node])
            if not (variables := set(variables_of(node)).intersection(parameters)):
                return frozenset().union(*inner)
            count = len(scope_of(node))
            acted_on = frozenset().union(*inner[:count])
            named.update(variables)
            varied.update(variables & acted_on)
            if not acted_on:
                closed.add(node)
            return acted_on.union(*[found - variables for found in inner[count:]])

        fold(body, standing)
        size, is_plain = distinct_nodes(body), not (named or any(map(is_binder, postorder(body))))
        roles = frozenset(named), frozenset(varied), frozenset(closed)
        return cls(parameters, body, *roles, size, is_plain)

    def _check_count(self, name: str, count: int) -> None:
        if count != (wanted := len(self.parameters)):
            raise MathError(f"{name} takes {wanted} argument{'s' * (wanted != 1)}, not {count}")

    def inline(self, name: str, arguments: Sequence[Expr], *, in_body: bool) -> Expr:
        """`in_body` says that the arguments hold parameters of another function."""
        self._check_count(name, len(arguments))
        given: dict[Expr, Expr] = dict(zip(self.parameters, arguments, strict=True))
        if self.is_plain and not in_body:
            return replace(self.body, given)
        given |= {x: _as_variable(given[x], in_body) for x in self.named}
        own, foreign = set(postorder(self.body)), set(postorder(List(given.values())))
        taken = (own - set(self.parameters)) | foreign
        if captors := foreign.intersection(map(index_of, own)).difference(self.parameters):
            renamed = _with_indices_renamed(self.body, captors, taken | own)
            return UserFunction.of(self.parameters, renamed).inline(
                name, arguments, in_body=in_body
            )

        # The variable that stands for each value until the operators have been carried out.
        stand_ins: dict[Expr, Expr] = {}
        now = dict(given)
        for x in self.parameters:
            value = given[x]
            is_safe = type(value) is Symbol and (value not in own or value in self.parameters)
            if x in self.varied and not is_safe and not isinstance(value, List | Set):
                now[x] = _unused(x, in_body, taken)
                if is_variable(value):
                    now[x] = stand_ins.setdefault(value, now[x])
        last = {now[x]: given[x] for x in self.parameters if now[x] is not given[x]}
        if stand_ins:
            now |= {x: _in_terms_of(u, stand_ins, in_body) for x, u in now.items() if u not in last}

        if not in_body:
            now |= _names_for_locals(own, List(now.values()))
        apart = {u: replace(u, now | given) for u in self.closed} if last else {}
        body = replace(self.body, now | apart)
        for variable, value in last.items():
            body = call("substitute", body, variable, value)
        return body

    def derivative(
        self, name: str, orders: Sequence[int], arguments: Sequence[Expr], *, in_body: bool
    ) -> Expr:
        """`g'(u)`"""
        self._check_count(name, len(arguments))
        taken = set(postorder(self.body)).difference(self.parameters)
        variables = [_unused(x, in_body, taken) for x in self.parameters]
        body = self.inline(name, variables, in_body=in_body)
        return derivative_at(body, variables, orders, arguments)


def _with_indices_renamed(body: Expr, indices: set[Expr], taken: set[Expr]) -> Expr:
    """So that a sum does not capture the symbols of an argument."""
    names = {k: _unused(k, False, taken) for k in ordered(indices) if isinstance(k, Symbol)}

    def renamed(node: Expr) -> Expr:
        if not isinstance(k := index_of(node), Symbol) or k not in names:
            return node
        scope = [replace(u, {k: names[k]}) for u in scope_of(node)]
        return node.rebuild((*scope, names[k], *node.children[len(scope) + 1 :]))

    return transform(body, renamed)


def _unused(like: Symbol, is_local: bool, taken: set[Expr]) -> Symbol:
    symbol = fresh(Symbol(like.name.partition(_LOCAL)[0] + _LOCAL * is_local), taken)
    taken.add(symbol)
    return symbol


def _names_for_locals(nodes: set[Expr], arguments: Expr) -> dict[Expr, Expr]:
    scopes: dict[Symbol, list[Expr]] = {}
    for node in filter(is_binder, nodes):
        for x in variables_of(node):
            if type(x) is Symbol and _LOCAL in x.name:
                scopes.setdefault(x, []).extend(scope_of(node))
    names: dict[Expr, Expr] = {}
    for x in sorted(scopes, key=str):
        names[x] = _unused(x, False, set(postorder(List([*scopes[x], arguments, *names.values()]))))
    return names


def _plain(u: Expr, in_body: bool) -> Expr:
    """Simplified, unless an operator in it must wait for the value of a parameter."""
    must_wait = in_body and any(node.head in OPERATORS for node in postorder(u))
    return u if must_wait else simplified(u)


def _as_variable(argument: Expr, in_body: bool) -> Expr:
    """`y + 0` is the variable `y`."""
    plain = _plain(argument, in_body)
    return plain if is_variable(plain) or isinstance(plain, List | Set) else argument


def _in_terms_of(argument: Expr, stand_ins: Mapping[Expr, Expr], in_body: bool) -> Expr:
    """Another argument is the caller's, and may depend on the variable."""
    calls: dict[Expr, Expr] = {x: new for x, new in stand_ins.items() if type(x) is Call}
    if calls and not calls.keys().isdisjoint(postorder(plain := _plain(argument, in_body))):
        # The derivative of q(t) is a variable of its own.
        argument = fold(
            plain,
            lambda node, parts: rebuilt(node, parts) if parts else node,
            lambda node: () if is_binder(node) else node.children,
            dict(calls),
        )
    return substituted(argument, {x: new for x, new in stand_ins.items() if type(x) is Symbol})
