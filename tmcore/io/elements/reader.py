"""Element patterns from the files of solvers and chambers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Question
from ...model.design import Design
from ...model.element import ElementPattern
from ...model.origin import TURNED
from ...numpy_types import Floats
from ..disk import read_file
from ..tables.containers import content, errors_naming, open_table
from ..tables.import_options import ElementOptions
from .choosing import check_default_cut, chosen_cut, chosen_sphere, sphere_pattern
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
from .samples import MAX_ROWS
from .slicing import cuts_of
from .sphere import Sphere, field_db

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
        that state none. ``matrix_rows`` is the angle down a matrix. ``facing`` is the axis of a
        sphere that is the array's normal, such as ``x`` or ``-y``. ``sheet``, ``columns``,
        ``ignore``, ``decimal`` and ``encoding`` are as for `read_design`.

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
    return _element(data, filename, cut, convention, whole, False, ElementOptions.given(options))


def element_for(
    design: Design,
    data: bytes,
    filename: str,
    cut: str | None,
    convention: str | None,
    **options: Any,
) -> ImportedElement:
    """The pattern that this design needs: for its kind of array, its axes and its carrier."""
    given = ElementOptions.given(options)
    given = replace(given, frequency_hz=given.frequency_hz or design.carrier_hz)
    whole, is_turned = design.array.is_planar, design.origin == TURNED
    return _element(data, filename, cut, convention, whole, is_turned, given)


def _element(
    data: bytes,
    filename: str,
    cut: str | None,
    convention: str | None,
    whole: bool,
    is_turned: bool,
    given: ElementOptions,
) -> ImportedElement:
    if cut and (hertz := stated_hertz(str(cut))):
        given = replace(given, frequency_hz=given.frequency_hz or hertz)
    notes: list[str] = []
    with errors_naming(filename):
        cuts = _cuts(data, given, notes)
        wants_sphere = whole or given.facing
        name = chosen_sphere(cuts, cut, given.frequency_hz, notes) if wants_sphere else None
        if name and (sphere := cuts[name].coverage.sphere):
            notes.extend(cuts[name].notes)
            pattern = sphere_pattern(sphere, cuts[name].is_gain, given, is_turned, notes)
            pattern, convention = pattern if whole else _in_x_z_plane(pattern), "broadside"
        else:
            if wants_sphere:
                notes.append(_NOT_WHOLE)
            name = chosen_cut(cuts, cut, given.frequency_hz, notes)
            if not cut:
                check_default_cut(name, cuts[name], is_turned)
            pattern, convention = _of_cut(cuts[name], convention, given.boresight_deg, notes)
    if pattern.kind == "table":
        notes.append(_SYMMETRY)
    if pattern.gain_dbi is None:
        notes.append(_NO_GAIN)
    sphere = cuts[name].coverage.sphere
    return ImportedElement(pattern, tuple(cuts), name, convention, tuple(notes), sphere)


def _of_cut(
    cut: PatternCut, convention: str | None, boresight_deg: float | None, notes: list[str]
) -> tuple[ElementPattern, str]:
    notes.extend(cut.notes)
    if boresight_deg is not None:
        convention = convention or "broadside"
        cut = turned(cut, boresight_deg, convention)
    elif not convention:
        convention = evident_convention(cut) if cut.boresight_deg is None else "broadside"
        notes.append(f"Angles were read as {convention}: {ANGLE_CONVENTIONS[convention]}.")
    return element_pattern(cut, convention), convention


def _in_x_z_plane(pattern: ElementPattern) -> ElementPattern:
    angles = np.arange(-90.0, 91.0)
    levels = field_db(pattern.field(angles))
    gain_dbi = None if pattern.gain_dbi is None else pattern.gain_dbi + float(levels.max())
    return ElementPattern("table", angles_deg=angles, levels_db=levels, gain_dbi=gain_dbi)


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
        chosen = cuts[chosen_cut(cuts, cut, given.frequency_hz, notes)]
        if given.boresight_deg is not None:
            convention = convention or "broadside"
            chosen = turned(chosen, given.boresight_deg, convention)
        # A sideband may peak anywhere, so only the range of the angles can show the convention.
        elif not convention and chosen.angles_deg.min() >= 0 and chosen.angles_deg.max() <= 180:
            message = "its angles may be from broadside or from the array's axis"
            raise Question(message, "convention", "boresight_deg")
        angles, levels = from_broadside(chosen, convention or "broadside")
        if not (is_in_front := np.abs(angles) <= 90).any():
            raise InputError("it has no angle in front of the array")
    return angles[is_in_front], levels[is_in_front], [*notes, *chosen.notes]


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
            read = matrix_samples if is_matrix(table) else column_samples
            if is_long and read is column_samples:
                table, frequencies = at_one_frequency(table, options.frequency_hz, MAX_ROWS)
                choose(frequencies)
            cuts = cuts_of(read(table, options, notes))
    if not cuts:
        raise InputError("the file has no cut of two or more angles")
    return cuts
