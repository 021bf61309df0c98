"""Keeps the visible views up to date, and does no work for hidden ones."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any

from tmcore import Design

from ..jobs.warm import AWAITING_DRAWING
from ..state.workspace import Workspace
from ..views.view import View
from ..widgets.browser_channel import BrowserChannel

#: Views that do not follow a drag catch up once the design has been still this long.
SETTLE_MS = 180
# The same while the pointer still holds a pulse, whose edits come only a few times a second.
_HELD_SETTLE_MS = 1500
_AWAITING_MS = 100
# Beyond these sizes an update could hold other visitors up, so it is computed on a thread.
_HEAVY_PULSES, _HEAVY_APERTURE, _HEAVY_PLANAR_APERTURE = 1000, 130.0, 8.0
_HEAVY_PORTS = 48


def _is_heavy(design: Design | None) -> bool:
    return design is not None and (
        len(design.pulses) > _HEAVY_PULSES
        or design.array.aperture > _HEAVY_APERTURE
        or (design.array.is_planar and design.array.aperture > _HEAVY_PLANAR_APERTURE)
        or (design.antennas is not None and design.elements > _HEAVY_PORTS)
        or (design.antennas is not None and design.array.is_planar)
        or len(design.element.levels_db) > 1000
    )


def _redraw(view: View, design: Design) -> None:
    view.draw(view.compute(design))


class Refresher:
    def __init__(
        self,
        workspace: Workspace,
        visible: Callable[[], list[View]],
        browser: BrowserChannel,
        on_settled: Callable[[], None],
    ) -> None:
        self._workspace, self._visible, self._on_settled = workspace, visible, on_settled
        self._browser, self._was_put_off = browser, False
        self._changed_at = -float("inf")
        self._timers: set[int] = set()
        self._settling = self._computing = False
        workspace.param.watch(self._note_change, "design")
        workspace.after_action.append(self.refresh)

    def _note_change(self, _: Any) -> None:
        self._changed_at = time.monotonic()

    def refresh(self) -> None:
        # What is drawn after the page is sent, but before it has spoken, would be lost.
        if AWAITING_DRAWING.is_set() or (self._was_put_off and not self._browser.answered):
            self._was_put_off = True
            self._look_again(_AWAITING_MS)
            return
        design, visible = self._workspace.design, self._visible()
        held = self._workspace.held is design
        wait_ms = _HELD_SETTLE_MS if held else SETTLE_MS
        still = time.monotonic() - self._changed_at >= 0.9 * wait_ms / 1000
        due = [
            view
            for view in visible
            if view.is_stale
            and (still or view.is_blank or (not held if view.previewed else view.live))
        ]
        if self._settling and still:
            self._on_settled()
        else:
            self._look_again(wait_ms)
        self._settling = False
        heavy = _is_heavy(design) or _is_heavy(self._workspace.pinned)
        for view in [view for view in due if not (heavy or view.slow)]:
            view.mark_fresh()
            self._workspace.act(_redraw, view, design)
        if not self._computing:
            self._compute_aside([view for view in due if heavy or view.slow], design)
        if not (self._computing or any(view.previewed and view.is_stale for view in visible)):
            self._browser.drawn = self._browser.answered

    def _compute_aside(self, due: list[View], design: Design) -> None:
        if not due:
            return
        for view in due:
            view.mark_fresh()

        def draw(future: Future[list[Any]]) -> None:
            self._computing = False
            for view, data in zip(due, future.result(), strict=True):
                view.draw(data)

        self._computing = True
        self._workspace.in_background(lambda: [view.compute(design) for view in due], draw)

    def _look_again(self, delay_ms: int) -> None:
        if delay_ms not in self._timers:
            self._timers.add(delay_ms)
            self._workspace.later(partial(self._settle, delay_ms), delay_ms)

    def _settle(self, delay_ms: int) -> None:
        """The action around this call ends in a refresh, which does the work."""
        self._timers.remove(delay_ms)
        self._settling = True
