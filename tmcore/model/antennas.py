"""Real antennas, which take the place of a design's identical, uncoupled elements."""

from functools import lru_cache

import numpy as np
import param

from .. import checks
from ..errors import InputError
from ..limits import MAX_PORTS
from .array import AntennaArray
from .frozen import FIXED, Frozen

#: Of a built-in dipole, in wavelengths. So long, it is all but resonant.
DIPOLE_LENGTH, DIPOLE_RADIUS = 0.47, 0.003
# Wires nearer than this side by side are in line, and those in line leave this share as a gap.
_IN_LINE, _GAP = 4 * DIPOLE_RADIUS, 0.06
_SHORTEST_DIPOLE = 0.1


class Antennas(Frozen):
    """What `Dipoles` and the patterns from a user's files share."""

    #: Whether the ports' S matrix is known, which a reflecting switch needs.
    has_scattering: bool
    #: The one frequency that they hold for, if any.
    hertz: float | None = None

    def check_for(self, array: AntennaArray) -> None:
        if len(array) > MAX_PORTS:
            raise InputError(
                f"real antennas are modelled for up to {MAX_PORTS} elements, not {len(array):,}"
            )

    def describe(self, array: AntennaArray) -> str:
        """What they are, in a few words."""
        raise NotImplementedError


class Dipoles(Antennas):
    """Coupled wire dipoles, one at each element, that lie along y. They need no files.

    Each is 0.47 λ long and 0.003 λ in radius, and has a 50 Ω port. Its own reactance, that of a
    lone dipole in free space, is tuned out. Where dipoles in line would touch, all are shorter.

    Parameters
    ----------
    ground : float, optional
        Their height over a perfect ground, in wavelengths. Without it, they are in free space.

    Raises
    ------
    InputError
        If the height is out of range.

    Notes
    -----
    The currents come from the method of moments, with piecewise sinusoids and the ground's images.

    Examples
    --------
    >>> import tmcore as tm
    >>> real = tm.preset("shifted-16").replace(antennas=tm.Dipoles(ground=0.25))
    >>> round(tm.analyze(real.with_hardware(off="short")).sll_db)
    -26
    """

    ground: float | None = param.Parameter(doc="The height over the ground, if any.", **FIXED)
    has_scattering = True

    def __init__(self, ground: float | None = None) -> None:
        name = "the height over the ground (wavelengths)"
        super().__init__(ground=checks.optional(checks.number, name, ground, 0.02, 2))

    def length_on(self, array: AntennaArray) -> float:
        """In wavelengths."""
        return _length(array.x.tobytes(), array.y.tobytes())

    def check_for(self, array: AntennaArray) -> None:
        super().check_for(array)
        self.length_on(array)

    def describe(self, array: AntennaArray) -> str:
        length = self.length_on(array)
        shortened = "" if length == DIPOLE_LENGTH else f", shortened to {length:.2f} λ to fit,"
        where = "in free space" if self.ground is None else f"{self.ground:g} λ over ground"
        return f"coupled dipoles{shortened} {where}"


@lru_cache(maxsize=32)
def _length(x_bytes: bytes, y_bytes: bytes) -> float:
    x, y = np.frombuffer(x_bytes), np.frombuffer(y_bytes)
    is_in_line = np.triu(np.abs(x - x[:, None]) < _IN_LINE, 1)
    room = np.where(is_in_line, np.abs(y - y[:, None]), np.inf) * (1 - _GAP)
    if room.min() < _SHORTEST_DIPOLE:
        first, second = np.unravel_index(room.argmin(), room.shape)
        raise InputError(f"elements {first + 1} and {second + 1} are too close for two dipoles")
    return min(DIPOLE_LENGTH, round(float(room.min()), 9))
