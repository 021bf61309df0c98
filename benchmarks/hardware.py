"""Designing for leaky switches, a clock and a code's states."""

import statistics
from functools import partial

import tmcore as tm
from tmcore.warmup import warm_analysis, warm_steps, warm_synthesis

from . import report
from .cases import case, worst_db


def _shallower_null_db(result: tm.Result) -> float:
    return max(depth or 0.0 for depth in tm.null_depths_db(result.design))


def _steered_percent(result: tm.Result) -> float:
    return tm.harmonic_levels(result.design, [1])[1].power_percent or 0.0


def main() -> None:
    warm_analysis()
    warm_synthesis()
    warm_steps()
    leaky = tm.preset("shifted-16").with_hardware(isolation_db=20)
    run = partial(tm.optimize_joint, leaky, sll_db=-30, hpbw_deg=8.5, harmonics="all")
    case("Joint for 20 dB of isolation: worst sideband", run, worst_db, most=-22.5)

    square = tm.apply_taper(tm.Design(tm.PlanarArray.lattice(7, 7)), sll_db=-25)
    run = partial(tm.optimize_on_clock, square, 32, harmonics="all")
    case("7×7 on 32 ticks: worst sideband", run, worst_db, most=-24.3)

    scenario = tm.Scenario(jammers=[tm.Source(-41, 40), tm.Source(23, 40)])
    line = tm.apply_taper(tm.Design(tm.LinearArray.uniform(27), scenario=scenario), sll_db=-25)
    for name, run in (
        ("optimize_null", partial(tm.optimize_null, line.with_hardware(ticks=256))),
        ("optimize_on_clock", partial(tm.optimize_on_clock, tm.optimize_null(line).design, 256)),
    ):
        case(f"27 elements on 256 ticks, {name}: null", run, _shallower_null_db, most=-100)

    plate = tm.Design(tm.PlanarArray.lattice(8, 8))
    steer = partial(tm.optimize_code, plate, 8, bits=2, angle_deg=30, phi_deg=45)
    for spare_gain_db, least in ((0, 85), (1, 60), (3, 40)):
        run = partial(steer, spare_gain_db=spare_gain_db)
        name = f"8×8, 2 bits, giving up {spare_gain_db} dB: power in h = 1"
        results = case(name, run, _steered_percent, "%", least=least)
        levels = [tm.beam(result.design, 1).sll_db or 0.0 for result in results]
        report.show("  its median SLL", statistics.median(levels), "dB")
    report.finish()


if __name__ == "__main__":
    main()
