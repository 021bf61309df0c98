import oracle
import pytest

import tmcore as tm
from tmlab.state import editing, share
from tmlab.widgets.factory import edit


def test_the_controls_edit_the_designs_hardware_and_follow_it(workbench):
    task, workspace = workbench.tasks["Hardware"], workbench.workspace
    pulses = workspace.design.pulses
    for name, value in {
        "ticks": 48,
        "isolation_db": 25,
        "off": "short",
        "states": "2 bits",
    }.items():
        workspace.act(edit, task, name, value)
    assert workspace.design.hardware == tm.Hardware(48, 1, 25, "short", [1, 1j, -1, -1j])
    assert workspace.design.pulses == pulses
    workspace.act(edit, task, "min_ticks", 30)
    assert (workspace.notice[1], task.min_ticks) == (True, 1)
    workbench.send({"kind": "drop-hardware"})
    assert (task.has_clock, task.isolation_db, task.off, task.states) == (
        False,
        None,
        "matched",
        "",
    )
    workspace.act(workspace.step, True)
    assert (task.has_clock, task.ticks, task.states) == (True, 48, "2 bits")


def test_an_earlier_links_settings_stay_on_offer_and_do_not_change_its_design(workbench):
    view = {"Hardware": {"aspect": "Switches", "ticks": 20, "min_ticks": 2, "isolation_db": 25}}
    address = share.pack(share.Snapshot(oracle.chebyshev(8), None, view))
    workbench.send({"kind": "restore", "address": address})
    task = workbench.tasks["Hardware"]
    assert (task.has_clock, task.ticks, task.min_ticks, task.isolation_db) == (False, 20, 2, 25)
    assert workbench.workspace.design == oracle.chebyshev(8)


@pytest.mark.parametrize("change", [editing.split, editing.added])
def test_new_pulses_lie_on_the_clock(change):
    design = tm.quantize(oracle.chebyshev(8), 23)
    changed = change(design, [0, 1])
    assert len(changed.pulses) == 10
    assert oracle.can_run(changed)


def test_a_split_that_would_leave_too_short_a_gap_is_refused():
    design = oracle.uniform(1, pulses=tm.Pulses(duration=0.75), hardware=tm.Hardware(20, 3))
    with pytest.raises(tm.InputError, match="needs 3 ticks"):
        editing.split(design, [0])
