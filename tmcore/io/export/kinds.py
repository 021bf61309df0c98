"""Everything that a design can be written as."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from ... import checks
from ...errors import InputError
from ...model.design import Design
from ..designs import file_bytes
from ..disk import write_file
from .export_options import ExportOptions


@dataclass(frozen=True)
class Export:
    """A kind of output. `options` names those that it uses."""

    title: str
    suffix: str
    options: tuple[str, ...] = ()


_CLOCK = ("ticks", "min_ticks")
_PLOT = ("harmonics", "floor_db", "polar", "from_axis", "sine", "others", "phi_deg")
EXPORTS = {
    "design": Export("Design file (JSON)", ".json"),
    "timing": Export("Timing table (CSV)", ".csv"),
    "patterns": Export("Patterns (CSV)", ".csv", ("harmonics", "phi_deg")),
    "maps": Export("Patterns over u and v (CSV)", ".csv", ("harmonics",)),
    "code": Export("Space-time code (CSV)", ".csv"),
    "metrics": Export("Metrics (CSV)", ".csv", ("harmonics",)),
    "mat": Export("Timing, patterns and metrics (MATLAB)", ".mat", ("harmonics", "phi_deg")),
    "hfss": Export("Sources of one harmonic (HFSS)", ".csv", ("harmonic", "port", "drive")),
    "schedule": Export("Switch schedule (CSV)", ".csv", _CLOCK),
    "c": Export("Switch schedule (C header)", ".h", (*_CLOCK, "name")),
    "verilog": Export("Switch schedule (Verilog)", ".v", (*_CLOCK, "name")),
    "operacake": Export("Switch schedule (Opera Cake command)", ".sh", _CLOCK),
    "svg": Export("Figure (SVG)", ".svg", (*_PLOT, "view")),
    "png": Export("Figure (PNG)", ".png", (*_PLOT, "view")),
    "report": Export("Report (HTML)", ".html", _PLOT),
    "script": Export("Script (Python)", ".py"),
}
STUDY_KINDS = ("csv", "svg", "png")
# Module and function, imported on use: numba and Matplotlib take seconds to load.
_WRITERS = {
    "patterns": ("result_tables", "patterns_csv"),
    "maps": ("result_tables", "maps_csv"),
    "code": (".timing.code_matrix", "code_csv"),
    "metrics": ("result_tables", "metrics_csv"),
    "mat": ("result_tables", "matlab_file"),
    "hfss": ("result_tables", "hfss_sources"),
    "schedule": ("schedule", "schedule_csv"),
    "c": ("c_header", "c_header"),
    "verilog": ("verilog", "verilog_module"),
    "operacake": ("opera_cake", "opera_cake_command"),
    "svg": ("figure", "figure_svg"),
    "png": ("figure", "figure_png"),
    "report": ("report", "html_report"),
    "script": ("script", "python_script"),
}


def export_bytes(design: Any, kind: str, **options: Any) -> bytes:
    """Return the content of an export.

    Parameters
    ----------
    design : object
        A design; or a `Result`, for its convergence; or what `receive`, `tradeoff` or
        `tolerance_study` returns.
    kind : str
        ``design``, ``timing``, ``patterns``, ``maps``, ``code``, ``metrics``, ``mat``, ``hfss``,
        ``schedule``, ``c``, ``verilog``, ``operacake``, ``svg``, ``png``, ``report`` or ``script``.
        For a result or a study it is ``csv``, ``svg`` or ``png``.
    **options
        Each kind uses its own. Tables and figures take ``harmonics`` and ``phi_deg``. Figures also
        take ``view`` and the arguments of `plot_patterns`. Schedules take ``ticks``, ``min_ticks``
        and the prefix ``name``. HFSS sources take ``harmonic``, ``port`` and ``drive``.

    Returns
    -------
    bytes
        The file's content.

    Raises
    ------
    InputError
        If the kind or an option is unknown, or the design does not suit the kind.

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.Design(tm.LinearArray.uniform(2), tm.Pulses(duration=[0.25, 1]))
    >>> tm.export_bytes(design, "schedule", ticks=8).decode().splitlines()[1]
    '1,0,2,2,8,1,1.0,0.0'
    """
    if not isinstance(design, Design):
        from .studies import study_bytes

        ExportOptions.given(options)
        return study_bytes(design, kind)
    checks.choice("the kind of export", kind, EXPORTS)
    given = ExportOptions.given(options)
    if kind not in _WRITERS:
        return file_bytes(design, EXPORTS[kind].suffix)
    module, function = _WRITERS[kind]
    content = getattr(import_module(f".{module}", __package__), function)(design, given)
    return content.encode() if isinstance(content, str) else content


def export(design: Any, path: str | Path, kind: str | None = None, **options: Any) -> None:
    """Write a design's timing, figures or code to a file. A failure leaves the path as it was.

    Parameters
    ----------
    design : object
        A design; or a `Result`, for its convergence; or what `receive`, `tradeoff` or
        `tolerance_study` returns.
    path : str or Path
        The file to write.
    kind : str, optional
        One of the kinds of `export_bytes`. Without it, the extension decides.
    **options
        Those of `export_bytes`.

    Raises
    ------
    InputError
        If the kind or an option is unknown, or the file cannot be written.
    """
    kind = kind or (kind_for(path) if isinstance(design, Design) else study_kind(path))
    write_file(path, export_bytes(design, kind, **options))


def study_kind(path: str | Path) -> str:
    return checks.choice("the extension", Path(path).suffix.lower().lstrip("."), STUDY_KINDS)


def kind_for(path: str | Path) -> str:
    """The kind that a file's extension implies. For .csv that is the timing table."""
    for kind, entry in EXPORTS.items():
        if entry.suffix == Path(path).suffix.lower():
            return kind
    suffixes = ", ".join(dict.fromkeys(entry.suffix for entry in EXPORTS.values()))
    raise InputError(f"cannot tell what to write to {path}: name the kind, or end in {suffixes}")
