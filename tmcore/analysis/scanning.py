"""The lobes of a design's patterns, on a line or over the disc as its array needs."""

from collections.abc import Sequence

from ..model.design import Design
from ..numpy_types import Complexes
from .disc_grid import disc_grid
from .disc_lobes import DiscLobes
from .lobes import Lobes, scan_line
from .memo import per_design
from .spectrum import excitations

AnyLobes = Lobes | DiscLobes


def scan(design: Design, rows: Complexes) -> Sequence[AnyLobes]:
    """The lobes of each row of excitations."""
    if not design.array.is_planar:
        return scan_line(design.array, design.element, rows)
    grid = disc_grid(design.array, design.element)
    return [DiscLobes(grid, *pair) for pair in zip(rows, grid.powers(rows), strict=True)]


def rows_at_once(design: Design) -> int:
    """Bounds the memory of a scan over many rows."""
    if not design.array.is_planar:
        return 32
    return max(1, min(32, 4_000_000 // disc_grid(design.array, design.element).places.size))


@per_design
def harmonic_lobes(design: Design, order: int) -> AnyLobes:
    """The lobes of one harmonic's pattern."""
    return scan(design, excitations(design, order))[0]


def line_lobes(design: Design, order: int) -> Lobes:
    lobes = harmonic_lobes(design, order)
    assert isinstance(lobes, Lobes)
    return lobes


def disc_lobes(design: Design, order: int) -> DiscLobes:
    lobes = harmonic_lobes(design, order)
    assert isinstance(lobes, DiscLobes)
    return lobes
