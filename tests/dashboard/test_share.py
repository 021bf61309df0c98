import base64
import zlib
from contextlib import suppress
from pathlib import Path

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tmcore as tm
from tmlab.state import share

LINK = share.pack(share.Snapshot(oracle.chebyshev(), None, {}))


def packed(content):
    return share.PREFIX + base64.urlsafe_b64encode(zlib.compress(content)).decode()


@given(st.integers(0, 10**6))
def test_a_link_round_trips(seed):
    snapshot = share.Snapshot(
        oracle.random_design(seed), oracle.random_design(seed + 1), {"display": {"dark": True}}
    )
    assert share.unpack(share.pack(snapshot)) == snapshot


def test_a_version_1_link_opens_whole(workbench):
    workbench.send(
        {"kind": "restore", "address": Path(__file__).with_name("link-v1.txt").read_text().strip()}
    )
    workspace = workbench.workspace
    assert tm.beam(workspace.design, 1).peak_deg == pytest.approx(25, abs=1e-4)
    assert workspace.pinned.elements == 16
    assert (workspace.display.task, workspace.display.polar, workspace.display.harmonics) == (
        "Steer",
        True,
        (0, 1),
    )
    assert workbench.tasks["Steer"].angle_deg == 25


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (LINK[:-20], "cut short"),
        ("v2" + LINK[2:], "newer"),
        ("v1.é", "damaged"),
        ("v1." + "A" * share.MAX_LENGTH, "1,000,000"),
        (packed(b" " * 50_000_000), "too large"),
        (packed(b"[]"), "damaged"),
        (share.pack(share.Snapshot(oracle.uniform(257), None, {})), "256"),
    ],
    ids=["short", "newer", "text", "long", "bomb", "list", "elements"],
)
def test_a_bad_link_says_why(link, cause):
    with pytest.raises(tm.InputError, match=cause):
        share.unpack(link)


@given(st.integers(0, len(LINK) - 1), st.characters())
def test_a_damaged_link_never_opens_as_another_design(index, character):
    with suppress(tm.InputError):
        assert (
            share.unpack(LINK[:index] + character + LINK[index + 1 :]).design == oracle.chebyshev()
        )
