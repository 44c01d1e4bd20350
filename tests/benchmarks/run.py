"""Time saec beside the peers that are installed, and check the answers that are timed.

    run.py [--chart FILE.svg] [PART ...]

The parts are races, one_core, matrices, growth, rules, link, trigonometry, robot, gradients,
accuracy and arrays. It prints the tables of docs/speed.md. A peer that takes too long is stopped.
`make bench` puts the compiled build on PYTHONPATH; without that, both columns of saec are the pure
one.
"""

import argparse
import gc
import importlib.util
import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).parent.parent
sys.path.insert(0, str(TESTS))
import formulas  # noqa: E402
import generated  # noqa: E402
import programs  # noqa: E402
import workloads  # noqa: E402

import saec  # noqa: E402

PATIENCE = 20
SAEC = [sys.executable, "-m", "saec"]
PEERS = {
    "flint": "bare FLINT",
    "symengine": "SymEngine",
    "pari": "PARI/GP",
    "maxima": "Maxima",
    "sympy": "SymPy",
}
#: A small process starts each command, since a child's peak memory begins at that of its parent.
STOPWATCH = """
import os, signal, sys, time
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ, setpgroup=0)
signal.signal(signal.SIGALRM, lambda *_: os.killpg(child, signal.SIGKILL))
signal.alarm(int(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
seconds = {0: time.perf_counter() - start, signal.SIGKILL: "inf"}.get(status, "nan")
print(seconds, usage.ru_maxrss / 1024, file=sys.stderr)
"""


def measure(command, text, patience=PATIENCE):
    """The least seconds of up to five runs, the peak megabytes, and the output."""
    runs = []
    while len(runs) < 5 and sum(runs) < 6:
        with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as out:
            source.write(text.encode() + b"\n")
            source.seek(0)
            timed = [sys.executable, "-S", "-c", STOPWATCH, str(patience), *command]
            done = subprocess.run(
                timed, stdin=source, stdout=out, stderr=subprocess.PIPE, check=True
            )
            seconds, megabytes = map(float, done.stderr.split()[-2:])
            runs.append(seconds)
            out.seek(0)
            output = out.read().decode()
    return min(runs), megabytes, output


def run_saec(workload, *options, is_pure=False):
    """The pure build is the checkout's, which the compiled one only precedes on the path."""
    python = [*["env", "-u", "PYTHONPATH"] * is_pure, sys.executable]
    if "python" in workload.programs:
        command, text = [*python, "-"], workload.programs["python"]
    else:
        command, text = [*python, "-m", "saec", "compile", "-", *options], workload.programs["saec"]
    seconds, megabytes, output = measure(command, text, 300)
    assert workload.is_right(output), "saec's answer is wrong"
    return seconds, megabytes


def run_peer(peer, program):
    if peer in ("pari", "maxima"):
        command = ["gp", "-q", "-s", "1G"] if peer == "pari" else ["maxima", "--very-quiet"]
        program = "display2d: false$ linel: 1000000$\n" * (peer == "maxima") + program
        is_installed = shutil.which(command[0])
    else:
        command, is_installed = [sys.executable, "-"], importlib.util.find_spec(peer)
        setup = (
            "import sys; sys.set_int_max_str_digits(0); "
            f"sys.setrecursionlimit(99999)\nfrom {peer} import *\n"
        )
        program = setup + "x = Symbol('x')\n" * (peer != "flint") + program
    return measure(command, program)[0] if is_installed else None


def table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def shown(seconds):
    if seconds is not None and math.isnan(seconds):
        return "fails"
    return "" if seconds is None else f"> {PATIENCE}" if math.isinf(seconds) else f"{seconds:.2f}"


def races(chart=None):
    results = {}

    def row(name):
        workload = workloads.RACES[name]()
        seconds, megabytes = run_saec(workload)
        pure = run_saec(workload, is_pure=True)[0]
        peers = {
            p: run_peer(p, workload.programs[p]) if p in workload.programs else None for p in PEERS
        }
        results[name] = {"saec": seconds, "saec, pure": pure} | {
            PEERS[p]: t for p, t in peers.items() if t is not None and not math.isnan(t)
        }
        others = map(shown, [pure, *peers.values()])
        return [name, f"**{shown(seconds)}**", *others, f"{megabytes:.0f} MB"]

    header = ["Seconds", "saec", "saec, pure", *PEERS.values(), "saec's memory"]
    table(header, map(row, workloads.RACES))
    if chart:
        Path(chart).write_text(bar_chart(results))


def one_core():
    workload, cores = workloads.ordinary(), os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    times = [run_saec(workload, is_pure=is_pure)[0] for is_pure in (False, True)]
    times.append(run_peer("symengine", workload.programs["symengine"]))
    os.sched_setaffinity(0, cores)
    table(["On one core", "saec", "saec, pure", "SymEngine"], [["ordinary", *map(shown, times)]])


def matrices():
    def row(name):
        workload = workloads.MATRICES[name]()
        seconds, megabytes = run_saec(workload)
        times = [run_peer(p, workload.programs[p]) for p in ("symengine", "sympy")]
        return [name, f"**{shown(seconds)}**", *map(shown, times), f"{megabytes:.0f} MB"]

    table(["Seconds", "saec", "SymEngine", "SymPy", "saec's memory"], map(row, workloads.MATRICES))


def bar_chart(results):
    def x(seconds):
        return 190 + 160 * math.log10(min(seconds, PATIENCE) / 0.01)

    parts, y = [], 30
    for name, times in results.items():
        parts.append(f'<text x="8" y="{y + 10}" font-weight="bold">{name}</text>')
        for system, seconds in sorted(times.items(), key=lambda item: item[1]):
            colour = {"saec": "#e8590c", "saec, pure": "#f5b48c"}.get(system, "#9aa7bd")
            end = max(x(seconds), 192)
            parts.append(f'<text x="184" y="{y + 10}" text-anchor="end">{system}</text>')
            parts.append(
                f'<rect x="190" y="{y}" width="{end - 190:.0f}" height="12" fill="{colour}"/>'
            )
            parts.append(
                f'<text x="{end + 5:.0f}" '
                f'y="{y + 10}">{shown(seconds).replace(">", "over")} s</text>'
            )
            y += 15
        y += 10
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="800" height="{y}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="190" y="18">Whole process; logarithmic scale from 0.01 s; '
        'shorter is better</text>',
        *parts,
        "</svg>\n",
    ])  # fmt: skip


def growth():
    def row(name):
        make, size = workloads.GROWTH[name]
        (t, m), (u, n) = (run_saec(make(k), "--jobs", "1") for k in (size, 10 * size))
        return [
            f"{size:,} → {10 * size:,} {name}",
            f"{t:.2f} → {u:.2f} s",
            f"{u / t:.1f}",
            f"{m:.0f} → {n:.0f} MB",
            f"{n / m:.1f}",
        ]

    table(["Growth", "Time", "Factor", "Memory", "Factor"], map(row, workloads.GROWTH))


def rules():
    times = {count: run_saec(workloads.idle_rules(count))[0] for count in (0, 200)}
    table(["Rules in use", "Time"], [[f"{count}", f"{t:.2f} s"] for count, t in times.items()])


def link():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*SAEC, "link", folder], check=True, capture_output=True)
        client = f"{folder}/client"
        subprocess.run(
            [
                "cc",
                "-O2",
                TESTS / "link_client.c",
                f"-I{folder}",
                f"-L{folder}",
                "-lML64i3",
                "-o",
                client,
            ],
            check=True,
        )
        script, answer = workloads.link_script()
        seconds, megabytes, output = measure([client], script, 300)
    *lengths, last = output.split()
    assert last == answer, "saec's answer is wrong"
    table(
        ["Link", "Received and sent back", "Time", "Memory"],
        [
            [
                f"{len(lengths)} series of degree 630",
                f"{sum(map(int, lengths)) / 1e6:.0f} MB",
                f"{seconds:.2f} s",
                f"{megabytes:.0f} MB",
            ]
        ],
    )


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def trigonometry(count=200):
    import sympy

    draw, recovered, no_larger, times = random.Random(4), 0, 0, [0, 0]
    for _ in range(count):
        small, large = formulas.disguised(draw)
        u = saec.expand(large)
        ours, theirs = timed(saec.trigsimp, u), timed(sympy.trigsimp, saec.to_sympy(u))
        assert saec.equivalent(ours[0], small), "saec's answer is wrong"
        times = [times[0] + ours[1], times[1] + theirs[1]]
        recovered += int(saec.formula_size(ours[0])) <= int(saec.formula_size(small))
        no_larger += is_no_larger(ours[0], saec.from_sympy(theirs[0]))
    row = [
        f"{count} disguised polynomials",
        f"{recovered / count:.1%}",
        f"{no_larger / count:.1%}",
        *[f"{t:.2f} s" for t in times],
    ]
    table(
        ["trigsimp", "No larger than the original", "No larger than SymPy's", "saec", "SymPy"],
        [row],
    )


def is_no_larger(ours, theirs):
    """By formula_size in the original angles, so that sin(2*x) does not count as one factor."""
    a, b = (saec.trigexpand(u) for u in (ours, theirs))
    if re.search("tan|cot|sec|csc", str(b)):
        return len(str(ours)) <= len(str(theirs))
    return int(saec.formula_size(a)) <= int(saec.formula_size(b))


def robot():
    import sympy

    source = workloads.robot_arm()
    ours = saec.compile(source.rpartition("\n")[0] + "\npose")
    pose, joints = sympy.Matrix(saec.to_sympy(ours)), saec.symbols("q1 q2 q3 q4 q5 q6")
    saec.emit("x", "c"), sympy.ccode(sympy.cse(pose[0])[1][0])  # neither is timed importing
    gc.collect()  # nor collecting the garbage of earlier benchmarks
    gc.freeze()
    code, ours = timed(lambda: saec.emit(saec.jacobian(ours, joints), "c"))

    def by_sympy():
        temporaries, (matrix,) = sympy.cse(pose.jacobian(sympy.symbols("q1:7")))
        values = [value for _, value in temporaries] + list(matrix)
        return values, matrix, temporaries, list(map(sympy.ccode, values))

    (values, matrix, temporaries, _), theirs = timed(by_sympy)
    point = {x: 0.1 * k for k, x in enumerate(sorted(pose.free_symbols, key=str), 1)}
    found = saec.lambdify(source, list(map(str, point)))(*point.values())
    for name, value in temporaries:
        point[name] = value.xreplace(point)
    assert abs(found.ravel() - list(matrix.xreplace(point))).max() < 1e-9, "saec's answer is wrong"
    rows = [
        ["saec", f"{programs.operations(code)}", f"{ours:.3f} s"],
        ["SymPy", f"{sum(map(sympy.count_ops, values))}", f"{theirs:.3f} s"],
    ]
    table(["Six-joint Jacobian as C", "Operations", "Time"], rows)


def gradients():
    table(*generated.gradients())


def accuracy():
    table(*generated.accuracy())


def limits():
    import limits

    table(*limits.limits())


def arrays():
    results = {n: measure([sys.executable, "-"], p) for n, p in generated.array_programs().items()}
    first, *others = (float(output) for *_, output in results.values())
    assert all(math.isclose(first, other) for other in others), "the answers differ"
    rows = [
        [name, f"{seconds:.2f} s", f"{mb:.0f} MB"] for name, (seconds, mb, _) in results.items()
    ]
    table(["30 million points", "Time", "Memory"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--chart")
    parts = ["races", "one_core", "matrices", "growth", "rules", "link", "trigonometry", "robot"]
    parts += ["gradients", "accuracy", "arrays", "limits"]
    parser.add_argument("parts", nargs="*", default=parts)
    options = parser.parse_args()
    for part in options.parts:
        races(options.chart) if part == "races" else globals()[part]()
