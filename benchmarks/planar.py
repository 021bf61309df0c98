"""Planar arrays: maps against a peer, a large analysis, and the optimisers' reference cases."""

import tracemalloc
from functools import partial
from typing import Any

import numpy as np
from phased_array import array_factor_fft, array_factor_uv
from scipy.optimize import linprog

import tmcore as tm
from tmcore.warmup import warm_planar

from . import report
from .timing import side_by_side, timed

_ORDERS, _SINES = [-2, -1, 0, 1, 2], np.linspace(-1, 1, 181)
_SEEDS = range(3)


def chebyshev(side: int) -> tm.Design:
    return tm.apply_taper(tm.Design(tm.PlanarArray.lattice(side, side)))


def _maps() -> None:
    lattice = tm.align(chebyshev(16), "random")
    loose = lattice.replace(
        array=tm.PlanarArray(*np.random.default_rng(0).uniform(-4, 4, (2, 256)))
    )
    rows, (u, v) = tm.excitations(lattice, _ORDERS), np.meshgrid(_SINES, _SINES)

    def by_fft() -> Any:
        return [array_factor_fft(row.reshape(16, 16), 0.5, 0.5, 181, 181) for row in rows]

    def directly() -> Any:
        return [array_factor_uv(u, v, loose.array.x, loose.array.y, row, 2 * np.pi) for row in rows]

    assert np.allclose(directly(), tm.field_uv(loose, _ORDERS, _SINES, _SINES))
    for name, design, peer, rounds, least in (
        ("16×16", lattice, by_fft, 100, 5),
        ("256 loose elements", loose, directly, 8, 200),
    ):
        theirs_s, ours_s = side_by_side(
            peer, partial(tm.field_uv, design, _ORDERS, _SINES, _SINES), rounds=rounds
        )
        report.show(f"Five maps of 181×181, {name}", 1e3 * ours_s, "ms")
        report.show("  times as fast as phased-array-modeling", theirs_s / ours_s, "×", least=least)


def _analysis() -> None:
    sizes = []
    for side in (32, 64):
        design = tm.align(chebyshev(side), "random")
        tracemalloc.start()
        tm.analyze(design)
        sizes.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    seconds, _ = timed(tm.analyze, design.replace(array=tm.PlanarArray.lattice(64, 64, 0.501)))
    report.show(f"analyze, 64×64 ({sizes[1] / 1e6:.0f} MB)", seconds, "s", most=2)
    report.show(
        "  memory grows as N to the power", np.log(sizes[1] / sizes[0]) / np.log(4), most=1.05
    )


def circular() -> tm.Design:
    """80 elements, with the longest on-times that hold -30 dB beyond sin θ = 0.35."""
    array = tm.PlanarArray.lattice(10, 10, radius=2.5)
    places = np.outer(np.linspace(0.35, 1, 66), np.exp(1j * np.radians(np.arange(46)))).ravel()
    keys = np.sort(np.abs([array.x, array.y]), axis=0)
    groups = np.eye(80)[np.unique(keys, axis=1, return_inverse=True)[1].ravel()]
    groups = groups[:, groups.any(axis=0)]
    fields = np.cos(2 * np.pi * np.array([array.lead(uv) for uv in places])) @ groups
    counts = groups.sum(axis=0)
    rows = np.vstack([fields, -fields]) - 10 ** (-30 / 20) * counts
    durations = linprog(-counts, rows, np.zeros(len(rows)), bounds=(0, 1)).x
    return tm.Design(array, tm.Pulses(duration=np.clip(groups @ durations, 0, 1)))


def _worst_db(design: tm.Design) -> float:
    return tm.compare({"": design})[0]["worst_db"]


def _case(name: str, run: Any, most_s: float, **limits: tuple[Any, float | None]) -> None:
    """Each figure is the worst of a few seeds."""
    runs = [timed(run, seed=seed) for seed in _SEEDS]
    report.show(name, max(seconds for seconds, _ in runs), "s", most=most_s)
    for label, (measure, most) in limits.items():
        report.show(f"  {label}", max(measure(result.design) for _, result in runs), most=most)


def main() -> None:
    warm_planar()
    _maps()
    _analysis()

    def loss(design: tm.Design) -> Any:
        return tm.analyze(design, ()).loss_percent

    def shift(design: tm.Design) -> Any:
        return partial(tm.optimize_shift, design, "all")

    _case("Shift, 8×8", shift(chebyshev(8)), 1.5, worst=(_worst_db, -25.9), loss=(loss, None))
    report.show("80 elements in a circle: loss before", loss(circular()), "%")
    _case("Shift, those", shift(circular()), 20, worst=(_worst_db, -27.5), loss=(loss, 29))
    scatter = partial(tm.optimize_code, tm.Design(chebyshev(8).array), 8, scatter=True)
    _case("Scattering code, 8×8, ±1 in 8 slots", scatter, 20, peak=(tm.highest_peak_db, 8))
    _case("Shift, 32×32", shift(chebyshev(32)), 60, worst=(_worst_db, None))
    report.finish()


if __name__ == "__main__":
    main()
