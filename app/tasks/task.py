"""What all task panels have in common."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from tmcore import Design, InputError
from tmcore.frontend.engine import peak_direction

from ..jobs.runner import Runner
from ..state.display import MAPS_TAB
from ..state.relaying import recipe
from ..state.settings import Settings
from ..state.workspace import Workspace
from ..views.view import TextView, View
from ..widgets.browser_channel import BrowserChannel
from ..widgets.factory import WidgetFactory, escaped, manual_link

ViewMakers = dict[str, Callable[[], View]]


def introduction(hint: str, paper: tuple[str, str] | None, manual: str) -> str:
    parts = [escaped(hint)]
    if paper is not None:
        authors, title = map(escaped, paper)
        parts.append(f'<cite title="{title}">After {authors}.</cite>')
    return f'<p class="muted">{" ".join(parts)} {manual_link(manual, "Manual")}</p>'


@dataclass(frozen=True)
class TaskContext:
    """What a task works with."""

    workspace: Workspace
    widgets: WidgetFactory
    browser: BrowserChannel
    runner: Runner


class Task(Settings):
    """A method's settings, and the panel, made on first use, that edits and runs them."""

    #: Its tab's label, and a sentence on what it is for.
    tab: ClassVar[str]
    hint: ClassVar[str]
    #: Its page of the manual, and the authors and the title of its paper, if it has one.
    manual: ClassVar[str] = ""
    paper: ClassVar[tuple[str, str] | None] = None
    #: The `Origin.method` of the designs that it makes.
    methods: ClassVar[tuple[str, ...]] = ()
    #: The settings that state a goal, and which one. Each follows the design's.
    goal_fields: ClassVar[dict[str, str]] = {}
    #: The settings that make its designs, and those of them that aim a harmonic's beam.
    recipe_fields: ClassVar[tuple[str, ...]] = ()
    beam_fields: ClassVar[dict[str, int]] = {}

    #: Whether a file has been opened, so that the answers on screen were given for it.
    has_opened = False
    #: Counts its studies, so that a report on the last one can follow.
    studies = 0

    def __init__(self, context: TaskContext) -> None:
        super().__init__()
        self.context = context
        self.workspace, self.widgets, self.browser, self.runner = (
            context.workspace,
            context.widgets,
            context.browser,
            context.runner,
        )
        self.visible = False
        #: The views inside its panel.
        self.views: list[View] = []
        if self.goal_fields:
            self.workspace.param.watch(self._follow_goals, "design")
        if self.recipe_fields:
            self.workspace.after_action.append(self._follow_recipe)

    @cached_property
    def panel(self) -> Any:
        text = introduction(self.hint, self.paper, self.manual)
        head = [self.widgets.text(text)] if self.hint else []
        return self.widgets.column(*head, *self.build(), gap=9)

    def build(self) -> list[Any]:
        raise NotImplementedError

    def details(self) -> ViewMakers:
        """The tabs that it adds under the patterns."""
        return {}

    def adopt(self, design: Design) -> None:
        """Show the settings that made a design."""
        self.restore(design.origin.settings)

    def present(self, design: Design) -> None:
        """Turn to this task, with the harmonics that tell most about one of its designs."""
        display = self.workspace.display
        view = {
            "harmonics": self.harmonics_to_show(design),
            "floor_db": display.param.floor_db.default,
        }
        if design.array.is_planar:
            view |= {"detail": MAPS_TAB, "phi_deg": design.origin.settings.get("phi_deg", 0.0)}
        display.restore({"task": self.tab, **view})

    def harmonics_to_show(self, design: Design) -> tuple[int, ...]:
        return design.useful_harmonics or self.workspace.display.param.harmonics.default

    @property
    def guest(self) -> "Task | None":
        """Another task whose controls appear in this one's panel."""
        return None

    def run(self) -> None:
        """What its main button does."""
        raise InputError(f"{self.tab} has nothing to run")

    def shown(self, visible: bool) -> None:
        """Called when its panel appears, and when it goes."""
        self.visible = visible

    def place(self, angle: Any) -> None:
        """Called, while its panel is open, on a double click on an empty part of the patterns."""

    def reopened(self, gesture: Hashable) -> None:
        """Called when a link has opened on its panel."""

    def remake(self, made: Design, name: str) -> None:
        """Take on a closed form's design, and say so if it replaces work that no slider repeats."""
        before = self.workspace.design
        self.workspace.adjust(made, name)
        self.turn_cut(made)
        if before.origin.method not in ("taper", made.origin.method) or recipe(before) is None:
            self.workspace.tell_discarded(f"{name} replaced this design's own timing.", before)

    def turn_cut(self, design: Design) -> None:
        """Show the cut in which a design's beam was aimed."""
        if "phi_deg" in design.origin.settings:
            self.workspace.display.restore({"phi_deg": design.origin.settings["phi_deg"]})

    def _follow_recipe(self) -> None:
        """After every action, so that no link, edit or run leaves a control out of step."""
        design = self.workspace.design
        settings = design.origin.settings
        if design.origin.method not in self.methods:
            return
        values = {name: settings[name] for name in self.recipe_fields if name in settings}
        if settings.get("edited"):
            for name, order in self.beam_fields.items():
                if (peak := peak_direction(design, order)) is not None:
                    phi_name = "phi_deg" if order else "carrier_phi_deg"
                    values[name], values[phi_name] = peak.rounded(1)
            values = {name: values[name] for name in self.recipe_fields if name in values}
        self.restore({k: v for k, v in values.items() if v not in (None, getattr(self, k))})

    def _follow_goals(self, event: Any) -> None:
        old, new = event.old.goals, event.new.goals
        changed = (
            name
            for name, goal in self.goal_fields.items()
            if getattr(old, goal) != getattr(new, goal)
        )
        values = {name: getattr(new, self.goal_fields[name]) for name in changed}
        self.restore({name: None if isinstance(v, str) else v for name, v in values.items()})

    def reset(self, keep: Collection[str] = ()) -> None:
        super().reset(keep)
        goals = self.workspace.design.goals
        stated = {name: getattr(goals, goal) for name, goal in self.goal_fields.items()}
        self.restore({name: value for name, value in stated.items() if value is not None})
        # The settings that mirror the design follow it again.
        self.workspace.param.trigger("design")

    def edited(self, name: str) -> None:
        """Emptying a limit's box takes that goal from the design, which would otherwise keep it."""
        if name in self.goal_fields and getattr(self, name) is None:
            self.workspace.commit(
                self.workspace.design.with_goals(**{self.goal_fields[name]: None})
            )

    def restore_list(self, names: Sequence[str], values: Any) -> None:
        if isinstance(values, list):
            self.restore(dict(zip(names, values, strict=False)))

    def show_when(self, item: Any, name: str, values: Collection[Any]) -> None:
        self.widgets.show_when(item, self, name, values)

    def if_planar(self, build: Callable[[], list[Any]]) -> Any:
        """Controls that show, and are first made, when the array is planar."""
        return self.widgets.while_true(lambda: self.workspace.is_planar, build)

    def phi_note(self, example: str) -> Any:
        line = f"On a planar array, type a direction as θ/φ, such as {example}."
        return self.if_planar(lambda: [self.widgets.note(line)])

    def phis(self, *names: str) -> dict[str, Any]:
        """These settings as arguments, which a linear array takes none of."""
        return {name: getattr(self, name) for name in names if self.workspace.is_planar}

    def switched(self, name: str, groups: dict[str, list[Any]]) -> Any:
        return self.widgets.switched(self, name, groups)

    def fields(self, *lines: str) -> list[Any]:
        return self.widgets.fields(self, *lines)

    def report(
        self, write: Callable[[Design], str], *watched: str, when: Callable[[], bool] = lambda: True
    ) -> Any:
        """Text that follows the design and the named attributes, `when` it is in sight."""
        view = TextView(
            self.workspace,
            self.widgets,
            write,
            lambda: {n: getattr(self, n) for n in watched},
            when,
        )
        self.views.append(view)
        return view.layout
