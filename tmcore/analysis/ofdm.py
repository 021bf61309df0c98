"""OFDM through the switches, as listeners in any direction receive it.

The subcarriers are fp apart, so harmonic h carries each of them onto the one h places further on.
"""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..geometry.of_design import manifold_of
from ..geometry.products import one_thread
from ..model.design import Design
from ..model.direction import Direction
from ..model.frozen import phasors
from ..numpy_types import Complexes, Floats
from .metrics import peak_direction
from .patterns import field
from .spectrum import excitations

#: How many levels I and Q each take.
CONSTELLATIONS = {"qpsk": 2, "16qam": 4}
LISTENERS = {"plain": "Plain", "phase": "Corrects the phase", "informed": "Knows the switching"}
#: A direction decodes if its symbol error rate is under this.
DECODES_BELOW = 0.01
#: A plot's floor.
LEAST_RATE_SHOWN = 1e-5
MAX_SUBCARRIERS = 128
_MOST_DIRECTIONS, _SYMBOLS_SENT, _FEWEST_BLOCKS = 20_000, 4096, 64
_POINTS_SHOWN, _TERMS_AT_ONCE = 256, 2**21


@dataclass(frozen=True)
class Listener:
    """What one kind of listener gets in each direction."""

    #: The symbol error rate.
    ser: Floats
    #: Some received symbols with their noise, as (directions, symbols).
    constellation: Complexes

    @property
    def decoding(self) -> int:
        """In how many of the directions it decodes."""
        return int(np.count_nonzero(self.ser < DECODES_BELOW))


@dataclass(frozen=True)
class Listening:
    angles_deg: Floats
    phi_deg: Floats
    user: Direction
    #: The symbols that each `constellation` stands for.
    sent: Complexes
    plain: Listener
    phase: Listener
    informed: Listener


def unswitched_field(design: Design, user: Direction) -> float:
    """At the user, with every element on and in phase there."""
    steering = manifold_of(design).steering(np.array([user.uv]))[0]
    return float(np.abs(design.array.weights * steering).sum())


def interference_db(design: Design, direction: Direction, subcarriers: int = 16) -> float:
    """The power of every harmonic that can land on another subcarrier, over the carrier's."""
    orders = range(1 - subcarriers, subcarriers)
    power = np.abs(field(design, orders, [direction.angle_deg], direction.phi_deg)[:, 0]) ** 2
    leaked = np.delete(power, subcarriers - 1).sum()
    return 10 * math.log10(leaked / (power[subcarriers - 1] + 1e-30) + 1e-30)


def checked_link(subcarriers: int, constellation: str, snr_db: float) -> tuple[int, int, float]:
    """The number of subcarriers, the levels of I and of Q, and the noise over the signal."""
    levels = CONSTELLATIONS[checks.choice("the constellation", constellation, CONSTELLATIONS)]
    noise = 10 ** (-checks.number("the SNR (dB)", snr_db, -50, 100) / 10)
    return (
        checks.integer("the number of subcarriers", subcarriers, 2, MAX_SUBCARRIERS),
        levels,
        noise,
    )


def half_gap(levels: int) -> float:
    """From a symbol to its nearest decision boundary, if the symbols' mean power is 1."""
    return math.sqrt(1.5 / (levels**2 - 1))


def _error_rate(clean: Complexes, noise: Floats, sent: Complexes, levels: int) -> Floats:
    """The noise is integrated over, so that a rate may be under one error in all the symbols."""
    from scipy.special import ndtr

    gap, spread, chances = half_gap(levels), np.sqrt(noise / 2), []
    for got, own in ((clean.real, sent.real), (clean.imag, sent.imag)):
        outermost = (levels - 1.5) * gap
        over = ndtr((got - own - gap) / spread) * (own < outermost)
        chances.append(over + ndtr((own - gap - got) / spread) * (own > -outermost))
    return (chances[0] + chances[1] - chances[0] * chances[1]).mean(axis=(1, 2))


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def _equalisers(channels: Complexes, noise: float, user_phase: complex) -> list[Complexes]:
    """Each listener's, as (directions, subcarriers, subcarriers). Channels may vary by block."""
    mean, same = channels.mean(axis=1), np.eye(channels.shape[-1])
    carrier = mean[:, :1, :1] + 1e-30
    # The least mean squared error for what it knows, scaled so that symbols keep their size.
    heard = (channels @ _adjoint(channels)).mean(axis=1) + noise * same
    informed = _adjoint(np.linalg.solve(heard, mean).astype(np.complex128))
    informed = (informed + 1e-30 * same) / (
        np.einsum("dik,dki->di", informed, mean)[..., None] + 1e-30
    )
    return [same / (np.abs(carrier) * user_phase), same / carrier, informed]


def _permuted(design: Design, rng: np.random.Generator) -> Design:
    """Each element takes the timing of another."""
    return design.with_pulses(element=rng.permutation(design.elements)[design.pulses.element])


def user_of(design: Design, angle_deg: float | None = None, phi_deg: float = 0.0) -> Direction:
    if angle_deg is not None:
        phi_deg = design.array.check_phi("the user's φ", phi_deg)
        return Direction(checks.angle("the user's angle", angle_deg), phi_deg)
    if design.origin.method == "scramble":
        settings = design.origin.settings
        return user_of(design, settings.get("angle_deg", 0.0), settings.get("phi_deg", 0.0))
    return peak_direction(design, 0) or Direction(0.0)


@one_thread()
def listen(
    design: Design,
    angles_deg: ArrayLike | None = None,
    phi_deg: ArrayLike | None = None,
    *,
    subcarriers: int = 16,
    constellation: str = "qpsk",
    snr_db: float = 40.0,
    permute: bool = False,
    user_deg: float | None = None,
    user_phi_deg: float = 0.0,
    seed: int = 0,
) -> Listening:
    r"""Send OFDM through the switches, and find what three kinds of listener get in each direction.

    Parameters
    ----------
    design : Design
        The design. Its modulation frequency is the subcarriers' spacing.
    angles_deg : array_like, optional
        The listeners' angles from broadside, or their θ, in degrees. Without them, every degree.
    phi_deg : array_like, optional
        On a planar array, their φ, in degrees: one for all, or one for each. Without it, the
        user's.
    subcarriers : int, default 16
        How many there are, up to 128.
    constellation : str, default "qpsk"
        ``qpsk`` or ``16qam``.
    snr_db : float, default 40.0
        On one subcarrier at the user, were every element always on and in phase there, in dB.
    permute : bool, default False
        Whether the elements swap their timings at random for each OFDM symbol. The informed
        listener knows the timings, but not who has which.
    user_deg : float, optional
        The user's angle, in degrees. Without it, the one given to `scramble`, or else the carrier's
        peak.
    user_phi_deg : float, default 0.0
        On a planar array, the user's φ, in degrees.
    seed : int, default 0
        For the symbols and the permutations.

    Returns
    -------
    Listening
        It has the listeners ``plain``, who keeps the user's phase, ``phase``, who corrects its
        own, and ``informed``, who knows the switching and undoes it. Each has the symbol error
        rate ``ser`` and a ``constellation`` in each direction, and ``decoding``, the number of
        directions with a rate under 1%.

    Raises
    ------
    InputError
        If nothing reaches the user, or an argument is out of range.

    Notes
    -----
    With the symbols x and harmonic h's pattern F, subcarrier i receives

    .. math::
        y_i = \sum_k F_{i-k}(\theta, \varphi)\,x_k + \text{noise}

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.listen(tm.Design(tm.LinearArray.uniform(4)), [0, 10, 30]).phase.decoding
    2
    """
    count, levels, noise = checked_link(subcarriers, constellation, snr_db)
    user = user_of(design, user_deg, user_phi_deg)
    angles, phis = design.array.check_directions(
        np.arange(-90, 91) if angles_deg is None else angles_deg,
        user.phi_deg if phi_deg is None else phi_deg,
    )
    checks.integer("the number of directions", len(angles), 1, _MOST_DIRECTIONS)
    if not (scale := unswitched_field(design, user)):
        raise InputError(f"the elements radiate nothing towards the user at {user}")
    user_phase = np.exp(1j * np.angle(field(design, 0, [user.angle_deg], user.phi_deg)[0, 0]))

    rng = np.random.default_rng(checks.integer("seed", seed, low=0))
    blocks = max(_FEWEST_BLOCKS, _SYMBOLS_SENT // count)
    parts = 2.0 * rng.integers(levels, size=(blocks, 2 * count)) - (levels - 1)
    sent = half_gap(levels) * parts.view(np.complex128)
    hiss = math.sqrt(noise / 2) * rng.standard_normal((blocks, 2 * count)).view(np.complex128)
    timings = [_permuted(design, rng) for _ in range(blocks)] if permute else [design]
    orders = np.arange(1 - count, count)
    apart = np.subtract.outer(np.arange(count), np.arange(count)) + count - 1
    rows = np.vstack([excitations(timing, orders) for timing in timings]) / scale
    places = phasors(np.sin(np.radians(angles)), phis)

    rates: list[list[Floats]] = [[] for _ in LISTENERS]
    points: list[list[Complexes]] = [[] for _ in LISTENERS]
    terms = len(places) * count * max(blocks, len(timings) * count)
    for some in np.array_split(places, min(len(places), 1 + terms // _TERMS_AT_ONCE)):
        fields = manifold_of(design).field(rows, some).T.reshape(len(some), len(timings), -1)
        channels = fields[..., apart]
        clean = (channels @ sent[..., None])[..., 0]
        for kind, equaliser in enumerate(_equalisers(channels, noise, user_phase)):
            turned = equaliser.swapaxes(1, 2)
            let_through = noise * np.sum(np.abs(equaliser) ** 2, axis=2)[:, None]
            rates[kind].append(_error_rate(clean @ turned, let_through, sent, levels))
            points[kind].append(
                ((clean + hiss) @ turned).reshape(len(some), -1)[:, :_POINTS_SHOWN].copy()
            )
    listeners = (
        Listener(np.concatenate(a), np.vstack(b)) for a, b in zip(rates, points, strict=True)
    )
    return Listening(angles, phis, user, sent.ravel()[:_POINTS_SHOWN], *listeners)
