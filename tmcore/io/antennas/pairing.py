"""Which pattern and which port of the S matrix belong to each element."""

import numpy as np

from ...errors import InputError
from ...model.array import AntennaArray, LinearArray
from ...model.planar_array import PlanarArray
from ...numpy_types import Floats, Ints
from ..tables.column import listing
from .port import Port
from .touchstone import Scattering

# How far a feed point may be from its element, in wavelengths, and how far without a note.
_FARTHEST, _WORTH_A_NOTE = 0.12, 0.01


def stated_places(ports: list[Port]) -> Floats | None:
    """As (ports, 3), in wavelengths, if the files give them all."""
    places = [port.drive.place for port in ports if port.drive.place is not None]
    return np.array(places) if len(places) == len(ports) else None


def layout_of(ports: list[Port]) -> AntennaArray:
    if (places := stated_places(ports)) is None:
        raise InputError("these files do not say where the ports are, so they give no layout")
    x, y, _ = np.round(places - (places.max(axis=0) + places.min(axis=0)) / 2, 6).T
    return LinearArray(x) if np.ptp(y) < _WORTH_A_NOTE else PlanarArray(x, y)


def by_place(array: AntennaArray, places: Floats, notes: list[str]) -> tuple[Ints, str]:
    """Each element's pattern, and what is wrong if they are not at the elements' places."""
    from scipy.optimize import linear_sum_assignment

    own, stated = array.x + 1j * array.y, places[:, 0] + 1j * places[:, 1]
    apart = np.abs((own - own.mean())[:, None] - (stated - stated.mean()))
    elements, order = linear_sum_assignment(apart**2)
    worst = int(apart[elements, order].argmax())
    gap = apart[worst, order[worst]]
    if gap > _FARTHEST:
        is_turned = not array.is_planar and np.ptp(stated.imag) > np.ptp(stated.real)
        hint = "; a line must lie along x" if is_turned else ""
        return order, f"no port lies at element {worst + 1}: its nearest is {gap:.2f} λ away{hint}"
    if gap > _WORTH_A_NOTE:
        notes.append(
            f"The ports lie up to {gap:.2f} λ from the elements, which the phases include."
        )
    if (order != elements).any():
        notes.append("The patterns were put in the elements' order by their ports' places.")
    return order, ""


def by_name(ports: list[Port], network: Scattering, notes: list[str]) -> tuple[Ints | None, str]:
    """Each pattern's port in the S matrix, or what is wrong."""
    count, names = len(network.matrix), [name.removesuffix(":1") for name in network.names]
    own = [port.name for port in ports]
    # A chamber's table numbers its elements, whatever an analyser calls its ports.
    if names and all(own) and (set(own) & set(names) or not "".join(own).isdigit()):
        sides = (("the patterns have", own, names), (f"{network.label} has", names, own))
        only = [
            f"only {who} {listing(extra, 4)}"
            for who, these, those in sides
            if (extra := [name for name in these if name not in those])
        ]
        if only or len(set(names)) < count:
            why = "; ".join(only) or "two have one name"
            return None, f"the ports do not pair up by name: {why}"
        return np.array([names.index(name) for name in own]), ""
    if count != len(ports):
        return None, f"{network.label} has {count} ports, but there are {len(ports)} patterns"
    if names:
        notes.append("The patterns have no names, so they were paired with the ports in order.")
    # NEC's ports are in the order of their segments, whatever that of the files.
    return np.argsort(np.argsort([port.drive.number for port in ports], kind="stable")), ""
