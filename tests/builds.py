"""Hold two builds to the same output, messages and status, on seeded formulas.

    builds.py SAEC SAEC [SEED]

Each SAEC is a command. Unless one is compiled and the other is not, it fails.
"""

import difflib
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import formulas

LIMITS = "digits=3000 terms=2000 degree=300 factor_degree=60 order=100 symbolic_order=30"
RUNS = [(["compile"], 300), (["compile", "--emit", "latex"], 30), (["explain"], 10)]


def source(draw, count):
    makers = [
        lambda: f"diff({formulas.ordinary(draw)}, x)",
        lambda: f"diff({formulas.expression(draw, 4)}, x)",
        lambda: formulas.expression(draw, 5),
        lambda: formulas.anything(draw, 1),
    ]
    return "\n".join(make() for _ in range(count) for make in makers)


def output(command, text=""):
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode in (0, 1), done.stderr
    return [*done.stdout.splitlines(), *done.stderr.splitlines(), str(done.returncode)]


def main(first, second, seed="1"):
    builds, draw = (first, second), random.Random(int(seed))
    if sum("compiled" in output([saec, "--version"])[0] for saec in builds) != 1:
        return "one build must be compiled, and the other not"
    for arguments, count in RUNS:
        limits = [f"--limit={limit}" for limit in LIMITS.split()]
        commands = [[saec, *arguments, "-", "--jobs=1", *limits] for saec in builds]
        with ThreadPoolExecutor() as pool:
            ours, theirs = pool.map(output, commands, [source(draw, count)] * 2)
        if ours != theirs or len(ours) < 4 * count:
            return (
                "\n".join(islice(difflib.unified_diff(ours, theirs, *builds, n=0), 20))
                or "no output"
            )
        print(f"saec {' '.join(arguments)}: the same {len(ours):,} lines from both builds")
    return None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
