"""`saec check`"""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator

from saec.cli.batch import Batch
from saec.driver import INTERNAL_ERROR, Statement
from saec.inspection.checking import Finding, Instance, checked
from saec.ir.numeric.probe import Verdict
from saec.ir.printing.characters import printable
from saec.ir.printing.text import excerpt
from saec.ir.printing.typed import as_typed
from saec.passes.algorithms.matching.laws import Law
from saec.passes.engine.context import assumptions

_WORDS = {
    Verdict.HOLDS: "held",
    Verdict.FAILS: "refuted by a counterexample",
    Verdict.UNCHECKED: "unchecked",
}
_EVIDENCE = '; "holds" is evidence from the instances tried, not proof'


def main(options: Namespace) -> int:
    batch, tally = Batch(options), Counter[Verdict]()
    for statement, law in batch.rules():
        scope = statement.program.scope
        finding = checked(law, scope.assumptions or assumptions())
        tally[finding.verdict] += 1
        for line in _lines(statement, law, finding):
            batch.write(printable(line))
    counts = [f"{tally[verdict]:,} {word}" for verdict, word in _WORDS.items() if tally[verdict]]
    batch.write(f"check: {', '.join(counts) or 'no rules'}" + _EVIDENCE * (Verdict.HOLDS in tally))
    status = batch.finish()
    return INTERNAL_ERROR if Verdict.FAILS in tally else status


def _lines(statement: Statement, law: Law, finding: Finding) -> Iterator[str]:
    start, instance = f"{statement.place}: {law.name}", finding.instance
    if finding.verdict is Verdict.UNCHECKED:
        yield f"{start}: unchecked, since {finding.reason}"
    elif finding.verdict is Verdict.HOLDS:
        yield f"{start}: holds at {finding.agreed:,} instance{'s' * (finding.agreed > 1)}"
        if instance is not None:
            left = instance.sides[0]
            yield f"  but the right side has no value{_at(instance)}, where the left is {left}"
    elif instance is not None:
        yield f"{start}: fails{_at(instance)}"
        sides = (as_typed(side, 100) for side in law.arrow.children)
        for label, side, value in zip(("left: ", "right:"), sides, instance.sides, strict=False):
            yield f"  {label} {' = '.join(dict.fromkeys([side, value]))}"


def _at(instance: Instance) -> str:
    values = ", ".join(f"{x} = {excerpt(value)}" for x, value in instance.values.items())
    return values and f" at {values}"
