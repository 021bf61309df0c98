import numpy as np
import pytest

import tmcore as tm
from tmlab.lessons.published import prose
from tmlab.lessons.reading import load_lessons
from tmlab.lessons.recipe import build
from tmlab.state import share

LESSONS = {lesson.name: lesson for lesson in load_lessons()[0]}


class Student:
    """Sends what the browser's panel would."""

    def __init__(self, workbench):
        self.page, self.workspace = workbench, workbench.workspace
        self.course = workbench.tasks["Lessons"]
        workbench.send({"kind": "group", "name": "Learn"})

    def go(self, name, index=-1, **more):
        place = {"lesson": name, "step": LESSONS[name].steps[index].id, "guess": None, "aids": 0}
        self.page.send({"kind": "lesson", "student": "me", **place, **more})

    def drag(self, **columns):
        count = len(self.workspace.design.pulses)
        edit = {"kind": "retime", "gesture": self.page.browser.answered, "count": count}
        self.page.send(edit | {"rows": list(range(count))} | columns)

    @property
    def verdict(self):
        return self.page.browser.published("verdict")

    @property
    def has_solved(self):
        is_met = all(finding["holds"] for finding in self.verdict["findings"])
        return is_met and (self.verdict["standing"], self.verdict["author"]) == ("open", "me")


@pytest.fixture
def student(workbench):
    return Student(workbench)


def test_all_read_and_each_asks_for_a_prediction_and_ends_in_a_challenge():
    assert (len(LESSONS), load_lessons()[1]) == (14, [])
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
        assert unmet(
            start.replace(
                hardware=None, pulses=tm.Pulses(duration=np.full(start.elements, duration))
            )
        )


def test_every_scene_of_every_lesson_is_set_up(student):
    display = student.workspace.display
    for name, lesson in LESSONS.items():
        for index, step in enumerate(lesson.steps):
            for scene in step.scenes:
                is_answer = scene is step.answer
                guess = None if scene is step or is_answer else 0
                student.go(name, index, guess=guess, aids=3 * is_answer)
                assert student.workspace.notice is None
                assert student.workspace.design.pulses == build(**scene.design).pulses
                assert list(display.harmonics) == scene.view["harmonics"]
                assert "details" not in scene.show or display.detail == scene.view["detail"]
                assert scene.watch in (*scene.shown, "readouts")
            assert getattr(student.course.guest, "tab", "") == step.controls


def test_a_solved_challenge_outlives_back_next_and_undo_but_not_reset(student):
    student.go("3-steering")
    student.drag(start=[0, 0.25, 0.5, 0.75])
    for index in (-2, -1):
        student.go("3-steering", index)
    student.drag(start=[0, 0, 0, 0])
    student.page.send({"kind": "undo"})
    assert student.has_solved
    student.go("3-steering", afresh=True)
    assert not student.has_solved


def test_an_optimiser_does_not_pass_a_challenge_by_hand_even_with_an_edit(student):
    student.go("2-shifting")
    optimised = tm.optimize_shift(student.workspace.design).design
    student.workspace.act(student.workspace.commit, optimised)
    student.drag(start=optimised.pulses.start.tolist())
    assert all(finding["holds"] for finding in student.verdict["findings"])
    assert student.verdict["standing"] == "not by hand"


def test_the_answer_stays_borrowed_through_a_visit_to_another_step(student):
    student.go("3-steering", aids=3)
    student.drag(start=[0.01, 0.25, 0.5, 0.75])
    for index in (0, -1):
        student.go("3-steering", index)
    assert all(finding["holds"] for finding in student.verdict["findings"])
    assert not student.has_solved


def test_the_shifting_challenge_is_solved_by_whatever_its_hint_allows():
    step = LESSONS["2-shifting"].steps[-1]
    for late in ((3, 13), (3, 14), (4, 13), (4, 14)):
        design = build(**step.design).with_pulses(start=[0.5 * (n in late) for n in range(1, 17)])
        assert all(check.holds(design) for check in step.checks)


def test_a_lessons_text_stays_text_and_its_formulas_hold_only_layout():
    (pieces,) = prose(r"<b>x</b> $\href{javascript:alert(1)}{\text{<i>}}$ and $\left( x$")
    assert pieces[0] == "<b>x</b> "
    assert pieces[1][0] == "math" and "javascript" not in str(pieces[1])
    assert pieces[3] == r"$\left( x$"
    assert prose("$\tau + \frac12$") == prose(r"$\tau + \frac12$")


@pytest.mark.parametrize(("name", "step"), [("1-sidebands", 3), ("2-shifting", 3), ("4-beams", 2)])
def test_a_link_to_a_challenge_outlives_steps_added_before_it(student, name, step):
    view = {"display": {"task": "Lessons"}, "Lessons": {"lesson": name, "step": step}}
    address = share.pack(share.Snapshot(tm.preset("chebyshev-16"), None, view))
    student.page.send({"kind": "restore", "address": address})
    assert student.course.current == LESSONS[name].steps[-1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("design = { elemnts = 3 }", "elemnts"),
        ('design = {}\nhints = "One"', "list of texts"),
        ('design = {}\nshow = ["patern"]', "what a step shows"),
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
    student.go("3-steering", 0)
    student.go("3-steering", 0, guess=1)
    for backwards in (True, False):
        student.workspace.act(student.workspace.step, backwards)
        assert (student.verdict["standing"] == "undone") == backwards
