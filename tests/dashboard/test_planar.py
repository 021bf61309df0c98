import numpy as np
import oracle
import planar_oracle as plane
import pytest

import tmcore as tm
from tmcore.analysis.goal_marks import goal_marks
from tmlab.widgets.factory import edit


@pytest.fixture
def change(workbench):
    def change(task, name, value):
        workbench.workspace.act(edit, workbench.tasks[task], name, value)
        workbench.tick()
        return workbench.workspace.design

    return change


def show(workbench, design):
    workbench.workspace.act(workbench.workspace.open, design)


@pytest.mark.parametrize(
    ("array", "controls"),
    [
        (tm.PlanarArray.lattice(5, 3, 0.6, row_spacing=0.8), ("rectangular", 5, 3, 0.6, False)),
        (tm.PlanarArray.lattice(10, 10, radius=2.5), ("rectangular", 10, 10, 0.5, True)),
        (tm.PlanarArray.lattice(4, 5, 0.7, triangular=True), ("triangular", 4, 5, 0.7, False)),
        (tm.PlanarArray.rings(6, 0.9), ("ring", 8, 8, 0.9, False)),
        (tm.PlanarArray.rings([1, 6, 12], [0, 0.4, 0.8]), ("rings", 8, 8, 0.4, False)),
        (tm.PlanarArray([0, 0.3, 1], [0, 0.4, 0]), ("custom", 8, 8, 0.5, False)),
    ],
)
def test_the_controls_show_an_opened_layout_and_spacing_scales_it(
    workbench, change, array, controls
):
    show(workbench, tm.Design(array).with_pulses(duration=0.37))
    task = workbench.tasks["Array"]
    assert (task.layout, task.columns, task.rows, task.spacing, task.circular) == controls
    wider = change("Array", "spacing", 2 * task.spacing)
    assert wider.array.x == pytest.approx(2 * array.x, abs=1e-5)
    assert wider.pulses.duration == pytest.approx(0.37)


def test_between_a_line_and_a_plane_what_is_lost_is_said(workbench, change):
    line = oracle.chebyshev(element=tm.ElementPattern("cosine", q=2))
    show(workbench, line.with_goals(beams=[tm.BeamGoal.cosecant_squared(2)]))
    design = change("Array", "layout", "rectangular")
    assert (design.elements, design.element.kind, design.goals.beams[0].shape) == (
        64,
        "patch",
        "mask",
    )
    assert workbench.workspace.display.detail == "u-v"
    change("Steer", "phi_deg", "70")
    assert workbench.workspace.cut_deg == 70
    design = change("Array", "layout", "line")
    assert (design.elements, design.goals.beams[0].phi_deg, workbench.workspace.cut_deg) == (
        16,
        0,
        0,
    )
    assert "off the x-z plane" in workbench.workspace.notice[0]
    assert workbench.workspace.display.detail == "Orders"


def test_a_code_is_painted_and_keeps_its_matrix_under_measured_states(workbench, change):
    show(workbench, plane.square(2).with_pulses(duration=0.5))
    change("Code", "slots", "4")
    change("Code", "bits", 1)
    workbench.workspace.act(workbench.tasks["Code"]._round)
    workbench.send({"kind": "paint", "gesture": 1, "count": 16, "rows": [0, 5], "state": 1})
    matrix = [[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 0, 1], [0, 0, 0, 1]]
    assert tm.code_of(workbench.workspace.design).matrix.tolist() == matrix
    change("Code", "bits", 0)
    code = tm.code_of(change("Code", "measured", "0.5:100, 0.7:-10"))
    assert (code.matrix.tolist(), np.abs(code.states)) == (matrix, pytest.approx([0.5, 0.7]))
    workbench.send({"kind": "paint", "gesture": 2, "count": 16, "rows": [0], "state": 2})
    assert "the state must be from 0 to 1" in workbench.workspace.notice[0].lower()


def test_trying_other_slots_and_states_loses_nothing(workbench, change):
    matrix = np.random.default_rng(0).integers(4, size=(4, 8))
    show(workbench, tm.apply_code(plane.square(2), matrix, bits=2))
    for name, value in (("slots", "5"), ("bits", 1), ("slots", "8"), ("bits", 2), ("bits", 0)):
        design = change("Code", name, value)
    assert tm.code_of(design).matrix.tolist() == matrix.tolist()
    assert workbench.tasks["Code"].measured == "1:0, 1:90, 1:180, 1:270"


def test_every_view_of_every_task_draws_a_planar_design(workbench, caplog):
    scenario = tm.Scenario(jammers=[tm.Source(40, 30, 60), tm.Source(10, 20, 0)])
    show(workbench, tm.steer(plane.square(3, scenario=scenario), 20, phi_deg=60))
    workspace, display = workbench.workspace, workbench.workspace.display
    workspace.act(display.assign, "phi_deg", 60)
    for task in workbench.tasks:
        workspace.act(display.assign, "task", task)
        for detail in list(workbench._detail_makers()):
            workspace.act(display.assign, "detail", detail)
            workbench.tick()
    assert (workspace.notice, caplog.records) == (None, [])
    (jammer,) = workbench.browser.published("marks")["jammers"]
    assert jammer == {"index": 0, "angle": 40, "label": "J1: 30 dB"}


def test_a_mask_shows_and_drags_from_either_side_of_its_plane(workbench):
    mask = tm.BeamGoal.cosecant_squared(1, phi_deg=90)
    design = tm.steer(plane.square(6), 10).with_goals(beams=[mask])
    own, behind, across = (goal_marks(design, [1], phi).grips for phi in (90, 270, 0))
    assert ([grip.at[0] for grip in behind], across) == ([-grip.at[0] for grip in own], [])
    show(workbench, design)
    workbench.workspace.act(workbench.workspace.display.assign, "phi_deg", 270)
    drag = {"handle": ["beams", 0, "lower", 6], "degrees": -3, "decibels": 0, "gesture": 1}
    workbench.send({"kind": "move-goal", **drag})
    assert workbench.workspace.design.goals.beams[0].lower[6][0] == 43
