"""The design file, and saving and loading."""

import json
import os
import stat

import numpy as np
import pytest

import tmcore as tm
from tmcore.io.designs import check_destination
from tmcore.io.documents.design_file import (
    design_from_dict,
    design_from_json,
    design_to_dict,
    design_to_json,
)

MINIMAL = {"format": "tmlab-design", "version": 1, "array": {"positions": [0, 0.5]}}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def test_a_saved_version_1_file_still_loads(full_design):
    assert full_design == tm.Design(
        tm.LinearArray([-0.6, 0, 0.55], [0.5, 1, 0.75], [0, -30, 90]),
        tm.Pulses(
            element=[0, 1, 1, 2],
            start=[0.9, 0, 0.5, 0.25],
            duration=[0.3, 0.5, 0.5, 1 / 3],
            level=[1, 1, -1, 1],
            level_phase_deg=[0, 0, 90, 0],
            rise=[0, 0.02, 0.02, 0],
        ),
        element=tm.ElementPattern(
            "table", angles_deg=[-90, 0, 90], levels_db=[-20, 0, -15], gain_dbi=5.5
        ),
        carrier_hz=2.4e9,
        modulation_hz=1e6,
        scenario=tm.Scenario(tm.Source(10, 0), [tm.Source(-40, 30)], -25),
        useful_harmonics=[0, 1],
        origin=tm.Origin("shift", {"harmonics": [1, 2]}, 7),
        title="Version 1 – every part",
    )


def test_only_the_positions_are_required():
    assert design_from_dict(MINIMAL) == tm.Design(tm.LinearArray([0, 0.5]))


def test_whole_numbers_may_have_a_point(full_design):
    data = json.loads(design_to_json(full_design), parse_int=float)
    assert design_from_dict(data) == full_design


def test_changing_the_dict_leaves_the_design_alone(full_design):
    design_to_dict(full_design)["origin"]["settings"]["harmonics"].append(3)
    assert full_design.origin.settings == {"harmonics": [1, 2]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99, "new_part": 1}, "version 99, from a newer"),
        ({"format": "other"}, "not a design file"),
        ({"pulse": {}}, "unknown key 'pulse'; did you mean 'pulses'"),
        ({"array": {"positions": [0], "phase": [0]}}, "array has an unknown key 'phase'"),
        ({"array": {}}, "array lacks 'positions'"),
        ({"array": {"positions": [0, True]}}, r"array.positions \(entry 2\)"),
        ({"pulses": {"duration": [0.5]}}, "2 elements, but the pulses describe 1"),
        ({"pulses": {"element": [0, 1], "duration": [1, 1]}}, "at least 1"),
        ({"scenario": {"jammers": [{"angle": 3}]}}, "jammer 1 has an unknown key"),
        ({"scenario": []}, "must be a JSON object"),
    ],
)
def test_a_wrong_part_is_named(change, message):
    with pytest.raises(tm.InputError, match=message):
        design_from_dict({**MINIMAL, **change})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n "a": 1,}', r"line 2, column \d"),
        ('{"version": 1, "version": 1}', "'version' is given twice"),
        ("[" * 50_000, "nested too deeply|not valid JSON"),
        ('{"a": ' + "1" * 5000 + "}", "overlong number"),
    ],
    ids=["syntax", "repeat", "nesting", "digits"],
)
def test_bad_json_is_explained(text, message):
    with pytest.raises(tm.InputError, match=message):
        design_from_json(text)


def test_the_timing_table_has_the_documented_header(tmp_path):
    design = tm.Design(tm.LinearArray([0, 0.5]), tm.Pulses(duration=[0.25, 0]))
    tm.save(design, tmp_path / "a.CSV")
    assert (tmp_path / "a.CSV").read_text().splitlines() == [
        "element,position,amplitude,phase_deg,start,duration",
        "1,0.0,1.0,0.0,0.0,0.25",
        "2,0.5,1.0,0.0,0.0,0.0",
    ]


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(
    step, full_design, tmp_path, monkeypatch
):
    def fail(*_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "design.json"
    path.write_text("old")
    monkeypatch.setattr(step, fail)
    with pytest.raises(tm.InputError, match="No space left"):
        tm.save(full_design, path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"design.json": "old"}


@posix_only
def test_saving_keeps_a_link_and_the_permissions(full_design, tmp_path):
    target, link = tmp_path / "target.json", tmp_path / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    tm.save(full_design, link)
    assert link.is_symlink()
    assert tm.load(target) == full_design
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.txt", "must end in .json"),
        ("missing/a.json", "does not exist"),
        ("folder.json", "is a folder"),
        ("nul\0.json", "cannot write"),
    ],
)
def test_a_bad_destination_is_refused_beforehand(name, message, tmp_path):
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(tm.InputError, match=message):
        check_destination(tmp_path / name)


def test_checking_a_destination_leaves_nothing(tmp_path):
    check_destination(tmp_path / "a.json")
    assert list(tmp_path.iterdir()) == []


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(tm.InputError, match=r"cannot read .*absent\.csv"):
        tm.load(tmp_path / "absent.csv")


def test_a_design_too_large_to_load_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr("tmcore.io.disk.MAX_FILE_BYTES", 1000)
    with pytest.raises(tm.InputError, match="could not be opened again"):
        tm.save(tm.Design(tm.LinearArray(np.arange(100) / 3)), tmp_path / "a.csv")
