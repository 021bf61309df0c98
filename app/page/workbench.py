"""One visitor's dashboard: its views, its tasks, and the link that saves them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

import tmcore as tm

from ..course.figure import figure_html
from ..course.page import DEFAULT_WORKBENCH
from ..jobs.runner import Runner
from ..lessons.course import LearnTask
from ..lessons.saving import step_toml
from ..state import share, shelf
from ..state.display import BEARING_TAB, MAPS_TAB, OFDM_TAB, SOLID_TAB
from ..state.settings import Settings
from ..state.workspace import Workspace
from ..tasks.array import ArrayTask
from ..tasks.catalogue import all_tasks
from ..tasks.code import CodeTask
from ..tasks.files.task import FilesTask
from ..tasks.optimising import Optimising
from ..tasks.task import Task, TaskContext, ViewMakers
from ..views.charts.harmonic_map import HarmonicMap
from ..views.editor.editor import Editor
from ..views.editor.table import TimingTable
from ..views.maps.maps import Maps
from ..views.orders.orders import Orders
from ..views.pattern.pattern import Patterns
from ..views.power.power import toggle_useful
from ..views.probe.probe import ProbeLevels
from ..views.readouts.figures import Figures
from ..views.readouts.goal_strip import GoalStrip
from ..views.readouts.readouts import Readouts
from ..views.shelf.table import ShelfTable
from ..views.view import View
from ..widgets.browser_channel import BrowserChannel, Message
from ..widgets.factory import WidgetFactory, as_set, edit
from .details import Details
from .frame import frame
from .header import connect_display, connect_header
from .navigation import Navigation
from .presets import FIRST_PRESET, PresetMenu
from .refresh import Refresher
from .run_box import RunBox
from .vault import Vault


class Workbench:
    def __init__(self) -> None:
        pn.extension("tabulator")
        self.workspace = workspace = Workspace(tm.preset(FIRST_PRESET))
        self.widgets, self.browser, self.runner = widgets, browser, runner = (
            WidgetFactory(workspace),
            BrowserChannel(workspace),
            Runner(workspace),
        )
        context = TaskContext(workspace, widgets, browser, runner)
        self.tasks = all_tasks(context)
        files = self.tasks[FilesTask.tab]
        assert isinstance(files, FilesTask)
        self.tasks[LearnTask.tab] = self._lessons = LearnTask(context, self.tasks)
        self._open: list[Task] = []
        self._restored, self._vault = False, Vault(workspace, browser)
        self._saved: share.Snapshot | None = None
        #: Where the visitor found this page, which an exported figure leads back to.
        self._page_address = DEFAULT_WORKBENCH
        self.views: dict[str, View] = {
            "readouts": Readouts(workspace, widgets, browser),
            "goals": GoalStrip(workspace, widgets, browser),
            "editor": Editor(workspace, widgets, browser),
            "pattern": Patterns(workspace, widgets, browser),
        }
        self._details = Details(context, self._detail_makers)
        self._panels = widgets.column(gap=12)
        self._navigation = Navigation(context)
        self.presets = PresetMenu(context, self._present)
        controls = widgets.column(self.presets.layout, self._navigation.tasks, self._panels)
        self.page = frame(
            {"channel": browser, "controls": controls, "details": self._details.layout}
        )
        connect_header(context, self._optimise)
        browser.listen("save", lambda _: files.exporter.export("design"))
        files.exporter.figure = partial(self._figure, files)
        files.exporter.lesson_step = lambda: step_toml(
            workspace.design, workspace.display, workspace.probe
        )
        browser.listen("share", lambda _: self._share())
        browser.listen("useful", partial(toggle_useful, workspace))
        browser.listen("restore", self._restore)
        browser.listen("bring-back", lambda message: workspace.bring_back(message.get("offer")))
        browser.listen("typed", lambda _: None)
        browser.listen("retype", self._retype)
        browser.listen("place", self._place)
        workspace.param.watch(lambda _: self._adopt(), "opened")
        workspace.param.watch(self._keep_carrier_in_view, "design")
        workspace.param.watch(self._open_maps, "design")
        workspace.after_action.append(self._follow_tabs)
        workspace.after_action.append(self._publish_status)
        connect_display(context)
        RunBox(context)
        Refresher(workspace, self._visible_views, browser, self._save_in_address)
        workspace.act(workspace.param.trigger, "design")

    def _detail_makers(self) -> ViewMakers:
        parts = (self.workspace, self.widgets)
        maps = partial(Maps, *parts, self.browser)
        at_probe = partial(ProbeLevels, *parts, self.browser)
        drawn_by_browser = partial(View, *parts)
        makers: ViewMakers = {
            **({MAPS_TAB: maps, SOLID_TAB: maps} if self.workspace.is_planar else {}),
            "Orders": partial(Orders, *parts, self.browser),
            "Map": partial(HarmonicMap, *parts),
            "Figures": partial(Figures, *parts),
            "Table": partial(TimingTable, *parts),
            "Play": drawn_by_browser,
            "Probe": at_probe,
            "Phasors": at_probe,
        }
        if self.workspace.display.in_lesson:
            makers |= dict.fromkeys((BEARING_TAB, OFDM_TAB), drawn_by_browser)
        else:
            makers["Designs"] = partial(ShelfTable, *parts, self.browser)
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

    def _publish_status(self) -> None:
        workspace = self.workspace
        status = {
            "group": self._navigation.group,
            "details": list(self._detail_makers()),
            "isInLesson": workspace.display.in_lesson,
            "place": self._lessons.position,
            "canUndo": workspace.history.can_undo,
            "canRedo": workspace.history.can_redo,
            "isPinned": workspace.pinned is not None,
        }
        self.browser.publish("status", status)

    def _figure(self, files: FilesTask) -> Callable[[], bytes]:
        """It is made on a thread, so what it shows is taken now."""
        view = (self.workspace.display.saved(), self.workspace.probe.saved(), self._page_address)
        return partial(figure_html, self.workspace.design, tuple(files.cards), *view)

    def _optimise(self) -> None:
        """For Present, which hides the open task's button."""
        task = self._open[-1]
        (task if isinstance(task, Optimising | CodeTask) else self.tasks[ArrayTask.tab]).run()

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
        shown = [*self.views.values(), self._details.view]
        if self.workspace.display.shows_controls:
            shown += [view for task in self._open for view in task.views if view.is_wanted()]
        return shown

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
        return {**self.tasks, "phasors": self.workspace.probe, "display": self.workspace.display}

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
        self._page_address = str(message.get("page", DEFAULT_WORKBENCH))
        self.workspace.display.restore({"dark": message.get("dark")})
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
        # An earlier release's link that was not dark has no say against the system's setting.
        self.workspace.display.dark |= message.get("dark") is True
        self._follow_tabs()
        self._details.leave_if_empty()
        for task in self._open:
            task.reopened(gesture)
        if first:
            # The default design was never the visitor's work, so Undo must not lead to it.
            self.workspace.forget_history()
