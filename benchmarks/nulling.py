"""Blind nulling on the paper's four cases, and known directions on large arrays."""

import threading
from functools import partial
from statistics import median

import tmcore as tm
from tmcore.papers.nulling import EXAMPLES, shallowest_db
from tmcore.warmup import warm_analysis, warm_synthesis

from . import report
from .timing import timed

_NULLS_DB = {"null-20-one": -75, "null-20-three": -70, "null-40": -100, "null-100": -85}
_STOP_AFTER_S = (0.3, 1.5, 3.0)


def _blind(name: str) -> None:
    example = EXAMPLES[name]
    times, trials = zip(*(timed(example.blind, seed=seed) for seed in range(10)), strict=True)
    designs = [trial.design for trial in trials]
    readings = median(design.origin.settings["readings"] for design in designs)
    report.show(f"{name}: null", median(map(shallowest_db, designs)), "dB", most=_NULLS_DB[name])
    report.show("  SINR", median(tm.sinr_db(design) or 0.0 for design in designs), "dB", least=40)
    report.show("  loss", median(tm.analyze(d, ()).loss_percent or 0.0 for d in designs), "%")
    report.show("  readings", readings, most=12 * example.elements)
    report.show("  slowest run", max(times), "s", most=5)


def _stop_delay_s(run: partial[tm.Result], after_s: float) -> float:
    cancel = threading.Event()
    threading.Timer(after_s, cancel.set).start()
    return timed(run, cancel=cancel)[0] - after_s


def _large(elements: int, within_s: float) -> None:
    scenario = tm.Scenario(jammers=[tm.Source(10, 50), tm.Source(-33, 50)])
    array = tm.Design(tm.LinearArray.uniform(elements), scenario=scenario)
    run = partial(tm.optimize_null, tm.apply_taper(array, "taylor", sll_db=-30))
    took_s, result = timed(run)
    report.show(f"Known directions, {elements} elements", took_s, "s", most=within_s)
    report.show("  requirements missed", sum(not row.met for row in result.requirements), most=0)
    delay_s = max(_stop_delay_s(run, after_s) for after_s in _STOP_AFTER_S)
    report.show("  slowest answer to Stop", delay_s, "s", most=1)


def main() -> None:
    warm_analysis()
    warm_synthesis()
    for name in _NULLS_DB:
        _blind(name)
    for elements, within_s in ((128, 20), (256, 20), (512, 90)):
        _large(elements, within_s)
    report.finish()


if __name__ == "__main__":
    main()
