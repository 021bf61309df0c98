"""A design's manifold and domain. This is the one place that asks what kind of array it has."""

from functools import lru_cache

import numpy as np

from ..model.array import LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..model.embedded import EmbeddedPatterns
from ..model.memo import per_design
from ..model.planar_array import PlanarArray
from .cut.domain import Cut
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
def _domain(
    is_planar: bool, x: bytes, y: bytes, antennas: ElementPattern | EmbeddedPatterns
) -> Domain:
    along, across = np.frombuffer(x), np.frombuffer(y)
    array = PlanarArray(along, across) if is_planar else LinearArray(along)
    manifold: Manifold
    if isinstance(antennas, EmbeddedPatterns):
        manifold = Tabulated(array, antennas)
    else:
        manifold = (Lattice if is_planar else Line)(array, antennas)
    return Disc(manifold) if is_planar else Cut(manifold)
