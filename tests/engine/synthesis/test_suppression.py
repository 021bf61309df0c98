"""Poli et al.'s pulse-shifting cases, and what goes beyond them."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest
from oracle import chebyshev, plain_level_db, uniform

import tmcore as tm

QUICK = [tm.MultiStart(restarts=2), tm.PSO(iterations=300), tm.DE(population=20, generations=150)]


def loss(design):
    return tm.analyze(design, ()).sideband_loss_percent


def test_poli_16_elements_shifted_in_nine_of_ten_seeds():
    designs = [tm.optimize_shift(chebyshev(), seed=seed).design for seed in range(10)]
    assert sum(plain_level_db(design, 1) <= -19.65 for design in designs) >= 9
    assert all((design.pulses.duration == chebyshev().pulses.duration).all() for design in designs)


def test_64_elements_shifted_with_the_floor_beside_them():
    result = tm.optimize_shift(chebyshev(64))
    assert plain_level_db(result.design, 1) <= -26.7
    assert "-27.86 dB" in result.notes[0]
    assert tm.parseval_floor_db(chebyshev()) == pytest.approx(-21.37, abs=0.005)


def test_poli_16_elements_jointly():
    design = tm.preset("joint-16")
    beam = tm.beam(design, 0)
    assert beam.sll_db <= -30
    assert beam.hpbw_deg <= 8.3
    assert plain_level_db(design, 1) <= -20.5
    assert loss(design) <= 21.6


def test_poli_30_elements():
    both, thrifty = tm.preset("joint-30"), tm.preset("joint-30-low-loss")
    for design in (both, thrifty):
        assert tm.beam(design, 0).sll_db <= -20 + 0.05
        assert tm.beam(design, 0).hpbw_deg <= 3
    assert max(plain_level_db(both, h) for h in (1, 2)) <= -35
    assert plain_level_db(thrifty, 1) <= -32.9
    assert loss(thrifty) <= 3.89


@pytest.mark.parametrize(("pulses", "target"), [(2, -24.2), (4, -27.5)])
def test_splitting_lowers_every_harmonic_and_keeps_the_carrier(pulses, target):
    design = tm.preset(f"split-16-{pulses}")
    angles = np.linspace(-90, 90, 3601)
    worst = max(oracle.plain_power(design, h, angles).max() for h in range(1, 81))
    assert 10 * np.log10(worst / oracle.plain_power(design, 0, [0])[0]) <= target
    assert design.pulses.on_time == pytest.approx(chebyshev().pulses.duration, abs=1e-12)


@pytest.mark.parametrize("solver", QUICK, ids=lambda solver: solver.method)
def test_splitting_keeps_the_minimum_width(solver):
    result = tm.optimize_split(chebyshev(), 3, min_width=0.04, method=solver)
    pulses = result.design.pulses
    for element in np.flatnonzero(pulses.counts > 1):
        rows = pulses.element == element
        order = np.argsort(pulses.start[rows])
        start, width = pulses.start[rows][order], pulses.duration[rows][order]
        assert min(*width, *(np.diff(start, append=start[0] + 1) - width)) >= 0.04 - 1e-9
    assert tm.worst_sideband(result.design).level_db < -18
    assert any("room for fewer pulses" in note for note in result.notes)


@pytest.mark.parametrize("solver", QUICK, ids=lambda solver: solver.method)
def test_every_solver_shifts_and_repeats(solver):
    first, again = (tm.optimize_shift(chebyshev(), method=solver, seed=3).design for _ in range(2))
    assert first == again
    assert plain_level_db(first, 1) < -17.5
    assert (first.origin.method, first.origin.seed, first.origin.settings["method"]) == (
        "shift",
        3,
        solver.method,
    )


@pytest.mark.parametrize("solver", QUICK, ids=lambda solver: solver.method)
def test_every_solver_keeps_locks_and_symmetry(solver):
    before = tm.align(chebyshev(), "random")
    result = tm.optimize_joint(
        before, sll_db=25, hpbw_deg=9, symmetric=True, locked=[2, 15], method=solver
    )
    pulses = result.design.pulses
    assert result.met
    assert (pulses.duration == pulses.duration[::-1]).all()
    assert pulses.start[[1, 14]].tolist() == before.pulses.start[[1, 14]].tolist()
    assert pulses.duration[1] == before.pulses.duration[1]
    assert plain_level_db(result.design, 1) < plain_level_db(before, 1)
    assert {"Ψ SLL", "Ψ beamwidth", "SBL (dB)", "loss (dB)"} <= set(result.history[-1].terms)


@pytest.mark.parametrize("seed", range(4))
def test_shifting_works_on_any_array_and_lowers_both_signs(seed):
    design = oracle.random_design(seed, elements=12)
    shifted = tm.optimize_shift(design, [1, 2], method=QUICK[0]).design
    assert tm.sideband_level_db(shifted, [1, 2]) < tm.sideband_level_db(design, [1, 2]) - 1
    assert tm.excitations(shifted, 0) == pytest.approx(tm.excitations(design, 0))


def test_joint_limits_hold_on_a_steered_irregular_array_of_dipoles():
    positions = np.cumsum(np.random.default_rng(2).uniform(0.42, 0.55, 21))
    array = tm.LinearArray(positions, phases_deg=-360 * positions * np.sin(np.radians(25)))
    design = tm.Design(array, element=tm.ElementPattern("dipole"))
    result = tm.optimize_joint(design, sll_db=-18, hpbw_deg=7.5, method=tm.MultiStart(restarts=4))
    assert result.met, result.summary()


def test_an_impossible_request_returns_the_closest_design_and_says_so():
    result = tm.optimize_joint(chebyshev(), sll_db=-40, hpbw_deg=7, method=QUICK[0])
    missed = [row for row in result.requirements if not row.met]
    assert missed
    assert all("missed by" in str(row) and row.margin < 0 for row in missed)
    assert "closest design" in result.summary()[-1]
    assert tm.beam(result.design, 0).sll_db < -35


def test_a_weight_decides_which_limit_gives_way():
    def sll(weight):
        limits = {"sll_db": -40, "hpbw_deg": 7.5, "weights": (weight, 1, 1)}
        return tm.beam(tm.optimize_joint(chebyshev(), **limits, method=QUICK[0]).design, 0).sll_db

    assert sll(100) < sll(0.01) - 5


def test_stop_keeps_the_best_so_far():
    cancel, seen = threading.Event(), []

    def progress(step):
        seen.append(step)
        cancel.set()

    result = tm.optimize_shift(
        chebyshev(), method=tm.MultiStart(restarts=10_000), progress=progress, cancel=cancel
    )
    assert result.stopped
    assert result.design == seen[0].design
    assert plain_level_db(result.design, 1) < -19


def test_nothing_to_move_and_nothing_to_measure():
    assert "nothing can move" in tm.optimize_shift(uniform(4)).notes[0]
    with pytest.raises(tm.InputError, match="every element is off"):
        tm.optimize_shift(uniform(4).with_pulses(duration=0))
    with pytest.raises(tm.InputError, match="no carrier"):
        tm.optimize_split(tm.ssb(uniform(4)), 2)


def test_a_looser_limit_costs_less():
    points = tm.tradeoff(chebyshev(10), "sll_db", [-30, -24, -18], hpbw_deg=14)
    assert all(point.result.met for point in points)
    assert (np.diff([point.loss_percent for point in points]) < 0).all()
    assert (np.diff([point.sbl_db for point in points]) < 0).all()


def test_a_race_runs_every_solver():
    results = tm.race(tm.optimize_shift, chebyshev(), solvers=QUICK)
    assert list(results) == ["auto", "pso", "de"]
    assert min(results, key=lambda name: results[name].history[-1].cost) == "auto"


def studies(executor):
    restarts = tm.optimize_shift(chebyshev(), method=tm.MultiStart(restarts=4), executor=executor)
    sweep = tm.tradeoff(chebyshev(8), "hpbw_deg", [17, 19], sll_db=-25, executor=executor)
    return [restarts.design, *(point.result.design for point in sweep)]


def test_one_thread_gives_the_same_as_several():
    with ThreadPoolExecutor(1) as alone:
        assert studies(alone) == studies(None)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_a_dask_cluster_gives_the_same_as_threads_and_cancels_quietly(caplog):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        executor = client.get_executor()
        assert studies(executor) == studies(None)
        for _ in range(4):
            cancel, many = threading.Event(), tm.MultiStart(restarts=2000)
            control = {"cancel": cancel, "progress": lambda _, cancel=cancel: cancel.set()}
            assert tm.optimize_shift(chebyshev(), method=many, executor=executor, **control).stopped
        assert not [record for record in caplog.records if record.exc_info]
