"""How well a design receives its scenario's signal among the jammers."""

import math
from collections.abc import Iterable

import numpy as np

from ..limits import FLOOR_DB
from ..model.design import Design
from ..model.scenario import Scenario, Source
from ..numpy_types import Floats
from .patterns import field, pattern_db
from .reference import reference_harmonic


def source_directions(sources: Iterable[Source]) -> tuple[Floats, Floats]:
    """Their angles and their φs, as `field` takes them."""
    angles, phis = np.array([source.direction for source in sources]).reshape(-1, 2).T
    return angles, phis


def source_powers(scenario: Scenario) -> Floats:
    """The signal's power, then each jammer's, in units of the noise power."""
    levels = np.array([source.power_db for source in scenario.sources])
    return 10 ** ((levels - scenario.noise_db) / 10)


def sinr_db(design: Design) -> float | None:
    """Signal over jammers plus noise, on the reference harmonic. None if no signal gets through.

    Each source delivers its power times |F(θ)|². The jammers are independent, so their *powers*
    add; eq. 6 of Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum Power
    Losses", adds their fields.
    """
    order, scenario = reference_harmonic(design), design.scenario
    fields = field(design, order or 0, *source_directions(scenario.sources))[0]
    received = source_powers(scenario) * np.abs(fields) ** 2
    ratio = received[0] / (received[1:].sum() + 1)
    return 10 * math.log10(ratio) if order is not None and ratio > 10 ** (FLOOR_DB / 10) else None


def null_depths_db(design: Design) -> list[float | None]:
    """The reference harmonic's level towards each jammer, against its peak."""
    order, jammers = reference_harmonic(design), design.scenario.jammers
    if order is None:
        return [None] * len(jammers)
    return pattern_db(design, order, *source_directions(jammers))[0].tolist()
