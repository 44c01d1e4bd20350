"""Cutting a text into statements, before any is parsed, so that one error cannot hide the next."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from saec.frontend.source import Span

_OPENER_OF = {")": "(", "]": "[", "}": "{"}
_PUNCTUATION = re.compile(r"[][(){};]")
_UNUSUAL = re.compile(r"[][{};]")
_INFIX = frozenset("+-*/^@=<>≤≥≠∪∩∈∧∨→")
_CONNECTIVE = re.compile(r"\b(?:and|or)$")
RULE_START = re.compile(r"\brule[ \t]+(?P<name>\w+)[ \t]*(?:\((?P<variables>[^()]*)\))?\s*:(?!=)")


def _lines(text: str) -> Iterator[tuple[int, str, list[tuple[int, str]]]]:
    """Each line's offset and text, and its brackets and semicolons unless they plainly cancel."""
    start, is_usual = 0, not any(mark in text for mark in "[]{};")
    for line in text.split("\n"):
        plain = line.count("(") == line.count(")") and (is_usual or not _UNUSUAL.search(line))
        marks = [] if plain else [(start + m.start(), m[0]) for m in _PUNCTUATION.finditer(line)]
        yield start, line, marks
        start += len(line) + 1


def _match_brackets(marks: list[tuple[int, str]]) -> dict[int, int]:
    """Where each bracket that is ever closed is closed."""
    closed: dict[int, int] = {}
    stack: list[tuple[int, str]] = []
    still_open: Counter[str] = Counter()
    for offset, mark in marks:
        if mark in "([{":
            stack.append((offset, mark))
            still_open[mark] += 1
        elif mark != ";" and still_open[_OPENER_OF[mark]]:
            opener = ""
            while opener != _OPENER_OF[mark]:
                opened, opener = stack.pop()
                still_open[opener] -= 1
            closed[opened] = offset
    return closed


def split_statements(text: str) -> list[Span]:
    """The statements of a text that has no comments."""
    lines = list(_lines(text))
    closed = _match_brackets([mark for _, _, marks in lines for mark in marks])
    spans: list[Span] = []
    start, bracketed_until, continued = 0, -1, False

    def finish(end: int, unclosed: int | None = None) -> None:
        nonlocal start
        statement = text[start:end]
        if stripped := statement.strip():
            first = start + len(statement) - len(statement.lstrip())
            spans.append(Span(first, first + len(stripped), unclosed))
        start = end + 1

    for offset, line, marks in lines:
        unclosed = None
        for place, mark in marks:
            if unclosed is not None:
                break
            if place in closed:
                bracketed_until = max(bracketed_until, closed[place])
            elif mark in "([{":
                unclosed = place
            elif mark == ";" and place > bracketed_until:
                finish(place)
        end = offset + len(line)
        if ending := line.rstrip()[-5:]:
            continued = ending[-1] in _INFIX or (
                ending[-1] in "dr" and bool(_CONNECTIVE.search(ending))
            )
        if unclosed is not None:
            bracketed_until, continued = -1, False
        if not continued and end > bracketed_until:
            finish(end, unclosed)
    finish(len(text))
    return _with_rules_whole(text, spans) if "rule" in text else spans


def _with_rules_whole(text: str, spans: list[Span]) -> list[Span]:
    """A rule may also be broken after its colon, and before or after its arrow and its `if`."""
    whole: list[Span] = []
    for span in spans:
        last = whole[-1] if whole else None
        if last and last.unclosed is None and RULE_START.match(text, last.start, last.end):
            is_open = re.search(r"(?::|\bif)$", text[last.start : last.end])
            goes_on = re.match(r"→|(?:if|and|or)\b(?!\s*:=)", text[span.start : span.end])
            if (is_open or goes_on) and ";" not in text[last.end : span.start]:
                span = span._replace(start=whole.pop().start)
        whole.append(span)
    return whole


def is_unfinished(text: str) -> bool:
    """Whether another line would go on with the last statement."""
    return len(split_statements(text + "\nx")) == len(spans := split_statements(text)) or any(
        span.unclosed is not None for span in spans
    )
