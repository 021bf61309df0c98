import numpy as np
import pytest

import tmcore as tm
from tmlab.lessons.reading import build, load_lessons

LESSONS = {lesson.name: lesson for lesson in load_lessons()[0]}
# What a student could do with the mouse, or with the panel that the step shows.
SOLUTIONS = {
    "1-sidebands": lambda design: design.with_pulses(
        duration=[0.55, 0.7, 0.9, 1, 1, 0.9, 0.7, 0.55]
    ),
    "2-shifting": lambda design: design.with_pulses(
        start=np.where(np.isin(np.arange(16), [2, 6, 9, 12]), 0.5, 0)
    ),
    "3-steering": lambda design: design.with_pulses(start=[0, 0.25, 0.5, 0.75]),
    "4-beams": lambda design: design.with_pulses(start=[0, 0.5, 0.5, 0, 0, 0.5, 0.5, 0]),
    "5-nulling": lambda design: design.with_pulses(duration=[0.3, 1, 1, 1, 1, 1, 1, 0.3]),
    "6-single-sideband": lambda design: tm.ssb(design, -25, 0.14),
}


def test_there_are_six_and_all_read():
    assert (list(LESSONS), load_lessons()[1]) == (list(SOLUTIONS), [])


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_challenge_can_be_solved_and_does_not_start_so(name):
    steps = LESSONS[name].steps
    start = build(**[step.design for step in steps if step.design][-1])

    def unmet(design):
        return [
            (check.text, check.value(design))
            for check in steps[-1].checks
            if not check.holds(design)
        ]

    assert unmet(start)
    assert unmet(SOLUTIONS[name](start)) == []
    for duration in (0, 1):
        assert unmet(start.replace(pulses=tm.Pulses(duration=np.full(start.elements, duration))))


@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_step_sets_up_its_view(workbench, name):
    learn, workspace = workbench.tasks["Lessons"], workbench.workspace
    for index, step in enumerate(LESSONS[name].steps):
        workspace.act(learn._go, name, index)
        assert workspace.notice is None
        assert (list(workspace.display.harmonics), workspace.display.detail) == (
            step.view["harmonics"],
            step.view["detail"],
        )
        assert getattr(learn.guest, "tab", "") == step.controls


def test_a_teacher_can_add_a_lesson_and_is_told_of_faults(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(
        'title = "Mine"\n[[steps]]\ntext = "Look."\ndesign = { elements = 3 }'
    )
    (tmp_path / "typo.toml").write_text(
        'title = "Typo"\n[[steps]]\ntext = "Look."\ndesign = { elemnts = 3 }'
    )
    monkeypatch.setenv("TMLAB_LESSONS", str(tmp_path))
    lessons, (fault,) = load_lessons()
    assert lessons[-1].title == "Mine"
    assert "typo.toml" in fault
    assert "elemnts" in fault
