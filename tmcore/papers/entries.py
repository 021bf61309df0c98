"""What each paper's module lists: its `PRESETS` and its `CASES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from ..analysis.bounds import worst_sideband
from ..analysis.metrics import analyze, sideband_level_db
from ..analysis.verdict import judge
from ..cancel import Cancel
from ..io.designs import load
from ..model.design import Design
from ..model.progress import OnProgress
from ..solvers.multistart import MultiStart
from ..synthesis.result import Result

SEEDS = range(20)
#: For presets, which a class waits for: most restarts would find the same design again.
UNTIL_AGREED = MultiStart(agreeing=4)
_STORED = Path(__file__).with_name("stored")


@dataclass(frozen=True)
class Preset:
    """A named design, which `make` computes.

    If `optimised`, `make(progress=, cancel=)` runs an optimiser and returns a `Result`. Otherwise
    `make()` returns a `Design` at once. If `stored`, that search is long, so its outcome is kept in
    a file, which `python -m tmcore.papers` writes again.
    """

    name: str
    title: str
    make: Callable[..., Design | Result]
    optimised: bool = False
    stored: bool = False

    @property
    def path(self) -> Path:
        return _STORED / f"{self.name}.json"

    @property
    def label(self) -> str:
        return self.title + (" (stored result)" if self.stored else "")

    def computed(self, progress: OnProgress | None = None, cancel: Cancel | None = None) -> Result:
        made = self.make(progress=progress, cancel=cancel) if self.optimised else self.make()
        return made if isinstance(made, Result) else Result(made)

    def result(self, progress: OnProgress | None = None, cancel: Cancel | None = None) -> Result:
        if not self.stored:
            return self.computed(progress, cancel)
        design = load(self.path)
        note = f"This is a stored result. To search again, run: tmcore reproduce {self.name}"
        return Result(design, judge(design), notes=(note,))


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


def worst_of_all(design: Design) -> list[Figure]:
    worst = worst_sideband(design)
    return [Figure("Worst of all sidebands", "", None if worst is None else worst.level_db)]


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
