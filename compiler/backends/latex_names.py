"""Names in LaTeX: Greek letters and subscripts, as far as different names still look different."""

from __future__ import annotations

import re
from collections.abc import Iterable

from saec.ir.indexed import split_name
from saec.ir.printing.characters import GREEK

#: The letters that look like Latin ones have no command.
_LATIN = {
    "omicron": "o", "Alpha": "A", "Beta": "B", "Epsilon": "E", "Zeta": "Z", "Eta": "H", "Iota": "I",
    "Kappa": "K", "Mu": "M", "Nu": "N", "Omicron": "O", "Rho": "P", "Tau": "T", "Chi": "X",
}  # fmt: skip


_LETTERS = {
    spelling: _LATIN.get(name, "\\" + name)
    for name, letter in GREEK.items()
    for spelling in (name, letter)
} | {
    "ϵ": r"\epsilon",
    "ε": r"\varepsilon",
    "ϕ": r"\phi",
    "φ": r"\varphi",
    "ϑ": r"\vartheta",
    "ħ": r"\hbar",
    "hbar": r"\hbar",
}


def _word(word: str, font: str = "mathit") -> str:
    if word in _LETTERS:
        return _LETTERS[word]
    return word if re.fullmatch("[A-Za-z]|[0-9]+", word) else _literal(word, font)


def typeset(name: str, font: str = "mathit") -> str:
    """`alpha_1` and `x2` get subscripts; `v_max_x` has one of two parts."""
    stem, indices = split_name(name)
    if indices:
        return f"{_subscripted(typeset(stem, font))}_{{{','.join(indices)}}}"
    stem, *subscripts = name.split("_")
    if not all([stem, *subscripts]):
        return _word(name, font)
    if not subscripts and (numbered := re.fullmatch(r"(\D+)([0-9]+)", name)):
        stem, *subscripts = numbered.groups()
    lower = ",".join(_word(part, "mathrm") for part in subscripts)
    return _word(stem, font) + f"_{{{lower}}}" * bool(lower)


def _subscripted(look: str) -> str:
    """What can take a subscript, though it may have one."""
    return f"{{{look}}}" if "_" in look else look


def _literal(name: str, font: str) -> str:
    escaped = re.sub(r"[\\^~]", " ", name)
    escaped = re.sub(r"[_#$%&{}]", r"\\\g<0>", escaped)
    return rf"\{font if name.isascii() else 'textit'}{{{escaped}}}"


def respelled(names: Iterable[str]) -> dict[str, str]:
    """Of names that would look alike, such as `x1` and `x_1`, all but one as they were typed."""
    alike: dict[str, list[str]] = {}
    for name in set(names):
        alike.setdefault(typeset(name), []).append(name)
    return {
        name: _literal(name, "mathit")
        for group in alike.values()
        for name in sorted(group, key=_claim)[1:]
    }


def _claim(name: str) -> tuple[object, ...]:
    """The best claim to a look is that of the name which was typed so."""
    letters = re.split("[_0-9]", name)
    is_disguised = any(_LETTERS.get(word, "\\")[0] != "\\" for word in letters)
    return is_disguised, name.isascii(), -name.count("_"), name
