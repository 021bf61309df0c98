"""The server's half of vault.js, which keeps antennas that are too large for the address."""

from typing import Any

from tmcore.frontend.files import parse_json

from ..state import share
from ..state.shelf import MAX_KEPT
from ..state.workspace import Workspace
from ..widgets.browser_channel import BrowserChannel

_TOO_LARGE = (
    "These antennas are too large for a link. This browser keeps them, so a reload loses nothing. "
    "To hand the design on, press Save."
)
_MISSING = (
    "This link's antennas were too large for it, and this browser does not have them. So they are "
    "ideal here, and the figures differ: ask for the design file."
)


class Vault:
    def __init__(self, workspace: Workspace, browser: BrowserChannel) -> None:
        self._workspace, self._browser = workspace, browser
        self._kept: set[str] = set()
        #: What the browser has sent for the link that it is about to open.
        self._supplied: dict[str, Any] = {}
        browser.accept_files("kept", self._take)

    def _take(self, content: bytes, _: str) -> None:
        if len(self._supplied) > MAX_KEPT + 2:
            self._supplied = {}
        self._supplied[share.digest_of(content)] = parse_json(content.decode(errors="replace"))

    def address_of(self, snapshot: share.Snapshot) -> str:
        """The browser is first given whatever the address will only name."""
        for digest, text in share.left_out(snapshot).items():
            if digest not in self._kept:
                self._kept.add(digest)
                self._browser.command("keep", digest=digest, text=text())
                self._workspace.tell(_TOO_LARGE)
        return share.pack(snapshot)

    def opened(self, address: str) -> share.Snapshot:
        supplied, self._supplied = self._supplied, {}
        snapshot = share.unpack(address, supplied)
        self._kept |= supplied.keys()
        if not set(address.split("~")[1:]) <= supplied.keys():
            self._workspace.tell(_MISSING, error=True)
        return snapshot
