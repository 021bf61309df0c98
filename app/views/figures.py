"""A table of each drawn or useful harmonic's beam."""

from typing import Any

import tmcore as tm

from ..state.workspace import Workspace
from ..widgets.factory import WidgetFactory, figure, paragraphs, table_html
from .view import View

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
        rows = []
        for order, level in tm.harmonic_levels(design, orders).items():
            beam, report = tm.beam(design, order), reports.get(order)
            directions = report.directions_deg if report else [beam.peak_deg]
            rows.append(
                (
                    f"{order:+d}" if order else "0",
                    ", ".join(
                        figure(None if a is None else float(self.display.angle(a)))
                        for a in directions
                    ),
                    figure(beam.level_db, digits=2),
                    figure(report.sll_db if report else beam.sll_db, digits=2),
                    figure(beam.hpbw_deg, digits=2),
                    figure(beam.fnbw_deg, digits=2),
                    figure(report.ripple_db if report else None, digits=2),
                    figure(beam.gain_dbi, digits=2),
                    figure(level.power_percent, digits=2),
                )
            )
        notes = []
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
