"""The `tmlab` command: `panel serve`, on the installed dashboard."""

import argparse
import os
import re
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path

from tmcore import __version__
from tmcore.warmup import first_helper

from .server import addresses, classroom

_COMMANDS = ("course", "figure", "mark")
_LOOPBACK_NAMES = ("localhost", "127.0.0.1")
# A class that arrives together can wait longer than Bokeh's 15 s, which would make pages twice.
_UNUSED_PAGE_MS = 45_000


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tmlab",
        description="Serve the TMA Lab dashboard.",
        epilog="Other options go to `panel serve`, such as --show, --basic-auth and --num-procs. "
        "`tmlab course`, `tmlab figure` and `tmlab mark` need no server; each has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, default=5006, help="to listen on (default: 5006)")
    parser.add_argument("--version", action="version", version=f"tmlab {__version__}")
    parser.add_argument("--address", help="0.0.0.0 serves the whole network (default: localhost)")
    parser.add_argument("--prefix", default="", help="a path to serve the page under")
    parser.add_argument(
        "--classroom",
        action="store_true",
        help="serve this machine's networks behind a new password, and show the address",
    )
    parser.add_argument(
        "--join-at", metavar="HOST", help="the classroom's address or name, if not the likeliest"
    )
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="a name by which browsers reach this server; may be repeated",
    )
    parser.add_argument(
        "--show-if-possible", action="store_true", help="open the page if there is a desktop"
    )
    return parser


def panel_arguments(arguments: Sequence[str] | None = None) -> list[str]:
    """The `panel serve` command line that `tmlab`'s options stand for."""
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    if not 0 < options.port < 65536:
        parser.exit(2, f"tmlab: the port must be from 1 to 65535, not {options.port}\n")
    address = options.address or ("0.0.0.0" if options.classroom else "localhost")
    hosts = [address]
    if address in ("0.0.0.0", "::"):
        hosts = addresses.own_addresses() if options.classroom else []
    hosts = [host for host in hosts if ":" not in host]
    if options.join_at:
        if not options.classroom or not re.fullmatch(r"[\w.-]+", options.join_at):
            parser.exit(2, "tmlab: --join-at needs --classroom, and an address or name alone\n")
        hosts = list(dict.fromkeys([options.join_at, *hosts]))
    scheme = "https" if _has(others, "--ssl-certfile") else "http"
    prefix = f"/{options.prefix.strip('/')}".rstrip("/")
    pages = [f"{scheme}://{host}:{options.port}{prefix}/" for host in hosts or ["localhost"]]
    if options.classroom:
        password = "" if _has(others, "--basic-auth") else classroom.new_password()
        if password:
            others.append(f"--basic-auth={password}")
        if not _has(others, "--cookie-secret"):
            others.append(f"--cookie-secret={secrets.token_hex(32)}")
        classroom.announce(pages, password)
    if options.show_if_possible and _has_desktop():
        others.append("--show")
    if path := os.environ.get("TMLAB_HEALTH_FILE"):
        _write_health_file(path, pages[0])
    origins = [f"{name}:{options.port}" for name in dict.fromkeys([*_LOOPBACK_NAMES, *hosts])]
    return [
        "serve",
        str(Path(__file__).parent),
        f"--port={options.port}",
        f"--address={address}",
        f"--unused-session-lifetime={_UNUSED_PAGE_MS}",
        *([f"--prefix={prefix}"] if prefix else []),
        *(f"--allow-websocket-origin={host}" for host in origins + options.allow_websocket_origin),
        *others,
    ]


def _write_health_file(path: str, page: str) -> None:
    """It tells a container's health check where to look. The page can be served without it."""
    try:
        # Panel puts its liveness route under the prefix too.
        Path(path).write_text(f"{page}liveness", encoding="utf-8")
    except OSError as error:
        print(f"tmlab: cannot write the health file {path}: {error.strerror}", file=sys.stderr)


def _has_desktop() -> bool:
    """Without one, Python would open a text browser over the server's own output."""
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _has(arguments: list[str], flag: str) -> bool:
    return any(argument.partition("=")[0] == flag for argument in arguments)


def main() -> None:
    if sys.argv[1:2] and sys.argv[1] in _COMMANDS:
        from .course.commands import run

        sys.exit(run(sys.argv[1:]))
    arguments = panel_arguments()
    first_helper()  # while Panel loads
    from panel.command import main as panel

    sys.argv = ["panel", *arguments]
    panel()


if __name__ == "__main__":
    main()
