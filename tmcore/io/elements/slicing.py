"""From samples of a far field, however the file laid them out, to named cuts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ... import checks
from ...errors import InputError
from ...numpy_types import Complexes, Floats, Ints
from .cuts import PatternCut
from .frequencies import hertz_text
from .sphere import Sphere, sphere_of

# The whole sphere in half degrees fits.
MAX_ROWS = 300_000
MAX_CUTS = 5000
_DECIMAL = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]+)?")
# An angle with fewer values than this only labels the cuts over another.
_FEWEST_IN_SWEEP = 8
_SWEPT_FIRST = ("Theta", "Elevation", "El")
_ANGLES = ("Theta", "Phi", "Az", "Azimuth", "El", "Elevation", "Angle")

#: What is held constant, as (name, value) pairs. The first, with no name, is the quantity.
Settings = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Drive:
    """What a solver's file says of the port that drives a pattern."""

    #: The incident wave, whose size is the square root of its power in W.
    wave: complex | None = None
    #: x, y and z in wavelengths, if the file gives them. The phases then refer to the origin.
    place: Floats | None = None
    #: What the other ports end in; 0 if they have no load.
    ohms: float | None = None
    #: Its place in the solver's own order.
    number: int = 0
    #: The wave out of each port for a unit wave into this one, by `number`, if the file shows it.
    returned: dict[int, complex] = field(default_factory=dict)
    #: Why the pattern is not that of one port.
    fault: str = ""


@dataclass(frozen=True)
class Samples:
    """One quantity at one frequency: each row's angles and level. `is_gain` means dBi."""

    settings: Settings
    degrees: dict[str, Floats]
    levels_db: Floats
    rows: Ints
    is_gain: bool = False
    notes: tuple[str, ...] = ()
    #: The θ and φ components of rE in volts, as (2, rows), where the file has them.
    fields: Complexes | None = None
    hertz: float | None = None
    drive: Drive = field(default_factory=Drive)


def frequency_setting(hertz: float) -> tuple[str, str]:
    return "Freq", hertz_text(hertz).replace(" ", "")


def cuts_of(blocks: Iterable[Samples]) -> dict[str, PatternCut]:
    """Every cut by name, those over theta first."""
    by_sweep: dict[str, dict[Settings, PatternCut]] = {}
    for block in blocks:
        counts = {name: len(np.unique(values)) for name, values in block.degrees.items()}
        fewest = min(_FEWEST_IN_SWEEP, max(counts.values()))
        # Planes through the pole are what an array needs, however few their points.
        for sweep in (
            n for n, c in counts.items() if c >= (min(fewest, 3) if n == "Theta" else fewest)
        ):
            fixed = {n: _angle_labels(v) for n, v in block.degrees.items() if n != sweep}
            for planes, at in groups(fixed, len(block.rows)):
                parts = (block.degrees[sweep][at], block.levels_db[at], block.rows[at])
                cut = PatternCut(*parts, block.is_gain, block.notes)
                _add(by_sweep.setdefault(sweep, {}), (*block.settings, *planes), cut)
    spheres = _spheres(by_sweep.get("Theta", {}))
    cuts: dict[Settings, PatternCut] = {}
    for sweep in sorted(by_sweep, key=lambda name: name not in _SWEPT_FIRST):
        cuts.update(_through_pole(by_sweep[sweep]) if sweep == "Theta" else by_sweep[sweep])
    return _named(
        {
            key: replace(cut, sphere=spheres.get(_without_angles(key)))
            for key, cut in cuts.items()
            if np.ptp(cut.angles_deg) > 0
        }
    )


def _without_angles(key: Settings) -> Settings:
    return tuple(pair for pair in key if pair[0] not in _ANGLES)


def _spheres(over_theta: dict[Settings, PatternCut]) -> dict[Settings, Sphere | None]:
    planes: dict[Settings, list[Floats]] = {}
    for key, cut in over_theta.items():
        if (phi := _phi(key)) is not None:
            columns = np.array([cut.angles_deg, np.full(len(cut.rows), phi), cut.levels_db])
            planes.setdefault(_without_angles(key), []).append(columns)
    return {key: sphere_of(*np.hstack(columns)) for key, columns in planes.items()}


def _angle_labels(degrees: Floats) -> list[str]:
    values, inverse = np.unique(degrees, return_inverse=True)
    return np.array([f"{value:z.8g}" for value in values])[inverse].tolist()


def groups(labels: dict[str, list[str]], rows: int) -> Iterator[tuple[Settings, Ints]]:
    """The rows that share every label, in the order of the file."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*labels.values(), strict=True) if labels else [()] * rows):
        groups.setdefault(key, []).append(row)
    for key, members in groups.items():
        yield tuple(zip(labels, key, strict=True)), np.array(members)


def _add(cuts: dict[Settings, PatternCut], key: Settings, cut: PatternCut) -> None:
    if len(cuts) >= MAX_CUTS:
        raise InputError(f"the file has more cuts than the limit of {MAX_CUTS:,}")
    if key in cuts and not np.array_equal(cuts[key].levels_db, cut.levels_db):
        raise InputError(f"two columns named {checks.shown(key[0][1])} differ: rename one")
    cuts[key] = cut


def _phi(key: Settings) -> float | None:
    text = dict(key).get("Phi", "")
    return float(text) if _DECIMAL.fullmatch(text) else None


def _through_pole(cuts: dict[Settings, PatternCut]) -> dict[Settings, PatternCut]:
    """Where theta starts at 0, the half plane at phi + 180° supplies the negative angles.

    The cuts come back in order of phi, so that the first is a principal plane.
    """
    joined = {key: cuts[key] for key in sorted(cuts, key=lambda key: (_phi(key) or 0) % 360)}
    for key, cut in cuts.items():
        phi = _phi(key)
        if phi is None or cut.angles_deg.min() < 0 or cut.angles_deg.max() > 180:
            continue
        for turn in (180, -180):
            opposite = {**dict(key), "Phi": f"{phi + turn:z.8g}"}
            if other := cuts.get(tuple(opposite.items())):
                far = other.angles_deg > 0
                joined[key] = replace(
                    cut,
                    angles_deg=np.concatenate([cut.angles_deg, -other.angles_deg[far]]),
                    levels_db=np.concatenate([cut.levels_db, other.levels_db[far]]),
                    rows=np.concatenate([cut.rows, other.rows[far]]),
                )
    return joined


def _named(cuts: dict[Settings, PatternCut]) -> dict[str, PatternCut]:
    """Names such as "Freq=2.4GHz Phi=90", of the angle and of whatever else tells cuts apart."""
    values: dict[str, set[str]] = {}
    for key in cuts:
        for name, value in key:
            values.setdefault(name, set()).add(value)

    def named(key: Settings) -> str:
        telling = [pair for pair in key if len(values[pair[0]]) > 1 or pair[0] in _ANGLES]
        return " ".join(f"{name}={value}" if name else value for name, value in telling or key[:1])

    return {named(key): cut for key, cut in cuts.items()}
