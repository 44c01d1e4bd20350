"""The one way up: what a node needs from the modules that are built on it.

A node prints itself, takes part in arithmetic, and packs itself if it is a large polynomial. Each
such service is a function of this module, imported from its provider on first use.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_PROVIDERS = {
    "recognised": "saec.ir.recognition",  # Sum(terms)
    "reduction": "saec.ir.table",  # pickle, copy
    "text": "saec.ir.printing.text",  # str(u)
    "for_notebook": "saec.backends.latex",
    "nearest_complex": "saec.backends.decimals",  # float(u)
    "operate": "saec.api",  # u + v
    "free_symbols": "saec.ir.binding",
    "subs": "saec.habits",
    "diff": "saec.habits",
}


def __getattr__(name: str) -> Any:
    if name not in _PROVIDERS:
        raise AttributeError(name)
    service = globals()[name] = getattr(import_module(_PROVIDERS[name]), name)
    return service
