"""Programs written against a release keep working, and what it stored still opens.

Each folder here is a recording of one release, made by `record.py`.
"""

import base64
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from promises import record

import saec
from saec.ir.table import from_table

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def recorded(name):
    return [
        pytest.param(release, key, value, id=f"{release.name} {key}")
        for release in RELEASES
        for key, value in json.loads((release / name).read_text("utf-8")).items()
    ]


def statements(document):
    """Each with its tree as text, as it was stored."""
    return "\n".join(
        f"{s | {'nodes': None}}\n{from_table(s['nodes'])}"
        for s in json.loads(document)["statements"]
    )


def accepts_every_call(now, then):
    """A parameter keeps its name, place and default; it may gain a default. New ones have one."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(now)}
    for place, (name, kind, default) in enumerate(then):
        new_place, new_kind, new_default = by_name.pop(name, (None, None, None))
        if new_kind != kind or default not in (None, new_default):
            return False
        if kind in POSITIONAL and new_place != place:
            return False
    return all(default or kind.startswith("VAR") for _, kind, default in by_name.values())


@pytest.mark.parametrize(
    ("now", "is_kept"),
    [
        (lambda u, n=1: 0, True),
        (lambda u, n=1, more=None, *, flag=False: 0, True),
        (lambda v, n=1: 0, False),
        (lambda u, n=2: 0, False),
        (lambda u, n: 0, False),
        (lambda u, more=0, n=1: 0, False),
        (lambda u, n=1, *, flag: 0, False),
        (lambda u, *, n=1: 0, False),
    ],
)
def test_a_changed_signature_is_seen(now, is_kept):
    then = record.parameters(lambda u, n=1: 0)
    assert accepts_every_call(record.parameters(now), then) == is_kept


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_names_and_signatures_stay(release):
    now = record.interface()
    for name, then in json.loads((release / "interface.json").read_text("utf-8")).items():
        assert name in now
        assert set(then["bases"]) <= set(now[name]["bases"]), name
        if then["parameters"] is not None:  # a compiled class without `__new__` shows none
            assert accepts_every_call(now[name]["parameters"] or [], then["parameters"]), name


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_commands_and_flags_stay(release):
    now = record.flags()
    for name, flags in json.loads((release / "flags.json").read_text("utf-8")).items():
        assert set(flags) <= set(now[name]), name


@pytest.mark.parametrize(("release", "arguments", "outcome"), recorded("runs.json"))
def test_stored_files_and_flags_give_the_same(release, arguments, outcome):
    """Or a result has become simpler: it is shorter, and is what the old one now comes to."""
    (status, printed), (old_status, old) = (
        record.command(*json.loads(arguments), folder=release),
        outcome,
    )
    assert status == old_status
    if printed != old and json.loads(arguments)[-1] == "json":
        printed, old = map(statements, (printed, old))
    for now, then in zip(printed.splitlines(), old.splitlines(), strict=True):
        assert now == then or (len(now) < len(then) and now == str(saec.compile(then)))


@pytest.mark.parametrize(("release", "name", "stored"), recorded("pickles.json"))
def test_a_pickle_opens_whole(release, name, stored):
    description, data = stored[0], base64.b85decode(stored[1])
    opened = pickle.loads(data)
    if isinstance(opened, saec.Limits):  # those added since have their defaults
        description = [*description, *saec.Limits()[len(description) :]]
    assert record.described(opened) == description
    # Also where nothing of saec has been imported yet.
    program = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    subprocess.run([sys.executable, "-c", program], input=data, cwd=release.parents[1], check=True)
