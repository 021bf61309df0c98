"""Everything that describes one time-modulated array."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import param

from .. import checks
from ..displayed import Displayed
from ..errors import InputError
from ..limits import SAME_FREQUENCY
from .antennas import Antennas
from .array import AntennaArray
from .element import ElementPattern
from .frozen import FIXED, Frozen
from .goals import Goals
from .hardware import IDEAL, Hardware
from .origin import Origin
from .pulses import Pulses
from .scenario import Scenario

MAX_TITLE_LENGTH = 200
_NO_GOALS = Goals()


class Design(Frozen, Displayed):
    """An array, its switching, and what it is meant to achieve.

    A design is immutable and compares by value. `replace`, `with_pulses`, `with_hardware` and
    `with_goals` give changed copies.

    Parameters
    ----------
    array : LinearArray or PlanarArray
        The positions and the static weights: a `LinearArray` or a `PlanarArray`.
    pulses : Pulses, optional
        The switching. Without it, every element is always on.
    element : ElementPattern, optional
        The pattern that all elements share. Without it, they are isotropic.
    carrier_hz : float, optional
        The carrier frequency f0, in Hz. It is needed only to convert units.
    modulation_hz : float, optional
        The modulation frequency fp, in Hz. It is needed only to convert units.
    scenario : Scenario, optional
        The signal, the jammers and the noise that it receives.
    useful_harmonics : iterable of int, default ()
        Orders to count as useful power. The attribute also lists those that the goals put to work.
    goals : Goals, optional
        What it is meant to achieve.
    origin : Origin, optional
        The method that made it.
    title : str, default ""
        A name of up to 200 characters.
    hardware : Hardware, optional
        The switches and the clock that run the pulses. Without it, they are ideal.
    antennas : Dipoles or EmbeddedPatterns, optional
        Real antennas, in place of `element`: `Dipoles`, or those that `load_antennas` reads.

    Raises
    ------
    InputError
        If a part is of the wrong kind, or the parts disagree on the number of elements.

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.Design(tm.LinearArray.uniform(4), tm.Pulses(duration=[0.5, 1, 1, 0.5]))
    >>> design.elements, tm.analyze(design).switches
    (4, 2)
    """

    array: AntennaArray = param.Parameter(doc="The `LinearArray` or `PlanarArray`.", **FIXED)
    pulses: Pulses = param.Parameter(doc="The `Pulses` that modulate it.", **FIXED)
    hardware: Hardware = param.Parameter(doc="The `Hardware` that runs them.", **FIXED)
    element: ElementPattern = param.Parameter(doc="The `ElementPattern`.", **FIXED)
    antennas: Antennas | None = param.Parameter(
        doc="Real antennas, in place of `element`.", **FIXED
    )
    carrier_hz: float | None = param.Number(None, doc="f0, if known.", **FIXED)
    modulation_hz: float | None = param.Number(None, doc="fp, if known.", **FIXED)
    scenario: Scenario = param.Parameter(doc="The `Scenario` that it receives.", **FIXED)
    useful_harmonics: tuple[int, ...] = param.Parameter(
        doc="Orders that are marked or have a beam; empty for the reference alone.", **FIXED
    )
    goals: Goals = param.Parameter(doc="The `Goals` that it is meant to meet.", **FIXED)
    origin: Origin = param.Parameter(doc="The `Origin`: how it was made.", **FIXED)
    title: str = param.String(doc="The user's name for it.", **FIXED)

    def __init__(
        self,
        array: AntennaArray,
        pulses: Pulses | None = None,
        *,
        element: ElementPattern | None = None,
        carrier_hz: float | None = None,
        modulation_hz: float | None = None,
        scenario: Scenario | None = None,
        useful_harmonics: Iterable[int] = (),
        goals: Goals | None = None,
        origin: Origin | None = None,
        title: str = "",
        hardware: Hardware | None = None,
        antennas: Antennas | None = None,
    ) -> None:
        if not isinstance(array, AntennaArray):
            kinds = "a LinearArray or a PlanarArray"
            raise InputError(f"a design's array must be {kinds}, not {checks.shown(array)}")
        pulses = Pulses(duration=np.ones(len(array))) if pulses is None else pulses
        if _part("pulses", pulses, Pulses).elements != len(array):
            raise InputError(
                f"the array has {len(array):,} elements, but the pulses describe "
                f"{pulses.elements:,}"
            )
        goals = _part("goals", goals or _NO_GOALS, Goals)
        hardware = _part("hardware", hardware or IDEAL, Hardware)
        carrier_hz = _frequency("the carrier frequency", carrier_hz)
        if antennas is not None:
            _check_antennas(antennas, array, hardware, carrier_hz)
        #: The orders that are useful whatever the goals are.
        self.marked_harmonics = frozenset(checks.harmonic_orders(useful_harmonics).tolist())
        super().__init__(
            array=array,
            pulses=pulses,
            hardware=hardware,
            element=_part("element", element or ElementPattern(), ElementPattern),
            antennas=antennas,
            carrier_hz=carrier_hz,
            modulation_hz=_frequency("the modulation frequency", modulation_hz),
            scenario=_part("scenario", scenario or Scenario(), Scenario),
            useful_harmonics=_useful(self.marked_harmonics, goals, hardware),
            goals=goals,
            origin=_part("origin", origin or Origin(), Origin),
            title=_title(title),
        )
        self.goals.check_for(array)
        for source in self.scenario.sources:
            array.check_phi("a source's φ", source.phi_deg)

    def _arguments(self) -> dict[str, Any]:
        return {**self._values, "useful_harmonics": sorted(self.marked_harmonics)}

    @property
    def elements(self) -> int:
        """The number of elements."""
        return len(self.array)

    @property
    def idealised(self) -> "Design":
        """The same pulses on ideal switches, and on identical antennas that do not couple."""
        return self.replace(hardware=None, antennas=None)

    def with_pulses(self, **columns: Any) -> "Design":
        """Return a copy with some columns of the pulse table changed.

        Parameters
        ----------
        **columns
            Arguments of `Pulses`, as in ``with_pulses(start=0)``.

        Returns
        -------
        Design
            The changed copy.
        """
        return self.replace(pulses=self.pulses.replace(**columns))

    def with_hardware(self, **changes: Any) -> "Design":
        """Return a copy with some parts of the hardware changed. The pulses stay as they are.

        Parameters
        ----------
        **changes
            Arguments of `Hardware`, as in ``with_hardware(ticks=32)``.

        Returns
        -------
        Design
            The changed copy.
        """
        return self.replace(hardware=self.hardware.replace(**changes))

    def with_goals(self, goals: Goals | None = None, **changes: Any) -> "Design":
        """Return a copy with other goals, or with some of them changed.

        Parameters
        ----------
        goals : Goals, optional
            Goals to take the place of the design's.
        **changes
            Arguments of `Goals`, as in ``with_goals(sll_db=-25)``.

        Returns
        -------
        Design
            The changed copy.
        """
        return self.replace(goals=_part("goals", goals or self.goals, Goals).replace(**changes))


def _check_antennas(
    antennas: Any, array: AntennaArray, hardware: Hardware, carrier_hz: float | None
) -> None:
    if not isinstance(antennas, Antennas):
        raise InputError(
            "a design's antennas must be Dipoles, or those that load_antennas reads, not "
            + checks.shown(antennas)
        )
    antennas.check_for(array)
    if antennas.hertz and carrier_hz and abs(carrier_hz / antennas.hertz - 1) > SAME_FREQUENCY:
        raise InputError(
            f"the antennas' patterns hold only for {antennas.hertz / 1e9:g} GHz: remove the "
            "antennas before changing the carrier"
        )
    if hardware.reflection and not antennas.has_scattering:
        raise InputError(
            "switches that reflect when off need the antennas' S matrix: give a Touchstone file "
            "with the patterns, or use matched switches"
        )


def _useful(marked: frozenset[int], goals: Goals, hardware: Hardware) -> tuple[int, ...]:
    """On/off switching ties a beam's mirror order to it. A marked order stands without that."""
    beams = {goal.harmonic for goal in goals.beams}
    tied = beams - marked if beams and hardware.ties_mirror_orders else set()
    return tuple(sorted(marked | beams | {-order for order in tied}))


def _part(name: str, value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise InputError(f"a design's {name} must be a {kind.__name__}, not {checks.shown(value)}")
    return value


def _frequency(name: str, value: float | None) -> float | None:
    return None if value is None else checks.number(f"{name} (Hz)", value, 1e-6, 1e18)


def _title(title: str) -> str:
    if not isinstance(title, str) or len(title) > MAX_TITLE_LENGTH:
        raise InputError(f"a design's title must be text of at most {MAX_TITLE_LENGTH} characters")
    if any("\ud800" <= character <= "\udfff" for character in title):
        raise InputError("a design's title holds half of a Unicode surrogate pair")
    return title
