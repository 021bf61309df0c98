"""A measured pattern beside the one that a design should have."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..model.design import Design
from ..model.frozen import column
from ..numpy_types import Floats
from .metrics import beam
from .patterns import pattern_db

# The levels are matched over the top 6 dB. They are compared down to 30 dB under the peak.
_TOP_DB, _COMPARED_DB = 6.0, 30.0


@dataclass(frozen=True)
class Comparison:
    """Levels are in dB against the reference harmonic's peak."""

    harmonic: int
    phi_deg: float
    angles_deg: Floats
    measured_db: Floats
    predicted_db: Floats
    #: What was added to the measured levels.
    offset_db: float

    @property
    def difference_db(self) -> Floats:
        """The measured level less the predicted one."""
        return self.measured_db - self.predicted_db

    @property
    def rms_db(self) -> float:
        """Of the difference, where either pattern is within 30 dB of the predicted peak.

        Levels under that count as that, or one deep null would outweigh all the rest.
        """
        floor = self.predicted_db.max() - _COMPARED_DB
        ours, theirs = np.maximum([self.predicted_db, self.measured_db], floor)
        return float(np.sqrt(np.mean((theirs - ours)[np.maximum(ours, theirs) > floor] ** 2)))

    def summary(self) -> str:
        return (
            f"h = {self.harmonic}: the measured levels, moved by {self.offset_db:+z.2f} dB, differ "
            f"from ours by {self.rms_db:.2f} dB rms over the top {_COMPARED_DB:g} dB."
        )


def compare_measured(
    design: Design,
    angles_deg: ArrayLike,
    levels_db: ArrayLike,
    harmonic: int = 0,
    *,
    offset_db: float | None = None,
    phi_deg: float = 0.0,
) -> Comparison:
    """Set a measured pattern beside one harmonic's.

    Parameters
    ----------
    design : Design
        The design.
    angles_deg : array_like
        In degrees from broadside.
    levels_db : array_like
        The measured power at each angle, in dB against anything.
    harmonic : int, default 0
        The order that was measured.
    offset_db : float, optional
        What to add to those, for 0 dB to be the reference harmonic's peak. Without it, what gives
        the top 6 dB of both patterns the same power.
    phi_deg : float, default 0.0
        On a planar array, the cut that was measured, in degrees from the x axis.

    Returns
    -------
    Comparison
        ``measured_db``, ``predicted_db`` and ``difference_db`` at ``angles_deg``, with the
        ``offset_db`` and the difference's ``rms_db``. `export` writes it as a table or a figure.

    Raises
    ------
    InputError
        If the harmonic radiates nothing, or an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> design, angles = tm.preset("chebyshev-16"), range(-90, 91)
    >>> found = tm.compare_measured(design, angles, tm.pattern_db(design, 1, angles)[0] - 40, 1)
    >>> round(found.offset_db), round(found.rms_db)
    (40, 0)
    """
    angles = checks.numbers("a measured angle", angles_deg, -90, 90)
    levels = column("the measured levels", levels_db, len(angles), -1000, 1000)
    if not len(angles):
        raise InputError("the measured pattern has no angles")
    if beam(design, harmonic).level_db is None:
        raise InputError(f"h = {harmonic} radiates nothing, so there is no pattern to compare")
    phi_deg = design.array.check_phi("the cut's φ", phi_deg)
    ours = pattern_db(design, harmonic, angles, phi_deg)[0]
    if offset_db is None:
        is_top = (ours > ours.max() - _TOP_DB) | (levels > levels.max() - _TOP_DB)
        predicted, measured = (np.sum(10 ** (each[is_top] / 10)) for each in (ours, levels))
        offset_db = float(10 * np.log10(predicted / measured))
    offset_db = checks.number("the offset (dB)", offset_db, -2000, 2000)
    order = np.argsort(angles, kind="stable")
    return Comparison(
        int(harmonic), phi_deg, angles[order], levels[order] + offset_db, ours[order], offset_db
    )
