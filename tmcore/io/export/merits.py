"""A design's figures of merit as labelled rows, for the command line and the report."""

from ...analysis.comparison import headline, wanted_sidebands
from ...analysis.metrics import Metrics, analyze, beam, sideband_level_db
from ...model.design import Design


def _mismatch(metrics: Metrics) -> list[tuple[str, float | None, str]]:
    if metrics.active_reflection_db is None:
        return []
    levels = {port: db for port, db in enumerate(metrics.active_reflection_db, 1) if db is not None}
    worst = max(levels, key=levels.__getitem__, default=0)
    return [
        ("Reflected power", metrics.reflected_percent, "%"),
        ("Active reflection" + (f" ({worst})" if worst else ""), levels.get(worst), "dB"),
    ]


def merits(design: Design) -> list[tuple[str, float | None, str]]:
    """(name, value, unit). A count has no unit."""
    metrics, figures, wanted = analyze(design, ()), headline(design), wanted_sidebands(design)
    order = figures["worst_harmonic"]
    aim = [("Peak direction", metrics.peak_deg, "°")]
    widths = [
        ("Half-power beamwidth", metrics.hpbw_deg, "°"),
        ("First-null beamwidth", metrics.fnbw_deg, "°"),
    ]
    steered = []
    if design.array.is_planar:
        aim = [("Peak θ", metrics.peak_theta_deg, "°"), ("Peak φ", metrics.peak_phi_deg, "°")]
        widths = [
            ("Half-power width, x", metrics.hpbw_deg, "°"),
            ("Half-power width, y", metrics.hpbw_y_deg, "°"),
            ("Half-power, widest", metrics.widest_deg, "°"),
            ("First-null width, x", metrics.fnbw_deg, "°"),
            ("First-null width, y", metrics.fnbw_y_deg, "°"),
        ]
        for h in sorted(set(wanted) - {metrics.reference_harmonic}):
            found = beam(design, h)
            steered += [
                (f"θ of h = {h}", found.peak_theta_deg, "°"),
                (f"φ of h = {h}", found.peak_phi_deg, "°"),
            ]
    slots = design.hardware.slots
    return [
        ("Elements", design.elements, ""),
        *([("Time slots", slots, "")] if slots else []),
        ("Switches", metrics.switches, ""),
        ("Reference harmonic", metrics.reference_harmonic, ""),
        *aim,
        ("SLL", figures["sll_db"], "dB"),
        *widths,
        ("SBL1", sideband_level_db(design, [1]), "dB"),
        ("SBL2", sideband_level_db(design, [2]), "dB"),
        ("Worst unwanted" + ("" if order is None else f" ({order:+d})"), figures["worst_db"], "dB"),
        ("Loss" if wanted else "Sideband loss", metrics.loss_percent, "%"),
        ("Useful power", metrics.useful_power_percent, "%"),
        ("Feed efficiency", metrics.feed_efficiency_percent, "%"),
        *_mismatch(metrics),
        ("Directivity", metrics.directivity_dbi, "dBi"),
        ("Gain", metrics.gain_dbi, "dBi"),
        *steered,
        *((f"Gain of h = {h}", beam(design, h).gain_dbi, "dBi") for h in wanted),
        *([("SINR", figures["sinr_db"], "dB")] if design.scenario.jammers else []),
    ]
