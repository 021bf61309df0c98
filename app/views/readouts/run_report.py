"""A result in one line, and in full."""

from collections import Counter
from typing import Any

import tmcore as tm
from tmcore.frontend.engine import Change

_SHORT_NAMES = {"worst_db": "Sidebands", "sinr_db": "SINR"}


def _tally(result: tm.Result) -> str:
    counts, total = Counter(row.outcome for row in result.requirements), len(result.requirements)
    if result.met:
        return f"All {total} requirements met" if total > 1 else ""
    line = f"{counts[result.outcome]} of {total} requirements {result.outcome}"
    has_both = counts["missed"] and counts["unverified"]
    return f"{line}, and {counts['unverified']} unverified" if has_both else line


def _headline(result: tm.Result) -> str:
    """What was missed, or else the figure that changed most; and then whatever got much worse."""
    if not result.met:
        return _tally(result)
    sizes = {
        change: abs(change.after - change.before)
        for change in result.changes
        if change.before is not None and change.after is not None and not change.worse
    }
    changed = [change for change in sizes if change.texts[0] != change.texts[1]]
    shown = max(changed, key=lambda each: (each.key == "sinr_db", sizes[each]), default=None)
    parts = [f"{_name(shown)} {shown.texts[1]}"] if shown else []
    parts += [f"⚠ {_name(change)} {change.texts[1]}" for change in result.changes if change.worse]
    return "; ".join(parts) or _tally(result) or "No figure changed"


def _name(change: Change) -> str:
    return _SHORT_NAMES.get(change.key, change.name)


def run_report(result: tm.Result) -> dict[str, Any]:
    """What matters most comes first: the misses, what changed, and then the rest."""

    def lines(style: str, texts: Any) -> list[tuple[str, str]]:
        return [(style, str(text)) for text in texts if text]

    def rows(outcome: str, style: str) -> list[tuple[str, str]]:
        return lines(style, (row for row in result.requirements if row.outcome == outcome))

    changes, kept = [], []
    for change in result.changes:
        name, (before, after) = change.name.replace(" unwanted harmonic", ""), change.texts
        if before == after:
            kept.append(f"{name} {after}")
        else:
            changes.append([name, before, f"⚠ {after}" if change.worse else after])
    unchanged = [f"Unchanged: {', '.join(kept)}."] if kept else []
    return {
        "headline": _headline(result),
        "before": rows("missed", "unmet") + rows("unverified", "unverified"),
        "changes": changes,
        "after": [
            *lines("warning", result.warnings),
            *lines("muted", [*unchanged, *result.caveat, *result.notes]),
            *lines("heading", [_tally(result)] if result.met else []),
            *rows("met", "met"),
        ],
    }
