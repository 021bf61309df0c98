"""What is on screen, as a lesson's step."""

from typing import Any

import tomlkit

import tmcore as tm

from ..state.display import Display
from ..state.settings import Settings
from .recipe import recipe_of

_NOT_A_STEPS = ("task", "presenting")
_ADVICE = "This is a whole lesson. To add the step to another, copy from [[steps]] on."


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(each) for key, each in value.items()})
        return table
    return list(value) if isinstance(value, tuple) else value


def _changed(settings: Settings) -> dict[str, Any]:
    saved = settings.saved()
    return {name: value for name, value in saved.items() if value != settings.param[name].default}


def step_toml(design: tm.Design, display: Display, probe: Settings) -> str:
    view = {name: value for name, value in _changed(display).items() if name not in _NOT_A_STEPS}
    tables = {"design": recipe_of(design), "view": view, "probe": _changed(probe)}
    step = tomlkit.table()
    step["text"] = tomlkit.string("\nSay here what to look at, and what to try.\n", multiline=True)
    step.update({name: _inline(table) for name, table in tables.items() if table})
    steps = tomlkit.aot()
    steps.append(step)
    lesson = tomlkit.document()
    lesson.add(tomlkit.comment(_ADVICE))
    lesson.update({"title": design.title or "My lesson", "steps": steps})
    return tomlkit.dumps(lesson)
