"""The engine's headline figures. `kinds.js` names and explains them."""

from typing import Any

import tmcore as tm
from tmcore.frontend.engine import as_simulated

from ..view import Feed

READOUTS = (
    *("sll", "sbl1", "sbl2", "worst", "loss", "useful", "sinr", "hpbw", "directivity", "gain"),
    *("beam-gain", "feed", "reflected", "switches"),
)
_MOST_BEAMS = 8


def _sideband_db(metrics: tm.Metrics, order: int) -> float | None:
    rows = (metrics.harmonics[h] for h in (order, -order) if h != metrics.reference_harmonic)
    return max((row.level_db for row in rows if row.level_db is not None), default=None)


def readouts(design: tm.Design) -> dict[str, Any]:
    """The figures that suit a design, and the facts by which some of them are labelled."""
    metrics, worst = tm.analyze(design, (-2, -1, 1, 2)), tm.worst_sideband(design, unwanted=True)
    main, useful, real = metrics.reference_harmonic, tm.useful_orders(design), as_simulated(design)
    wanted = [h for h in useful if h != main and (h >= 0 or -h not in useful)][:_MOST_BEAMS]
    weakest = min(wanted, key=lambda h: tm.beam(design, h).gain_dbi or -300.0, default=None)
    values = {
        "sll": metrics.sll_db,
        "sbl1": _sideband_db(metrics, 1),
        "worst": None if worst is None else worst.level_db,
        "loss": metrics.loss_percent,
        "hpbw": metrics.widest_deg,
        "directivity": metrics.directivity_dbi,
        "gain": metrics.gain_dbi,
        "switches": metrics.switches,
    }
    if design.scenario.jammers:
        values["sinr"] = tm.sinr_db(real)
    if metrics.active_reflection_db:
        values["reflected"] = metrics.reflected_percent
    if weakest is None:
        values |= {"sbl2": _sideband_db(metrics, 2), "feed": metrics.feed_efficiency_percent}
    else:
        values["useful"] = metrics.useful_power_percent
        values["beam-gain"] = tm.beam(design, weakest).gain_dbi
    return {
        "values": values,
        "worstOrder": None if worst is None else worst.order,
        "beamOrder": weakest,
        "isFirstUseful": bool({1, -1} & set(wanted)),
        "isSimulated": real is not design,
        "split": " ".join(tm.beam_warnings(design)),
        "widths": [metrics.hpbw_deg, metrics.hpbw_y_deg] if design.array.is_planar else None,
    }


class Readouts(Feed):
    feed, previewed = "readouts", True
    _pinned: tuple[tm.Design | None, dict[str, float | None]] = (None, {})

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.workspace.pinned

    def compute(self, design: tm.Design) -> dict[str, Any]:
        if (pinned := self.workspace.pinned) is not self._pinned[0]:
            self._pinned = (pinned, {} if pinned is None else readouts(pinned)["values"])
        return {**readouts(design), "pinned": self._pinned[1]}
