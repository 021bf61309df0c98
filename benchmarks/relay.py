"""A slow network on loopback: a relay that holds every byte back, in both directions."""

import asyncio
import time
from contextlib import suppress


class Relay:
    """Listens on a free port, and passes connections on to `target_port`."""

    def __init__(self, round_trip_s: float) -> None:
        self._delay_s = round_trip_s / 2
        self.target_port = 0

    async def start(self) -> int:
        self._server = await asyncio.start_server(self._connect, "127.0.0.1", 0)
        return int(self._server.sockets[0].getsockname()[1])

    async def _connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("localhost", self.target_port)
            await asyncio.gather(self._pass(reader, far_writer), self._pass(far_reader, writer))

    async def _pass(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        held: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

        async def take() -> None:
            while data := await reader.read(1 << 16):
                held.put_nowait((time.monotonic() + self._delay_s, data))
            held.put_nowait((0.0, b""))

        async def give() -> None:
            while (item := await held.get())[1]:
                await asyncio.sleep(item[0] - time.monotonic())
                writer.write(item[1])
            writer.close()

        await asyncio.gather(take(), give())
