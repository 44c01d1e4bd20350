"""Models of any size, as definitions that end in a scalar `loss`."""

import re
from itertools import combinations
from typing import NamedTuple


class Model(NamedTuple):
    #: Each is a name and a formula, which is also Python once `^` is `**`.
    definitions: list[tuple[str, str]]

    @property
    def variables(self):
        text = " ".join(formula for _, formula in self.definitions)
        names = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", text))
        return sorted(names - {name for name, _ in self.definitions})

    def _with(self, statement):
        return "\n".join([*[f"{name} := {u}" for name, u in self.definitions], statement])

    @property
    def function(self):
        return self._with("loss")

    @property
    def gradient(self):
        return self._with(f"gradient(loss, [{', '.join(self.variables)}])")


def network(width):
    """The squared error of three dense layers."""
    layer, definitions = [f"x{i}" for i in range(width)], []
    for k in range(3):
        for i in range(width):
            weighted = " + ".join(f"w{k}_{i}_{j}*{v}" for j, v in enumerate(layer))
            definitions.append((f"h{k}_{i}", f"tanh({weighted} + b{k}_{i})"))
        layer = [name for name, _ in definitions[-width:]]
    return Model([*definitions, ("loss", " + ".join(f"({v} - y{v})^2" for v in layer))])


def molecule(count):
    """Atoms in space, each pair in a Morse potential."""
    pairs = list(combinations(range(count), 2))
    squares = [" + ".join(f"({c}{i} - {c}{j})^2" for c in "xyz") for i, j in pairs]
    distances = [(f"r{k}", f"sqrt({square})") for k, square in enumerate(squares)]
    energy = " + ".join(f"(1 - exp(2*(1 - {r})))^2" for r, _ in distances)
    return Model([*distances, ("loss", energy)])


def trajectory(steps):
    """A driven pendulum by Euler's method, with the cost of its controls and its last state."""
    definitions = [("q0", "angle"), ("v0", "speed")]
    for k in range(steps):
        definitions.append((f"v{k + 1}", f"v{k} + h*(u{k} - sin(q{k}) - c*v{k})"))
        definitions.append((f"q{k + 1}", f"q{k} + h*v{k + 1}"))
    effort = " + ".join(f"u{k}^2" for k in range(steps))
    return Model([*definitions, ("loss", f"q{steps}^2 + v{steps}^2 + {effort}")])


MODELS = {"network": network, "molecule": molecule, "trajectory": trajectory}
