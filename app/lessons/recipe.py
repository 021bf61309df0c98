"""A step's design, as the few words of a recipe."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import AntennaArray
from tmcore.frontend.files import design_from_dict, design_to_dict, parse_json

from ..state.relaying import recipe
from ..state.workspace import check_size

Table = dict[str, Any]


def _array(elements: int, spacing: float, rows: int | None, ring: float | None) -> AntennaArray:
    if ring is not None:
        return tm.PlanarArray.rings([elements], [ring])
    if rows is not None:
        return tm.PlanarArray.lattice(elements, rows, spacing)
    return tm.LinearArray.uniform(elements, spacing)


def build(
    elements: int = 16,
    spacing: float = 0.5,
    taper: Table | None = None,
    steer: Table | None = None,
    ssb: Table | None = None,
    align: Table | None = None,
    pulses: Table | None = None,
    jammers: tuple[tuple[float, float], ...] = (),
    goals: Table | None = None,
    carrier_hz: float | None = None,
    modulation_hz: float | None = None,
    rows: int | None = None,
    dipoles: Table | None = None,
    hardware: Table | None = None,
    code: Table | None = None,
    quantize: Table | None = None,
    useful: tuple[int, ...] = (),
    saved: str | None = None,
    ring: float | None = None,
    turns: Table | None = None,
) -> tm.Design:
    """A uniform array, then each of the named functions that has arguments, in this order.

    With `rows` it is a square lattice, with so many `elements` in each, and `ring` is a ring's
    radius. A `saved` design file's text takes the array's place. The antennas and the hardware
    come last, so they get the timing that was made for an ideal array.
    """
    scenario = tm.Scenario(jammers=[tm.Source(*jammer) for jammer in jammers])
    design = check_size(tm.Design(_array(elements, spacing, rows, ring), scenario=scenario))
    design = design.replace(carrier_hz=carrier_hz, modulation_hz=modulation_hz)
    if saved is not None:
        design = check_size(design_from_dict(parse_json(saved)))
    methods: tuple[Callable[..., tm.Design], ...] = (
        tm.apply_taper,
        tm.steer,
        tm.ssb,
        tm.take_turns,
        tm.align,
        tm.Design.with_pulses,
        tm.apply_code,
        tm.quantize,
    )
    given = (taper, steer, ssb, turns, align, pulses, code, quantize)
    for method, arguments in zip(methods, given, strict=True):
        design = design if arguments is None else method(design, **arguments)
    design = design if dipoles is None else design.replace(antennas=tm.Dipoles(**dipoles))
    design = design.with_hardware(**hardware or {})
    design = design.replace(useful_harmonics=useful) if useful else design
    return (
        design
        if goals is None
        else design.with_goals(design.goals.updated(tm.Goals.from_dict(goals)))
    )


def _guesses(design: tm.Design) -> Iterator[Table]:
    """Recipes that may make a design, the plainest first."""
    array, pulses = design.array, design.pulses
    columns = len(np.unique(array.x.round(9)))
    base: Table = {"elements": columns, "spacing": 0.5}
    if columns > 1:
        base["spacing"] = round(float(np.ptp(array.x)) / (columns - 1), 9)
    optional = {
        "rows": design.elements // columns if array.is_planar else None,
        "jammers": [[each.angle_deg, each.power_db] for each in design.scenario.jammers],
        "carrier_hz": design.carrier_hz,
        "modulation_hz": design.modulation_hz,
        "dipoles": isinstance(design.antennas, tm.Dipoles) and {"ground": design.antennas.ground},
    }
    base |= {name: value for name, value in optional.items() if value}
    if arguments := recipe(design):
        yield base | {design.origin.method: _given(arguments)}
    timing = {
        "start": pulses.start.round(9).tolist(),
        "duration": pulses.duration.round(9).tolist(),
    }
    yield base | {"pulses": timing}


def _given(arguments: Table) -> Table:
    return {name: value for name, value in arguments.items() if value is not None}


def _essence(design: tm.Design) -> Any:
    """All but its history and its title, and rounded so that nothing else can differ."""
    text = json.dumps(design_to_dict(design.replace(title="", origin=None)))
    return json.loads(text, parse_float=lambda number: round(float(number), 7))


def recipe_of(design: tm.Design) -> Table:
    """One that a teacher can read and change, if there is one, and otherwise the whole file."""
    for guess in _guesses(design):
        try:
            if _essence(build(**guess)) == _essence(design):
                return guess
        except (tm.InputError, TypeError):
            continue
    return {"saved": json.dumps(design_to_dict(design))}
