"""The layout, the public names, and the generated files."""

import ast
import re
import runpy
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import mypy.api
import pytest

import saec
import saec.ir
import saec.passes
from saec.ir.functions import FUNCTIONS

ROOT = Path(__file__).parent.parent
GENERATED = {
    path: content
    for script in ("tools/generate.py", "docs/generate.py")
    for path, content in runpy.run_path(str(ROOT / script))["GENERATED"].items()
}


def imports_in(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield path.name, node.module
            elif isinstance(node, ast.Import):
                yield from ((path.name, alias.name) for alias in node.names)


def test_no_modules_import_each_other():
    """Not through others, not inside a function, and not for the type checker."""
    graph = grimp.build_graph("saec", cache_dir=None)
    assert len(graph.modules) > 100
    TopologicalSorter(
        {m: graph.find_modules_directly_imported_by(m) for m in graph.modules}
    ).prepare()


def test_every_folder_is_installed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
        for package, folder in settings["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(settings["packages"])


def test_only_the_bridge_imports_sympy():
    users = {
        name
        for folder in ("ir", "passes", "compiler")
        for name, module in imports_in(folder)
        if module.startswith(("sympy", "symengine", "mpmath"))
    }
    assert users == {"sympy_bridge.py"}


def test_released_names_stay():
    """Add a new public name to the file; never take one out."""
    released = (ROOT / "tests/golden/public_names.txt").read_text().split()
    present = [
        *dir(saec),
        *[f"ir.{n}" for n in saec.ir.__all__],
        *[f"passes.{n}" for n in saec.passes.__all__],
    ]
    assert sorted(present) == sorted(released)


@pytest.mark.parametrize("path", GENERATED)
def test_generated_file_is_current(path):
    assert (ROOT / path).read_text("utf-8") == GENERATED[path](), "run `make generate`"


def test_each_planted_fault_still_has_its_place():
    faults = runpy.run_path(str(ROOT / "tests/mutants/run.py"))["FAULTS"]
    counts = {name: (ROOT / path).read_text("utf-8").count(text) for name, path, text, _ in faults}
    assert counts == dict.fromkeys(counts, 1)
    assert len(counts) >= 30


def test_a_function_is_named_in_its_entry_and_in_the_generated_interface_alone():
    """As a string, since Python's `math` has some of the names too. But for the reserved ones."""
    sources = {
        path: path.read_text("utf-8")
        for folder in ("ir", "passes", "compiler")
        for path in (ROOT / folder).rglob("*.py")
    }
    for name, function in FUNCTIONS.items():
        if not function.is_reserved:
            holders = [p.name for p, text in sources.items() if f'"{name}"' in text]
            assert len(holders) <= 2 + (name == "mod"), name  # advice.py knows it as a keyword


def test_a_type_checker_sees_every_public_name(tmp_path):
    names = [name for name in dir(saec) if name not in ("ir", "passes")]
    program = "import saec\n" + "".join(f"reveal_type(saec.{name})\n" for name in names)
    (path := tmp_path / "user.py").write_text(program)
    report, *_ = mypy.api.run(["--cache-dir", str(ROOT / ".mypy_cache"), str(path)])
    types = re.findall('Revealed type is "(.*)"', report)
    assert len(types) == len(names) and "Any" not in types
