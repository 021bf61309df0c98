"""A design's manifold and domain. This is the one place that asks what kind of array it has."""

from functools import lru_cache

import numpy as np

from ..model.antennas import Antennas, Dipoles
from ..model.array import AntennaArray, LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..model.embedded import EmbeddedPatterns
from ..model.memo import per_design
from ..model.planar_array import PlanarArray
from .coupled import Coupled
from .cut.domain import Cut
from .dipoles import wire_array
from .disc.domain import Disc
from .domain import Domain
from .lattice import Lattice
from .line import Line
from .manifold import Manifold
from .tabulated import Tabulated


def manifold_of(design: Design) -> Manifold:
    """What each of its elements adds to the field in any direction."""
    return domain_of(design).manifold


@per_design
def domain_of(design: Design) -> Domain:
    """Where its patterns are looked at. Designs with the same positions and antennas share one."""
    array, antennas = design.array, design.antennas or design.element
    return _domain(array.is_planar, array.x.tobytes(), array.y.tobytes(), antennas)


@lru_cache(maxsize=8)
def _domain(is_planar: bool, x: bytes, y: bytes, antennas: ElementPattern | Antennas) -> Domain:
    along, across = np.frombuffer(x), np.frombuffer(y)
    if is_planar:
        return Disc(_manifold(PlanarArray(along, across), antennas))
    return Cut(_manifold(LinearArray(along), antennas))


def _manifold(array: AntennaArray, antennas: ElementPattern | Antennas) -> Manifold:
    if isinstance(antennas, EmbeddedPatterns):
        return Tabulated(array, antennas)
    if isinstance(antennas, Dipoles):
        wires = wire_array(array.x, array.y, antennas.length_on(array), antennas.ground)
        return Coupled(_manifold(array, wires.element), wires.currents, wires.scattering)
    assert isinstance(antennas, ElementPattern)
    return (Lattice if array.is_planar else Line)(array, antennas)
