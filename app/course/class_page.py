"""One page on a whole class: its votes, its written answers, and every student's designs."""

from collections import Counter
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

import tmcore as tm
from tmcore.frontend.files import harmonic_colour

from ..lessons.published import prose
from ..lessons.reading import variant_text
from ..widgets.assets import asset
from ..widgets.factory import figure
from ..widgets.scripts import plain_script
from .marking import Marked, Marks, StepMark

# A sketch has the timing in its left 100 units, and the patterns in its right 180.
_HEIGHT, _PATTERNS_FROM, _FLOOR_DB = 80, 110, -50
_ANGLES = np.arange(-90, 91)
_MOST_CURVES = 3


def _markup(piece: Any) -> Markup:
    if isinstance(piece, str):
        return Markup.escape(piece)
    tag, attributes, children = piece
    listed = Markup().join(Markup(' {}="{}"').format(*pair) for pair in attributes.items())
    return Markup("<{0}{1}>{2}</{0}>").format(tag, listed, Markup().join(map(_markup, children)))


def _prose(text: str) -> Markup:
    return Markup(" ").join(Markup().join(map(_markup, pieces)) for pieces in prose(text))


def _bars(design: tm.Design) -> list[tuple[str, str]]:
    """A path for each shade: a pulse's phase lightens it."""
    pulses, pitch, paths = design.pulses, _HEIGHT / design.elements, dict[str, str]()
    columns = (pulses.element, pulses.start, pulses.duration, pulses.level_phase_deg)
    for element, start, duration, phase in zip(*(each.tolist() for each in columns), strict=True):
        shade = f"hsl({round(210 + phase) % 360} 28% {55 - 17 * np.cos(np.radians(phase)):.0f}%)"
        for begin, end in ((start, min(start + duration, 1)), (0, start + duration - 1)):
            if end > begin:
                box = f"M{100 * begin:.1f} {element * pitch:.1f}H{100 * end:.1f}v{0.85 * pitch:.1f}"
                paths[shade] = f"{paths.get(shade, '')}{box}H{100 * begin:.1f}z"
    return list(paths.items())


def _sketch(mark: StepMark, design: tm.Design) -> dict[str, Any]:
    orders = list(dict.fromkeys([*(check.harmonic for check in mark.step.checks), 0]))
    levels = tm.pattern_db(design, orders[:_MOST_CURVES], _ANGLES)
    heights = np.round(_HEIGHT * np.clip(levels / _FLOOR_DB, 0, 1)).astype(int)
    curves = [
        (
            harmonic_colour(order),
            f"M{_PATTERNS_FROM} {row[0]}l1 {' 1 '.join(map(str, np.diff(row)))}",
        )
        for order, row in zip(orders, heights, strict=False)
    ]
    checks = [
        (
            check.holds(design),
            check.text,
            figure(check.value(design), check.unit, check.digits),
        )
        for check in mark.step.checks
    ]
    return {"bars": _bars(design), "curves": curves[::-1], "checks": checks}


def _votes(marks: list[StepMark]) -> list[dict[str, Any]]:
    """Variants whose question or options differ are counted apart."""
    groups: dict[Any, list[StepMark]] = {}
    for mark in marks:
        if prediction := mark.step.predict:
            key = (prediction.question, prediction.options, prediction.right)
            groups.setdefault(key, []).append(mark)
    tallies = []
    for (question, options, right), group in groups.items():
        counts = Counter(mark.vote for mark in group)
        rows = [(_prose(text), counts[n], n == right) for n, text in enumerate(options, 1)]
        rows.append((Markup("No vote"), counts[None], False))
        tallies.append({"question": _prose(question), "rows": rows, "total": len(group)})
    return tallies


def _section(students: list[Marked], index: int) -> dict[str, Any]:
    marks = [student.steps[index] for student in students]
    first, questions = marks[0], {mark.step.ask.question for mark in marks if mark.step.ask}
    entries = [
        {
            "student": student.hand_in.student,
            "variant": variant_text(mark.lesson.numbers),
            "mark": mark,
            "sketch": mark.design and _sketch(mark, mark.design),
        }
        for student, mark in zip(students, marks, strict=True)
    ]
    return {
        "title": f"{first.lesson.title}, {first.name.removeprefix(first.lesson.name).strip()}",
        "votes": _votes(marks),
        "question": first.step.ask and _prose(first.step.ask.question),
        "right_votes": sum(
            mark.vote == mark.step.predict.right for mark in marks if mark.step.predict
        ),
        "variant": variant_text(first.lesson.numbers) if len(questions) > 1 else "",
        "solved": sum(bool(mark.is_solved) for mark in marks) if first.step.checks else None,
        "entries": entries,
    }


def class_html(marks: Marks) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    sections = [_section(marks.students, index) for index in range(len(marks.students[0].steps))]
    page = environment.from_string(plain_script("course/class_page.html"))
    style = Markup(asset("manual.css") + asset("styles/marks.css"))
    return page.render(marks=marks, sections=sections, style=style).encode(errors="replace")
