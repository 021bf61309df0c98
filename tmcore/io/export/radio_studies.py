"""Bit error rates, bearings against time and OFDM's listeners, as tables and figures."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...analysis.finding.tracking import Track
from ...analysis.ofdm import DECODES_BELOW, LEAST_RATE_SHOWN, LISTENERS, Listening
from ...analysis.receiver import Reception
from .colours import harmonic_colour
from .plots import legend_above, order_label

Records = list[dict[str, Any]]
_OF_A_BEARING = ("angle_deg", "phi_deg", "error_deg", "interval_deg", "snr_db", "offset_hz")


def reception_rows(reception: Reception) -> Records:
    return [
        {
            "harmonic": channel.harmonic,
            "source_deg": reception.sources[channel.source].angle_deg,
            **(
                {"source_phi_deg": reception.sources[channel.source].phi_deg}
                if any(source.phi_deg for source in reception.sources)
                else {}
            ),
            "snr_db": snr_db,
            **{
                name: float(getattr(channel, name)[at])
                for name in ("ebn0_db", "ber", "ber_low", "ber_high", "theory")
            },
            "bits": reception.bits,
        }
        for channel in reception.channels
        for at, snr_db in enumerate(reception.snr_db.tolist())
    ]


def draw_reception(reception: Reception, figure: Figure) -> None:
    axes, snr, least = figure.subplots(), reception.snr_db, 0.3 / max(reception.bits, 1)
    for channel, marker in zip(reception.channels, cycle("os^vD")):
        colour, seen = harmonic_colour(channel.harmonic), channel.ber > 0
        label = f"{order_label(channel.harmonic)}, {reception.sources[channel.source].direction}"
        axes.plot(snr, np.maximum(channel.theory, least / 10), color=colour, linewidth=0.8)
        axes.vlines(snr, np.maximum(channel.ber_low, least), channel.ber_high, colour)
        axes.plot(snr[seen], channel.ber[seen], marker, color=colour, markersize=4, label=label)
    axes.plot([], [], color="grey", linewidth=0.8, label="Theory for a lone source")
    axes.set(
        ylim=(least, 1), yscale="log", xlabel="SNR at one element (dB)", ylabel="Bit error rate"
    )
    axes.grid()
    legend_above(axes, 4)


def track_rows(track: Track) -> Records:
    """A piece in which nothing was found has its time alone."""
    rows: Records = []
    for time, piece in zip(track.times_s, track.pieces, strict=True):
        if not piece:
            rows.append({"time_s": time, **dict.fromkeys(("source", *_OF_A_BEARING))})
        for number, bearing in enumerate(piece, 1):
            figures = {name: getattr(bearing, name) for name in _OF_A_BEARING}
            rows.append({"time_s": time, "source": number, **figures})
    return rows


def draw_track(track: Track, figure: Figure) -> None:
    axes = figure.subplots()
    for number, (times, angles, intervals) in enumerate(track.series, 1):
        axes.errorbar(times, angles, intervals, fmt="o", markersize=3, label=f"Source {number}")
    name = "φ" if track.has_phi else "Angle from broadside"
    axes.set(xlabel="Time (s)", ylabel=f"{name}, and its 95% interval (°)")
    axes.grid()
    if track.series:
        legend_above(axes, 3)


def listening_rows(heard: Listening) -> Records:
    columns = {"angle_deg": heard.angles_deg, "phi_deg": heard.phi_deg}
    columns |= {f"ser_{name}": getattr(heard, name).ser for name in LISTENERS}
    rows = np.column_stack(list(columns.values())).tolist()
    return [dict(zip(columns, row, strict=True)) for row in rows]


def draw_listening(heard: Listening, figure: Figure) -> None:
    axes = figure.subplots()
    for name, title in LISTENERS.items():
        rates = np.maximum(getattr(heard, name).ser, LEAST_RATE_SHOWN)
        axes.plot(heard.angles_deg, rates, linewidth=1, label=title)
    axes.axhline(DECODES_BELOW, color="grey", linestyle="--", linewidth=0.8)
    axes.set(yscale="log", xlabel="Angle from broadside (°)", ylabel="Symbol error rate")
    axes.grid()
    legend_above(axes, 3)
