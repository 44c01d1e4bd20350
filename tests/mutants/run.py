"""Break one rule at a time, in a copy of the source, and see that the tests notice.

    run.py [NAME ...]

A line of `faults.tsv` is a name, a file, some text that occurs once in it, and what to put instead.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
FAULTS = [
    line.split("\t")
    for line in Path(__file__).with_name("faults.tsv").read_text("utf-8").splitlines()
]
#: The quickest first. Tests that read the source itself would notice any change, and are left out.
TESTS = ["tests/test_cases.py", "tests/passes", "tests/ir", "tests/compiler", "tests/test_docs.py"]
PATIENCE = 900


def witness(fault):
    """The first test that fails on this fault, if one does."""
    _, path, right, wrong = fault
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "saec")
        shutil.copytree(ROOT / "compiler", package)
        for part in ("ir", "passes"):
            shutil.copytree(ROOT / part, package / part)
        broken = package / path.removeprefix("compiler/")
        broken.write_text(broken.read_text("utf-8").replace(right, wrong), "utf-8")
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "--tb=no",
            "-rfE",
            "-p",
            "no:cacheprovider",
        ]
        done = subprocess.run(
            [*command, *TESTS],
            cwd=ROOT,
            env=os.environ | {"PYTHONPATH": folder},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
    return next((line for line in done.stdout.splitlines() if line.startswith("FAILED")), None)


def main(*names):
    chosen = [fault for fault in FAULTS if not names or fault[0] in names]
    if test := witness(["", "ir/nodes.py", "", ""]):
        return f"with no fault at all: {test}"
    missed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for (name, *_), test in zip(chosen, pool.map(witness, chosen), strict=True):
            print(f"{name:28} {test or 'NOT CAUGHT':.110}", flush=True)
            missed += test is None
    print(f"{len(chosen) - missed} of {len(chosen)} caught")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
