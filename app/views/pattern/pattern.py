"""The harmonic patterns, with their markers and overlays."""

import math
from pathlib import Path
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import Floats, domain_of, goal_marks, sidelobe_direction
from tmcore.frontend.files import harmonic_colour

from ...state.display import MAX_CURVES
from ...state.workspace import Workspace
from ...widgets.assets import asset
from ...widgets.browser_channel import BrowserChannel, Message
from ...widgets.factory import WidgetFactory
from ..view import View
from .curves import plot_angles
from .plot import IDEAL, PINNED, PatternData, PatternPlot

_USUAL_ORDERS = (0, 1, -1, 2, -2, 3, -3)
# A direction this near the cut's plane is marked in it.
_IN_THE_CUT_DEG = 0.5
# And a lobe, if its top is within this share of its half width: about 0.2 dB above the curve.
_LOBE_IN_THE_CUT = 0.12


class HarmonicLegend(pn.custom.JSComponent):
    #: Each entry's order, colour, and whether it is drawn.
    entries = param.List([])

    _esm = Path(__file__).with_name("legend.js")


class Patterns(View):
    previewed = True

    def __init__(
        self, workspace: Workspace, widgets: WidgetFactory, browser: BrowserChannel
    ) -> None:
        super().__init__(workspace, widgets)
        display = self.display
        title = widgets.text(
            '<div class="toolbar"><h2>Patterns</h2><span class="muted">h =</span></div>'
        )
        self._from_axis = widgets.field(display, "from_axis", pn.widgets.Toggle, width=76)
        self._cut: Any = None
        self._toolbar = toolbar = widgets.row(
            title,
            widgets.field(display, "harmonics", label="", width=110),
            widgets.field(display, "floor_db", label="", width=80),
            widgets.field(display, "polar", pn.widgets.Toggle, width=50),
            widgets.field(display, "sine", pn.widgets.Toggle, width=50),
            self._from_axis,
            gap=5,
            align="center",
        )
        # The page's style sheet takes these away where there is no room for them.
        toolbar.styles |= {"display": "var(--plot-tools, flex)"}
        for spare in toolbar[:2]:
            spare.styles = {"display": "var(--spare, block)"}
        self._legend = HarmonicLegend(
            sizing_mode="stretch_width", margin=0, stylesheets=[asset("widgets.css")]
        )
        self._list_harmonics()
        display.param.watch(lambda _: self._list_harmonics(), "harmonics")
        browser.listen("toggle-harmonic", self._toggle)
        self._frame = self.display.projection
        self._plot = PatternPlot(display)
        self.layout = widgets.column(
            toolbar,
            self._legend,
            self.show_plot(self._plot.plot),
            gap=2,
            sizing_mode="stretch_both",
        )
        # Panel would keep room for the tool bar even where it is hidden.
        self.layout.styles |= {"min-width": "0"}

    def _list_harmonics(self) -> None:
        shown = self.display.harmonics
        offered = list(dict.fromkeys([*shown, *_USUAL_ORDERS]))[:MAX_CURVES]
        self._legend.entries = [[h, harmonic_colour(h), h in shown] for h in sorted(offered)]

    def _toggle(self, message: Message) -> None:
        order = checks.integer("a harmonic", message.get("order"))
        self.display.assign("harmonics", sorted({*self.display.harmonics} ^ {order}))

    def inputs(self) -> tuple[Any, ...]:
        workspace = self.workspace
        overlays = (
            workspace.pinned,
            workspace.shelf,
            workspace.editing_goals,
            workspace.tolerances,
            workspace.measured,
            workspace.jammers_unknown,
        )
        return (
            workspace.design,
            self.display.harmonics,
            *overlays,
            self.display.projection,
            self.cut_deg,
        )

    def compute(self, design: tm.Design) -> PatternData:
        workspace, orders, angles = self.workspace, self.display.harmonics, plot_angles(design)
        phi_deg = self.cut_deg

        def curves(of: tm.Design) -> dict[int, Floats]:
            return dict(zip(orders, tm.pattern_db(of, orders, angles, phi_deg), strict=True))

        data = PatternData(angles, curves(design), marks=_marks(design, orders, phi_deg))
        data.phi_deg = phi_deg if design.array.is_planar else None
        others = {kept.overlay: kept.design for kept in workspace.shelf if kept.overlay}
        others[PINNED] = workspace.pinned
        if design.hardware.leak or design.antennas is not None:
            others[IDEAL] = design.idealised
        data.ghosts = {place: curves(other) for place, other in others.items() if other is not None}
        data.jammers = [
            (index, angle, jammer.power_db)
            for index, jammer in enumerate(design.scenario.jammers)
            if (angle := jammer.direction.in_cut(phi_deg, _IN_THE_CUT_DEG)) is not None
        ]
        data.jammers_unknown = workspace.jammers_unknown
        data.goals = goal_marks(design, orders, phi_deg)
        data.editing_goals = workspace.editing_goals
        studied, study = workspace.tolerances or (None, None)
        if study is not None and (studied, study.phi_deg) == (design, phi_deg):
            bands = study.bands_db.items()
            data.bands = [
                (h, study.angles_deg, band[0], band[-1]) for h, band in bands if h in orders
            ]
        found = workspace.measured and workspace.measured.beside(design)
        if found and found.harmonic in orders and found.phi_deg == phi_deg:
            points = zip(found.angles_deg.tolist(), found.measured_db.tolist(), strict=True)
            data.measured = [(angle, level, found.harmonic) for angle, level in points]
        return data

    def _offer_cut(self, is_planar: bool) -> None:
        """A planar array has the cut's φ where a line has From axis."""
        if is_planar and self._cut is None:
            box = self.widgets.field(self.display, "phi_deg", label="", width=48)
            label = self.widgets.text('<span class="muted">φ =</span>', width=24)
            self._cut = self.widgets.row(label, box, gap=2, align="center", sizing_mode=None)
            self._toolbar.append(self._cut)
        if self._cut is not None and self._from_axis.visible == is_planar:
            self._from_axis.visible, self._cut.visible = not is_planar, is_planar

    def draw(self, data: PatternData) -> None:
        self._offer_cut(data.phi_deg is not None)
        if self._frame != self.display.projection:
            self._frame, self._plot = self.display.projection, PatternPlot(self.display)
            self._plot.draw(data)
            self.layout[-1] = self.show_plot(self._plot.plot)
        else:
            self._plot.draw(data)


def _marks(
    design: tm.Design, orders: tuple[int, ...], phi_deg: float
) -> list[tuple[float, float, int, str]]:
    """A dot on each harmonic's peak, and a diamond on the main pattern's highest sidelobe.

    Of a planar array, only those that lie in the cut.
    """
    marks = [
        (row.direction, row.level_db, order, "circle")
        for order, row in tm.harmonic_levels(design, orders).items()
        if row.direction is not None and row.level_db is not None
    ]
    main = tm.reference_harmonic(design)
    if main is not None and main in orders:
        lobe, sll_db = sidelobe_direction(design, main), tm.beam(design, main).sll_db
        if lobe is not None and sll_db is not None:
            marks.append((lobe, sll_db, main, "diamond"))
    near_deg = math.degrees(_LOBE_IN_THE_CUT * domain_of(design).resolution)
    placed = ((where.in_cut(phi_deg, near_deg), *rest) for where, *rest in marks)
    return [mark for mark in placed if mark[0] is not None]  # type: ignore[misc]
