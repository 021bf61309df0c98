"""Undo and redo."""

from collections import deque
from collections.abc import Hashable

from tmcore import Design

_DEPTH = 200


class History:
    """The present design, and those before and after it. One gesture is one step."""

    def __init__(self, design: Design) -> None:
        self.present = design
        self._past: deque[Design] = deque(maxlen=_DEPTH)
        self._future: list[Design] = []
        self._gesture: Hashable = None

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def ends_with(self, gesture: Hashable) -> bool:
        return gesture == self._gesture

    def has_undone(self, design: Design | None) -> bool:
        return design != self.present and design in self._future

    def record(self, design: Design, gesture: Hashable = None) -> None:
        if design == self.present:
            return
        if gesture is None or gesture != self._gesture:
            # A bare copy: the original holds its sampled patterns, which are far larger.
            self._past.append(self.present.replace())
        self.present, self._gesture = design, gesture
        self._future.clear()

    def undo(self) -> None:
        if self._past:
            self._future.append(self.present.replace())
            self.present, self._gesture = self._past.pop(), None

    def redo(self) -> None:
        if self._future:
            self._past.append(self.present.replace())
            self.present, self._gesture = self._future.pop(), None
