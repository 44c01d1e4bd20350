"""From the bytes of a file to its text, without guessing where a guess could change the meaning."""

from __future__ import annotations

import codecs
import re

from saec.frontend.source import Diagnostic, Source, SourceError

# UTF-32 first: its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(name: str, data: bytes, encoding: str | None = None) -> Source:
    """The source in `data`, or a `SourceError` that says why it is no text."""
    chosen = encoding_of(data, encoding)
    try:
        text = data.decode(chosen or "utf-8")
    except UnicodeError as error:
        if chosen:
            raise _refusal(
                name, f"it is not valid {chosen} ({getattr(error, 'reason', error)})"
            ) from None
        text = data.decode("utf-8", "surrogateescape")
    if "\0" in text or len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f]", text[:4096])) > 4:
        raise _refusal(name, "this is a binary file, not text")
    return Source(name, text) if text.isascii() else _without_stray_bytes(name, text, data)


def encoding_of(data: bytes, given: str | None = None) -> str | None:
    """That of a byte-order mark, or else the given one, or else a wide one that shows."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    return marked or given or _unmarked_wide(data)


def _unmarked_wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by where the zero bytes of ASCII characters fall."""
    if b"\0" in data[:4096]:
        for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            start = data[:4096].decode(codec, "replace")
            if 2 * sum(" " <= c <= "~" or c in "\r\n\t" for c in start) > len(start):
                return codec
    return None


def _without_stray_bytes(name: str, text: str, data: bytes) -> Source:
    """Bytes of a legacy code page are harmless in a comment. In a formula, each page reads them
    differently, and detection on a few characters is a guess, so it is only offered as a hint."""
    stray = "[\udc80-\udcff]"
    source = Source(name, text)
    found = re.search(f"(?m)^[^#\n]*?({stray})", source.text) if re.search(stray, text) else None
    readable = Source(name, re.sub(stray, "\ufffd", source.text))
    if found is None:
        return readable
    from charset_normalizer import from_bytes

    best = (
        from_bytes(data[:100_000], cp_isolation=["cp1252"]).best()
        or from_bytes(data[:100_000]).best()
    )
    message = (
        f"byte 0x{ord(found[1]) - 0xDC00:02x} is not UTF-8, "
        "and its meaning depends on the code page; "
        f"give the file's encoding, as in --encoding {best.encoding if best else 'cp1252'}"
    )
    raise SourceError([readable.diagnostic("error", message, found.start(1))])


def _refusal(name: str, reason: str) -> SourceError:
    return SourceError([Diagnostic("error", reason, name)])


def read_source(name: str, encoding: str | None = None) -> Source:
    try:
        with open(name, "rb") as stream:
            data = stream.read(1 << 16)
            if b"\0" * 64 not in data:  # /dev/zero has no end
                data += stream.read()
    except OSError as error:
        raise SourceError([Diagnostic("error", f"cannot read: {error.strerror}", name)]) from None
    return decode(name, data, encoding)
