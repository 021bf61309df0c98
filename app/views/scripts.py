"""The JavaScript that stands beside the views."""

from pathlib import Path


def script(*names: str) -> str:
    """These files as one module."""
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)
