"""The presets and cases of all five papers, of planar arrays and of direction finding."""

from .. import checks
from ..cancel import Cancel
from ..model.design import Design
from ..model.progress import OnProgress
from ..synthesis.result import Result
from . import beamforming, finding, nulling, planar, shifting, sideband, steering

PAPERS = (shifting, steering, beamforming, nulling, sideband, planar, finding)
PRESETS = {preset.name: preset for paper in PAPERS for preset in paper.PRESETS}
CASES = {case.name: case for paper in PAPERS for case in paper.CASES}


def preset_result(
    name: str, *, progress: OnProgress | None = None, cancel: Cancel | None = None
) -> Result:
    """A preset with the requirements that it met, if an optimiser makes it."""
    return PRESETS[checks.choice("the preset", name, PRESETS)].result(progress, cancel)


def preset(name: str) -> Design:
    """Return a named example design, most from the papers.

    An optimised one is computed, which takes about a second, unless its title calls it a stored
    result.

    Parameters
    ----------
    name : str
        A key of `presets`.

    Returns
    -------
    Design
        The example.

    Raises
    ------
    InputError
        If there is no such preset.

    Examples
    --------
    >>> import tmcore as tm
    >>> round(tm.analyze(tm.preset("chebyshev-16")).sll_db, 1)
    -30.0
    """
    return preset_result(name).design


def presets() -> dict[str, str]:
    """List the example designs.

    Returns
    -------
    dict of str
        Each preset's title, by its name.
    """
    return {name: entry.label for name, entry in PRESETS.items()}
