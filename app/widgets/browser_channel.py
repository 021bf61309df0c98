"""The channel between the page's scripts and Python.

The browser has one message in flight, and while it waits keeps only the newest of a drag's edits.
So no backlog builds up, however slow the server is.
"""

import base64
import binascii
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import panel as pn
import param

from tmcore import InputError
from tmcore.frontend.files import check_size

from ..state.workspace import Workspace
from .batch import Batch

Message = dict[str, Any]
# As in frame.js.
_MAY_BE_LARGE = ("element", "antennas", "measured", "recording")


def _text_feed() -> param.String:
    """JSON text, which Bokeh passes on without walking through it."""
    return param.String("null")


class BrowserChannel(pn.custom.JSComponent):
    """Invisible. Handlers get messages from the browser, and must trust nothing in them."""

    answered = param.Integer(0, doc="How many messages have been dealt with.")
    drawn = param.Integer(0, doc="How many messages the plots have the outcome of.")
    address = param.String("", doc="The part of the page's address after the #.")
    saved = param.Integer(0, doc="How many messages the address has the outcome of.")

    # What the browser's views draw from. The first three hold arrays, which travel as binary.
    feed_antennas, feed_table, feed_curves = (param.Dict({}) for _ in range(3))
    feed_display, feed_status, feed_run = (_text_feed() for _ in range(3))
    feed_marks, feed_readouts, feed_goals = (_text_feed() for _ in range(3))
    feed_orders, feed_probe, feed_maps = (_text_feed() for _ in range(3))
    feed_lessons, feed_verdict = (_text_feed() for _ in range(2))
    feeds = param.List([], doc="Their names.")

    _esm = Path(__file__).with_name("browser_channel.js")

    def __init__(self, workspace: Workspace) -> None:
        feeds = [name.removeprefix("feed_") for name in self.param if name.startswith("feed_")]
        super().__init__(width=0, height=0, margin=0, feeds=feeds)
        self._workspace = workspace
        self._handlers: dict[str, Callable[[Message], None]] = {"upload": self._take_chunk}
        self._uploads: dict[str, Callable[[bytes, Message], None]] = {}
        self._received = bytearray()
        self._count = 0
        workspace.param.watch(self._notify, "notice")

    def publish(self, feed: str, data: Any) -> None:
        is_text = isinstance(getattr(self, f"feed_{feed}"), str)
        setattr(self, f"feed_{feed}", json.dumps(data) if is_text else data)

    def published(self, feed: str) -> Any:
        value = getattr(self, f"feed_{feed}")
        return json.loads(value) if isinstance(value, str) else value

    def listen(self, kind: str, handler: Callable[[Message], None]) -> None:
        self._handlers[kind] = handler

    def accept_files(self, purpose: str, handler: Callable[[bytes, str], None]) -> None:
        """Have `handler(content, name)` take the files that `tmlab.pickFile(purpose)` sends."""
        self._uploads[purpose] = lambda content, message: handler(content, message["name"][:200])

    def accept_batches(self, purpose: str, handler: Callable[[Batch], None]) -> None:
        """Have `handler` take files that are chosen or dropped together, once all have come."""
        batches = [Batch()]

        def add(content: bytes, message: Message) -> None:
            if message.get("number") == 0:
                batches[0] = Batch()
            batches[0].add(message["name"][:200], content)
            if message.get("count") == len(batches[0]):
                handler(batches[0])

        self._uploads[purpose] = add

    def hand_over(self, purpose: str, content: bytes, name: str) -> None:
        """Treat a file as if it had been sent, alone, for another purpose."""
        self._uploads[purpose](content, {"name": name, "number": 0, "count": 1})

    def download(self, name: str, content: bytes) -> None:
        self.command("download", name=name, content=base64.b64encode(content).decode())

    def command(self, kind: str, **details: Any) -> None:
        self._send_msg({"kind": kind, **details})

    def _notify(self, event: Any) -> None:
        self.command("notice", text=event.new[0], error=event.new[1], offer=event.new[2])

    def _handle_msg(self, message: Any) -> None:
        with self._workspace.action():
            if self._count == 0:
                _send_without_delay()
            self._count += 1
            self.answered = self._count
            kind = message.get("kind") if isinstance(message, dict) else None
            if not isinstance(kind, str) or kind not in self._handlers:
                raise InputError("the server did not understand a message from this page")
            self._handlers[kind](message)

    def _take_chunk(self, message: Message) -> None:
        purpose, name, chunk = (message.get(key) for key in ("purpose", "name", "chunk"))
        if not (isinstance(purpose, str) and isinstance(name, str) and isinstance(chunk, str)):
            raise InputError("the upload is damaged")
        received, self._received = (
            bytearray() if message.get("first") else self._received,
            bytearray(),
        )
        try:
            received += base64.b64decode(chunk, validate=True)
        except (binascii.Error, ValueError):
            raise InputError("the upload is damaged") from None
        check_size(len(received), of_patterns=purpose in _MAY_BE_LARGE)
        if not message.get("last"):
            self._received = received
        elif purpose in self._uploads:
            self._uploads[purpose](bytes(received), message)


def _send_without_delay() -> None:
    """Set TCP_NODELAY, which sliders and jammers still need. Bokeh has no public way to it."""
    with suppress(AttributeError, AssertionError):
        for connection in pn.state.curdoc.session_context.session._subscribed_connections:
            connection._socket.set_nodelay(True)
