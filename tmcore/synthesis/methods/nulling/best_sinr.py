"""The durations with the best SINR, for when nulls would cost the main beam."""

import math

import numpy as np

from ....analysis.interference import source_powers
from ....cancel import Halt
from ....numpy_types import Floats
from .programme import CarrierModel

# SciPy's default of one iteration a variable often runs out.
_ITERATIONS_A_VARIABLE = 30


def sinr_rows(carrier: CarrierModel) -> tuple[Floats, Floats]:
    """The signal's real row and the jammers', each of which gives a field over the noise's."""
    scenario = carrier.design.scenario
    places = [source.direction.uv for source in scenario.sources]
    sizes = np.sqrt(source_powers(scenario)) * carrier.scale
    parts = (carrier.fields(places[1:]), carrier.cross_polar(places[1:]))
    jammers = np.vstack([sizes[1:, None] * part for part in parts if len(part)] or [parts[0]])
    return sizes[0] * carrier.in_phase(places[0]), np.vstack([jammers.real, jammers.imag])


def sinr(signal: Floats, jamming: Floats, durations: Floats) -> float:
    unwanted = np.sum(np.sum(jamming * durations, axis=1) ** 2)
    return float(np.sum(signal * durations) ** 2 / (unwanted + 1))


def best_sinr(
    signal: Floats, jamming: Floats, lower: Floats, upper: Floats, halt: Halt
) -> tuple[Floats, bool]:
    """The least mean square error over the receiver's gain, and whether the solvers converged."""
    from scipy.optimize import lsq_linear, minimize_scalar

    rows = np.vstack([signal, jamming])
    size, whole = max(np.abs(rows).max(), 1e-300), np.abs(signal).sum()
    found = {math.inf: (upper, False)}

    def cost(log_share: float) -> float:
        if halt.is_set():
            return 0.0
        wanted = np.zeros(len(rows))
        wanted[0] = whole * math.exp(log_share)
        limit = _ITERATIONS_A_VARIABLE * len(signal)
        fit = lsq_linear(
            rows / size,
            wanted / size,
            (lower, upper + 1e-12),
            method="bvls",
            tol=1e-14,
            max_iter=limit,
        )
        durations = np.clip(fit.x, lower, upper)
        value = -10 * math.log10(sinr(signal, jamming, durations) + 1e-300)
        found[value] = (durations, fit.status > 0)
        return value

    coarse = min(np.arange(-8.0, 17.0, 2.0).tolist(), key=cost)
    fine = minimize_scalar(cost, bounds=(coarse - 2, coarse + 2), options={"xatol": 0.02})
    durations, converged = found[min(found)]
    return durations, converged and bool(fine.success)
