"""One visitor's dashboard: its views, its tasks, and the link that saves them."""

from functools import partial
from typing import Any

import panel as pn

import tmcore as tm

from ..jobs.runner import Runner
from ..lessons.panel import LearnTask
from ..state import share, shelf
from ..state.display import MAPS_TAB, SOLID_TAB
from ..state.settings import Settings
from ..state.workspace import Workspace
from ..tasks.antennas import AntennasTask
from ..tasks.array import ArrayTask
from ..tasks.beams import BeamsTask
from ..tasks.code import CodeTask
from ..tasks.files.task import FilesTask
from ..tasks.hardware import HardwareTask
from ..tasks.null import NullTask
from ..tasks.optimising import Optimising
from ..tasks.receive import ReceiveTask
from ..tasks.sideband import SidebandTask
from ..tasks.steer import SteerTask
from ..tasks.suppress import SuppressTask
from ..tasks.task import Task, TaskContext, ViewMakers
from ..views.charts.harmonic_map import HarmonicMap
from ..views.charts.orders import Orders
from ..views.editor.editor import Editor
from ..views.editor.table import TimingTable
from ..views.maps.maps import Maps, Solid
from ..views.pattern.pattern import Patterns
from ..views.pattern.play import Play
from ..views.picture.picture import Picture
from ..views.power.power import PowerBars
from ..views.probe.phasors import Phasors
from ..views.probe.probe import Probe, ProbeView
from ..views.readouts.figures import Figures
from ..views.readouts.goal_strip import GoalStrip
from ..views.readouts.readouts import Readouts
from ..views.shelf.table import ShelfTable
from ..views.view import View
from ..widgets.browser_channel import BrowserChannel, Message
from ..widgets.factory import WidgetFactory, as_set, edit
from . import header
from .frame import frame
from .navigation import Navigation
from .presets import FIRST_PRESET, PresetMenu
from .refresh import Refresher
from .run_box import run_box
from .tabs import Details
from .vault import Vault

_METHODS = (
    ArrayTask,
    AntennasTask,
    SuppressTask,
    SteerTask,
    BeamsTask,
    ReceiveTask,
    NullTask,
    SidebandTask,
    CodeTask,
    HardwareTask,
)


class Workbench:
    def __init__(self) -> None:
        pn.extension("tabulator", "katex")
        self.workspace = workspace = Workspace(tm.preset(FIRST_PRESET))
        self.widgets, self.browser, self.runner = widgets, browser, runner = (
            WidgetFactory(workspace),
            BrowserChannel(workspace),
            Runner(workspace),
        )
        context = TaskContext(workspace, widgets, browser, runner)
        files = FilesTask(context)
        methods = (kind(context) for kind in _METHODS)
        self.tasks: dict[str, Task] = {task.tab: task for task in (*methods, files)}
        self._probe = Probe()
        self._probe.connect(workspace, browser)
        self.tasks[LearnTask.tab] = self._lessons = LearnTask(context, self.tasks, self._probe)
        self._open: list[Task] = []
        self._restored, self._vault = False, Vault(workspace, browser)
        self._saved: share.Snapshot | None = None
        self.views: dict[str, View] = {
            "readouts": Readouts(workspace, widgets),
            "goals": GoalStrip(workspace, widgets, browser),
            "editor": Editor(workspace, widgets, browser),
            "pattern": Patterns(workspace, widgets, browser),
            "picture": Picture(workspace, widgets, browser, self._probe),
            "power": PowerBars(workspace, widgets, browser),
        }
        self._details = Details(workspace, widgets, browser, self._detail_makers)
        self._panels = widgets.column(gap=12)
        self._navigation = navigation = Navigation(workspace, widgets)
        self.presets = PresetMenu(context, self._present)
        save = partial(files.exporter.export, "design")
        self.page = frame(
            {
                "channel": browser,
                **{name: view.layout for name, view in self.views.items()},
                "controls": widgets.column(self.presets.layout, navigation.tasks, self._panels),
                "details": self._details.layout,
                "tasks": navigation.groups,
                "actions": header.actions(workspace, widgets, browser, save, self._share),
                "modes": header.modes(context, self._optimise),
                "run": run_box(workspace, widgets, runner),
            }
        )
        browser.listen("restore", self._restore)
        browser.listen("bring-back", lambda message: workspace.bring_back(message.get("offer")))
        browser.listen("typed", lambda _: None)
        browser.listen("retype", self._retype)
        browser.listen("place", self._place)
        workspace.param.watch(lambda _: self._adopt(), "opened")
        workspace.param.watch(self._keep_carrier_in_view, "design")
        workspace.param.watch(self._open_maps, "design")
        workspace.after_action.append(self._follow_tabs)
        Refresher(workspace, self._visible_views, browser, self._save_in_address)
        workspace.act(workspace.param.trigger, "design")

    def _detail_makers(self) -> ViewMakers:
        general: dict[str, Any] = {
            **({MAPS_TAB: Maps, SOLID_TAB: Solid} if self.workspace.is_planar else {}),
            "Orders": Orders,
            "Map": HarmonicMap,
            "Figures": Figures,
            "Table": TimingTable,
            "Play": Play,
        }
        makers: ViewMakers = {
            name: partial(view, self.workspace, self.widgets) for name, view in general.items()
        }
        makers["Probe"] = partial(ProbeView, self.workspace, self.widgets, self._probe)
        makers["Phasors"] = partial(Phasors, self.workspace, self.widgets, self._probe)
        if not self.workspace.display.in_lesson:
            makers["Designs"] = partial(ShelfTable, self.workspace, self.widgets, self.browser)
        return makers | (self._open[0].details() if self._open else {})

    def _follow_tabs(self) -> None:
        display = self.workspace.display
        task = self.tasks.get(display.task, self.tasks[ArrayTask.tab])
        wanted = [task] if task.guest is None else [task, task.guest]
        display.task = task.tab
        if wanted != self._open:
            before, self._open = self._open, wanted
            self._navigation.follow()
            self._panels[:] = [task.panel]
            self.presets.layout.visible = not display.in_lesson
            for each in before + wanted:
                each.shown(each in wanted)
        self._details.follow()

    def _optimise(self) -> None:
        """For Present, which hides the open task's button, and stays on the view that it shows."""
        display, task = self.workspace.display, self._open[-1]
        detail = display.detail
        (task if isinstance(task, Optimising | CodeTask) else self.tasks[ArrayTask.tab]).run()
        display.detail = detail

    def _keep_carrier_in_view(self, event: Any) -> None:
        """The harmonics chosen for a single-sideband design say nothing of one that follows it."""
        methods = (event.old.origin.method, event.new.origin.method)
        display = self.workspace.display
        if methods[0] == "ssb" != methods[1] and tm.reference_harmonic(event.new) == 0:
            display.harmonics = display.param.harmonics.default

    def _open_maps(self, event: Any) -> None:
        """A plane has no axis to measure angles from."""
        if event.new.array.is_planar and not event.old.array.is_planar:
            self.workspace.display.restore({"detail": MAPS_TAB, "from_axis": False})

    def _place(self, message: Message) -> None:
        for task in self._open:
            task.place(message.get("angle"))

    def _retype(self, message: Message) -> None:
        """A field's edit that never reached the server before the page was reloaded."""
        owners = {type(settings).__name__: settings for settings in self._settings().values()}
        owner, name = owners.get(str(message.get("owner"))), str(message.get("name"))
        if owner is not None and name in owner.param and name != "name":
            edit(owner, name, as_set(owner.param[name], message.get("value")))

    def _visible_views(self) -> list[View]:
        display = self.workspace.display
        shown = [v for name, v in self.views.items() if name != "pattern" or display.shows_patterns]
        if display.shows_controls:
            shown += [view for task in self._open for view in task.views if view.wanted()]
        return [*shown, self._details.view] if display.shows_details else shown

    def _maker(self) -> Task | None:
        method = self.workspace.design.origin.method
        return next((task for task in self.tasks.values() if method in task.methods), None)

    def _adopt(self) -> None:
        if maker := self._maker():
            maker.adopt(self.workspace.design)

    def _present(self) -> None:
        self._adopt()
        if maker := self._maker():
            maker.present(self.workspace.design)

    def _settings(self) -> dict[str, Settings]:
        return {**self.tasks, "phasors": self._probe, "display": self.workspace.display}

    def _snapshot(self) -> share.Snapshot:
        view = {name: settings.saved() for name, settings in self._settings().items()}
        return share.Snapshot(
            self.workspace.design, self.workspace.pinned, view, self.workspace.shelf
        )

    def _save_in_address(self) -> None:
        # Not before the address has been read, or the work in it would be overwritten.
        if self._restored and (snapshot := self._snapshot()) != self._saved:
            self._saved = snapshot
            self.browser.address = self._vault.address_of(snapshot)
        self.browser.saved = self.browser.answered

    def _share(self) -> None:
        self.browser.command("share", address=self._vault.address_of(self._snapshot()))

    def _restore(self, message: Message) -> None:
        address, first = message.get("address"), not self._restored
        self._restored, self._saved = True, None
        self._lessons.progress.take(message.get("lessons"))
        if not address:
            return
        try:
            snapshot = self._vault.opened(str(address))
        except tm.InputError as error:
            outcome = "This is the default design." if first else "The design stays as it was."
            raise tm.InputError(f"this link cannot be opened: {error}. {outcome}") from None
        gesture = object()
        self.workspace.commit(snapshot.design, gesture)
        self.workspace.pinned = snapshot.pinned
        # A link pasted over one's work must not take the kept designs with it.
        self.workspace.shelf = shelf.merged(snapshot.shelf, self.workspace.shelf)
        for name, settings in self._settings().items():
            settings.restore(snapshot.view.get(name, {}))
        self._follow_tabs()
        for task in self._open:
            task.reopened(gesture)
        if first:
            # The default design was never the visitor's work, so Undo must not lead to it.
            self.workspace.forget_history()
