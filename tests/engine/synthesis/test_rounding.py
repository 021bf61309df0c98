import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import chebyshev, jammed, uniform

import tmcore as tm

SHIFTED = tm.optimize_shift(chebyshev()).design
QUICK = tm.MultiStart(restarts=2)


def assert_on_clock(design, ticks, min_ticks=1):
    for times in (design.pulses.start, design.pulses.duration):
        assert times * ticks == pytest.approx(np.round(times * ticks), abs=1e-9)
    for wave in tm.waveforms(design, (np.arange(ticks) + 0.5) / ticks).real:
        edges = np.flatnonzero(wave != np.roll(wave, 1))
        assert len(edges) == 0 or np.diff(edges, append=edges[0] + ticks).min() >= min_ticks


@given(st.integers(0, 10**6), st.integers(8, 100), st.integers(1, 4), st.integers(1, 5))
def test_quantised_pulses_and_gaps_keep_the_minimum(seed, ticks, min_ticks, pulses):
    rng = np.random.default_rng(seed)
    edges = np.sort(rng.random((3, 2 * pulses)), axis=1) + rng.random((3, 1))
    timing = tm.Pulses(
        element=np.repeat(range(3), pulses),
        start=edges[:, ::2].ravel(),
        duration=np.diff(edges)[:, ::2].ravel(),
    )
    rounded = tm.quantize(uniform(3).replace(pulses=timing), ticks, min_ticks=min_ticks)
    assert_on_clock(rounded, ticks, min_ticks)
    assert rounded.pulses.on_time == pytest.approx(
        timing.on_time, abs=2 * pulses * (min_ticks + 1) / ticks
    )
    assert tm.quantize(rounded, ticks, min_ticks=min_ticks).pulses.on_time == pytest.approx(
        rounded.pulses.on_time
    )


@pytest.mark.parametrize("min_ticks", [1, 3])
def test_reoptimising_on_32_ticks_beats_rounding(min_ticks):
    rounded = tm.quantize(SHIFTED, 32, min_ticks=min_ticks)
    found = tm.optimize_on_clock(SHIFTED, 32, min_ticks=min_ticks).design
    assert_on_clock(found, 32, min_ticks)
    sll_gain = tm.beam(rounded, 0).sll_db - tm.beam(found, 0).sll_db
    sbl_gain = tm.sideband_level_db(rounded, [1]) - tm.sideband_level_db(found, [1])
    # The search lowers their sum, and how it shares the gain varies with the processor.
    assert sll_gain > 0.5
    assert sbl_gain > 0
    assert sll_gain + sbl_gain > 1
    assert tm.beam(found, 0).hpbw_deg <= 1.001 * max(1.02 * 7.98, tm.beam(rounded, 0).hpbw_deg)


@pytest.mark.parametrize(
    "solver", [tm.PSO(iterations=100), tm.DE(generations=50)], ids=["pso", "de"]
)
def test_no_solver_does_worse_than_rounding(solver):
    result = tm.optimize_on_clock(SHIFTED, 32, method=solver)
    assert_on_clock(result.design, 32)
    assert result.met


def test_reoptimising_keeps_what_the_design_is_for():
    steered = tm.optimize_on_clock(tm.steer(uniform(8), 20), 24, method=QUICK).design
    assert tm.beam(steered, 1).peak_deg == pytest.approx(20, abs=1.5)
    assert tm.beam(steered, 1).gain_dbi > tm.beam(tm.steer(uniform(8), 20), 1).gain_dbi - 0.35
    nulled = tm.track_nulls(chebyshev(scenario=jammed((40, 30)))).design
    rounded, found = tm.quantize(nulled, 32), tm.optimize_on_clock(nulled, 32, method=QUICK).design
    assert tm.null_depths_db(found)[0] < tm.null_depths_db(rounded)[0] - 3


def test_leaky_and_failed_switches_in_the_time_domain():
    times = (np.arange(50) + 0.31) / 50
    expected = np.maximum(tm.waveforms(SHIFTED, times).real, 0.1)
    expected[1], expected[4] = 1, 0.1
    real = tm.impair(SHIFTED, isolation_db=20, stuck_on=[2], stuck_off=[5])
    assert tm.waveforms(real, times) == pytest.approx(expected)


def test_a_rise_time_lowers_the_harmonics_by_a_sinc():
    slow = tm.impair(SHIFTED, rise=0.1)
    assert tm.excitations(slow, [0, 3]) == pytest.approx(
        tm.excitations(SHIFTED, [0, 3]) * np.sinc([[0], [0.3]])
    )
    assert tm.hardware_cost(SHIFTED, slow)["SLL (dB)"] == pytest.approx((-30, -30))


def test_impairments_apply_to_a_multi_level_feed():
    ideal = tm.ssb(uniform(4), 20)
    real = tm.impair(ideal, isolation_db=40, stuck_off=[1])
    assert tm.excitations(real, 1)[0] == pytest.approx(
        tm.excitations(ideal, 1)[0] * [0, 0.99, 0.99, 0.99]
    )
    assert tm.reference_harmonic(tm.impair(ideal, stuck_off=[1])) == 1


def test_a_switch_is_stuck_one_way():
    with pytest.raises(tm.InputError, match="element 3 cannot be stuck both"):
        tm.impair(SHIFTED, stuck_on=[3], stuck_off=[3])
