"""The options that every export accepts."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from ... import checks
from ...errors import InputError
from ...model.design import Design

DEFAULT_TICKS = 1024
DRIVES = ("modal", "terminal")
VIEWS = ("both", "patterns", "timing", "maps")


@dataclass(frozen=True)
class ExportOptions:
    """Each export uses those that apply to it. None stands for a default that suits the design."""

    harmonics: Iterable[int] | None = None
    harmonic: int | None = None
    ticks: int | None = None
    min_ticks: int | None = None
    floor_db: float = -60.0
    view: str = "both"
    name: str = "tma"
    port: str = "{n}:1"
    drive: str = "modal"
    polar: bool = False
    from_axis: bool = False
    sine: bool = False
    #: Designs to draw faintly behind, by name.
    others: Mapping[str, Design] = field(default_factory=dict)
    #: The cut of a planar array's patterns.
    phi_deg: float | None = None

    @classmethod
    def given(cls, options: dict[str, Any]) -> Self:
        """Checked options. None counts as not given."""
        for name in options:
            checks.choice("an export option", name, (each.name for each in fields(cls)))
        stated = {name: value for name, value in options.items() if value is not None}
        if "harmonics" in stated:
            orders = checks.harmonic_orders(stated["harmonics"]).tolist()
            stated["harmonics"] = tuple(dict.fromkeys(orders)) or None
        if "floor_db" in stated:
            stated["floor_db"] = checks.level_below_peak("the floor", stated["floor_db"])
        return cls(**stated)

    def __post_init__(self) -> None:
        if self.harmonic is not None:
            checks.harmonic_orders([self.harmonic])
        checks.number("the floor (dB)", self.floor_db, high=-1)
        is_mapping = isinstance(self.others, Mapping)
        if not is_mapping or not all(
            isinstance(name, str) and isinstance(other, Design)
            for name, other in self.others.items()
        ):
            raise InputError(f"others must map names to designs, not {checks.shown(self.others)}")
        checks.phi("the cut's φ", 0 if self.phi_deg is None else self.phi_deg)
        checks.choice("the view", self.view, VIEWS)
        checks.choice("the drive", self.drive, DRIVES)
        _check_text("name", self.name, r"[A-Za-z]\w{0,39}", "letters, digits and _, a letter first")
        _check_text(
            "port name",
            self.port,
            r"(?:\w[\w.:\[\] -]{0,40})?\{n\}[\w.:\[\] -]{0,40}",
            "letters, digits and . : _ - around {n}, as in Port{n}:1",
        )

    def clock(self, design: Design) -> tuple[int, int]:
        """Ticks a period and the least pulse width: those asked for, or else the hardware's."""
        # A design from a release that knew no hardware has its clock in its origin.
        made_on = design.origin.settings.get("ticks")
        own = design.hardware.ticks or (made_on if type(made_on) is int else DEFAULT_TICKS)
        ticks = own if self.ticks is None else self.ticks
        min_ticks = design.hardware.clocked(ticks, self.min_ticks).min_ticks
        return int(ticks), min_ticks

    def cut_deg(self, design: Design) -> float:
        """The φ asked for, or that of the first beam which is aimed off broadside."""
        aims = (aim for goal in design.goals.beams for aim in goal.directions if aim.angle_deg)
        usual = next((aim.phi_deg for aim in aims), 0.0)
        return float(usual if self.phi_deg is None else self.phi_deg)

    def orders(self, design: Design, usual: Iterable[int]) -> list[int]:
        """The harmonics asked for, or the usual ones with those that the design puts to work."""
        if self.harmonics is not None:
            return list(self.harmonics)
        from ...analysis.reference import reference_harmonic

        return sorted({*usual, *design.useful_harmonics, reference_harmonic(design) or 0})


def _check_text(name: str, value: Any, pattern: str, allowed: str) -> None:
    if not isinstance(value, str) or not re.fullmatch(pattern, value, re.ASCII):
        raise InputError(f"the {name} must be {allowed}, not {checks.shown(value)}")
