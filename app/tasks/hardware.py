"""The design's clock and switches, what they cost, and a tolerance study."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import param

import tmcore as tm
from tmcore.frontend.engine import (
    MAX_TRIALS,
    REFLECTIONS,
    Tolerances,
    faults,
    fitted,
    off_in,
    phase_bits,
    states_for,
)

from ..state.settings import IntegerList
from ..widgets.factory import figure, paragraphs, table_html
from ..widgets.study_export import study_buttons
from .costs import cost_table
from .fields import decibels, titled
from .optimising import Optimising
from .sources import parse_states, states_text
from .task import TaskContext

_FAULTS = ("rise", "stuck_on", "stuck_off")
_OTHER = "other"


def _states_text(hardware: tm.Hardware) -> str:
    if hardware.states is None:
        return ""
    bits = phase_bits(np.array(hardware.states))
    return (
        states_text(hardware.states) if bits is None else "1 bit" if bits == 1 else f"{bits} bits"
    )


def _states_in(text: str) -> Any:
    if bits := re.fullmatch(r"([0-9]{1,9})[ -]?(bits?)?", text.strip().lower()):
        return states_for(int(bits[1]))
    return parse_states(text) if text.strip() else None


class HardwareTask(Optimising):
    tab, hint = "Hardware", "The clock and the switches that every method designs for."
    manual = "methods/hardware"
    methods = ("quantize", "clock", "impair")

    aspect = param.Selector(
        objects=["Clock", "Switches", "Tolerances"],
        label="Aspect",
        doc="The clock, the switches, or a study of random errors.",
    )
    has_clock = param.Boolean(
        False,
        label="The controller has a clock",
        doc="Edges can then come only on its ticks. Without one, they may come at any instant.",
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
    off = param.Selector(
        objects={**titled(REFLECTIONS), "Other": _OTHER},
        label="When off",
        doc="What an open switch shows its antenna. It matters where antennas are coupled.",
    )
    reflection = param.String(
        "0.9:170",
        label="Reflection (size:degrees)",
        doc="The reflection coefficient of an open switch.",
    )
    states = param.String(
        "",
        label="States",
        doc="The only levels that a switch can take: such as 2 bits, or amplitudes and degrees "
        "such as 0.9:0, 0.8:170. Empty for any level.",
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

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._followed: tm.Hardware | None = None
        self.workspace.after_action.append(self._follow)

    def _follow(self) -> None:
        hardware = self.workspace.design.hardware
        if hardware == self._followed:
            return
        self._followed, self.has_clock = hardware, hardware.ticks is not None
        if self.has_clock:
            self.param.update(ticks=hardware.ticks, min_ticks=hardware.min_ticks)
        if isinstance(hardware.off, str):
            self.off = hardware.off
        else:
            self.param.update(off=_OTHER, reflection=states_text([hardware.off]))
        self.param.update(isolation_db=hardware.isolation_db, states=_states_text(hardware))

    def restore(self, values: Any) -> None:
        super().restore(values)
        # A link of an earlier release may hold an isolation that its design has yet to be given.
        is_pending = "has_clock" not in values and "aspect" in values and self.isolation_db
        self._followed = self.workspace.design.hardware if is_pending else None

    def edited(self, name: str) -> None:
        if name in ("ticks", "min_ticks"):
            self.has_clock = True
        # If the edit is refused, the controls go back to the design's hardware.
        self._followed = None
        if changes := self._changes(name):
            self.workspace.commit(self.workspace.design.with_hardware(**changes))

    def _changes(self, name: str) -> dict[str, Any]:
        """The parts of the hardware that a setting stands for."""
        match name:
            case "has_clock" | "ticks" | "min_ticks" if self.has_clock:
                return {"ticks": self.ticks, "min_ticks": self.min_ticks}
            case "has_clock":
                return {"ticks": None, "min_ticks": 1}
            case "isolation_db":
                return {"isolation_db": self.isolation_db}
            case "off" | "reflection":
                return {"off": off_in(self.reflection if self.off == _OTHER else self.off)}
            case "states":
                return {"states": _states_in(self.states)}
        return {}

    def build(self) -> list[Any]:
        widgets = self.widgets
        clock = [
            *self.fields("has_clock", "ticks min_ticks"),
            self.report(
                self._clock_cost, "ticks", "min_ticks", when=lambda: self.aspect == "Clock"
            ),
            widgets.button(
                "Round to the clock",
                "Round every edge to a tick, and pin the design as it is now.",
                partial(self._apply, self._rounded),
            ),
            *self.run_controls(
                "Search the clock's grid for timing that does better than rounding.",
                "Optimise on the clock",
            ),
        ]
        reflection = widgets.field(self, "reflection")
        self.show_when(reflection, "off", [_OTHER])
        switches = [
            *self.fields("isolation_db off"),
            reflection,
            *self.fields("states", "rise stuck_on stuck_off"),
            self.report(
                self._switch_cost, "isolation_db", *_FAULTS, when=lambda: self.aspect == "Switches"
            ),
            widgets.button(
                "Apply",
                "Give the pulses this rise time, these failures and these states, and pin the "
                "design as it is now.",
                partial(self._apply, self._impaired),
                "primary",
            ),
        ]
        tolerances = [
            *self.fields("timing amplitude_db", "phase_deg trials", "seed"),
            widgets.button(
                "Run the study", "Measure many arrays with random errors.", self._study, "primary"
            ),
            self.report(self._spread, "studies"),
            study_buttons(
                self.workspace,
                widgets,
                self.browser,
                lambda: ("tolerances", (self.workspace.tolerances or (None, None))[1]),
            ),
        ]
        groups = {"Clock": clock, "Switches": switches, "Tolerances": tolerances}
        return [widgets.segments(self, "aspect"), self.switched("aspect", groups)]

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        if not visible:
            self.workspace.tolerances, self.studies = None, self.studies + 1

    def _rounded(self, design: tm.Design) -> tm.Design:
        return tm.quantize(design, self.ticks, min_ticks=self.min_ticks)

    def _impaired(self, design: tm.Design) -> tm.Design:
        design = design.with_hardware(isolation_db=self.isolation_db)
        if design.hardware.states is not None and faults(design):
            design = fitted(design)
        stated = {name: getattr(self, name) for name in _FAULTS}
        is_sound = self.rise is None and not self.stuck_on and not self.stuck_off
        return design if is_sound else tm.impair(design, **stated)

    def _clock_cost(self, design: tm.Design) -> str:
        if design.hardware.ticks is not None and not faults(design):
            return paragraphs(["The pulses are on the clock, and methods keep them so."], "muted")
        return cost_table(design, self._rounded, ("Now", "Rounded"))

    def _switch_cost(self, design: tm.Design) -> str:
        return cost_table(
            design.replace(hardware=None), lambda _: self._impaired(design), ("Ideal", "Real")
        )

    def _apply(self, change: Callable[[tm.Design], tm.Design]) -> None:
        before = self.workspace.design
        if (changed := change(before)) != before:
            self.workspace.commit(changed)
            self.workspace.pinned = before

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
            self.workspace.tolerances, self.studies = (design, study), self.studies + 1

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
