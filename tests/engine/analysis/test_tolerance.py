import numpy as np
import oracle
import pytest
from goal_oracle import Measured, db

import tmcore as tm


def test_no_error_gives_the_design_itself():
    design = oracle.chebyshev()
    study = tm.tolerance_study(design, trials=3)
    assert study.spread()["SLL"] == pytest.approx([-30] * 3)
    expected = tm.pattern_db(design, 1, study.angles_deg)[0]
    assert study.bands_db[1][1][1:-1] == pytest.approx(expected[1:-1], abs=1e-3)


@pytest.mark.parametrize(
    ("errors", "variance"),
    [
        ({"phase_deg": 2}, 0.25 * np.radians(2) ** 2),
        ({"amplitude_db": 0.3}, 0.25 * (0.3 * np.log(10) / 20) ** 2),
        ({"timing": 0.01}, 2 * 0.01**2),
    ],
)
def test_a_null_fills_as_theory_says(errors, variance):
    """Independent errors leave a mean power of N·σ² in a null, against a peak of (N·τ)²."""
    design = oracle.uniform(16, scenario=oracle.jammed((30, 30))).with_pulses(duration=0.5)
    depths = tm.tolerance_study(design, trials=2000, harmonics=(), **errors).samples_db[
        "Null at 30°"
    ]
    assert np.mean(10 ** (depths / 10)) == pytest.approx(16 * variance / 8**2, rel=0.08)


def test_a_seed_repeats_and_bands_are_ordered():
    first, again, other = (
        tm.tolerance_study(oracle.chebyshev(), timing=0.01, trials=50, seed=seed)
        for seed in (1, 1, 2)
    )
    assert first.spread() == again.spread() != other.spread()
    assert (np.diff(first.bands_db[0], axis=0) >= 0).all()


def test_a_steered_design_is_studied_for_its_wanted_beam_and_its_nulls():
    nulls = [tm.NullGoal(-30, harmonic=1), tm.NullGoal(50)]
    design = tm.steer(oracle.uniform(12), 20, sll_db=-28).with_goals(nulls=nulls)
    exact = {
        name: levels[1]
        for name, levels in tm.tolerance_study(design, trials=2, harmonics=()).spread().items()
    }
    judged = Measured(design)
    assert exact == pytest.approx(
        {
            "SLL": judged.sll_db(0),
            "SLL of h = +1": judged.sll_db(1),
            "Level of h = +1 at 20°": db(judged.at(1, [20])[0] / judged.peak),
            "Null of h = +1 at -30°": db(judged.at(1, [-30])[0] / judged.power(1).max()),
            "Null at 50°": db(judged.at(0, [50])[0] / judged.peak),
        },
        abs=0.01,
    )
    assert tm.tolerance_study(design, phase_deg=5, trials=50).spread()["SLL of h = +1"][1] > -27


def test_a_difference_pairs_lesser_lobe_is_no_sidelobe():
    design = tm.steer(oracle.uniform(12), 0, taper="bayliss", sll_db=-25)
    spread = tm.tolerance_study(design, amplitude_db=1, phase_deg=6, trials=100).spread()
    assert spread["SLL of h = +1"][2] < -12
    assert -40 < spread["Null of h = +1 at 0°"][1] < -15
