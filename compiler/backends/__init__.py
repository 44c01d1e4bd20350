"""The output formats. To add one, write its module and give it a line in `FORMATS`.

The module has `emit(expression, settings)`, for one statement. If the format is a whole document
rather than a line a statement, it also has `document(entries, settings)`.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

#: The name of each format, its module (imported on first use), and what it is.
FORMATS = {
    "text": ("text", "infix that reads back to the same expression"),
    "sexpr": ("sexpr", "the exact tree, in prefix form"),
    "latex": ("latex", "as a mathematician would write it"),
    "wolfram": ("input_form", "the Wolfram Language's InputForm"),
    "json": ("json_ir", "a versioned document that saec reads back"),
    "c": ("c", "a C99 file with a function a statement"),
    "h": ("c_header", "the header of that file, for C and C++"),
    "python": ("python", "a NumPy module with a function a statement"),
    "tree": ("terminal_tree", "a tree drawn in the terminal"),
    "dot": ("picture", "a Graphviz tree, as source"),
    "svg": ("picture", "a Graphviz tree, drawn"),
    "png": ("picture", "a Graphviz tree, drawn"),
}
#: These lower the tree by passes of their own, and give `functions(entries)`, a text for each.
CODE_FORMATS = ("c", "python")
#: These have the signatures of code.
SIGNED_FORMATS = (*CODE_FORMATS, "h")


def backend(name: str) -> ModuleType:
    return import_module(f"{__name__}.{FORMATS[name][0]}")
