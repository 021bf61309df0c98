"""A page without a browser: it speaks Bokeh's protocol to a server on this machine.

A class of real browsers would need far more than two cores for themselves.
"""

import asyncio
import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE_S = 120


def _encoded(value: Any) -> Any:
    if isinstance(value, dict) and set(value) != {"id"}:
        return {"type": "map", "entries": [[key, _encoded(part)] for key, part in value.items()]}
    return value


def _objects(data: Any) -> Iterator[dict[str, Any]]:
    if isinstance(data, dict):
        yield data
    for part in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from _objects(part)


class Visitor:
    def __init__(self, url: str) -> None:
        self._url, self._ids = f"{url}app", count()
        self._named: dict[str, str] = {}
        self._changed = asyncio.Condition()
        self._sent = self._answered = 0
        #: The newest run status, and every error that the server has reported.
        self.status = ""
        #: Which of the editor's tables it has.
        self.revision = 0
        self.errors: list[str] = []

    async def open(self, address: str = "") -> "Visitor":
        page = await AsyncHTTPClient(max_clients=100).fetch(self._url, request_timeout=_PATIENCE_S)
        (token,) = re.findall(r'"token":"([^"]+)"', page.body.decode())
        socket_url = self._url.replace("http", "ws", 1) + "/ws"
        request = HTTPRequest(socket_url, request_timeout=_PATIENCE_S)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._socket.read_message()
        self._reader = asyncio.create_task(self._read())
        await self._write("PULL-DOC-REQ", {})
        await self.until(lambda: "channel" in self._named)
        await self._event("document_ready")
        await self.send({"kind": "restore", "address": address.removeprefix("#")})
        return self

    async def close(self) -> None:
        self._socket.close()
        await self._reader

    async def until(self, condition: Any) -> None:
        async with asyncio.timeout(_PATIENCE_S), self._changed:
            await self._changed.wait_for(condition)

    async def send(self, message: Any) -> None:
        """Send what the page's script would, and wait for the answer."""
        self._sent += 1
        await self._event("data_event", model={"id": self._named["channel"]}, data=message)
        await self.until(lambda: self._answered >= self._sent)

    async def click(self, label: str) -> None:
        await self._event("button_click", model={"id": self._named[label]})

    async def _event(self, name: str, **values: Any) -> None:
        data = {"type": "event", "name": name, "values": _encoded(values)}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        await self._write("PATCH-DOC", {"events": [event]})

    async def _write(self, kind: str, content: Any) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _read(self) -> None:
        while (frame := await self._socket.read_message()) is not None:
            if isinstance(frame, str) and len(frame) > 20:
                self._note(frame)
                async with self._changed:
                    self._changed.notify_all()

    def _note(self, frame: str) -> None:
        for item in _objects(json.loads(frame)):
            attributes = item.get("attributes", {})
            if isinstance(name := attributes.get("label") or attributes.get("name"), str):
                self._named[name] = item["id"]
            if "answered" in attributes:
                self._named["channel"] = item["id"]
            if item.get("attr") == "answered":
                self._answered = item["new"]
            if item.get("attr") == "feed_run":
                self.status = json.loads(item["new"])["status"]
            for entry in item.get("entries", ()):
                self.revision = entry[1] if entry[0] == "revision" else self.revision
            if item.get("msgtype") == "ERROR":
                self.errors.append("the server refused a message")
            if ["error", True] in item.get("entries", ()):
                self.errors.append(dict(item["entries"])["text"])
