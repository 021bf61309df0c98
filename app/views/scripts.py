"""The JavaScript that stands beside the views."""

from pathlib import Path

#: For the page to load before any view, in this order.
PAGE_SCRIPTS = (
    "preview/fields.js",
    "preview/ports.js",
    "preview/map_fields.js",
    "preview/live.js",
    "pattern/projection.js",
    "pattern/curves.js",
    "pattern/probe_marker.js",
)


def script(*names: str) -> str:
    """These files, named from this folder, as one module."""
    folder = Path(__file__).parent
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
