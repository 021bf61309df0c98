"""The timing table, for exact values."""

from typing import Any

import pandas as pd
import panel as pn
from panel.io import JSCode

import tmcore as tm
from tmcore.frontend.files import timing_columns

from ...state import editing
from ...state.workspace import Workspace
from ...widgets.factory import WidgetFactory
from ..view import View

_TITLES = {
    "element": "Element",
    "position": "z (λ)",
    "x": "x (λ)",
    "y": "y (λ)",
    "amplitude": "Amplitude",
    "phase_deg": "Phase (°)",
    "start": "Start",
    "duration": "Duration",
    "level": "Level",
    "level_phase_deg": "Level (°)",
    "rise": "Rise",
}
# Tabulator puts parts with no role between its grid and the rows, which hides those from a reader.
# A formatter is the one script of ours that Panel lets it run.
_MEND_ROLES = JSCode("""function (cell) {
  const table = cell.getTable().element
  table.removeAttribute("aria-owns")
  table.querySelector(".tabulator-tableholder").setAttribute("role", "rowgroup")
  for (const part of table.querySelectorAll(".tabulator-table, .tabulator-header-contents")) {
    part.setAttribute("role", "none")
  }
  return Number(cell.getValue())
}""")
_SHAPE = ("level", "level_phase_deg", "rise")


class TimingTable(View):
    live = False

    def __init__(self, workspace: Workspace, widgets: WidgetFactory) -> None:
        super().__init__(workspace, widgets)
        numbers = list(_TITLES)[1:]
        self.layout = widgets.make(
            pn.widgets.Tabulator,
            "Click a cell to type an exact value; times are fractions of the period.",
            value=self.compute(workspace.design),
            titles=_TITLES,
            editors={
                "element": None,
                **{
                    name: {"type": "number", "step": "any", "selectContents": True}
                    for name in numbers
                },
            },
            formatters={
                name: {"type": "money", "precision": 2 if "deg" in name else 4, "thousand": ""}
                for name in numbers
            }
            | {"element": _MEND_ROLES},
            show_index=False,
            sortable=False,
            selectable=False,
            pagination=None,
            layout="fit_columns",
            configuration={"columnDefaults": {"minWidth": 56}},
            sizing_mode="stretch_both",
        )
        self.layout.on_edit(lambda event: workspace.act(self._edit, event))

    def _edit(self, event: Any) -> None:
        # Whatever comes of it, the table goes back to showing the design.
        self.forget()
        edited = editing.with_cell(self.workspace.design, event.row, event.column, event.value)
        self.workspace.commit(editing.marked_as_edited(edited))

    def compute(self, design: tm.Design) -> pd.DataFrame:
        return pd.DataFrame(
            timing_columns(design) | {name: getattr(design.pulses, name) for name in _SHAPE}
        )

    def draw(self, data: pd.DataFrame) -> None:
        if not data.equals(self.layout.value):
            self.layout.value = data
