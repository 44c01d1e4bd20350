"""A picture of the tree after each pass, and the folder that they go into.

Each file is signed with a checksum of its name and content. So a later dump can tell its own stale
files from any that someone wrote, renamed or edited, and keeps no list of them.
"""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from saec.backends.drawing import picture
from saec.backends.outline import outline
from saec.backends.settings import Settings
from saec.inspection.watcher import Watcher
from saec.inspection.wording import stage_title
from saec.ir.errors import SaecError
from saec.ir.nodes import Expr
from saec.passes import Stage
from saec.passes.pipeline import CORE_LOWERINGS, CORE_PASSES
from saec.system.files import replace_file

_NAME = re.compile(r"[a-z]?\d+-[a-z]?\d+-.*\.(dot|svg|png)")
_PNG_END = 12  # bytes in the chunk that must come last


class Camera(Watcher):
    """Takes the pictures of one statement."""

    def __init__(self, place: str, settings: Settings) -> None:
        self._place, self._settings = place, settings
        self.pictures: list[tuple[str, bytes]] = []

    def begin(self, tree: Expr) -> None:
        self._take("parse", "as parsed (BAE)", tree, None)

    def stage(self, stage: Stage) -> None:
        if stage.changed or stage.name in {0: CORE_LOWERINGS, 1: CORE_PASSES}.get(stage.round, ()):
            self._take(stage.name, stage_title(stage), stage.after, stage)

    def findings(self) -> list[tuple[str, bytes]]:
        """The end of each file's name, and its content."""
        return self.pictures

    def _take(self, name: str, title: str, tree: Expr, stage: Stage | None) -> None:
        settings = self._settings
        cut = outline(tree, settings.max_nodes, settings.share, f"{self._place}, {title}", stage)
        name = re.sub(r"\W", "_", name, flags=re.ASCII)
        ending = f"{_sortable(len(self.pictures), 3)}-{name}.{settings.format}"
        self.pictures.append((ending, picture([cut], settings.format)))


def _sortable(number: int, width: int) -> str:
    """A number too long for its width gets a letter in front, which keeps the order."""
    extra = len(str(number)) - width
    return f"{chr(ord('a') + extra - 1)}{number}" if extra > 0 else f"{number:0{width}}"


def _signed(name: str, content: bytes) -> bytes:
    mark = b"saec dump %08x" % zlib.crc32(name.encode() + content)
    if name.endswith(".png"):
        chunk = b"tEXtComment\0" + mark
        chunk = (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4)
        return content[:-_PNG_END] + chunk + content[-_PNG_END:]
    return content + (b"<!-- %s -->\n" if name.endswith(".svg") else b"// %s\n") % mark


def _is_own(path: Path) -> bool:
    if (
        not (_NAME.fullmatch(path.name) and path.name.isascii())
        or path.is_symlink()
        or not path.is_file()
    ):
        return False
    signed = path.read_bytes()
    end = len(signed) - _PNG_END * (path.suffix == ".png")
    content = signed[: end - len(_signed(path.name, b""))] + signed[end:]
    return _signed(path.name, content) == signed


class DumpFolder:
    """Opening it removes the pictures of earlier dumps."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._path.mkdir(parents=True, exist_ok=True)
        for stale in filter(_is_own, list(self._path.iterdir())):
            stale.unlink()

    def write(self, statement: int, pictures: Iterable[tuple[str, bytes]]) -> list[Path]:
        paths = []
        for ending, content in pictures:
            path = self._path / f"{_sortable(statement, 3)}-{ending}"
            if os.path.lexists(path):
                raise SaecError(
                    f"{path} was not written by a dump, or has been edited; move it away"
                )
            replace_file(path, [_signed(path.name, content)])
            paths.append(path)
        return paths
