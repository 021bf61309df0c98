"""The papers' further experiments, and their figures."""

import numpy as np
import oracle
import pytest
from matplotlib.image import imread

import tmcore as tm
from tmcore.cli.main import main
from tmcore.papers.catalogue import PRESETS
from tmcore.papers.figures import FIGURES
from tmcore.papers.nulling import EXAMPLES, shallowest_db


@pytest.mark.parametrize("name", [name for name, entry in PRESETS.items() if entry.stored])
def test_a_stored_preset_says_so_and_meets_its_goals(name):
    result = PRESETS[name].result()
    assert "stored" in tm.presets()[name]
    assert "stored" in result.notes[0]
    assert result.met


def test_a_stored_preset_is_what_its_search_finds():
    found, stored = PRESETS["split-16-4"].computed().design, tm.preset("split-16-4")
    assert found.origin == stored.origin
    assert tm.worst_sideband(found).level_db == pytest.approx(
        tm.worst_sideband(stored).level_db, abs=0.3
    )


def test_thirty_elements_with_nine_switches_gain_by_shifts_alone():
    fixed = PRESETS["fixed-30"].computed().design
    shifted = tm.optimize_shift(fixed, (1, 2)).design
    assert fixed.pulses.start == pytest.approx(0, abs=1e-9)
    assert tm.analyze(fixed).switches <= 9
    assert tm.analyze(fixed).sll_db <= -19.95
    assert max(oracle.plain_level_db(fixed, order) for order in (1, 2)) <= -29.95
    assert shifted.pulses.duration == pytest.approx(fixed.pulses.duration)
    assert oracle.plain_level_db(shifted, 1) <= -32.9


def test_half_the_array_is_searched_and_the_first_nulls_hold():
    design = tm.preset("sum-difference-half")
    pulses = design.pulses
    centres = pulses.start + pulses.duration / 2
    assert pulses.duration == pytest.approx(pulses.duration[::-1])
    assert (centres - centres[::-1]) % 1 == pytest.approx(0.5)
    assert all(row.met for row in tm.judge(design))
    angles = np.arange(0.005, 40, 0.005)
    for report in tm.check_masks(design):
        power = oracle.plain_power(design, report.goal.harmonic, angles)
        top = np.argmax(power)
        first_null = angles[top + np.argmax(np.diff(power[top:]) > 0)]
        assert report.fnbw_deg == pytest.approx(2 * first_null, abs=0.02)
        assert 2 * first_null <= report.goal.fnbw_deg + 0.05


def test_a_first_null_limit_narrows_a_beam():
    loose = tm.BeamGoal(0, "sum", 0, 14, sll_db=-25)
    start = oracle.chebyshev(16, -40)
    result = tm.optimize(start, tm.Goals([loose.replace(fnbw_deg=20)]))
    assert result.met
    assert tm.beam(result.design, 0).fnbw_deg <= 20.05 < tm.beam(start, 0).fnbw_deg


@pytest.mark.parametrize("seed", [1, 4])
def test_the_swarm_nulls_forty_elements(seed):
    design = EXAMPLES["null-40"].by_swarm(seed=seed).design
    assert shallowest_db(design) <= -90
    assert tm.beam(design, 0).sll_db <= -22


def test_the_loss_term_lowers_the_loss():
    without, counted = (tm.analyze(tm.preset(f"null-20-eq{number}")) for number in (7, 8))
    assert counted.sideband_loss_percent < without.sideband_loss_percent / 2


@pytest.mark.parametrize("name", ["shifted-16-harmonics", "steer-20", "ssb", "null-20-eq"])
def test_figures_are_drawn_into_a_new_folder(name, tmp_path, capsys):
    assert main(["reproduce", name, "--figures", str(tmp_path / "new")]) == 0
    paths = capsys.readouterr().out.split()
    assert len(paths) == sum(each.startswith(name) for each in FIGURES)
    assert all(imread(path).std() > 0.05 for path in paths)
