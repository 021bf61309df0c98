"""The search for the most likely sources: a scan for one more, then Gauss-Newton on them all."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import betainccinv

from ...numpy_types import Complexes, Floats
from .folding import slip
from .models import Fit, Guess, Model, energy

MOST_SOURCES = 3
#: A fit whose cost is within so many noise powers of the best one's may be the true one.
TIE = 7.0
# Refining a fit makes the real rate about five times this.
_FALSE_ALARMS = 1e-5
# The mesh can miss a lobe's top by a tenth, and the offsets that are tried by as much.
_RIVAL_SHARE, _MOST_FITS = 0.75, 16
# A source that was not asked for is modelled if it is this strong. Weaker ones may be ghosts of
# errors in the antennas.
_UNASKED_SHARE = 0.05
_MOST_STEPS, _START_STEP = 40, 1e-5


def jacobian(model: Model, fit: Fit) -> Complexes:
    """How the fitted data move with each point, then each offset and the start if those are free.

    It is (unknowns, rows · columns), without what a change of the amplitudes would match.
    """
    guess, folding, cells = fit.guess, model.folding, model.cells
    signals, gates = model.signals(fit), folding.gates(guess.start)
    slopes = model.sky.slopes(guess.points) @ gates.T
    slopes[guess.is_steady] = 0
    moves = list((slopes[..., cells, None] * signals[:, None]).reshape(-1, *model.data.shape))
    passed = model.passed(guess)
    if model.is_tuned:
        moves += list(2j * np.pi * (passed[:, cells] * model.clock)[..., None] * signals)
    if not folding.is_synchronised:
        later = model.passed(guess._replace(start=guess.start + _START_STEP))
        moves.append(np.sum(((later - passed) / _START_STEP)[:, cells, None] * signals, axis=0))
    return np.array([fit.outside(move).ravel() for move in moves])


def _moved(model: Model, guess: Guess, step: Floats) -> Guess:
    size, count = guess.points.size, len(guess.offsets)
    points = model.sky.visible(guess.points + step[:size].reshape(guess.points.shape))
    offsets = guess.offsets + step[size : size + count] if model.is_tuned else guess.offsets
    start = guess.start + (0.0 if model.folding.is_synchronised else float(step[-1]))
    return Guess(points, offsets, guess.is_steady, start)


def refined(model: Model, guess: Guess) -> Fit:
    fit, damping = model.fit(guess), 1e-6
    for _ in range(_MOST_STEPS):
        moves = jacobian(model, fit)
        curvature, slope = (moves.conj() @ moves.T).real, (moves.conj() @ fit.residual.ravel()).real
        scale = np.diag(curvature.diagonal() + 1e-9 * energy(model.data))
        enough = 1e-3 * fit.cost / model.data.size + 1e-16 * energy(model.data)
        while True:
            step = np.linalg.solve(curvature + damping * scale, slope).astype(np.float64)
            if step @ slope < enough:
                return fit
            trial = model.fit(_moved(model, fit.guess, step))
            if trial.cost < fit.cost:
                break
            damping = max(10 * damping, 0.1)
        is_settled = fit.cost - trial.cost < enough
        fit, damping = trial, damping / 10
        if is_settled:
            break
    return fit


def _scan(model: Model, spectra: Complexes, start: float) -> Floats:
    """The energy that a source would explain, as (directions, offsets)."""
    gates, steering = model.folding.gates(start), model.sky.mesh_steering
    products = gates.T @ (model.folding.counts[:, None] * gates.conj())
    sizes = np.sum((steering @ products) * steering.conj(), axis=1).real
    at_elements = (gates.conj().T @ spectra).transpose(1, 0, 2)
    beams = steering.conj() @ at_elements.reshape(len(at_elements), -1)
    power = (beams.real**2 + beams.imag**2).reshape(len(steering), len(spectra), -1).sum(axis=2)
    return power / np.maximum(sizes, 1e-9 * sizes.max() + 1e-300)[:, None]


def _with_one_more(model: Model, fit: Fit, starts: Floats) -> Iterator[Guess]:
    """One for each direction that might be the best, and one for a signal that is not switched."""
    mesh, folding = model.sky.mesh, model.folding
    offsets, spectra = model.spectra(fit.residual)
    if not len(offsets):
        return
    scans = (_scan(model, spectra, start) for start in starts)
    gains, chosen = zip(*((scan.max(axis=1), scan.argmax(axis=1)) for scan in scans), strict=True)
    orders, by_start = folding.switching.orders, np.max(gains, axis=1)
    lines = np.sum(np.abs(folding.turned_back(orders) @ spectra) ** 2, axis=2) / len(folding.times)
    least = _RIVAL_SHARE * max(by_start.max(), lines.max())
    # Starts that are a whole slot apart can fit almost alike, so each is followed up.
    slot, peaks = 1 / len(folding.switching.edges), list[tuple[float, int, int]]()
    for at in np.argsort(-by_start):
        if by_start[at] <= least:
            break
        if all(slip(starts[at], starts[other]) > 0.6 * slot for _, other, _ in peaks):
            peaks += [(gains[at][top], at, top) for top in mesh.tops(gains[at], least)]
    for _, at, top in sorted(peaks, reverse=True)[:_MOST_FITS]:
        point = model.sky.point(mesh.places[top])
        yield fit.guess.adding(point, offsets[chosen[at][top]], starts[at], is_steady=False)
    if lines.max() > least:
        row, line = np.unravel_index(lines.argmax(), lines.shape)
        nowhere, offset = np.zeros(model.sky.dimensions), float(offsets[row] + orders[line])
        yield fit.guess.adding(nowhere, offset, fit.guess.start, is_steady=True)


def _is_same(model: Model, one: Guess, other: Guess) -> bool:
    apart = np.abs(model.sky.places(one.points)[:, None] - model.sky.places(other.points))
    is_pair = (apart < 0.1 * model.sky.mesh.step) & (one.is_steady[:, None] == other.is_steady)
    is_pair &= np.abs(one.offsets[:, None] - other.offsets) < 0.25
    is_in_step = slip(one.start, other.start) < 2 * model.folding.width
    return bool(is_in_step and is_pair.any(axis=0).all() and is_pair.any(axis=1).all())


def _is_in_range(model: Model, fit: Fit) -> bool:
    (low, high), slack = model.offset_range, 0.02 + 0.5 / model.folding.span
    switched = np.flatnonzero(~fit.guess.is_steady).tolist()
    return all(low - slack <= model.offset(fit, source) <= high + slack for source in switched)


def ranked(model: Model, fits: list[Fit]) -> list[Fit]:
    """The distinct ones, best first. In a tie, a switched source goes before a steady one."""
    fits = [fit for fit in fits if _is_in_range(model, fit)] or fits
    noise = model.noise(min(fits, key=lambda fit: fit.cost))[0]
    kept: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: fit.cost + TIE * noise * fit.guess.is_steady.sum()):
        if not any(_is_same(model, fit.guess, other.guess) for other in kept):
            kept.append(fit)
    return kept[:_MOST_FITS]


def _in_step(model: Model, fits: list[Fit]) -> list[Fit]:
    """With each also tried whole slots from the best start, as the cost has kinks that trap it."""
    best, slots = fits[0].guess.start, len(model.folding.switching.edges)
    tried = []
    for fit in fits[1:]:
        start = best + round((fit.guess.start - best) * slots) / slots
        moved = model.fit(refined(model.for_search, fit.guess._replace(start=start)).guess)
        tried.append(min(fit, moved, key=lambda each: each.cost))
    return ranked(model, [fits[0], *tried])


def _least_gain(model: Model, fit: Fit) -> float:
    """More than noise would explain, in any direction and at any offset or start."""
    (noise, freedom), (low, high) = model.noise(fit), model.offset_range
    trials = len(model.sky.mesh.places) * (1 + model.folding.span * (high - low))
    trials *= math.ceil(len(model.folding.starts) / 4)
    share = betainccinv(model.snapshots * fit.amplitudes.shape[1], freedom, _FALSE_ALARMS / trials)
    return noise * freedom * share / max(1 - share, 1e-12)


def search(model: Model, sources: int) -> list[Fit]:
    """Fits with as many sources as stand out of the noise, best first; none if no source does."""
    quick, starts = model.for_search, model.folding.starts
    nothing = Guess(np.zeros((0, model.sky.dimensions)), np.zeros(0), np.zeros(0, dtype=bool))
    fits, gains = [model.fit(nothing)], list[float]()
    while (switched := int(np.sum(~fits[0].guess.is_steady))) < MOST_SOURCES:
        best = fits[0]
        least = 0.0 if switched < sources else _UNASKED_SHARE * max(gains)
        if best.cost <= least or len(gains) > MOST_SOURCES:
            break
        guesses = list(_with_one_more(quick, quick.fit(best.guess), starts))
        if not guesses:
            break
        # Most searches end here, with a source that is too weak to be worth refining.
        rough = min((model.fit(guess) for guess in guesses), key=lambda fit: fit.cost)
        needed = max(least, _least_gain(model, rough))
        if (least or len(starts) == 1) and best.cost - rough.cost < needed / 2:
            break
        # The sources so far may be tied to their start, as on a ring.
        for fit in fits[len(starts) == 1 :] if gains else ():
            guesses += _with_one_more(quick, quick.fit(fit.guess), np.array([fit.guess.start]))
        guesses.sort(key=lambda guess: quick.fit(guess).cost)
        found = [model.fit(refined(quick, guess).guess) for guess in guesses[: 2 * _MOST_FITS]]
        found = ranked(model, found)
        if (gain := best.cost - found[0].cost) < max(least, _least_gain(model, found[0])):
            break
        fits = found if len(starts) == 1 else _in_step(model, found)
        gains.append(gain)
    return fits if gains else []
