"""How far a student has come, which the browser remembers."""

from collections.abc import Callable
from typing import Any

from ..widgets.browser_channel import BrowserChannel

_MOST_ENTRIES = 1000
_LAST = "last"


class Progress:
    """Stored as "done:<lesson>" for each finished lesson, and "last" for the step last open."""

    def __init__(self, browser: BrowserChannel) -> None:
        self._browser = browser
        self._entries: dict[str, Any] = {}
        self.on_change: list[Callable[[], None]] = []

    def take(self, stored: Any) -> None:
        if isinstance(stored, dict) and len(stored) <= _MOST_ENTRIES:
            self._entries |= stored

    def _note(self, key: str, value: Any) -> None:
        if self._entries.get(key) != value:
            self._entries[key] = value
            # Only the change, since another tab may have stored more meanwhile.
            self._browser.command("progress", lessons={key: value})

    def is_done(self, lesson: str) -> bool:
        return self._entries.get(f"done:{lesson}") is True

    def finish(self, lesson: str) -> None:
        self._note(f"done:{lesson}", True)
        for callback in self.on_change:
            callback()

    def visit(self, lesson: str, step_id: int) -> None:
        self._note(_LAST, [lesson, step_id])

    @property
    def last(self) -> tuple[str, int] | None:
        match self._entries.get(_LAST):
            case [str(lesson), int(step_id)] if step_id >= 0:
                return lesson, step_id
        return None
