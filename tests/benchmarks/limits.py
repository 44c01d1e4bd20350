"""The limits of SymPy's own test suite, recorded while its tests run, and then taken by saec."""

import importlib
import signal
import warnings
from collections import Counter
from contextlib import suppress

import sympy

import saec

MODULES = ("test_limits", "test_gruntz", "test_demidovich")
SIDES = {"+": "right", "-": "left"}
PATIENCE = 8


def recorded():
    """SymPy's answer for each distinct call of a test that is expected to pass."""
    found = {}

    def recording(function):
        def limit(u, x, point, dir="+"):
            value = function(u, x, point, dir)
            found.setdefault((sympy.sympify(u), x, sympy.sympify(point), str(dir)), value)
            return value

        return limit

    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name in MODULES:
        module = importlib.import_module(f"sympy.series.tests.{name}")
        for function in {"limit", "gruntz"} & vars(module).keys():
            setattr(module, function, recording(getattr(module, function)))
        for label, test in list(vars(module).items()):
            marks = [mark.name for mark in getattr(test, "pytestmark", ())]
            if label.startswith("test_") and "xfail" not in marks:
                signal.alarm(PATIENCE)
                with suppress(Exception, KeyboardInterrupt):
                    test()
                signal.alarm(0)
    return found


def verdict(u, x, point, side, wanted):
    u = u.subs({y: 0 for y in u.free_symbols - {x} if y.is_zero})  # saec assumes no equations
    symbols = (u.free_symbols | point.free_symbols) - {x}
    variable = sympy.Symbol(x.name, integer=x.is_integer or None)
    try:
        with saec.assuming(*symbols, variable):
            arguments = map(saec.from_sympy, (u.subs(x, variable), variable, point))
            found, wanted = saec.limit(*arguments, SIDES.get(side)), saec.from_sympy(wanted)
    except saec.MathError:
        return "has a function that saec lacks"
    if "limit(" in str(found):
        return "left"
    values = {
        y: saec.compile(f"{k}/7")
        for k, y in enumerate(sorted(wanted.free_symbols | found.free_symbols, key=str), 9)
    }
    with suppress(saec.MathError):
        if (
            found is wanted
            or abs(complex(found.subs(values)) - complex(wanted.subs(values))) < 1e-12
        ):
            return "right"
    print(f"differs: limit({u}, {x}, {point}, {side}) is {found}, and SymPy's is {wanted}")
    return "differs"


def limits():
    """Those whose value is finite."""
    vague = (sympy.Limit, sympy.AccumBounds, sympy.Order, sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)
    with warnings.catch_warnings(action="ignore"):
        counts = Counter(
            verdict(*call, value)
            for call, value in recorded().items()
            if call[1].is_Symbol
            and not value.has(*vague)
            and not call[0].has(sympy.Order, sympy.Float)
        )
    rows = [
        [name, str(count), f"{count / counts.total():.1%}"] for name, count in counts.most_common()
    ]
    return [f"{counts.total()} finite limits", "Count", "Share"], rows
