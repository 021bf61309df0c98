"""Adaptive nulling: the scenario, tracking, and the methods."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, ClassVar

import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import (
    Trial,
    as_simulated,
    before_nulling,
    blind_trial,
    is_linear,
    paper_pso,
)

from ..jobs.warm import SYNTHESIS_READY
from ..state.relaying import recipe
from ..views.charts.readings import Readings
from ..widgets.browser_channel import Message
from ..widgets.factory import NOTHING_DB, figure, paragraphs, table_html
from .fields import decibels
from .optimising import Optimising
from .sources import MAX_SOURCES, parse_sources, sources_text
from .task import TaskContext, ViewMakers

# Up to these sizes a solution takes a moment, so the array re-nulls during a drag. Beyond them
# it does so on release, in a worker.
_LIVE_ELEMENTS, _LIVE_APERTURE, _LIVE_JAMMERS = 32, 32.0, 6
_NEW_JAMMER_DB = 30.0
_NEW_JAMMER_ANGLES = (40, -55, 25, -30, 65, -75, 50, -42)
_METHODS = {"Known": "auto", "Blind": "blind", "PSO": "pso", "DE": "de"}
_KNOWN = "Knows each jammer's direction, and solves for the nulls directly."
_BLIND = "Knows nothing of the jammers. It switches, reads the total power, and learns from that."
_SWARM = (
    "A search by trial, as Poli et al. did: it sees only the received powers, never the directions."
)


def _is_quick_to_null(design: tm.Design) -> bool:
    small = design.elements <= _LIVE_ELEMENTS and design.array.aperture <= _LIVE_APERTURE
    small = small and is_linear(design)
    return small and len(design.scenario.jammers) <= _LIVE_JAMMERS and SYNTHESIS_READY.is_set()


class NullTask(Optimising):
    tab, hint = "Null", "Put nulls on jammers by changing the durations."
    manual = "methods/nulling"
    paper = (
        "Poli et al., 2011",
        "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum Power Losses",
    )
    methods = ("null",)
    goal_fields: ClassVar = {"sll_db": "sll_db", "depth_db": "jammer_null_db"}

    method = param.Selector(
        objects=_METHODS,
        label="Method",
        doc="Null from known directions, blind from power readings, or by a search of trials.",
    )
    jammers = param.String(
        "",
        label="Jammers (angle:dB, ...)",
        doc="Each jammer's angle and power, such as -68:30; or double-click the pattern plot.",
    )
    signal_deg = param.Number(
        0.0,
        bounds=(-90, 90),
        label="Signal (°)",
        doc="Where the wanted signal comes from, from broadside.",
    )
    signal_phi_deg = param.Number(
        0.0, bounds=(-360, 360), label="The signal's φ (°)", doc="The cut that its angle lies in."
    )
    signal_db = decibels(0.0, "Signal (dB)", "The wanted signal's power at one element.")
    noise_db = decibels(-30.0, "Noise (dB)", "The noise power at the receiver.")
    harmonic = param.Integer(
        None,
        bounds=(-1000, 1000),
        label="Received on harmonic",
        doc="The order that is received, and so gets the nulls; empty for the main one.",
    )
    tracking = param.Boolean(
        True,
        label="Re-null when a jammer moves",
        doc="Solve again from the last solution when a jammer is dragged or retyped.",
    )
    sll_db = decibels(
        None, "SLL (dB)", "A limit on the sidelobes; empty keeps about the starting design's."
    )
    depth_db = decibels(None, "Depth (dB)", "How deep the nulls must be; empty for exact nulls.")
    band = param.Number(
        None,
        bounds=(0.001, 1),
        step=0.01,
        label="Band ±",
        doc="The most that a duration may change; empty for no limit.",
    )
    loss_term = param.Boolean(
        True,
        label="Count the sideband loss",
        doc="Add the carrier's share of the power to the blind cost (eq. 8).",
    )
    phase_bits = param.Integer(
        0,
        bounds=(0, 16),
        label="Low bits L",
        doc="How many of the phase shifters' lowest bits the blind search may set.",
    )
    shifter_bits = param.Integer(
        6, bounds=(1, 16), label="Shifter bits B", doc="How many bits each phase shifter has."
    )
    snapshots = param.Integer(
        10_000,
        bounds=(1, 10**9),
        step=1000,
        label="Snapshots",
        doc="How many samples a reading averages; 10,000 make it good to about 1%.",
    )
    ticks = param.Integer(
        None,
        bounds=(2, 65_536),
        label="Clock (ticks)",
        doc="The switching clock's ticks in a period; empty for the hardware's, if any.",
    )
    amplitude_db = param.Number(
        0.0,
        bounds=(0, 20),
        step=0.1,
        label="Amplitude error (dB)",
        doc="The RMS error of each element's gain, which the array does not know.",
    )
    phase_deg = param.Number(
        0.0,
        bounds=(0, 180),
        label="Phase error (°)",
        doc="The RMS error of each element's phase, which the array does not know.",
    )

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        self._outcome: tuple[tm.Design | None, Sequence[str]] = (None, ())
        self._count = self.workspace.design.elements
        self._real_array: tm.Design | None = None
        self.workspace.param.watch(lambda _: self._follow(), "design")
        self.param.watch(lambda _: self._mark_jammers(), "method")
        self.browser.listen("move-jammer", self._move)
        self.browser.listen("remove-jammer", lambda message: self._remove(message.get("index")))

    def default_solvers(self) -> tuple[Any, ...]:
        return paper_pso(self.workspace.design.elements), tm.DE(generations=500)

    def details(self) -> ViewMakers:
        readings: ViewMakers = {
            "Readings": partial(Readings, self.workspace, self.widgets, self.runner)
        }
        return readings if self.method == "blind" else super().details()

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self._mark_jammers()

    def _mark_jammers(self) -> None:
        self.workspace.jammers_unknown = self.visible and self.method != "auto"

    def _follow(self) -> None:
        design = self.workspace.design
        scenario, signal = design.scenario, design.scenario.signal
        self.param.update(
            jammers=sources_text(scenario.jammers),
            signal_deg=signal.angle_deg,
            signal_phi_deg=signal.phi_deg,
            signal_db=signal.power_db,
            noise_db=scenario.noise_db,
            harmonic=scenario.harmonic,
        )
        if design.elements != self._count:
            self._count, self.particles = design.elements, paper_pso(design.elements).particles

    def present(self, design: tm.Design) -> None:
        super().present(design)
        self.workspace.display.floor_db = -80

    def harmonics_to_show(self, design: tm.Design) -> tuple[int, ...]:
        return tuple(sorted({0, 1, 2, design.scenario.harmonic or 0}))

    def build(self) -> list[Any]:
        widgets = self.widgets
        blind = [widgets.note(_BLIND), *self.fields("snapshots ticks", "amplitude_db phase_deg")]
        swarm_controls = widgets.column(
            widgets.note(_SWARM),
            *self.fields("phase_bits shifter_bits", "loss_term"),
        )
        self.show_when(swarm_controls, "method", ["pso", "de"])
        limits = self.fields("sll_db depth_db band")[0]
        self.show_when(limits[1], "method", ["auto", "pso", "de"])
        hint = "Search thoroughly for the nulls with the least loss."
        run, advanced = self.run_controls(hint, "Null the jammers", race=False)
        return [
            *self.fields("jammers"),
            self.phi_note("40/90:30"),
            widgets.row(
                widgets.button(
                    "Add jammer",
                    "Add a 30 dB jammer; then drag it on the patterns, or press Null the jammers.",
                    self._add_somewhere,
                ),
                widgets.button(
                    "Remove last",
                    "Remove the last jammer; a double-click on the plot removes any.",
                    self._remove_last,
                ),
            ),
            widgets.segments(self, "method"),
            run,
            self.report(self._describe, "method"),
            self.switched("method", {"auto": [widgets.note(_KNOWN)], "blind": blind}),
            swarm_controls,
            limits,
            *self.fields("signal_deg signal_db noise_db"),
            self.if_planar(lambda: self.fields("signal_phi_deg")),
            *self.fields("harmonic", "tracking"),
            advanced,
        ]

    def _describe(self, design: tm.Design) -> str:
        if not design.scenario.jammers:
            return paragraphs(["Double-click the pattern plot to add a jammer there."], "muted")
        real = as_simulated(design)
        depths = zip(design.scenario.jammers, tm.null_depths_db(real), strict=True)
        rows = [
            (
                f"J{number}",
                f"{jammer.direction:z.1f}",
                "exact" if depth and depth < NOTHING_DB else figure(depth, "dB"),
            )
            for number, (jammer, depth) in enumerate(depths, 1)
        ]
        tracked, notes = self._outcome
        return table_html(
            ("", "Angle", "Null depth" if real is design else "True depth"), rows
        ) + paragraphs(notes if tracked == design else (), "warning")

    def edited(self, name: str) -> None:
        super().edited(name)
        if name in ("jammers", "signal_deg", "signal_phi_deg", "signal_db", "noise_db", "harmonic"):
            signal = tm.Source(self.signal_deg, self.signal_db, self.signal_phi_deg)
            jammers = parse_sources(self.jammers) if name == "jammers" else self._jammers()
            self._change(tm.Scenario(signal, jammers, self.noise_db, self.harmonic))

    def _jammers(self) -> list[tm.Source]:
        return list(self.workspace.design.scenario.jammers)

    def _with_jammers(self, jammers: list[tm.Source]) -> tm.Scenario:
        return self.workspace.design.scenario.replace(jammers=jammers)

    def _add_somewhere(self) -> None:
        self.place(_NEW_JAMMER_ANGLES[len(self._jammers()) % len(_NEW_JAMMER_ANGLES)])

    def place(self, angle: Any) -> None:
        checks.integer("the number of jammers", len(self._jammers()) + 1, 1, MAX_SOURCES)
        self._change(
            self._with_jammers(
                [*self._jammers(), tm.Source(angle, _NEW_JAMMER_DB, self.workspace.cut_deg)]
            )
        )

    def _remove_last(self) -> None:
        if self._jammers():
            self._remove(len(self._jammers()) - 1)

    def _remove(self, index: Any) -> None:
        jammers = self._jammers()
        del jammers[checks.integer("the jammer's index", index, 0, len(jammers) - 1)]
        self._change(self._with_jammers(jammers))

    def _move(self, message: Message) -> None:
        jammers = self._jammers()
        index = checks.integer("the jammer's index", message.get("index"), 0, len(jammers) - 1)
        jammers[index] = jammers[index].replace(
            angle_deg=message.get("angle"), phi_deg=self.workspace.cut_deg
        )
        gesture = checks.integer("the gesture", message.get("gesture"))
        self._change(self._with_jammers(jammers), gesture, bool(message.get("released")))

    def _limits(self) -> dict[str, Any]:
        return {"sll_db": self.sll_db, "depth_db": self.depth_db, "band": self.band}

    def _change(
        self, scenario: tm.Scenario, gesture: Hashable = None, released: bool = True
    ) -> None:
        gesture = object() if gesture is None else gesture
        before = self.workspace.design
        design = before.replace(scenario=scenario)
        self.workspace.commit(design, gesture)
        # Adding or removing a jammer only sets the scene, and asks for nothing.
        has_moved = len(scenario.jammers) == len(before.scenario.jammers) > 0
        if not (self.tracking and has_moved and self.visible):
            return
        is_own_timing = before.origin.method != "null" and recipe(before) is None
        if self.method == "auto" and is_own_timing and tm.analyze(before, ()).switches:
            self.workspace.tell_discarded("Re-nulling has changed this design's timing.", before)
        if self.method != "auto":
            # The array must not be told where the jammers went.
            if released and self.method == "blind" and "learned" in design.origin.settings:
                self._adapt(design, with_swarm=False, gesture=gesture)
        elif _is_quick_to_null(design):
            result = tm.track_nulls(design, **self._limits())
            missed = [str(row) for row in result.requirements if not row.met]
            self._outcome = (result.design, (*missed, *result.notes))
            self.workspace.commit(result.design, gesture)
        elif released:
            quick = tm.MultiStart(restarts=1)
            self.runner.optimise(
                "auto",
                tm.optimize_null,
                before_nulling(design),
                method=quick,
                gesture=gesture,
                **self._limits(),
            )

    def optimise(self, label: str = "", compare: bool = False) -> None:
        if self.method == "blind":
            self._adapt(self.workspace.design, with_swarm=True, follow=False)
            return
        is_swarm = self.method != "auto"
        term = f"{self.method}, {'with' if self.loss_term else 'no'} loss term"
        super().optimise(term if is_swarm else "", compare=is_swarm)

    def _adapt(self, design: tm.Design, **options: Any) -> None:
        names = ("snapshots", "ticks", "amplitude_db", "phase_deg", "sll_db", "band", "seed")
        settings = {name: getattr(self, name) for name in names}
        self.runner.optimise(
            "blind", blind_trial, design, then=self._show_as_built, **settings, **options
        )

    def _show_as_built(self, trial: tm.Result) -> None:
        if isinstance(trial, Trial) and trial.as_built.array != trial.design.array:
            self.workspace.pinned = self._real_array = trial.as_built
            self.workspace.tell(
                "Pinned: the real array, with its errors. The nulls are made for it."
            )
        elif self.workspace.pinned is self._real_array:
            self.workspace.pinned = None

    def call(self) -> partial[tm.Result]:
        bits = {name: getattr(self, name) for name in ("loss_term", "phase_bits", "shifter_bits")}
        return partial(
            tm.optimize_null, before_nulling(self.workspace.design), **self._limits(), **bits
        )
