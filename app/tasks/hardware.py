"""What a real controller and real switches cost, and a tolerance study."""

from functools import partial
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore.frontend.engine import MAX_TRIALS, Tolerances

from ..state.settings import IntegerList
from ..widgets.factory import figure, paragraphs, table_html
from ..widgets.study_export import study_buttons
from .fields import decibels
from .optimising import Optimising

_IMPAIRMENTS = ("rise", "isolation_db", "stuck_on", "stuck_off")


class HardwareTask(Optimising):
    tab, hint = "Hardware", "A controller's clock, imperfect switches, and random errors."
    manual = "methods/hardware"
    methods = ("quantize", "clock", "impair")

    aspect = param.Selector(
        objects=["Clock", "Switches", "Tolerances"],
        label="Aspect",
        doc="Which imperfection to study.",
    )
    ticks = param.Integer(
        32,
        bounds=(2, 2**24),
        label="Ticks a period",
        doc="How many clock ticks the controller has in one period.",
    )
    min_ticks = param.Integer(
        1,
        bounds=(1, 2**23),
        label="Least pulse (ticks)",
        doc="The shortest pulse or gap that the switches can make.",
    )
    rise = param.Number(
        None,
        bounds=(0, 1),
        step=0.01,
        label="Rise (periods)",
        doc="The time that a switch takes from off to on; empty leaves it as it is.",
    )
    isolation_db = decibels(
        None,
        "Isolation (dB)",
        "How far an open switch's leakage is under a closed one; empty for none.",
    )
    stuck_on = IntegerList(
        label="Stuck on", doc="The numbers of elements whose switch never opens."
    )
    stuck_off = IntegerList(
        label="Stuck off", doc="The numbers of elements whose switch never closes."
    )
    timing = param.Number(
        0.005,
        bounds=(0, 0.5),
        step=0.001,
        label="Timing σ (periods)",
        doc="The standard deviation of each switching edge.",
    )
    amplitude_db = param.Number(
        0.2,
        bounds=(0, 20),
        step=0.1,
        label="Amplitude σ (dB)",
        doc="The standard deviation of each element's gain.",
    )
    phase_deg = param.Number(
        2.0,
        bounds=(0, 180),
        step=0.5,
        label="Phase σ (°)",
        doc="The standard deviation of each element's phase.",
    )
    trials = param.Integer(
        1000,
        bounds=(1, MAX_TRIALS),
        step=100,
        label="Trials",
        doc="How many random arrays to measure.",
    )

    _studies = 0

    def build(self) -> list[Any]:
        widgets = self.widgets
        clock = [
            *self.fields("ticks min_ticks"),
            self.report(
                partial(self._cost, self._rounded, "Rounded"),
                "ticks",
                "min_ticks",
                when=lambda: self.aspect == "Clock",
            ),
            widgets.button(
                "Round to the clock",
                "Round every edge to a tick, and pin the ideal design.",
                partial(self._apply, self._rounded),
            ),
            *self.run_controls(
                "Search the clock's grid for timing that does better than rounding.",
                "Optimise on the clock",
            ),
        ]
        switches = [
            *self.fields("rise isolation_db", "stuck_on stuck_off"),
            self.report(
                partial(self._cost, self._impaired, "Real"),
                *_IMPAIRMENTS,
                when=lambda: self.aspect == "Switches",
            ),
            widgets.button(
                "Apply",
                "Make the design what these switches would run, and pin the ideal one.",
                partial(self._apply, self._impaired),
                "primary",
            ),
        ]
        tolerances = [
            *self.fields("timing amplitude_db", "phase_deg trials", "seed"),
            widgets.button(
                "Run the study", "Measure many arrays with random errors.", self._study, "primary"
            ),
            self.report(self._spread, "_studies"),
            study_buttons(
                self.workspace,
                widgets,
                self.browser,
                lambda: ("tolerances", (self.workspace.tolerances or (None, None))[1]),
            ),
        ]
        groups = dict(
            zip(
                self.param.aspect.objects,
                (widgets.column(*items) for items in (clock, switches, tolerances)),
                strict=True,
            )
        )
        return [
            widgets.field(self, "aspect", pn.widgets.RadioButtonGroup, css_classes=["segments"]),
            self.switched("aspect", groups),
        ]

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        if not visible:
            self.workspace.tolerances, self._studies = None, self._studies + 1

    def _rounded(self, design: tm.Design) -> tm.Design:
        return tm.quantize(design, self.ticks, min_ticks=self.min_ticks)

    def _impaired(self, design: tm.Design) -> tm.Design:
        return tm.impair(design, **{name: getattr(self, name) for name in _IMPAIRMENTS})

    def _cost(self, change: Any, label: str, design: tm.Design) -> str:
        try:
            costs = tm.hardware_cost(design, change(design))
        except tm.InputError as error:
            return paragraphs([str(error)], "warning")
        return table_html(
            ("", "Now", label),
            [(name, *(figure(v, digits=2) for v in pair)) for name, pair in costs.items()],
        )

    def _apply(self, change: Any) -> None:
        ideal = self.workspace.design
        self.workspace.commit(change(ideal))
        self.workspace.pinned = ideal
        if change == self._impaired:
            # The leakage is now part of the design, and must not be added again.
            self.isolation_db = None

    def adopt(self, design: tm.Design) -> None:
        super().adopt(design)
        self.isolation_db = None

    def call(self) -> partial[tm.Result]:
        # The readouts then show what the search gains over rounding.
        self.workspace.pinned = self._rounded(self.workspace.design)
        return partial(
            tm.optimize_on_clock,
            self.workspace.design,
            self.ticks,
            min_ticks=self.min_ticks,
            harmonics="all",
        )

    def _study(self) -> None:
        design = self.workspace.design
        options = {
            name: getattr(self, name)
            for name in ("timing", "amplitude_db", "phase_deg", "trials", "seed")
        }
        options["phi_deg"] = self.workspace.cut_deg

        def show(study: Tolerances) -> None:
            self.workspace.tolerances, self._studies = (design, study), self._studies + 1

        self.runner.study(
            "Tolerances",
            partial(
                tm.tolerance_study, design, harmonics=self.workspace.display.harmonics, **options
            ),
            show,
        )

    def _spread(self, design: tm.Design) -> str:
        studied, study = self.workspace.tolerances or (None, None)
        if study is None or studied != design:
            return paragraphs(["The bands on the patterns will hold 90% of the trials."], "muted")
        rows = [(name, *map(figure, levels)) for name, levels in study.spread().items()]
        key = f"{study.trials:,} trials. The bands on the patterns run from 5% to 95%."
        return table_html(("dB", "5%", "Median", "95%"), rows) + paragraphs([key], "muted")
