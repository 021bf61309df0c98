"""The course file: its size, how soon it can be used, and marking a large class."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from tests.live import TMLAB, chromium
from tmlab.lessons.reading import Step, load_lessons
from tmlab.lessons.recipe import build

from . import report

_STUDENTS = 500
_USABLE = "window.tmlab?.isIdle() && tmlab.live.fields && performance.now()"


def _seconds_for(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([*TMLAB, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - began


def _opening_s(browser: Browser, address: str) -> float:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(address, wait_until="commit")
    page.wait_for_function(_USABLE)
    # Once the first frame with everything in it is out.
    painted = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
    milliseconds = page.evaluate(f"{painted}.then(() => performance.now())")
    page.close()
    return milliseconds / 1000


def _attempt(step: Step, rng: np.random.Generator) -> dict[str, object]:
    """Unlike anyone else's, so that nothing that the marking keeps can help it."""
    count = len(build(**step.design).pulses)
    if step.fields:
        value = 0.002 * rng.integers(100) + (0.4 if step.fields == ("spacing",) else 0)
        return {"settings": {step.fields[0]: round(value, 3)}}
    if "code" in step.design:
        return {"state": rng.integers(4, size=count).tolist()}
    start, duration = rng.integers(1, 10, (2, count)) / 10
    return {"start": start.tolist(), "duration": duration.tolist()}


def _write_hand_ins(folder: Path) -> None:
    lessons, rng = load_lessons()[0], np.random.default_rng(0)
    digests = {lesson.name: lesson.digest for lesson in lessons}
    for number in range(_STUDENTS):
        work = {
            f"{each.name}/{each.steps[-1].id}": _attempt(each.steps[-1], rng) for each in lessons
        }
        head = {"format": "tmlab-hand-in", "version": 1, "student": f"s{number}"}
        (folder / f"{number}.json").write_text(
            json.dumps({**head, "lessons": digests, "work": work})
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path, hand_ins = folder / "course.html", folder / "hand-ins"
        report.show("Making the file of our lessons", _seconds_for("course", "-o", path), "s")
        report.show("Its size", path.stat().st_size / 1e6, "MB", most=1.5)
        with chromium() as browser:
            for part in ("", "#workbench"):
                times = [_opening_s(browser, path.as_uri() + part) for _ in range(5)]
                report.show(f"Opening{part} to usable, median of 5", np.median(times), "s", most=1)
        hand_ins.mkdir()
        _write_hand_ins(hand_ins)
        took_s = _seconds_for("mark", hand_ins, "-o", folder / "marks.csv")
        report.show(
            f"Marking {_STUDENTS} hand-ins, each of all our challenges", took_s, "s", most=60
        )
    report.finish()


if __name__ == "__main__":
    main()
