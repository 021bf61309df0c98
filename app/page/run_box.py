"""Under the controls: a run's progress, its Stop button, and what its result met and missed."""

from collections import Counter
from typing import Any

import tmcore as tm

from ..jobs.runner import Runner
from ..state.workspace import Workspace
from ..widgets.factory import WidgetFactory, escaped, paragraphs, table_html


def _heading(result: tm.Result) -> list[str]:
    counts, total = Counter(row.outcome for row in result.requirements), len(result.requirements)
    if total < 2:
        return []
    if result.met:
        return [f"All {total} requirements met"]
    line = f"{counts[result.outcome]} of {total} requirements {result.outcome}"
    has_both = counts["missed"] and counts["unverified"]
    return [f"{line}, and {counts['unverified']} unverified" if has_both else line]


def _verdict(result: tm.Result) -> str:
    """What matters most comes first: the misses, what got worse, and the before and after."""

    def rows(outcome: str, style: str) -> str:
        chosen = [str(row) for row in result.requirements if row.outcome == outcome]
        return paragraphs(chosen, style)

    changes = [
        (
            change.name.replace(" unwanted harmonic", ""),
            change.texts[0],
            f"⚠ {change.texts[1]}" if change.worse else change.texts[1],
        )
        for change in result.changes
    ]
    return "".join(
        [
            paragraphs(_heading(result), "heading"),
            rows("missed", "unmet"),
            rows("unverified", "unverified"),
            table_html(("", "Before", "After"), changes) if changes else "",
            paragraphs(result.warnings, "warning"),
            paragraphs([*result.caveat, *result.notes], "muted"),
            rows("met", "met"),
        ]
    )


def run_box(workspace: Workspace, widgets: WidgetFactory, runner: Runner) -> Any:
    stop = widgets.button(
        "Stop", "End the run and keep the best design so far.", runner.stop, width=64
    )
    status, verdict = widgets.text(), widgets.text(css_classes=["verdict"])
    progress = widgets.row(status, stop, align="center", visible=False)
    box = widgets.column(progress, verdict, gap=4, visible=False, margin=(8, 14))

    def follow(*_: Any) -> None:
        bar = (
            f'<progress value="{runner.fraction:.2f}" aria-label="Progress"></progress>'
            if runner.busy
            else ""
        )
        status.object = (
            f'<div role="status" data-testid="run-status">{escaped(runner.status)}</div>{bar}'
        )
        stop.visible, box.visible = runner.busy, True
        progress.visible = bool(runner.status)

    def judge(*_: Any) -> None:
        # A verdict describes one design, and goes when that does.
        current = runner.result is not None and runner.result.design == workspace.design
        verdict.object = _verdict(runner.result) if current else ""
        box.visible = current or runner.busy

    runner.param.watch(follow, ["busy", "status", "fraction"])

    def judge_again(_: Any) -> None:
        if box.visible:
            judge()

    runner.param.watch(judge, "result")
    workspace.param.watch(judge_again, "design")
    return box
