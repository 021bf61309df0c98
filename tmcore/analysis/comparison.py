"""Designs side by side: their headline figures, and what a method changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..model.change import Change
from ..model.design import Design
from .bounds import worst_sideband
from .interference import sinr_db
from .masks import beam_report
from .metrics import analyze, beam, widest
from .reference import reference_harmonic, useful_orders
from .verdict import judge

_MOST_SIDEBAND_BEAMS = 4


def headline(design: Design) -> dict[str, Any]:
    """The figures by which designs are compared. Loss and the worst harmonic spare useful ones."""
    metrics, worst = analyze(design, ()), worst_sideband(design, unwanted=True)
    goal = design.goals.beam_on(metrics.reference_harmonic or 0)
    # The ripples of a shaped beam are no sidelobes.
    shaped = goal is not None and goal.shape == "mask" and metrics.reference_harmonic is not None
    return {
        "gain_dbi": metrics.gain_dbi,
        "sll_db": beam_report(design, goal).sll_db if goal and shaped else metrics.sll_db,
        "hpbw_deg": widest([metrics.hpbw_deg, metrics.hpbw_y_deg]),
        "loss_percent": metrics.loss_percent,
        "worst_db": None if worst is None else worst.level_db,
        "worst_harmonic": None if worst is None else worst.order,
        "switches": metrics.switches,
        "sinr_db": sinr_db(design) if design.scenario.jammers else None,
    }


def compare(designs: Mapping[str, Design]) -> list[dict[str, Any]]:
    """A row of figures for each named design, with how many of its goals it meets."""
    rows = []
    for name, design in designs.items():
        verdicts = judge(design)
        goals = {row.source for row in verdicts}
        met = goals - {row.source for row in verdicts if not row.met}
        counts = {"goals_met": len(met), "goals": len(goals)}
        rows.append({"name": name, "elements": design.elements, **headline(design), **counts})
    return rows


def wanted_sidebands(design: Design) -> list[int]:
    """The useful harmonics beside the main one, without those that only mirror another."""
    main, useful = reference_harmonic(design), useful_orders(design)
    stated = [goal.harmonic for goal in design.goals.beams]

    def is_mirror(order: int) -> bool:
        return order not in stated and (-order in stated or (order < 0 and -order in useful))

    return sorted((h for h in useful if h != main and not (h and is_mirror(h))), key=abs)


def changes(before: Design, after: Design) -> tuple[Change, ...]:
    """Both designs are measured by the later one's useful and reference harmonics."""
    before = before.replace(useful_harmonics=after.useful_harmonics, goals=after.goals)
    old, new = headline(before), headline(after)
    main = reference_harmonic(after) or 0
    if reference_harmonic(after) not in (None, reference_harmonic(before)):
        earlier = beam(before, main)
        old |= {"gain_dbi": earlier.gain_dbi, "sll_db": earlier.sll_db}
        old["hpbw_deg"] = earlier.widest_deg
    sidebands = {f"gain_h{h}_dbi": h for h in wanted_sidebands(after)[:_MOST_SIDEBAND_BEAMS]}
    for figures, design in ((old, before), (new, after)):
        figures.update({key: beam(design, h).gain_dbi for key, h in sidebands.items()})

    def change(key: str, name: str, unit: str, allowance: float) -> Change:
        """A negative allowance is for a figure of which more is better."""
        first, last = old[key], new[key]
        if first is None or last is None:
            # A sidelobe or a sideband may vanish; a beam may not.
            return Change(key, name, unit, first, last, first is not None and unit in ("dBi", "°"))
        return Change(key, name, unit, first, last, (last - first) / allowance > 1)

    def of_main(key: str, name: str, unit: str, allowance: float) -> Change:
        """Beside other beams it is named, and if it is of no use nothing of it can get worse."""
        found = change(key, f"{name} of h = {main}" if sidebands else name, unit, allowance)
        return replace(found, worse=found.worse and main in useful_orders(after))

    order = new["worst_harmonic"]
    worst = "Worst unwanted harmonic" + ("" if order is None else f" (h = {order:+d})")
    rows = [
        of_main("gain_dbi", "Gain", "dBi", -1.0),
        *(change(key, f"Gain of h = {h}", "dBi", -1.0) for key, h in sidebands.items()),
        of_main("sll_db", "SLL", "dB", 1.0),
        of_main("hpbw_deg", "Beamwidth", "°", 0.15 * (old["hpbw_deg"] or 1.0)),
        change("loss_percent", "Loss", "%", max(2.0, 0.1 * (old["loss_percent"] or 0.0))),
        change("worst_db", worst, "dB", 1.0),
        change("switches", "Switches", "", float("inf")),
    ]
    if after.scenario.jammers:
        rows.append(change("sinr_db", "SINR", "dB", -1.0))
    return tuple(rows)
