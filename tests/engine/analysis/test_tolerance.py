import numpy as np
import oracle
import pytest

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
