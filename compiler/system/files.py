"""Writing a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import signal
import stat
from collections.abc import Iterable, Iterator


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and its kin until the block is over, where the system can."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(
        signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
    )
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def replace_file(path: str | os.PathLike[str], chunks: Iterable[bytes]) -> None:
    """Put the bytes in the place of the file, keeping its permissions and any link to it."""
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            with _uninterrupted():
                _replace(os.path.realpath(path), chunks, mode)
        else:  # a device or a pipe cannot be replaced
            with open(path, "wb") as stream:
                stream.writelines(chunks)
    except OSError as error:
        raise type(error)(error.errno, f"cannot write: {error.strerror}", os.fspath(path)) from None


def _replace(path: str, chunks: Iterable[bytes], mode: int | None) -> None:
    draft = os.path.join(os.path.dirname(path), f".saec-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.writelines(chunks)
        if mode is not None:
            os.chmod(draft, stat.S_IMODE(mode))
        os.replace(draft, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(draft)
