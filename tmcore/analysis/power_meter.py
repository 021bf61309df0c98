"""A simulated receiver that reports nothing but the total power at the carrier."""

import numpy as np

from .. import checks
from ..errors import InputError
from ..model.clock import check_clock, on_clock
from ..model.design import Design
from ..model.scenario import Scenario
from .interference import received_powers


class SimulatedReceiver:
    """A simulated power meter, to pass to `adapt_nulls`.

    Call it with a design to get one reading of the total power at the carrier.

    Parameters
    ----------
    scenario : Scenario
        Independent Gaussian sources and noise. Set the attribute to move a jammer.
    snapshots : int, default 10000
        How many samples a reading is the mean of.
    amplitude_db : float, default 0.0
        The standard deviation of each element's hidden gain error, in dB.
    phase_deg : float, default 0.0
        That of its hidden phase error, in degrees.
    ticks : int, optional
        If given, its controller rounds the timing to this many ticks a period.
    seed : int, default 0
        For the errors and the noise.

    Attributes
    ----------
    readings : int
        How many readings it has given.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

    def __init__(
        self,
        scenario: Scenario,
        snapshots: int = 10_000,
        *,
        amplitude_db: float = 0.0,
        phase_deg: float = 0.0,
        ticks: int | None = None,
        seed: int = 0,
    ) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError(f"the scenario must be a Scenario, not {checks.shown(scenario)}")
        if ticks is not None:
            check_clock(ticks, 1)
        self.scenario, self.snapshots = scenario, checks.snapshots(snapshots)
        self.readings = 0
        self._ticks = ticks
        self._spreads = (
            checks.number("the amplitude error (dB)", amplitude_db, 0, 20),
            checks.number("the phase error (degrees)", phase_deg, 0, 180),
        )
        self._errors, noise = np.random.SeedSequence(checks.integer("seed", seed, low=0)).spawn(2)
        self._rng = np.random.default_rng(noise)

    def as_built(self, design: Design) -> Design:
        """Return what the simulated array really does with a design.

        Parameters
        ----------
        design : Design
            The design.

        Returns
        -------
        Design
            With the hidden errors, the clock and the scenario.
        """
        array = design.array
        if any(self._spreads):
            gains, turns = (
                np.random.default_rng(self._errors).standard_normal((len(array), 2)) * self._spreads
            ).T
            array = array.replace(
                amplitudes=array.amplitudes * 10 ** (gains / 20),
                phases_deg=array.phases_deg + turns,
            )
        pulses = design.pulses if self._ticks is None else on_clock(design.pulses, self._ticks)
        return design.replace(array=array, pulses=pulses, scenario=self.scenario)

    def __call__(self, design: Design) -> float:
        scenario = self.scenario
        over_noise = 1 + float(np.sum(received_powers(self.as_built(design), 0)))
        self.readings += 1
        # The mean of K exponential variables.
        spread = self._rng.gamma(self.snapshots, 1 / self.snapshots)
        return over_noise * 10 ** (scenario.noise_db / 10) * spread
