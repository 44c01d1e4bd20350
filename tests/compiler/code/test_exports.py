import subprocess

import numpy as np
import pytest

import saec

MODEL = """
state := [q, v]
energy := v^2/2 + k*q^2/2
force(q, k) := -k*q
slope := gradient(energy, state)
constant := 2
energy + 1
"""
EXPORTS = ["energy(k, state)", "force", "slope([v, q], k, unused)", "constant()"]
FLAGS = [f"--export={export}" for export in EXPORTS]
CLIENT = """
#include "model.h"
#include "model.h"
#include <cstdio>
int main() {
    const double state[2] = {3, 4};
    double out[2];
    slope(state, 10, 0, out);
    std::printf("%g %g %g %g %g", energy(2, state), force(3, 5), out[0], out[1], constant());
}
"""
COMPLEX_CLIENT = """
#include "model.h"
#include <cstdio>
int main() {
    std::complex<double> z = force({0, 2}, {1, 3});
    std::printf("%g %g", z.real(), z.imag());
}
"""


@pytest.mark.parametrize(
    ("client", "flags", "wanted"),
    [(CLIENT, [], "17 -15 40 3 2"), (COMPLEX_CLIENT, ["--complex"], "6 -2")],
    ids=["real", "complex"],
)
def test_cpp_calls_the_code_through_the_header(run, tmp_path, client, flags, wanted):
    for format in "ch":
        run("compile", "-e", MODEL, *FLAGS, *flags, "--emit", format, "-o", f"model.{format}")
    (tmp_path / "client.cpp").write_text(client)
    strict = "-Wall -Wextra -Werror"
    build = f"cc -std=c99 {strict} -include model.h -c model.c && c++ {strict} client.cpp model.o"
    subprocess.run(build, shell=True, cwd=tmp_path, check=True)
    assert subprocess.check_output(tmp_path / "a.out", text=True) == wanted
    assert "f1" not in (tmp_path / "model.c").read_text()


def test_python_has_the_same_signatures(run):
    module = {}
    exec(run("compile", "-e", MODEL, *FLAGS, "--emit", "python").stdout, module)
    assert module["energy"](2, [3, 4]) == 17
    assert module["force"](k=5, q=3) == -15
    assert module["slope"](np.array([[3, 1], [4, 1]]), 10, 0).tolist() == [[40, 10], [3, 1]]
    assert "f1" not in module


def test_a_signature_stays_when_a_symbol_cancels(run):
    code = run("compile", "-e", "f := x + y - y", "--export", "f(y, x)", "--emit", "c").stdout
    assert "double f(double y, double x)" in code


@pytest.mark.parametrize(
    ("export", "place", "message"),
    [
        ("energie(q)", "--export:1:1", "no definition of energie"),
        ("energy(q, v)", "model.saec:3:1", "energy has k, which the parameters lack"),
        ("force(q)", "model.saec:4:1", "force has k"),
        ("energy(q, v, k, q)", "model.saec:3:1", "distinct"),
        ("energy(q, v, k, constant)", "model.saec:3:1", "constant cannot be a parameter"),
    ],
)
def test_a_bad_export_is_located_and_leaves_the_file(run, tmp_path, export, place, message):
    (tmp_path / "model.saec").write_text(MODEL)
    (tmp_path / "model.c").write_text("as it was")
    flags = "--export", "slope", "--export", export, "--emit", "c", "-o", "model.c"
    error = run("compile", "model.saec", *flags, status=1).stderr
    assert error.startswith(place) and message in error
    assert (tmp_path / "model.c").read_text() == "as it was"


@pytest.mark.parametrize("export", ["f(x", "f(2)", "x + y", "f(x); g", "", "f(x) := 1"])
def test_a_malformed_export_is_a_usage_error(run, export):
    flags = "--export", export, "--emit", "c"
    assert "--export" in run("compile", "-e", "f := x", *flags, status=2).stderr


def test_a_name_that_c_has_is_respelled_with_a_warning(run):
    done = run("compile", "-e", "y0 := int*new", "--export", "y0(int, new)", "--emit", "h")
    assert "double y0_(double int_, double new_);" in done.stdout
    assert "named y0_" in done.stderr


def test_a_list_among_the_parameters_of_lambdify():
    x, y, t = saec.symbols("x y t")
    assert saec.lambdify([y * t, -x], [t, [x, y]])(2, [3, 4]).tolist() == [8, -3]
