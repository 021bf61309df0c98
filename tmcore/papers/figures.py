"""Each paper's main simulated figures, drawn from this engine's results."""

from collections.abc import Callable, Iterable
from functools import cache, partial

import numpy as np
from matplotlib.figure import Figure

from ..analysis.metrics import analyze
from ..analysis.receiver import receive
from ..analysis.spectrum import waveforms
from ..io.export.colours import harmonic_colour
from ..io.export.figure import rendered
from ..io.export.plots import legend_above, order_label, plot_patterns, plot_timing
from ..io.export.studies import draw_readings
from ..model.design import Design
from ..synthesis.methods.single_sideband import ssb, ssb_figures
from . import beamforming, nulling
from .catalogue import PRESETS, preset

_SIZE, _DPI = (7.16, 2.8), 160
_preset = cache(preset)


def _timing_and_patterns(
    name: str,
    orders: Iterable[int],
    before: Callable[[], Design] | None,
    floor_db: float,
    figure: Figure,
) -> None:
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    plot_timing(_preset(name), left)
    others = {"Before": before()} if before else None
    plot_patterns(_preset(name), orders, right, floor_db=floor_db, others=others)


def _of_preset(
    name: str,
    orders: Iterable[int],
    before: Callable[[], Design] | None = None,
    floor_db: int = -50,
) -> tuple[str, Callable[[Figure], None]]:
    return PRESETS[name].title, partial(_timing_and_patterns, name, orders, before, floor_db)


def _by_harmonic(names: dict[str, str], figure: Figure) -> None:
    levels, powers = figure.subplots(1, 2)
    orders = range(1, 21)
    for (name, label), marker in zip(names.items(), "os^", strict=False):
        rows = analyze(_preset(name), orders).harmonics.values()
        look = {"marker": marker, "markersize": 3, "linewidth": 0.8, "label": label}
        levels.plot(orders, [row.level_db for row in rows], **look)
        powers.semilogy(orders, [row.power_percent for row in rows], **look)
    for axes, label in ((levels, "Sideband level (dB)"), (powers, "Share of the power (%)")):
        axes.set(xlabel="Harmonic", ylabel=label, xticks=(1, 5, 10, 15, 20))
        axes.grid()
    legend_above(levels, 3)


def _error_rates(figure: Figure) -> None:
    reception = receive(_preset("steer-20"), snr_db=range(-12, 7, 2), bits=100_000)
    for axes, channel in zip(figure.subplots(1, 3, sharey=True), reception.channels, strict=True):
        for source, rates, marker in zip(
            reception.sources, channel.ber_by_source, "os^", strict=True
        ):
            look = {"marker": marker, "markersize": 3, "linewidth": 0.8}
            seen = np.where(rates > 0, rates, np.nan)
            axes.semilogy(reception.snr_db, seen, **look, label=f"{source.angle_deg:g}°")
        axes.set(xlabel=f"SNR (dB), received on {order_label(channel.harmonic)}", ylim=(1e-5, 1))
        axes.grid()
        legend_above(axes, 3)
    figure.axes[0].set_ylabel("Bit error rate")


def _readings(figure: Figure) -> None:
    for axes, name in zip(figure.subplots(1, 2), ("null-20-one", "null-40"), strict=True):
        example = nulling.EXAMPLES[name]
        draw_readings(example.blind(with_swarm=True), axes)
        axes.set_xlabel(f"Readings, {example.elements} elements")


def _waveform_and_patterns(name: str, figure: Figure) -> None:
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    times = np.linspace(0, 1, 1200, endpoint=False)
    wave = waveforms(_preset(name), times)[0]
    left.plot(times, wave.real, label="In phase")
    left.plot(times, wave.imag, "--", label="Quadrature")
    left.set(xlabel="Time (modulation periods)", ylabel="Element 1", xlim=(0, 1))
    left.grid()
    legend_above(left, 2)
    plot_patterns(_preset(name), (1, 5, -7, -11), right, floor_db=-40)


def _against_rise(figure: Figure) -> None:
    deltas = np.linspace(0, 1 / 12, 41)
    rows = [ssb_figures(ssb(_preset("ssb-ideal"), 0, 2 * delta)) for delta in deltas]
    fifth, shares = figure.subplots(1, 2)
    fifth.plot(deltas, [row.fifth_db for row in rows], color=harmonic_colour(5))
    named = {"η_TMA": "harmonic_efficiency", "η_s": "feed_efficiency", "η": "efficiency"}
    for (label, name), dashes in zip(named.items(), ("--", "-.", "-"), strict=True):
        shares.plot(deltas, [getattr(row, name) for row in rows], dashes, label=label)
    for axes, label in ((fifth, "5th harmonic (dB)"), (shares, "Efficiency")):
        axes.set(xlabel="Δ (half the rise time, in periods)", ylabel=label, xlim=(0, deltas[-1]))
        axes.grid()
    legend_above(shares, 3)


_SIXTEEN = {"chebyshev-16": "No shifts", "shifted-16": "Shifted", "joint-16": "Joint"}
_THIRTY = {"fixed-30": "No shifts", "shifted-30": "Shifted"}
_FLOORS_DB = {"null-20-one": -100, "null-20-three": -80, "null-40": -120, "null-100": -100}
#: The title of each figure and what draws it. A name begins with that of its case.
FIGURES: dict[str, tuple[str, Callable[[Figure], None]]] = {
    "chebyshev-16": _of_preset("chebyshev-16", (0, 1, 2)),
    **{
        name: _of_preset(name, (0, 1, 2), partial(_preset, before))
        for name, before in (
            ("shifted-16", "chebyshev-16"),
            ("joint-16", "chebyshev-16"),
            ("shifted-30", "fixed-30"),
        )
    },
    "shifted-16-harmonics": ("16 elements, by harmonic", partial(_by_harmonic, _SIXTEEN)),
    "shifted-30-harmonics": ("30 elements, by harmonic", partial(_by_harmonic, _THIRTY)),
    **{
        name: _of_preset(name, (0, 1, -1), floor_db=-40)
        for name in ("steer-20", "steer-30", "steer-30-optimised", "steer-10-30")
    },
    "receiver": ("Three BPSK sources, by their angle", _error_rates),
    **{
        name: _of_preset(name, (0, 1), floor_db=-40)
        for name in (*beamforming.EXAMPLES, "sum-difference-half")
    },
    **{
        name: _of_preset(name, (0, 1), nulling.EXAMPLES[name].design, floor_db)
        for name, floor_db in _FLOORS_DB.items()
    },
    **{
        name: _of_preset(name, (0, 1), nulling.EXAMPLES[example].design, _FLOORS_DB[example])
        for name, (example, _, _) in nulling.COSTS.items()
    },
    "null-readings": ("Nulling from power readings alone", _readings),
    **{
        name: (PRESETS[name].title, partial(_waveform_and_patterns, name))
        for name in ("ssb-ideal", "ssb-047", "ssb-069", "ssb-080")
    },
    "ssb-rise": ("Single sideband, against the switches' rise time", _against_rise),
}


def figure_png(name: str) -> bytes:
    title, draw = FIGURES[name]
    return rendered(draw, _SIZE, "png", title, _DPI)
