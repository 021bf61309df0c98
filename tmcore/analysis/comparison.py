"""Designs side by side: their headline figures, and what a method changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..model.change import Change
from ..model.design import Design
from .bounds import worst_sideband
from .interference import sinr_db
from .metrics import analyze, beam
from .reference import reference_harmonic, useful_orders
from .verdict import judge

_MOST_SIDEBAND_BEAMS = 4


def headline(design: Design) -> dict[str, Any]:
    """The figures by which designs are compared. Loss and the worst harmonic spare useful ones."""
    metrics, worst = analyze(design, ()), worst_sideband(design, unwanted=True)
    return {
        "gain_dbi": metrics.gain_dbi,
        "sll_db": metrics.sll_db,
        "hpbw_deg": metrics.widest_deg,
        "loss_percent": metrics.loss_percent,
        "worst_db": None if worst is None else worst.level_db,
        "worst_harmonic": None if worst is None else worst.order,
        "switches": metrics.switches,
        "sinr_db": sinr_db(design) if design.scenario.jammers else None,
    }


def compare(designs: Mapping[str, Design]) -> list[dict[str, Any]]:
    """Set several designs' headline figures side by side.

    Parameters
    ----------
    designs : mapping of str to Design
        The designs, by name.

    Returns
    -------
    list of dict
        A row for each, with keys such as ``name``, ``gain_dbi``, ``sll_db``, ``hpbw_deg``,
        ``loss_percent``, ``worst_db``, ``switches``, ``goals`` and ``goals_met``.
    """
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
    """Each design's own headline figures, as its readouts show them."""
    old, new = headline(before), headline(after)
    main, earlier_main = reference_harmonic(after), reference_harmonic(before)
    is_new_beam = None not in (main, earlier_main) and main != earlier_main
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
        """Beside other beams it is named. It cannot get worse if it is new, or of no use."""
        if is_new_beam:
            name = f"{name} (h = {earlier_main}, then h = {main})"
        elif sidebands:
            name = f"{name} of h = {main or 0}"
        found = change(key, name, unit, allowance)
        is_kept = (main or 0) in useful_orders(after) and not is_new_beam
        return replace(found, worse=found.worse and is_kept)

    orders = [each["worst_harmonic"] for each in (old, new) if each["worst_harmonic"] is not None]
    which = ", then ".join(f"h = {order:+d}" for order in dict.fromkeys(orders))
    worst = f"Worst unwanted harmonic ({which})" if which else "Worst unwanted harmonic"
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
