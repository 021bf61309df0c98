"""A table of each drawn or useful harmonic's beam."""

from typing import Any

import tmcore as tm
from tmcore.frontend.engine import Direction, peak_direction

from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory, figure, paragraphs, table_html
from ..view import View

_HEADER = (
    "h",
    "Aim (°)",
    "Level (dB)",
    "SLL (dB)",
    "Width (°)",
    "Null to null (°)",
    "Ripple (dB)",
    "Gain (dBi)",
    "Power (%)",
)
_MOST_ROWS = 24


class Figures(View):
    live, slow = False, True

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        self.layout = widgets.text(
            sizing_mode="stretch_both", styles={"overflow": "auto"}, css_classes=["dense"]
        )

    def inputs(self) -> tuple[Any, ...]:
        return self.workspace.design, self.display.harmonics, self.display.from_axis

    def compute(self, design: tm.Design) -> str:
        reports = {report.goal.harmonic: report for report in tm.check_masks(design)}
        orders = sorted({*self.display.harmonics, *design.useful_harmonics[:_MOST_ROWS], *reports})
        is_planar, rows = design.array.is_planar, []

        def aim(peak: Direction | None) -> str:
            if peak is not None and is_planar:
                return "/".join(map(figure, peak.spherical))
            return figure(peak and float(self.display.angle(peak.angle_deg)))

        def widths(*both: float | None) -> str:
            return "×".join(map(figure, both)) if is_planar else figure(both[0], digits=2)

        for order, level in tm.harmonic_levels(design, orders).items():
            beam, report = tm.beam(design, order), reports.get(order)
            directions = report.directions if report else [peak_direction(design, order)]
            rows.append(
                (
                    f"{order:+d}" if order else "0",
                    ", ".join(map(aim, directions)),
                    figure(beam.level_db, digits=2),
                    figure(report.sll_db if report else beam.sll_db, digits=2),
                    widths(beam.hpbw_deg, beam.hpbw_y_deg),
                    widths(beam.fnbw_deg, beam.fnbw_y_deg),
                    figure(report.ripple_db if report else None, digits=2),
                    figure(beam.gain_dbi, digits=2),
                    figure(level.power_percent, digits=2),
                )
            )
        notes = ["Aims are θ/φ, and widths along x and y."] if is_planar else []
        if worst := tm.worst_sideband(design, unwanted=True):
            notes.append(
                f"The worst unwanted harmonic is h = {worst.order:+d}, at {worst.level_db:.2f} dB."
            )
        if reports:
            notes.append(
                "For a harmonic with a goal, the SLL also counts all outside its main regions."
            )
        return table_html(_HEADER, rows) + paragraphs([" ".join(notes)], "muted")

    def draw(self, data: str) -> None:
        self.layout.object = data
