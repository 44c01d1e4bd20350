import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.wolfram.commands.control import ExitRequest
from saec.wolfram.kernel import Kernel
from saec.wolfram.values import NULL

TESTS = Path(__file__).parents[2]
CASES = [
    line.replace("\\n", "\n").split("\t")
    for line in (TESTS / "cases/wolfram.txt").read_text("utf-8").splitlines()[1:]
]
SERIES = "Normal[Series[1/(1 - 256X), {X, 0, 630}]]"


def session(*texts):
    lines, messages = [], []
    kernel = Kernel(lines.append, lambda diagnostic: messages.append(diagnostic.message))
    try:
        for text in texts:
            for value in kernel.enter(text.replace("@!", lines[-1] if lines else "")):
                lines += [kernel.show(value)] * (value is not NULL)
    except ExitRequest:
        pass
    return lines, messages


@pytest.mark.parametrize(("text", "wanted"), CASES, ids=[case[0][:50] for case in CASES])
def test_case(text, wanted):
    lines, messages = session(text)
    if wanted[0] == "!":
        assert lines in ([], ["$Failed"])
        assert wanted[1:] in messages[0]
    else:
        assert " | ".join(lines) == wanted


@given(draws)
def test_a_polynomial_reads_the_same_cached_scanned_or_parsed(draw):
    terms = " + ".join(f"({draw.randint(-3, 3)}/{draw.choice([1, 1, 2])})*X^{k}" for k in range(60))
    context = draw.choice(
        [
            "@!",
            "@!*X^3",
            "@!^2",
            "@! Y",
            "@!/2",
            "@!0",
            "2*@!",
            "1 - @!",
            "(@!)^2",
            "@! - 1",
            "{@! /. X -> 2}",
            "@!!",
            "@! + X^2 Y",
            "@! - " + " + ".join(f"3*X^{k}" for k in range(50, 90)) + draw.choice(["", "*Y", "^2"]),
        ]
    )
    (printed, cached), _ = session(terms, context)
    text = context.replace("@!", printed)
    assert session(text)[0] == session(text.replace(" ", "\t"))[0] == [cached]


@given(draws)
def test_mapping_by_columns_equals_mapping_by_items(draw):
    p, q = (f"Expand[(1 - 2X + X^3/2)^{draw.choice([0, 3, 20])}]" for _ in range(2))
    body = draw.choice(
        [
            "Min@Coefficient[{p, q}, X, #]",
            "Max[0, Coefficient[p, X, #], #]",
            "Coefficient[y p, X, #]",
            "Min[#, n = n - 1]",
            "Abs[Coefficient[p, X, #] - Coefficient[q, X, # - 1]]/2 + Mod[#^2, 7]",
            "Max[{1, 2} #, Quotient[#, 3]]",
            "1/(# - 60) + Sqrt[#]",
        ]
    )
    results = [
        session(f"p = {p}; q = {q}; n = 30; {form}")
        for form in (
            f"{body} & /@ Range[-2, 70]",
            f"Table[{body.replace('#', 'k')}, {{k, -2, 70}}]",
        )
    ]
    assert results[0] == results[1]


def test_a_wl_file_has_the_same_bae_and_can_be_explained(run, tmp_path):
    assert saec.parse("D[-x^2/y, x] - Sqrt[2]", syntax="wolfram") is saec.parse(
        "diff(-x^2/y, x) - sqrt(2)"
    )
    (tmp_path / "f.wl").write_text("u = x Sin[x];\nD[u, x]\nN[1/2]\n")
    assert (
        run("compile", "f.wl", "--emit", "wolfram", "--verify", "--dump", "d").stdout
        == "Sin[x] + Cos[x]*x\n0.5\n"
    )
    assert any("derivative" in path.name for path in (tmp_path / "d").iterdir())
    assert "Product rule" in run("explain", "f.wl").stdout


def test_without_a_compiler_the_error_says_what_to_install(run):
    assert (
        "apt install build-essential"
        in run("link", "out", status=1, env={"PATH": "", "CC": ""}).stderr
    )


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """The test client and the library, both under the address sanitizer."""
    folder = tmp_path_factory.mktemp("link")
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(
        [sys.executable, "-m", "saec", "link", folder],
        env=os.environ | {"CFLAGS": " ".join(flags)},
        check=True,
    )
    subprocess.run(
        [
            "cc",
            *flags,
            TESTS / "link_client.c",
            f"-I{folder}",
            f"-L{folder}",
            "-lML64i4",
            "-o",
            folder / "client",
        ],
        check=True,
    )

    def start(**env):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(
            folder / "client", text=True, env=os.environ | {"PATH": ""} | env, **pipes
        )

    return start


def converse(process, *commands):
    out, errors = process.communicate("\n".join([*commands, ""]), timeout=200)
    assert process.returncode == 0, errors
    return out.splitlines(), errors


def test_the_link_outlives_a_syntax_error_and_a_failed_read(client):
    commands = [
        "enter 6*7",
        "text",
        "enter {1, 2]",
        "integer Exponent[0, X]",
        "integer 2^40",
        "string {1}",
        "integer %",
        "text",
        "string Log[2., 8]",
    ]
    assert converse(client(), *commands)[0] == [
        "42",
        "failed 3",
        "failed 7",
        "failed 3 ''",
        "42",
        "failed 3 ''",
        "3.0",
    ]


def test_megabytes_are_sent_without_reading(client):
    commands = [
        f"quiet ToString[{SERIES}, InputForm]",
        *["enter e[X_] = @!*X"] * 40,
        "integer Exponent[e[Y], Y]",
    ]
    assert converse(client(), *commands)[0][1] == "631"


def kernel_of(process):
    process.stdin.write("integer 1\n")
    process.stdin.flush()
    assert process.stdout.readline() == "1\n"
    return int(subprocess.check_output(["pgrep", "-P", str(process.pid)]))


def test_a_killed_kernel_is_reported(client):
    process = client()
    os.kill(kernel_of(process), signal.SIGKILL)
    lines, errors = converse(process, "string 1", "enter 2", "string 3")
    assert lines == ["failed 1 ''"] * 2
    assert errors == "saec: the kernel has died\n"


def test_no_kernel_outlives_its_client(client):
    process = client()
    kernel_of(process)
    process.stdin.write("enter Table[Table[k, {k, 10^6}]; 0, {10^6}]\n")
    process.stdin.flush()
    time.sleep(0.5)
    # The kernel shares the client's standard error, so this returns only once both are gone.
    assert converse(process, "abandon") == ([], "")


def test_the_kernel_can_be_overridden(client):
    assert (
        "cannot start the kernel /no/such"
        in converse(client(SAEC_KERNEL="/no/such"), "string 1")[1]
    )
