"""The probe: a radio in one direction."""

from collections.abc import Mapping
from typing import Any

import param

from tmcore.frontend.engine import CONSTELLATIONS, MAX_SUBCARRIERS

from .settings import Settings

#: The settings that `listen` and `scramble` share, by their names there.
_LINK = {"subcarriers": "subcarriers", "constellation": "constellation", "snr_db": "link_snr_db"}


class Probe(Settings):
    """The patterns, the picture and the phasors share its direction and its harmonic."""

    angle_deg = param.Number(0.0, bounds=(-90, 90), label="Probe (°)")
    harmonic = param.Integer(1, bounds=(-1000, 1000), label="Harmonic")
    snr_db = param.Number(
        -10.0,
        bounds=(-100, 100),
        label="SNR (dB)",
        doc="Of a transmitter at the probe, in one sample at one element.",
    )
    subcarriers = param.Integer(
        16, bounds=(2, MAX_SUBCARRIERS), label="Subcarriers", doc="They are fp apart."
    )
    constellation = param.Selector(
        objects={name.upper(): name for name in CONSTELLATIONS},
        label="Symbols",
        doc="What each subcarrier carries.",
    )
    link_snr_db = param.Number(
        40.0,
        bounds=(-50, 100),
        label="SNR (dB)",
        doc="On one subcarrier at the user, were every element always on and in phase.",
    )
    permute = param.Boolean(
        False,
        label="Permute for each symbol",
        doc="The elements swap their timings at random, and no listener knows who has which.",
    )

    @property
    def link(self) -> dict[str, Any]:
        return {argument: getattr(self, name) for argument, name in _LINK.items()}

    def restore_link(self, arguments: Mapping[str, Any]) -> None:
        self.restore({name: arguments[key] for key, name in _LINK.items() if key in arguments})
