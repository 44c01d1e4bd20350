"""The functions that a generated Python module may need, as source text."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from saec.backends.code.names import is_used
from saec.ir.functions import FUNCTIONS, Function

#: Each goes into the module if its name is used, in the functions or in a helper after it.
_HELPERS = {
    "_floats": '''def _floats(*values):
    """The values as floating-point arrays of one shape; all complex, if one is."""
    values = [np.asarray(value) * 1.0 for value in values]
    if any(map(np.iscomplexobj, values)):
        values = [value + 0j for value in values]
    return np.broadcast_arrays(*values)''',
    "_complex": '''def _complex(*values):
    """The values as complex arrays of one shape."""
    return np.broadcast_arrays(*[np.asarray(value) * 1.0 + 0j for value in values])''',
    "_array": '''def _array(shape, items):
    """The items in this shape, followed by the axes of the arguments."""
    items = np.array(np.broadcast_arrays(*items))
    return items.reshape(shape + items.shape[1:])''',
    "_sparse": '''def _sparse(shape, items):
    """As _array, given the items that are not 0, by their places row by row."""
    values = np.array(np.broadcast_arrays(*items.values()))
    array = np.zeros((np.prod(shape), *values.shape[1:]), np.result_type(values, 0.0))
    array[list(items)] = values
    return array.reshape(shape + values.shape[1:])''',
    "_real": '''def _real(z):
    """z as a real number, with no -0.0; NaN if it is not real."""
    return np.where(z.imag == 0, z.real + 0.0, np.nan) if np.iscomplexobj(z) else z + 0.0''',
    "_order": '''def _order(n):
    """n if it is one of 0, 1, 2 and so on, and otherwise NaN."""
    return np.where(n == np.abs(np.round(n)), np.real(n), np.nan)''',
    "_like": '''def _like(z, value):
    """The complex value of a function at z; for a real z, real or NaN."""
    if np.iscomplexobj(z):
        return value
    return np.where(np.abs(value.imag) <= 1e-15 * np.abs(value), value.real, np.nan)[()]''',
    "_mpmath": '''def _mpmath(name, *arguments):
    """What SciPy lacks, item by item; NaN where there is no value."""

    def value(*numbers):
        try:
            return complex(getattr(_mp, name)(*[z if z.imag else z.real for z in numbers]))
        except (ArithmeticError, ValueError, NotImplementedError):
            return np.nan

    with _mp.workdps(25), np.errstate(all="ignore"):
        return _like(sum(arguments), np.vectorize(value, otypes=[complex])(*arguments)[()])''',
    "_piecewise": '''def _piecewise(*arguments):
    """The first value whose condition holds, or else the last argument."""
    value = arguments[-1]
    for i in range(len(arguments) - 3, -1, -2):
        value = np.where(arguments[i + 1], arguments[i], value)
    return value[()]''',
    "_sided": '''def _sided(z, slope=None):
    """z, with the signs of its zeros set so that NumPy takes our side of a branch cut."""
    if not np.iscomplexobj(z):
        return z
    if slope is None:
        return z + 0.0
    z, slope = np.array(z), slope(np.asarray(z))
    z.imag = np.where(z.imag == 0, np.copysign(0.0, slope.real), z.imag)
    z.real = np.where(z.real == 0, np.copysign(0.0, slope.imag), z.real)
    return z''',
    "_gamma": '''def _gamma(z):
    """The gamma function: NaN at a pole, and infinite where it overflows."""

    def real(x):
        try:
            return math.gamma(x)
        except (OverflowError, ValueError) as error:
            return math.copysign(math.inf, x) if isinstance(error, OverflowError) else math.nan

    with np.errstate(all="ignore"):
        on_axis = np.vectorize(real, otypes=[float])(np.real(z))
        if not np.iscomplexobj(z):
            return on_axis[()]
        # Stirling's series for the logarithm, twelve steps to the right of z or of 1 - z.
        is_left = np.real(z) < 0.5
        w = np.where(is_left, 1 - z, z) + 12
        terms = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156]
        log = (w - 0.5) * np.log(w) - w + math.log(2 * math.pi) / 2
        log += sum(c / w ** (2 * k + 1) for k, c in enumerate(terms))
        log -= sum(np.log(w - k) for k in range(1, 13))
        # pi/sin(pi*z), in a form that neither overflows nor loses digits near a pole.
        whole = np.round(np.real(z))
        turn = np.pi * 1j * np.copysign(1, np.imag(z))
        cosecant = 2 * turn * (-1) ** (whole % 2) / np.expm1(2 * turn * (z - whole))
        value = np.where(is_left, cosecant * np.exp(turn * (z - whole) - log), np.exp(log))
        return np.where(np.imag(z) == 0, on_axis, value)[()]''',
}


def called_name(entry: Function) -> str:
    """Of NumPy's function, of another that takes just the entry's parameters, or of a helper."""
    spelling = entry.spelling.numpy
    if spelling.isidentifier():
        return f"np.{spelling}"
    plain = re.fullmatch(rf"([\w.]+)\({', '.join(entry.parameters)}\)", spelling)
    return plain[1] if plain else f"_{entry.name}"


def _helper(entry: Function) -> str:
    body = entry.spelling.numpy
    statements = textwrap.indent(body if "return" in body else f"return {body}", "    ")
    return f"def _{entry.name}({', '.join(entry.parameters)}):\n{statements}"


def needed_by(functions: Sequence[str]) -> tuple[str, list[str]]:
    """The imports and the helpers."""
    helpers = [_helper(f) for name, f in FUNCTIONS.items() if is_used(f"_{name}", functions)]
    for name, code in reversed(_HELPERS.items()):
        if is_used(name, [*functions, *helpers]):
            helpers.insert(0, code)
    imports = [
        *["import math\n"] * is_used("math", helpers),
        *["import mpmath as _mp"] * is_used("_mp", helpers),
        "import numpy as np",
        *["import scipy.special as _special"] * is_used("_special", [*functions, *helpers]),
    ]
    return "\n".join(imports), helpers
