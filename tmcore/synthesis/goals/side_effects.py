"""Which of the figures that got worse the request accounts for."""

from collections.abc import Sequence
from dataclasses import replace

from ...analysis.reference import reference_harmonic, useful_orders
from ...analysis.verdict import requirements
from ...limits import LEVEL_TOLERANCE_DB
from ...model.change import Change
from ...model.design import Design
from ...model.requirement import Requirement

# The goals that reshape a pattern, which on-times can do only at the cost of gain and sidebands.
_SHAPING = ("beams", "nulls", "jammer_null_db", "sll_db", "hpbw_deg")
# The SINR falls with the gain. If it falls this much further, a jammer has been let in.
_LET_IN_DB = 1.0


def unexplained(
    changes: Sequence[Change], before: Design, after: Design, rows: Sequence[Requirement]
) -> tuple[Change, ...]:
    """The changes, with only those still marked as worse that the user has no reason to expect.

    A figure that has a limit is expected to go as far as that. One without is expected to pay for
    a pattern that was reshaped on request.
    """
    if not any(change.worse for change in changes):
        return tuple(changes)
    # A stated limit that is missed says so itself.
    met = {row.name: True for row in rows}
    met |= {row.name: False for row in rows if row.assumed and not row.met}
    is_reshaped = _is_reshaped(before, after)
    lost_gain_db = _fall(next(change for change in changes if change.key == "gain_dbi"))

    def is_expected(change: Change) -> bool:
        limits = [met[name] for name in _limits_on(change.key, after) if name in met]
        if limits:
            return all(limits)
        if change.key == "sinr_db":
            return is_reshaped and _fall(change) < lost_gain_db + _LET_IN_DB
        return is_reshaped

    return tuple(replace(each, worse=each.worse and not is_expected(each)) for each in changes)


def _fall(change: Change) -> float:
    return (change.before or 0.0) - (change.after or 0.0)


def _limits_on(key: str, design: Design) -> list[str]:
    """The names of the requirements that would limit a headline figure."""
    main, beams = reference_harmonic(design) or 0, [g.harmonic for g in design.goals.beams]
    gains = {"gain_dbi": main} | {f"gain_h{h}_dbi": h for h in useful_orders(design)}
    if key in gains:
        shared = ["Gain", "Gain of the weakest beam"] if gains[key] in (beams or [main]) else []
        return [f"h = {gains[key]} gain", *shared]
    return {
        "sll_db": ["SLL", f"h = {main} SLL"],
        "hpbw_deg": ["Beamwidth", f"h = {main} beamwidth"],
        "loss_percent": ["Loss"],
        "worst_db": ["Worst SBL", "Other harmonics"],
        "sinr_db": ["SINR"],
    }.get(key, [])


def _is_reshaped(before: Design, after: Design) -> bool:
    """Whether other harmonics were put to work, or a pattern came nearer a goal that it missed."""
    if after.origin.method == "null" or useful_orders(before) != useful_orders(after):
        return True
    now = {(row.source, row.name): row for row in requirements(after, after.goals)}
    for row in requirements(before, after.goals):
        later = now.get((row.source, row.name))
        if row.met or row.source[0] not in _SHAPING:
            continue
        if later is None or later.met or _margin(later) > _margin(row) + LEVEL_TOLERANCE_DB:
            return True
    return False


def _margin(row: Requirement) -> float:
    return float("-inf") if row.margin is None else row.margin
