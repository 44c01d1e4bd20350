"""The kinds of note. A note ends in its kind, in brackets, by which it can be silenced."""

from __future__ import annotations

NOTE_KINDS = {
    "assumption": "a result that rests on an assumption",
    "branch": "a series that holds on one side only",
    "undecided": "an operator that left its argument as it was",
    "incomplete": "a set of solutions that may not have them all",
    "divergence": "an integral or a sum that does not converge",
    "number": "a number in another language's notation",
    "precedence": "operators that may be meant to group otherwise",
    "constant": "an ordinary symbol that looks like a constant",
    "name": "one name that may be meant as a product or a call",
    "equation": "= where := seems meant",
    "unknown-function": "a function that saec does not know",
    "arguments": "arguments in another system's order",
    "shape": "a product item by item, where a matrix product may be meant",
    "accuracy": "the errors that --accurate has measured",
    "language": "a file that seems to be in another language",
}


def tagged(kind: str, message: str) -> str:
    assert kind in NOTE_KINDS
    return f"{message} [{kind}]"


def kind_of(message: str) -> str | None:
    kind = message.rpartition(" [")[2].removesuffix("]")
    return kind if kind in NOTE_KINDS else None
