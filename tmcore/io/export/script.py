"""A Python script that recreates a design."""

import textwrap
from typing import Any

from ...model.antennas import Dipoles
from ...model.design import Design
from ...model.goals import Goals
from ...model.origin import Origin
from ...model.scenario import Scenario
from ...version import __version__
from ..documents.design_file import design_to_dict, design_to_json
from .export_options import ExportOptions

_INDENT = "    "
_SHORT = 72


def python_script(design: Design, options: ExportOptions) -> str:
    """Builds `design` exactly, from public names alone, and prints its figures when run."""
    data = design_to_dict(design)
    pulses = {**data["pulses"], "element": design.pulses.element.tolist()}
    if len(design.pulses) == design.elements:
        del pulses["element"]
    parts = {
        "array": _call(type(design.array).__name__, data["array"]),
        "pulses": _call("Pulses", pulses),
    }
    if not design.hardware.is_ideal:
        off = {"off": design.hardware.off} if "off" in data["hardware"] else {}
        parts["hardware"] = _call("Hardware", data["hardware"] | off)
    if data["element"] != {"kind": "isotropic"}:
        parts["element"] = _call("ElementPattern", data["element"])
    if isinstance(design.antennas, Dipoles):
        parts["antennas"] = _call("Dipoles", {"ground": design.antennas.ground})
    elif design.antennas is not None:
        # Embedded patterns have no public class, so they come as a design file would bring them.
        holder = design_to_json(Design(design.array, antennas=design.antennas)).encode()
        lines = (holder[at : at + _SHORT] for at in range(0, len(holder), _SHORT))
        text = "".join(f"{_INDENT}{line!r}\n" for line in lines)
        parts["antennas"] = f"tm.read_design(\n{text}).design.antennas"
    if design.scenario != Scenario():
        parts["scenario"] = _scenario(data["scenario"])
    if design.goals != Goals():
        parts["goals"] = _goals(design.goals)
    if design.origin != Origin():
        parts["origin"] = _call("Origin", data["origin"])
    for key in ("carrier_hz", "modulation_hz", "useful_harmonics", "title"):
        if data[key]:
            parts[key] = ascii(data[key])
    return f'''\
"""Recreates a design from TMA Lab {__version__}. Times are in periods, positions in wavelengths."""

import tmcore as tm

design = {_assembled("Design", parts)}

if __name__ == "__main__":
    for name, value in tm.analyze(design).to_dict().items():
        if name != "harmonics":
            print(f"{{name}}: {{value}}")
'''


def _listing(name: str, items: list[dict[str, Any]]) -> str:
    calls = "".join(f"{_call(name, item)},\n" for item in items)
    return f"[\n{textwrap.indent(calls, _INDENT)}]" if items else "[]"


def _scenario(data: dict[str, Any]) -> str:
    parts = {
        "signal": _call("Source", data["signal"]),
        "jammers": _listing("Source", data["jammers"]),
        "noise_db": repr(data["noise_db"]),
    }
    if "harmonic" in data:
        parts["harmonic"] = repr(data["harmonic"])
    return _assembled("Scenario", parts)


def _goals(goals: Goals) -> str:
    defaults, kinds = Goals().to_dict(), {"beams": "BeamGoal", "nulls": "NullGoal"}
    parts = {
        key: _listing(kinds[key], value) if key in kinds else _literal(value)
        for key, value in goals.to_dict().items()
        if value != defaults[key]
    }
    return _assembled("Goals", parts)


def _call(name: str, arguments: dict[str, Any]) -> str:
    return _assembled(name, {key: _literal(value) for key, value in arguments.items()})


def _literal(value: Any) -> str:
    """Source for a value. `ascii` quotes text safely, whatever it holds."""
    if not isinstance(value, list):
        return ascii(value)
    if len(value) > 1 and value.count(value[0]) == len(value):
        return f"[{value[0]!r}] * {len(value)}"
    if len(text := repr(value)) <= _SHORT:
        return text
    return f"[\n{textwrap.indent(textwrap.fill(text[1:-1] + ',', 86), _INDENT)}\n]"


def _assembled(name: str, arguments: dict[str, str]) -> str:
    parts = [f"{key}={source}" for key, source in arguments.items()]
    if len(line := ", ".join(parts)) <= _SHORT and "\n" not in line:
        return f"tm.{name}({line})"
    body = textwrap.indent("".join(f"{part},\n" for part in parts), _INDENT)
    return f"tm.{name}(\n{body})"
