"""The patterns' absolute level, and whether their powers agree with the S matrix.

For antennas without loss, the patterns' cross powers are I - SᴴS. Loss only makes them smaller.
"""

import numpy as np

from ...errors import Question
from ...numpy_types import Complexes, Floats
from ..tables.column import listing
from .port import Port
from .touchstone import Scattering

USUAL_OHMS = 50.0
# What rounding and a solver's own error may add to a passive matrix's largest singular value.
_PASSIVE = 1.02
# The share by which a port's power may be off, and what a pair's may be off by.
_POWER_SLACK, _PAIR_SLACK = 0.12, 0.07
_CURRENT_SLACK = 0.03
#: Fields that radiate between these shares of a watt are taken to be those of 1 W.
PLAUSIBLE = (0.2, 1.1)


def accepted(matrix: Complexes) -> Complexes:
    return np.eye(len(matrix)) - np.einsum("km,kn->mn", matrix.conj(), matrix)


def made_passive(matrix: Complexes, label: str, notes: list[str]) -> tuple[Complexes, str]:
    """With a slight excess taken off; or what is wrong."""
    left, sizes, right = np.linalg.svd(matrix)
    if sizes[0] <= 1:
        return matrix, ""
    passive = left * np.minimum(sizes, 1) @ right
    if sizes[0] > _PASSIVE:
        gain_db = 20 * np.log10(sizes[0])
        return passive, f"{label} is not passive: it returns {gain_db:.1f} dB more than it is sent"
    if sizes[0] > 1.001:
        notes.append(
            f"The S matrix was {100 * (sizes[0] - 1):.1f}% beyond passive, and was cut back."
        )
    return passive, ""


def _misfit(cross_powers: Complexes, matrix: Complexes) -> Floats:
    """Of each pair, once the patterns' level has been fitted."""
    expected = accepted(matrix)
    return np.abs(cross_powers * (np.trace(expected) / np.trace(cross_powers)) - expected)


def port_ohms(
    network: Scattering, order: np.ndarray, ports: list[Port], cross_powers: Complexes | None
) -> float:
    """What the other ports ended in while each pattern was taken. A switch is matched to that."""
    if stated := ports[0].drive.ohms:
        return stated
    own = float(network.ohms[0].real)
    if np.allclose(network.ohms, USUAL_OHMS):
        return USUAL_OHMS
    if cross_powers is not None and len(ports) > 1:
        errors = {
            ohms: _misfit(cross_powers, network.against(ohms)[np.ix_(order, order)]).max()
            for ohms in (USUAL_OHMS, own)
        }
        best = min(errors, key=errors.__getitem__)
        if errors[best] < 0.5 * max(errors.values()) or len(errors) == 1:
            return best
    raise Question(
        f"{network.label} is referred to {own:g} Ω, and the patterns do not say what their ports "
        "ended in: give that resistance",
        "port_ohms",
    )


def current_fault(ports: list[Port], matrix: Complexes, label: str) -> str:
    """NEC's currents show S itself, and so its reference plane, which no power does."""
    drives = [port.drive for port in ports]
    shown = np.array([[fed.returned.get(at.number, np.nan) for fed in drives] for at in drives])
    errors = np.nan_to_num(np.abs(shown - matrix))
    if errors.max() <= _CURRENT_SLACK:
        return ""
    at, fed = np.unravel_index(errors.argmax(), errors.shape)
    return (
        f"{label} is off by {errors.max():.2f} from NEC's own currents, from element {fed + 1} to "
        f"element {at + 1}: check its ports' order, its reference plane and its phases' sign"
    )


def power_fault(
    ports: list[Port], cross_powers: Complexes, matrix: Complexes | None, is_absolute: bool
) -> str:
    """For patterns over the sphere, whose cross powers are shares of the incident power."""
    radiated = cross_powers.diagonal().real
    wrong = [
        f"{port.label} ({found:.2f} W against {port.radiated:.2f})"
        for port, found in zip(ports, radiated, strict=True)
        if port.radiated and abs(found / port.radiated - 1) > _POWER_SLACK
    ]
    if wrong:
        return f"the patterns' power disagrees with the map's, for {listing(wrong, 4)}"
    limits = np.ones(len(ports)) if matrix is None else accepted(matrix).diagonal().real
    shares = radiated / np.maximum(limits, 1e-9)
    is_off = (shares > 1 + _POWER_SLACK) & is_absolute
    if matrix is not None:
        is_off |= np.abs(shares / np.median(shares) - 1) > 2 * _POWER_SLACK
    if is_off.any():
        wrong = [f"{ports[n].label} ({100 * shares[n]:.0f}%)" for n in np.flatnonzero(is_off)]
        source = "the incident power" if matrix is None else "what the S matrix says is accepted"
        return f"the patterns' power disagrees with {source}, for {listing(wrong, 4)}"
    if matrix is None:
        return ""
    errors = _misfit(cross_powers, matrix)
    # Loss need not be the same for every pair.
    if errors.max() > _PAIR_SLACK + 0.2 * max(0.0, 1 - float(np.median(shares))):
        first, second = (ports[n].label for n in np.unravel_index(errors.argmax(), errors.shape))
        return (
            f"the power that {first} and {second} radiate together disagrees with the S "
            "matrix, whose ports may be in another order, or at another reference plane"
        )
    return ""
