"""The solvers against pyswarms and SciPy on the 16-element shift problem, and large arrays."""

import contextlib
import hashlib
import logging
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

import tmcore as tm
from tmcore.numpy_types import Floats
from tmcore.warmup import warm_analysis, warm_synthesis

from . import report
from .engine import chebyshev
from .timing import timed

_SEEDS = range(20)
_TARGET_DB = -19.65
_DESIGN = chebyshev(16)
_FEEDS = tm.excitations(_DESIGN, 1)[0] / _DESIGN.pulses.duration.sum()
_STEERING = np.exp(2j * np.pi * np.outer(_DESIGN.array.x, np.linspace(-1, 1, 257)))


def _peer_cost(starts: Floats) -> Floats:
    """SBL1 of a whole swarm at once, on 257 angles."""
    fields = (_FEEDS * np.exp(-2j * np.pi * starts)) @ _STEERING
    return 10 * np.log10((fields.real**2 + fields.imag**2).max(axis=-1))


def _level(design: tm.Design) -> float:
    return tm.sideband_level_db(design, [1]) or 0.0


def _pyswarms(seed: int) -> tm.Design:
    from pyswarms.single import GlobalBestPSO

    np.random.seed(seed)  # noqa: NPY002  (pyswarms has no generator of its own)
    swarm = GlobalBestPSO(10, 16, {"c1": 2, "c2": 2, "w": 0.4}, bounds=(np.zeros(16), np.ones(16)))
    return _DESIGN.with_pulses(start=swarm.optimize(_peer_cost, 1000, verbose=False)[1])


def _scipy_de(seed: int) -> tm.Design:
    options = {"vectorized": True, "updating": "deferred", "polish": False, "rng": seed}
    found = differential_evolution(lambda x: _peer_cost(x.T), [(0, 1)] * 16, **options)
    return _DESIGN.with_pulses(start=found.x)


def _ours(method: str, seed: int) -> tm.Design:
    return tm.optimize_shift(_DESIGN, method=method, seed=seed).design


def _scored(run: Callable[..., tm.Design], *args: Any) -> tuple[float, float]:
    """A run's time, and the exact SBL1 of its design."""
    seconds, design = timed(run, *args)
    return seconds, _level(design)


def _time_to_target(seed: int) -> float:
    """From the call to the first result at the target, set-up included."""
    seconds, result = timed(tm.optimize_shift, _DESIGN, seed=seed)
    reached = next((s.elapsed_s for s in result.history if s.cost <= _TARGET_DB), np.inf)
    return seconds - result.elapsed_s + reached


def _against_peers() -> None:
    runs = [
        (_scored(_pyswarms, s), _scored(_ours, "pso", s), _scored(_ours, "auto", s)) for s in _SEEDS
    ]
    (peer_s, peer_db), (pso_s, pso_db), (auto_s, auto_db) = np.median(runs, axis=0)
    report.show(f"pyswarms, median of {len(_SEEDS)} seeds ({peer_db:.2f} dB)", peer_s, "s")
    report.show("Our PSO: times as fast", peer_s / pso_s, "×", least=5)
    report.show("Our PSO: median SBL1", pso_db, "dB", most=round(peer_db, 2))
    report.show(f"auto, whole run ({auto_db:.2f} dB)", auto_s, "s")
    reached = sum(run[2][1] <= _TARGET_DB for run in runs) / len(runs)
    report.show(f"auto: share of seeds that reach {_TARGET_DB} dB", reached, least=0.9)
    target_s = np.median([_time_to_target(seed) for seed in _SEEDS])
    report.show(
        "auto reaches that: times sooner than pyswarms finishes", peer_s / target_s, "×", least=1
    )
    de_s, de_db = np.median([_scored(_scipy_de, seed) for seed in range(3)], axis=0)
    report.show(f"SciPy's DE, median of 3 seeds ({de_db:.2f} dB)", de_s, "s")
    report.show("auto reaches its target: times sooner than that", de_s / target_s, "×", least=20)


def _on_threads(count: int, design: tm.Design) -> Any:
    with ThreadPoolExecutor(count) as pool:
        return tm.optimize_shift(design, executor=pool)


def _hashing(count: int) -> None:
    """Work that never holds the GIL, so it shows what the machine's two cores give just now."""
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(hashlib.sha512, [bytes(4_000_000)] * 16))


def _cores() -> None:
    for elements in (16, 64):
        runs: list[Any] = [partial(_on_threads, count, chebyshev(elements)) for count in (1, 2)]
        runs += [partial(_hashing, count) for count in (1, 2)]
        # Round by round, since the machine's own speed changes from one second to the next.
        times = np.array([[timed(run)[0] for run in runs] for _ in range(21)])
        ours, most = np.median(times[:, ::2] / times[:, 1::2], axis=0)
        name = f"Restarts on two cores against one, {elements} elements"
        report.show(name, ours, "×", least=1.6)
        report.show("  hashing, in the same rounds", most, "×")


def _sizes() -> None:
    large = chebyshev(256)
    for name, run in (
        ("shift", partial(tm.optimize_shift, large)),
        ("joint", partial(tm.optimize_joint, large, sll_db=-30, hpbw_deg=0.5)),
        ("split", partial(tm.optimize_split, large, 2)),
    ):
        seconds, result = timed(run)
        met = "" if result.met else ", a limit missed"
        report.show(
            f"256 elements, {name} (SBL1 {_level(result.design):.2f} dB{met})",
            seconds,
            "s",
            most=30,
        )


def main() -> None:
    warm_analysis()
    warm_synthesis()
    # pyswarms logs to a file in the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        logging.disable(logging.INFO)
        _against_peers()
    _cores()
    _sizes()
    report.finish()


if __name__ == "__main__":
    main()
