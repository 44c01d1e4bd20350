"""The golden cases, which are model-written. A case is `check <tab> source <tab> right`."""

import re
import warnings
from pathlib import Path

import oracle
import pytest

import saec
from saec.ir import List, Set, find_flaw
from saec.ir.traversal import symbols_of, tree_size

CASES = [
    line.split("\t")
    for path in sorted(Path(__file__).with_name("cases").glob("*.tsv"))
    for line in path.read_text("utf-8").splitlines()
    if line and not line.startswith("#")
]


def agree(u, v, points):
    if isinstance(u, List):
        return all(agree(a, b, points) for a, b in zip(u, v, strict=True))
    return oracle.agree(u, v, points)


@pytest.mark.parametrize(("check", "source", "right"), CASES, ids=[case[1][:60] for case in CASES])
def test_case(check, source, right):
    if check == "error":
        with pytest.raises(saec.SourceError) as caught:
            saec.compile(source)
        assert re.search(right, str(caught.value), re.IGNORECASE)
        return
    with warnings.catch_warnings(record=True, action="always") as notes:
        result = saec.compile(source)
    if check in ("note", "quiet"):
        messages = " ".join(str(note.message) for note in notes)
        assert (
            re.search(right, messages)
            if check == "note"
            else (messages, str(result)) == ("", right)
        )
        return
    assert find_flaw(result) is None
    # A rule of one's own need not be an identity.
    assert saec.trace(source, verify="->" not in source).result is result
    if check == "text":
        assert str(result) == right
    elif check == "same":
        assert result is saec.compile(right)
    else:
        wanted = saec.compile(right)
        names = sorted({x.name for u in (result, wanted) for x in symbols_of(u)})
        starts = {"positive": [2.3], "real": [0.6, 2.3, -2.9]}.get(check, [0.4 + 0.7j, -2.9])
        points = [
            {x: oracle.mp.mpmathify(s + 0.37 * i) for i, x in enumerate(names)} for s in starts
        ]
        if isinstance(wanted, Set):
            assert len(wanted) == len(result)
            assert all(any(agree(u, v, points) for v in result) for u in wanted)
        else:
            assert agree(wanted, result, points)
        assert check != "small" or tree_size(result) <= tree_size(wanted)
