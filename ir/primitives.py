"""The few operations of Python's own that a compiled module does without a call of a type.

`primitives.pxd` gives each its C function; this module itself is never compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any
from weakref import ref

#: An object of a class, with no field set.
instance: Callable[[Any], Any] = object.__new__
weak_reference: Callable[[Any], Any] = ref
