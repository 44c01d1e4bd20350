"""What an entry says of a function."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from flint import acb

from saec.ir.nodes import Expr

#: Builds an expression from a function's arguments. It need not be simplified.
Formula = Callable[..., Expr]
#: -1, 0 or 1 for what is certain to be real and of that sign, else `None`.
Sign = Callable[[Expr], int | None]
#: A rule of one function: given a `Sign` and the arguments, a simpler form or `None`.
Identity = Callable[..., Expr | None]


class Spelling(NamedTuple):
    """A function's name in each target."""

    #: With its arguments, where their order is not ours: `ArcTan[x, y]`.
    wolfram: str
    sympy: str
    #: A command, or a layout with `#` for the argument.
    latex: str
    #: Without these, generated code uses the `definition`, or refuses.
    c: str = ""
    numpy: str = ""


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

    Its series comes from its `wave` or its `definition`, or else by integrating its `partials`.
    """

    name: str
    spelling: Spelling
    #: Its value in ball arithmetic, which is also the authority on its branches.
    ball: Callable[..., acb]
    #: Its derivative by each argument.
    partials: Sequence[Formula]
    parameters: Sequence[str] = ("u",)
    aliases: Sequence[str] = ()
    #: For the manual and for Python's help, if the name does not say it all.
    summary: str = ""

    #: Whether it has a value at real arguments only.
    takes_reals: bool = False
    #: Whether it is never negative at real arguments.
    is_nonnegative: bool = False
    #: Only for a function with real values at complex arguments, which therefore has no series: its
    #: derivative by u with the conjugate of u held fixed, given both. `partials` are for a real u.
    wirtinger: Formula | None = None
    #: Its branch cuts lie where this is real and negative. On them it has the value that is its
    #: limit from where this has a positive imaginary part.
    cut: Formula | None = None
    #: It jumps where this is 0, though its partials may not show that.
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
    #: Its form in exp, ln and roots, for proofs; by default that of the `definition`.
    exponential: Formula | None = None

    #: A reserved name must be called, and with the right number of arguments. Any other stays the
    #: user's wherever it cannot be meant as this function, so that a new entry breaks no file.
    is_reserved: bool = False

    @property
    def is_analytic(self) -> bool:
        return self.wirtinger is None

    @property
    def usage(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"

    @property
    def wolfram(self) -> tuple[str, list[int]]:
        """The Wolfram Language's head, and for each of its arguments the position of ours."""
        head, _, written = self.spelling.wolfram.removesuffix("]").partition("[")
        order = written.split(", ") if written else self.parameters
        return head, [self.parameters.index(name) for name in order]
