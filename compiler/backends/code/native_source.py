"""The C around a function of `--emit c` that runs it over arrays, and the flags to build it."""

from __future__ import annotations

import ctypes
import math
import platform
import re
from functools import cache
from string import Template
from typing import NamedTuple

import saec.backends.c as c
from saec.backends.code.parameters import Parameter
from saec.backends.code.routine import Routine

_IS_X86 = platform.machine() == "x86_64"
#: Without contraction, it rounds as NumPy does.
_FLAGS = ("-std=c99", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden")
#: Left to itself, gcc joins a sine and a cosine into one call, which has no vector form; and it
#: computes both sides of a choice only if neither can trap.
_VECTOR_FLAGS = (
    "-O2", "-ftree-vectorize", "-march=native", "-fno-builtin-sin", "-fno-builtin-cos",
    "-fno-trapping-math", *["-mprefer-vector-width=256"] * _IS_X86,
)  # fmt: skip
#: A compiler's time grows faster than the code, so code of more characters gets less of it.
_EFFORTS = {"-O2": 20_000, "-O1": 100_000, "-O0": math.inf}
_LANES = 8

_LOOP = Template("""
#include <stddef.h>

// Number k of point i is at k*$lanes + i, in x as in y.
__attribute__((noinline)) static void saec_block(const $number *restrict x, $number *restrict y)
{
    for (int i = 0; i < $lanes; i++) $call;
}

__attribute__((visibility("default")))
void saec_point(const $number *x, $number *y)
{
    $number wide_x[$lanes > 1 ? $inputs * $lanes + 1 : 1];
    $number wide_y[$lanes > 1 ? $outputs * $lanes : 1];
    if ($lanes == 1) {
        saec_block(x, y);
        return;
    }
    for (int k = 0; k < $inputs * $lanes; k++) wide_x[k] = x[k / $lanes];
    saec_block(wide_x, wide_y);
    for (int k = 0; k < $outputs; k++) y[k] = wide_y[k * $lanes];
}

// The points from `start` up to `stop`, of `count`. Argument k has its strides at k*axes, in bytes.
__attribute__((visibility("default")))
void saec_loop(ptrdiff_t start, ptrdiff_t stop, ptrdiff_t count, ptrdiff_t axes,
    const ptrdiff_t *shape, const ptrdiff_t *strides, const char *const *data,
    const char **row, $number *x, $number *y, $number *out)
{
    const ptrdiff_t last = axes - 1, width = shape[last];
    ptrdiff_t column = width;
    while (start < stop) {
        const ptrdiff_t used = stop - start < $lanes ? stop - start : $lanes;
        for (ptrdiff_t i = 0; i < used; i++, column++) {
            if (column == width) {
                ptrdiff_t rest = (start + i) / width;
                column = (start + i) % width;
                for (ptrdiff_t k = 0; k < $inputs; k++) row[k] = data[k];
                for (ptrdiff_t axis = last - 1; axis >= 0; rest /= shape[axis--])
                    for (ptrdiff_t k = 0; k < $inputs; k++)
                        row[k] += rest % shape[axis] * strides[k * axes + axis];
            }
            for (ptrdiff_t k = 0; k < $inputs; k++)
                x[k * $lanes + i] = *(const $number *)(row[k] + column * strides[k * axes + last]);
        }
        saec_block(x, y);
        for (ptrdiff_t k = 0; k < $outputs; k++)
            for (ptrdiff_t i = 0; i < used; i++) out[k * count + start + i] = y[k * $lanes + i];
        start += used;
    }
}
""")


class Build(NamedTuple):
    source: str
    flags: tuple[str, ...]
    libraries: tuple[str, ...]
    #: How many points it takes at a time.
    lanes: int


def builds(routine: Routine) -> list[Build]:
    """The ways to build it, the best first. The last asks the least of the compiler."""
    plain = _source(routine, 1)
    effort = next(flag for flag, most in _EFFORTS.items() if len(plain) <= most)
    found = [Build(plain, (*_FLAGS, effort), ("-lm",), 1)]
    body = routine.body
    is_straight = not body.has_branches and len(body.results) == math.prod(routine.shape)
    if effort == "-O2" and is_straight and not routine.is_complex:
        texts = " ".join([*[t.value for t in body.temporaries], *dict(body.results).values()])
        forms = [_vector_form(name) for name in sorted(set(re.findall(r"(\w+)\(", texts)))]
        if None not in forms:
            source = "".join(filter(None, forms)) + _source(routine, _LANES)
            libraries = ("-lmvec",) * any(forms) + ("-lm",)
            found.insert(0, Build(source, (*_FLAGS, *_VECTOR_FLAGS), libraries, _LANES))
    return found


@cache
def _vector_form(name: str) -> str | None:
    """What lets the compiler take a function of several points at once; `None` if nothing does."""
    if name in ("fabs", "sqrt") or name.startswith("saec_"):
        return ""
    if not _IS_X86 or platform.libc_ver()[0] != "glibc":
        return None
    try:
        library = ctypes.CDLL("libmvec.so.1")
    except OSError:
        return None
    for count in (1, 2):
        if hasattr(library, f"_ZGVdN4{'v' * count}_{name}"):
            parameters = ", ".join(["double"] * count)
            return f'__attribute__((const, simd("notinbranch"))) double {name}({parameters});\n'
    return None


def _source(routine: Routine, lanes: int) -> str:
    """The function takes all its numbers as one array, of which C does not limit the length."""
    names = [name for p in routine.parameters for name in p.items.values() or [p.name]]
    array = Parameter("saec_values", 1, {k * lanes: name for k, name in enumerate(names)})
    body = routine.body._replace(results=[(k * lanes, v) for k, v in routine.body.results])
    function = c.function("saec_function", routine._replace(parameters=[array], body=body))
    loop = _LOOP.substitute(
        number="double complex" if routine.is_complex else "double",
        call="saec_function(x + i, y + i)" if routine.shape else "y[i] = saec_function(x + i)",
        inputs=len(names),
        outputs=math.prod(routine.shape),
        lanes=lanes,
    )
    inline = "__attribute__((always_inline)) inline " * (lanes > 1)
    return c.unit([f"static {inline}\n{function}", loop], routine.is_complex)
