"""A report in one HTML file, which loads nothing and runs nothing."""

import base64
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from html import escape
from typing import Any

import numpy as np

from ...analysis.interference import null_depths_db
from ...analysis.metrics import Metrics, analyze, beam_warnings
from ...analysis.verdict import judge
from ...model.design import Design
from ...version import __version__
from ..documents.design_file import design_to_json
from ..timing.writer import timing_columns
from .export_options import ExportOptions
from .figure import figure_svg
from .merits import merits
from .plots import printable

_MOST_PULSE_ROWS, _MOST_LISTED = 1024, 8
_UNITS = {"db": "dB", "dbi": "dBi", "deg": "°", "percent": "%", "hz": "Hz"}
_WORDS = {
    "sll": "SLL",
    "sbl": "SBL",
    "hpbw": "beamwidth",
    "nbar": "taper n̄",
    "max": "most",
    "min": "least",
}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b2733; background: #fff;
  max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
h1, td { overflow-wrap: break-word; }
td { max-width: 30rem; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.5rem; break-after: avoid; }
img { width: 100%; }
table { display: block; overflow-x: auto; border-collapse: collapse;
  font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.5rem; border-bottom: 1px solid #d9dee3; text-align: right; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
a { color: #0072b2; }
"""


def html_report(design: Design, options: ExportOptions) -> str:
    """The figure, the metrics, the settings and the timing, with the design file embedded."""
    metrics = analyze(design, options.orders(design, range(-5, 6)))
    title = escape(printable(design.title) or "Time-modulated array")
    source = data_address("application/json", design_to_json(design).encode())
    warnings = "".join(f"<p>{escape(line)}</p>" for line in beam_warnings(design))
    return f"""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{title}</h1>
<p>Made with TMA Lab {__version__}.
Angles in the tables are from broadside, and levels are against the peak of
the reference harmonic.
<a download="design.json" href="{source}">Save the design file</a>.</p>
{_pictures(design, options)}
{_section("Figures of merit", (), _merits(design))}
{warnings}
{_goals(design)}
{_harmonics(design, metrics)}
{_jammers(design)}
{_section("Design", (), _settings(design))}
{_timing(design)}
</body>
</html>
"""


def data_address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _pictures(design: Design, options: ExportOptions) -> str:
    """As images, they cannot affect the page; the heading carries the title."""
    views = {"both": "The pulse timing and the harmonic patterns"}
    if design.array.is_planar:
        views["maps"] = "The patterns over u and v"
    svgs = (figure_svg(design.replace(title=""), replace(options, view=view)) for view in views)
    return "\n".join(
        f'<img alt="{text}" src="{data_address("image/svg+xml", svg)}">'
        for text, svg in zip(views.values(), svgs, strict=True)
    )


def _harmonics(design: Design, metrics: Metrics) -> str:
    planar = {"peak_theta_deg": "θ (°)", "peak_phi_deg": "φ (°)"}
    direction = planar if design.array.is_planar else {"peak_deg": "Direction (°)"}
    columns = {"level_db": "Level (dB)", **direction, "power_percent": "Power (%)"}
    rows = [
        (order, *(_figure(asdict(row)[name]) for name in columns))
        for order, row in metrics.harmonics.items()
    ]
    return _section("Harmonics", ("Order", *columns.values()), rows)


def _figure(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else f"{value:z.{digits}f}"


def _section(heading: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A titled table. Every cell is escaped here."""

    def row(tag: str, cells: Sequence[object]) -> str:
        inner = "".join(f"<{tag}>{escape(printable(str(cell)))}</{tag}>" for cell in cells)
        return f"<tr>{inner}</tr>\n" if cells else ""

    body = row("th", headers) + "".join(row("td", cells) for cells in rows)
    return f"<h2>{heading}</h2>\n<table>\n{body}</table>"


def _merits(design: Design) -> list[tuple[str, str]]:
    return [
        (f"{name} ({unit})" if unit else name, _figure(value, 2 if unit else 0))
        for name, value, unit in merits(design)
    ]


def _goals(design: Design) -> str:
    rows = [(row.asked, row.reached, row.outcome, row.reason) for row in judge(design)]
    return _section("Goals", ("Goal", "Achieved", "State", "Remark"), rows) if rows else ""


def _jammers(design: Design) -> str:
    rows = [
        (f"{jammer.direction:z.2f}", _figure(jammer.power_db), _figure(depth))
        for jammer, depth in zip(design.scenario.jammers, null_depths_db(design), strict=True)
    ]
    headers = ("Direction", "Power (dB)", "Pattern level (dB)")
    return _section("Jammers", headers, rows) if rows else ""


def _settings(design: Design) -> list[tuple[str, object]]:
    element, origin = design.element, design.origin
    shapes = {
        "cosine": f"cos^{element.q:g}",
        "patch": f"patch, cos^{element.q:g}",
        "table": f"table of {len(element.angles_deg)} angles",
        "sphere": f"table of {len(element.angles_deg)} θ by {len(element.phis_deg)} φ",
    }
    numbers = {
        "Aperture (wavelengths)": design.array.aperture,
        "Spacing (wavelengths)": design.array.spacing,
        "Carrier frequency (Hz)": design.carrier_hz,
        "Modulation frequency (Hz)": design.modulation_hz,
    }
    return [
        *((name, f"{value:,.12g}") for name, value in numbers.items() if value is not None),
        ("Element pattern", shapes.get(element.kind, element.kind))
        if design.antennas is None
        else ("Antennas", design.antennas.describe(design.array)),
        *([] if element.gain_dbi is None else [("Element gain (dBi)", _figure(element.gain_dbi))]),
        ("Hardware", ", ".join(design.hardware.describe()) or "ideal"),
        ("Method", origin.method),
        *_method_settings(origin.settings),
        *([] if origin.seed is None else [("Seed", origin.seed)]),
    ]


def _method_settings(settings: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Those that fit in a cell. Goals have their own table, and the design file has everything."""
    for name, value in settings.items():
        if name == "solver" and isinstance(value, dict):
            yield from _method_settings(value)
            continue
        parts = value if isinstance(value, list) else [value]
        is_flat = not any(part is None or isinstance(part, dict | list) for part in parts)
        if not is_flat or not 0 < len(parts) <= _MOST_LISTED:
            continue
        words, unit = name.split("_"), ""
        if len(words) > 1 and words[-1] in _UNITS:
            unit = f" ({_UNITS[words.pop()]})"
        label = "Solver" if name == "method" else " ".join(_WORDS.get(w, w) for w in words)
        yield label[:1].upper() + label[1:] + unit, ", ".join(map(_plain, parts))


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:z.6g}" if isinstance(value, float) else str(value)


def _timing(design: Design) -> str:
    columns = timing_columns(design)
    table = np.column_stack(list(columns.values()))[:_MOST_PULSE_ROWS]
    section = _section("Timing", list(columns), ([f"{v:z.6g}" for v in row] for row in table))
    if left_out := len(design.pulses) - len(table):
        section += f"\n<p>{left_out:,} more pulses are in the design file.</p>"
    return section
