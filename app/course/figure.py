"""One design as an interactive figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import tmcore as tm
from tmcore import checks

from ..state.display import CARDS
from .bench import Bench
from .page import DEFAULT_WORKBENCH, page_html
from .recording import display_of, own_views
from .states import States, packed

PARTS = (*CARDS, "readouts")
_TOOLS = ("toolbars", "tabs", "legend", "probe", "waves", "goals")


def figure_html(
    design: tm.Design,
    cards: Sequence[str] = ("editor", "pattern", "readouts"),
    display: Mapping[str, Any] | None = None,
    probe: Mapping[str, Any] | None = None,
    workbench: str = DEFAULT_WORKBENCH,
) -> bytes:
    for card in cards:
        checks.choice("a card", card, PARTS)
    if not set(cards) & set(CARDS):
        raise tm.InputError(f"the figure needs at least one of {', '.join(CARDS)}")
    bench, views = Bench(), own_views(design)
    bench.workspace.open(design)
    usual = {"detail": "", "phi_deg": design.origin.settings.get("phi_deg", 0.0)}
    bench.workspace.display.restore({**usual, **(display or {}), "filled": ""})
    if bench.workspace.display.detail not in views:
        bench.workspace.display.detail = views[0]
    bench.workspace.probe.restore(probe or {})
    states = States(bench.context)
    scene = {"state": states.add(), "display": display_of(bench), "views": views}
    recording = {"scenes": {"start": scene}, "states": states.listed, "antennas": states.antennas}
    data = {
        "kind": "figure",
        "show": [*cards, *_TOOLS],
        "explore": 0,
        "packs": [packed({**recording, "leftOut": []})],
    }
    return page_html(design.title or "A time-modulated array", data, workbench)
