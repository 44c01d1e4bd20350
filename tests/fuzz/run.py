"""Fuzz both parsers, the JSON reader and the pipeline, under verification.

    run.py [SECONDS [MODE ...]]

A mode is a target (source, program, code, wolfram, stored), with inputs from the grammar, or
atheris-TARGET, which mutates such inputs under coverage. Each kind of fault is printed once, with
its input and the smallest that has it too.
"""

import contextlib
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
KINDS = ("source", "program", "code", "wolfram", "stored")
PATIENCE = 10
faults = set()


class SlowError(BaseException):
    pass


def interrupt(*_):
    raise SlowError


def fault_of(target, data):
    """The kind of fault, and the error."""
    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        target(data)
    except (Exception, SlowError) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        message = re.sub(
            r" crashed on .*?: |: it rewrote .*|: the result has .*|: Outcome.*|: it gives .*",
            " ",
            str(error),
        )
        return (type(error).__name__, place.name, message[:120]), error
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return None, None


def shrunk(target, data, kind):
    """By the shrinker of `saec reduce`. Bytes that are not text stay as they are."""
    from fuzz.targets import SYNTAXES

    from saec.reduction.shrinking import Shrinker

    try:
        text = data.decode()
    except UnicodeError:
        return data
    return (
        Shrinker(text, SYNTAXES[target], lambda less: fault_of(target, less.encode())[0] == kind)
        .run()
        .encode()
    )


def attempt(target, data):
    kind, error = fault_of(target, data)
    if kind is not None and kind not in faults:
        faults.add(kind)
        print(f"FAULT {error!r:.400} in {kind[1]}\n  {data!r}", flush=True)
        if not isinstance(error, SlowError):  # each trial would take as long
            print(f"  reduced: {shrunk(target, data, kind)!r}", flush=True)


def by_grammar(kind, seconds):
    from fuzz.targets import TARGETS, generated

    start, count = time.time(), 0
    while time.time() < start + seconds:
        attempt(TARGETS[kind], generated(kind, f"{start} {count}"))
        count += 1
    print(f"{kind}: {count} inputs, {len(faults)} kinds of fault")
    return bool(faults)


def by_coverage(kind, seconds):
    import atheris

    with atheris.instrument_imports(include=["saec"]):
        from fuzz.targets import TARGETS, generated

        import saec.wolfram.program  # noqa: F401
    with tempfile.TemporaryDirectory() as corpus:
        for seed in range(200):
            Path(corpus, str(seed)).write_bytes(generated(kind, seed)[:600])
        options = [
            f"-max_total_time={seconds}",
            "-max_len=600",
            "-verbosity=0",
            "-print_final_stats=1",
        ]
        atheris.Setup([sys.argv[0], corpus, *options], lambda data: attempt(TARGETS[kind], data))
        os.chdir(corpus)
        atheris.Fuzz()


def main(seconds="1200", *modes):
    warnings.simplefilter("ignore")
    if len(modes) == 1:
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        way, _, kind = modes[0].rpartition("-")
        return (by_coverage if way else by_grammar)(kind, int(seconds))
    modes = modes or [*KINDS, *[f"atheris-{kind}" for kind in ("source", "wolfram", "stored")]]
    failed = False
    for mode in modes:
        command = [sys.executable, __file__, str(int(seconds) // len(modes)), mode]
        done = subprocess.run(command, capture_output=True, text=True)
        print(mode, *re.findall(r"executed_units: *(\d+)", done.stderr), done.stdout, flush=True)
        failed |= bool(done.returncode) or "FAULT" in done.stdout
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
