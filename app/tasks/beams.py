"""Any mix of goals: draw beams, masks and nulls, set limits, and meet them all in one run."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
import param

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import LIMITED_PSO
from tmcore.frontend.examples import EXAMPLES
from tmcore.frontend.files import beams_to_json, parse_json, read_beams

from ..state import goal_editing
from ..state.display import MAX_CURVES
from ..widgets.browser_channel import Message
from ..widgets.factory import paragraphs
from .goal_form import BeamForm, LimitForm, NullForm
from .optimising import Optimising
from .task import TaskContext

_NEW_BEAMS = {
    "A beam": "sum",
    "A difference pattern": "difference",
    "Several beams": "multi",
    "A flat top": "flat",
    "A free-form mask": "mask",
    "A cosecant-squared mask": goal_editing.COSECANT,
}
_FROM_LINK = "link"
_DRAWING = (
    "Drag the corners and edges on the plot. Double-click an edge to add a point, or a point to "
    "remove it."
)


class BeamsTask(Optimising):
    tab, hint = "Beams", "State beams, masks, nulls and limits, and meet them together."
    manual = "methods/beamforming"
    paper = ("Poli et al., 2011", "Harmonic Beamforming in Time-Modulated Linear Arrays")
    methods = ("beams",)

    aspect = param.Selector(
        objects=["Patterns", "Nulls", "Limits"], label="Aspect", doc="Which goals to edit."
    )
    goal = param.Integer(1, bounds=(0, 100))
    #: Links of version 1.0 kept these goals beside the design, as JSON text.
    specification = param.String("")

    _is_from_old_link = False

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        parts = (lambda: self.workspace.design, self._use)
        self._beam, self._nulls, self._limits = (
            BeamForm(*parts),
            NullForm(*parts),
            LimitForm(*parts),
        )
        self._parts: dict[str, Any] = {}
        self._shown: tuple[Any, ...] = ()
        #: The drag under way, and the goals as they were when it began.
        self._drag: tuple[int, tm.Goals] | None = None
        self.workspace.after_action.append(self._follow)
        self.browser.accept_files("beams", self._open)
        self.browser.listen("move-goal", self._move)
        self.browser.listen("toggle-goal", self._toggle)

    def default_solvers(self) -> tuple[Any, ...]:
        return (LIMITED_PSO,)

    @property
    def _goals(self) -> tm.Goals:
        return self.workspace.design.goals

    @property
    def _index(self) -> int:
        return min(self.goal, len(self._goals.beams) - 1)

    def _follow(self) -> None:
        goals = self._goals
        now = (goals, self._index, self.specification)
        if not self._parts or now == self._shown:
            return
        self._shown = now
        self._limits.show()
        self._nulls.show()
        self._parts["form"].visible = bool(goals.beams)
        if goals.beams:
            self._beam.show(self._index)
            names = {f"h = {goal.harmonic}": index for index, goal in enumerate(goals.beams)}
            self._parts["beams"].param.update(options=names, value=self._index)
        examples = {row[0]: name for name, row in EXAMPLES.items()}
        examples |= {"The goals saved in this link": _FROM_LINK} if self._from_link() else {}
        menu = {"": {"Add …": ""}, "Add": _NEW_BEAMS, "Replace the beams with": examples}
        if self._parts["menu"].groups != menu:
            self._parts["menu"].groups = menu

    def _use(self, goals: tm.Goals, gesture: Hashable = None) -> None:
        before, display = self._orders(self._goals), self.workspace.display
        self.workspace.commit(self.workspace.design.with_goals(goals), gesture)
        if (orders := self._orders(goals)) != before and orders:
            display.assign("harmonics", sorted({0, *orders})[:MAX_CURVES])

    @staticmethod
    def _orders(goals: tm.Goals) -> set[int]:
        return {goal.harmonic for goal in goals.beams} | {null.harmonic for null in goals.nulls}

    def harmonics_to_show(self, design: tm.Design) -> tuple[int, ...]:
        return tuple(sorted({0, *self._orders(design.goals)}))[:MAX_CURVES]

    def shown(self, visible: bool) -> None:
        super().shown(visible)
        self.workspace.editing_goals = visible
        self._follow()

    def _from_link(self) -> tm.Goals | None:
        with suppress(tm.InputError):
            return tm.Goals.from_dict(parse_json(self.specification)).replace(
                objective="useful-power"
            )
        return None

    def restore(self, values: Any) -> None:
        self._is_from_old_link = "specification" in values and "aspect" not in values
        super().restore(values)

    def reopened(self, gesture: Hashable) -> None:
        """An old link that showed its goals as masks now has them in the design."""
        if self._is_from_old_link and (goals := self._from_link()):
            self.workspace.commit(
                self.workspace.design.with_goals(self._goals.updated(goals)), gesture
            )
            self.specification = ""

    def _add(self, choice: str) -> None:
        self._parts["menu"].value = ""
        if choice in _NEW_BEAMS.values():
            design, cut_deg = self.workspace.design, self.workspace.cut_deg
            self._use(goal_editing.with_new_beam(design, choice, cut_deg))
        elif example := (EXAMPLES[choice][2] if choice in EXAMPLES else self._from_link()):
            self._use(self._goals.replace(beams=()).updated(example))
        self.goal = len(self._goals.beams) - 1

    def place(self, angle: Any = None) -> None:
        self._use(
            goal_editing.with_new_null(
                self.workspace.design, self._nulls.harmonic, angle, self.workspace.cut_deg
            )
        )

    def _move(self, message: Message) -> None:
        gesture, handle = (
            checks.integer("the gesture", message.get("gesture")),
            message.get("handle"),
        )
        if self._drag is None or self._drag[0] != gesture:
            self._drag = (gesture, self._goals)
        by_deg, by_db = (
            checks.number("a drag", message.get(key), -1e4, 1e4) for key in ("degrees", "decibels")
        )
        by_deg *= goal_editing.side_of(self._drag[1], handle, self.workspace.cut_deg)
        self._use(goal_editing.moved(self._drag[1], handle, by_deg, by_db), gesture)
        if handle and handle[0] == "beams":
            self.goal = handle[1]

    def _toggle(self, message: Message) -> None:
        angle = checks.angle("the angle", message.get("angle"))
        angle *= goal_editing.side_of(self._goals, message.get("handle"), self.workspace.cut_deg)
        self._use(goal_editing.toggled(self._goals, message.get("handle"), angle))

    def _open(self, content: bytes, name: str) -> None:
        design, goals = read_beams(content, name, self.workspace.design)
        self.workspace.display.task = self.tab
        self.workspace.commit(design.with_goals(goals))
        self.workspace.display.assign("harmonics", self.harmonics_to_show(self.workspace.design))

    def _save(self) -> None:
        if self._goals.is_empty:
            raise tm.InputError("there is no goal to save")
        self.browser.download(
            "beams.json", beams_to_json(self.workspace.design, self._goals).encode()
        )

    def _beam_controls(self) -> list[Any]:
        widgets, form = self.widgets, self._beam
        menu = widgets.make(
            pn.widgets.Select,
            "Add a goal for another harmonic.",
            groups={"": {"Add …": ""}},
            label="Beam or mask",
        )
        widgets.on_choice(menu, self._add, lambda: "")
        beams = widgets.make(
            pn.widgets.RadioButtonGroup, "The goal to edit.", css_classes=["segments"]
        )
        widgets.on_choice(beams, partial(self.assign, "goal"), lambda: self._index)
        remove = widgets.button(
            "Remove",
            "Remove this harmonic's goal.",
            lambda: self._use(goal_editing.without(self._goals, "beams", self._index)),
            width=66,
        )
        extras = {
            "difference": "null_db ripple_db",
            "multi": "ripple_db",
            "flat": "flat_half_width_deg ripple_db",
        }
        groups = {shape: widgets.fields(form, line) for shape, line in extras.items()}
        area = {"height": 74, "css_classes": ["points"], "max_length": 20_000}

        def points() -> list[Any]:
            names = ("upper", "lower")
            return [widgets.field(form, name, pn.widgets.TextAreaInput, **area) for name in names]

        groups["mask"] = [
            widgets.note(_DRAWING),
            self.widgets.fold("Points", "Type the mask's corners.", points),
        ]
        regions = widgets.row(widgets.field(form, "half_width_deg"), widgets.field(form, "sll_db"))
        widgets.show_when(regions, form, "shape", ["sum", *extras])
        body = widgets.column(
            widgets.row(beams, remove, gap=6),
            *widgets.fields(form, "harmonic shape", "directions level_db"),
            regions,
            widgets.switched(form, "shape", groups),
        )
        self._parts = {"menu": menu, "beams": beams, "form": body}
        return [menu, body]

    def build(self) -> list[Any]:
        widgets = self.widgets
        placing = (
            "Or double-click the plot. Drag a null's triangle to move it and to set its depth."
        )
        groups = {
            "Patterns": self._beam_controls(),
            "Nulls": [
                *widgets.fields(self._nulls, "nulls"),
                widgets.row(
                    widgets.field(self._nulls, "harmonic"),
                    widgets.button("Add a null", "Add a null, to drag on the plot.", self.place),
                ),
                widgets.note(placing),
            ],
            "Limits": widgets.fields(
                self._limits,
                "sll_db hpbw_deg",
                "min_gain_dbi max_loss_percent",
                "max_switches other_sbl_db",
                "objective",
                "free_amplitudes free_phases",
            ),
        }
        files = widgets.row(
            widgets.file_button(
                "Open goals", "Read an array and its goals from a JSON file.", "beams"
            ),
            widgets.button(
                "Save goals", "Save these goals, as the tmcore command reads them.", self._save
            ),
        )
        self._follow()
        buttons, advanced = self.run_controls("Find timing that meets every goal.")
        return [
            buttons,
            self.report(lambda design: paragraphs(tm.beam_conflicts(design), "warning")),
            self.phi_note("30/45"),
            widgets.segments(self, "aspect"),
            self.switched("aspect", groups),
            advanced,
            self.widgets.fold("Goals file", "Open or save the goals.", lambda: [files]),
        ]

    def call(self) -> partial[tm.Result]:
        if self._goals.is_empty:
            raise tm.InputError("there is no goal to meet: add a beam, a null or a limit")
        return partial(tm.optimize, self.workspace.design)
