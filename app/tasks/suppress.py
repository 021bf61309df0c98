"""Sideband suppression: shifting, joint optimisation, splitting, and the trade-off sweep."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

import numpy as np
import panel as pn
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import LIMITED_PSO, TradePoint
from tmcore.frontend.files import design_from_dict, design_to_dict

from ..state.settings import IntegerList
from ..state.workspace import check_size
from ..views.charts.tradeoff import TradeOff
from ..widgets.factory import figure, paragraphs
from .fields import decibels, miss_weight, switch_limit
from .optimising import Optimising
from .task import ViewMakers

_LIMITS = ("sll_db", "hpbw_deg", "max_loss_percent", "max_switches")
_MOST_POINTS = 25
_SWEEPS = {
    "sll_db": ("SLL limit (dB)", -35.0, -20.0),
    "hpbw_deg": ("Beamwidth limit (°)", 8.0, 10.0),
}


def _point(over: str, limit: Any, sbl_db: Any, loss: Any, data: Any) -> TradePoint:
    design = check_size(design_from_dict(data))
    sbl_db, loss = (checks.optional(checks.number, "a figure", value) for value in (sbl_db, loss))
    result = tm.Result(design, tm.judge(design))
    return TradePoint(checks.number("a limit", limit), sbl_db, loss, result, over)


class SuppressTask(Optimising):
    tab, hint = "Suppress", "Lower the sidebands by shifting, resizing or splitting pulses."
    manual = "methods/suppression"
    paper = (
        "Poli et al., 2010",
        "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse Shifting",
    )
    methods = ("shift", "joint", "split")
    goal_fields: ClassVar = {name: name for name in _LIMITS}

    problem = param.Selector(
        objects={"Shift": "shift", "Joint": "joint", "Split": "split"},
        label="Problem",
        doc="Move the pulses, change their durations too, or cut each into several.",
    )
    harmonics = IntegerList(
        length=(0, 12),
        word="all",
        label="Harmonics",
        doc="All that are unwanted, or the orders to lower, each standing for ±h, such as 1, 2.",
    )
    sbl_db = decibels(
        None, "SBL limit (dB)", "A ceiling on the sidebands; empty asks for the lowest possible."
    )
    locked = IntegerList(
        label="Locked elements",
        doc="The numbers of the elements to leave as they are, such as 1, 16.",
    )
    sll_db = decibels(-30.0, "SLL limit (dB)", "The highest sidelobe that the carrier may have.")
    hpbw_deg = param.Number(
        None,
        bounds=(0.001, 180),
        step=0.1,
        label="Beamwidth (°)",
        doc="The widest half-power beam allowed; empty for about what the SLL needs.",
    )
    max_switches = switch_limit()
    max_loss_percent = param.Number(
        None,
        bounds=(0, 100),
        label="Most loss (%)",
        doc="The most power that the sidebands may take; empty for no limit.",
    )
    symmetric = param.Boolean(
        False, label="Symmetric durations", doc="Give mirror elements equal on-times."
    )
    sll_weight, width_weight, sbl_weight = (
        miss_weight("SLL weight", "the SLL"),
        miss_weight("Width weight", "the beamwidth"),
        miss_weight("SBL weight", "the SBL"),
    )
    pulses = param.Integer(
        2, bounds=(1, 64), label="Pulses each", doc="How many pulses each on-time is cut into."
    )
    min_width = param.Number(
        0.01,
        bounds=(0, 0.5),
        step=0.005,
        label="Least width",
        doc="The shortest pulse or gap, as a fraction of the period.",
    )
    over = param.Selector(
        objects={row[0]: name for name, row in _SWEEPS.items()},
        label="Sweep",
        doc="The limit to vary; the others are those of Joint.",
    )
    first = param.Number(-35.0, bounds=(-300, 300), label="From", doc="The limit's first value.")
    last = param.Number(-20.0, bounds=(-300, 300), label="To", doc="The limit's last value.")
    points = param.Integer(
        7, bounds=(2, _MOST_POINTS), label="Points", doc="How many values to optimise at."
    )

    _sweep: tuple[str, list[Any]] | None = None
    _choice: Any = None
    #: The sweep as the link holds it.
    _saved_sweep: tuple[list[Any], ...] = ()

    def saved(self) -> dict[str, Any]:
        return {**super().saved(), "sweep": self._saved_sweep}

    def restore(self, values: Mapping[str, Any]) -> None:
        super().restore(values)
        with suppress(tm.InputError, TypeError, ValueError, KeyError):
            if points := [_point(*row) for row in values.get("sweep", ())[:_MOST_POINTS]]:
                self._keep_sweep(points)

    def _keep_sweep(self, points: list[Any]) -> None:
        self._sweep = (_SWEEPS[points[0].over][0], points) if points else None
        self._saved_sweep = tuple(
            [p.over, p.limit, p.sbl_db, p.loss_percent, design_to_dict(p.result.design)]
            for p in points
        )
        self._list_points()

    def _list_points(self) -> None:
        if self._choice is not None and self._sweep:
            names = {f"{point.limit:.4g}": index for index, point in enumerate(self._sweep[1])}
            self._choice.param.update(options={"–": None, **names}, value=None, visible=True)

    def default_solvers(self) -> tuple[Any, ...]:
        return (LIMITED_PSO,) if self.problem == "joint" else ()

    def edited(self, name: str) -> None:
        super().edited(name)
        if name == "sbl_db" and self.sbl_db is None:
            self.workspace.commit(self.workspace.design.with_goals(sbl_db=(), other_sbl_db=None))
        elif name == "problem":
            self.use_default_solvers()
        elif name == "over":
            self.first, self.last = _SWEEPS[self.over][1:]
            if self.over == "hpbw_deg" and (width := tm.beam(self.workspace.design, 0).widest_deg):
                self.first, self.last = round(width, 2), round(1.25 * width, 2)

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        self.problem = design.origin.method
        self.restore_list(
            ("sll_weight", "width_weight", "sbl_weight"), design.origin.settings.get("weights")
        )

    def build(self) -> list[Any]:
        widgets = self.widgets
        floors = self.report(self._floors, "harmonics", when=lambda: self.problem == "shift")
        limits = ("sll_db hpbw_deg", "sbl_db max_loss_percent", "harmonics max_switches")
        groups = {
            "shift": [*self.fields("harmonics sbl_db"), floors],
            "joint": self.fields(*limits, "sll_weight width_weight sbl_weight", "symmetric"),
            "split": self.fields("pulses min_width", "sbl_db"),
        }
        return [
            widgets.segments(self, "problem"),
            self.switched("problem", groups),
            *self.fields("locked"),
            *self.run_controls("Search for the timing with the lowest sidebands."),
            self.widgets.fold(
                "Trade-off sweep", "Plot loss and SBL against a limit.", self._sweep_controls
            ),
        ]

    def _floors(self, design: tm.Design) -> str:
        if design.array.is_planar:
            line = "Shifts leave the carrier as it is, and can move sidebands out of sight."
            return paragraphs([line], "muted")
        floors = {abs(h): tm.parseval_floor_db(design, h) for h in self.harmonics or [1] if h}
        listed = ", ".join(f"SBL{h} {figure(floor, 'dB', 2)}" for h, floor in floors.items())
        return paragraphs(
            [f"Shifts leave the carrier as it is. None can beat the Parseval floor: {listed}."],
            "muted",
        )

    def _sweep_controls(self) -> list[Any]:
        hint = "Run the joint optimisation at each value of the limit."
        self._choice = self.widgets.make(
            pn.widgets.Select,
            "Load the design found at one value.",
            label="Load a point",
            visible=False,
        )
        self.widgets.on_choice(self._choice, self._load, lambda: None)
        self._list_points()
        return [
            *self.fields("over", "first last points"),
            self.widgets.button("Sweep", hint, self._start_sweep),
            self._choice,
        ]

    def _joint_options(self) -> dict[str, Any]:
        names = (*_LIMITS, "sbl_db", "symmetric", "locked")
        weights = (self.sll_weight, self.width_weight, self.sbl_weight)
        return {
            "weights": weights,
            "harmonics": self.harmonics or "all",
            **{name: getattr(self, name) for name in names},
        }

    def call(self) -> partial[tm.Result]:
        design, shared = self.workspace.design, {"sbl_db": self.sbl_db, "locked": self.locked}
        if self.problem == "joint":
            return partial(tm.optimize_joint, design, **self._joint_options())
        if self.problem == "split":
            return partial(
                tm.optimize_split, design, self.pulses, min_width=self.min_width, **shared
            )
        return partial(tm.optimize_shift, design, self.harmonics or "all", **shared)

    def _start_sweep(self) -> None:
        values = np.linspace(self.first, self.last, self.points)
        options = {**self._joint_options(), "seed": self.seed}

        def show(points: list[Any]) -> None:
            self._keep_sweep(points)
            self.workspace.display.detail = "Trade-off"

        self.runner.study(
            "Sweep", partial(tm.tradeoff, self.workspace.design, self.over, values, **options), show
        )

    def _load(self, index: int) -> None:
        points = self._sweep[1] if self._sweep else []
        if 0 <= index < len(points):
            self.runner.accept(points[index].result)

    def details(self) -> ViewMakers:
        chart = partial(TradeOff, self.workspace, self.widgets, lambda: self._sweep, self._load)
        return {**super().details(), "Trade-off": chart}
