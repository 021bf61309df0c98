"""Marks hand-ins: a point for each challenge that the engine finds solved, or right number."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tmcore as tm
from tmcore.frontend.files import records_csv

from ..lessons.reading import Ask, Lesson, Step
from ..lessons.variants import variant_index
from ..state.settings import typed_number
from .bench import Bench
from .hand_ins import HandIn, latest_of_each, note_identical, read_hand_in
from .judging import Judge, is_solved


@dataclass
class StepMark:
    """What one student did in one step of their own variant."""

    lesson: Lesson
    step: Step
    vote: int | None = None
    text: str = ""
    #: None where the step has no such thing to mark.
    is_right: bool | None = None
    is_solved: bool | None = None
    #: None if the challenge was not tried, or its work cannot be used.
    design: tm.Design | None = None

    @property
    def name(self) -> str:
        number = next(n for n, step in enumerate(self.lesson.steps, 1) if step is self.step)
        return f"{self.lesson.name} step {number}"


@dataclass
class Marked:
    hand_in: HandIn
    steps: list[StepMark] = field(default_factory=list)

    @property
    def points(self) -> list[bool]:
        found = (point for mark in self.steps for point in (mark.is_solved, mark.is_right))
        return [point for point in found if point is not None]


@dataclass
class Marks:
    students: list[Marked]
    #: Each file that could not be marked, and why.
    damaged: list[tuple[Path, str]]


def _is_right(ask: Ask, text: str, hand_in: HandIn, where: str) -> bool:
    try:
        number = typed_number("the answer", text.removesuffix(ask.unit).removesuffix("°"))
    except tm.InputError as error:
        hand_in.notes.append(f"{where}: {error}.")
        return False
    return number is not None and ask.accepts(number)


def _mark_step(judge: Judge, mark: StepMark, work: Mapping[str, Any], hand_in: HandIn) -> StepMark:
    step, vote = mark.step, work.get("vote")
    if step.predict and type(vote) is int and 1 <= vote <= len(step.predict.options):
        mark.vote = vote
    mark.text = work.get("text", "") if step.ask else ""
    if step.ask and step.ask.number is not None:
        mark.is_right = _is_right(step.ask, mark.text, hand_in, mark.name)
    if not step.checks:
        return mark
    mark.is_solved = False
    try:
        design = judge.design(step, work)
        mark.is_solved = is_solved(step, design, work)
        mark.design = None if design is judge.design(step, {}) else design
    except tm.InputError as error:
        is_current = hand_in.lessons.get(mark.lesson.name) == mark.lesson.digest
        fault = "Damaged work" if is_current else "Work that no longer fits"
        hand_in.notes.append(f"{fault} in {mark.name}: {error}.")
    return mark


def _mark(judge: Judge, hand_in: HandIn, lessons: Sequence[Lesson]) -> Marked:
    marked = Marked(hand_in)
    for lesson in lessons:
        if hand_in.lessons.get(lesson.name) != lesson.digest:
            hand_in.notes.append(f"Made with another version of {lesson.name}.toml.")
        own = lesson.variants[variant_index(hand_in.student, lesson.name, len(lesson.variants))]
        for step in (step for step in own.steps if step.checks or step.ask or step.predict):
            work = hand_in.work.get(f"{lesson.name}/{step.id}", {})
            marked.steps.append(_mark_step(judge, StepMark(own, step), work, hand_in))
    return marked


def mark_all(paths: Iterable[Path], lessons: Sequence[Lesson]) -> Marks:
    """Only the lessons that most hand-ins were made from count, so a folder may hold others."""
    hand_ins, damaged, known = [], [], {lesson.name for lesson in lessons}
    for path in dict.fromkeys(paths):
        try:
            hand_in = read_hand_in(path)
            if not known & set(hand_in.lessons):
                raise tm.InputError("it is of other lessons: name their folder with --lessons")
            hand_ins.append(hand_in)
        except tm.InputError as error:
            damaged.append((path, str(error)))
    hand_ins = latest_of_each(hand_ins)
    note_identical(hand_ins)
    set_lessons = [
        lesson
        for lesson in lessons
        if 2 * sum(lesson.name in each.lessons for each in hand_ins) >= len(hand_ins)
    ]
    judge = Judge(Bench())
    for hand_in in hand_ins:
        if unknown := sorted(set(hand_in.lessons) - {lesson.name for lesson in set_lessons}):
            hand_in.notes.append(
                f"Has lessons that were not marked: {', '.join(map(ascii, unknown))}."
            )
    return Marks([_mark(judge, hand_in, set_lessons) for hand_in in hand_ins], damaged)


def marks_csv(marks: Marks) -> bytes:
    """A row for each student. The mark at its start tells a spreadsheet that it is UTF-8."""
    rows = []
    for marked in marks.students:
        hand_in, points = marked.hand_in, marked.points
        row: dict[str, Any] = {"student": hand_in.student, "points": sum(points), "of": len(points)}
        for mark in marked.steps:
            cells = {
                "challenge": None if mark.is_solved is None else int(mark.is_solved),
                "number": None if mark.is_right is None else int(mark.is_right),
                "answer": mark.text if mark.step.ask else None,
            }
            row |= {f"{mark.name} {kind}": cell for kind, cell in cells.items() if cell is not None}
        rows.append(row | {"file": hand_in.path.name, "notes": " ".join(hand_in.notes)})
    return records_csv(rows).encode("utf-8-sig", errors="replace")
