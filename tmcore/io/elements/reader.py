"""Element patterns from the files of solvers and chambers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...model.element import ElementPattern
from ...numpy_types import Floats
from ..disk import read_file
from ..tables.containers import content, errors_naming, open_table
from ..tables.import_options import ElementOptions
from .cuts import (
    ANGLE_CONVENTIONS,
    PatternCut,
    element_pattern,
    evident_convention,
    from_broadside,
    turned,
)
from .formats import pattern_format
from .frequencies import at_one_frequency, every, hertz_text, nearest, stated_hertz
from .matrix import is_matrix, matrix_samples
from .named_columns import column_samples
from .names import is_pattern_header
from .slicing import MAX_ROWS, cuts_of
from .sphere import Sphere

# The first cut is no fair default if another is this much stronger.
_FAR_BELOW_DB = 10.0
_SYMMETRY = (
    "One cut stands for the whole sphere: the pattern is taken to be the same all around the "
    "array's axis, behind the array too."
)
_NOT_WHOLE = "The file has no grid over θ and φ, so its cut is laid along the x axis."
_NO_GAIN = "The file gives no absolute gain, so gains use the shape's directivity."


@dataclass(frozen=True)
class ImportedElement:
    """A pattern, all the cuts in its file, the cut and convention used, and what was assumed."""

    pattern: ElementPattern
    cuts: tuple[str, ...]
    cut: str
    convention: str
    notes: tuple[str, ...]
    #: The levels over θ and φ that the cut belongs to, if the file has them.
    sphere: Sphere | None = None


def element_cuts(data: bytes, filename: str = "", **options: Any) -> tuple[str, ...]:
    """The names of the cuts in a file."""
    given = ElementOptions.given(options)
    with errors_naming(filename):
        return tuple(_cuts(data, given, []))


def read_element(
    data: bytes,
    filename: str = "",
    *,
    cut: str | None = None,
    convention: str | None = None,
    whole: bool = False,
    **options: Any,
) -> ImportedElement:
    """Read an element's pattern from the bytes of a solver's export or of a table.

    Parameters
    ----------
    data : bytes
        The file's content.
    filename : str, default ""
        Its name, for error messages.
    cut : str, optional
        The name of a cut, or enough of one to single it out. Without it, the first.
    convention : str, optional
        How the angles run: ``broadside``, ``broadside-mirrored``, ``axis``, ``axis-mirrored`` or
        ``symmetric``. Without it, what the cut makes evident.
    whole : bool, default False
        Whether to take the pattern over θ and φ if the file has that, as a planar array needs.
    **options
        ``frequency_hz`` takes the nearest frequency. ``boresight_deg`` is the file's angle at
        broadside. ``scale`` (``db``, ``power`` or ``field``) and ``angle_unit`` are for columns
        that state none. ``matrix_rows`` is the angle down a matrix. ``sheet``, ``columns``,
        ``decimal`` and ``encoding`` are as for `read_design`.

    Returns
    -------
    ImportedElement
        The ``pattern``, all the file's ``cuts``, the ``cut`` and the ``convention`` that were used,
        ``notes`` on what was assumed, and the ``sphere`` if the file has one.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.
    """
    given = ElementOptions.given(options)
    if cut and (hertz := stated_hertz(str(cut))):
        given = replace(given, frequency_hz=given.frequency_hz or hertz)
    notes: list[str] = []
    with errors_naming(filename):
        cuts = _cuts(data, given, notes)
        if whole and (found := _whole(cuts, cut, given, notes)):
            return found
        notes += [_NOT_WHOLE] if whole else []
        name = _chosen(cuts, cut, given.frequency_hz, notes)
        chosen = cuts[name]
        notes.extend(chosen.notes)
        if given.boresight_deg is not None:
            convention = convention or "broadside"
            chosen = turned(chosen, given.boresight_deg, convention)
        elif not convention:
            convention = evident_convention(chosen) if chosen.boresight_deg is None else "broadside"
            notes.append(f"Angles were read as {convention}: {ANGLE_CONVENTIONS[convention]}.")
        pattern = element_pattern(chosen, convention)
    notes.append(_SYMMETRY)
    notes += [_NO_GAIN] if pattern.gain_dbi is None else []
    return ImportedElement(pattern, tuple(cuts), name, convention, tuple(notes), chosen.sphere)


def read_measured(
    data: bytes,
    filename: str,
    cut: str | None = None,
    convention: str | None = None,
    **options: Any,
) -> tuple[Floats, Floats, list[str]]:
    """An array's measured angles from broadside, its levels, and notes. It may cover any range."""
    given, notes = ElementOptions.given(options), list[str]()
    with errors_naming(filename):
        cuts = _cuts(data, given, notes)
        chosen = cuts[_chosen(cuts, cut, given.frequency_hz, notes)]
        if given.boresight_deg is not None:
            convention = convention or "broadside"
            chosen = turned(chosen, given.boresight_deg, convention)
        # A sideband may peak anywhere, so only the range of the angles can show the convention.
        elif not convention and chosen.angles_deg.min() >= 0 and chosen.angles_deg.max() <= 180:
            raise Question(
                "its angles may be from broadside or from the array's axis",
                *("convention", "boresight_deg"),
            )
        angles, levels = from_broadside(chosen, convention or "broadside")
        if not (is_in_front := np.abs(angles) <= 90).any():
            raise InputError("it has no angle in front of the array")
    return angles[is_in_front], levels[is_in_front], [*notes, *chosen.notes]


def _whole(
    cuts: dict[str, PatternCut], wanted: str | None, options: ElementOptions, notes: list[str]
) -> ImportedElement | None:
    """The sphere that a cut belongs to. By default each is stood for by its strongest cut."""
    spheres: dict[int, str] = {}
    for name, cut in cuts.items():
        best = spheres.get(id(cut.sphere))
        if cut.sphere and (best is None or cut.levels_db.max() > cuts[best].levels_db.max()):
            spheres[id(cut.sphere)] = name
    if not spheres:
        return None
    choices = cuts if wanted in cuts else {name: cuts[name] for name in spheres.values()}
    if wanted and not any(_parts(wanted) <= _parts(name) for name in choices):
        choices = cuts
    chosen = cuts[name := _chosen(choices, wanted, options.frequency_hz, notes)]
    if chosen.sphere is None:
        return None
    notes.extend(chosen.notes)
    pattern = chosen.sphere.pattern(chosen.is_gain, notes)
    notes += [_NO_GAIN] if pattern.gain_dbi is None else []
    return ImportedElement(pattern, tuple(cuts), name, "broadside", tuple(notes), chosen.sphere)


def load_element(path: str | Path, **options: Any) -> ElementPattern:
    """Read an element's pattern from a file.

    Parameters
    ----------
    path : str or Path
        The file.
    **options
        Those of `read_element`, which also says what it assumed.

    Returns
    -------
    ElementPattern
        The pattern.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.
    """
    return read_element(read_file(path, of_patterns=True), str(path), **options).pattern


def _cuts(data: bytes, options: ElementOptions, notes: list[str]) -> dict[str, PatternCut]:
    source = content(data, options, notes)
    if isinstance(source, str) and re.match(r'\s*\{\s*"', source[:200]):
        raise InputError("the file is JSON, such as a design, and not an element pattern")
    is_long = isinstance(source, str) and source.count("\n") > MAX_ROWS

    def choose(frequencies: Sequence[float]) -> list[float]:
        if len(frequencies) < 2:
            return list(frequencies)
        best = nearest(frequencies, options.frequency_hz)
        notes.append(f"Of its {len(frequencies)} frequencies, only {hertz_text(best)} was read.")
        return [best]

    if isinstance(source, str) and (known := pattern_format(source)):
        with errors_naming(f"read as {known.name}"):
            cuts = known.cuts(source, options.decimal, choose if is_long else every)
    else:
        with open_table(source, is_pattern_header, options, notes) as table:
            if is_long:
                table, frequencies = at_one_frequency(table, options.frequency_hz, MAX_ROWS)
                choose(frequencies)
            read = matrix_samples if is_matrix(table) else column_samples
            cuts = cuts_of(read(table, options, notes))
    if not cuts:
        raise InputError("the file has no cut of two or more angles")
    return cuts


def _chosen(
    cuts: dict[str, PatternCut], wanted: str | None, hertz: float | None, notes: list[str]
) -> str:
    names = list(cuts)
    if wanted in names:
        return wanted
    matching = [name for name in names if _parts(str(wanted or "")) <= _parts(name)]
    near = matching if hertz is None else _nearest(matching, hertz, notes)
    if not wanted:
        first = _default({name: cuts[name] for name in near})
        which = "the first" + (" at that frequency" if len(near) < len(names) else "")
        if len(names) > 1:
            notes.append(f"The file has {len(names):,} cuts; {which}, {first}, was used.")
        return first
    if len(near) == 1:
        return near[0]
    choices = near or names
    listed = "; ".join(name[:50] for name in choices[:8]) + ("; ..." if len(choices) > 8 else "")
    fault = "fits several cuts" if near else "is not among the cuts"
    raise Question(f"{checks.shown(wanted)} {fault}: {listed}", "cut")


def _default(cuts: dict[str, PatternCut]) -> str:
    """The first cut, unless it misses the beam, or is a cone that has shrunk to the pole."""
    first, strongest = next(iter(cuts)), max(cuts, key=lambda name: cuts[name].levels_db.max())
    gap_db = cuts[strongest].levels_db.max() - cuts[first].levels_db.max()
    if len(cuts) > 1 and "Theta=0" in first.split():
        raise Question(f"the first cut, {first}, is a single direction: choose a cut", "cut")
    if gap_db > _FAR_BELOW_DB:
        message = f"the first cut, {first}, is {gap_db:.0f} dB under {strongest}: choose a cut"
        raise Question(message, "cut")
    return first


def _nearest(names: list[str], hertz: float, notes: list[str]) -> list[str]:
    """The cuts at the frequency that is nearest, where they have several."""
    known = {name: value for name in names if (value := stated_hertz(name)) is not None}
    if not known:
        return names
    best = nearest(list(known.values()), hertz)
    if abs(best - hertz) > 1e-3 * hertz:
        notes.append(f"The file's nearest frequency to {hertz / 1e9:g} GHz is {best / 1e9:g} GHz.")
    return [name for name, value in known.items() if value == best]


def _parts(name: str) -> set[str]:
    parts = name.lower().replace(",", " ").replace("'", "").split()
    return {part.removesuffix("deg").removesuffix("°") for part in parts}
