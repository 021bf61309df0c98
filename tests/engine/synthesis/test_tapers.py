import numpy as np
import pytest
from oracle import chebyshev, uniform

import tmcore as tm
from tmcore.synthesis.methods.tapers.formulas import TAPERS
from tmcore.synthesis.methods.tapers.methods import ALIGNMENTS


def test_villeneuve_as_in_li():
    assert tm.taper("villeneuve", 8, -20, 3)[:4] == pytest.approx(
        [0.5395, 0.6718, 0.8625, 1], abs=1e-4
    )


@pytest.mark.parametrize("name", TAPERS)
@pytest.mark.parametrize("elements", [1, 2, 3, 8, 33, 1000])
def test_every_taper_is_symmetric_with_a_peak_of_one(name, elements):
    sizes = np.abs(tm.taper(name, elements))
    assert sizes.max() == 1
    assert sizes == pytest.approx(sizes[::-1], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "level", "tolerance"),
    [
        ("taylor", -35, 0.4),
        ("villeneuve", -35, 0.4),
        ("kaiser", -35, 1),
        ("hann", -31.5, 0.1),
        ("hamming", -42.5, 0.3),
        ("blackman", -58.1, 0.1),
        ("uniform", -13.26, 0.02),
    ],
)
def test_textbook_sidelobe_levels(name, level, tolerance):
    design = tm.apply_taper(uniform(64), name, sll_db=-35, nbar=7)
    assert tm.beam(design, 0).sll_db == pytest.approx(level, abs=tolerance)


def test_durations_and_amplitudes_give_one_carrier():
    timed, static = (
        tm.apply_taper(uniform(12), "bayliss", to=to) for to in ("durations", "amplitudes")
    )
    assert tm.excitations(timed, 0) == pytest.approx(tm.excitations(static, 0))
    assert tm.analyze(static).sideband_loss_percent == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("alignment", ALIGNMENTS)
def test_alignment_leaves_the_carrier(alignment):
    assert (
        tm.excitations(tm.align(chebyshev(), alignment), 0) == tm.excitations(chebyshev(), 0)
    ).all()


def test_sequential_pulses_follow_each_other():
    assert tm.align(uniform(4).with_pulses(duration=0.25), "sequential").pulses.start.tolist() == [
        0,
        0.25,
        0.5,
        0.75,
    ]
