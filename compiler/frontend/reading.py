"""What is learned of one statement while it is parsed."""

from __future__ import annotations

from collections.abc import Container
from typing import TYPE_CHECKING, Any

from saec.frontend.automaton import Offset
from saec.frontend.source import MisreadError
from saec.ir.expression import Expr
from saec.ir.indexed import INDEX
from saec.ir.nodes import PI, Call, Power, Symbol, compound, symbol


class Reading:
    """One statement's tree, and what the lexer and the parser met on the way, with offsets."""

    if TYPE_CHECKING:
        #: What stands before `:=`, if anything, and what stands after it.
        target: Expr | None
        tree: Expr

    def __init__(
        self, text: str, start: int, variables: Container[str], products: frozenset[int]
    ) -> None:
        self.text, self.start = text, start
        #: The calls and indices that an earlier reading has shown to be products: 2x(x + 1).
        self.products = products
        #: The calls that directly follow a number, and the indices that follow a round bracket.
        self.after_numbers: dict[int, str] = {}
        self.after_brackets: dict[int, Expr] = {}
        #: Where a list of any length but 1 follows a bracket.
        self.lists: set[int] = set()
        #: Names that the user has bound to values, which therefore name no built-in function.
        self.variables = variables
        self.symbols: dict[str, tuple[Symbol, int]] = {}
        #: Functions named without a call, as in `map(sin, u)`.
        self.function_symbols: dict[str, int] = {}
        self.calls: dict[Call, int] = {}
        #: Other nodes at which an error can be located.
        self.sites: dict[Expr, int] = {}
        self.open_quotients: dict[Expr, int] = {}
        #: Operands of implicit products, and the bars of quotients such as `1/2x`.
        self.juxtaposed: set[Expr] = set()
        self.doubtful_bars: list[int] = []

    def symbol(self, name: str, offset: Offset) -> Any:
        known: Any = self.symbols.get(name)
        if known is None:
            node: Any = PI if name == "π" else symbol(name)
            known = self.symbols[name] = node, offset
        return known[0]

    def located(self, node: Expr, offset: Offset) -> Expr:
        self.sites.setdefault(node, offset)
        return node

    def function_symbol(self, name: str, offset: int) -> Symbol:
        self.function_symbols.setdefault(name, offset)
        return Symbol(name)

    def call(self, name: str, arguments: list[Expr], offset: Offset) -> Any:
        # `list(…)` and `set(…)` may be the user's; under those heads they would be collections.
        node: Any = compound(name.title() if name in ("list", "set") else name, tuple(arguments))
        self.calls.setdefault(node, offset)
        return node

    def index(self, base: Expr, items: list[Expr], offset: int) -> Expr:
        before = self.text[offset - self.start - 1]
        if len(items) == 1:
            self.sites.setdefault(node := Call(INDEX, (base, *items)), offset)
            if before == ")":
                self.after_brackets[offset] = base
            return node
        if before not in ")]":
            raise MisreadError(
                f"an index is one item; write {base}[i][j] for an entry of a matrix, "
                f"{base}(…) for a call, or {base}*[…] for a product",
                offset,
            )
        self.lists.add(offset)
        return base

    def implicit_product(self, left: Expr, right: Expr) -> None:
        self.juxtaposed.add(left.children[0] if type(left) is Power else left)
        if left in self.open_quotients:
            self.doubtful_bars.append(self.open_quotients[left])
