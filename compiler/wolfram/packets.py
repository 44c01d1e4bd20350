"""The kernel's side of the link.

The kernel writes only when asked, and the client then waits, so neither blocks on the other. An
item on the wire is a letter, a length of eight bytes in the machine's order, and that many bytes.

    client                                      kernel
    F name, then its number of arguments as I   (nothing)
    S string, Y symbol, I integer, R real       (nothing)
    N: the next packet                          P its type; for a RETURNPKT its value as well
    T: the text of the current packet           S text

A result that the client skips is never formatted.
"""

from __future__ import annotations

import struct
from collections import deque
from collections.abc import Callable
from typing import BinaryIO

from flint import fmpz

from saec.backends.wolfram_names import read_symbol
from saec.frontend.source import Diagnostic
from saec.ir.nodes import Integer, Number, Symbol
from saec.wolfram.kernel import Kernel
from saec.wolfram.values import NULL, Form, Value

ILLEGAL, TEXT, RETURN, RETURN_TEXT = 0, 2, 3, 4
_HEADER = struct.Struct("=cQ")


class Server:
    def __init__(
        self, incoming: BinaryIO, outgoing: BinaryIO, complain: Callable[[Diagnostic], None]
    ) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._waiting: deque[tuple[int, Value]] = deque()
        self._current: tuple[int, Value] = ILLEGAL, NULL
        self._kernel = Kernel(lambda line: self._waiting.append((TEXT, line + "\n")), complain)

    def serve(self) -> None:
        """Until the client is gone."""
        unfinished: list[tuple[str, int, list[Value]]] = []
        try:
            while True:
                letter, text = self._read()
                if letter in (b"N", b"T"):
                    self._answer(letter)
                    continue
                if letter == b"F":
                    unfinished.append((read_symbol(text), int(self._read()[1]), []))
                elif unfinished:
                    unfinished[-1][2].append(self._atom(letter, text))
                else:
                    self._carry_out(self._atom(letter, text))
                while unfinished and len(unfinished[-1][2]) >= unfinished[-1][1]:
                    head, _, parts = unfinished.pop()
                    if unfinished:
                        unfinished[-1][2].append(Form(head, parts))
                    else:
                        self._carry_out(Form(head, parts))
        except (EOFError, ConnectionError):
            return

    def _read(self) -> tuple[bytes, str]:
        if len(header := self._incoming.read(_HEADER.size)) < _HEADER.size:
            raise EOFError
        letter, length = _HEADER.unpack(header)
        if letter not in b"FSYIRNT" or len(body := self._incoming.read(length)) < length:
            raise EOFError
        return letter, body.decode(errors="replace")

    def _write(self, letter: bytes, text: str) -> None:
        body = text.encode(errors="replace")
        self._outgoing.writelines([_HEADER.pack(letter, len(body)), body])

    def _atom(self, letter: bytes, text: str) -> Value:
        if letter == b"Y":
            return Form("ToExpression", [text])
        return Number(fmpz(text)) if letter == b"I" else float(text) if letter == b"R" else text

    def _carry_out(self, packet: Value) -> None:
        match packet:
            case Form(head="EnterTextPacket", parts=[str(text)]):
                for result in self._kernel.enter(text):
                    if result is not NULL:
                        self._waiting.append((RETURN_TEXT, result))
            case Form(head="EvaluatePacket", parts=[form]) | form:
                self._waiting.append((RETURN, self._kernel.evaluate(form)))

    def _answer(self, request: bytes) -> None:
        if request == b"N":
            self._current = self._waiting.popleft() if self._waiting else (ILLEGAL, NULL)
            self._write(b"P", str(self._current[0]))
        kind, value = self._current
        if isinstance(value, str) and kind != RETURN_TEXT and (kind == RETURN or request == b"T"):
            self._write(b"S", value)
        elif request == b"T":
            self._write(b"S", self._kernel.show(value))
        elif kind == RETURN and isinstance(value, float) and abs(value) < float("inf"):
            self._write(b"R", repr(value))
        elif kind == RETURN:
            letter = (
                b"I" if isinstance(value, Integer) else b"Y" if isinstance(value, Symbol) else b"F"
            )
            self._write(letter, "" if letter == b"F" else self._kernel.show(value))
        self._outgoing.flush()
