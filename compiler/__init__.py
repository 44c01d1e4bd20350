"""saec, a compiler for algebra.

The public interface is `dir(saec)`, and `__all__` of `saec.ir` and `saec.passes`. Every other
module is private. Each name is imported on first use, which keeps the command quick to start.
"""

from __future__ import annotations

import builtins
from importlib import import_module
from typing import TYPE_CHECKING, Any

from saec.former_homes import keep_former_homes

if TYPE_CHECKING:
    from saec.exports import *  # noqa: F403
    from saec.operators import *  # noqa: F403

__version__ = "0.1.0"

keep_former_homes()


def __getattr__(name: str) -> Any:
    if name == "__all__":  # `from saec import *` leaves Python's abs, compile and map alone
        return [n for n in import_module("saec.exports").__all__ if not hasattr(builtins, n)]
    if not name.startswith("_") and name in (exports := import_module("saec.exports")).__all__:
        value = globals()[name] = getattr(exports, name)
        return value
    raise AttributeError(f"module 'saec' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*import_module("saec.exports").__all__, "ir", "passes", "__version__"]
