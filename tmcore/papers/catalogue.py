"""The presets and cases of all five papers, and of planar arrays."""

from .. import checks
from ..cancel import Cancel
from ..model.design import Design
from ..model.progress import OnProgress
from ..synthesis.result import Result
from . import beamforming, nulling, planar, shifting, sideband, steering

PAPERS = (shifting, steering, beamforming, nulling, sideband, planar)
PRESETS = {preset.name: preset for paper in PAPERS for preset in paper.PRESETS}
CASES = {case.name: case for paper in PAPERS for case in paper.CASES}


def preset_result(
    name: str, *, progress: OnProgress | None = None, cancel: Cancel | None = None
) -> Result:
    """A preset with the requirements that it met, if an optimiser makes it."""
    return PRESETS[checks.choice("the preset", name, PRESETS)].result(progress, cancel)


def preset(name: str) -> Design:
    """A named design from one of the papers. Most optimised ones are computed, in a second."""
    return preset_result(name).design


def presets() -> dict[str, str]:
    """The title of each preset, by name."""
    return {name: entry.label for name, entry in PRESETS.items()}
