"""Reads what students hand in, and finds those that are damaged, repeated or identical."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tmcore import InputError, checks
from tmcore.frontend.files import decode, naturally, parse_json, read_file

from ..lessons.variants import student_key

FORMAT, VERSION = "tmlab-hand-in", 1
_LONGEST_NAME, _LONGEST_ANSWER = 200, 5000
_DOING = ("settings", "start", "duration", "state", "text")


@dataclass
class HandIn:
    path: Path
    student: str
    saved: str
    #: Each lesson's digest, and the work on each step by "lesson/id".
    lessons: Mapping[str, Any]
    work: Mapping[str, Mapping[str, Any]]
    notes: list[str] = field(default_factory=list)

    @property
    def doing(self) -> str:
        """All of its work but the votes, in which honest students often agree; empty for none."""
        kept = {
            key: {name: work[name] for name in _DOING if work.get(name)}
            for key, work in self.work.items()
        }
        return json.dumps({k: v for k, v in kept.items() if v}, sort_keys=True).strip("{}")


def _text(name: str, value: Any, longest: int) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} is not text")
    # A lone surrogate cannot be written, and a control character could steer a terminal.
    kept = (each if each.isprintable() or each == "\n" else " " for each in value[:longest])
    return "".join(kept).strip()


def read_hand_in(path: Path) -> HandIn:
    data = parse_json(decode(read_file(path), None, []))
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError("it is not a TMA Lab hand-in")
    if checks.integer("its version", checks.whole(data.get("version")), 1) > VERSION:
        raise InputError("it is from a newer TMA Lab")
    student = " ".join(_text("the student's name", data.get("student"), _LONGEST_NAME).split())
    lessons, work = data.get("lessons"), data.get("work")
    if not student:
        raise InputError("it names no student")
    if not (isinstance(lessons, dict) and isinstance(work, dict)):
        raise InputError("it lacks its lessons or its work")
    for entry in work.values():
        if not isinstance(entry, dict):
            raise InputError("its work is not in the form that the course file writes")
        if "text" in entry:
            entry["text"] = _text("a written answer", entry["text"], _LONGEST_ANSWER)
    return HandIn(path, student, _text("its date", data.get("saved", ""), 40), lessons, work)


def files_in(paths: Iterable[Path]) -> Iterator[Path]:
    """A folder stands for all that is in it, since a course page may rename what it collects."""
    for path in paths:
        found = (each for each in path.rglob("*") if each.is_file() and each.name[0] != ".")
        yield from sorted(found, key=lambda each: naturally(str(each))) if path.is_dir() else [path]


def latest_of_each(hand_ins: Iterable[HandIn]) -> list[HandIn]:
    """One for each student, in the order of their names, with notes on the others."""
    by_student = defaultdict(list)
    for hand_in in hand_ins:
        by_student[student_key(hand_in.student)].append(hand_in)
    kept = []
    for key in sorted(by_student, key=naturally):
        *earlier, last = sorted(by_student[key], key=lambda each: each.saved)
        if earlier:
            names = ", ".join(each.path.name for each in earlier)
            last.notes.append(f"Repeated: this is the last saved; not marked: {names}.")
        kept.append(last)
    return kept


def note_identical(hand_ins: Iterable[HandIn]) -> None:
    alike = defaultdict(list)
    for hand_in in hand_ins:
        alike[hand_in.doing].append(hand_in)
    for group in (group for doing, group in alike.items() if doing and len(group) > 1):
        for hand_in in group:
            others = [each.student for each in group if each is not hand_in]
            more = f" and {len(others) - 5} more" if len(others) > 5 else ""
            hand_in.notes.append(f"Identical work to {', '.join(others[:5])}{more}.")
