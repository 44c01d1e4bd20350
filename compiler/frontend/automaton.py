"""The loop over PLY's LALR tables.

It is PLY's own algorithm without what our grammar never uses, such as recovery from errors. An
action is called with the parts of its production: a `Token` for each terminal, and the value of
each other symbol. A test holds the loop to PLY's.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

#: Compiled, it is a C integer, which a plain `int` may not be.
Offset: TypeAlias = int


class Token:
    __slots__ = ("offset", "type", "value")

    if TYPE_CHECKING:
        type: str
        value: Any
        offset: int


def token(type: str, value: object, offset: Offset) -> Token:
    made: Token = Token.__new__(Token)
    made.type, made.value, made.offset = type, value, offset
    return made


class Tokens:
    def next(self) -> Token:
        raise NotImplementedError


class UnexpectedError(Exception):
    """The token fits no production. `before` has each symbol that was waiting, and its value."""

    def __init__(self, token: Token, before: list[tuple[str, Any]]) -> None:
        self.token, self.before = token, before


#: The type of the token after the last, as PLY names it.
END = "$end"


class _Reduction:
    def __init__(self, symbol: str, length: Offset, action: Any) -> None:
        self.symbol, self.length, self.action = symbol, length, action


class _State:
    def __init__(self) -> None:
        #: For each type of token, the state to shift to, or the reduction to make.
        self.moves: dict[str, Any] = {}
        #: For each reduced symbol, the state that follows.
        self.jumps: dict[str, _State] = {}
        #: The symbol that leads here.
        self.symbol = ""


class Automaton:
    """In PLY's tables, a move is a state to shift to, a negated production to reduce by, or 0 to
    accept; a jump is the state that follows a reduced symbol."""

    def __init__(
        self,
        productions: Sequence[tuple[str, int, Callable[..., Any] | None]],
        moves: Sequence[dict[str, int | None]],
        jumps: Sequence[dict[str, int]],
    ) -> None:
        states = [_State() for _ in moves]
        reductions = [_Reduction(*production) for production in productions]
        state: _State
        target: _State
        for state, own_moves, own_jumps in zip(states, moves, jumps, strict=True):
            for symbol, move in own_moves.items():
                if move is not None:  # an error, as where relations would chain
                    state.moves[symbol] = states[move] if move > 0 else reductions[-move]
            for symbol, jump in own_jumps.items():
                state.jumps[symbol] = target = states[jump]
                target.symbol = symbol
        self._start, self._acceptance = states[0], reductions[0]

    def parse(self, tokens: Tokens, shared: object) -> Any:
        """Each action is first given what they all share."""
        state: _State = self._start
        below: list[_State] = []  # the states under `state`, one for each value
        values: list[Any] = []
        ahead, acceptance = tokens.next(), self._acceptance
        while (move := state.moves.get(ahead.type)) is not None:
            if type(move) is _State:
                below.append(state)
                values.append(ahead)
                state, ahead = move, tokens.next()
                continue
            if move is acceptance:
                return values[0]
            reduction: _Reduction = move
            action = reduction.action
            length = reduction.length
            if length == 1:  # the commonest lengths are spared a slice
                value = action(shared, values[-1])
            elif length == 3:
                value = action(shared, values[-3], values[-2], values[-1])
            else:
                value = action(shared, *values[-length:])
            while length > 1:
                values.pop()
                below.pop()
                length -= 1
            values[-1] = value
            state = below[-1].jumps[reduction.symbol]
        below.append(state)
        raise UnexpectedError(ahead, list(map(_waiting, below[1:], values)))


def _waiting(state: _State, value: Any) -> tuple[str, Any]:
    return value.type if isinstance(value, Token) else state.symbol, value
