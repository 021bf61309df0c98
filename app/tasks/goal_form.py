"""The boxes that show one beam, the nulls and the limits of the design's goals."""

from collections.abc import Callable
from typing import Any

import param

import tmcore as tm
from tmcore.frontend.engine import MAX_MASK_POINTS, OBJECTIVES, SHAPES

from ..state import goal_editing
from ..state.settings import Settings
from .fields import decibels, switch_limit
from .sources import direction_text, levels_text, parse_directions, parse_levels

SHAPE_NAMES = dict(
    zip(("Sum", "Difference", "Several beams", "Flat top", "Mask"), SHAPES, strict=True)
)
_OBJECTIVE_NAMES = ("Gain of the weakest beam", "Useful power", "Lowest unwanted harmonics")
_POINT = "an angle and a level, such as 25:-20"
_MOST_NULLS = 32


def _width(label: str, doc: str, default: float | None = None, most: float = 90) -> param.Number:
    return param.Number(default, bounds=(0.001, most), step=0.5, label=label, doc=doc)


class _Form(Settings):
    """`show` fills it from the design, and an edit goes straight back there."""

    def __init__(self, current: Callable[[], tm.Design], use: Callable[..., None]) -> None:
        super().__init__()
        self._current, self._use = current, use


class BeamForm(_Form):
    harmonic = param.Integer(
        0, bounds=(-1000, 1000), label="Harmonic", doc="The order that this goal is for."
    )
    shape = param.Selector(
        objects=SHAPE_NAMES, label="Shape", doc="What the harmonic's pattern should look like."
    )
    directions = param.String(
        "0",
        label="Direction (°)",
        doc="From broadside; a list for several beams. A mask's 0 dB is the pattern's level here.",
    )
    half_width_deg = _width("Main region ± (°)", "How far each way the beam may reach.", 10.0)
    sll_db = decibels(None, "SLL (dB)", "The ceiling on sidelobes, against this pattern's peak.")
    level_db = param.Number(
        None,
        bounds=(-100, 40),
        label="Least level (dB)",
        doc="How strong the peak must be against the carrier's; empty for any.",
    )
    flat_half_width_deg = _width("Flat to ± (°)", "How far each way the top must be flat.")
    ripple_db = _width(
        "Ripple (dB)", "How much a flat top may vary, or twin lobes may differ.", most=20
    )
    null_db = decibels(-30.0, "Null (dB)", "How deep the difference pattern's null must be.")
    upper = param.String(
        "", label="Upper line (angle:dB, ...)", doc="The ceiling's corners, ascending in angle."
    )
    lower = param.String(
        "", label="Lower line (angle:dB, ...)", doc="The floor's corners, ascending in angle."
    )

    _PLAIN = (
        "harmonic",
        "shape",
        "half_width_deg",
        "sll_db",
        "level_db",
        "flat_half_width_deg",
        "ripple_db",
        "null_db",
    )
    _index = 0

    def show(self, index: int) -> None:
        goal, self._index = self._current().goals.beams[index], index
        texts = {
            name: levels_text(([a], db) for a, db in getattr(goal, name))
            for name in ("upper", "lower")
        }
        texts["directions"] = ", ".join(map(direction_text, goal.directions))
        self.restore({**{name: getattr(goal, name) for name in self._PLAIN}, **texts})

    def edited(self, name: str) -> None:
        goals = self._current().goals
        beams = list(goals.beams)
        if self._index < len(beams):
            beams[self._index] = self._changed(beams[self._index], name)
            self._use(goals.replace(beams=beams))

    def _changed(self, goal: tm.BeamGoal, name: str) -> tm.BeamGoal:
        if name == "shape":
            if self.shape == "mask":
                return goal_editing.as_mask(goal)
            fresh = goal_editing.suggested(
                self._current(), self.shape, goal.harmonic, goal.directions[-1]
            )
            return fresh.replace(sll_db=goal.sll_db or fresh.sll_db, level_db=goal.level_db)
        if name in ("upper", "lower"):
            points = parse_levels(getattr(self, name), _POINT, MAX_MASK_POINTS)
            if any(direction.phi_deg for direction, _ in points):
                raise tm.InputError("a mask's points have no φ")
            return goal.replace(**{name: [(where.angle_deg, db) for where, db in points]})
        if name != "directions":
            return goal.replace(**{name: getattr(self, name)})
        aims = parse_directions(self.directions, MAX_MASK_POINTS)
        return goal.replace(
            directions_deg=[aim.angle_deg for aim in aims], phi_deg=[aim.phi_deg for aim in aims]
        )


class NullForm(_Form):
    harmonic = param.Integer(
        0,
        bounds=(-1000, 1000),
        label="On harmonic",
        doc="The order whose nulls are listed and placed.",
    )
    nulls = param.String(
        "",
        label="Nulls (angle:dB, ...)",
        doc="Each null's angle, and its depth against the pattern's own peak.",
    )

    def show(self) -> None:
        own = (null for null in self._current().goals.nulls if null.harmonic == self.harmonic)
        self.nulls = levels_text((null.direction, null.depth_db) for null in own)

    def edited(self, name: str) -> None:
        goals = self._current().goals
        if name == "nulls":
            pairs = parse_levels(self.nulls, "an angle and a depth, such as 25:-60", _MOST_NULLS)
            others = [null for null in goals.nulls if null.harmonic != self.harmonic]
            self._use(
                goals.replace(
                    nulls=others
                    + [tm.NullGoal(angle, db, self.harmonic, phi) for (angle, phi), db in pairs]
                )
            )
        self.show()


class LimitForm(_Form):
    sll_db = decibels(None, "SLL limit (dB)", "The main pattern's highest sidelobe.")
    hpbw_deg = _width("Beamwidth (°)", "The main pattern's widest half-power beam.", most=180)
    min_gain_dbi = decibels(None, "Least gain (dBi)", "The least gain of every wanted beam.")
    max_loss_percent = param.Number(
        None,
        bounds=(0, 100),
        label="Most loss (%)",
        doc="The most power outside the useful harmonics.",
    )
    max_switches = switch_limit()
    other_sbl_db = decibels(
        None,
        "Unwanted h (dB)",
        "A ceiling on all unwanted harmonics, against the carrier's peak, wanted or not.",
    )
    objective = param.Selector(
        objects=dict(zip(_OBJECTIVE_NAMES, OBJECTIVES, strict=True)),
        label="Within the goals, seek",
        doc="What Optimise improves once every goal is met.",
    )
    free_amplitudes = param.Boolean(
        False, label="Free amplitudes", doc="Let the optimiser change the static amplitudes."
    )
    free_phases = param.Boolean(
        False, label="Free phases", doc="Let the optimiser change the static phases."
    )

    def show(self) -> None:
        values: dict[str, Any] = self._current().goals.to_dict()
        self.restore(values)

    def edited(self, name: str) -> None:
        self._use(self._current().goals.replace(**{name: getattr(self, name)}))
