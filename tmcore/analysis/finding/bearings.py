"""Bearings, and how sure they are."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.special import gammainccinv

from ...model.direction import Direction
from ...numpy_types import Floats
from .folding import slip
from .models import Fit, Model, energy, orthonormal
from .search import TIE, jacobian

_MISFIT_BY_CHANCE = 1e-3
# Shares of a source's energy that the design fails to explain. Past the second, its bearing may be
# on any lobe.
_POOR_SHARE, _MOST_WRONG_SHARE = 0.005, 0.25
# Where the edges fall among the samples moves a cost by up to this share of the sources' energy,
# so it cannot decide between two starts.
_START_SHARE = 0.004
#: The errors of a bearing that says nothing.
_ANY_DIRECTION_DEG, _WHOLE_SKY_DEG = 90.0, 180.0


@dataclass(frozen=True)
class Bearing:
    """One source. On a line `angle_deg` is from broadside, and on a plane it is θ."""

    angle_deg: float
    phi_deg: float
    #: The root mean square of the angle to the true direction.
    error_deg: float
    #: The true direction is within this angle 95% of the time.
    interval_deg: float
    #: Its power over the noise's, in one sample.
    snr_db: float
    offset_hz: float
    #: Other directions that fit the samples about as well. Both errors include them.
    rivals: tuple[Direction, ...] = ()
    #: Whether a signal that does not pass the switches would look the same.
    may_be_unswitched: bool = False

    @property
    def direction(self) -> Direction:
        return Direction(self.angle_deg, self.phi_deg)

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "rivals": [rival._asdict() for rival in self.rivals]}


@dataclass(frozen=True)
class Bearings(Sequence[Bearing]):
    """The sources that were found, strongest first, and what the user should know of them."""

    found: tuple[Bearing, ...] = ()
    notes: tuple[str, ...] = ()
    #: If the switches were not synchronised: when a period starts, and how fast their clock runs.
    start_s: float | None = None
    clock_ppm: float | None = None

    def __len__(self) -> int:
        return len(self.found)

    def __getitem__(self, index: Any) -> Any:
        return self.found[index]

    def to_dict(self) -> dict[str, Any]:
        return {
            "bearings": [bearing.to_dict() for bearing in self.found],
            "notes": list(self.notes),
            "start_s": self.start_s,
            "clock_ppm": self.clock_ppm,
        }


def _gain_errors(model: Model, fit: Fit, source: int) -> tuple[float, float]:
    """What a free gain for each element would explain of the residual, and its degrees of freedom.

    Cables and antennas that differ from the design's give errors that no averaging takes away.
    """
    amplitudes = fit.amplitudes[source]
    mixture = np.linalg.svd(amplitudes[:1], full_matrices=False)[2][0].conj()
    signal = model.carriers(fit.guess)[source] @ (amplitudes @ mixture)
    gates = model.folding.gates(fit.guess.start)[model.cells]
    basis = orthonormal(fit.outside(gates * signal[:, None]))
    freedom = max(basis.shape[1] - model.sky.dimensions / 2, 0.5)
    return energy(basis.conj().T @ (fit.residual @ mixture)), freedom


def _energies(model: Model, fit: Fit) -> list[float]:
    """Each source's, behind the switches."""
    terms = model.carriers(fit.guess) * model.passed(fit.guess)[:, model.cells, None]
    return [
        float(np.vdot(amplitudes, columns.conj().T @ columns @ amplitudes).real)
        for columns, amplitudes in zip(terms, fit.amplitudes, strict=True)
    ]


def _covariance(model: Model, fit: Fit) -> Floats:
    """Of all the unknowns, for a noise power of 1."""
    # The same curvature comes from a few mixtures of the data's columns.
    quick = model.for_search
    moves = jacobian(quick, fit if quick is model else quick.fit(fit.guess))
    curvature = 2 * (moves.conj() @ moves.T).real
    # An unknown that the samples say nothing of must not make the others unknown too.
    scale = curvature.diagonal() + 1e-9 * energy(model.data)
    return np.linalg.inv(curvature + 1e-10 * np.diag(scale)).astype(np.float64)


def _radius_95(deviations: Floats) -> float:
    """Satterthwaite's rule, which is exact for a line and for a circle."""
    variance = float(np.sum(deviations**2)) + 1e-30
    half_freedom = variance**2 / (float(np.sum(deviations**4)) + 1e-60) / 2
    return math.sqrt(variance * gammainccinv(half_freedom, 0.05) / half_freedom)


class Assessment:
    """The bearings of the first of some fits, in the light of the others."""

    def __init__(self, model: Model, fits: list[Fit]) -> None:
        self._model, self._fits, fit = model, fits, fits[0]
        self._noise = model.noise(fit)[0]
        self._covariance, self._energies = _covariance(model, fit), _energies(model, fit)
        self.switched = np.flatnonzero(~fit.guess.is_steady).tolist()
        self._unexplained = model.unexplained(fit)
        #: For each source, by how much its errors' variance exceeds what noise alone gives.
        self.misfits: dict[int, float] = {}
        self._is_lost: dict[int, bool] = {}
        for source in self.switched:
            wrong, freedom = self._wrong_energy(source)
            self.misfits[source] = max(wrong / (self._noise * freedom), 1.0)
            self._is_lost[source] = wrong > _MOST_WRONG_SHARE * self._energies[source]

    def _wrong_energy(self, source: int) -> tuple[float, float]:
        """What of a source's signal the design does not explain; 0 if noise may account for it."""
        model, fit = self._model, self._fits[0]
        wrong, freedom = _gain_errors(model, fit, source)
        wrong = max(wrong, self._unexplained)
        if wrong < self._noise * gammainccinv(freedom, _MISFIT_BY_CHANCE):
            return 0.0, freedom
        # Where the fit is poor, other sources with the same signal may be its ghosts.
        if wrong > _POOR_SHARE * self._energies[source]:
            others = set(range(len(fit.guess.offsets))) - {source}
            ghosts = [other for other in others if model.are_coherent(fit, source, other)]
            wrong += sum(self._energies[ghost] for ghost in ghosts)
        return wrong, freedom

    def _lead(self, other: Fit) -> float:
        """The logarithm of the odds of the first fit against another."""
        first = self._fits[0]
        unit = self._noise * max(self.misfits.values(), default=1.0)
        if slip(first.guess.start, other.guess.start) > 2 * self._model.folding.width:
            unit = max(unit, _START_SHARE * sum(self._energies) / TIE)
        return (other.cost - first.cost) / unit

    @property
    def tied(self) -> list[Fit]:
        """The first fit, and those that the samples cannot tell from it."""
        return [fit for fit in self._fits if self._lead(fit) < TIE]

    def _deviations(self, source: int) -> Floats:
        model, size = self._model, self._model.sky.dimensions
        own = slice(source * size, (source + 1) * size)
        # The noise that the amplitudes have taken up makes a source look surer than it is.
        of_noise = model.snapshots * model.envelopes.shape[1] * self._noise / self._energies[source]
        scale = self._noise * self.misfits[source] / max(1 - of_noise, 0.05) ** 2
        point = self._fits[0].guess.points[source]
        return model.sky.deviations_deg(point, scale * self._covariance[own, own])

    def _alternatives(self, source: int, own: Direction) -> list[tuple[Direction | None, float]]:
        """Where each tied fit has the source, if anywhere, and its odds against the best fit."""
        found = []
        for other in self.tied[1:]:
            directions = map(self._model.sky.direction, other.guess.points[~other.guess.is_steady])
            nearest = min(directions, key=own.degrees_to, default=None)
            if other.guess.is_steady.sum() <= self._fits[0].guess.is_steady.sum():
                found.append((nearest, math.exp(min(-self._lead(other), TIE))))
            elif nearest is None or own.degrees_to(nearest) > _radius_95(self._deviations(source)):
                found.append((None, 0.0))
        return found

    def bearing(self, source: int, hertz: float, centre: float) -> Bearing:
        """`hertz` is fp, and `centre` the offset that was taken out of the samples."""
        model, best = self._model, self._fits[0]
        own, deviations = model.sky.direction(best.guess.points[source]), self._deviations(source)
        alternatives = self._alternatives(source, own)
        others = [(direction, odds) for direction, odds in alternatives if direction is not None]
        distances = np.array([own.degrees_to(direction) for direction, _ in others])
        chances = np.array([odds for _, odds in others]) / (1 + sum(odds for _, odds in others))
        interval, rivals = _radius_95(deviations), list[Direction]()
        for direction, _ in others:
            if all(direction.degrees_to(known) > 2 * interval + 0.01 for known in (own, *rivals)):
                rivals.append(direction)
        # The farthest may be left out, as long as they are unlikely together.
        farthest = np.argsort(-distances)
        reach = distances[farthest][np.cumsum(chances[farthest]) > 0.03].max(initial=0.0)
        interval = max(interval, reach + interval / 2)
        error = math.sqrt(np.sum(deviations**2) + chances @ distances**2)
        may_be_unswitched = len(others) < len(alternatives)
        # Among signals that are surely not switched, it is most likely one more of them.
        if self._is_lost[source] or (may_be_unswitched and best.guess.is_steady.any()):
            error, interval, rivals = _ANY_DIRECTION_DEG, _WHOLE_SKY_DEG, []
        power = max(self._energies[source] / self._noise - model.snapshots, 1e-3)
        return Bearing(
            *own,
            error_deg=error,
            interval_deg=min(float(interval), _WHOLE_SKY_DEG),
            snr_db=10 * math.log10(power / len(model.folding.times)),
            offset_hz=(centre + model.offset(best, source)) * hertz,
            rivals=tuple(rivals),
            may_be_unswitched=may_be_unswitched,
        )
