"""Directional modulation: switching that leaves OFDM whole at its user, and mixes it elsewhere."""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import checks
from ...analysis.ofdm import (
    DECODES_BELOW,
    checked_link,
    half_gap,
    interference_db,
    listen,
    unswitched_field,
)
from ...analysis.patterns import field
from ...analysis.runnable import faults
from ...analysis.spectrum import feeds
from ...cancel import Cancel
from ...errors import InputError
from ...geometry.of_design import domain_of, manifold_of
from ...geometry.products import one_thread
from ...limits import LEVEL_TOLERANCE_DB
from ...model.design import Design
from ...model.direction import Direction
from ...model.origin import Origin
from ...model.progress import OnProgress, Progress
from ...model.requirement import Requirement
from ...numpy_types import Complexes, Floats, Ints
from ..goals.aiming import aim_for, phi_settings
from ..result import Result
from .turns import in_turn

# Interference this far under the signal is as good as none.
_CLEAN_DB = -60.0
_MOST_ELEMENTS = 1024
_MOST_COMPARED, _INFORMED_WEIGHT = 400, 0.05
_SWAPS, _REPORTS, _MOST_TERMS = 4000, 20, 12_000
_NOT_ENCRYPTION = (
    "This is not encryption: a listener who knows or estimates the switching, or who has several "
    "antennas, can undo it."
)


def _aimed(design: Design, user: Direction) -> Design:
    """With static weights by which every element adds the same at the user."""
    steering = manifold_of(design).steering(np.array([user.uv]))[0]
    if np.abs(steering).min() <= 1e-3 * np.abs(steering).max() or not steering.any():
        raise InputError(f"element {np.abs(steering).argmin() + 1} all but misses a user at {user}")
    return design.replace(array=design.array.with_weights(np.abs(steering).min() / steering))


def _cost_db(design: Design, user: Direction) -> float:
    """Against every element always on, at full amplitude and in phase."""
    whole = np.abs(manifold_of(design).steering(np.array([user.uv]))).sum()
    carrier = field(design, 0, [user.angle_deg], user.phi_deg)[0, 0]
    return -20 * math.log10(max(abs(carrier) / whole, 1e-15))


def _fewest_on(design: Design, user: Direction, allowed_db: float) -> Design:
    """With as few elements on as the cost allows, and turns that go along the array.

    As many are on at every instant, so the user sees no switching at all.
    """
    timed = None
    for on in range(design.elements - 1, 0, -1):
        trial = in_turn(design, on)
        if (cost_db := _cost_db(trial, user)) > allowed_db + LEVEL_TOLERANCE_DB:
            break
        timed = trial
    if timed is None:
        raise InputError(
            f"with {design.elements} elements, one off at a time already costs {cost_db:.2f} dB at "
            "the user: allow that much"
        )
    along = np.lexsort((design.array.y, design.array.x))
    return timed.with_pulses(element=along[timed.pulses.element])


def _places(design: Design, user: Direction) -> Complexes:
    """Where others may listen. The nearest to the user decide the most, and come first."""
    domain, sines = domain_of(design), np.sin(np.radians(np.linspace(-90, 90, 361)))
    places = domain.mesh(4).places if domain.has_phi else sines.astype(np.complex128)
    return places[np.argsort(np.abs(places - user.uv))]


def _least_sinr(levels: int) -> float:
    """At which a direction decodes, if its interference is like noise."""
    from scipy.special import ndtri

    return float(ndtri(DECODES_BELOW / (4 - 4 / levels)) ** 2 / (2 * half_gap(levels) ** 2))


def _orders(
    timings: Complexes, terms: Complexes, noise: float, least: float, rng: np.random.Generator
) -> Iterator[Ints]:
    """Simulated annealing on which element has which timing. Yields the best so far, at times.

    `timings` is (harmonics, timings) with the carrier in its middle, and `terms` is (elements,
    directions). The cost is a smooth count of the directions in which the phase listener decodes.
    """
    middle = len(timings) // 2
    # Of all subcarriers, the share that a harmonic lands on another.
    shares = 1 - np.abs(np.arange(len(timings)) - middle) / (middle + 1)
    shares[middle] = 0

    def cost(fields: Complexes) -> float:
        power: Floats = fields.real**2 + fields.imag**2
        margin = (power[middle] / (shares @ power + noise) / least) ** 3
        return float(np.sum(margin / (1 + margin)))

    order = np.arange(len(terms))
    fields = timings @ terms
    now = lowest = cost(fields)
    best, heat = order.copy(), 0.02 * now
    for swap in range(_SWAPS):
        a, b = rng.integers(len(order), size=2)
        moved = fields + np.outer(timings[:, order[b]] - timings[:, order[a]], terms[a] - terms[b])
        if (trial := cost(moved)) < now + heat * (1 - swap / _SWAPS) ** 2 * rng.exponential():
            fields, now, order[[a, b]] = moved, trial, order[[b, a]]
        if now < lowest:
            best, lowest = order.copy(), now
        if (swap + 1) % (_SWAPS // _REPORTS) == 0:
            yield best


def _exposure(design: Design, places: Complexes, link: dict[str, Any]) -> float:
    angles, phis = np.transpose([domain_of(design).direction(place) for place in places])
    heard = listen(design, angles, phis, **link)
    return heard.phase.decoding + _INFORMED_WEIGHT * heard.informed.decoding


def _decoding(design: Design, link: dict[str, Any]) -> str:
    heard, where = listen(design, **link), " in the user's cut" * domain_of(design).has_phi
    return (
        f"Of {len(heard.angles_deg)} directions a degree apart{where}, {heard.phase.decoding} "
        f"decode for a listener who corrects the phase, and {heard.informed.decoding} for one who "
        "knows the switching."
    )


def _requirements(
    design: Design, user: Direction, count: int, allowed_db: float
) -> tuple[Requirement, ...]:
    leaked_db = interference_db(design, user, count)
    return (
        Requirement.exact("Interference at the user", _CLEAN_DB, leaked_db, "dB"),
        Requirement.exact("Cost in gain at the user", allowed_db, _cost_db(design, user), "dB"),
        *faults(design),
    )


@one_thread()
def scramble(
    design: Design,
    angle_deg: float,
    phi_deg: float = 0.0,
    *,
    gain_cost_db: float = 6.0,
    subcarriers: int = 16,
    constellation: str = "qpsk",
    snr_db: float = 40.0,
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Design switching that leaves OFDM whole at its user, and that few other directions decode.

    It is not encryption: see `listen` for what an informed listener gets.

    Parameters
    ----------
    design : Design
        Its positions, antennas and hardware are kept. Its weights, pulses and goals are replaced.
    angle_deg : float
        The user's angle from broadside, or θ, in degrees.
    phi_deg : float, default 0.0
        On a planar array, the user's φ, in degrees.
    gain_cost_db : float, default 6.0
        The most that the user's signal may lose, against every element always on and in phase, in
        dB.
    subcarriers : int, default 16
        As in `listen`.
    constellation : str, default "qpsk"
        As in `listen`.
    snr_db : float, default 40.0
        As in `listen`, in dB.
    seed : int, default 0
        The same seed repeats a run.
    progress : callable, optional
        Is called with a `Progress` as the search goes.
    cancel : threading.Event, optional
        Once it is set, the best design so far is returned.

    Returns
    -------
    Result
        Its notes say in how many directions each kind of listener decodes.

    Raises
    ------
    InputError
        If even one element off at a time costs more than is allowed, or an argument is out of
        range.

    Examples
    --------
    >>> import tmcore as tm
    >>> scrambled = tm.scramble(tm.Design(tm.LinearArray.uniform(16)), 20).design
    >>> tm.listen(scrambled, [20, 30, -50]).phase.decoding
    1
    """
    began, user = time.perf_counter(), aim_for(design, "the user's angle", angle_deg, phi_deg)
    count, levels, noise = checked_link(subcarriers, constellation, snr_db)
    allowed_db = checks.positive("the cost in gain (dB)", gain_cost_db, 100)
    checks.integer("the number of elements", design.elements, 2, _MOST_ELEMENTS)
    rng = np.random.default_rng(checks.integer("seed", seed, low=0))
    link: dict[str, Any] = {"subcarriers": count, "constellation": constellation, "snr_db": snr_db}
    settings = {"angle_deg": angle_deg, **phi_settings(design, phi_deg=phi_deg), **link}
    origin = Origin("scramble", {**settings, "gain_cost_db": gain_cost_db}, seed)
    aimed = _aimed(design.replace(goals=None, useful_harmonics=()), user)
    timed = _fewest_on(aimed, user, allowed_db).replace(origin=origin)

    orders, weights = np.arange(1 - count, count), aimed.array.weights
    places = _places(design, user)[: max(_MOST_COMPARED, _MOST_TERMS // len(orders))]
    terms = (manifold_of(design).steering(places) * weights).T / unswitched_field(aimed, user)
    search = _orders(feeds(timed, orders) / weights, terms, noise, _least_sinr(levels), rng)
    is_stopped = False
    for report, order in enumerate(search, 1):
        best = timed.with_pulses(element=np.argsort(order)[timed.pulses.element])
        if progress:
            progress(Progress(report / _REPORTS, best))
        if is_stopped := cancel is not None and cancel.is_set():
            break

    # The search heeds one listener, and may give the other many directions to win one.
    best = min((timed, best), key=lambda each: _exposure(each, places[:_MOST_COMPARED], link))
    notes = [_decoding(best, link), _NOT_ENCRYPTION]
    if not design.goals.is_empty:
        notes.append("The design's goals were for other timing, and are dropped.")
    return Result(
        best,
        _requirements(best, user, count, allowed_db),
        notes=tuple(notes),
        elapsed_s=time.perf_counter() - began,
        stopped=is_stopped,
    )
