"""The design file: JSON that holds everything."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from ... import checks
from ...checks import whole
from ...errors import InputError
from ...limits import MAX_ELEMENTS, MAX_JAMMERS, MAX_PULSES_PER_ELEMENT
from ...model.array import AntennaArray, LinearArray, check_element_count
from ...model.design import Design
from ...model.element import ElementPattern
from ...model.goals import Goals
from ...model.hardware import Hardware
from ...model.origin import Origin
from ...model.planar_array import PlanarArray
from ...model.pulses import Pulses
from ...model.scenario import Scenario, Source
from ...model.states import polar
from .antennas_part import KEYS as ANTENNA_KEYS
from .antennas_part import antennas_data, antennas_from
from .migration import goals_of_version_1, hardware_before_version_4

FORMAT = "tmlab-design"
VERSION = 4

_PLAIN_KEYS = ("title", "carrier_hz", "modulation_hz", "useful_harmonics")
_PART_KEYS = ("array", "pulses", "hardware", "element", "antennas", "scenario", "goals", "origin")
_LINE_KEYS = ("positions", "amplitudes", "phases_deg")
_PLANE_KEYS = ("x", "y", *_LINE_KEYS[1:])
_PULSE_KEYS = ("element", "start", "duration", "level", "level_phase_deg", "rise")
_ELEMENT_KEYS = ("kind", "q", "angles_deg", "levels_db", "gain_dbi", "phis_deg")
_HARDWARE_KEYS = ("ticks", "min_ticks", "isolation_db", "off", "states")
_SOURCE_KEYS = ("angle_deg", "power_db", "phi_deg")
_ORIGIN_KEYS = ("method", "settings", "seed")
_MOST_PULSES = MAX_ELEMENTS * MAX_PULSES_PER_ELEMENT
_FLAT_LIST = re.compile(r"\[[^\[\]]*")


def design_to_dict(design: Design) -> dict[str, Any]:
    """The content of a design file, as plain data."""
    pulses, scenario = design.pulses, design.scenario
    element = _listed(design.element, _ELEMENT_KEYS)
    defaults = _listed(ElementPattern(), _ELEMENT_KEYS[1:])
    # A design gets the oldest version that can hold it, for older readers. Version 2 adds goals.
    is_plain = design.goals == Goals() == goals_of_version_1(design.origin)
    version = 1 if is_plain else 2
    if needs_version_3(design):
        version = 3
    has_hardware = not (design.hardware.is_ideal and hardware_before_version_4(design).is_ideal)
    if has_hardware or design.antennas is not None or scenario.harmonic is not None:
        version = 4
    return {
        "format": FORMAT,
        "version": version,
        **_listed(design, _PLAIN_KEYS),
        "array": _listed(design.array, _PLANE_KEYS if design.array.is_planar else _LINE_KEYS),
        "pulses": {
            **_listed(pulses, _PULSE_KEYS if has_shaped_pulses(pulses) else _PULSE_KEYS[:3]),
            "element": (pulses.element + 1).tolist(),
        },
        **({"hardware": _hardware_data(design.hardware)} if has_hardware else {}),
        "element": {key: value for key, value in element.items() if value != defaults.get(key)},
        **({} if design.antennas is None else {"antennas": dict(antennas_data(design.antennas))}),
        "scenario": {
            "signal": _source(scenario.signal),
            "jammers": list(map(_source, scenario.jammers)),
            "noise_db": scenario.noise_db,
            **({} if scenario.harmonic is None else {"harmonic": scenario.harmonic}),
        },
        **({} if is_plain else {"goals": design.goals.to_dict()}),
        # A copy, so that changing the result cannot change the design.
        "origin": json.loads(json.dumps(_listed(design.origin, _ORIGIN_KEYS))),
    }


def needs_version_3(design: Design) -> bool:
    """Which adds planar arrays, and elements that differ around the x axis."""
    return design.array.is_planar or not design.element.is_axial


def _hardware_data(hardware: Hardware) -> dict[str, Any]:
    """The parts that are not ideal. A reflection is its real and its imaginary part."""
    values = {key: getattr(hardware, key) for key in _HARDWARE_KEYS}
    data = {key: value for key, value in values.items() if value != getattr(Hardware(), key)}
    if not isinstance(hardware.off, str):
        data["off"] = {"real": hardware.off.real, "imag": hardware.off.imag}
    if hardware.states is not None:
        data["states"] = polar(hardware.states)
    return data


def _source(source: Source) -> dict[str, Any]:
    return _listed(source, _SOURCE_KEYS if source.phi_deg else _SOURCE_KEYS[:2])


def has_shaped_pulses(pulses: Pulses) -> bool:
    """Whether the optional columns (level, its phase, rise) say anything."""
    return bool((pulses.level != 1).any() or pulses.level_phase_deg.any() or pulses.rise.any())


def _listed(part: Any, keys: Sequence[str]) -> dict[str, Any]:
    values = {key: getattr(part, key) for key in keys}
    return {
        key: np.asarray(value).tolist() if isinstance(value, np.ndarray | tuple) else value
        for key, value in values.items()
    }


def design_to_json(design: Design) -> str:
    """A design file's text, with one line for each column of numbers."""

    def laid_out(value: Any, indent: str) -> str:
        if not isinstance(value, dict) or len(indent) > 2:
            return json.dumps(value)
        inner = indent + "  "
        lines = [f'{inner}"{key}": {laid_out(part, inner)}' for key, part in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    return laid_out(design_to_dict(design), "") + "\n"


def design_from_json(text: str) -> Design:
    """The design in a design file's text."""
    return design_from_dict(parse_json(text))


def parse_json(text: str) -> Any:
    """JSON data of a size that a design can have, with no key given twice."""
    if _is_too_large(text):
        raise InputError(
            f"the file holds more values than the limit of {MAX_ELEMENTS:,} elements with "
            f"{MAX_PULSES_PER_ELEMENT} pulses each allows"
        )
    try:
        return json.loads(text.removeprefix("\ufeff"), object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})"
        ) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply or holds an overlong number") from None


def _is_too_large(text: str) -> bool:
    """Judged by counting, because parsed JSON takes many times the memory of its text."""
    if text.count("[") + text.count("{") > 16 * MAX_ELEMENTS:
        return True
    longest = max((text.count(",", *one.span()) for one in _FLAT_LIST.finditer(text)), default=0)
    # A full table of pulses, and one column more for all the rest.
    return longest >= _MOST_PULSES or text.count(",") > _MOST_PULSES * (len(_PULSE_KEYS) + 1)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {checks.shown(key)} is given twice")
    return data


def check_version(stated: Any, known: int) -> None:
    if checks.integer("the file's version", whole(stated), low=1) > known:
        raise InputError(
            f"the file has version {checks.shown(stated)}, from a newer TMA Lab; "
            f"this one reads up to version {known}"
        )


def design_from_dict(data: Any) -> Design:
    """The design that a file's content describes. Only the array's positions are required."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a design file: it lacks "format": "{FORMAT}"')
    check_version(data.get("version"), VERSION)
    top = _part("the design", data, ("format", "version", *_PLAIN_KEYS, *_PART_KEYS), "array")
    recorded = _part("origin", top.get("origin", {}), _ORIGIN_KEYS)
    origin = Origin(**{key: whole(value) for key, value in recorded.items()})
    is_old = top["version"] == 1 and "goals" not in top
    goals = goals_of_version_1(origin) if is_old else Goals.from_dict(top.get("goals", {}))
    hardware = _hardware(top.get("hardware", {}))
    top["useful_harmonics"] = _marks(top.get("useful_harmonics", []), goals, hardware)
    antennas = top.get("antennas")
    if antennas is not None:
        antennas = antennas_from(_columns("antennas", antennas, ANTENNA_KEYS))
    design = Design(
        _array(top["array"]),
        _pulses(top["pulses"]) if "pulses" in top else None,
        element=ElementPattern(**_columns("element", top.get("element", {}), _ELEMENT_KEYS)),
        hardware=hardware,
        antennas=antennas,
        scenario=_scenario(top.get("scenario", {})),
        goals=goals,
        origin=origin,
        **{key: top[key] for key in _PLAIN_KEYS if key in top},
    )
    if top["version"] >= 4 or "hardware" in top:
        return design
    earlier = hardware_before_version_4(design)
    if earlier.is_ideal:
        return design
    return design.replace(hardware=earlier, useful_harmonics=design.useful_harmonics)


def _hardware(data: Any) -> Hardware:
    part = {key: whole(value) for key, value in _part("hardware", data, _HARDWARE_KEYS).items()}
    if isinstance(part.get("off"), dict):
        parts = _part("hardware.off", part["off"], ("real", "imag"))
        real, imag = (
            checks.number(f"hardware.off.{key}", parts.get(key, 0)) for key in ("real", "imag")
        )
        part["off"] = complex(real, imag)
    return Hardware(**part)


def _marks(listed: Any, goals: Goals, hardware: Hardware) -> set[int]:
    """A file lists all useful harmonics. Those that its goals account for are no marks."""
    marks = set(checks.harmonic_orders(map(whole, _list("useful_harmonics", listed))).tolist())
    for order in (goal.harmonic for goal in goals.beams if goal.harmonic):
        implied = {order, -order} if hardware.ties_mirror_orders else {order}
        if implied <= marks:
            marks -= implied
    return set() if marks == {0} and goals.beam_on(0) else marks


def _part(name: str, data: Any, keys: Sequence[str], required: str | None = None) -> dict[str, Any]:
    """An object's entries, all of them known. A null counts as absent."""
    if not isinstance(data, dict):
        raise InputError(f"{name} must be a JSON object, not {checks.shown(data)}")
    for key in data:
        if key not in keys:
            close = get_close_matches(str(key)[:40].lower(), keys, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"its keys are {', '.join(keys)}"
            raise InputError(f"{name} has an unknown key {checks.shown(key)}; {hint}")
    if required is not None and data.get(required) is None:
        raise InputError(f"{name} lacks {required!r}")
    return {key: value for key, value in data.items() if value is not None}


def _list(name: str, data: Any) -> list[Any]:
    if not isinstance(data, list):
        raise InputError(f"{name} must be a list, not {checks.shown(data)}")
    return data


def _columns(
    name: str, data: Any, keys: Sequence[str], required: str | None = None
) -> dict[str, Any]:
    """A part whose lists hold only numbers: NumPy alone would take `true` for 1."""
    part = _part(name, data, keys, required)
    for key, values in part.items():
        if isinstance(values, list) and not set(map(type, values)) <= {int, float}:
            for index, value in enumerate(values):
                checks.number(f"{name}.{key} (entry {index + 1})", value)
    return part


def _array(data: Any) -> AntennaArray:
    if not isinstance(data, dict) or not data.keys() & {"x", "y"}:
        return LinearArray(**_columns("array", data, _LINE_KEYS, "positions"))
    _part("a planar array", data, _PLANE_KEYS, "y")
    return PlanarArray(**_columns("a planar array", data, _PLANE_KEYS, "x"))


def _pulses(data: Any) -> Pulses:
    columns = _columns("pulses", data, _PULSE_KEYS, "duration")
    if "element" in columns:
        numbers = checks.numbers("pulses.element", columns["element"], low=1)
        check_element_count(int(min(numbers.max(initial=1), 1e15)))
        columns["element"] = numbers - 1
    return Pulses(**columns)


def _scenario(data: Any) -> Scenario:
    part = _part("scenario", data, ("signal", "jammers", "noise_db", "harmonic"))
    part["harmonic"] = whole(part.get("harmonic"))
    part["signal"] = Source(**_part("the signal", part.get("signal", {}), _SOURCE_KEYS))
    jammers = _list("jammers", part.get("jammers", []))
    checks.integer("the number of jammers", len(jammers), high=MAX_JAMMERS)
    part["jammers"] = [
        Source(**_part(f"jammer {index + 1}", jammer, _SOURCE_KEYS, "angle_deg"))
        for index, jammer in enumerate(jammers)
    ]
    return Scenario(**part)
