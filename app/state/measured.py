"""A measured pattern that is laid over a harmonic's."""

from dataclasses import dataclass

import tmcore as tm
from tmcore.frontend.engine import Comparison


@dataclass(frozen=True)
class Measured:
    angles_deg: list[float]
    levels_db: list[float]
    harmonic: int
    offset_db: float | None
    phi_deg: float

    def beside(self, design: tm.Design) -> Comparison | None:
        """None if the design has nothing on that harmonic."""
        if tm.beam(design, self.harmonic).level_db is None:
            return None
        return tm.compare_measured(
            design,
            self.angles_deg,
            self.levels_db,
            self.harmonic,
            offset_db=self.offset_db,
            phi_deg=self.phi_deg if design.array.is_planar else 0.0,
        )
