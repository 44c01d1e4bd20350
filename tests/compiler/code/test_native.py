import stat
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest

import saec

SOURCE = "[sin(x)*y + sqrt(y), x - y]"


@pytest.fixture(scope="module")
def pair():
    return saec.lambdify(SOURCE, native=True), saec.lambdify(SOURCE)


GRID = np.arange(60.0).reshape(3, 4, 5)
UNALIGNED = np.frombuffer(b"\0" + GRID.tobytes(), offset=1)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (1.5, 2.5), (1, Fraction(1, 2)), ([1, 2, 3], 2), (GRID, GRID[0, 0]), (GRID[:, :1], GRID[0]),
        (GRID.T, GRID.T[::-1]), (GRID[::2, ::-1, 1::2], np.float64(3)),
        (GRID.astype(">f8"), GRID.astype("int16")), (UNALIGNED, True), (np.array(2.0), [[4.0]]),
        (GRID[0] + 1j, -2), (1, -4 + 0j), (np.empty((0, 3)), [1, 2, 3]),
    ],
)  # fmt: skip
def test_it_broadcasts_as_numpy_does(pair, x, y):
    found, wanted = (f(x, y) for f in pair)
    assert (found.shape, found.dtype) == (wanted.shape, wanted.dtype)
    np.testing.assert_allclose(found, wanted, rtol=1e-13, atol=1e-13)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((1,), TypeError), ((1, 2, 3), TypeError), (("1", 2), TypeError), ((None, 2), TypeError),
        (([1, None], 2), TypeError), (([1, 2], [1, 2, 3]), ValueError),
        ((np.array(["2020"], "datetime64"), 2), TypeError),
    ],
)  # fmt: skip
def test_it_checks_shapes_and_types(pair, arguments, error):
    with pytest.raises(error):
        pair[0](*arguments)


def test_scalars_truths_names_and_sequences():
    assert isinstance(saec.lambdify("2", native=True)(), float)
    assert saec.lambdify("x < y", native=True)(y=1, x=[0, 2]).tolist() == [True, False]
    assert saec.lambdify("sqrt(-1)*x", native=True)(2.0) == 2j
    f = saec.lambdify("saec_loop*out + i", ["i", ["out", "saec_loop"]], native=True)
    assert f(1, [2, 3]) == 7
    with pytest.raises(ValueError, match="2 items"):
        f(1, [2])
    with pytest.raises(saec.MathError, match="lambertw"):
        saec.lambdify("lambertw(x)", native=True)


def test_another_thread_runs_meanwhile():
    """With no switching by the clock, it can only run if the code lets go."""
    f, x = saec.lambdify("sin(cos(x))", native=True), np.ones(3_000_000)
    kernel_has_begun, seen = threading.Event(), []

    def watch():
        kernel_has_begun.wait()
        seen.append(sys._current_frames()[threading.main_thread().ident].f_code.co_name)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        for _ in range(50):
            kernel_has_begun.clear()
            (watcher := threading.Thread(target=watch)).start()
            kernel_has_begun.set()
            f(x)
            watcher.join()
            if "over" in seen:
                break
    finally:
        sys.setswitchinterval(interval)
    assert "over" in seen


@pytest.mark.parametrize(
    "variables", [{"CC": "", "PATH": ""}, {"CC": "no-such-cc"}, {"CC": "false"}]
)
def test_without_a_compiler_it_says_what_to_install(monkeypatch, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(saec.SaecError, match=r"needs a C compiler.*install"):
        saec.lambdify("x + 41", native=True)


def test_it_builds_in_a_private_folder_and_leaves_nothing(monkeypatch, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    spy = tmp_path / "spy"
    spy.write_text(f'#!/bin/sh\nls -ld "$TMPDIR" > {tmp_path}/seen\nexec cc "$@"\n')
    spy.chmod(stat.S_IRWXU)
    monkeypatch.setenv("CC", str(spy))
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    assert saec.lambdify("x + 42", native=True)(1) == 43
    assert (tmp_path / "seen").read_text().startswith("drwx------")
    assert list(scratch.iterdir()) == []
