"""Makes the course file."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import tmcore as tm

from ..lessons.course import design_of
from ..lessons.published import published
from ..lessons.reading import OWN_LESSONS, Lesson, Step, lesson_files, read_lesson, variant_text
from .bench import Bench
from .judging import Judge, is_solved
from .page import DEFAULT_WORKBENCH, page_html
from .recording import Recording
from .solving import solution
from .states import packed

MOST_BYTES = 1_500_000
# What #workbench opens: the served page's first design, with its spacing and its Optimise.
_EXPLORE = Step(
    "",
    design={"elements": 16, "taper": {"name": "chebyshev", "sll_db": -30}},
    controls="Array",
    fields=("spacing",),
    run="Optimise",
)


def lessons_in(folder: Path | None) -> list[Lesson]:
    """Those of a teacher's folder, or else our own."""
    if folder is not None and not folder.is_dir():
        raise tm.InputError(f"{folder} is not a folder of lessons")
    if not (paths := lesson_files(folder or OWN_LESSONS)):
        raise tm.InputError(f"{folder} has no lessons: their names end in .toml")
    return [read_lesson(path) for path in paths]


def _shows_an_outcome(lesson: Lesson, number: int) -> bool:
    before, step = lesson.steps[number - 2], lesson.steps[number - 1]
    if number == 1 or before.predict is None:
        return False
    return step.design == before.predict.outcome.design != before.design


class _Maker:
    def __init__(self, is_homework: bool, tell: Callable[[str], None]) -> None:
        self._is_homework, self._tell = is_homework, tell
        self._bench = Bench()
        self._judge = Judge(self._bench)
        #: Each recording's place in the file. Variants share those of the steps that do not vary.
        self.packs: dict[str, int] = {}
        self._recorded: dict[str, Recording] = {}

    def pack(self, data: Any) -> int:
        return self.packs.setdefault(packed(data), len(self.packs))

    def recording(self, step: Step) -> Recording:
        key = repr(replace(step, text="", hints=(), ask=None))
        if key not in self._recorded:
            self._recorded[key] = Recording(self._bench, step, self._is_homework)
        return self._recorded[key]

    def _check(self, step: Step, recording: Recording, where: str) -> None:
        if is_solved(step, self._judge.design(step, {}), {}):
            self._tell(f"{where} is solved before the student does anything.")
        elif solution(self._judge, step, recording.settings) is None:
            given = "its worked answer fails, and" if step.answer else "it has no answer, and"
            raise tm.InputError(
                f"{given} a search found no way to meet its checks: "
                "ease them, or give it an `answer` that meets them"
            )

    def variant(self, lesson: Lesson, is_first: bool) -> int:
        recordings = {}
        for number, step in enumerate(lesson.steps, 1):
            where = f"{lesson.name}.toml{variant_text(lesson.numbers)}, step {number}"
            try:
                recording = self.recording(step)
                if self._is_homework and step.checks:
                    self._check(step, recording, where)
            except tm.InputError as error:
                raise tm.InputError(f"{where}: {error}") from None
            if step.answer and not all(c.holds(design_of(step.answer)) for c in step.checks):
                self._tell(f"{where}: its worked answer does not meet its checks.")
            if self._is_homework and is_first and _shows_an_outcome(lesson, number):
                self._tell(
                    f"{lesson.name}.toml, step {number}, begins from the outcome of the prediction "
                    "before it, and so gives that away. Give it a design of its own."
                )
            for what in recording.left_out if is_first else ():
                self._tell(f"{lesson.name}.toml, step {number}, needs the engine for {what}.")
            recordings[step.id] = self.pack(recording.data)
        return self.pack({**published(lesson, self._is_homework), "recordings": recordings})


def course_html(
    lessons: Sequence[Lesson],
    tell: Callable[[str], None],
    is_homework: bool = False,
    title: str = "",
    workbench: str = DEFAULT_WORKBENCH,
) -> bytes:
    """`tell` gets each thing that the teacher should know."""
    maker, listed = _Maker(is_homework, tell), []
    for lesson in lessons:
        variants = lesson.variants if is_homework else [lesson]
        packs = [maker.variant(variant, variant is lesson) for variant in variants]
        listed.append({"name": lesson.name, "digest": lesson.digest, "variants": packs})
    title = title or ("TMA Lab homework" if is_homework else "TMA Lab")
    names = repr([title, *(lesson.name for lesson in lessons)])
    data = {
        "kind": "homework" if is_homework else "course",
        # What a browser files the progress under. It outlasts a lesson's correction.
        "id": hashlib.sha256(names.encode()).hexdigest()[:12],
        "lessons": listed,
        "explore": maker.pack(Recording(Bench(), _EXPLORE).data),
    }
    page = page_html(title, {**data, "packs": list(maker.packs)}, workbench)
    if len(page) > MOST_BYTES:
        tell(f"The file is {len(page) / 1e6:.1f} MB. Fewer sliders or variants would shrink it.")
    return page
