"""Everything that a design is meant to achieve."""

from collections.abc import Iterable, Mapping
from inspect import signature
from typing import Any

import param

from .. import checks
from ..errors import InputError
from ..limits import MAX_ELEMENTS, MAX_JAMMERS
from .array import AntennaArray
from .beam_goal import BeamGoal
from .direction import Direction
from .frozen import FIXED, Frozen

MAX_GOALS = 16
OBJECTIVES = ("gain", "useful-power", "sidebands")
#: In place of a depth: each jammer comes in under the noise, or far under the signal.
HARMLESS = "harmless"
#: The goals that are one number each.
LIMITS = (
    "sll_db",
    "hpbw_deg",
    "min_gain_dbi",
    "max_loss_percent",
    "max_switches",
    "other_sbl_db",
    "jammer_null_db",
)
_OPTIONS: dict[str, Any] = {"objective": "gain", "free_amplitudes": False, "free_phases": False}
_NO_PHI = ("phi_deg", 0.0)


class NullGoal(Frozen):
    """A ceiling on one harmonic in one direction.

    Parameters
    ----------
    angle_deg : float
        The direction, in degrees from broadside.
    depth_db : float, default -60.0
        The highest level allowed there, in dB against that harmonic's own peak.
    harmonic : int, default 0
        The order h.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

    harmonic: int = param.Integer(doc="Its order.", **FIXED)
    angle_deg: float = param.Number(doc="From broadside.", **FIXED)
    depth_db: float = param.Number(doc="The highest level allowed there.", **FIXED)
    phi_deg: float = param.Number(doc="On a planar array, the cut that the angle lies in.", **FIXED)

    def __init__(
        self, angle_deg: float, depth_db: float = -60.0, harmonic: int = 0, phi_deg: float = 0.0
    ) -> None:
        super().__init__(
            harmonic=checks.harmonic_orders([harmonic]).item(),
            angle_deg=checks.angle("a null's angle", angle_deg),
            depth_db=checks.level_below_peak("a null's depth", depth_db),
            phi_deg=checks.phi("a null's φ", phi_deg),
        )

    @property
    def direction(self) -> Direction:
        return Direction(self.angle_deg, self.phi_deg)


class Goals(Frozen):
    """Beams, nulls and limits, and what `optimize` seeks within them.

    `BeamSpec` is the same class. The main pattern is the reference harmonic's. A harmonic is wanted
    if it has a beam here, or is among the design's useful harmonics.

    Parameters
    ----------
    beams : iterable of BeamGoal, default ()
        A goal for each wanted harmonic, up to 16.
    nulls : iterable of NullGoal, default ()
        Ceilings in single directions.
    sll_db : float, optional
        The main pattern's highest sidelobe, in dB against its peak.
    hpbw_deg : float, optional
        The main pattern's widest half-power beam, in degrees.
    min_gain_dbi : float, optional
        The least gain of every beam, or else of the main pattern, in dBi.
    max_loss_percent : float, optional
        The most power outside the useful harmonics, in percent.
    max_switches : int, optional
        The most elements that are switched.
    other_sbl_db : float, optional
        A ceiling on all unwanted harmonics, in dB against the main pattern's peak.
    sbl_db : mapping or iterable of pairs, default ()
        Ceilings on single orders ±h, as (h, dB) pairs or a mapping.
    jammer_null_db : float or str, optional
        The depth of the null on each of the scenario's jammers, in dB; or ``harmless``, which is
        under the noise or 40 dB under the signal.
    objective : str, optional
        The most ``gain`` of the weakest beam (if not given), the most ``useful-power``, or the
        lowest unwanted ``sidebands``.
    free_amplitudes : bool, optional
        Whether `optimize` may change the static amplitudes. If not given, it may not.
    free_phases : bool, optional
        Whether `optimize` may change the static phases. If not given, it may not.

    Raises
    ------
    InputError
        If a harmonic has two beam goals, or a limit is out of range.
    """

    beams: tuple[BeamGoal, ...] = param.Parameter(
        doc="A `BeamGoal` for each wanted harmonic.", **FIXED
    )
    nulls: tuple[NullGoal, ...] = param.Parameter(doc="Any `NullGoal`s.", **FIXED)
    sll_db: float | None = param.Number(None, doc="The main pattern's highest sidelobe.", **FIXED)
    hpbw_deg: float | None = param.Number(None, doc="The main pattern's widest beam.", **FIXED)
    min_gain_dbi: float | None = param.Number(
        None, doc="The least gain of every beam, or else of the main pattern.", **FIXED
    )
    max_loss_percent: float | None = param.Number(
        None, doc="The most power outside the wanted harmonics.", **FIXED
    )
    max_switches: int | None = param.Parameter(doc="The most elements that are switched.", **FIXED)
    other_sbl_db: float | None = param.Number(
        None, doc="The cap on all unwanted harmonics, against the reference harmonic.", **FIXED
    )
    sbl_db: tuple[tuple[int, float], ...] = param.Parameter(
        doc="(h, dB) pairs: a cap on ±h alone.", **FIXED
    )
    jammer_null_db: float | str | None = param.Parameter(
        **FIXED, doc='The null on each of the scenario\'s jammers: a depth, or "harmless".'
    )
    objective: str = param.String(doc="gain, useful-power or sidebands.", **FIXED)
    free_amplitudes: bool = param.Boolean(doc="Whether static amplitudes may change.", **FIXED)
    free_phases: bool = param.Boolean(doc="Whether static phases may change.", **FIXED)

    def __init__(
        self,
        beams: Iterable[BeamGoal] = (),
        *,
        nulls: Iterable[NullGoal] = (),
        sll_db: float | None = None,
        hpbw_deg: float | None = None,
        min_gain_dbi: float | None = None,
        max_loss_percent: float | None = None,
        max_switches: int | None = None,
        other_sbl_db: float | None = None,
        sbl_db: Mapping[int, float] | Iterable[tuple[int, float]] = (),
        jammer_null_db: float | str | None = None,
        objective: str | None = None,
        free_amplitudes: bool | None = None,
        free_phases: bool | None = None,
    ) -> None:
        options = dict(zip(_OPTIONS, (objective, free_amplitudes, free_phases), strict=True))
        self._given_options = {name: value for name, value in options.items() if value is not None}
        options = _OPTIONS | self._given_options
        wanted = _several("beams", beams, BeamGoal, MAX_GOALS)
        orders = [goal.harmonic for goal in wanted]
        if repeated := [order for order in orders if orders.count(order) > 1]:
            raise InputError(f"harmonic {repeated[0]} has two goals; use the shape multi instead")
        placed = _several("nulls", nulls, NullGoal, MAX_JAMMERS)
        places = [(null.harmonic, null.direction) for null in placed]
        if twice := [place for place in places if places.count(place) > 1]:
            raise InputError("harmonic {} has two nulls at {}".format(*twice[0]))
        if not all(isinstance(options[name], bool) for name in ("free_amplitudes", "free_phases")):
            raise InputError("free_amplitudes and free_phases must be true or false")
        checks.choice("the objective", options["objective"], OBJECTIVES)
        optional, level = checks.optional, checks.level_below_peak
        if jammer_null_db != HARMLESS:
            jammer_null_db = optional(level, "the null depth", jammer_null_db)
        super().__init__(
            beams=wanted,
            nulls=placed,
            sll_db=optional(level, "the SLL limit", sll_db),
            hpbw_deg=optional(checks.positive, "the beamwidth limit (degrees)", hpbw_deg, 180),
            min_gain_dbi=optional(checks.gain, "the least gain", min_gain_dbi),
            max_loss_percent=optional(
                checks.number, "the loss limit (%)", max_loss_percent, 0, 100
            ),
            max_switches=optional(
                checks.integer, "the limit on switches", max_switches, 0, MAX_ELEMENTS
            ),
            other_sbl_db=optional(level, "the cap on unwanted harmonics", other_sbl_db),
            sbl_db=_caps(sbl_db),
            jammer_null_db=jammer_null_db,
            **options,
        )

    def _arguments(self) -> dict[str, Any]:
        return {**self._values, **dict.fromkeys(_OPTIONS), **self._given_options}

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to meet or miss."""
        unlimited = all(getattr(self, name) is None for name in LIMITS)
        return unlimited and not (self.beams or self.nulls or self.sbl_db)

    @property
    def useful_harmonics(self) -> tuple[int, ...]:
        """The orders with a beam, and their mirror orders, which on/off switching ties to them."""
        return tuple(sorted({sign * goal.harmonic for goal in self.beams for sign in (1, -1)}))

    def beam_on(self, harmonic: int) -> BeamGoal | None:
        """The goal of one harmonic, if it has one."""
        return next((goal for goal in self.beams if goal.harmonic == harmonic), None)

    def check_for(self, array: AntennaArray) -> None:
        """Refuse what has no meaning on this kind of array."""
        for goal in self.beams:
            for direction in goal.directions:
                array.check_phi("a beam's φ", direction.phi_deg)
        for null in self.nulls:
            array.check_phi("a null's φ", null.phi_deg)

    def updated(self, newer: "Goals") -> "Goals":
        """These goals with `newer` ones added. Where both speak of one thing, the newer holds."""
        beams = {goal.harmonic: goal for goal in (*self.beams, *newer.beams)}
        nulls = {(null.harmonic, null.direction): null for null in (*self.nulls, *newer.nulls)}
        kept = {name: getattr(self, name) for name in LIMITS if getattr(newer, name) is None}
        kept |= self._given_options | newer._given_options
        return newer.replace(
            beams=beams.values(), nulls=nulls.values(), sbl_db=self.sbl_db + newer.sbl_db, **kept
        )

    def without(self, sources: Iterable[tuple[str, int | None]]) -> "Goals":
        """These goals less those that are the `source` of some requirements."""
        dropped = set(sources)
        changes: dict[str, Any] = {name: None for name in LIMITS if (name, None) in dropped}
        for name in ("beams", "nulls", "sbl_db"):
            items = enumerate(getattr(self, name))
            changes[name] = [item for index, item in items if (name, index) not in dropped]
        return self.replace(**changes)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as a file holds it."""
        return _plain(self)

    @classmethod
    def from_dict(cls, data: Any) -> "Goals":
        """The inverse of `to_dict`."""
        values = _arguments("the goals", data, cls)
        for key, kind, required in (
            ("beams", BeamGoal, "harmonic"),
            ("nulls", NullGoal, "angle_deg"),
        ):
            parts = values.pop(key, None) or []
            if not isinstance(parts, list):
                raise InputError(f'the goals\' "{key}" must be a list')
            values[key] = [
                _part(f"{key[:-1]} {number}", part, kind, required)
                for number, part in enumerate(parts[: MAX_JAMMERS + 1], 1)
            ]
        return cls(**values)


BeamSpec = Goals


def _several(name: str, parts: Any, kind: type, most: int) -> tuple[Any, ...]:
    given = tuple(parts) if isinstance(parts, Iterable) else (None,)
    if len(given) > most or not all(isinstance(part, kind) for part in given):
        raise InputError(f"{name} must be a list of at most {most} {kind.__name__}s")
    return given


def _caps(given: Any) -> tuple[tuple[int, float], ...]:
    try:
        pairs = [
            (h, level) for h, level in (given.items() if isinstance(given, Mapping) else given)
        ]
    except (TypeError, ValueError):
        pairs = [("", 0)]
    if any(isinstance(order, str) for order, _ in pairs):
        raise InputError("sbl_db must be a list of [harmonic, dB] pairs")
    caps = {}
    for given_order, level in pairs:
        order = checks.harmonic_orders([checks.whole(given_order)]).item()
        caps[abs(order)] = checks.level_below_peak("the SBL limit", level)
    if 0 in caps:
        raise InputError("sbl_db takes harmonics other than 0")
    return tuple(sorted(caps.items()))


def _plain(value: Any) -> Any:
    if isinstance(value, Frozen):
        # Without a φ of 0, so that a linear array's files open in releases that know no φ.
        parts = {name: part for name, part in value._values.items() if (name, part) != _NO_PHI}
        return {name: _plain(part) for name, part in parts.items()}
    return [_plain(part) for part in value] if isinstance(value, tuple) else value


def _arguments(name: str, data: Any, kind: type[Frozen]) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{name} must be an object")
    for key in data:
        checks.choice(f"a key of {name}", key, list(signature(kind.__init__).parameters)[1:])
    counted = ("harmonic", "max_switches")
    return {key: checks.whole(value) if key in counted else value for key, value in data.items()}


def _part(name: str, data: Any, kind: type[Frozen], required: str) -> Any:
    if not isinstance(data, Mapping) or required not in data:
        raise InputError(f'{name} must be an object with "{required}"')
    arguments = _arguments(name, data, kind)
    try:
        return kind(**arguments)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
