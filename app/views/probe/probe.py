"""What the engine adds to the probe's views."""

from typing import Any

import tmcore as tm

from ..view import Feed

_REACH = 15


class ProbeLevels(Feed):
    """The exact level of each harmonic there, which the browser's tables miss in a deep null."""

    feed, previewed = "probe", True

    def inputs(self) -> tuple[Any, ...]:
        probe = self.workspace.probe
        return self.workspace.design, probe.angle_deg, probe.harmonic, self.cut_deg

    def compute(self, design: tm.Design) -> dict[str, Any]:
        probe = self.workspace.probe
        angle, orders = probe.angle_deg, [*range(-_REACH, _REACH + 1), probe.harmonic]
        levels = tm.pattern_db(design, orders, [angle], self.cut_deg)[:, 0].tolist()
        return {"angle": angle, "levels": dict(zip(orders, levels, strict=True))}
