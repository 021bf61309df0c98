"""What arrives at the array: a wanted signal, jammers and noise."""

from collections.abc import Iterable

import param

from .. import checks
from ..errors import InputError
from ..limits import MAX_JAMMERS
from .direction import Direction
from .frozen import FIXED, Frozen


class Source(Frozen):
    """A plane wave at the carrier frequency.

    Parameters
    ----------
    angle_deg : float, default 0.0
        Where it comes from, in degrees from broadside.
    power_db : float, default 0.0
        Its power at one isotropic element, in dB.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

    angle_deg: float = param.Number(doc="Where it comes from, from broadside.", **FIXED)
    power_db: float = param.Number(doc="Its power at one isotropic element.", **FIXED)
    phi_deg: float = param.Number(doc="On a planar array, the cut that the angle lies in.", **FIXED)

    def __init__(self, angle_deg: float = 0.0, power_db: float = 0.0, phi_deg: float = 0.0) -> None:
        super().__init__(
            angle_deg=checks.angle("a source's angle", angle_deg),
            power_db=checks.number("a source's power (dB)", power_db, -300, 300),
            phi_deg=checks.phi("a source's φ", phi_deg),
        )

    @property
    def direction(self) -> Direction:
        return Direction(self.angle_deg, self.phi_deg)


class Scenario(Frozen):
    """Independent sources and noise, all on one dB scale.

    Parameters
    ----------
    signal : Source, optional
        The wanted source. Without it, one of 0 dB at broadside.
    jammers : iterable of Source, default ()
        The unwanted sources.
    noise_db : float, default -30.0
        The noise power at the receiver, in dB.
    harmonic : int, optional
        The harmonic that the receiver is tuned to, on which the jammers are nulled. Without it,
        the design's reference harmonic.

    Raises
    ------
    InputError
        If a source is not a `Source`, or there are too many jammers.
    """

    signal: Source = param.Parameter(doc="The wanted `Source`.", **FIXED)
    jammers: tuple[Source, ...] = param.Parameter(doc="The unwanted ones, as a tuple.", **FIXED)
    noise_db: float = param.Number(doc="Noise power at the receiver.", **FIXED)
    harmonic: int | None = param.Parameter(doc="The one that it is tuned to, if any.", **FIXED)

    def __init__(
        self,
        signal: Source | None = None,
        jammers: Iterable[Source] = (),
        noise_db: float = -30.0,
        harmonic: int | None = None,
    ) -> None:
        signal = Source() if signal is None else signal
        jammers = tuple(jammers)
        if not all(isinstance(source, Source) for source in (signal, *jammers)):
            raise InputError("the signal and each jammer must be a Source")
        if len(jammers) > MAX_JAMMERS:
            raise InputError(f"{len(jammers):,} jammers are more than the limit of {MAX_JAMMERS}")
        super().__init__(
            signal=signal,
            jammers=jammers,
            noise_db=checks.number("the noise power (dB)", noise_db, -300, 300),
            harmonic=None if harmonic is None else checks.harmonic_orders([harmonic]).item(),
        )

    @property
    def sources(self) -> tuple[Source, ...]:
        """The signal, then each jammer."""
        return self.signal, *self.jammers
