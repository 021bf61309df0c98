"""The layouts that the page offers, and which of them an array has."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import AntennaArray

LINE, RING, RINGS, CUSTOM = "line", "ring", "rings", "custom"
LATTICES = ("rectangular", "triangular")
# Concentric ring k has k times this many elements, which leaves them about a spacing apart.
_IN_FIRST_RING = 6


@dataclass(frozen=True)
class Layout:
    """Each kind reads only the sizes that it needs."""

    layout: str
    spacing: float
    elements: int
    columns: int
    rows: int
    row_spacing: float | None
    circular: bool
    rings: int

    def array(self) -> AntennaArray:
        if self.layout == LINE:
            return tm.LinearArray.uniform(self.elements, self.spacing)
        if self.layout == RING:
            radius = self.spacing / (2 * math.sin(math.pi / max(self.elements, 2)))
            return tm.PlanarArray.rings(self.elements, radius)
        if self.layout == RINGS:
            steps = np.arange(self.rings + 1)
            return tm.PlanarArray.rings(np.maximum(_IN_FIRST_RING * steps, 1), self.spacing * steps)
        triangular = self.layout == LATTICES[1]
        pitch = self.row_spacing or self.spacing * (math.sqrt(3) / 2 if triangular else 1)
        radius = min(self.columns * self.spacing, self.rows * pitch) / 2
        return tm.PlanarArray.lattice(
            self.columns,
            self.rows,
            self.spacing,
            row_spacing=pitch,
            triangular=triangular,
            radius=radius if self.circular else None,
        )

    def describes(self, array: AntennaArray) -> bool:
        with suppress(tm.InputError):
            made = self.array()
            is_alike = self.layout != CUSTOM and made.is_planar and len(made) == len(array)
            return is_alike and np.allclose([made.x, made.y], [array.x, array.y], atol=1e-5)
        return False


def closest_spacing(array: AntennaArray) -> float | None:
    """A line's mean spacing, and a planar array's least. One element has none."""
    if len(array) == 1:
        return None
    if not array.is_planar:
        return array.aperture / (len(array) - 1)
    places = array.x + 1j * array.y
    return float(np.abs(places - places[:, None])[~np.eye(len(array), dtype=bool)].min())


def layout_of(array: AntennaArray, shown: Layout) -> Layout:
    """As near to the one that is `shown` as the array allows."""
    known = replace(shown, elements=len(array))
    if array.is_planar and known.describes(array):
        return known
    known = replace(known, spacing=round(closest_spacing(array) or shown.spacing, 6))
    if not array.is_planar:
        return replace(known, layout=LINE)
    guesses = (guess for guess in _guesses(array, known) if guess.describes(array))
    return next(guesses, replace(known, layout=CUSTOM))


def _guesses(array: AntennaArray, known: Layout) -> Iterator[Layout]:
    heights, lengths = np.unique(np.round(array.y, 6), return_counts=True)
    longest = array.x[np.round(array.y, 6) == heights[lengths.argmax()]]
    spacing = (
        round(float(np.ptp(longest) / (len(longest) - 1)), 6) if len(longest) > 1 else known.spacing
    )
    pitch = round(float(np.ptp(heights) / max(len(heights) - 1, 1)), 6) or None
    for row_spacing, circular, kind, more_columns, more_rows in product(
        (None, pitch), (False, True), LATTICES, (0, 1), (0, 1)
    ):
        sizes = {"columns": len(longest) + more_columns, "rows": len(heights) + more_rows}
        yield replace(
            known, layout=kind, spacing=spacing, row_spacing=row_spacing, circular=circular, **sizes
        )  # type: ignore[arg-type]
    yield replace(known, layout=RING)
    yield replace(known, layout=RINGS, rings=max(1, round(array.aperture / 2 / known.spacing)))
