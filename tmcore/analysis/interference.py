"""How well a design receives its scenario's signal among the jammers."""

import math
from collections.abc import Iterable

import numpy as np

from ..limits import FLOOR_DB
from ..model.design import Design
from ..model.scenario import Scenario, Source
from ..numpy_types import Floats
from .metrics import beam
from .patterns import pattern_db, powers
from .reference import received_order, reference_harmonic
from .spectrum import excitations


def source_directions(sources: Iterable[Source]) -> tuple[Floats, Floats]:
    """Their angles and their φs, as `field` takes them."""
    angles, phis = np.array([source.direction for source in sources]).reshape(-1, 2).T
    return angles, phis


def source_powers(scenario: Scenario) -> Floats:
    """The signal's power, then each jammer's, in units of the noise power."""
    levels = np.array([source.power_db for source in scenario.sources])
    return 10 ** ((levels - scenario.noise_db) / 10)


def received_powers(design: Design, order: int) -> Floats:
    """The same after the array, on one harmonic. Each source is polarised as the array is."""
    directions = source_directions(design.scenario.sources)
    gains = powers(design, excitations(design, order), *directions)[0]
    return source_powers(design.scenario) * gains


def sinr_db(design: Design) -> float | None:
    r"""Compute the signal's power over the jammers' and the noise's, on the receiver's harmonic.

    Parameters
    ----------
    design : Design
        The design. Its default `Scenario` has a 0 dB signal at broadside, and noise of -30 dB.

    Returns
    -------
    float or None
        In dB; None if no signal gets through.

    Notes
    -----
    The jammers are independent, so their powers add. The paper's eq. 6 adds their fields.

    .. math::

        \mathrm{SINR} = \frac{P_s\,|F(\theta_s)|^2}{N + \sum_j P_j\,|F(\theta_j)|^2}

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Adaptive Nulling in Time-Modulated Linear Arrays
    with Minimum Power Losses", IET Microwaves, Antennas & Propagation, 2011.
    """
    received = received_powers(design, received_order(design))
    ratio = received[0] / (received[1:].sum() + 1)
    is_received = reference_harmonic(design) is not None and ratio > 10 ** (FLOOR_DB / 10)
    return 10 * math.log10(ratio) if is_received else None


def null_depths_db(design: Design) -> list[float | None]:
    """Measure the level towards each jammer, on the harmonic that the receiver is tuned to.

    Parameters
    ----------
    design : Design
        A design with a scenario.

    Returns
    -------
    list of float
        In dB against its peak. Each is None if it radiates nothing.
    """
    order, jammers = received_order(design), design.scenario.jammers
    peak_db = beam(design, order).level_db if jammers else None
    if peak_db is None:
        return [None] * len(jammers)
    return (pattern_db(design, order, *source_directions(jammers))[0] - peak_db).tolist()
