"""`saec link`"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from argparse import Namespace
from importlib.resources import files
from pathlib import Path

from saec.driver import SUCCESS
from saec.ir.errors import SaecError
from saec.system.files import replace_file

_LIBRARIES = ("libML64i3.a", "libML64i4.a")
_ADVICE = (
    "install one: `apt install build-essential` on Debian or Ubuntu, `dnf install gcc` on Fedora"
)


def _tool(variable: str, names: list[str], what: str) -> list[str]:
    given = shlex.split(os.environ.get(variable, ""))
    for command in [given] if given else [[name] for name in names]:
        if shutil.which(command[0]):
            return command
    raise SaecError(f"found no {what} ({', '.join(given[:1] or names)}); {_ADVICE}")


def _run(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SaecError(f"{command[0]} failed to build the link library:\n{done.stderr.strip()}")


def main(options: Namespace) -> int:
    compiler, archiver = (
        _tool("CC", ["cc", "gcc", "clang"], "C compiler"),
        _tool("AR", ["ar"], "archiver"),
    )
    python = "".join(f"\\{byte:03o}" for byte in os.fsencode(sys.executable))
    flags = [
        "-O2",
        "-fPIC",
        "-Wall",
        "-Wextra",
        f'-DSAEC_PYTHON="{python}"',
        *shlex.split(os.environ.get("CFLAGS", "")),
    ]
    target = Path(options.directory).absolute()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in ("mathlink.c", "mathlink.h"):
            (folder / source).write_bytes((files("saec.wolfram") / "link" / source).read_bytes())
        _run([*compiler, *flags, "-c", "mathlink.c"], folder)
        _run([*archiver, "rcs", "library.a", "mathlink.o"], folder)
        target.mkdir(parents=True, exist_ok=True)
        replace_file(target / "mathlink.h", [(folder / "mathlink.h").read_bytes()])
        for library in _LIBRARIES:
            replace_file(target / library, [(folder / "library.a").read_bytes()])
    for variable in ("CPATH", "LIBRARY_PATH"):
        print(f"export {variable}={shlex.quote(str(target))}")
    return SUCCESS
