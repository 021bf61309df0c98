"""Nulling from power readings alone. The truth comes from the oracle, never from the method."""

import itertools
import re
import threading

import numpy as np
import oracle
import pytest
from oracle import chebyshev, jammed, uniform
from receivers import Receiver

import tmcore as tm
from tmcore.cancel import Halt
from tmcore.papers.nulling import EXAMPLES
from tmcore.synthesis.methods.blind.estimate import Estimate, Evidence
from tmcore.synthesis.methods.blind.trial import as_simulated, blind_trial

SNAPSHOTS = 10_000


def adapt(design, scenario=None, errors=None, seed=0, **options):
    """The method gets a design without the jammers. Returns its result and the real array."""
    scenario = scenario or design.scenario
    receiver = tm.SimulatedReceiver(
        scenario, SNAPSHOTS, ticks=options.get("ticks"), seed=seed, **(errors or {})
    )
    hidden = design.replace(scenario=tm.Scenario(scenario.signal))
    result = tm.adapt_nulls(hidden, receiver, snapshots=SNAPSHOTS, seed=seed, **options)
    assert result.design.origin.settings["readings"] == receiver.readings
    return result, receiver.as_built(result.design)


def received(design):
    sources = (design.scenario.signal, *design.scenario.jammers)
    pattern = oracle.plain_power(design, 0, [source.angle_deg for source in sources])
    return pattern, pattern * [10 ** (source.power_db / 10) for source in sources]


def null_db(design):
    pattern, _ = received(design)
    return 10 * np.log10(pattern[1:].max() / pattern[0])


def sinr_db(design):
    _, powers = received(design)
    return 10 * np.log10(powers[0] / (powers[1:].sum() + 10 ** (design.scenario.noise_db / 10)))


def readings(result):
    return result.design.origin.settings["readings"]


@pytest.mark.parametrize(
    ("name", "target_db"),
    [("null-20-one", -75), ("null-20-three", -70), ("null-40", -100), ("null-100", -85)],
)
def test_the_papers_cases(name, target_db):
    example = EXAMPLES[name]
    limits = {key: value for key, value in example.direct.items() if key != "depth_db"}
    runs = [adapt(example.design(), seed=seed, **limits) for seed in range(3)]
    assert np.median([null_db(real) for _, real in runs]) <= target_db
    assert np.median([sinr_db(real) for _, real in runs]) >= 40
    assert np.median([readings(result) for result, _ in runs]) <= 12 * example.elements
    assert all(result.met for result, _ in runs)


def test_element_errors_fill_a_known_null_but_not_a_blind_one():
    design, errors = uniform(20, scenario=jammed((-68, 30))), {"amplitude_db": 0.3, "phase_deg": 3}
    known = tm.optimize_null(design, method=tm.MultiStart(restarts=1)).design
    assert null_db(tm.SimulatedReceiver(design.scenario, **errors).as_built(known)) > -55
    assert null_db(adapt(design, errors=errors)[1]) < -72


def test_a_signal_off_broadside_with_static_weights():
    scenario = tm.Scenario(tm.Source(25, 0), [tm.Source(-12, 40), tm.Source(58, 35)])
    design = tm.apply_taper(uniform(24), "chebyshev", sll_db=-25, to="amplitudes")
    result, real = adapt(design, scenario)
    assert sinr_db(real) > 35
    assert tm.beam(real, 0).peak_deg == pytest.approx(25, abs=0.5)
    assert result.design.array.amplitudes == pytest.approx(design.array.amplitudes)


def test_jammers_of_very_unequal_power():
    assert sinr_db(adapt(uniform(24), jammed((31, 60), (-47, 35), (66, 20)))[1]) > 38


@pytest.mark.parametrize("seed", range(6))
def test_random_arrays_and_jammers(seed):
    rng = np.random.default_rng(seed)
    count, spacing = int(rng.integers(14, 33)), rng.uniform(0.4, 0.55)
    angles = rng.uniform(20, 70, 2) * [1, -1]
    real = adapt(
        chebyshev(count, -25, spacing), jammed(*zip(angles, rng.uniform(20, 45, 2), strict=True))
    )[1]
    assert sinr_db(real) > 33


def test_a_moved_jammer_is_followed_with_few_readings():
    first, _ = adapt(uniform(24), jammed((40, 35), (-25, 30)))
    second, real = adapt(first.design, jammed((43, 35), (-25, 30)))
    assert "followed" in second.notes[-1]
    assert readings(second) < readings(first) / 2
    assert sinr_db(real) > 38


def test_a_new_jammer_is_not_mistaken_for_a_moved_one():
    first, _ = adapt(uniform(24), jammed((40, 35)))
    assert sinr_db(adapt(first.design, jammed((40, 35), (-18, 30)))[1]) > 38


def test_what_was_learned_survives_a_file(tmp_path):
    tm.save(adapt(uniform(20), jammed((40, 35)))[0].design, tmp_path / "learned.json")
    assert "followed" in adapt(tm.load(tmp_path / "learned.json"), jammed((42, 35)))[0].notes[-1]


def test_on_a_clock_every_setting_is_whole_ticks():
    receiver, asked = tm.SimulatedReceiver(jammed((40, 30)), ticks=256), []

    def measure(design):
        asked.append(design.pulses.duration * 256)
        return receiver(design)

    design = tm.adapt_nulls(uniform(20), measure, snapshots=SNAPSHOTS, ticks=256).design
    ticks = np.concatenate([*asked, design.pulses.duration * 256, design.pulses.start * 256])
    assert ticks == pytest.approx(np.round(ticks))
    assert sinr_db(receiver.as_built(design)) > 30


def test_the_designs_own_jammers_are_not_looked_at():
    real = jammed((40, 30))
    designs = [
        tm.adapt_nulls(uniform(16, scenario=told), tm.SimulatedReceiver(real), snapshots=SNAPSHOTS)
        for told in (real, jammed((-20, 60), (70, 10)))
    ]
    assert designs[0].design.pulses == designs[1].design.pulses


def test_without_a_jammer_nothing_is_given_up():
    result, real = adapt(uniform(16), tm.Scenario())
    assert tm.analyze(real).gain_dbi == pytest.approx(10 * np.log10(16), abs=0.1)
    assert result.met


@pytest.mark.parametrize(("spacing", "jammer"), [(0.5, (1, 20)), (1.5, (41.8, 20))])
def test_a_jammer_that_passes_for_signal_shows_in_the_signals_strength(spacing, jammer):
    trial = blind_trial(uniform(16, spacing, scenario=jammed(jammer)))
    assert not trial.met
    assert float(re.search(r"really (\S+) dB", " ".join(trial.notes))[1]) > 45


@pytest.mark.parametrize("seed", range(3))
def test_a_weak_jammer_behind_a_strong_one_is_found(seed):
    assert sinr_db(adapt(uniform(24), jammed((31, 60), (-14, 8)), seed=seed)[1]) > 31


@pytest.mark.parametrize("spoil", [lambda power: min(power, 200), np.sqrt])
def test_a_receiver_that_is_not_linear_is_suspected(spoil):
    receiver = tm.SimulatedReceiver(jammed((-37, 30), (52, 25)))
    result = tm.adapt_nulls(uniform(16), lambda d: spoil(receiver(d)), snapshots=SNAPSHOTS)
    assert not result.met
    assert "linear receiver" in " ".join(result.notes)


def test_a_stuck_receiver_is_refused():
    with pytest.raises(tm.ReadingError, match="no more power"):
        tm.adapt_nulls(uniform(16), lambda _: 5.0, snapshots=SNAPSHOTS)


@pytest.mark.parametrize("after", [40, 110, 150])
def test_a_run_cut_short_keeps_a_better_given_design(after):
    scenario = jammed((-50, 40), (25, 30), (60, 30))
    given, receiver = adapt(chebyshev(16), scenario)[0].design, tm.SimulatedReceiver(scenario)
    with pytest.raises(tm.ReadingError) as caught:
        tm.adapt_nulls(
            given,
            lambda design: receiver(design) if receiver.readings < after else np.nan,
            snapshots=SNAPSHOTS,
            follow=False,
        )
    assert caught.value.design == given


def test_no_design_on_the_way_takes_the_nulls_as_goals():
    seen = []
    trial = blind_trial(uniform(16, scenario=jammed((40, 30))), phase_deg=5, progress=seen.append)
    assert {step.design.goals.jammer_null_db for step in seen} == {None}
    assert as_simulated(trial.design).array == trial.as_built.array != trial.design.array


@pytest.mark.parametrize(
    ("bad", "cause"),
    [(np.nan, "nan"), (-3.0, "not in dB"), (None, "None"), (OSError("unplugged"), "unplugged")],
)
@pytest.mark.parametrize("after", [0, 110])
def test_a_bad_reading_is_named_and_the_best_so_far_is_kept(bad, cause, after):
    receiver, count = tm.SimulatedReceiver(jammed((-68, 30))), itertools.count()

    def measure(design):
        if next(count) < after:
            return receiver(design)
        if isinstance(bad, Exception):
            raise bad
        return bad

    with pytest.raises(tm.ReadingError, match=f"reading {after + 1} .*{cause}") as caught:
        tm.adapt_nulls(uniform(20), measure, snapshots=SNAPSHOTS)
    best = caught.value.design
    assert sinr_db(receiver.as_built(best)) > 25 if after else best.pulses == uniform(20).pulses


def test_stop_is_heard_at_the_next_reading():
    receiver, cancel = tm.SimulatedReceiver(jammed((-68, 30))), threading.Event()

    def measure(design):
        if receiver.readings == 99:
            cancel.set()
        return receiver(design)

    assert tm.adapt_nulls(uniform(20), measure, snapshots=SNAPSHOTS, cancel=cancel).stopped
    assert receiver.readings == 100


def test_losing_the_learned_nulls_is_warned_of():
    design = adapt(uniform(16), jammed((40, 30)))[0].design
    quick = tm.MultiStart(restarts=1)
    assert "learned" in " ".join(tm.optimize_joint(design, sll_db=-20, method=quick).warnings)
    assert "learned" not in " ".join(tm.optimize_shift(design, method=quick).warnings)


def test_a_reading_has_the_statistics_of_its_snapshots():
    design = chebyshev(8, scenario=jammed((38, 30)))
    receiver = tm.SimulatedReceiver(design.scenario, 100)
    powers = np.array([receiver(design) for _ in range(2000)])
    assert powers.mean() == pytest.approx(received(design)[1].sum() + 1e-3, rel=0.01)
    assert powers.std() / powers.mean() == pytest.approx(0.1, rel=0.08)


def test_an_earlier_nulling_by_direction_leaves_no_goal_to_miss():
    known = tm.track_nulls(uniform(16, scenario=jammed((40, 30)))).design
    assert blind_trial(known, phase_deg=5).met


STRONG = [(-37, 50), (22, 45)]


def on_a_bench(jammers, seed=0, elements=24, **faults):
    receiver = Receiver(jammers, seed, **faults)
    result = tm.adapt_nulls(uniform(elements), receiver, snapshots=SNAPSHOTS, seed=seed)
    return result, result.requirements[-1], receiver


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"drift_deg": 0.01}, "faster than the readings can track"),
        ({"gain_drift_db": 0.01}, "faster than the readings can track"),
        ({"isolation_db": 25}, "leak is given as the hardware"),
        ({"step_db": 0.5}, "finely resolved"),
    ],
)
def test_readings_that_do_not_fit_leave_the_nulls_unverified(fault, said):
    result, row, _ = on_a_bench(STRONG, **fault)
    assert (row.outcome, row.limit, result.met) == ("unverified", -25, False)
    assert "could not be verified" in result.warnings[0]
    assert said in " ".join(result.notes)


@pytest.mark.parametrize("seed", range(3))
def test_a_cluster_of_jammers_is_worked_on_until_it_is_gone(seed):
    result, row, receiver = on_a_bench([(angle, 45) for angle in range(28, 35)], seed)
    assert receiver.sinr_db(result.design) > 27
    assert receiver.jamming_db(result.design) < row.interval[1]
    least_db = float(re.search(r"at least (\S+) dB", " ".join(result.notes))[1])
    assert least_db == pytest.approx(-row.interval[1], abs=0.1)


def test_a_faint_jammer_on_the_first_sidelobe_is_looked_for():
    result, _, receiver = on_a_bench([(31, 40), (-7, -3)])
    assert receiver.jamming_db(result.design) < -25


@pytest.mark.parametrize("fault", [{"isolation_db": 42}, {"drift_deg": 5e-5}])
def test_nulls_that_are_not_where_the_fit_says_are_moved(fault):
    levels = []
    for seed in range(3):
        result, _, receiver = on_a_bench(STRONG, seed, **fault)
        levels.append(receiver.jamming_db(result.design))
    assert np.median(levels) < -29


def test_a_signal_under_the_noise_is_judged_with_the_noise():
    result, row, receiver = on_a_bench([(40, 50)], elements=16, noise_db=30)
    assert (row.met, row.limit, row.against) == (True, -25, "it and the noise")
    assert receiver.jamming_db(result.design) < -30


def test_a_run_that_is_stopped_at_once_claims_nothing():
    cancel = threading.Event()
    cancel.set()
    result = tm.adapt_nulls(uniform(8), Receiver(STRONG), snapshots=SNAPSHOTS, cancel=cancel)
    assert (result.stopped, result.outcome) == (True, "unverified")


def test_the_fits_slopes_are_those_of_its_readings():
    rng = np.random.default_rng(0)
    evidence = Evidence(np.exp(0.2j * rng.standard_normal(6)), 0.1, SNAPSHOTS, Halt())
    estimate = Estimate(rng.standard_normal((2, 6)), 0.3, 0.05 * rng.standard_normal(6))
    evidence.add(rng.random((30, 6)), rng.uniform(5, 20, 30))
    residuals, _ = evidence._misfit(estimate)
    differences = [
        evidence._misfit(estimate.stepped(step))[1] - evidence._misfit(estimate.stepped(-step))[1]
        for step in 1e-6 * np.eye(len(estimate.vector))
    ]
    downhill = evidence._normal_equations(estimate, residuals)[1]
    assert -2 * downhill == pytest.approx(np.array(differences) / 2e-6, abs=0.01)
