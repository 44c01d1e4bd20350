"""Independent judges: values by mpmath, and the order by a plain transcription of its rules."""

from operator import eq, ge, gt, le, lt, ne

import mpmath

from saec.ir import PI, UNDEFINED, Factorial, Number, Power, Product, Sum, Symbol
from saec.ir.functions import FUNCTIONS

mp = mpmath.mp.clone()
mp.dps = 120
POINTS = [
    {"x": mp.mpc("0.37", "0.81"), "y": mp.mpc("-0.59", "0.23"), "z": mp.mpc("0.71", "-1.13")},
    {"x": mp.mpf("-0.43"), "y": mp.mpf("-1.61"), "z": mp.mpf("0.29")},
]
TINY = mp.mpf(10) ** -25


class DoubtError(Exception):
    """Floating point cannot judge this case. A test that skips such cases uses a `Tally`."""


class NoValueError(DoubtError):
    """The value is at a pole, or outside a function's domain."""


class Tally:
    """`with tally:` skips a case that is in doubt, and counts. The fixture fails on too many."""

    def __init__(self):
        self.cases, self.skipped, self.most_skipped = 0, 0, 0.25

    def __enter__(self):
        self.cases += 1

    def __exit__(self, kind, *_):
        is_doubt = kind is not None and issubclass(kind, DoubtError)
        self.skipped += is_doubt
        return is_doubt

    def check(self):
        assert self.cases, "the oracle was never asked"
        assert self.skipped <= self.most_skipped * self.cases, (
            f"the oracle could not judge {self.skipped} of {self.cases} cases"
        )


def _atan2(y, x):
    if mp.im(y) or mp.im(x):
        raise DoubtError if abs(mp.im(y)) + abs(mp.im(x)) < TINY else NoValueError
    if 0 < abs(y) + abs(x) < TINY or (0 < abs(y) < TINY and mp.re(x) < 0):
        raise DoubtError
    return mp.atan2(mp.re(y), mp.re(x))


def _of_reals(function):
    def guarded(*arguments):
        if any(map(mp.im, arguments)):
            raise DoubtError if all(abs(mp.im(z)) < TINY for z in arguments) else NoValueError
        return function(*map(mp.re, arguments))

    return guarded


def _stepping(function, is_near_step):
    """Rounding could fall on either side of a step, unless the argument is exactly there."""

    def guarded(z):
        if 0 < is_near_step(z) < TINY:
            raise DoubtError
        return function(z)

    return _of_reals(guarded)


def _polygamma(n, z):
    if not mp.isint(n) or mp.re(n) < 0:
        raise NoValueError
    return mp.psi(int(mp.re(n)), z)


def _to_integer(z):
    return abs(z - mp.nint(z))


_floor = _stepping(mp.floor, _to_integer)

OPERATIONS = {
    "+": lambda *terms: mp.fsum(terms),
    "*": lambda *factors: mp.fprod(factors),
    "-": lambda a, b=None: -a if b is None else a - b,
    "/": lambda a, b: a / b,
    "^": mp.power,
    "!": mp.factorial,
    "abs": abs,
    "atan2": _atan2,
    "hypot": _of_reals(mp.hypot),
    "cbrt": _of_reals(lambda x: mp.sign(x) * mp.cbrt(abs(x))),
    "log2": lambda z: mp.log(z, 2),
    "log1p": lambda z: mp.log(1 + z),
    "sign": _stepping(mp.sign, abs),
    "heaviside": _stepping(lambda x: (1 + mp.sign(x)) / 2, abs),
    "floor": _floor,
    "ceil": _stepping(mp.ceil, _to_integer),
    "mod": _of_reals(lambda u, v: u - v * _floor(u / v)),
    "min": _of_reals(min),
    "max": _of_reals(max),
    "real_part": mp.re,
    "imag_part": mp.im,
    "conjugate": mp.conj,
    "tgamma": mp.gamma,
    "lgamma": lambda z: mp.ln(abs(mp.gamma(z))),
    "polygamma": _polygamma,
    "polylog": lambda s, z: mp.nan if z == 1 and mp.re(s) <= 1 else mp.polylog(s, z),
    "riemann_zeta": mp.zeta,
    "riemann_zeta'": lambda z: mp.zeta(z, 1, 1),
    "riemann_zeta''": lambda z: mp.zeta(z, 1, 2),
    "riemann_zeta'''": lambda z: mp.zeta(z, 1, 3),
    "exp_integral_ei": mp.ei,
    "log_integral": mp.li,
    "sin_integral": mp.si,
    "cos_integral": mp.ci,
}
#: Any other function has in mpmath our name, or else SymPy's in lower case.
_NAMES = {f.name: f.spelling.sympy.lower() for f in FUNCTIONS.values() if not hasattr(mp, f.name)}
#: For each operation with a cut: how far its argument is from the cut's line, and whether it is
#: beside the cut itself.
_CUTS = {
    **dict.fromkeys(["^", "ln"], lambda z: (z.imag, z.real < 0)),
    **dict.fromkeys(["asin", "acos", "atanh"], lambda z: (z.imag, abs(z.real) > 1)),
    **dict.fromkeys(["atan", "asinh"], lambda z: (z.real, abs(z.imag) > 1)),
}
_POLES = {"tan": mp.cos, "sec": mp.cos, "cot": mp.sin, "csc": mp.sin, "tanh": mp.cosh}
_POLES |= {"sech": mp.cosh, "coth": mp.sinh, "csch": mp.sinh}
_COMPARISONS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


def holds(condition, point):
    if condition.head in ("and", "or", "not"):
        inner = [holds(operand, point) for operand in condition.operands]
        return all(inner) if condition.head == "and" else any(inner) == (condition.head == "or")
    if not condition.operands:
        return bool(condition)
    gap = value(condition.operands[0], point) - value(condition.operands[1], point)
    if 0 < abs(gap) < TINY:
        raise DoubtError
    if condition.head in ("=", "!="):
        return _COMPARISONS[condition.head](gap, 0)
    return _COMPARISONS[condition.head](_of_reals(mp.mpf)(gap), 0)


def value(u, point):
    if isinstance(u, Number):
        return mp.mpf(int(u.value.p)) / int(u.value.q)
    if u is UNDEFINED:
        raise NoValueError
    if isinstance(u, Symbol):
        return +mp.pi if u is PI else +mp.euler if u.name == "euler_gamma" else point[u.name]
    if u.head == "piecewise":
        cases = zip(u.operands[::2], u.operands[1::2], strict=False)
        otherwise = u.operands[-1] if len(u.operands) % 2 else UNDEFINED
        return value(next((v for v, c in cases if holds(c, point)), otherwise), point)
    if u.head in ("sum", "product"):
        body, k, *bounds = u.operands
        low, high = (int(value(bound, point)) for bound in bounds)
        items = [value(body, point | {k.name: mp.mpf(j)}) for j in range(low, high + 1)]
        return (mp.fsum if u.head == "sum" else mp.fprod)(items)
    operands = [value(operand, point) for operand in u.operands]
    if u.head not in ("+", "*", "-", "/") and any(abs(z) > 1 / TINY for z in operands):
        raise DoubtError  # mpmath would take too long, or lose too many digits
    if abs(_divisor(u.head, operands)) < TINY**4:
        raise NoValueError
    if u.head in _CUTS and not (u.head == "^" and mp.isint(operands[1])):
        distance, is_beside = _CUTS[u.head](mp.mpc(operands[0]))
        if is_beside and 0 < abs(distance) < TINY**4:
            raise DoubtError
    try:
        result = (OPERATIONS.get(u.head) or getattr(mp, _NAMES.get(u.head, u.head)))(*operands)
    except (ZeroDivisionError, ValueError):
        raise NoValueError from None
    if not mp.isfinite(result):
        raise NoValueError
    return result


def _divisor(head, operands):
    """What must not be 0."""
    if head == "^":
        return 1 if mp.re(operands[1]) > TINY and not mp.im(operands[1]) else operands[0]
    if head in _POLES:
        return _POLES[head](*operands)
    if head in ("atan", "acot"):
        return 1 + operands[0] ** 2
    return operands[-1] if head in ("/", "ln") else 1


def _with_error(u, point):
    """The value, and a bound on its error: the change when the precision is doubled."""
    rough = value(u, point)
    with mp.workdps(2 * mp.dps):
        fine = value(u, point)
        return fine, 4 * abs(fine - rough)


def agree(u, v, points=POINTS):
    """Whether `v` has the value of `u` wherever `u` has one. If no point shows, it is in doubt."""
    judged = 0
    for point in points:
        try:
            wanted, error = _with_error(u, point)
        except DoubtError as doubt:
            judged += isinstance(doubt, NoValueError) and v is UNDEFINED
            continue
        try:
            found, other_error = _with_error(v, point)
        except NoValueError:
            return False
        except DoubtError:
            continue
        if error + other_error > TINY * (1 + abs(wanted)):
            continue
        if abs(wanted - found) > TINY * abs(wanted) + error + other_error:
            return False
        judged += 1
    if not judged:
        raise DoubtError(f"no point shows whether {u} is {v}")
    return True


def taylor_coefficients(u, centre, count, point):
    """By Cauchy's formula on a small circle in x; `None` if `u` is not analytic inside it."""
    radius, samples = mp.mpf(10) ** -8, 32
    circle = [mp.expjpi(mp.mpf(2 * k + 1) / samples) for k in range(samples)]
    values = [value(u, point | {"x": centre + radius * w}) for w in circle]

    def mode(k):
        return mp.fsum(f * w**-k for f, w in zip(values, circle, strict=True)) / samples

    scale = max(map(abs, values))
    if 0 < scale < TINY**8:  # smaller than rounding could leave, so perhaps not analytic
        raise DoubtError
    if any(abs(mode(-k)) > TINY**3 * scale + TINY**4 for k in range(1, 9)):
        return None
    return [mode(k) / radius**k for k in range(count)]


def before(u, v):
    """Whether `u` comes before `v`: the table in docs/language.md, line by line."""
    if u is v:
        return False
    if isinstance(u, Number) or isinstance(v, Number):
        return isinstance(u, Number) and (not isinstance(v, Number) or u.value < v.value)
    for kind in (Product, Power, Sum, Factorial):
        if isinstance(u, kind) or isinstance(v, kind):
            if kind is Factorial and type(u) is not type(v) and (v is kind(u) or u is kind(v)):
                return v is Factorial(u)
            a, b = (
                w.operands if isinstance(w, kind) else (w, Number(1))[: 1 + (kind is Power)]
                for w in (u, v)
            )
            return _first_difference(a, b) if kind is Power else _first_difference(a[::-1], b[::-1])
    names = [w.name if isinstance(w, Symbol) else w.head for w in (u, v)]
    if names[0] != names[1]:
        return names[0] < names[1]
    return isinstance(u, Symbol) or (
        not isinstance(v, Symbol) and _first_difference(u.operands, v.operands)
    )


def _first_difference(a, b):
    return next((before(s, t) for s, t in zip(a, b, strict=False) if s is not t), len(a) < len(b))
