"""Characters that every output must take care over."""

from __future__ import annotations

_NAMES = (
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda",
    "mu", "nu", "xi", "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi",
    "psi", "omega",
)  # fmt: skip


#: From name to letter; the letters of both cases follow one another in Unicode in this order.
GREEK = {name: chr(0x3B1 + i) for i, name in enumerate(_NAMES)} | {
    name.title(): chr(0x391 + i) for i, name in enumerate(_NAMES) if name != "varsigma"
}


def printable(text: str) -> str:
    """`text` with nothing in it that a terminal would act on."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
