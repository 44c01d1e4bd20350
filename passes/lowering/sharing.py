"""The `pairs` and `cse` lowerings: nothing is computed twice.

Interning has already made equal subexpressions one node. What it cannot see is a pair of operands
that several sums, or several products, have in common; `pairs` brackets those, most frequent first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, count

from saec.ir.functions import function_of
from saec.ir.nodes import Connective, Expr, List, Negation, Product, Relation, Sum, Symbol
from saec.ir.parts import product_of
from saec.ir.traversal import fold, operands_of, postorder, rebuilt, symbols_of, with_operands
from saec.passes.lowering.arithmetic import signed, total, unsigned
from saec.passes.lowering.job import Job

#: A node with more operands has too many pairs to count.
_MAX_PAIRED = 24
#: An expression with more leaves is cut into statements; compilers and readers both want that.
_MAX_LEAVES = 16

#: The head, two operands, and whether their signs differ.
_Pair = tuple[str, Expr, Expr, bool]


def pairs(u: Expr, job: Job) -> Expr:
    """Bracket the pairs that products or sums share: a*b*c + a*b*d → (a*b)*c + (a*b)*d"""
    if job.arithmetic.is_accurate:  # the order of the operations has been measured
        return u
    rank = {node: i for i, node in enumerate(postorder(u, operands_of))}
    #: The operands of each sum and product, each with whether it is subtracted.
    groups: dict[Expr, dict[Expr, bool]] = {}
    for node in rank:
        if type(node) in (Sum, Product) and len(node.children) <= _MAX_PAIRED:
            group = {operand: sign for sign, operand in map(unsigned, node.children)}
            if len(group) == len(node.children):
                groups[node] = group
    is_changing = True
    while is_changing:
        is_changing = False
        for (head, a, b, differ), holders in _shared_pairs(groups, rank):
            pair = Product((a, b)) if head == "*" else Sum((a, signed(differ, b)))
            holders = [
                n for n in holders if a in groups[n] and b in groups[n] and pair not in groups[n]
            ]
            for node in holders if len(holders) > 1 else ():
                if node is not pair:
                    rank.setdefault(pair, len(rank))
                    groups[node] = {
                        pair if x is a else x: sign
                        for x, sign in groups[node].items()
                        if x is not b
                    }
                    is_changing = True

    def combine(node: Expr, operands: list[Expr]) -> Expr:
        if type(node) is Negation:
            return signed(True, operands[0])
        if node not in groups:
            return with_operands(node, operands)
        operands = list(map(signed, groups[node].values(), operands))
        if isinstance(node, Sum):
            return total(operands)
        signs, factors = zip(*map(unsigned, operands), strict=True)
        return signed(sum(signs) % 2 == 1, product_of(factors))

    return fold(u, combine, lambda node: list(groups[node]) if node in groups else node.operands)


def _shared_pairs(
    groups: dict[Expr, dict[Expr, bool]], rank: dict[Expr, int]
) -> list[tuple[_Pair, list[Expr]]]:
    holders: dict[_Pair, list[Expr]] = {}
    for node, group in groups.items():
        for a, b in combinations(sorted(group, key=rank.__getitem__), 2):
            holders.setdefault((node.head, a, b, group[a] != group[b]), []).append(node)
    return sorted(
        (item for item in holders.items() if len(item[1]) > 1), key=lambda item: -len(item[1])
    )


def _temporaries(u: Expr, taken: Sequence[str]) -> Iterator[Symbol]:
    names = {*taken, *map(str, symbols_of(u))}
    return (Symbol(f"t{k}") for k in count() if f"t{k}" not in names)


def cse(u: Expr, job: Job) -> Expr:
    """Name each subexpression that is used twice, or is long: [t0 = …, t1 = …, result]."""
    uses = Counter(
        unsigned(operand)[1]
        for node in postorder(u, operands_of)
        if type(node) is not Negation or node is u
        for operand in node.operands
    )
    names, assignments = _temporaries(u, job.taken), list[Expr]()

    def named(value: Expr) -> tuple[Expr, int]:
        assignments.append(Relation("=", (name := next(names), value)))
        return name, 1

    def combine(node: Expr, parts: list[tuple[Expr, int]]) -> tuple[Expr, int]:
        """The node as it is to be written, and its number of leaves."""
        if not parts:
            return node, 1
        if isinstance(node, List):
            return List(part for part, _ in parts), 1
        kept: list[Expr] = []
        leaves = 0
        function = function_of(node)
        is_associative = isinstance(node, Sum | Product | Connective) or (
            function and function.is_variadic
        )
        for part, more in parts:
            if leaves + more > _MAX_LEAVES and len(kept) > 1 and is_associative:
                kept, leaves = [named(with_operands(node, kept))[0]], 1
            if leaves + more > _MAX_LEAVES + 1 and more > 1:
                is_negative, part = unsigned(part)
                part, more = signed(is_negative, named(part)[0]), 1
            kept.append(part)
            leaves += more
        written = with_operands(node, kept)
        leaves += len(kept) == 1  # a call adds to the depth
        return named(written) if uses[node] > 1 else (written, leaves)

    result, _ = fold(u, combine, operands_of)
    return List([*assignments, result])


def inlined(program: Expr) -> Expr:
    """The expression that a list of assignments computes."""
    known: dict[Expr, Expr] = {}
    for assignment in program.children[:-1]:
        known[assignment.children[0]] = fold(assignment.children[1], rebuilt, known=known)
    return fold(program.children[-1], rebuilt, known=known)
