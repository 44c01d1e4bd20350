"""The steps of `explain` as plain text, Markdown or LaTeX. Words from outside stay words."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from saec.backends.settings import Settings
from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import Expr
from saec.ir.parts import is_algebraic
from saec.ir.printing.characters import printable
from saec.ir.printing.text import TextPrinter
from saec.ir.traversal import tree_size

WIDTH = 1200
_MAX_TYPESET_NODES = 600


class Formula(NamedTuple):
    """A tree, and how it is to be printed."""

    tree: Expr
    literal: Container[Expr]
    settings: Settings

    @property
    def text(self) -> str:
        order = self.settings.order_for(self.tree)
        return TextPrinter(self.literal, order, WIDTH).print(self.tree)

    @property
    def latex(self) -> str | None:
        """`None` for what no page could hold."""
        from saec.backends.latex import printed

        if (
            tree_size(self.tree) > _MAX_TYPESET_NODES
            or self.text.endswith("…")
            or "<about" in self.text
        ):
            return None
        return printed(*self)


class Entry(NamedTuple):
    """One numbered step."""

    owner: str
    title: str
    #: Each a line of words and formulas.
    workings: Sequence[Sequence[str | Formula]]
    before: Formula
    after: Formula
    whole: Formula | None


class Notation:
    """Plain text. `style` may colour a text, given a style's name."""

    def __init__(self, style: Callable[[str, str], str] = lambda text, _: text) -> None:
        self._style = style

    def heading(self, text: str) -> Iterator[str]:
        yield self._style(printable(text), "bold")

    def steps(self, entries: Sequence[Entry]) -> Iterator[str]:
        for number, entry in enumerate(entries, 1):
            owner = self._style(printable(f"[{entry.owner}]"), "cyan")
            yield f"{number:3}. {owner} {printable(entry.title)}"
            for line in entry.workings:
                yield "       " + "".join(p if isinstance(p, str) else p.text for p in line)
            before, after = entry.before.text, entry.after.text
            if len(before) + len(after) < 85:
                yield f"       {before}  →  {self._style(after, 'green')}"
            else:
                yield from (f"       {before}", f"     → {self._style(after, 'green')}")
            if entry.whole:
                yield self._style(f"     so far: {entry.whole.text}", "dim")

    def remark(self, text: str) -> Iterator[str]:
        yield f"  {text}"

    def result(self, value: Formula | str) -> Iterator[str]:
        yield self._style(f"result: {value if isinstance(value, str) else value.text}", "bold")


class _Typeset(Notation):
    """What Markdown and LaTeX share: prose with formulas in LaTeX."""

    #: With `{}` for the content.
    strong: str
    displayed: str

    def words(self, text: str) -> str:
        raise NotImplementedError

    def code(self, text: str) -> str:
        raise NotImplementedError

    def inline(self, piece: str | Formula) -> str:
        if isinstance(piece, str):
            return self.words(piece)
        return f"${latex}$" if (latex := piece.latex) else self.code(piece.text)

    def display(self, *sides: Formula) -> str:
        texts = [latex for side in sides if (latex := side.latex)]
        if len(texts) < len(sides):
            return self.code(" → ".join(side.text for side in sides))
        link = " = " if all(is_algebraic(side.tree) for side in sides) else r" \longrightarrow "
        return self.displayed.format(link.join(texts))

    def paragraphs(self, entry: Entry) -> Iterator[str]:
        name, colon, rest = entry.title.partition(": ")
        law = _law(rest)
        yield (
            self.strong.format(self.words(name)) + colon + (f"${law}$" if law else self.words(rest))
        )
        yield from ("".join(map(self.inline, line)) for line in entry.workings)
        yield self.display(entry.before, entry.after)
        if entry.whole:
            yield f"So far: {self.inline(entry.whole)}"

    def remark(self, text: str) -> Iterator[str]:
        yield from (self.words(text.capitalize() + "."), "")

    def result(self, value: Formula | str) -> Iterator[str]:
        yield from (self.strong.format("Result"), "")
        yield self.code(value) if isinstance(value, str) else self.display(value)


def _law(text: str) -> str | None:
    """A law such as (u^n)' = n*u^(n - 1)*u' in LaTeX; `None` for anything with words in it."""
    if not re.fullmatch(r"[-+*/^=!'(),→… 0-9a-z]+", text):
        return None
    if not set(re.findall("[a-z]{2,}", text)) <= set(FUNCTIONS):
        return None
    text = re.sub("[a-z]{2,}", r"\\operatorname{\g<0>}", text)
    text = re.sub(r"\^\(([^()]*)\)|\^([0-9]+)", r"^{\1\2}", text)
    return text.replace("*", r" \cdot ").replace("→", "=").replace("…", r"\ldots")


class Markdown(_Typeset):
    strong, displayed = "**{}**", "$${}$$"

    def words(self, text: str) -> str:
        return re.sub(r"[][\\`*_<>&$#|~]", r"\\\g<0>", printable(text))

    def code(self, text: str) -> str:
        fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
        if "\n" in text:
            return "\n".join([f"``{fence}", *map(printable, text.split("\n")), f"``{fence}"])
        return f"{fence} {printable(text)} {fence}" if "`" in text else f"`{printable(text)}`"

    def heading(self, text: str) -> Iterator[str]:
        yield from (f"### {self.code(printable(text))}", "")

    def steps(self, entries: Sequence[Entry]) -> Iterator[str]:
        for number, entry in enumerate(entries, 1):
            lead = f"{number}. "
            for paragraph in self.paragraphs(entry):
                yield from (lead + paragraph, "")
                lead = " " * len(lead)


_LATEX_WORDS = str.maketrans(
    {c: "\\" + c for c in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$"}
    | {"→": r"$\to$", "…": r"\ldots{}"}
)


class Latex(_Typeset):
    strong, displayed = r"\textbf{{{}}}", r"\[ {} \]"

    def words(self, text: str) -> str:
        return printable(text).translate(_LATEX_WORDS)

    def code(self, text: str) -> str:
        return "\\\\\n".join(rf"\texttt{{{self.words(line)}}}" for line in text.split("\n"))

    def heading(self, text: str) -> Iterator[str]:
        yield rf"\subsubsection*{{{self.code(printable(text))}}}"

    def steps(self, entries: Sequence[Entry]) -> Iterator[str]:
        yield r"\begin{enumerate}"
        for entry in entries:
            title, *rest = self.paragraphs(entry)
            yield rf"\item {title}"
            yield from ("  " + "\\par " * (not line.startswith(r"\[")) + line for line in rest)
        yield r"\end{enumerate}"

    def result(self, value: Formula | str) -> Iterator[str]:
        yield from filter(None, super().result(value))


NOTATIONS = {"text": Notation, "markdown": Markdown, "latex": Latex}
