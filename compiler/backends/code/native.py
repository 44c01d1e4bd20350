"""`lambdify(…, native=True)`: the C of `--emit c`, in a loop over NumPy arrays.

Python converts the arguments and works out their strides. The loop reads only what those describe,
and writes only an array that was made for it.
"""

from __future__ import annotations

import ctypes
import inspect
import math
import numbers
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

import saec.backends.c as c
from saec.backends.code.native_source import Build, builds
from saec.backends.code.parameters import Parameter
from saec.backends.code.python_printer import PythonPrinter
from saec.backends.code.routine import Draft, Routine
from saec.backends.settings import Settings
from saec.ir.errors import SaecError
from saec.ir.nodes import Expr
from saec.passes.engine.context import assumed, assumptions
from saec.passes.engine.workspace import Workspace
from saec.passes.lowering.job import Arithmetic
from saec.system.libraries import loaded

#: About so many characters of code are run before Python can take an interrupt.
_BATCH = 2**31


def _built(routine: Routine, is_accurate: bool) -> tuple[ctypes.CDLL, Build]:
    """The library's vector functions round a little worse than those that were measured."""
    *quicker, plain = builds(routine)
    for build in () if is_accurate else quicker:
        with suppress(SaecError):
            return loaded(build.source, build.flags, build.libraries), build
    return loaded(plain.source, plain.flags, plain.libraries), plain


class _Kernel:
    """The code for real numbers, or for complex ones. It keeps nothing from call to call."""

    def __init__(self, u: Expr, settings: Settings) -> None:
        routine = c.emit(u, settings)
        self.dtype = np.dtype(complex if routine.is_complex else float)
        self._shape, self._size = routine.shape, math.prod(routine.shape)
        library, build = _built(routine, settings.arithmetic.is_accurate)
        self._point, self._loop = library["saec_point"], library["saec_loop"]
        self._point.argtypes = [ctypes.c_void_p] * 2
        self._loop.argtypes = [ctypes.c_ssize_t] * 4 + [ctypes.c_void_p] * 7
        self._point.restype = self._loop.restype = None
        self._batch, self._lanes = max(_BATCH // len(build.source), 1), build.lanes

    def at_point(self, values: Sequence[float]) -> NDArray[Any]:
        """The quick way for real numbers, as a solver gives them."""
        out = (ctypes.c_double * self._size)()
        self._point((ctypes.c_double * len(values))(*values), out)
        return np.frombuffer(memoryview(out)).reshape(self._shape)

    def over(self, arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
        shape = np.broadcast_shapes(*{array.shape for array in arrays})
        out, count = np.empty(self._shape + shape, self.dtype), math.prod(shape)
        axes = shape or (1,)
        views = [np.broadcast_to(np.require(a, self.dtype, "A"), axes) for a in arrays]
        buffers = [
            np.array(axes, np.intp),
            np.array([view.strides for view in views], np.intp),
            np.array([view.ctypes.data for view in views], np.uintp),
            np.empty(len(views), np.uintp),
            np.ones(len(views) * self._lanes, self.dtype),
            np.empty(self._size * self._lanes, self.dtype),
            out,
        ]
        addresses = [buffer.ctypes.data for buffer in buffers]
        for start in range(0, count, self._batch):
            self._loop(start, min(start + self._batch, count), count, len(axes), *addresses)
        return out


def _as_array(value: object) -> NDArray[Any]:
    array = np.asarray(value)
    if array.dtype.kind == "O" and all(isinstance(v, numbers.Complex) for v in array.flat):
        is_real = all(isinstance(v, numbers.Real) for v in array.flat)
        return array.astype(float if is_real else complex)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"an argument must be a number or an array of numbers, not {value!r:.60}")
    return array


def compiled(u: Expr, settings: Settings) -> Callable[..., Any]:
    """The code for complex arguments is made when the first one comes."""
    routine, given = Draft(u, PythonPrinter(), settings).routine, assumptions()
    parameters = routine.parameters
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature([inspect.Parameter(p.name, kind) for p in parameters])
    has_arrays = any(p.length is not None for p in parameters)

    @cache
    def for_complex() -> _Kernel:
        with Workspace(), assumed(given):
            return _Kernel(u, settings._replace(arithmetic=Arithmetic(is_complex=True)))

    try:
        usual = _Kernel(u, settings)
    except c.ImaginaryConstantError:
        usual = for_complex()
    is_real = usual.dtype.kind == "f"

    def function(*values: Any, **named: Any) -> Any:
        if named or len(values) != len(parameters):
            values = signature.bind(*values, **named).args
        if has_arrays:
            values = tuple(
                v for p, value in zip(parameters, values, strict=True) for v in _items(p, value)
            )
        if is_real and all(isinstance(value, float) for value in values):
            out = usual.at_point(values)
        else:
            arrays = list(map(_as_array, values))
            is_complex = any(array.dtype.kind == "c" for array in arrays)
            out = (for_complex() if is_complex else usual).over(arrays)
        return (out != 0 if routine.is_truth else out)[()]

    function.__doc__, function.__signature__ = routine.comment, signature  # type: ignore[attr-defined]
    return function


def _items(parameter: Parameter, value: Any) -> list[Any]:
    if parameter.length is None:
        return [value]
    if not hasattr(value, "__len__") or len(value) < parameter.length:
        raise ValueError(f"{parameter.name} must be a sequence of {parameter.length} items")
    return [value[i] for i in parameter.items]
