"""The loop over PLY's LALR tables.

It is PLY's own algorithm without what our grammar never uses, such as recovery from errors. An
action is called with the parts of its production: a `Token` for each terminal, and the value of
each other symbol. A test holds the loop to PLY's.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any


class Token:
    __slots__ = ("offset", "type", "value")

    if TYPE_CHECKING:
        type: str
        value: Any
        offset: int


def token(type: str, value: object, offset: int) -> Token:
    made: Token = Token.__new__(Token)
    made.type, made.value, made.offset = type, value, offset
    return made


class UnexpectedError(Exception):
    """The token fits no production. `before` has each symbol that was waiting, and its value."""

    def __init__(self, token: Token, before: list[tuple[str, Any]]) -> None:
        self.token, self.before = token, before


#: The type of the token after the last, as PLY names it.
END = "$end"


class Automaton:
    """For each state, `moves` has a state to shift to, a negated production to reduce by, or 0 to
    accept; `jumps` has the state that follows a reduced symbol."""

    def __init__(
        self,
        productions: Sequence[tuple[str, int, Callable[..., Any] | None]],
        moves: Sequence[dict[str, int]],
        jumps: Sequence[dict[str, int]],
    ) -> None:
        self._productions, self._moves, self._jumps = list(productions), list(moves), list(jumps)

    def parse(self, next_token: Callable[[], Token], shared: object) -> Any:
        """Each action is first given what they all share."""
        productions: list[tuple[Any, ...]] = self._productions
        moves: list[dict[str, Any]] = self._moves
        jumps: list[dict[str, Any]] = self._jumps
        states: list[Any] = [0]
        values: list[Any] = []
        ahead: Token = next_token()
        while (move := moves[states[-1]].get(ahead.type)) is not None:
            if move > 0:
                states.append(move)
                values.append(ahead)
                ahead = next_token()
                continue
            if move == 0:
                return values[0]
            symbol, length, action = productions[-move]
            if length == 1:  # the commonest lengths are spared a slice
                values[-1] = action(shared, values[-1])
            elif length == 3:
                last, middle = values.pop(), values.pop()
                values[-1] = action(shared, values[-1], middle, last)
                states.pop()
                states.pop()
            else:
                values[-length:] = [action(shared, *values[-length:])]
                del states[1 - length :]
            states[-1] = jumps[states[-2]][symbol]
        raise UnexpectedError(ahead, self._waiting(states, values))

    def _waiting(self, states: list[Any], values: list[Any]) -> list[tuple[str, Any]]:
        symbols = {state: symbol for row in self._jumps for symbol, state in row.items()}
        return [
            (value.type if isinstance(value, Token) else symbols[state], value)
            for state, value in zip(states[1:], values, strict=True)
        ]
