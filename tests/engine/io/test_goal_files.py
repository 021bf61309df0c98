"""Goals in design files, goals files and scripts, and what version 1 files become."""

import json
from pathlib import Path

import oracle
import pytest

import tmcore as tm
from tmcore.cli.main import main
from tmcore.io.documents.goals_file import read_beams

EVERYTHING = tm.Goals(
    [tm.BeamGoal(0, sll_db=None, hpbw_deg=9, min_gain_dbi=2), tm.BeamGoal.cosecant_squared(1)],
    nulls=[tm.NullGoal(25, -70), tm.NullGoal(-40, -30, harmonic=1)],
    sll_db=-20,
    hpbw_deg=12,
    min_gain_dbi=-3,
    max_loss_percent=30,
    max_switches=9,
    other_sbl_db=-12,
    sbl_db={2: -15},
    jammer_null_db="harmless",
    objective="sidebands",
    free_phases=True,
)
FILE = {
    "format": "tmlab-beams",
    "version": 2,
    "array": {"elements": 12},
    "beams": [
        {"harmonic": 0, "half_width_deg": 14},
        {
            "harmonic": 1,
            "shape": "mask",
            "directions_deg": [25],
            "upper": [[-90, -15], [5, -15], [5, 1], [90, 1]],
        },
    ],
    "nulls": [{"harmonic": 0, "angle_deg": 35, "depth_db": -60}],
    "max_loss_percent": 30,
    "max_switches": 12.0,
    "objective": "gain",
}
OLD = json.loads(Path(__file__).with_name("version-1-results.json").read_text())


def test_goals_survive_a_file_and_a_script():
    design = oracle.chebyshev().with_goals(EVERYTHING)
    content = tm.export_bytes(design, "design")
    assert (json.loads(content)["version"], tm.read_design(content).design) == (2, design)
    names = {}
    exec(tm.export_bytes(design, "script"), names)
    assert names["design"] == design
    assert b"h = 1 over its upper mask" in tm.export_bytes(design, "report")


def test_a_design_without_goals_is_still_version_1():
    assert json.loads(tm.export_bytes(oracle.chebyshev(), "design"))["version"] == 1


@pytest.mark.parametrize(
    ("method", "goals"),
    [
        ("shift", tm.Goals(sbl_db={1: -15, 2: -15})),
        ("joint", tm.Goals(sll_db=-20, hpbw_deg=25)),
        ("split", tm.Goals(other_sbl_db=-15)),
        ("null", tm.Goals(jammer_null_db="harmless")),
        (
            "beams",
            tm.Goals(
                [tm.BeamGoal(0, half_width_deg=30), tm.BeamGoal(1, "sum", 20, 30)],
                objective="useful-power",
            ),
        ),
    ],
)
def test_a_version_1_result_opens_whole_with_the_goals_that_made_it(method, goals):
    design = tm.read_design(json.dumps(OLD[method]).encode()).design
    assert design.goals == goals
    written = json.loads(tm.export_bytes(design, "design"))
    assert {key: written[key] for key in OLD[method]} == {**OLD[method], "version": 2}
    cleared = design.with_goals(tm.Goals())
    assert tm.read_design(tm.export_bytes(cleared, "design")).design == cleared


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"nulls": [{"angle_deg": 100}]}, "null 1.*-90 to 90"),
        ({"nulls": [{"angle": 10}]}, 'null 1.*"angle_deg"'),
        ({"nulls": [{"angle_deg": 9}, {"angle_deg": 9, "depth_db": -20}]}, "two nulls at 9°"),
        ({"sbl_db": {"1": -20}}, "pairs"),
        ({"nulls": 3}, "must be a list"),
        ({"max_switches": 2.5}, "whole number"),
        ({"objective": "speed"}, "useful-power"),
        ({"sbl_db": [1, -20]}, "pairs"),
        ({"beams": [{"harmonic": 1, "shape": "mask"}]}, "beam 1.*needs points"),
        ({"beams": [{"harmonic": 1, "upper": [[0, 0], [1, 0]]}]}, "belong to the shape mask"),
        (
            {"beams": [{"harmonic": 1, "shape": "mask", "upper": [[9, 0], [1, 0]]}]},
            "point 2 is at 1°",
        ),
        ({"beams": [{"harmonic": 1, "shape": "mask", "lower": [0, 1]}]}, "degrees, dB"),
        ({"beams": [], "nulls": [], "max_loss_percent": None, "max_switches": None}, "no goal"),
    ],
)
def test_a_bad_goal_is_named(change, cause):
    with pytest.raises(tm.InputError, match=cause):
        read_beams(json.dumps(FILE | change).encode())


def test_from_a_goals_file_to_a_table_of_designs(tmp_path, monkeypatch, capsys):
    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    Path("goals.json").write_text(json.dumps(FILE))
    first = json.loads(run("optimize beams goals.json --json -o first.json"))
    assert first["met"]
    assert first["after"]["gain_dbi"] == first["gain_dbi"]
    assert json.loads(run("analyze first.json --json"))["met"]
    second = json.loads(run("optimize shift first.json --harmonics all --json -o =second.json"))
    assert second["met"]
    assert second["after"]["worst_db"] <= first["after"]["worst_db"]
    assert "Switches ≤ 12: met" in run("optimize goals first.json --method pso -o third.json")
    assert "5 of 5" in run("compare first.json =second.json --sort worst_db -o table.csv")
    assert "\n'=second.json," in Path("table.csv").read_text(encoding="utf-8")
