"""Links the page's ES modules into one script.

A page that is opened from disk cannot fetch modules, and a course page may forbid `data:` ones.
A bundler would need Node.js, so the modules keep to the plain forms that are read here.
"""

import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)"$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async function|function|class|const) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def plain_script(name: str) -> str:
    """A script that is not a module. Names are paths within the dashboard's package."""
    return (_ROOT / name).read_text(encoding="utf-8")


def _link(name: str, linked: dict[str, str], importers: tuple[str, ...]) -> None:
    """Add a module to `linked`, after those that it imports."""
    if name in importers:
        raise ValueError(f"modules import each other: {' -> '.join([*importers, name])}")
    if name in linked:
        return

    def as_constants(found: re.Match[str]) -> str:
        imported = ((_ROOT / name).parent / found[2]).resolve().relative_to(_ROOT).as_posix()
        _link(imported, linked, (*importers, name))
        return f'const {found[1].replace(" as ", ": ")} = modules["{imported}"]'

    source = plain_script(name)
    body = _EXPORT.sub("", _IMPORT.sub(as_constants, source))
    if other := _OTHER_FORM.search(body):
        raise ValueError(f"{name} has a form that cannot be linked: {other[0]}")
    exports = ", ".join(_EXPORT.findall(source))
    linked[name] = f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exports} }}\n}})();'


@cache
def linked_script(entry: str) -> str:
    """A module with all that it imports."""
    linked: dict[str, str] = {}
    _link(entry, linked, ())
    return "\n".join(['(() => {\n"use strict"\nconst modules = {};', *linked.values(), "})();"])
