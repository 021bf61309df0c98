"""From one channel of samples to bearings."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainccinv

from ... import checks
from ...errors import InputError
from ...geometry.products import one_thread
from ...model.design import Design
from ...model.direction import Direction
from ...numpy_types import Bools, Complexes, Floats
from .bearings import Assessment, Bearing, Bearings
from .folding import Folding, Switching, modulation_of, slip
from .models import Band, Fit, Model, Tones, orthonormal
from .notes import notes_on
from .search import MOST_SOURCES, search
from .sky import Sky
from .spectra import clock_error, steady_part, strongest_line

#: With fewer periods than this, the harmonics' bands run into each other.
FEWEST_BAND_PERIODS = 24
FEWEST_SAMPLES, _MOST_TONE_SAMPLES = 8, 2**15
_SETTLING_SAMPLES = 3
# If more of the samples than this fit badly, the fault is the model's and not theirs.
_MOST_UNSETTLED = 0.4
# The median of n exponential powers is about n - 1/3, and is itself this uncertain.
_MEDIAN_SHORTFALL, _MEDIAN_MARGIN = 1 / 3, 1.2
_BY_CHANCE = 1e-4
_NEAR_ZERO_BINS = 2.5
_TERMS = (2, 3, 5, 7, 10, 14, 20, 28, 40)

#: Takes the direction of a fit's first source and its start, in seconds. The least is the best.
Preference = Callable[[Direction, float], float]


@dataclass(frozen=True)
class Prepared:
    """Samples against the switches' own time, from the whole period at `first`."""

    times: Floats
    values: Complexes
    first: int
    #: The whole offset that was taken out, and the range of what is left.
    centre: int
    offset_range: tuple[float, float]
    clock_error: float | None


def checked_samples(samples: ArrayLike, times_s: ArrayLike) -> tuple[Complexes, Floats]:
    values, times = np.asarray(samples), checks.numbers("times_s", times_s)
    if values.ndim != 1 or values.dtype.kind not in "cfiu":
        raise InputError("the samples must be one channel: a list of complex numbers")
    if len(values) != len(times):
        raise InputError(f"there are {len(values):,} samples, but {len(times):,} times")
    if len(values) < FEWEST_SAMPLES:
        raise InputError(f"a bearing needs at least {FEWEST_SAMPLES} samples, not {len(values)}")
    if not np.isfinite(values).all():
        raise InputError(f"sample {np.isfinite(values).argmin() + 1:,} is not a finite number")
    if times.min() == times.max():
        raise InputError("the samples' times are all the same")
    values = values.astype(np.complex128)
    # Any size is the same to a bearing, but not to the arithmetic.
    values /= max(np.abs(values.real).max(), np.abs(values.imag).max()) or 1.0
    return values, times


def _unsettled(model: Tones, fit: Fit) -> Bools:
    """The samples in cells near an edge that fit far worse than the others."""
    folding = model.folding
    power = np.bincount(folding.cells, np.abs(fit.residual[:, 0]) ** 2)
    usual = np.median(power / (folding.counts - _MEDIAN_SHORTFALL))
    most = gammainccinv(folding.counts, _BY_CHANCE / len(power))
    is_bad = power > _MEDIAN_MARGIN * usual * most
    is_bad &= folding.is_near_an_edge(fit.guess.start, _SETTLING_SAMPLES)
    return is_bad[folding.cells]


def _varies(model: Tones, fit: Fit) -> bool:
    """Whether a source's amplitude changes from period to period, which a tone's does not."""
    folding, noise = model.folding, model.noise(fit)[0]
    left, counts = folding.sums(fit.residual[:, 0]), folding.counts_by_period
    for passed, offset in zip(model.passed(fit.guess), fit.guess.offsets, strict=True):
        matched = left @ (passed.conj() * folding.turned_back(np.array([offset]))[0])
        sizes = counts @ np.abs(passed) ** 2
        changes = np.abs(matched[sizes > 0]) ** 2 / sizes[sizes > 0]
        if changes.sum() > noise * gammainccinv(len(changes), _BY_CHANCE):
            return True
    return False


def _criterion(model: Tones, fit: Fit) -> float:
    """Like Schwarz's: the less the better, with a price for each number that is fitted."""
    count, unknowns = len(model.data), fit.basis.shape[1] + len(fit.guess.offsets)
    return count * math.log(model.noise(fit)[0]) + 0.75 * unknowns * math.log(count)


def _with_envelopes(tones: Tones, fits: list[Fit], sources: int) -> tuple[Tones, list[Fit]]:
    """A short signal that is no tone may look like several, or like one that fits badly."""
    most = min(1.6 * tones.folding.span + 4, len(tones.data) / (3 * sources))
    richer = [tones.with_terms(terms) for terms in _TERMS if terms <= most]
    best, guess, misses = (tones, fits), fits[0].guess, 0
    least = _criterion(tones, fits[0])
    if len(guess.offsets) == 1 and all(_criterion(m, m.fit(guess)) > least for m in richer):
        return best
    for model in richer:
        found = search(model, sources)
        if found and _criterion(model, found[0]) < least:
            best, least, misses = (model, found), _criterion(model, found[0]), 0
        elif (misses := misses + 1) > 2:
            break
    return best


class Finder:
    """Keeps what does not depend on the samples."""

    def __init__(
        self,
        design: Design,
        sources: int = 1,
        max_offset_hz: float | None = None,
        synchronised: bool = True,
        theta_deg: float | None = None,
    ) -> None:
        self.hertz, self.is_synchronised = modulation_of(design), bool(synchronised)
        self.sources = checks.integer("the number of sources", sources, 1, MOST_SOURCES)
        given = checks.optional(checks.number, "the largest offset (Hz)", max_offset_hz, 0)
        self._most_offset = 0.5 if given is None else given / self.hertz
        self.sky, self.switching = Sky(design, theta_deg), Switching(design)
        between = np.append(self.switching.edges + 1e-4, 0.0)
        states = orthonormal(self.switching.at(between)).shape[1]
        if states < 2:
            raise InputError(
                "nothing is switching in this design, or all of its elements switch alike, so one "
                "receiver cannot tell directions apart"
            )
        if states <= self.sources:
            raise InputError(
                f"this design has {states} independent waveforms, which can find at most "
                f"{states - 1} of the {self.sources} sources"
            )

    def prepared(self, values: Complexes, times_s: Floats) -> Prepared:
        times = times_s * self.hertz
        first = math.floor(times.min())
        times -= first
        centre, (low, high) = 0, (-self._most_offset, self._most_offset)
        if self._most_offset > 1.5:
            most = min(self._most_offset, 0.5 / np.median(np.diff(np.unique(times[:10_000]))))
            centre, reach = strongest_line(times, values, most), self.switching.orders[-1]
            values = values * np.exp(-2j * np.pi * centre * times)
            low, high = max(-most - centre, -reach), min(most - centre, reach)
        error = None if self.is_synchronised else clock_error(self.switching, times, values)
        return Prepared(times * (1 + (error or 0.0)), values, first, centre, (low, high), error)

    def _folding(self, times: Floats) -> Folding:
        return Folding(self.switching, times, self.is_synchronised)

    def band(self, given: Prepared) -> Band:
        folding, values = self._folding(given.times), given.values
        # No one can say which side of an edge these came from.
        if 0 < folding.counts[folding.is_on_edge].sum() <= len(values) / 4:
            is_kept = ~folding.is_on_edge[folding.cells]
            folding, values = self._folding(given.times[is_kept]), values[is_kept]
        return Band(self.sky, folding, given.offset_range, values)

    def _tones(self, given: Prepared) -> tuple[Tones, list[Fit]]:
        model = Tones(self.sky, self._folding(given.times), given.offset_range, given.values)
        fits = search(model, self.sources)
        # The worst samples spoil the fit, which hides those that are less bad.
        for _ in range(2):
            if not fits or not (is_left_out := _unsettled(model, fits[0])).any():
                break
            if np.count_nonzero(~is_left_out) <= (1 - _MOST_UNSETTLED) * len(given.times):
                break
            folding = self._folding(model.folding.times[~is_left_out])
            model = Tones(self.sky, folding, given.offset_range, model.data[~is_left_out, 0])
            fits = search(model, self.sources)
        return model, fits

    def _fits(self, given: Prepared) -> tuple[Model, list[Fit]]:
        is_short = np.ptp(given.times) < FEWEST_BAND_PERIODS
        if is_short or len(given.times) <= _MOST_TONE_SAMPLES:
            tones, fits = self._tones(given)
            if is_short:
                return _with_envelopes(tones, fits, self.sources) if fits else (tones, fits)
            if fits and not _varies(tones, fits[0]):
                return tones, fits
        band = self.band(given)
        return band, search(band, self.sources)

    def start_s(self, given: Prepared, start: float) -> float:
        """In the middle of the samples, where an error of the clock matters least."""
        middle = math.floor(float(given.times.min() + given.times.max()) / 2)
        return (given.first + (middle + start % 1) / (1 + (given.clock_error or 0.0))) / self.hertz

    def _preferred(
        self,
        given: Prepared,
        tied: list[Fit],
        fits: list[Fit],
        prefer: Preference,
        is_decisive: bool,
    ) -> list[Fit]:
        """The fits, with the preferred one of those that are `tied` first."""

        def distance(fit: Fit) -> float:
            direction = self.sky.direction(fit.guess.points[~fit.guess.is_steady][0])
            return prefer(direction, self.start_s(given, fit.guess.start))

        steady = fits[0].guess.is_steady.sum()
        chosen = min((fit for fit in tied if fit.guess.is_steady.sum() == steady), key=distance)
        near = 0.25 / len(self.switching.edges) if is_decisive else 1.0
        others = [fit for fit in fits if slip(fit.guess.start, chosen.guess.start) <= near]
        return [chosen, *(fit for fit in others if fit is not chosen)]

    def without_steady(
        self,
        values: Complexes,
        times_s: Floats,
        prefer: Preference | None = None,
        is_decisive: bool = False,
    ) -> tuple[Complexes, Bearings | None]:
        """The samples less a radio's own offset at 0 Hz, and their bearings, if there is one.

        A source near broadside looks just like it, so it goes only if the sources are elsewhere.
        """
        span_s = float(np.ptp(times_s))
        is_long = span_s * self.hertz >= FEWEST_BAND_PERIODS
        if is_long and (steady := steady_part(times_s * self.hertz, values)):
            found = self._bearings(values - steady, times_s, prefer, is_decisive, has_steady=True)
            from_zero = [slip(each.offset_hz / self.hertz, 0) for each in found]
            if found and min(from_zero) * self.hertz * span_s > _NEAR_ZERO_BINS:
                return values - steady, found
        return values, None

    @one_thread()
    def find(
        self,
        samples: ArrayLike,
        times_s: ArrayLike,
        prefer: Preference | None = None,
        is_decisive: bool = False,
    ) -> Bearings:
        """`prefer` chooses among fits that are tied. If it `is_decisive`, the others go."""
        values, times = checked_samples(samples, times_s)
        found = self.without_steady(values, times, prefer, is_decisive)[1]
        return found or self._bearings(values, times, prefer, is_decisive)

    def _bearings(
        self,
        values: Complexes,
        times_s: Floats,
        prefer: Preference | None = None,
        is_decisive: bool = False,
        has_steady: bool = False,
    ) -> Bearings:
        given = self.prepared(values, times_s)
        model, fits = self._fits(given) if given.values.any() else (None, [])
        if model is None or not fits:
            return Bearings(notes=notes_on(self.sky, [], self.sources))
        if prefer is not None and len(fits) > 1 and not fits[0].guess.is_steady.all():
            fits = self._preferred(given, Assessment(model, fits).tied, fits, prefer, is_decisive)
        assessment = Assessment(model, fits)
        hertz = self.hertz * (1 + (given.clock_error or 0.0))
        found = [assessment.bearing(each, hertz, given.centre) for each in assessment.switched]
        found = _in_order(found, hertz / model.folding.span)
        notes = notes_on(
            self.sky,
            found,
            self.sources,
            has_steady=has_steady or bool(fits[0].guess.is_steady.any()),
            misfit=max(assessment.misfits.values(), default=1.0),
            is_synchronised=self.is_synchronised,
        )
        if self.is_synchronised or not found:
            return Bearings(tuple(found[: self.sources]), notes)
        ppm = None if given.clock_error is None else 1e6 * given.clock_error
        start_s = self.start_s(given, fits[0].guess.start)
        return Bearings(tuple(found[: self.sources]), notes, start_s, ppm)


def _in_order(found: list[Bearing], resolution_hz: float) -> list[Bearing]:
    """Strongest first, but for what may be the radio's own steady offset."""
    is_at_zero = [abs(bearing.offset_hz) < resolution_hz / 2 for bearing in found]
    doubts = [
        bearing.may_be_unswitched and at_zero and not all(is_at_zero)
        for bearing, at_zero in zip(found, is_at_zero, strict=True)
    ]
    order = sorted(range(len(found)), key=lambda n: (doubts[n], -found[n].snr_db))
    return [found[n] for n in order]


def find_directions(
    design: Design,
    samples: ArrayLike,
    times_s: ArrayLike,
    *,
    sources: int = 1,
    max_offset_hz: float | None = None,
    synchronised: bool = True,
    theta_deg: float | None = None,
) -> Bearings:
    r"""Find the directions of transmitters from the one receiver behind the switches.

    Parameters
    ----------
    design : Design
        The array and its switching, with its modulation frequency.
    samples : array_like
        Complex, at baseband.
    times_s : array_like
        Each sample's time, in seconds. They may be uneven.
    sources : int, default 1
        The most to report, up to 3. Each may be a tone, or any signal that is narrower than fp.
    max_offset_hz : float, optional
        How far the carrier may be from 0 Hz. Without it, half the modulation frequency.
    synchronised : bool, default True
        Whether a period starts at time 0. If not, the start is found, and so is an error of the
        switches' clock of up to 200 ppm.
    theta_deg : float, optional
        On a planar array, the θ of every source, in degrees: 90 for a ring that looks at the
        horizon.

    Returns
    -------
    Bearings
        A sequence, strongest first, which is empty if no source stands out of the noise. Each has
        ``angle_deg``, ``phi_deg``, its standard error ``error_deg``, the half-width
        ``interval_deg`` of its 95% interval, ``snr_db``, ``offset_hz`` and the ``rivals`` that
        fit as well. The sequence has ``notes``, ``start_s`` and ``clock_ppm``.

    Raises
    ------
    InputError
        If the design has no modulation frequency or does not switch, or an argument is out of
        range.

    Notes
    -----
    The bearings are those of the greatest likelihood in white noise, for the samples

    .. math::
        y(t) = \sum_k s_k(t) \sum_n w_n(t)\,e_n(\theta_k, \varphi_k) + \text{noise}

    where w is what the switches pass, and e each element's term in the pattern.

    Examples
    --------
    >>> import tmcore as tm
    >>> line = tm.preset("finder-line")
    >>> heard = tm.simulate_recording(line, [tm.Source(23)], snr_db=20)
    >>> round(tm.find_directions(line, heard.samples, heard.times_s)[0].angle_deg)
    23
    """
    return Finder(design, sources, max_offset_hz, synchronised, theta_deg).find(samples, times_s)
