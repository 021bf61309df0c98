"""Element patterns from HFSS, CST, Planet and two-column files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ... import checks
from ...errors import InputError
from ...model.element import ElementPattern
from ..disk import read_file
from ..tables.containers import content, errors_naming, open_table
from ..tables.import_options import ElementOptions
from .cuts import ANGLE_CONVENTIONS, Cut, element_pattern, evident_convention
from .named_columns import table_cuts
from .names import is_pattern_header
from .planet import is_planet, planet_cuts

__all__ = ["ANGLE_CONVENTIONS", "ImportedElement", "element_cuts", "load_element", "read_element"]

_SYMMETRY = (
    "One cut stands for the whole sphere: the pattern is taken to be the same all around the "
    "array's axis, behind the array too."
)


@dataclass(frozen=True)
class ImportedElement:
    """A pattern, all the cuts in its file, the cut and convention used, and what was assumed."""

    pattern: ElementPattern
    cuts: tuple[str, ...]
    cut: str
    convention: str
    notes: tuple[str, ...]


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
    **options: Any,
) -> ImportedElement:
    """The pattern in one cut of a file. The other options are the fields of `ElementOptions`.

    `cut` is a name from `element_cuts`, or the parts of one that single it out; by default the
    first. `convention` is one of `ANGLE_CONVENTIONS`; by default, what the cut makes evident.
    """
    given = ElementOptions.given(options)
    notes: list[str] = []
    with errors_naming(filename):
        cuts = _cuts(data, given, notes)
        name = _chosen(list(cuts), cut, notes)
        notes.extend(cuts[name].notes)
        if not convention:
            convention = evident_convention(cuts[name])
            notes.append(f"Angles were read as {convention}: {ANGLE_CONVENTIONS[convention]}.")
        pattern = element_pattern(cuts[name], convention)
    notes.append(_SYMMETRY)
    if pattern.gain_dbi is None:
        notes.append("The file gives no absolute gain, so gains use the shape's directivity.")
    return ImportedElement(pattern, tuple(cuts), name, convention, tuple(notes))


def load_element(path: str | Path, **options: Any) -> ElementPattern:
    """The pattern in a file. `read_element` has the options, and gives notes."""
    return read_element(read_file(path), str(path), **options).pattern


def _cuts(data: bytes, options: ElementOptions, notes: list[str]) -> dict[str, Cut]:
    source = content(data, options, notes)
    if isinstance(source, str) and is_planet(source):
        cuts = planet_cuts(source, options.decimal)
    else:
        cuts = table_cuts(open_table(source, is_pattern_header, options, notes), options)
    if not cuts:
        raise InputError("the file has no cut of two or more angles")
    return cuts


def _chosen(names: list[str], wanted: str | None, notes: list[str]) -> str:
    if not wanted:
        if len(names) > 1:
            notes.append(f"The file has {len(names):,} cuts; the first, {names[0]}, was used.")
        return names[0]
    if wanted in names:
        return wanted
    matching = [name for name in names if _parts(str(wanted)) <= _parts(name)]
    if len(matching) == 1:
        return matching[0]
    choices = matching or names
    listed = "; ".join(choices[:8]) + ("; ..." if len(choices) > 8 else "")
    fault = "fits several cuts" if matching else "is not among the cuts"
    raise InputError(f"{checks.shown(wanted)} {fault}: {listed}")


def _parts(name: str) -> set[str]:
    parts = name.lower().replace(",", " ").replace("'", "").split()
    return {part.removesuffix("deg").removesuffix("°") for part in parts}
