"""Every method on random arrays and requests: what is called met, a second judge confirms.

TMLAB_RANDOM_CASES sets how many cases each method gets.
"""

import os

import numpy as np
import pytest
from goal_oracle import Measured

import tmcore as tm

CASES = int(os.environ.get("TMLAB_RANDOM_CASES", "4"))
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


def random_limits(design, rng, chance):
    """Some limits near what the design does now."""
    metrics = tm.analyze(design, ())
    limits = {
        "sll_db": rng.uniform(-32, -14),
        "hpbw_deg": min((metrics.hpbw_deg or 90) * rng.uniform(0.95, 1.4), 180),
        "min_gain_dbi": (metrics.gain_dbi or 0) - rng.uniform(0, 6),
        "max_loss_percent": rng.uniform(5, 45),
        "max_switches": int(rng.integers(design.elements // 3, design.elements + 1)),
        "other_sbl_db": rng.uniform(-22, -8),
        "nulls": [tm.NullGoal(round(rng.uniform(-85, 85), 1), rng.uniform(-100, -30))],
    }
    return {name: value for name, value in limits.items() if rng.random() < chance}


def random_scenario(design, rng):
    jammers = [
        tm.Source(round(rng.uniform(-88, 88), 1), rng.choice([-40, -10, 30, 30, 60]))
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
    method = tm.PSO(iterations=60) if rng.random() < 0.15 else QUICK["method"]
    return tm.optimize_null(design, **options, method=method)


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
}


@pytest.mark.parametrize("seed", range(CASES))
@pytest.mark.parametrize("name", METHODS)
def test_met_is_true_and_no_goal_is_lost_unreported(name, seed):
    rng = np.random.default_rng([seed, list(METHODS).index(name)])
    start = random_start(rng)
    result = METHODS[name](start, rng)
    design = result.design
    assert set(tm.judge(design)) <= set(result.requirements)
    if tm.reference_harmonic(design) is None:
        assert not result.met or not result.changes
        return
    measured = Measured(design)
    assert measured.disputed(result.requirements) == []

    listed, said = (
        {(row.source[0], row.limit) for row in result.requirements},
        " ".join(result.warnings),
    )
    for row in tm.judge(design, start.goals):
        # To steer is to restate where harmonic +1 points.
        restated = name in ("steer", "ssb") and row.name.startswith("h = 1")
        assert row.met or (row.source[0], row.limit) in listed or row.asked in said or restated
    for order in (0, 1):
        figures = tm.beam(design, order)
        if figures.gain_dbi is not None:
            assert figures.gain_dbi <= figures.directivity_dbi + 1e-9
            assert figures.gain_dbi == pytest.approx(
                measured.gain_dbi(measured.power(order).max()), abs=0.02
            )
