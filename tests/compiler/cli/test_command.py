import os
import random
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import formulas
import pexpect
import pytest

import saec

SLOW = "number_of_operands(taylor(exp(sin(x)), x, 9000))"


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["compile"], 2, "no input"),
        (
            ["compile", "-e", "x", "--passes", "flaten"],
            2,
            "Did you mean 'flatten'? The passes are: fold",
        ),
        (["compile", "-e", "x", "--apply", "expnad"], 2, "did you mean 'expand'"),
        (["compile", "-e", "x", "--passes", "expand"], 0, "--apply"),
        (["compile", "missing"], 1, "missing: error: cannot read"),
        (["compile", "."], 1, "Is a directory"),
        (["compile", "-e", "x", "-o", "/dev/full"], 1, "No space left"),
        (["compile", "-e", "-1/0"], 0, "1:1: warning: division by zero"),
        (["eval", "-e", "x*y", "--at", "x=1"], 1, "no value is given for y"),
    ],
)
def test_status_and_message(arguments, status, message, run):
    assert message in run(*arguments, status=status).stderr


def test_output_is_replaced_whole_or_not_at_all(run, tmp_path):
    run("compile", "-e", "x + x", "-o", "out")
    run("compile", "-e", "y; 1 +* 2", "-o", "out", status=1)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "2*x\n")]


def test_a_closed_pipe_ends_the_run_quietly():
    command = f"{sys.executable} -m saec compile -e 'expand((1 + x + y + z)^60)' | head -c 5"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("1 + 6", "")


def test_inputs_above_the_limits_are_refused(run):
    sources = [
        "9^9^9", "(10^12)!", "1e999999999", "expand((x + 1)^(10^9))", "taylor(exp(x), x, 10^9)",
        "gcd(x^(2^70) - 1, x - 1)", "cancel((x^(10^9) - y)/(x - y))", "diff(exp(x^2), x, 10^9)",
        "apart(1/(x^(10^9) + 1), x)", "quotient(x^(10^12), x - 2, x)", "trigreduce(sin(x)^(10^9))",
        "trigcanon(sin(x)^(10^9))", "radcan(1/(1 + 2^(1/10^9)))", "taylor(1/(1 - 10^9999*x), x, "
        "10^5)",
        "coefficients(x^(10^20), x)", "subs(x^(10^30), x, 2)", "sqrt(2)^(10^30)",
    ]  # fmt: skip
    done = run("compile", "-e", "\n".join(sources), status=1, preexec_fn=capped)
    assert done.stdout == ""
    assert done.stderr.count("raise it with --limit") == len(sources)


def test_large_inputs_within_the_limits_work(run):
    source = "irem(10^(10^7) + 7, 10)\ndiff(x^(10^30), x, 2)/x^(10^30)\n" + "x + 1 - x\n" * 30_000
    lines = run("compile", "-", input=source, preexec_fn=capped).stdout.splitlines()
    assert lines == ["7", f"{10**60 - 10**30}/x^2", *["1"] * 30_000]


def test_a_limit_can_be_changed(run):
    assert (
        "limit digits" in run("compile", "-e", "2^1000", "--limit", "digits=100", status=1).stderr
    )


def test_long_numbers_print_alike_on_two_cores(run):
    source = "taylor(1/(3 - 256*x), x, 2000)"
    assert run("compile", "-e", source).stdout == f"{saec.compile(source)}\n"


def test_a_statement_that_runs_out_of_time_leaves_the_others(run):
    done = run(
        "compile",
        "-e",
        f"a := 2\nb := {SLOW}\nb\na + 1",
        "--timeout",
        1,
        "--limit",
        "size=1e12",
        status=1,
    )
    assert done.stdout == "3\n"
    assert "2:1: error: this statement reached the time limit" in done.stderr


def children_of(process):
    path = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    while not (found := path.read_text().split()):
        time.sleep(0.05)
    return list(map(int, found))


needs_proc = pytest.mark.skipif(
    not Path(f"/proc/self/task/{os.getpid()}/children").exists(),
    reason="needs Linux's list of children",
)


def start(*arguments, **options):
    command = [sys.executable, "-m", "saec", "compile", "--limit", "size=1e12", *arguments]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


@needs_proc
def test_a_killed_worker_is_reported():
    process = start("-e", f"1\n{SLOW}\n2", "--timeout", "250")
    (worker,) = children_of(process)
    time.sleep(1)
    os.kill(worker, signal.SIGKILL)
    out, errors = process.communicate()
    assert (out, process.returncode) == ("1\n2\n", 1)
    assert "ended its process (SIGKILL)" in errors


@needs_proc
def test_ctrl_c_leaves_no_process_and_no_file(tmp_path):
    process = start("-e", f"{SLOW}; {SLOW}", "--jobs", "2", "-o", "out", cwd=tmp_path)
    workers = children_of(process)
    process.send_signal(signal.SIGINT)
    assert process.communicate() == ("", "")
    assert not any(Path(f"/proc/{pid}").exists() for pid in workers)
    assert list(tmp_path.iterdir()) == []


def test_output_depends_on_nothing_but_the_source(run, tmp_path):
    draw = random.Random(5)
    source = "\n".join(formulas.anything(draw, 1) for _ in range(450))
    variants = [("1", "C", "1"), ("2", "C.UTF-8", "3"), ("3", "POSIX", "2")]
    runs = [
        run(
            "compile",
            "-",
            "--jobs",
            jobs,
            input=source,
            status=1,
            env={"PYTHONHASHSEED": seed, "LC_ALL": locale},
        )
        for seed, locale, jobs in variants
    ]
    assert runs[0].stdout == runs[1].stdout == runs[2].stdout
    assert list(tmp_path.iterdir()) == []


def test_eight_threads_get_the_single_threaded_results():
    def outcome(source):
        try:
            return str(saec.compile(source))
        except saec.SourceError as error:
            return str(error)

    draw = random.Random(6)
    sources = [formulas.anything(draw, 1) for _ in range(300)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(outcome, sources * 2)) == list(map(outcome, sources)) * 2


def terminal(tmp_path, *arguments, **env):
    env = (
        os.environ
        | {
            "TERM": "xterm",
            "XDG_STATE_HOME": str(tmp_path),
            "PROMPT_TOOLKIT_NO_CPR": "1",
            "NO_COLOR": "",
        }
        | env
    )
    return pexpect.spawn(
        sys.executable,
        ["-m", "saec", *arguments],
        env=env,
        cwd=tmp_path,
        encoding="utf-8",
        timeout=60,
    )


def test_the_repl_on_a_terminal(tmp_path):
    repl = terminal(tmp_path, "repl", "--limit", "size=1e12")

    def say(keys, wanted):
        repl.expect_exact("\x1b[?2004h")  # the editor is reading
        repl.send(keys + "\r")
        repl.expect_exact(wanted)

    say("a := x + 1; 7*6", "42")
    say("a +* 2", "unexpected '*'")
    say(SLOW, "\x1b[?2004l")
    time.sleep(1)
    repl.sendintr()
    repl.expect_exact("interrupted")
    say("expand(a^2)", "x^2 + 2*x + 1")
    say("taylor(1/a, x, 2)", "1 - x + x^2")
    say("ans", "1 - x + x^2")
    say("expand(a^2)", "x^2 + 2*x + 1")
    say(":explain", "Multiply out")
    say(":draw tree.svg", "wrote tree.svg")
    say(":help taylor", "The Taylor polynomial")
    repl.expect_exact("\x1b[?2004h")
    repl.send("trigsi\t")
    repl.expect_exact("mp")
    repl.send("(sin(x)/cos(x))\r")
    repl.expect_exact("tan(x)")
    repl.expect_exact("\x1b[?2004h")
    repl.sendeof()
    repl.expect(pexpect.EOF)
    assert "+expand(a^2)" in (tmp_path / "saec/history").read_text()
    assert "<svg" in (tmp_path / "tree.svg").read_text()


def test_colour_and_progress_on_a_terminal(tmp_path):
    assert "\x1b[1;31merror" in terminal(tmp_path, "compile", "-e", "1 +* 2").read()
    assert "\x1b" not in terminal(tmp_path, "compile", "-e", "1 +* 2", NO_COLOR="1").read()
    (tmp_path / "long").write_text("".join(f"diff(sin({k}*x)^3, x)\n" for k in range(20_000)))
    with terminal(tmp_path, "compile", "long", "-o", "out", "--jobs", "1") as running:
        assert running.expect_exact("/20000") == 0


def test_shell_completion(run):
    script = run("completion", "bash").stdout
    probe = 'COMP_WORDS=(saec compile --em); COMP_CWORD=2; _shtab_saec; echo "${COMPREPLY[@]}"'
    assert subprocess.check_output(["bash"], input=f"{script}\n{probe}", text=True) == "--emit\n"
    assert all("emit" in run("completion", shell).stdout for shell in ("zsh", "tcsh"))


def test_the_version_says_which_build_runs(run):
    is_source = saec.ir.nodes.__file__.endswith(".py")
    build = "pure Python" if is_source else "compiled"
    assert run("--version").stdout == f"saec {saec.__version__} ({build})\n"
