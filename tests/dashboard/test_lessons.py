import numpy as np
import pytest

import tmcore as tm
from tmlab.lessons.reading import build, load_lessons
from tmlab.state import share

LESSONS = {lesson.name: lesson for lesson in load_lessons()[0]}


class Student:
    def __init__(self, workbench):
        self.page, self.workspace = workbench, workbench.workspace
        self.course = workbench.tasks["Lessons"]

    def do(self, name, *args):
        self.workspace.act(getattr(self.course, name), *args)

    def open_challenge(self, name):
        self.do("go", name, len(LESSONS[name].steps) - 1)

    def drag(self, **columns):
        count = len(self.workspace.design.pulses)
        edit = {"kind": "retime", "gesture": 1, "count": count, "rows": list(range(count))}
        self.page.send(edit | columns)

    @property
    def verdict(self):
        return self.course.views[0].layout.object


@pytest.fixture
def student(workbench):
    return Student(workbench)


def test_all_read_and_each_asks_for_a_prediction_and_ends_in_a_challenge():
    assert (len(LESSONS), load_lessons()[1]) == (9, [])
    for lesson in LESSONS.values():
        assert any(step.predict for step in lesson.steps)
        assert len(lesson.steps[-1].hints) >= 2


@pytest.mark.parametrize("name", LESSONS)
def test_the_worked_answer_solves_a_challenge_that_does_not_start_solved(name):
    step = LESSONS[name].steps[-1]
    start = build(**step.design)

    def unmet(design):
        return [(each.text, each.value(design)) for each in step.checks if not each.holds(design)]

    assert unmet(start)
    assert unmet(build(**step.answer.design)) == []
    for duration in (0, 1):
        assert unmet(start.replace(pulses=tm.Pulses(duration=np.full(start.elements, duration))))


def test_next_leads_through_every_step_of_every_lesson(student):
    display = student.workspace.display
    for lesson in LESSONS.values():
        for step in lesson.steps:
            for shown in [step, step.predict.outcome] if step.predict else [step]:
                student.do("forward")
                assert student.course.current == (lesson, step)
                assert student.workspace.notice is None
                assert student.workspace.design.pulses == build(**shown.design).pulses
                assert list(display.harmonics) == shown.view["harmonics"]
                assert display.detail == shown.view["detail"]
            assert getattr(student.course.guest, "tab", "") == step.controls


def test_a_solved_challenge_outlives_back_and_next_but_not_reset(student):
    student.open_challenge("3-steering")
    student.drag(start=[0, 0.25, 0.5, 0.75])
    for moves in ((), ("back", "forward")):
        for move in moves:
            student.do(move)
        assert "Solved" in student.verdict
    student.do("again")
    assert "Solved" not in student.verdict
    assert student.course.progress.is_done("3-steering")
    assert student.course.resumption == (LESSONS["1-sidebands"], 0)


def test_an_optimiser_does_not_pass_a_challenge_by_hand_even_with_an_edit(student):
    student.open_challenge("2-shifting")
    optimised = tm.optimize_shift(student.workspace.design).design
    student.workspace.act(student.workspace.commit, optimised)
    student.drag(start=optimised.pulses.start.tolist())
    assert student.verdict.count('"met"') == 3
    assert "By hand" in student.verdict
    assert not student.course.progress.is_done("2-shifting")


def test_hints_come_one_by_one_and_the_answer_is_not_a_solution(student):
    student.open_challenge("4-beams")
    aids = student.course._parts["aids"]
    for count in (1, 2):
        student.do("help")
        assert aids.object.count("Hint") == count
    student.do("help")
    assert "worked answer" in student.verdict
    assert "<b>nothing</b>" in student.verdict
    assert not student.course.progress.is_done("4-beams")


@pytest.mark.parametrize(("name", "step"), [("1-sidebands", 3), ("2-shifting", 3), ("4-beams", 2)])
def test_a_link_to_a_challenge_outlives_steps_added_before_it(student, name, step):
    view = {"display": {"task": "Lessons"}, "Lessons": {"lesson": name, "step": step}}
    address = share.pack(share.Snapshot(tm.preset("chebyshev-16"), None, view))
    student.page.send({"kind": "restore", "address": address, "lessons": {"last": [3, None]}})
    assert student.course.current[1] is student.course.named(name).steps[-1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("design = { elemnts = 3 }", "elemnts"),
        ('design = {}\nhints = "One"', "list of texts"),
        ('design = {}\nrun = "Go"', "name a task"),
        (
            'design = {}\npredict = { question = "?", options = ["a"], right = 2, text = "" }',
            "right",
        ),
        ('design = {}\nid = 1\n[[steps]]\ntext = ""', "same id"),
    ],
)
def test_a_teacher_can_add_a_lesson_and_is_told_of_faults(tmp_path, monkeypatch, line, cause):
    head = '[[steps]]\ntext = "Look."\n'
    (tmp_path / "mine.toml").write_text(f'title = "Mine"\n{head}design = {{ elements = 3 }}')
    (tmp_path / "typo.toml").write_text(f'title = "Typo"\n{head}{line}')
    monkeypatch.setenv("TMLAB_LESSONS", str(tmp_path))
    lessons, (fault,) = load_lessons()
    assert lessons[-1].title == "Mine"
    assert "typo.toml" in fault
    assert cause in fault


def test_undoing_past_a_step_is_said_until_it_is_redone(student):
    student.do("go", "3-steering", 0)
    student.do("forward")
    for backwards in (True, False):
        student.workspace.act(student.workspace.step, backwards)
        assert ("past this step" in student.verdict) == backwards
