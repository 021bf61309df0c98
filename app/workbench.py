"""One visitor's dashboard: its views, its tasks, and the link that saves them."""

from functools import partial

import panel as pn

import tmcore as tm

from . import share, shelf
from .bench import Bench
from .jobs.runner import Runner
from .page import header
from .page.frame import frame
from .page.link import Link, Message
from .page.presets import FIRST_PRESET, PresetMenu
from .page.refresh import Refresher
from .page.run_box import run_box
from .page.tabs import Details, tab_row
from .page.widgets import Kit
from .settings import Settings
from .tasks.array import ArrayTask
from .tasks.beams import BeamsTask
from .tasks.files import FilesTask
from .tasks.hardware import HardwareTask
from .tasks.learn import LearnTask
from .tasks.null import NullTask
from .tasks.receive import ReceiveTask
from .tasks.sideband import SidebandTask
from .tasks.steer import SteerTask
from .tasks.suppress import SuppressTask
from .tasks.task import Desk, Task, ViewMakers
from .views.editor import Editor
from .views.figures import Figures
from .views.goal_strip import GoalStrip
from .views.harmonic_map import HarmonicMap
from .views.orders import Orders
from .views.pattern import Patterns
from .views.phasors import PhasorChoice, Phasors
from .views.play import Play
from .views.power import PowerBars
from .views.readouts import Readouts
from .views.shelf_table import ShelfTable
from .views.table import TimingTable
from .views.view import View

_METHODS = (
    ArrayTask,
    SuppressTask,
    SteerTask,
    BeamsTask,
    ReceiveTask,
    NullTask,
    SidebandTask,
    HardwareTask,
)


class Workbench:
    def __init__(self) -> None:
        pn.extension("tabulator", "katex")
        self.bench = bench = Bench(tm.preset(FIRST_PRESET))
        self.kit, self.link, self.runner = kit, link, runner = (
            Kit(bench),
            Link(bench),
            Runner(bench),
        )
        desk = Desk(bench, kit, link, runner)
        files = FilesTask(desk)
        methods = (kind(desk) for kind in _METHODS)
        self.tasks: dict[str, Task] = {task.tab: task for task in (*methods, files)}
        self.tasks[LearnTask.tab] = LearnTask(desk, self.tasks)
        self._phasor_choice = PhasorChoice()
        self._open: list[Task] = []
        self._restored = False
        self._saved: share.Snapshot | None = None
        self.views: dict[str, View] = {
            "readouts": Readouts(bench, kit),
            "goals": GoalStrip(bench, kit, link),
            "editor": Editor(bench, kit, link),
            "pattern": Patterns(bench, kit, link),
            "power": PowerBars(bench, kit, link),
        }
        self._details = Details(bench, kit, link, self._detail_makers)
        self._panels = kit.column(gap=12)
        self._tabs = tab_row(
            bench,
            kit,
            "task",
            "Choose a method, the files or the lessons.",
            list(self.tasks),
            "nav",
        )
        save = partial(files.export, "design")
        self.page = frame(
            {
                "link": link,
                **{name: view.layout for name, view in self.views.items()},
                "controls": kit.column(
                    PresetMenu(desk, self._present).layout, self._panels, gap=10
                ),
                "details": self._details.layout,
                "tasks": self._tabs,
                "actions": header.actions(bench, kit, link, save, self._share),
                "modes": header.modes(bench, kit, link),
                "run": run_box(bench, kit, runner),
            }
        )
        link.listen("restore", self._restore)
        link.listen("place", self._place)
        bench.param.watch(lambda _: self._adopt(), "opened")
        bench.after_action.append(self._follow_tabs)
        Refresher(bench, self._visible_views, self._save_in_address)
        bench.act(bench.param.trigger, "design")

    def _detail_makers(self) -> ViewMakers:
        general = {
            "Orders": Orders,
            "Map": HarmonicMap,
            "Figures": Figures,
            "Table": TimingTable,
            "Play": Play,
        }
        makers: ViewMakers = {
            name: partial(view, self.bench, self.kit) for name, view in general.items()
        }
        makers["Phasors"] = partial(Phasors, self.bench, self.kit, self._phasor_choice)
        makers["Designs"] = partial(ShelfTable, self.bench, self.kit, self.link)
        return makers | (self._open[0].details() if self._open else {})

    def _follow_tabs(self) -> None:
        display = self.bench.display
        task = self.tasks.get(display.task, self.tasks[ArrayTask.tab])
        wanted = [task] if task.guest is None else [task, task.guest]
        if wanted != self._open:
            before, self._open = self._open, wanted
            display.task = self._tabs.value = task.tab
            self._panels[:] = [each.panel for each in wanted]
            for each in before + wanted:
                each.shown(each in wanted)
        self._details.follow()

    def _place(self, message: Message) -> None:
        for task in self._open:
            task.place(message.get("angle"))

    def _visible_views(self) -> list[View]:
        display = self.bench.display
        shown = [v for name, v in self.views.items() if name != "pattern" or display.shows_patterns]
        if not display.presenting:
            shown += [view for task in self._open for view in task.views if view.wanted()]
        return [*shown, self._details.view] if display.shows_details else shown

    def _maker(self) -> Task | None:
        method = self.bench.design.origin.method
        return next((task for task in self.tasks.values() if method in task.methods), None)

    def _adopt(self) -> None:
        if maker := self._maker():
            maker.adopt(self.bench.design)

    def _present(self) -> None:
        self._adopt()
        if maker := self._maker():
            maker.present(self.bench.design)

    def _settings(self) -> dict[str, Settings]:
        return {**self.tasks, "phasors": self._phasor_choice, "display": self.bench.display}

    def _snapshot(self) -> share.Snapshot:
        view = {name: settings.saved() for name, settings in self._settings().items()}
        return share.Snapshot(self.bench.design, self.bench.pinned, view, self.bench.shelf)

    def _save_in_address(self) -> None:
        # Not before the address has been read, or the work in it would be overwritten.
        if self._restored and (snapshot := self._snapshot()) != self._saved:
            self._saved = snapshot
            self.link.address = share.pack(snapshot)

    def _share(self) -> None:
        self.link.command("share", address=share.pack(self._snapshot()))

    def _restore(self, message: Message) -> None:
        address, first = message.get("address"), not self._restored
        self._restored, self._saved = True, None
        if not address:
            return
        try:
            snapshot = share.unpack(str(address))
        except tm.InputError as error:
            outcome = "This is the default design." if first else "The design stays as it was."
            raise tm.InputError(f"this link cannot be opened: {error}. {outcome}") from None
        gesture = object()
        self.bench.commit(snapshot.design, gesture)
        self.bench.pinned = snapshot.pinned
        # A link pasted over one's work must not take the kept designs with it.
        self.bench.shelf = shelf.merged(snapshot.shelf, self.bench.shelf)
        for name, settings in self._settings().items():
            settings.restore(snapshot.view.get(name, {}))
        self._follow_tabs()
        for task in self._open:
            task.reopened(gesture)
