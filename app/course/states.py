"""What the engine would publish of each design, for a page that has no engine."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from tmcore.frontend.files import design_to_dict

from ..lessons.challenge import Check
from ..tasks.task import TaskContext
from ..views.maps.maps import Maps
from ..views.pattern.pattern import Patterns
from ..views.preview.table import antennas_table, browser_table
from ..views.readouts.goal_strip import GoalStrip
from ..views.readouts.readouts import readouts


def _plain(value: Any) -> Any:
    """Ten digits keep a null of -150 dB, and single precision has only seven."""
    if isinstance(value, np.ndarray):
        digits = 7 if value.dtype == np.float32 else 10
        return [float(f"{each:z.{digits}g}") for each in value.tolist()]
    return value.item()


def packed(data: Any) -> str:
    """JSON, deflated, in base 64. It holds nothing that could end a script."""
    text = json.dumps(data, default=_plain, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()


class States:
    """Numbers each state, and each table of antennas, so that none is kept twice."""

    def __init__(self, context: TaskContext) -> None:
        self._workspace, parts = context.workspace, (context.workspace, context.widgets)
        self._patterns = Patterns(*parts, context.browser)
        self._goals = GoalStrip(*parts, context.browser)
        self._maps = Maps(*parts, context.browser)
        self.listed: list[dict[str, Any]] = []
        self.antennas: list[dict[str, Any]] = []

    def _antennas_index(self, table: dict[str, Any]) -> int:
        if not any(table is each for each in self.antennas):
            self.antennas.append(table)
        return next(index for index, each in enumerate(self.antennas) if each is table)

    def add(self, checks: tuple[Check, ...] = (), design: Any = None) -> int:
        """Of the design on the bench, unless another is given."""
        design = design or self._workspace.design
        curves, marks = self._patterns.compute(design)
        ghosts = {
            name: np.maximum(c, -200).round(1) for name, c in curves.items() if name[0] == "g"
        }
        self.listed.append(
            {
                "design": design_to_dict(design),
                "antennas": self._antennas_index(antennas_table(design)),
                "table": browser_table(design, self._workspace.cut_deg),
                "curves": ghosts,
                "marks": {**marks, "areGoalsEdited": False},
                "readouts": {**readouts(design), "pinned": {}},
                "goals": self._goals.compute(design),
                "maps": self._maps.compute(design) if design.array.is_planar else None,
                "findings": [{"value": c.value(design), "holds": c.holds(design)} for c in checks],
            }
        )
        return len(self.listed) - 1
