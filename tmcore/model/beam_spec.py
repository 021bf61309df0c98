"""What each harmonic's pattern should be."""

from collections.abc import Iterable, Mapping
from inspect import signature
from typing import Any

import param

from .. import checks
from ..errors import InputError
from .frozen import Frozen

SHAPES = ("sum", "difference", "multi", "flat")
MAX_GOALS = 16
MAX_BEAMS = 16
_DEFAULT_RIPPLE_DB = {"flat": 1.0, "multi": 0.3, "difference": 0.3}


class BeamGoal(Frozen):
    """One harmonic's pattern: a main region around each direction, and sidelobes elsewhere."""

    harmonic = param.Integer(constant=True, doc="Its order.")
    shape = param.String(constant=True, doc="sum, difference, multi (several beams) or flat.")
    directions_deg = param.Parameter(constant=True, doc="The centre of each main region.")
    half_width_deg = param.Number(constant=True, doc="A main region reaches this far each way.")
    sll_db = param.Number(constant=True, doc="The ceiling outside, against the pattern's own peak.")
    flat_half_width_deg = param.Number(None, constant=True, doc="The reach of a flat top.")
    ripple_db = param.Number(
        None, constant=True, doc="How far a flat top may vary, or twin lobes may differ."
    )
    level_db = param.Number(None, constant=True, doc="The least peak, against the carrier's.")
    null_db = param.Number(constant=True, doc="The ceiling on a difference pattern's null.")

    def __init__(
        self,
        harmonic: int,
        shape: str = "sum",
        directions_deg: float | Iterable[float] = 0.0,
        half_width_deg: float = 10.0,
        *,
        sll_db: float = -20.0,
        flat_half_width_deg: float | None = None,
        ripple_db: float | None = None,
        level_db: float | None = None,
        null_db: float = -30.0,
    ) -> None:
        checks.choice("a beam's shape", shape, SHAPES)
        directions = sorted(checks.numbers("a beam's direction", directions_deg, -90, 90).tolist())
        if not (2 <= len(directions) <= MAX_BEAMS if shape == "multi" else len(directions) == 1):
            needed = f"2 to {MAX_BEAMS} directions" if shape == "multi" else "one direction"
            raise InputError(f"a {shape} beam takes {needed}, not {len(directions)}")
        width = checks.positive("a beam's half width (degrees)", half_width_deg, 90)
        if shape == "flat" and flat_half_width_deg is None:
            raise InputError("a flat beam needs flat_half_width_deg")
        flat = checks.optional(
            checks.positive, "a flat top's half width", flat_half_width_deg, width
        )
        ripple = checks.optional(checks.positive, "a beam's ripple (dB)", ripple_db, 20)
        super().__init__(
            harmonic=checks.harmonic_orders([harmonic]).item(),
            shape=shape,
            directions_deg=tuple(directions),
            half_width_deg=width,
            sll_db=checks.level_below_peak("a beam's SLL", sll_db),
            flat_half_width_deg=flat,
            ripple_db=ripple or _DEFAULT_RIPPLE_DB.get(shape),
            level_db=checks.optional(checks.number, "a beam's level (dB)", level_db, -100, 40),
            null_db=checks.level_below_peak("a beam's null depth", null_db),
        )

    def around(self, half_width_deg: float) -> list[tuple[float, float]]:
        """The visible range of angles this far each way from each direction."""
        return [
            (max(-90.0, centre - half_width_deg), min(90.0, centre + half_width_deg))
            for centre in self.directions_deg
        ]

    @property
    def main_regions(self) -> list[tuple[float, float]]:
        return self.around(self.half_width_deg)

    @property
    def sidelobe_regions(self) -> list[tuple[float, float]]:
        edges = [-90.0, *(edge for region in self.main_regions for edge in region), 90.0]
        return [
            (low, high) for low, high in zip(edges[::2], edges[1::2], strict=True) if low < high
        ]


class BeamSpec(Frozen):
    """Goals for some harmonics, a cap on the rest, and which static weights may change."""

    beams = param.Parameter(constant=True, doc="A `BeamGoal` for each useful harmonic.")
    other_sbl_db = param.Number(None, constant=True, doc="The cap on all other harmonics.")
    free_amplitudes = param.Boolean(constant=True, doc="Whether static amplitudes may change.")
    free_phases = param.Boolean(constant=True, doc="Whether static phases may change.")

    def __init__(
        self,
        beams: Iterable[BeamGoal],
        *,
        other_sbl_db: float | None = None,
        free_amplitudes: bool = False,
        free_phases: bool = False,
    ) -> None:
        goals = tuple(beams)
        if not 1 <= len(goals) <= MAX_GOALS or not all(isinstance(g, BeamGoal) for g in goals):
            raise InputError(f"a specification needs 1 to {MAX_GOALS} beams")
        orders = [goal.harmonic for goal in goals]
        if repeated := [order for order in orders if orders.count(order) > 1]:
            raise InputError(f"harmonic {repeated[0]} has two goals; use the shape multi instead")
        if not isinstance(free_amplitudes, bool) or not isinstance(free_phases, bool):
            raise InputError("free_amplitudes and free_phases must be true or false")
        super().__init__(
            beams=goals,
            other_sbl_db=checks.optional(
                checks.level_below_peak, "the cap on other harmonics", other_sbl_db
            ),
            free_amplitudes=free_amplitudes,
            free_phases=free_phases,
        )

    @property
    def useful_harmonics(self) -> tuple[int, ...]:
        """The orders with a goal, and their mirror orders, which on/off switching ties to them."""
        return tuple(sorted({sign * goal.harmonic for goal in self.beams for sign in (1, -1)}))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as a specification file holds it."""
        beams = [
            {**goal._values, "directions_deg": list(goal.directions_deg)} for goal in self.beams
        ]
        return {**self._values, "beams": beams}

    @classmethod
    def from_dict(cls, data: Any) -> "BeamSpec":
        """The inverse of `to_dict`."""
        _check_keys("the specification", data, cls, "beams")
        if not isinstance(data["beams"], list):
            raise InputError('the specification\'s "beams" must be a list')
        goals = []
        for number, goal in enumerate(data["beams"], 1):
            _check_keys(f"beam {number}", goal, BeamGoal, "harmonic")
            try:
                goals.append(BeamGoal(**goal))
            except InputError as error:
                raise InputError(f"beam {number}: {error}") from None
        return cls(**{**data, "beams": goals})


def _check_keys(name: str, data: Any, kind: type[Frozen], required: str) -> None:
    if not isinstance(data, Mapping) or required not in data:
        raise InputError(f'{name} must be an object with "{required}"')
    for key in data:
        checks.choice(f"a key of {name}", key, list(signature(kind.__init__).parameters)[1:])
