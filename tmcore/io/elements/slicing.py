"""From samples of a far field, however the file laid them out, to named cuts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ... import checks
from ...errors import InputError
from ...numpy_types import Floats
from .coverage import coverage_of
from .cuts import PatternCut
from .polarisations import with_totals
from .samples import MAX_CUTS, Samples, Settings, groups

_DECIMAL = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]+)?")
# An angle with fewer values than this only labels the cuts over another.
_FEWEST_IN_SWEEP = 8
_SWEPT_FIRST = ("Theta", "Elevation", "El")
_ANGLES = ("Theta", "Phi", "Az", "Azimuth", "El", "Elevation", "Angle")
_TOO_MANY = f"the file has more cuts than the limit of {MAX_CUTS:,}"


def cuts_of(blocks: Iterable[Samples]) -> dict[str, PatternCut]:
    """Every cut by name, those over theta first."""
    if len(given := list(islice(blocks, MAX_CUTS + 1))) > MAX_CUTS:
        raise InputError(_TOO_MANY)
    fields: dict[Settings, list[Samples]] = {}
    for block in with_totals(given):
        fields.setdefault(_without_angles(block.settings), []).append(block)
    by_sweep: dict[str, dict[Settings, PatternCut]] = {}
    for parts in fields.values():
        whole = _joined(parts)
        coverage = coverage_of(whole)
        # Cones that fill a sphere also give the planes through its pole.
        is_conical = coverage.sphere and all(list(part.degrees) == ["Phi"] for part in parts)
        for block in [whole] if is_conical else parts:
            for sweep, key, cut in _sliced(block):
                _add(by_sweep.setdefault(sweep, {}), key, replace(cut, coverage=coverage))
    cuts: dict[Settings, PatternCut] = {}
    for sweep in sorted(by_sweep, key=lambda name: name not in _SWEPT_FIRST):
        cuts.update(_through_pole(by_sweep[sweep]) if sweep == "Theta" else by_sweep[sweep])
    return _named({key: cut for key, cut in cuts.items() if np.ptp(cut.angles_deg) > 0})


def _sliced(block: Samples) -> Iterator[tuple[str, Settings, PatternCut]]:
    counts = {name: len(np.unique(values)) for name, values in block.degrees.items()}
    fewest = min(_FEWEST_IN_SWEEP, max(counts.values()))
    for sweep, count in counts.items():
        # Planes through the pole are what an array needs, however few their points.
        if count < (min(fewest, 3) if sweep == "Theta" else fewest):
            continue
        fixed = {n: _angle_labels(v) for n, v in block.degrees.items() if n != sweep}
        for planes, at in groups(fixed, len(block.rows)):
            parts = (block.degrees[sweep][at], block.levels_db[at], block.rows[at])
            cut = PatternCut(*parts, block.is_gain, block.notes, is_part=block.is_part)
            yield sweep, (*block.settings, *planes), cut


def _without_angles(key: Settings) -> Settings:
    return tuple(pair for pair in key if pair[0] not in _ANGLES)


def _joined(parts: list[Samples]) -> Samples:
    """The blocks of one field as one, with the angles that each holds constant as columns."""
    angles = [
        part.degrees
        | {
            name: np.full(len(part.rows), float(value))
            for name, value in part.settings
            if name in _ANGLES and _DECIMAL.fullmatch(value)
        }
        for part in parts
    ]
    shared = [name for name in angles[0] if all(name in each for each in angles)]
    return replace(
        parts[0],
        settings=_without_angles(parts[0].settings),
        degrees={name: np.concatenate([each[name] for each in angles]) for name in shared},
        levels_db=np.concatenate([part.levels_db for part in parts]),
        rows=np.concatenate([part.rows for part in parts]),
    )


def _angle_labels(degrees: Floats) -> list[str]:
    values, inverse = np.unique(degrees, return_inverse=True)
    return np.array([f"{value:z.8g}" for value in values])[inverse].tolist()


def _add(cuts: dict[Settings, PatternCut], key: Settings, cut: PatternCut) -> None:
    if len(cuts) >= MAX_CUTS:
        raise InputError(_TOO_MANY)
    if key in cuts and not np.array_equal(cuts[key].levels_db, cut.levels_db):
        raise InputError(f"two columns named {checks.shown(key[0][1])} differ: rename one")
    cuts[key] = cut


def _phi(key: Settings) -> float | None:
    text = dict(key).get("Phi", "")
    return float(text) if _DECIMAL.fullmatch(text) else None


def _through_pole(cuts: dict[Settings, PatternCut]) -> dict[Settings, PatternCut]:
    """Where theta has one sign, the half plane at phi + 180° supplies the other.

    The cuts come back in order of phi, so that the first is a principal plane.
    """
    joined = {key: cuts[key] for key in sorted(cuts, key=lambda key: (_phi(key) or 0) % 360)}
    for key, cut in cuts.items():
        phi = _phi(key)
        if (
            phi is None
            or cut.angles_deg.min() < 0 < cut.angles_deg.max()
            or cut.angles_deg.max() > 180
        ):
            continue
        for turn in (180, -180):
            opposite = {**dict(key), "Phi": f"{phi + turn:z.8g}"}
            if other := cuts.get(tuple(opposite.items())):
                far = other.angles_deg * cut.angles_deg.sum() > 0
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
