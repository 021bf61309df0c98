"""The formats of element patterns that are known by their content."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import cst, feko, grasp, hfss, nec, planet
from .cuts import PatternCut
from .slicing import Samples, cuts_of


class Format(NamedTuple):
    name: str
    matches: Callable[[str], bool]
    #: From the text and the decimal mark, which only a format typed by hand leaves open.
    cuts: Callable[[str, str | None], dict[str, PatternCut]]


def _sliced(
    read: Callable[[str], Iterator[Samples]],
) -> Callable[[str, str | None], dict[str, PatternCut]]:
    return lambda text, _: cuts_of(read(text))


FORMATS = (
    Format("a FEKO far field (.ffe)", feko.is_ffe, _sliced(feko.ffe_samples)),
    Format("a CST far-field source (.ffs)", cst.is_ffs, _sliced(cst.ffs_samples)),
    Format("the output of NEC", nec.is_nec_output, _sliced(nec.nec_samples)),
    Format("a Planet antenna file (.msi)", planet.is_planet, planet.planet_cuts),
    Format("an HFSS far field (.ffd)", hfss.is_ffd, _sliced(hfss.ffd_samples)),
    Format("a GRASP file of cuts (.cut)", grasp.is_cut, _sliced(grasp.cut_samples)),
)


def pattern_format(text: str) -> Format | None:
    return next((known for known in FORMATS if known.matches(text)), None)
