"""Under the controls: a run's progress, its Stop button, and what its result met and missed."""

from typing import Any

import tmcore as tm

from ..bench import Bench
from ..jobs.runner import Runner
from .widgets import Kit, escaped, paragraphs


def _verdict(result: tm.Result) -> str:
    rows = "".join(
        paragraphs([str(row)], "met" if row.met else "unmet") for row in result.requirements
    )
    return rows + paragraphs(result.summary()[len(result.requirements) :], "muted")


def run_box(bench: Bench, kit: Kit, runner: Runner) -> Any:
    stop = kit.button("Stop", "End the run and keep the best design so far.", runner.stop, width=64)
    status, verdict = kit.text(), kit.text(css_classes=["verdict"])
    box = kit.column(
        kit.row(status, stop, align="center"), verdict, gap=4, visible=False, margin=(8, 14)
    )

    def follow(*_: Any) -> None:
        bar = f'<progress value="{runner.fraction:.2f}" aria-label="Progress"></progress>'
        status.object = (
            f'<div role="status" data-testid="run-status">{escaped(runner.status)}</div>{bar}'
        )
        stop.disabled, box.visible = not runner.busy, True

    def judge(*_: Any) -> None:
        # A verdict describes one design, and goes when that does.
        current = runner.result is not None and runner.result.design == bench.design
        verdict.object = _verdict(runner.result) if current else ""
        box.visible = current or runner.busy

    runner.param.watch(follow, ["busy", "status", "fraction"])

    def judge_again(_: Any) -> None:
        if box.visible:
            judge()

    runner.param.watch(judge, "result")
    bench.param.watch(judge_again, "design")
    return box
