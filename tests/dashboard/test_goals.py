"""Editing goals, the readouts that suit them, and the table of kept designs."""

import io
import zipfile
from pathlib import Path

import oracle
import pytest

import tmcore as tm
from tmlab.state import goal_editing, share, shelf
from tmlab.state.layouts import LATTICES
from tmlab.widgets import factory

MASK = tm.BeamGoal(1, "mask", 20, upper=[(-90, -20), (0, -20), (0, 1), (40, 1), (60, -20)])


@pytest.mark.parametrize(
    ("part", "number", "upper"),
    [
        ("upper", 3, [(-90, -20), (0, -20), (0, 1), (45, -1), (60, -20)]),
        ("upper", 2, [(-90, -20), (5, -20), (5, -1), (40, 1), (60, -20)]),
        ("upper edge", 0, [(-90, -22), (0, -22), (0, 1), (40, 1), (60, -20)]),
        ("upper edge", 1, [(-90, -20), (5, -20), (5, 1), (40, 1), (60, -20)]),
    ],
)
def test_dragging_a_masks_corners_and_edges(part, number, upper):
    moved = goal_editing.moved(tm.Goals([MASK]), ["beams", 0, part, number], 5, -2)
    assert list(moved.beams[0].upper) == upper


def test_a_corner_stops_at_its_neighbour_and_a_double_click_adds_or_removes_one():
    goals = tm.Goals([MASK])
    assert goal_editing.moved(goals, ["beams", 0, "upper", 3], 70, 0).beams[0].upper[3] == (60, 1)
    added = goal_editing.toggled(goals, ["beams", 0, "upper edge", 3], 50)
    assert added.beams[0].upper[4] == (50, -9.5)
    assert goal_editing.toggled(added, ["beams", 0, "upper", 4], 50) == goals


@pytest.mark.parametrize("elements", [1, 8, 40, 256])
@pytest.mark.parametrize("shape", ["sum", "difference", "multi", "flat", "mask", "cosecant"])
def test_a_new_goal_suits_the_array(elements, shape):
    design = oracle.chebyshev(elements)
    goals = goal_editing.with_new_beam(design, shape)
    assert goals.beams[0].harmonic == 0
    assert elements == 1 or tm.beam_conflicts(design, goals) == []


def test_the_boxes_edit_the_designs_goals(workbench):
    workspace, task = workbench.workspace, workbench.tasks["Beams"]
    workspace.act(workspace.display.assign, "task", "Beams")
    workspace.act(task._add, "sum-difference")
    for name, value in (("shape", "multi"), ("directions", "-20, 40"), ("half_width_deg", 500)):
        workspace.act(factory.edit, task._beam, name, value)
    workspace.act(factory.edit, task._nulls, "nulls", "25:-70, -48:60")
    workspace.act(factory.edit, task._limits, "max_switches", 9)
    goals = workspace.design.goals
    assert (goals.beams[1].shape, goals.beams[1].directions_deg) == ("multi", (-20, 40))
    assert goals.nulls == (tm.NullGoal(25, -70), tm.NullGoal(-48, -60))
    assert workbench.tasks["Suppress"].max_switches == 9
    workspace.act(factory.edit, workbench.tasks["Suppress"], "max_switches", None)
    assert (workspace.design.goals.max_switches, task._limits.max_switches) == (None, None)
    workbench.send({"kind": "drop-goal", "name": "beams", "index": 1})
    assert workspace.design.useful_harmonics == (0,)


def test_loss_and_useful_power_add_up(workbench):
    workbench.workspace.act(workbench.workspace.open, tm.preset("steer-20"))
    facts = workbench.browser.published("readouts")
    figures = [facts["values"][name] for name in ("loss", "useful", "worst")]
    assert (*figures, facts["worstOrder"]) == pytest.approx((23.7, 76.3, -9.0, 2), abs=0.05)
    assert workbench.tasks["Array"].gain_dbi == 6.5


def test_a_version_1_link_that_showed_masks_has_them_as_goals(workbench):
    address = Path(__file__).with_name("link-v1-beams.txt").read_text().strip()
    workbench.send({"kind": "restore", "address": address})
    design = workbench.workspace.design
    assert design.pulses == share.unpack(address).design.pulses
    assert design.goals.beams[1] == tm.BeamGoal(1, "sum", -35, 14)
    assert workbench.tasks["Suppress"].harmonics == (1,)


def test_kept_designs_are_named_exported_and_carried_by_a_link(workbench):
    kept = shelf.added(shelf.added((), oracle.chebyshev(8), "=SUM(A1)"), tm.preset("steer-20"), " ")
    kept = shelf.overlay_toggled(kept, 1)
    assert [(each.name, each.overlay) for each in kept] == [("=SUM(A1)", 0), ("Steer 2", 1)]
    with pytest.raises(tm.InputError, match="already has"):
        shelf.renamed(kept, 0, "Steer 2")
    with zipfile.ZipFile(io.BytesIO(shelf.archive(kept))) as files:
        assert b"\n'=SUM(A1),8," in files.read("figures.csv")
        assert tm.read_design(files.read("02-steer-2.json")).design.goals == kept[1].design.goals
    workbench.workspace.shelf = shelf.added((), oracle.uniform(3), "Steer 2")
    address = share.pack(share.Snapshot(oracle.uniform(2), None, {}, kept))
    workbench.send({"kind": "restore", "address": address})
    assert workbench.workspace.shelf[:2] == kept
    assert workbench.workspace.shelf[2].design == oracle.uniform(3)


def loss(workbench):
    return f"{workbench.browser.published('readouts')['values']['loss']:.1f}%"


def test_a_mask_goes_onto_a_plane_and_the_useful_harmonics_go_with_it(workbench):
    workspace = workbench.workspace
    workspace.act(workspace.display.assign, "task", "Beams")
    workspace.act(workbench.tasks["Beams"]._add, "mask")
    workspace.act(workspace.commit, workspace.design.with_goals(nulls=[tm.NullGoal(40)]))
    assert workspace.design.useful_harmonics == (-1, 0, 1)
    workspace.act(factory.edit, workbench.tasks["Array"], "layout", LATTICES[0])
    assert workspace.design.goals.beam_on(1).shape == "mask"
    assert loss(workbench) != "44.8%"
    workbench.send({"kind": "drop-goals"})
    assert loss(workbench) == "44.8%"


def test_a_mark_on_a_power_bar_is_the_users_own(workbench):
    workspace = workbench.workspace
    workspace.act(workspace.commit, workspace.design.with_goals(beams=[tm.BeamGoal(0), MASK]))
    workbench.send({"kind": "useful", "order": 2})
    assert workspace.design.useful_harmonics == (-1, 0, 1, 2)
    workbench.send({"kind": "drop-goals"})
    assert workspace.design.useful_harmonics == (0, 2)
    workspace.act(workspace.commit, tm.preset("steer-20"))
    for useful in ((0, 1), (-1, 0, 1)):
        workbench.send({"kind": "useful", "order": -1})
        assert workspace.design.useful_harmonics == useful


def test_code_aims_where_the_design_does(workbench):
    workspace, code = workbench.workspace, workbench.tasks["Code"]
    workspace.act(factory.edit, workbench.tasks["Steer"], "angle_deg", -35)
    assert (code.harmonic, code.angle_deg) == (1, -35)
    workspace.act(factory.edit, code, "angle_deg", 10)
    assert code.angle_deg == 10


def test_a_stated_sll_survives_the_steering_slider_and_a_taper(workbench):
    workspace, goal = workbench.workspace, tm.BeamGoal(1, "sum", 20, 16, sll_db=-27)
    workspace.act(workspace.commit, workspace.design.with_goals(beams=[goal]))
    workspace.act(factory.edit, workbench.tasks["Steer"], "angle_deg", 10)
    assert workbench.tasks["Steer"].sll_db == -27
    workspace.act(factory.edit, workbench.tasks["Array"], "taper", "hamming")
    assert workspace.design.goals.beams == (goal.replace(directions_deg=10),)


def test_an_unverified_goal_has_a_chip_of_its_own(workbench):
    design = oracle.uniform(4).with_goals(nulls=[tm.NullGoal(30, harmonic=1)], sll_db=-5)
    workbench.workspace.act(workbench.workspace.commit, design)
    _, chips = workbench.browser.published("goals")
    assert [chip[2] for chip in chips] == ["unverified", "met"]
