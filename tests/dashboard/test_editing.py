import numpy as np
import pytest
from oracle import chebyshev

import tmcore as tm
from tmlab.state import editing
from tmlab.state.history import History


def test_splitting_keeps_the_carrier():
    design = chebyshev()
    for _ in range(3):
        design = editing.split(design, np.arange(len(design.pulses)))
    assert set(design.pulses.counts) == {8}
    assert tm.excitations(design, 0) == pytest.approx(tm.excitations(chebyshev(), 0))


def test_adding_and_removing():
    added = editing.added(chebyshev(), np.array([0]))
    assert added.pulses.counts[0] == 2
    assert editing.removed(added, np.array([1])) == chebyshev()
    emptied = editing.removed(added, np.array([0, 1]))
    assert (emptied.pulses.counts[0], emptied.pulses.on_time[0]) == (1, 0)
    assert editing.added(emptied, np.array([0])).pulses.duration[0] == pytest.approx(1 / 3)
    with pytest.raises(tm.InputError, match="element 8 is always on"):
        editing.added(chebyshev(), np.array([7]))


def test_a_cell_changes_its_pulse_or_its_element():
    design = editing.added(chebyshev(), np.array([0]))
    assert editing.with_cell(design, 2, "phase_deg", 45).array.phases_deg[:3].tolist() == [0, 45, 0]
    assert editing.with_cell(design, 2, "start", 0.25).pulses.start[2] == 0.25
    with pytest.raises(tm.InputError, match="overlap"):
        editing.with_cell(design, 1, "start", 0.1)


def test_a_gesture_is_one_undo_step():
    steps = [chebyshev().with_pulses(start=start) for start in (0, 0.1, 0.2, 0.3)]
    history = History(steps[0])
    for design, gesture in zip(steps[1:], "aab", strict=True):
        history.record(design, gesture)
    history.undo()
    assert history.present == steps[2]
    history.undo()
    assert (history.present, history.can_undo) == (steps[0], False)
    history.redo()
    history.record(steps[1], "a")
    assert not history.can_redo
