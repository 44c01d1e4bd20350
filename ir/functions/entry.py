"""What an entry says of a function."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from flint import acb

from saec.ir.nodes import Expr
from saec.ir.ranges import REAL, Range, Signs

#: Builds an expression from a function's arguments. It need not be simplified.
Formula = Callable[..., Expr]
#: A rule of one function: given `Facts` and the arguments, a simpler form or `None`.
Identity = Callable[..., Expr | None]


class Facts(Protocol):
    """What an identity may ask about simplified expressions. `None` and `False` say nothing."""

    def sign(self, u: Expr) -> int | None:
        """-1, 0 or 1 for what is certain to be real and of that sign."""

    def signs(self, u: Expr) -> Signs | None:
        """The signs that it may have, if it is certain to be real."""

    def compare(self, u: Expr, v: Expr) -> int | None:
        """The sign of u - v, with a proof sought for 0."""

    def is_at_least(self, u: Expr, v: Expr) -> bool: ...

    def floor(self, u: Expr) -> Expr | None: ...

    def is_constant(self, u: Expr) -> bool: ...

    def is_real(self, u: Expr) -> bool: ...

    def expanded(self, u: Expr) -> Expr: ...

    def rectangular(self, u: Expr) -> tuple[Expr, Expr] | None:
        """The real and imaginary parts of a constant."""


class Approach(Protocol):
    """What an `eventual` form may ask of a variable that tends to its limit along the real line."""

    def limit(self, u: Expr) -> Expr: ...

    def sign(self, u: Expr) -> int:
        """That which the real `u` has in the end."""

    def tail(self, coefficient: Callable[[int], Expr], small: Expr) -> Expr:
        """A function with the asymptotic series of `coefficient(k)*small^k` for k from 0."""

    def between(self, low: Expr, high: Expr, source: Expr) -> Expr:
        """A quantity that `source` determines, of which only these bounds are known."""


class Spelling(NamedTuple):
    """A function's name in each target. One that has none uses the `definition`, or refuses."""

    #: With its arguments, where their order is not ours: `ArcTan[x, y]`.
    wolfram: str
    sympy: str
    #: A command; or a layout with `#` for the argument, or `#1` and `#2` for two.
    latex: str
    #: A name in math.h or NumPy. Or else the body of a function of the entry's parameters: an
    #: expression, or statements that return.
    c: str = ""
    numpy: str = ""
    #: Its further names in those libraries and in Python's `math`.
    libraries: Sequence[str] = ()
    #: As `c`, for a complex argument; unless it takes reals, or complex.h has `c` after a "c".
    complex_c: str = ""


class Family(NamedTuple):
    """A sine and a cosine, with cosine^2 - sign*sine^2 = 1 and cosine' = sign*sine."""

    sine: str
    cosine: str
    sign: int


class Wave(NamedTuple):
    """A function that is a power of a family's sine times a power of its cosine."""

    family: Family
    sine_power: int
    cosine_power: int

    @property
    def powers(self) -> tuple[int, int]:
        return self.sine_power, self.cosine_power


class Function(NamedTuple):
    """All that saec knows of a function.

    Its series comes from its `wave` or its `definition`, by integrating its `partials`, or, where
    those lead back to it, by Taylor's formula.
    """

    name: str
    spelling: Spelling
    #: Its value in ball arithmetic, which is also the authority on its branches.
    ball: Callable[..., acb]
    #: Its derivative by each argument; `None` for one that has no closed form.
    partials: Sequence[Formula | None]
    parameters: Sequence[str] = ("u",)
    #: Whether it takes two arguments or more, in any order and grouping. It then has one partial.
    is_variadic: bool = False
    aliases: Sequence[str] = ()
    #: For the manual and for Python's help, if the name does not say it all.
    summary: str = ""

    #: Whether it has a value at real arguments only.
    takes_reals: bool = False
    #: Where its values lie, at real arguments that give it a real one.
    image: Range = REAL
    #: 1 if it rises there and -1 if it falls, strictly unless it jumps; if even, from 0 upwards.
    trend: int = 0
    #: Or else: given the ranges of the arguments, that of its value.
    span: Callable[..., Range] | None = None
    #: Whether its values are integers.
    is_whole: bool = False
    #: Whether its values are real even at complex arguments. `partials` are then for real ones.
    is_real: bool = False
    #: For such a function, the derivative by u with the conjugate of u held fixed, given both.
    wirtinger: Formula | None = None
    #: Whether it is linear over the reals, and so commutes with derivatives by a real variable.
    is_linear: bool = False
    #: Its branch cuts lie where this is real and negative. On them it has the value that is its
    #: limit from where this has a positive imaginary part.
    cut: Formula | None = None
    #: Whether its value on a cut is, instead, the mean of the limits from both sides.
    is_mean_on_cut: bool = False
    #: It jumps, or has a corner, where this is 0, though its partials may not show that.
    jump: Formula | None = None

    #: Exact values of a function of one argument, at simplified arguments.
    values: Mapping[Expr, Expr] = {}
    #: 1 if even, -1 if odd, 0 if neither.
    parity: int = 0
    #: f(u + half_period) is `half_period_sign * f(u)`; a multiple of pi or of sqrt(-1)*pi.
    half_period: Expr | None = None
    half_period_sign: int = -1
    #: The function g with f(g(u)) = u for every u.
    undoes: str = ""
    #: Further rules, each named by its function's name and described by its docstring.
    identities: Sequence[Identity] = ()

    wave: Wave | None = None
    #: If its value is an angle: of which family, and that angle's sine and cosine.
    angle: tuple[Family, Formula, Formula] | None = None
    #: Its form in other functions of the table.
    definition: Formula | None = None
    #: Its form for proofs, in exp, ln and roots if it has one; by default the `definition`.
    exponential: Formula | None = None
    #: Given the limits of its arguments and then those, a form whose series is to be taken there.
    near: Callable[..., Expr | None] | None = None
    #: Given an `Approach`, the limit of its last argument and the arguments: the form that it has
    #: in the end, if it is singular there or the limit is infinite.
    eventual: Callable[..., Expr | None] | None = None
    #: Given k > 0 and its other arguments, the coefficient of u^k at 0, for its last argument u.
    maclaurin: Formula | None = None
    #: Given k and a ball, the k-th derivative of a function that has no partial.
    derivative_ball: Callable[[int, acb], acb] | None = None
    #: Given real u, v and d = v - u, a form of f(v) - f(u) in which nothing cancels for a small d.
    increment: Formula | None = None
    #: Forms for a real argument, each a constant plus what keeps its digits near that constant.
    offsets: Sequence[Formula] = ()
    #: If it soon leaves the range of a double: its logarithm at a positive argument.
    logarithm: Formula | None = None

    #: A reserved name must be called, and with the right number of arguments. Any other stays the
    #: user's wherever it cannot be meant as this function, so that a new entry breaks no file.
    is_reserved: bool = False

    @property
    def is_analytic(self) -> bool:
        return not (self.is_real or self.is_linear)

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join([*self.parameters, *['…'] * self.is_variadic])})"

    def takes(self, count: int) -> bool:
        wanted = len(self.parameters)
        return count == wanted or (self.is_variadic and count > wanted)

    def partial(self, index: int, arguments: Sequence[Expr]) -> Expr | None:
        """The derivative by one argument."""
        if self.is_variadic:
            index, arguments = 0, (arguments[index], *arguments[:index], *arguments[index + 1 :])
        formula = self.partials[index]
        return None if formula is None else formula(*arguments)

    @property
    def wolfram(self) -> str:
        """The Wolfram Language's head."""
        return self.spelling.wolfram.partition("[")[0]

    def wolfram_order(self, count: int) -> list[int]:
        """For each of that head's arguments, the position of ours."""
        written = self.spelling.wolfram.removesuffix("]").partition("[")[2]
        return list(map(self.parameters.index, written.split(", ")) if written else range(count))
