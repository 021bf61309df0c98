"""Each harmonic's exact peak level."""

from typing import Any

import tmcore as tm

from ..view import Feed

_ORDERS = range(-30, 31)


def _levels(design: tm.Design | None) -> list[tuple[int, float]]:
    rows = {} if design is None else tm.harmonic_levels(design, _ORDERS)
    return [(order, row.level_db) for order, row in rows.items() if row.level_db is not None]


class Orders(Feed):
    feed, live = "orders", False

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.workspace.pinned

    def compute(self, design: tm.Design) -> dict[str, Any]:
        return {"now": _levels(design), "pinned": _levels(self.workspace.pinned)}
