"""Making a homework, and marking it."""

import base64
import csv
import json
import re
import zlib
from pathlib import Path

import embedded
import numpy as np
import oracle
import planar_oracle as plane
import pytest

import tmcore as tm
from tmlab.course import commands
from tmlab.course.bench import Bench
from tmlab.course.judging import Judge
from tmlab.lessons.reading import Step, read_lesson
from tmlab.lessons.recipe import build
from tmlab.lessons.variants import filled_in, variant_index

SAMPLE = Path(__file__).parents[2] / "assets" / "samples" / "homework"
LESSON = read_lesson(SAMPLE / "steering.toml")


@pytest.fixture
def tmlab(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = commands.run(line.replace("SAMPLE", str(SAMPLE)).split())
        return status, "".join(capsys.readouterr())

    return run


def everything_in(path):
    """The file's own text, and that of every recording."""
    data = json.loads(re.search(r'id="recorded">(.*?)</script>', Path(path).read_text())[1])
    return "".join(zlib.decompress(base64.b64decode(pack)).decode() for pack in data["packs"])


def write_lesson(step, head=""):
    Path("own").mkdir(exist_ok=True)
    Path("own/a.toml").write_text(f'title = "A"\n{head}\n[[steps]]\ntext = "Look."\n{step}')


def test_a_homework_has_every_variant_and_no_answer(tmlab):
    for flag, has_answers in (("--homework", False), ("", True)):
        assert tmlab(f"course SAMPLE {flag} -o a.html")[0] == 0
        text = everything_in("a.html")
        for answer in ("depends only on the on-times", "periods after the one", "0.12940"):
            assert (answer in text) == has_answers
        assert ("harmonic +1 at 45" in text) != has_answers


def test_a_variant_that_cannot_be_solved_is_refused_by_name(tmlab, monkeypatch):
    monkeypatch.setattr("tmlab.course.solving._MOST_TRIALS", 400)
    check = '{ text = "High", measure = "level_db", harmonic = 1, least = "<<limit>>" }'
    write_lesson(f"design = {{ elements = 2 }}\nchecks = [{check}]", "vary = { limit = [-6, 3] }")
    status, said = tmlab("course own --homework -o a.html")
    assert (status, Path("a.html").exists()) == (2, False)
    assert "a.toml (limit = 3), step 1: it has no answer, and a search found no way" in said


def test_a_wrong_answer_and_an_outcome_that_shows_are_named(tmlab):
    write_lesson(
        """design = { elements = 4 }
        [steps.predict]
        question = "?"
        options = ["a", "b"]
        right = 1
        text = "So."
        design = { spacing = 0.4 }
        [[steps]]
        text = "Do."
        checks = [{ text = "Low", measure = "sll_db", most = -15 }]
        answer = { text = "Thus.", design = { spacing = 0.5 } }"""
    )
    status, said = tmlab("course own --homework -o a.html")
    assert status == 0
    assert "step 2: its worked answer does not meet its checks" in said
    assert "step 2, begins from the outcome of the prediction" in said


def test_a_mistyped_key_is_named_with_its_step(tmlab):
    write_lesson('design = {}\nask = { question = "?", numbr = 3 }')
    assert "step 1, cannot be used: it has no key 'numbr'" in tmlab("course own -o a.html")[1]


def test_what_needs_the_engine_is_named(tmlab):
    step = 'design = {}\nview = { detail = "Map" }\ncontrols = "Suppress"\nfields = ["sbl_db"]'
    write_lesson(step)
    said = tmlab("course own -o a.html")[1]
    assert "a.toml, step 1, needs the engine for changing “SBL limit (dB)”" in said
    assert "needs the engine for the view Map" in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<<angel>>", "a name in a sum"),
        ("<<1 / (angle - 5)>>", "division by zero"),
        ("<<__import__('os')>>", "a function in a sum"),
        ("<<angle.real>>", "it may hold only"),
        ("<<9 ** 9 ** 9>>", "cannot be worked out"),
        ("<<2 +>>", "not a whole sum"),
    ],
)
def test_a_bad_sum_is_named(text, cause):
    assert filled_in(["<<-2 * angle>>", "<<sin(30)>> or <<angle>>"], {"angle": 5}) == [
        -10,
        "0.5 or 5",
    ]
    with pytest.raises(tm.InputError, match=cause):
        filled_in(text, {"angle": 5.0})


def hand_in(file, student, angle=None, text="", saved="1", **more):
    """Steered to `angle`, or else to the student's own."""
    own = LESSON.variants[variant_index(student, "steering", 4)].numbers["angle"]
    delay = 0.5 * np.sin(np.radians(angle or own))
    timing = {"start": (delay * np.arange(4) % 1).tolist(), "duration": [0.5] * 4}
    work = {
        "steering/0": {"vote": 2, "text": f"{delay:.3f}".replace(".", ",")},
        "steering/1": {**timing, "text": text, **more},
    }
    head = {"format": "tmlab-hand-in", "version": 1, "student": student, "saved": saved}
    Path("in").mkdir(exist_ok=True)
    Path("in", file).write_text(
        json.dumps({**head, "lessons": {"steering": LESSON.digest}, "work": work})
    )


def test_the_engine_marks_and_names_what_is_damaged_repeated_or_identical(tmlab):
    hand_in("1", "s1", text="=1+1 <script>alert(1)</script>")
    hand_in("2-old", "s2", angle=-60)
    hand_in("2-new", " S2", text="Second try.", saved="2")
    hand_in("3", "@<i>s3", angle=-60, text="Trust me.", isSolved=True, points=2)
    hand_in("4", "s4", angle=-50)
    hand_in("5", "s5", angle=-50)
    hand_in("6", "s6", start=[0, 0.5])
    Path("in/7").write_text(Path("in/1").read_text()[:-30])
    status, said = tmlab("mark in --lessons SAMPLE -o marks.csv")
    with Path("marks.csv").open(encoding="utf-8-sig") as table:
        rows = {row["student"]: row for row in csv.DictReader(table)}
    points = {student: int(row["points"]) for student, row in rows.items()}
    assert (status, points) == (0, {"'@<i>s3": 0, "s1": 2, "S2": 2, "s4": 0, "s5": 0, "s6": 1})
    assert rows["s1"]["steering step 2 answer"].startswith("'=1+1")
    assert "not marked: 2-old" in rows["S2"]["notes"]
    assert rows["s4"]["notes"] == "Identical work to s5."
    assert "it has 2 pulses, but the step 4" in rows["s6"]["notes"]
    assert re.search("Not marked: in.7", said)
    page = Path("marks.html").read_text()
    assert "<script" not in page and "<i>" not in page and "&lt;script&gt;" in page
    assert page.count("<svg") == 5 and '<meter max="6" value="6">' in page
    assert "name their folder with --lessons" in tmlab("mark in -o other.csv")[1]


def test_marking_never_replaces_the_homework_itself(tmlab):
    hand_in("1", "s1")
    Path("week.html").write_text("<title>Homework</title>")
    assert tmlab("mark in --lessons SAMPLE -o week.csv")[0] == 2
    assert Path("week.html").read_text() == "<title>Homework</title>"


@pytest.mark.parametrize(
    ("design", "work", "cause"),
    [
        ({"quantize": {"ticks": 4}}, {"start": [0, 0], "duration": [0.3, 1]}, "cannot run it"),
        ({}, {"settings": {"elements": 64}}, "controls that the step does not have"),
        ({}, {"hasRun": True}, "controls that the step does not have"),
        (
            {"ssb": {"triple": False, "quadrature": False}},
            {"start": [0, 0.2, 0, 0.5], "duration": [0.5] * 4},
            "delayed as a whole",
        ),
    ],
)
def test_work_that_the_step_does_not_allow_is_refused(design, work, cause):
    step = Step("", design={"elements": 2, **design}, controls="Array", fields=("spacing",))
    with pytest.raises(tm.InputError, match=cause):
        Judge(Bench()).design(step, work)


@pytest.mark.parametrize(
    ("design", "key"),
    [
        (tm.steer(oracle.uniform(6, scenario=oracle.jammed((38, 30))), 25), "steer"),
        (plane.square(3).with_pulses(duration=np.arange(1, 10) / 9), "pulses"),
        (oracle.chebyshev(4, antennas=tm.Dipoles(0.25)), "dipoles"),
        (oracle.random_design(3).replace(title="''' \"\n[[steps]]"), "saved"),
        (oracle.uniform(2, antennas=embedded.unequal(2)), "saved"),
    ],
)
def test_what_is_on_screen_is_saved_as_a_step_that_shows_it_again(workbench, tmp_path, design, key):
    workbench.workspace.act(workbench.workspace.open, design)
    workbench.send({"kind": "display", "values": {"harmonics": [0, 3], "probe_deg": 12}})
    (tmp_path / "a.toml").write_text(workbench.tasks["Files"].exporter.lesson_step())
    (step,) = read_lesson(tmp_path / "a.toml").steps
    assert (step.view["harmonics"], step.probe, key in step.design) == (
        [0, 3],
        {"angle_deg": 12},
        True,
    )
    again, there = (tm.pattern_db(each, [0, 1], [17]) for each in (build(**step.design), design))
    assert again == pytest.approx(there, abs=1e-3)
