"""Give a design the antennas that some files describe, once they have been checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError
from ...model.array import AntennaArray
from ...model.design import Design
from ...model.embedded import EmbeddedPatterns
from ..tables.import_options import ElementOptions
from . import compacting, pairing
from .checking import Findings, checked_scattering, in_order, levelled, smoothed, stacked
from .files import File, Files
from .finding import files_at, in_order_of_numbers


@dataclass(frozen=True)
class ImportedAntennas:
    """A design with its antennas, and a sentence for each thing that was assumed."""

    design: Design
    notes: tuple[str, ...]


def _relaid(design: Design, array: AntennaArray, notes: list[str]) -> Design:
    if len(array) == design.elements and array.is_planar == design.array.is_planar:
        notes.append("The elements were moved to the ports' places, in the files' order.")
        return design.replace(array=array.with_weights(design.array.weights), antennas=None)
    notes.append("The layout is the files' own, so the design begins again with every element on.")
    return Design(
        array, hardware=design.hardware, modulation_hz=design.modulation_hz, title=design.title
    )


def read_antennas(
    design: Design,
    files: Mapping[str, bytes] | Iterable[File],
    *,
    port_ohms: float | None = None,
    take_layout: bool = False,
    trust: bool = False,
    **options: Any,
) -> ImportedAntennas:
    """Give a design real antennas, from the bytes of a pattern for each port.

    Parameters
    ----------
    design : Design
        The design. Its carrier is the frequency to read, and is set from the files if it has none.
    files : mapping of str to bytes
        By name: patterns from NEC, HFSS, CST or FEKO, or tables with phases; HFSS's element map, if
        any; and a Touchstone file, if any. Patterns that give no place or name go to the elements
        in this order.
    port_ohms : float, optional
        The resistance in which the other ports ended while each pattern was taken. Without it,
        what the files show.
    take_layout : bool, default False
        Whether to move the elements to the places that the files give.
    trust : bool, default False
        Whether to go on although the patterns' powers or phase centres are in doubt.
    **options
        ``frequency_hz``, in place of the carrier. For tables, ``scale``, ``angle_unit``, ``sheet``,
        ``columns``, ``decimal`` and ``encoding``, as for `read_element`.

    Returns
    -------
    ImportedAntennas
        The ``design``, and ``notes`` on what was assumed.

    Raises
    ------
    InputError
        If a file cannot be read, or the files disagree with each other or with the design. The
        message names every fault.
    """
    given, findings = ElementOptions.given(options), Findings()
    ohms = checks.optional(checks.positive, "the ports' resistance (Ω)", port_ohms, 1e6)
    read = Files(given, given.frequency_hz or design.carrier_hz, findings.notes)
    named = list(files.items() if isinstance(files, Mapping) else files)
    read.read(in_order_of_numbers(named, findings.notes))
    if take_layout:
        design = _relaid(design, pairing.layout_of(read.ports), findings.notes)
    array, order = in_order(design.array, read.ports, findings)
    ports = [read.ports[number] for number in order]
    for port in ports:
        if port.drive.fault:
            findings.fault(f"{port.label} is no port: {port.drive.fault}")
    elements = np.column_stack([array.x, array.y, np.zeros(len(array))])
    stack = smoothed(stacked(ports), ports, elements, findings)
    whole = len(stack.phis_deg) > 0
    if whole and stack.angles_deg[-1] < 180:
        findings.notes.append(f"Nothing radiates beyond θ = {stack.angles_deg[-1]:g}°.")
    radiated = compacting.cross_powers(array, compacting.thinned(stack, []))
    matrix = checked_scattering(read, order, radiated if whole else None, ohms, findings)
    scale, radiated = levelled(ports, whole, radiated, matrix, findings)
    findings.settle(trust)

    kept = compacting.thinned(compacting.in_front(stack, not array.is_planar), findings.notes)
    peak = float(np.sum(np.abs(kept.values.astype(np.complex128)) ** 2, axis=1).max())
    if not peak:
        raise InputError("nothing radiates in front of the array, which faces +z")
    antennas = EmbeddedPatterns(
        kept.angles_deg,
        kept.phis_deg,
        compacting.polarisations(kept),
        cross_powers=radiated / peak,
        scattering=() if matrix is None else matrix,
        places=array.x + 1j * array.y,
        gain_dbi=None if scale is None else 10 * np.log10(scale * peak),
        hertz=read.hertz,
    )
    made = design.replace(antennas=antennas, carrier_hz=read.hertz)
    return ImportedAntennas(made, tuple(dict.fromkeys(findings.notes)))


def load_antennas(
    design: Design,
    patterns: str | Path | Iterable[str | Path],
    touchstone: str | Path | None = None,
    **options: Any,
) -> Design:
    """Give a design real antennas, from files.

    Parameters
    ----------
    design : Design
        The design.
    patterns : str or Path or iterable of those
        A pattern for each element, or files that hold several. HFSS's map is found beside them.
    touchstone : str or Path, optional
        The ports' S matrix, which switches that reflect need.
    **options
        Those of `read_antennas`, which also says what it assumed.

    Returns
    -------
    Design
        With the antennas.

    Raises
    ------
    InputError
        If a file cannot be read, or the files disagree with each other or with the design.
    """
    paths = [patterns] if isinstance(patterns, str | Path) else list(patterns)
    files = files_at(paths if touchstone is None else [*paths, touchstone])
    return read_antennas(design, files, **options).design
