"""Where the radiated power goes."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.files import harmonic_colour

from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ..view import View

_ALWAYS_SHOWN = range(-3, 4)
_MOST_BARS = 13


def tenths(shares: Any) -> list[float]:
    """Percentages rounded to a tenth so that they still add up to 100."""
    exact = 10 * np.asarray(shares)
    rounded = np.floor(exact + 1e-9)
    rounded[np.argsort(rounded - exact)[: max(0, round(1000 - rounded.sum()))]] += 1
    return (rounded / 10).tolist()


class PowerChart(pn.custom.JSComponent):
    #: JSON text: the order (null for the rest), share, colour and usefulness of each bar.
    bars = param.String("[]")

    _esm = Path(__file__).with_name("power.js")


class PowerBars(View):
    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        sheets = [asset("widgets.css"), asset("power.css")]
        self.layout = PowerChart(sizing_mode="stretch_both", margin=0, stylesheets=sheets)
        browser.listen("useful", self._toggle_useful)

    def _toggle_useful(self, message: Message) -> None:
        design, order = self.workspace.design, checks.integer("a harmonic", message.get("order"))
        if design.goals.beam_on(order) is not None:
            raise tm.InputError(f"h = {order} has a beam among the goals, so it is useful")
        self.workspace.commit(design.replace(useful_harmonics=_toggled_marks(design, order)))

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.harmonics

    def compute(self, design: tm.Design) -> list[Any]:
        useful = tm.useful_orders(design)
        wanted = dict.fromkeys([*self.display.harmonics, *sorted(useful, key=abs), *_ALWAYS_SHOWN])
        orders = sorted(list(wanted)[:_MOST_BARS])
        shares = tm.power_percent(design, orders)
        rounded = (
            [None] * (len(orders) + 1)
            if shares is None
            else tenths([*shares, max(0, 100 - shares.sum())])
        )
        bars: list[Any] = [[h, harmonic_colour(h), h in useful] for h in orders]
        return [
            [*bar, share]
            for bar, share in zip([*bars, [None, "#8492a2", False]], rounded, strict=True)
        ]

    def draw(self, data: list[Any]) -> None:
        self.layout.bars = json.dumps(data)


def _toggled_marks(design: tm.Design, order: int) -> set[int]:
    useful, marks = tm.useful_orders(design), set(design.marked_harmonics)
    # With no mark at all the main beam is useful, and the first mark must not end that.
    marks |= {tm.reference_harmonic(design) or 0}.intersection(useful)
    if order not in useful:
        return marks | {order}
    # A beam's mirror order is useful unless the beam's own is marked.
    return marks - {order} | ({-order} if design.goals.beam_on(-order) else set())
