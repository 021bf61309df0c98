"""A design's figures of merit as labelled rows, for the command line and the report."""

from ...analysis.comparison import headline, wanted_sidebands
from ...analysis.metrics import analyze, beam, sideband_level_db
from ...model.design import Design


def merits(design: Design) -> list[tuple[str, float | None, str]]:
    """(name, value, unit). A count has no unit."""
    metrics, figures, wanted = analyze(design, ()), headline(design), wanted_sidebands(design)
    order = figures["worst_harmonic"]
    return [
        ("Elements", design.elements, ""),
        ("Switches", metrics.switches, ""),
        ("Reference harmonic", metrics.reference_harmonic, ""),
        ("Peak direction", metrics.peak_deg, "°"),
        ("SLL", figures["sll_db"], "dB"),
        ("Half-power beamwidth", metrics.hpbw_deg, "°"),
        ("First-null beamwidth", metrics.fnbw_deg, "°"),
        ("SBL1", sideband_level_db(design, [1]), "dB"),
        ("SBL2", sideband_level_db(design, [2]), "dB"),
        ("Worst unwanted" + ("" if order is None else f" ({order:+d})"), figures["worst_db"], "dB"),
        ("Loss" if wanted else "Sideband loss", metrics.loss_percent, "%"),
        ("Useful power", metrics.useful_power_percent, "%"),
        ("Feed efficiency", metrics.feed_efficiency_percent, "%"),
        ("Directivity", metrics.directivity_dbi, "dBi"),
        ("Gain", metrics.gain_dbi, "dBi"),
        *((f"Gain of h = {h}", beam(design, h).gain_dbi, "dBi") for h in wanted),
        *([("SINR", figures["sinr_db"], "dB")] if design.scenario.jammers else []),
    ]
