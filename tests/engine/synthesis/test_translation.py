"""The optimiser's terms say what the verdict says: each is beyond its limit by the same amount."""

import numpy as np
import planar_oracle as plane
import pytest
from oracle import chebyshev, jammed, uniform
from pytest import approx

import tmcore as tm
from tmcore.synthesis.goals.specification import Specification
from tmcore.synthesis.goals.translation import Translation
from tmcore.synthesis.shaping.problem import ShapingProblem
from tmcore.synthesis.shaping.variables import Variables

NONE = tm.Goals()
PATCHES = plane.square(5, element=tm.ElementPattern("patch", gain_dbi=5))


def translated(
    design, assumed=NONE, objective="gain", relaxed=False, delays_only=False, **specification
):
    variables, everyone = Variables(design), np.ones(design.elements, dtype=bool)
    variables.free_delays(everyone)
    variables.free_durations(everyone & (not delays_only) & design.pulses.on_off)
    translation = Translation(
        Specification(design, design, assumed, objective, **specification), variables, 6, relaxed
    )
    return translation, variables


def levels(terms, variables):
    """Each term's level in dB, or as an amplitude for a deep null."""
    problem = ShapingProblem(variables, terms)
    return problem.values(problem.start)


def excesses(design, **options):
    translation, variables = translated(design, **options)
    terms = translation.limits()
    found = {}
    for term, value in zip(terms, levels(terms, variables), strict=True):
        is_amplitude = np.isfinite(term.pivot_db)
        excess = 20 * np.log10(value / term.threshold) if is_amplitude else value - term.threshold
        found[term.name] = max(excess, found.get(term.name, -np.inf))
    return found


def misses(design, *names):
    rows = {row.name: row for row in tm.judge(design)}
    return [-rows[name].margin for name in names]


@pytest.mark.parametrize(
    "start",
    [uniform(14, element=tm.ElementPattern("dipole", gain_dbi=4)), PATCHES],
    ids=["line", "plane"],
)
def test_levels(start):
    steered = tm.steer(start.replace(scenario=jammed((55, 30))), 15)
    beam = steered.goals.beams[0].replace(sll_db=-26, level_db=-2, min_gain_dbi=6)
    nulls = [tm.NullGoal(-41, -60), tm.NullGoal(-33, -20, 1)]
    design = steered.with_goals(
        beams=[beam], nulls=nulls, sll_db=-24, other_sbl_db=-25, jammer_null_db=-50
    )
    pairs = {
        "SLL h=1": "h = 1 SLL",
        "level h=1": "h = 1 level",
        "gain h=1": "h = 1 gain",
        "null -41°": "Null at -41°",
        "null -33°": "h = 1 null at -33°",
        "null 55°": "Null at 55°",
        "signal": "Level towards the signal",
        "SLL": "SLL",
        "SBL": "Other harmonics",
    }
    found = excesses(design)
    assert set(found) == {*pairs, "direction h=1"}
    assert [found[name] for name in pairs] == approx(misses(design, *pairs.values()), abs=0.1)
    assert found["direction h=1"] < 0


def test_limits_on_the_main_pattern_and_on_one_sideband():
    design = chebyshev().with_goals(min_gain_dbi=11, max_loss_percent=12.1, sbl_db={2: -30})
    found = excesses(design)
    assert [found["gain h=0"], found["SBL"]] == approx(misses(design, "Gain", "SBL2"), abs=0.02)
    assert found["loss"] == approx(3.01, abs=0.01)


@pytest.mark.parametrize(("scale", "sign"), [(0.97, 1), (1.03, -1)])
@pytest.mark.parametrize("start", [uniform(12), plane.square(5)], ids=["line", "plane"])
def test_widths(start, scale, sign):
    design = tm.steer(start, 35, **({"phi_deg": 45} if start.array.is_planar else {}))
    carrier, sideband = (tm.beam(design, order) for order in (0, 1))
    beam = design.goals.beams[0].replace(hpbw_deg=scale * sideband.widest_deg)
    found = excesses(design.with_goals(beams=[beam], hpbw_deg=scale * carrier.widest_deg))
    assert np.sign([found["beamwidth"], found["beamwidth h=1"]]).tolist() == [sign, sign]


def test_a_difference_beam_and_first_nulls():
    design = tm.steer(uniform(16), 10, taper="bayliss")
    beam = design.goals.beams[0].replace(min_gain_dbi=3, hpbw_deg=2)
    design = design.with_goals(beams=[beam, tm.BeamGoal(0, sll_db=None, fnbw_deg=8)])
    found = excesses(design)
    assert found["gain h=1"] == approx(misses(design, "h = 1 gain")[0] + beam.ripple_db, abs=0.05)
    assert min(found["first nulls h=0"], found["beamwidth h=1"]) > 0 > found["null h=1"]


def test_a_harmless_jammer_is_nulled_with_a_little_to_spare():
    design = uniform(10, scenario=jammed((40, 10), (60, -70))).with_goals(jammer_null_db="harmless")
    found = excesses(design)
    assert found["null 40°"] == approx(misses(design, "Null at 40°")[0] + 0.5, abs=0.01)
    assert "null 60°" not in found


def test_delays_alone_get_no_term_on_the_carrier():
    start = tm.steer(uniform(12, scenario=jammed((55, 30))), 15)
    beams = [tm.BeamGoal(0, hpbw_deg=5), start.goals.beams[0].replace(level_db=-2)]
    design = start.with_goals(
        beams=beams,
        nulls=[tm.NullGoal(40)],
        sll_db=-30,
        hpbw_deg=5,
        jammer_null_db=-50,
        other_sbl_db=-20,
    )
    found = excesses(design, delays_only=True)
    assert set(found) == {"direction h=1", "SLL h=1", "level h=1", "SBL"}
    expected = misses(design, "h = 1 level", "Other harmonics")
    assert [found["level h=1"], found["SBL"]] == approx(expected, abs=0.05)


def test_a_single_sideband_is_its_own_reference():
    design = tm.ssb(uniform(8), 20).with_goals(sll_db=-20, other_sbl_db=-20)
    found = excesses(design)
    expected = misses(design, "SLL", "Other harmonics")
    assert [found["SLL"], found["SBL"]] == approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("objective", "harmonics", "expected"),
    [
        ("gain", None, [("gain", -1), ("loss", 0.02), ("SBL", 0.02)]),
        ("useful-power", None, [("loss", 1), ("SBL", 0.1)]),
        ("sidebands", (2,), [("SBL", 1), ("loss", 0.1)]),
    ],
)
def test_objectives(objective, harmonics, expected):
    design = chebyshev()
    assumed = tm.Goals([tm.BeamGoal(0)])
    translation, variables = translated(design, assumed, objective, harmonics=harmonics)
    terms = translation.objectives()
    assert [(term.name, term.objective) for term in terms] == expected
    gain_dbi = 10 * np.log10(design.pulses.duration.sum() ** 2 / 16)
    figures = {
        "gain": gain_dbi,
        "loss": 10 * np.log10(0.24205),
        "SBL": -18.25 if harmonics else -12.39,
    }
    found = levels(terms, variables) + [term.offset_db for term in terms]
    assert found == approx([figures[name] for name, _ in expected], abs=0.02)


def test_only_assumed_levels_get_a_price_and_only_with_room():
    design = chebyshev().with_goals(min_gain_dbi=11, nulls=[tm.NullGoal(30)])
    assumed = tm.Goals([tm.BeamGoal(0, sll_db=-35, hpbw_deg=9)], nulls=[tm.NullGoal(-50)])
    firm = translated(design, assumed, weights={"gain h=0": 3})[0].limits()
    assert {term.name: term.weight for term in firm if term.weight != 1} == {"gain h=0": 3}
    assert all(term.limit_db is not None and not term.objective for term in firm)
    relaxed = translated(design, assumed, relaxed=True)[0].limits()
    prices = {term.name: term.objective for term in relaxed if term.limit_db is None}
    assert prices == {"SLL h=0": 1.5, "beamwidth": 4.5, "null -50°": 1.5}
    assert len(relaxed) == len(firm)


def test_both_signs_of_a_sideband_count_where_they_differ():
    start = tm.steer(uniform(10, 0.3, element=tm.ElementPattern("cosine", q=3)), 60, carrier_deg=25)
    design = start.replace(goals=tm.Goals(other_sbl_db=-30), useful_harmonics=())
    assert tm.worst_sideband(design).order == -1
    assert excesses(design)["SBL"] == approx(misses(design, "Worst SBL")[0], abs=0.05)


def test_a_beams_sll_counts_its_own_flank_outside_its_region_and_the_main_sll_does_not():
    design = chebyshev().with_goals(beams=[tm.BeamGoal(0, "sum", 0, 7, sll_db=-25)], sll_db=-25)
    found = excesses(design)
    assert [found["SLL h=0"], found["SLL"]] == approx(misses(design, "h = 0 SLL", "SLL"), abs=0.05)
    assert found["SLL h=0"] > 10 > 0 > found["SLL"]


def test_levels_are_against_a_beams_own_direction():
    design = chebyshev().with_goals(beams=[tm.BeamGoal(0, "sum", 4)], nulls=[tm.NullGoal(20, -20)])
    at_null, at_beam = tm.pattern_db(design, 0, [20, 4])[0]
    assert excesses(design)["null 20°"] == approx(at_null - at_beam + 20, abs=0.01)


def test_no_limit_displaces_another():
    beam = tm.BeamGoal(0, hpbw_deg=7, fnbw_deg=20, min_gain_dbi=3)
    design = chebyshev().with_goals(beams=[beam], sll_db=-35, min_gain_dbi=4, max_loss_percent=9)
    terms = translated(design)[0].limits()
    assert {term.name for term in terms} == {
        *("direction h=0", "SLL h=0", "beamwidth", "first nulls h=0", "gain h=0", "SLL", "loss")
    }
    assert not any(term.objective for term in terms)
