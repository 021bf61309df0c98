"""A hundred pages on one server, 30 dragging and 5 optimising; then 200 that come and go."""

import asyncio
import time

import numpy as np
import psutil

import tmcore as tm
from tests.live import Server, link
from tmlab.state import share

from . import report
from .visitor import Visitor

_PAGES, _DRAGGING, _OPTIMISING = 100, 30, 5
_LESSON_S = 60.0
# As the page paces a drag; each lasts about two seconds, and the next begins at once.
_PAUSE_S, _EDITS_A_DRAG = 0.15, 11
_TOGETHER = 30
_PASSERS_BY, _AT_ONCE = 200, 25
_SESSION_LIFE_MS = 1000


async def _drag(visitor: Visitor, until: float, phase: float) -> list[float]:
    waits: list[float] = []
    await asyncio.sleep(phase * _EDITS_A_DRAG * _PAUSE_S)
    while (began := time.perf_counter()) < until:
        gesture, step = divmod(len(waits), _EDITS_A_DRAG)
        edit = {"rows": [3], "start": [len(waits) % 97 / 97], "held": step < _EDITS_A_DRAG - 1}
        await visitor.send(
            {
                "kind": "retime",
                "gesture": gesture,
                "revision": visitor.revision,
                "count": 32,
                **edit,
            }
        )
        waits.append(time.perf_counter() - began)
        await asyncio.sleep(max(_PAUSE_S, waits[-1]))
    return waits


async def _optimise(visitor: Visitor, until: float) -> int:
    runs = 0
    while time.perf_counter() < until:
        visitor.status = ""
        await visitor.click("Optimise")
        await visitor.until(lambda: visitor.status == "Done")
        runs += 1
    return runs


async def _lesson(url: str) -> None:
    design = tm.apply_taper(tm.Design(tm.LinearArray.uniform(32)))
    view = {"display": {"task": "Suppress"}, "Suppress": {"problem": "joint", "hpbw_deg": 4.1}}
    optimising = share.pack(share.Snapshot(design, None, view))
    addresses = [optimising] * _OPTIMISING + [link(design)] * (_PAGES - _OPTIMISING)
    began = time.perf_counter()
    visitors = await asyncio.gather(*(Visitor(url).open(each) for each in addresses[:_TOGETHER]))
    took_s = time.perf_counter() - began
    report.show(f"{_TOGETHER} pages opened at once, until the last is sent", took_s, "s", most=20)
    visitors += [await Visitor(url).open(address) for address in addresses[_TOGETHER:]]
    until = time.perf_counter() + _LESSON_S
    runs, waits = await asyncio.gather(
        asyncio.gather(*(_optimise(visitor, until) for visitor in visitors[:_OPTIMISING])),
        asyncio.gather(*(_drag(visitors[-1 - n], until, n / _DRAGGING) for n in range(_DRAGGING))),
    )
    milliseconds = 1000 * np.concatenate(waits)
    report.show("Edits answered", len(milliseconds))
    report.show("Optimiser runs finished", sum(runs), least=_OPTIMISING)
    report.show("Time to answer an edit, median", np.median(milliseconds), "ms")
    report.show(
        "Time to answer an edit, 95th percentile", np.percentile(milliseconds, 95), "ms", most=400
    )
    report.show("Errors that a page saw", sum(len(visitor.errors) for visitor in visitors), most=0)
    for visitor in visitors:
        await visitor.close()


async def _come_and_go(server: Server) -> None:
    sizes = []
    for _ in range(_PASSERS_BY // _AT_ONCE):
        for visitor in [await Visitor(server.url).open() for _ in range(_AT_ONCE)]:
            await visitor.close()
        await asyncio.sleep(8 * _SESSION_LIFE_MS / 1000)
        sizes.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
    report.show(f"Server memory after {2 * _AT_ONCE} pages have come and gone", sizes[1], "MB")
    report.show(f"Server memory after {_PASSERS_BY}", sizes[-1], "MB", most=round(1.05 * sizes[1]))


def main() -> None:
    with Server() as server:
        asyncio.run(_lesson(server.url))
        errors = server.log.count("Traceback")
    # Closed sessions go after seconds, not Panel's half minute, only to shorten the wait.
    lifetimes = (
        f"--unused-session-lifetime={_SESSION_LIFE_MS}",
        f"--check-unused-sessions={_SESSION_LIFE_MS}",
    )
    with Server(*lifetimes) as server:
        asyncio.run(_come_and_go(server))
        errors += server.log.count("Traceback")
    report.show("Errors in the server's log", errors, most=0)
    report.finish()


if __name__ == "__main__":
    main()
