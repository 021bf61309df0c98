"""The lobes of a design's patterns."""

from ..geometry.lobes import Lobes
from ..geometry.of_design import domain_of
from ..model.design import Design
from ..model.memo import per_design
from .spectrum import excitations

_VALUES_AT_ONCE = 4_000_000


def rows_at_once(design: Design) -> int:
    """Bounds the memory of a scan over many rows."""
    return max(1, _VALUES_AT_ONCE // domain_of(design).scan_size)


@per_design
def harmonic_lobes(design: Design, order: int) -> Lobes:
    """The lobes of one harmonic's pattern."""
    return domain_of(design).scan(excitations(design, order))[0]
