"""What each paper's module lists: its `PRESETS` and its `CASES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from ..analysis.metrics import analyze, sideband_level_db
from ..cancel import Cancel
from ..model.design import Design
from ..model.progress import OnProgress
from ..synthesis.result import Result

SEEDS = range(20)


@dataclass(frozen=True)
class Preset:
    """A named design. Nothing is stored: `make` computes it.

    If `optimised`, `make(progress=, cancel=)` runs an optimiser for some seconds and returns a
    `Result`. Otherwise `make()` returns a `Design` at once.
    """

    name: str
    title: str
    make: Callable[..., Design | Result]
    optimised: bool = False

    def result(self, progress: OnProgress | None = None, cancel: Cancel | None = None) -> Result:
        made = self.make(progress=progress, cancel=cancel) if self.optimised else self.make()
        return made if isinstance(made, Result) else Result(made)


@dataclass(frozen=True)
class Figure:
    """One quantity, as the paper prints it (empty if it does not) and as computed here."""

    name: str
    published: str
    computed: float | None
    unit: str = "dB"
    digits: int = 2


@dataclass(frozen=True)
class Case:
    """One example of a paper. `note` says where and why the figures differ."""

    name: str
    title: str
    compute: Callable[[], list[Figure]]
    note: str = ""


def headline(design: Design, published: dict[str, str]) -> list[Figure]:
    """The usual figures of a design, beside whichever of them were published."""
    metrics = analyze(design, ())
    rows = (
        ("SLL", metrics.sll_db, "dB"),
        ("Beamwidth", metrics.hpbw_deg, "°"),
        ("SBL1", sideband_level_db(design, [1]), "dB"),
        ("SBL2", sideband_level_db(design, [2]), "dB"),
        ("Loss", metrics.sideband_loss_percent, "%"),
        ("Directivity", metrics.directivity_dbi, "dBi"),
    )
    return [Figure(name, published.get(name, ""), value, unit) for name, value, unit in rows]


def over_seeds(run: Callable[..., Result]) -> list[Result]:
    """A swarm's results on each of `SEEDS`, since a few seeds mislead."""
    return [run(seed=seed) for seed in SEEDS]


def spread(
    name: str, published: str, values: Sequence[float | None], unit: str = "dB"
) -> list[Figure]:
    """The median, best and worst of a figure that is better when lower."""
    known = [value for value in values if value is not None]
    picks = (("median", median), ("best", min), ("worst", max))
    return [
        Figure(f"{name}, {label} of {len(values)}", published, pick(known) if known else None, unit)
        for label, pick in picks
    ]
