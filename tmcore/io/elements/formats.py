"""The formats of element patterns that are known by their content."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import cst, feko, grasp, hfss, nec, planet
from .cuts import PatternCut
from .frequencies import Choice
from .samples import Samples
from .slicing import cuts_of


class Format(NamedTuple):
    name: str
    matches: Callable[[str], bool]
    #: A format of ready cuts has none.
    samples: Callable[[str, Choice], Iterator[Samples]] | None

    def cuts(self, text: str, decimal: str | None, choose: Choice) -> dict[str, PatternCut]:
        """Only a format that is typed by hand leaves the decimal mark open."""
        if self.samples is None:
            return planet.planet_cuts(text, decimal)
        return cuts_of(self.samples(text, choose))


FORMATS = (
    Format("a FEKO far field (.ffe)", feko.is_ffe, feko.ffe_samples),
    Format("a CST far-field source (.ffs)", cst.is_ffs, cst.ffs_samples),
    Format("the output of NEC", nec.is_nec_output, nec.nec_samples),
    Format("a Planet antenna file (.msi)", planet.is_planet, None),
    Format("an HFSS far field (.ffd)", hfss.is_ffd, hfss.ffd_samples),
    Format("a GRASP file of cuts (.cut)", grasp.is_cut, grasp.cut_samples),
)


def pattern_format(text: str) -> Format | None:
    return next((known for known in FORMATS if known.matches(text)), None)
