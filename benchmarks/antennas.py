"""Designing for coupled dipoles from nec2c, with each result checked in nec2c, state by state."""

from functools import partial

import numpy as np
from scipy.signal import find_peaks

import tmcore as tm
from tests import nec
from tmcore.warmup import warm_analysis, warm_coupling, warm_synthesis

from . import report
from .cases import case

_FINE_CUT, _HALF_SPHERE = (721, 1, -90, 0, 0.25, 0), (91, 24, 0, 0, 1, 15)
_ORDERS = np.arange(-6, 7)
_TARGETS_DB = {"matched": -22.0, "open": -18.9, "short": -22.1}
_TOLERANCE_DB = 0.05


def _in_nec(design: tm.Design, ground: float | None = 0.25) -> tuple[float, float]:
    """The SLL and the worst sideband."""
    powers = nec.Dipoles(design.array, ground).switched(design, _ORDERS, _FINE_CUT)[0]
    carrier = powers[_ORDERS == 0][0]
    *_, sidelobe, peak = np.sort(carrier[find_peaks(np.pad(carrier, 1))[0] - 1])
    return 10 * np.log10(sidelobe / peak), 10 * np.log10(powers[_ORDERS != 0].max() / peak)


def _worst_db(result: tm.Result) -> float:
    sll_db, worst_db = _in_nec(result.design)
    return worst_db if sll_db < -30 + _TOLERANCE_DB else 0.0


def _null_db(result: tm.Result) -> float:
    directions = (2, 1, -68, 0, 68, 0)
    null, peak = nec.Dipoles(result.design.array).switched(result.design, [0], directions)[0][0]
    return 10 * np.log10(null / peak)


def _on_nec_patterns(name: str) -> tm.Design:
    ideal = tm.preset(name)
    files = nec.as_files(*nec.Dipoles(ideal.array).embedded(_HALF_SPHERE))
    return tm.read_antennas(ideal, files).design


def main() -> None:
    for warm in (warm_analysis, warm_synthesis, warm_coupling):
        warm()
    shifted, nulled = _on_nec_patterns("shifted-16"), _on_nec_patterns("null-20-one")
    for off, target_db in _TARGETS_DB.items():
        for ground in (0.25, None):
            design = shifted.replace(antennas=tm.Dipoles(ground)).with_hardware(off=off)
            sll_db = tm.beam(design, 0).sll_db or 0.0
            name = f"Built-in dipoles, {off}, ground {ground}"
            report.show(f"{name}: SLL", sll_db, "dB")
            report.show("  off NEC's by", abs(sll_db - _in_nec(design, ground)[0]), "dB", most=1)
        start = shifted.with_hardware(off=off)
        run = partial(tm.optimize_joint, start, sll_db=-30, hpbw_deg=8.5, harmonics="all")
        case(f"Joint, {off}: worst sideband in NEC", run, _worst_db, most=target_db)
        start = nulled.with_hardware(off=off)
        report.show(f"null-20-one, {off}: filled to", _null_db(tm.Result(start)), "dB")
        case("  nulled again, in NEC", partial(tm.optimize_null, start), _null_db, most=-80)
    report.finish()


if __name__ == "__main__":
    main()
