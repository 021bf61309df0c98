"""The design file: JSON that holds everything."""

import json
from typing import Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..model.array import LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..model.frozen import Frozen
from ..model.origin import Origin
from ..model.pulses import Pulses
from ..model.scenario import Scenario, Source

FORMAT = "tmlab-design"
VERSION = 1


def _plain(value: Any) -> Any:
    if isinstance(value, Frozen):
        return {name: _plain(part) for name, part in value._values.items()}
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def design_to_dict(design: Design) -> dict[str, Any]:
    """The content of a design file."""
    data = {"format": FORMAT, "version": VERSION, **_plain(design)}
    data["pulses"]["element"] = (design.pulses.element + 1).tolist()
    return data


def design_from_dict(data: Any) -> Design:
    """The design that a file's content describes."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a design file: it lacks "format": "{FORMAT}"')
    if checks.integer("the file's version", data.get("version"), low=1) > VERSION:
        raise InputError(f"the file has version {data['version']}; this release reads {VERSION}")
    parts = {name: value for name, value in data.items() if name not in ("format", "version")}
    try:
        pulses = {**parts["pulses"], "element": np.array(parts["pulses"]["element"]) - 1}
        scenario = parts["scenario"]
        parts.update(
            array=LinearArray(**parts["array"]),
            pulses=Pulses(**pulses),
            element=ElementPattern(**parts["element"]),
            origin=Origin(**parts["origin"]),
            scenario=Scenario(
                Source(**scenario["signal"]),
                [Source(**jammer) for jammer in scenario["jammers"]],
                scenario["noise_db"],
            ),
        )
        return Design(**parts)
    except (KeyError, TypeError) as error:
        raise InputError(f"damaged design file: {error}") from None


def design_to_json(design: Design) -> str:
    return json.dumps(design_to_dict(design), indent=1) + "\n"
