"""Every method on random arrays and requests: what is called met, a second judge confirms.

TMLAB_RANDOM_CASES sets how many cases each method gets.
"""

import os
import re

import numpy as np
import pytest
from goal_oracle import measured
from oracle import can_run
from receivers import Receiver

import tmcore as tm

CASES = int(os.environ.get("TMLAB_RANDOM_CASES", "4"))
REFUSALS = "on/off switching|no carrier|every element is off"
QUICK = {"method": tm.MultiStart(restarts=1)}


def random_start(rng):
    """An array with a taper, perhaps steered in one of two ways, perhaps with goals already."""
    count, spacing = int(rng.integers(2, 41)), rng.uniform(0.25, 1)
    positions = (np.arange(count) + rng.uniform(-0.2, 0.2, count) * (rng.random() < 0.2)) * spacing
    phases = -360 * positions * np.sin(np.radians(rng.uniform(-50, 50))) * (rng.random() < 0.4)
    tilted = {"kind": "table", "angles_deg": [-90, -20, 15, 90], "levels_db": [-14, -1, 0, -9]}
    element = rng.choice([{}, {}, {"kind": "dipole"}, {"kind": "cosine", "q": 2.0}, tilted])
    design = tm.apply_taper(
        tm.Design(tm.LinearArray(positions, 1, phases), element=tm.ElementPattern(**element)),
        str(rng.choice(["uniform", "chebyshev", "chebyshev", "taylor", "hamming"])),
        sll_db=rng.uniform(-35, -18),
        to=str(rng.choice(["durations", "durations", "durations", "amplitudes"])),
        alignment=str(rng.choice(["start", "random"])),
    )
    if rng.random() < 0.25:
        design = tm.steer(design, round(rng.uniform(-45, 45), 1))
    if rng.random() < 0.2:
        design = tm.track_nulls(design.replace(scenario=random_scenario(design, rng))).design
    return design.with_goals(**random_limits(design, rng, 0.15))


def random_plane(rng):
    columns, rows = map(int, rng.integers(3, 6, 2))
    array = tm.PlanarArray.lattice(
        columns, rows, rng.uniform(0.4, 0.75), triangular=rng.random() < 0.3
    )
    if rng.random() < 0.25:
        array = tm.PlanarArray.rings(
            [1, 6, int(rng.integers(8, 13))], np.arange(3) * rng.uniform(0.4, 0.6)
        )
    element = tm.ElementPattern(str(rng.choice(["isotropic", "patch", "dipole"])))
    design = tm.apply_taper(tm.Design(array, element=element), sll_db=rng.uniform(-28, -16))
    if rng.random() < 0.3:
        design = tm.steer(design, round(rng.uniform(5, 35), 1), **some_phi(design, rng))
    return design.with_goals(**random_limits(design, rng, 0.15))


def some_phi(design, rng):
    return {"phi_deg": int(rng.integers(360))} if design.array.is_planar else {}


def random_limits(design, rng, chance):
    """Some limits near what the design does now."""
    metrics = tm.analyze(design, ())
    limits = {
        "sll_db": rng.uniform(-32, -14),
        "hpbw_deg": min((metrics.widest_deg or 90) * rng.uniform(0.95, 1.4), 180),
        "min_gain_dbi": (metrics.gain_dbi or 0) - rng.uniform(0, 6),
        "max_loss_percent": rng.uniform(5, 45),
        "max_switches": int(rng.integers(design.elements // 3, design.elements + 1)),
        "other_sbl_db": rng.uniform(-22, -8),
        "nulls": [
            tm.NullGoal(
                round(rng.uniform(-85, 85), 1), rng.uniform(-100, -30), **some_phi(design, rng)
            )
        ],
    }
    return {name: value for name, value in limits.items() if rng.random() < chance}


def random_scenario(design, rng):
    jammers = [
        tm.Source(
            round(rng.uniform(-88, 88), 1),
            rng.choice([-40, -10, 30, 30, 60]),
            **some_phi(design, rng),
        )
        for _ in range(rng.integers(1, 4))
    ]
    on_beam = rng.random() < 0.6
    signal = (tm.beam(design, 0).peak_deg or 0) if on_beam else rng.uniform(-50, 50)
    return tm.Scenario(tm.Source(signal), jammers)


def random_beam(design, order, rng):
    width = min(80, np.degrees(rng.uniform(1.3, 3) / max(design.array.aperture, 1)))
    centre = round((tm.beam(design, 0).peak_deg or 0) if order == 0 else rng.uniform(-45, 45), 1)
    shape = (
        rng.choice(["sum", "sum", "sum", "difference", "multi", "flat", "mask"]) if order else "sum"
    )
    if design.array.is_planar:
        where = some_phi(design, rng) if order else {}
        return tm.BeamGoal(
            order, "sum", centre * bool(order), width, sll_db=rng.uniform(-20, -10), **where
        )
    if shape == "mask":
        side = rng.choice([-1, 1])
        edges = side * rng.uniform(6, 15), side * rng.uniform(25, 50)
        return tm.BeamGoal.cosecant_squared(
            order, *edges, tolerance_db=1.5, edge_deg=width, sll_db=-15
        )
    directions = [centre - 22, centre + 22] if shape == "multi" else centre
    flat = {"flat_half_width_deg": width / 2, "half_width_deg": min(90, 1.5 * width)}
    more = flat if shape == "flat" else {"half_width_deg": width}
    return tm.BeamGoal(order, str(shape), directions, sll_db=rng.uniform(-24, -12), **more)


def harmonics(rng):
    return ["all", (1,), (1, 2)][rng.integers(3)]


def maybe(rng, value):
    return value if rng.random() < 0.3 else None


def joint(design, rng):
    limits = random_limits(design, rng, 0.25)
    options = {key: limits.get(key) for key in ("hpbw_deg", "max_loss_percent", "max_switches")}
    options |= {"sbl_db": maybe(rng, rng.uniform(-25, -12)), "symmetric": rng.random() < 0.2}
    return tm.optimize_joint(
        design, sll_db=rng.uniform(-35, -14), harmonics=harmonics(rng), **options, **QUICK
    )


def general(design, rng):
    orders = [[], [0], [1], [0, 1], [0, 1], [0, 2]][rng.integers(6)]
    goals = tm.Goals(
        [random_beam(design, order, rng) for order in orders],
        objective=str(rng.choice(["gain", "gain", "useful-power", "sidebands"])),
        free_phases=bool(rng.random() < 0.2),
        free_amplitudes=bool(rng.random() < 0.2),
        **(random_limits(design, rng, 0.12) or ({} if orders else {"sll_db": -20})),
    )
    return (tm.optimize if rng.random() < 0.5 else tm.optimize_beams)(design, goals, **QUICK)


def null(design, rng):
    options = {"sll_db": rng.uniform(-30, -12), "depth_db": rng.uniform(-90, -30), "band": 0.3}
    options = {name: maybe(rng, value) for name, value in options.items()}
    design = design.replace(scenario=random_scenario(design, rng))
    if rng.random() < 0.25:
        return tm.track_nulls(design, **options)
    is_swarm = rng.random() < 0.15
    method = tm.PSO(iterations=60) if is_swarm else QUICK["method"]
    return tm.optimize_null(design, **options, method=method)


def code(design, rng):
    aim = {"angle_deg": round(rng.uniform(-45, 45), 1), **some_phi(design, rng)}
    is_aimed = design.goals.beam_on(1) is not None and rng.random() < 0.7
    options = {"bits": int(rng.integers(1, 4)), **({} if is_aimed else aim)}
    return tm.optimize_code(design, int(rng.integers(2, 9)), **options, **QUICK)


def closed_form(design):
    return tm.Result(design, tm.judge(design))


METHODS = {
    "shift": lambda d, rng: tm.optimize_shift(d, harmonics(rng), sbl_db=maybe(rng, -18), **QUICK),
    "split": lambda d, rng: tm.optimize_split(d, 2, sbl_db=maybe(rng, -20), **QUICK),
    "joint": joint,
    "swarm": lambda d, rng: tm.optimize_joint(d, sll_db=-18, method=tm.PSO(iterations=150)),
    "general": general,
    "null": null,
    "steering": lambda d, rng: tm.optimize_steering(
        d, round(rng.uniform(-55, 55), 1), sll_db=rng.uniform(-25, -14), **QUICK
    ),
    "clock": lambda d, rng: tm.optimize_on_clock(d, int(rng.choice([8, 32, 256])), **QUICK),
    "steer": lambda d, rng: closed_form(tm.steer(d, round(rng.uniform(-55, 55), 1))),
    "ssb": lambda d, rng: closed_form(tm.ssb(d, round(rng.uniform(-55, 55), 1))),
    "taper": lambda d, rng: closed_form(tm.apply_taper(d, sll_db=rng.uniform(-40, -15))),
    "quantize": lambda d, rng: closed_form(tm.quantize(d, 16)),
    "code": code,
}


# What a call may state anew. A beam's direction and main region go with any call that aims it.
RESTATED = {
    "shift": ["sbl_db", "other_sbl_db"],
    "split": ["other_sbl_db"],
    "joint": ["sll_db", "hpbw_deg", "max_loss_percent", "max_switches", "sbl_db", "other_sbl_db"],
    "swarm": ["sll_db"],
    "null": ["sll_db", "jammer_null_db"],
    "steering": ["sll_db"],
}
KINDS = (
    "nulls sll_db hpbw_deg min_gain_dbi max_loss_percent max_switches other_sbl_db jammer_null_db"
)


def check(name, start, result):
    design = result.design
    assert can_run(design)
    assert set(tm.judge(design)) <= set(result.requirements)
    for kind in () if name == "general" else set(KINDS.split()) - set(RESTATED.get(name, ())):
        assert getattr(design.goals, kind) == getattr(start.goals, kind)
    for goal in () if name in ("general", "steering") else start.goals.beams:
        kept = design.goals.beam_on(goal.harmonic)
        is_aimed = name in ("steer", "ssb", "code") and goal.harmonic == 1
        # A feed's own limit says only that no lobe rivals the beam.
        assert kept.sll_db == goal.sll_db or goal.sll_db == -3 if is_aimed else kept == goal
    if tm.reference_harmonic(design) is None:
        assert not result.met or not result.changes
        return
    second_judge = measured(design)
    assert second_judge.disputed(result.requirements) == []

    listed = {(row.source[0], row.limit) for row in result.requirements}
    for row in tm.judge(design, start.goals):
        # To steer is to restate where harmonic +1 points.
        restated = name in ("steer", "ssb") and row.name.startswith("h = 1")
        is_said = (row.source[0], row.limit) in listed or row.asked in " ".join(result.warnings)
        assert row.met or is_said or restated
    for order in (0, 1):
        figures = tm.beam(design, order)
        if figures.gain_dbi is not None:
            assert figures.gain_dbi <= figures.directivity_dbi + 1e-9
            peak = second_judge.power(order).max()
            assert figures.gain_dbi == pytest.approx(second_judge.gain_dbi(peak), abs=0.03)


def generator(seed, name, part=None):
    return np.random.default_rng([seed, list(METHODS).index(name), *([part] if part else [])])


@pytest.mark.parametrize("seed", range(CASES))
@pytest.mark.parametrize("name", METHODS)
def test_met_is_true_and_no_goal_is_lost_unreported(name, seed):
    rng = generator(seed, name)
    start = random_start(rng)
    check(name, start, METHODS[name](start, rng))


@pytest.mark.parametrize("seed", range(CASES // 4))
@pytest.mark.parametrize("name", METHODS)
def test_on_a_planar_array(name, seed):
    rng = generator(seed, name, 1)
    start = random_plane(rng)
    check(name, start, METHODS[name](start, rng))


@pytest.mark.parametrize("seed", range(3 * CASES))
def test_one_method_after_another(seed):
    rng = np.random.default_rng([seed, 100])
    first, second = map(str, rng.choice(list(METHODS), 2))
    middle = METHODS[first](random_start(rng), rng).design
    try:
        result = METHODS[second](middle, rng)
    except tm.InputError as error:
        assert re.search(REFUSALS, str(error))
    else:
        check(second, middle, result)


def random_hardware(rng):
    ticks = [None, 8, 12, 30, 64, 100, 256, 1000][rng.integers(8)]
    states = [[1, -1], [1, 1j, -1, -1j], [0, 1], [0, 0.5, 1], [(0.9, 0), (0.8, 170)]]
    return tm.Hardware(
        ticks,
        int(rng.integers(1, 2 + ticks // 8)) if ticks and rng.random() < 0.4 else 1,
        rng.uniform(15, 45) if rng.random() < 0.5 or not ticks else None,
        states=maybe(rng, states[rng.integers(5)]),
    )


@pytest.mark.parametrize("seed", range(4 * CASES))
def test_no_chain_of_methods_leaves_the_hardware(seed):
    rng = np.random.default_rng([seed, 103])
    design = (random_plane if seed % 5 == 4 else random_start)(rng)
    design = design.replace(hardware=random_hardware(rng))
    for name in map(str, rng.choice(list(METHODS), 2)):
        try:
            result = METHODS[name](design, rng)
        except tm.InputError as error:
            assert re.search(REFUSALS, str(error))
            continue
        check(name, design, result)
        given, kept = design.hardware, result.design.hardware
        assert (kept.isolation_db, kept.off) == (given.isolation_db, given.off)
        assert name == "code" or kept.states == given.states
        assert name in ("code", "clock", "quantize") or kept == given
        design = result.design


@pytest.mark.parametrize("seed", range(2 * CASES))
def test_goals_that_a_witness_meets_are_met(seed):
    rng = np.random.default_rng([seed, 101])
    array = tm.LinearArray.uniform(int(rng.integers(6, 25)), rng.uniform(0.4, 0.7))
    array = tm.PlanarArray.lattice(4, int(rng.integers(3, 6))) if seed % 8 == 7 else array
    start = tm.apply_taper(tm.Design(array), sll_db=rng.uniform(-45, -14))
    witness = tm.apply_taper(tm.Design(array), "taylor", sll_db=rng.uniform(-35, -14))
    durations = np.minimum(witness.pulses.duration * rng.uniform(1, 1.6), 1)
    witness = tm.align(witness.with_pulses(duration=durations), "random", seed=seed)
    (figures,) = tm.compare({"": witness})
    limits = {
        "sll_db": min((figures["sll_db"] or -60) + 0.3, -0.1),
        "hpbw_deg": 1.01 * figures["hpbw_deg"],
        "min_gain_dbi": figures["gain_dbi"] - 0.1,
        "max_loss_percent": figures["loss_percent"] + 0.3,
        "max_switches": figures["switches"],
        "other_sbl_db": (figures["worst_db"] or -60) + 0.3,
    }
    chosen = rng.choice(list(limits), rng.integers(1, 4), replace=False)
    goals = tm.Goals(**{name: limits[name] for name in chosen})
    assert all(row.met for row in tm.judge(witness, goals))
    result = tm.optimize(start, goals, method=tm.MultiStart(restarts=2))
    assert all(row.met for row in result.requirements if not row.assumed), result.summary()


FAULTS = {
    "none": lambda rng: {},
    "drift": lambda rng: {"drift_deg": 10 ** rng.uniform(-5, -2)},
    "leak": lambda rng: {"isolation_db": rng.uniform(20, 60)},
    "gain": lambda rng: {"gain_drift_db": 10 ** rng.uniform(-4, -2)},
    "compression": lambda rng: {"saturation_db": rng.uniform(35, 75)},
    "steps": lambda rng: {"step_db": rng.choice([0.05, 0.1, 0.5, 1])},
}


@pytest.mark.parametrize("seed", range(CASES // 2))
@pytest.mark.parametrize("fault", FAULTS)
def test_blind_nulling_claims_no_more_than_is_true(fault, seed):
    rng = np.random.default_rng([seed, 102, list(FAULTS).index(fault)])
    count = int(rng.integers(1, 4))
    angles = rng.uniform(14, 80, count) * rng.choice([-1, 1], count)
    jammers = list(zip(angles, rng.uniform(0, 55, count), strict=True))
    error = rng.choice([0, 0.03])
    receiver = Receiver(jammers, seed, element_error=error, **FAULTS[fault](rng))
    design = tm.Design(tm.LinearArray.uniform(int(rng.integers(10, 25))))
    result = tm.adapt_nulls(design, receiver, snapshots=receiver.snapshots, seed=seed)
    row = result.requirements[-1]
    assert row.limit == -25
    # The claim is at 95% confidence, so a rare near miss is no fault.
    assert not row.met or receiver.jamming_db(result.design) < -22
    assert (row.outcome == "unverified") == any("verified" in line for line in result.warnings)
