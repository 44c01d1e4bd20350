"""C source as a library loaded into this process, by the system's compiler.

It is built in a new folder that only its user can enter, which is gone once the library is loaded.
Nothing is cached on disk.
"""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from saec.ir.errors import SaecError

_ADVICE = (
    "install one with 'apt install gcc', 'dnf install gcc' or 'xcode-select --install', "
    "or name it in the variable CC"
)


def _compiler() -> tuple[str, ...]:
    if named := shlex.split(os.environ.get("CC", "")):
        if shutil.which(named[0]) is None:
            raise SaecError(f"native code needs a C compiler, and {named[0]} is missing; {_ADVICE}")
        return tuple(named)
    for name in ("cc", "gcc", "clang"):
        if path := shutil.which(name):
            return (path,)
    raise SaecError(f"native code needs a C compiler; {_ADVICE}")


def loaded(source: str, flags: Sequence[str], libraries: Sequence[str]) -> ctypes.CDLL:
    """A call into it releases the GIL."""
    return _loaded(source, (*_compiler(), *flags), tuple(libraries))


@lru_cache(maxsize=32)
def _loaded(source: str, command: Sequence[str], libraries: Sequence[str]) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory(prefix="saec-") as folder:
        Path(folder, "code.c").write_text(source, "utf-8")
        # The loader knows a library by its path, and that of a deleted folder may come again.
        library = Path(folder, f"{os.urandom(8).hex()}.so")
        done = subprocess.run(
            [*command, "-shared", "-fPIC", "-o", library, Path(folder, "code.c"), *libraries],
            env=os.environ | {"TMPDIR": folder},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode or not library.exists():
            said = f": {done.stderr.strip()[:500]}" * bool(done.stderr.strip())
            raise SaecError(
                f"native code needs a C compiler, and {command[0]} failed{said}; {_ADVICE}"
            )
        try:
            return ctypes.CDLL(str(library))
        except OSError as error:
            raise SaecError(
                f"native code cannot be loaded: {error}; set TMPDIR to a folder for programs"
            ) from None
