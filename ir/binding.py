"""Variables of operators, and what follows from them: free symbols, dependence, substitution.

An operator's entry declares a `Binder`, and nothing else knows which calls have a variable. The
scope of a variable is the arguments before it: in `substitute(e, t, r)` it is `e`, and not `r`.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from flint import fmpz

from saec.ir.expression import Expr
from saec.ir.indexed import INDEX, may_coincide, split_name
from saec.ir.nodes import EULER_GAMMA, Call, List, Set, Sum, Symbol
from saec.ir.packed import PLAIN_GENERATORS, PackedSum
from saec.ir.parts import call
from saec.ir.recursion import Recursive, value_of
from saec.ir.traversal import children_of, fold, next_unknown, operands_of, postorder, rebuilt

Replacements = Mapping[Expr, Expr]


class Role(Enum):
    """What an operator does with its variable."""

    #: It is told which variable to work by, and no call of it lasts: `degree(u, x)`.
    NAMED = auto()
    #: The call may last, and is a function of the variable: `diff(f(x), x)`.
    FREE = auto()
    #: The call may last, and the variable means nothing outside it: `substitute(e, x, 0)`.
    BOUND = auto()


class Binder(NamedTuple):
    role: Role
    #: The arguments that name variables, one each or a collection of them.
    positions: tuple[int, ...]
    #: Whether the variable is an index, which is its own in the source text as well.
    is_index: bool = False
    #: Whether the variable is bound in a call that has arguments after it, as `integrate` may.
    has_ends: bool = False


#: Whether arguments are such as an operator takes.
Fits = Callable[[tuple[Expr, ...]], bool]

_BINDERS: dict[str, Binder] = {}
_FITS: dict[str, Fits | None] = {}
#: For each operator that has some, the arguments left unsimplified until it asks for them.
HELD: dict[str, Container[int]] = {}


def declare(
    name: str, binder: Binder | None, held: Container[int], fits: Fits | None = None
) -> None:
    """With `fits`, a call that does not fit is one of an unknown function."""
    _FITS[name] = fits
    if binder is not None:
        _BINDERS[name] = binder
    if held:
        HELD[name] = held


def is_operator(u: Expr) -> bool:
    return u.head in _FITS and ((fits := _FITS[u.head]) is None or fits(u.children))


def _binder_of(u: Expr) -> Binder | None:
    binder = _BINDERS.get(u.head)
    return binder if binder is not None and is_operator(u) else None


def _held_of(u: Expr) -> Container[int]:
    return HELD[u.head] if u.head in HELD and is_operator(u) else ()


def eager_operands(u: Expr) -> tuple[Expr, ...]:
    """The children that are simplified before `u` is: all but the held ones."""
    if u.head not in HELD:
        return u.children
    held = _held_of(u)
    return tuple([child for i, child in enumerate(u.children) if i not in held])


def with_eager_operands(u: Expr, operands: Iterable[Expr]) -> Expr:
    held, new = _held_of(u), iter(operands)
    return u.rebuild(tuple([old if i in held else next(new) for i, old in enumerate(u.children)]))


def is_binder(u: Expr) -> bool:
    """Whether `u` is a lasting call with a variable."""
    binder = _binder_of(u)
    return binder is not None and binder.role is not Role.NAMED


def is_opaque(u: Expr) -> bool:
    """Whether the value of `u` does not follow from the values of all its arguments, so that
    algebra must keep it whole."""
    return is_binder(u) or bool(_held_of(u))


def index_of(u: Expr) -> Expr | None:
    """The index over which `u` runs, if it is a call such as `sum`."""
    binder = _binder_of(u)
    return u.children[binder.positions[0]] if binder and binder.is_index else None


def variables_of(u: Expr) -> list[Expr]:
    """What `u` names as its variables, if it calls an operator that has some."""
    binder = _binder_of(u)
    arguments = [u.children[i] for i in binder.positions if i < len(u.children)] if binder else ()
    return [x for named in arguments for x in members_of(named)]


def members_of(u: Expr) -> tuple[Expr, ...]:
    return u.children if isinstance(u, List | Set) else (u,)


class _Scoped(NamedTuple):
    """A call with variables, cut into the arguments before, at and after them."""

    role: Role
    scope: tuple[Expr, ...]
    named: Expr
    outside: tuple[Expr, ...]


def _scoped(u: Expr) -> _Scoped | None:
    binder = _binder_of(u)
    if binder is None or (at := binder.positions[0]) >= len(u.children):
        return None
    role = Role.BOUND if binder.has_ends and at + 1 < len(u.children) else binder.role
    return _Scoped(role, u.children[:at], u.children[at], u.children[at + 1 :])


def scope_of(u: Expr) -> tuple[Expr, ...]:
    """The arguments that an operator with a variable acts on."""
    return scoped.scope if (scoped := _scoped(u)) else ()


def free_symbols(root: Expr) -> list[Symbol]:
    """The symbols on which the value depends, sorted by name."""
    nodes = list(postorder(root))
    symbols = [node for node in nodes if type(node) is Symbol and node is not EULER_GAMMA]
    suspects = {x for node in nodes if is_binder(node) for x in variables_of(node)}
    free = [x for x in symbols if x not in suspects or depends(root, x, {})]
    return sorted(free, key=_alphabetical)


def _alphabetical(x: Symbol) -> tuple[str, list[fmpz]]:
    """x[2] goes before x[10]."""
    stem, indices = split_name(x.name)
    return stem, list(map(fmpz, indices))


def depends(u: Expr, x: Expr, known: dict[Expr, bool]) -> bool:
    """Whether `u` varies with the symbol or call `x`; `known` keeps the answers for this `x`."""
    is_item = x.head == INDEX or (type(x) is Symbol and x.name[-1:] == "]")
    stack = [u]
    while (node := next_unknown(stack, known)) is not None:
        varies = False
        for child in node.children:
            if child not in known:  # an atom
                known[child] = child is x or (is_item and may_coincide(child, x))
            varies = varies or known[child]
        varies = varies and (node.head not in _BINDERS or _passes_on(node, x, known))
        known[node] = varies or node is x or (is_item and may_coincide(node, x))
    return known[u]


def _passes_on(u: Expr, x: Expr, varies: Mapping[Expr, bool]) -> bool:
    """Whether an operator's call varies with `x`, given that one of its arguments does."""
    match _scoped(u):
        case _Scoped(Role.BOUND, _, named, outside) if x in members_of(named):
            return any(varies[argument] for argument in outside)
        case _Scoped(Role.FREE, scope) if type(x) is Call:
            return scope != (x,)  # q(t) and its derivative are independent variables
    return True


def fresh(symbol: Symbol, taken: Container[Expr]) -> Symbol:
    """The first of `x`, `x_1`, `x_2`, … that is not taken."""
    candidates = (Symbol(f"{symbol.name}_{k}") if k else symbol for k in count())
    return next(candidate for candidate in candidates if candidate not in taken)


def substituted(
    u: Expr,
    replacements: Replacements,
    rebuild_packed: Callable[[PackedSum, Sequence[Expr]], Expr] = rebuilt,
) -> Expr:
    """Replace complete subexpressions, all at once, without capture. The result is not simplified.

    A bound symbol is renamed if it would capture. A free variable cannot be, nor can a value go in
    for it, so then the substitution waits: `diff(f(x), x)` at 0 is `substitute(…, x, 0)`.
    """
    if (plain := _plainly_substituted(u, replacements)) is not None:
        return plain
    return value_of(_Substitution(rebuild_packed).of(u, replacements))


def _plainly_substituted(u: Expr, replacements: Replacements) -> Expr | None:
    """`None` on meeting a variable of an operator, or a packed sum."""
    done: dict[Expr, Expr] = dict(replacements)
    stack = [u]
    while (node := next_unknown(stack, done)) is not None:
        if node.head in _BINDERS or type(node) is PackedSum:
            return None
        done[node] = rebuilt(node, [done.get(child, child) for child in node.children])
    return done[u]


def instances(
    u: Expr, x: Expr, values: Iterable[Expr], containing: dict[Expr, dict[Expr, bool]]
) -> Iterator[Expr]:
    """`u` with each value for the symbol `x`. What does not hold `x` is walked only once for all
    calls that share the table `containing`."""
    for value in values:
        yield value_of(_Substitution(rebuilt, containing).of(u, {x: value}))


class _Substitution:
    def __init__(
        self,
        rebuild_packed: Callable[[PackedSum, Sequence[Expr]], Expr],
        containing: dict[Expr, dict[Expr, bool]] | None = None,
    ) -> None:
        self._rebuild_packed, self._prunes = rebuild_packed, containing is not None
        self._outcomes: dict[frozenset[tuple[Expr, Expr]], dict[Expr, Expr]] = {}
        self._containing = {} if containing is None else containing

    def of(self, u: Expr, replacements: Replacements) -> Recursive[Expr]:
        done = self._outcomes.setdefault(frozenset(replacements.items()), dict(replacements))
        # A packed sum is opened into terms only if a target could be one, or a part of one.
        is_opened = not PLAIN_GENERATORS.issuperset(map(type, replacements))

        def is_untouched(node: Expr) -> bool:
            return self._prunes and not any(self._contains(node, t) for t in replacements)

        def parts(node: Expr) -> Sequence[Expr]:
            if node.head in _BINDERS or is_untouched(node):
                return ()
            return node.operands if is_opened else node.children

        for node in postorder(u, parts, done):
            if not node.children or is_untouched(node):
                done[node] = node
                continue
            if node.head in _BINDERS:
                done[node] = yield self._of_operator(node, replacements)
                continue
            operands = [done[part] for part in parts(node)]
            if type(node) is not PackedSum:
                done[node] = rebuilt(node, operands)
            else:
                done[node] = Sum(operands) if is_opened else self._rebuild_packed(node, operands)
        return done[u]

    def _of_operator(self, u: Expr, replacements: Replacements) -> Recursive[Expr]:
        role, scope, named, _ = _scoped(u) or _Scoped(Role.NAMED, (), List(()), ())
        variables, inside = members_of(named), replacements
        if role is Role.BOUND:
            inside = {t: r for t, r in replacements.items() if t not in variables}
        reaching = {t: r for t, r in inside.items() if any(self._contains(e, t) for e in scope)}
        troubled = [x for x in variables if self._is_troubled(x, scope, reaching)]
        if troubled and not (role is Role.BOUND and self._can_rename(troubled, reaching)):
            return self._postponed(u, replacements)
        if troubled:
            inside = {**inside, **_renaming(troubled, [u, *replacements, *replacements.values()])}
        arguments = []
        for i, argument in enumerate(u.children):
            arguments.append((yield self.of(argument, inside if i <= len(scope) else replacements)))
        return rebuilt(u, arguments)

    def _is_troubled(self, x: Expr, scope: Sequence[Expr], replacements: Replacements) -> bool:
        """Whether replacing in the scope of `x` would change what counts as that variable."""
        name = replacements.get(x, x)
        if name is not x and (
            type(name) is not Symbol
            or (name not in replacements and any(self._contains(e, name) for e in scope))
        ):
            return True
        return any(
            self._contains(new, name) and not self._contains(target, x)
            for target, new in replacements.items()
        )

    def _can_rename(self, variables: Sequence[Expr], targets: Iterable[Expr]) -> bool:
        """Not if a target such as `f(x)` speaks of the variable by its name."""
        return all(
            type(x) is Symbol and not any(self._contains(target, x) for target in targets)
            for x in variables
        )

    def _postponed(self, u: Expr, replacements: Replacements) -> Expr:
        pairs = [(target, new) for target, new in replacements.items() if self._contains(u, target)]
        targets, values = pairs[0] if len(pairs) == 1 else map(List, zip(*pairs, strict=True))
        return call("substitute", u, targets, values)

    def _contains(self, u: Expr, part: Expr) -> bool:
        parts = children_of if type(part) in PLAIN_GENERATORS else operands_of
        known = self._containing.setdefault(part, {})
        if u in known:
            return known[u]
        return fold(u, lambda node, below: node is part or any(below), parts, known)


def _renaming(symbols: Iterable[Expr], surroundings: Sequence[Expr]) -> dict[Expr, Expr]:
    taken, renaming = set(postorder(List(surroundings))), dict[Expr, Expr]()
    for x in symbols:
        assert isinstance(x, Symbol)
        renaming[x] = fresh(x, taken)
        taken.add(renaming[x])
    return renaming
