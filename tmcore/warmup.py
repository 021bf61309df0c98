"""Compile the kernels, or load them from the cache, ahead of use: `python -m tmcore.warmup`."""

import tmcore as tm


def _examples() -> list[tm.Design]:
    plain = tm.apply_taper(tm.Design(tm.LinearArray.uniform(4)))
    table = tm.ElementPattern("table", angles_deg=[-90, 0, 90], levels_db=[-9, 0, -6])
    irregular = plain.replace(array=tm.LinearArray([0, 0.4, 1.1, 1.5]), element=table)
    long = tm.apply_taper(
        tm.Design(tm.LinearArray.uniform(128), element=tm.ElementPattern("dipole"))
    )
    return [plain, irregular, long, tm.ssb(plain, 10, 0.1)]


def warm_analysis() -> None:
    """Everything that measuring or drawing a design needs."""
    for design in _examples():
        tm.analyze(design, [1])
        tm.pattern_db(design, [0, 1], [0.0])
        tm.instantaneous_db(design, [0.0], [0.0])
        tm.check_masks(design, tm.Goals([tm.BeamGoal(0), tm.BeamGoal.cosecant_squared(1)]))
    tm.tolerance_study(_examples()[0], trials=2)


def warm_synthesis() -> None:
    """Everything that the optimisers need."""
    design = _examples()[0].replace(scenario=tm.Scenario(jammers=[tm.Source(50, 30)]))
    tm.optimize_shift(design, method=tm.MultiStart(restarts=1))
    tm.optimize_null(design, sll_db=-20, method=tm.PSO(iterations=2))
    tm.track_nulls(design)


if __name__ == "__main__":
    warm_analysis()
    warm_synthesis()
