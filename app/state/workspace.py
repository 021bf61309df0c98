"""One visitor's state, which every view and task shares."""

import logging
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import panel as pn
import param
from panel.io.state import set_curdoc

import tmcore as tm

from .display import Display
from .history import History
from .probe import Probe
from .settings import Settings

MAX_ELEMENTS = 256
# Moves of one control that follow each other this closely are one undo step.
_SAME_GESTURE_S = 0.8
_MOST_OFFERS = 50
_IN_THE_BROWSER = {"angle_deg": "probe_deg", "harmonic": "probe_harmonic"}
_THREADS = ThreadPoolExecutor(4, "tmlab")
_LOG = logging.getLogger("tmlab")


def check_size(design: tm.Design) -> tm.Design:
    if design.elements > MAX_ELEMENTS:
        raise tm.InputError(
            f"{design.elements:,} elements are more than the dashboard's limit of {MAX_ELEMENTS}; "
            "the tmcore command takes up to 4,096"
        )
    return design


class Workspace(param.Parameterized):
    design = param.Parameter(doc="The design on screen.")
    pinned = param.Parameter(None, doc="A design to compare with.")
    shelf = param.Parameter((), doc="The designs that the user has named and kept.")
    editing_goals = param.Boolean(False, doc="Whether the goals on the patterns can be dragged.")
    jammers_unknown = param.Boolean(False, doc="Whether the method in use is blind to them.")
    tolerances = param.Parameter(None, doc="A design and its tolerance study, to draw as bands.")
    measured = param.Parameter(None, doc="A `Measured` pattern to lay over a harmonic's.")
    notice = param.Parameter(
        None, doc="The newest message to the user: (text, error, offer, when)."
    )
    opened = param.Event(doc="Fires when a design arrives whole: from a file, a preset or undo.")

    def __init__(self, design: tm.Design) -> None:
        super().__init__(design=design)
        self.display, self.probe, self.history = Display(), Probe(), History(design)
        #: Called before the user changes the design.
        self.before_change: list[Callable[[], None]] = []
        #: Called after each action, to bring the page up to date.
        self.after_action: list[Callable[[], None]] = []
        #: The last design that came from a drag which had not ended yet.
        self.held: tm.Design | None = None
        self._document = pn.state.curdoc
        self._last_move = (time.monotonic(), 0)
        self._offers: dict[int, tm.Design] = {}
        self._depth, self._has_chore = 0, False

    @property
    def is_planar(self) -> bool:
        return self.design.array.is_planar

    @property
    def cut_deg(self) -> float:
        """The φ of the patterns on screen."""
        return float(self.display.phi_deg) if self.is_planar else 0.0

    @property
    def browser_settings(self) -> dict[str, tuple[Settings, str]]:
        """Each part of the browser's `display`: whose setting it is, and its name there."""
        shared: dict[str, tuple[Settings, str]] = {
            _IN_THE_BROWSER.get(name, name): (owner, name)
            for owner in (self.display, self.probe)
            for name in owner.param
        }
        return {name: each for name, each in shared.items() if name not in ("name", "task")}

    def commit(self, design: tm.Design, gesture: Hashable = None) -> None:
        """Make a design the present one, as an undo step or as more of the same `gesture`."""
        check_size(design)
        self._interrupt()
        self.history.record(design, gesture)
        self._show(self.history.present)

    def adjust(self, design: tm.Design, control: str) -> None:
        """`commit` for a slider, whose moves in one go are one undo step."""
        now, (then, count) = time.monotonic(), self._last_move
        self._last_move = (now, count + (now - then > _SAME_GESTURE_S))
        self.commit(design, (control, self._last_move[1]))

    def open(self, design: tm.Design) -> None:
        self.commit(design)
        self.param.trigger("opened")

    def forget_history(self) -> None:
        self.history = History(self.design)

    def preview(self, design: tm.Design) -> None:
        """Show a run's best so far, outside the history."""
        if design != self.design:
            self._show(design)

    def step(self, backwards: bool) -> None:
        """Undo or redo."""
        self._interrupt()
        (self.history.undo if backwards else self.history.redo)()
        self._show(self.history.present)
        self.param.trigger("opened")

    def _show(self, design: tm.Design) -> None:
        if design is not self.design:
            self.design = design

    def _interrupt(self) -> None:
        for callback in self.before_change:
            callback()

    def tell(self, text: str, error: bool = False, offer: int | None = None) -> None:
        is_file_name = "." in text.partition(" ")[0][:-1]
        sentence = text if is_file_name else text[:1].upper() + text[1:]
        self.notice = (sentence, error, offer, time.monotonic())

    def tell_discarded(self, text: str, design: tm.Design) -> None:
        """Say what an action replaced, and offer that very design back, whatever happens next."""
        number = max(self._offers, default=0) + 1
        self._offers = dict([*self._offers.items(), (number, design.replace())][-_MOST_OFFERS:])
        self.tell(text, offer=number)

    def bring_back(self, offer: Any) -> None:
        if type(offer) is not int or offer not in self._offers:
            raise tm.InputError("that design is no longer on offer: use Undo")
        self.open(self._offers[offer])

    @contextmanager
    def action(self) -> Iterator[None]:
        """One thing that the user did: its errors become a notice, and the page updates once."""
        self._depth += 1
        try:
            with set_curdoc(self._document), pn.io.hold(self._document):
                with self._errors_told():
                    yield
                if self._depth == 1:
                    for callback in self.after_action:
                        with self._errors_told():
                            callback()
        finally:
            self._depth -= 1

    @contextmanager
    def _errors_told(self) -> Iterator[None]:
        try:
            yield
        except tm.InputError as error:
            self.tell(str(error), error=True)
        except Exception:
            _LOG.exception("an action failed")
            self.tell("That did not work; the server's log has the details.", error=True)

    def act(self, function: Callable[..., Any], *args: Any) -> None:
        with self.action():
            function(*args)

    @property
    def connected(self) -> bool:
        """Whether the visitor's tab is still open."""
        context = self._document.session_context if self._document else None
        return (
            context is not None
            and context.session is not None
            and context.session.connection_count > 0
        )

    def later(self, function: Callable[[], None], delay_ms: int) -> None:
        if self._document is not None and self._document.session_context is not None:
            self._document.add_timeout_callback(partial(self.act, function), delay_ms)

    def in_background(self, work: Callable[[], Any], then: Callable[[Future[Any]], None]) -> None:
        """Do slow `work` on a thread, so that other visitors are served meanwhile."""

        def hand_over(future: Future[Any]) -> None:
            if self.connected:
                self._document.add_next_tick_callback(partial(self.act, then, future))

        _THREADS.submit(work).add_done_callback(hand_over)

    def chore(self, work: Callable[[], Any], then: Callable[[Future[Any]], None]) -> None:
        """Background work that the user asked for: one at a time, so none takes all the threads."""
        if self._has_chore:
            raise tm.InputError("the last request is still being worked on")

        def finish(future: Future[Any]) -> None:
            self._has_chore = False
            then(future)

        self._has_chore = True
        self.in_background(work, finish)
