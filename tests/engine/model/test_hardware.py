"""What switches radiate, what they cannot run, and how a design keeps them."""

import json

import numpy as np
import oracle
import planar_oracle
import pytest
from pytest import approx

import tmcore as tm

FULL = tm.Hardware(48, 2, 27.5, 0.3 - 0.8j, [(0.9, 0), (0.8, 170)])


@pytest.mark.parametrize("seed", range(6))
def test_a_leak_in_the_time_domain(seed):
    states = [1, 0.5j, -0.7] if seed % 2 else None
    design = oracle.random_design(seed).with_hardware(isolation_db=8 + 3 * seed, states=states)
    orders, angles = [-1, 0, 2], [-50, 0, 23]
    simulated = oracle.simulated_field(design, orders, angles)
    assert tm.field(design, orders, angles) == approx(simulated, abs=1e-4)
    assert tm.total_power(design) == approx(oracle.simulated_total_power(design), rel=1e-3)


def test_a_leak_on_a_plane():
    design = planar_oracle.random_design(1).with_hardware(isolation_db=10)
    assert tm.total_power(design) == approx(planar_oracle.total_power(design), rel=2e-3)


def test_an_open_switch_passes_its_isolation():
    design = oracle.uniform(1, pulses=tm.Pulses(duration=0.5)).with_hardware(isolation_db=20)
    assert tm.waveforms(design, [0.25, 0.75])[0] == approx([1, 0.1])


@pytest.mark.parametrize(
    ("hardware", "name", "reason"),
    [
        (tm.Hardware(4), "Edges off the clock", "Element 2 switches at tick 0.400 of 4"),
        (tm.Hardware(10, 2), "too short", "Element 2"),
        (tm.Hardware(states=[1, -1]), "state", "Element 1"),
    ],
)
def test_what_it_cannot_run_is_missed_and_left_as_it_is(hardware, name, reason):
    pulses = tm.Pulses(duration=[0.5, 0.1, 1])
    design = oracle.uniform(3, pulses=pulses, hardware=hardware)
    (row,) = tm.judge(design)
    assert (row.outcome, design.pulses) == ("missed", pulses)
    assert name in row.name
    assert reason in row.reason
    assert not oracle.can_run(design)


def test_a_miss_that_the_leak_alone_causes_says_so():
    design = oracle.chebyshev().with_hardware(isolation_db=20)
    by_leak, by_taper = (tm.judge(design, tm.Goals(sll_db=limit))[0] for limit in (-29, -35))
    assert "isolation of 20 dB" in by_leak.reason
    assert "isolation" not in by_taper.reason


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"min_ticks": 2}, "needs a clock"),
        ({"ticks": 8, "min_ticks": 5}, "minimum pulse"),
        ({"ticks": 7.5}, "ticks"),
        ({"isolation_db": 0}, "does not switch"),
        ({"off": 1.2}, "at most 1"),
        ({"off": "closed"}, "matched"),
        ({"states": [1, 1]}, "are the same"),
    ],
)
def test_bad_hardware_says_why(arguments, cause):
    with pytest.raises(tm.InputError, match=cause):
        tm.Hardware(**arguments)


def test_files_and_scripts_keep_it():
    design = oracle.chebyshev(hardware=FULL, scenario=tm.Scenario(harmonic=-2))
    assert tm.read_design(tm.export_bytes(design, "design")).design == design
    exec(tm.export_bytes(design, "script"), names := {})
    assert names["design"] == design
    assert b"27.5 dB isolation" in tm.export_bytes(design, "report")


def test_a_code_from_before_version_4_gets_its_slots_and_states_unless_it_was_edited():
    code = tm.apply_code(oracle.uniform(2), [[0, 1, 2], [3, 0, 0]], bits=2)
    data = json.loads(tm.export_bytes(code, "design")) | {"version": 2}
    del data["hardware"]
    assert tm.read_design(json.dumps(data).encode()).design == code
    data["pulses"]["duration"][0] = 0.2
    assert tm.read_design(json.dumps(data).encode()).design.hardware == tm.Hardware()


def test_a_schedule_takes_the_hardwares_clock():
    design = tm.quantize(oracle.chebyshev(), 24, min_ticks=8).replace(origin=None)
    rows = np.loadtxt(tm.export_bytes(design, "schedule", ticks=48).splitlines()[1:], delimiter=",")
    assert set(rows[:, 4]) == {48}
    assert rows[:, 3].min() == 16
    assert b"16 elements, 24 ticks" in tm.export_bytes(design, "c")
