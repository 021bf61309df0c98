"""Which durations to read, and the first estimate from them."""

import math
from collections.abc import Callable

import numpy as np

from ....numpy_types import Complexes, Floats
from .estimate import Estimate, Evidence
from .rank import grown, has_room, pruned, significant

#: Takes the durations of some readings, and returns those that were used and the powers.
Read = Callable[[Floats], tuple[Floats, Floats]]

# A probe begins from the durations times this, which leaves room to step either way.
_PROBE_SCALE, _AUDIT_SCALE, _BOLD_SCALE = 0.7, 0.6, 0.5
# What is left of the diagonal counts as a source if it is this many standard errors.
_STANDARD_ERRORS, _FEW_ELEMENTS = 6.0, 32
# A square that is found from three readings has this many times the error of one.
_HALVES_ERROR = 3.0
_AUDIT_REACH, _CLIPPINGS = 0.85, 12
# The known jammers are let in on purpose, at this many times what errors in their rows let in.
_DOSE = 3.0
# The few readings of an audit that stand out by this many standard errors are taken again.
_SUSPECTS, _SUSPICIOUS = 2, 1.5
_LEAK_PAIRS, _LEAK_SCORE, _USUAL_ERROR = 6, 2.8, 0.08


def gather(evidence: Evidence, read: Read, probes: Floats) -> Floats:
    """Read, keep the readings, and return their power over the noise."""
    used, powers = read(probes)
    evidence.add(used, powers)
    return powers - evidence.noise


def identify(evidence: Evidence, read: Read, leaked: float) -> Estimate:
    """Factor the quadratic form by pivoted Cholesky, reading one and two elements at a time.

    That takes N readings for the diagonal, and fewer than N for each row. Where open switches let
    in the power `leaked`, N more tell each element's own power from its beat with that.
    """
    count, alone = len(evidence.signal), np.eye(len(evidence.signal))
    diagonal = gather(evidence, read, alone) - leaked
    error = (diagonal.mean() + leaked + evidence.noise) / math.sqrt(evidence.snapshots)
    squares, off = diagonal, evidence.probes[-1, 0]
    if off > 0:
        halves = gather(evidence, read, alone * (1 + off) / 2) - leaked
        share = np.clip((evidence.probes[-1, -1] - off) / (1 - off), 0.1, 0.9)
        squares, error = (share * diagonal - halves) / (share - share**2), _HALVES_ERROR * error
    rest, rows, unused = squares.copy(), np.zeros((0, count)), np.ones(count, dtype=bool)
    # The mean over many elements is surer.
    enough = _STANDARD_ERRORS * error * np.clip(math.sqrt(_FEW_ELEMENTS / count), 0.5, 1)
    while rest.mean() > enough and len(rows) < max(count // 2, 1):
        pivot = int(np.where(unused, rest, -np.inf).argmax())
        unused[pivot] = False
        pairs = gather(evidence, read, alone[unused] + alone[pivot]) - leaked
        column = (pairs - diagonal[unused] - diagonal[pivot]) / 2
        row = np.zeros(count)
        row[unused], row[pivot] = column - (rows[:, pivot] @ rows)[unused], rest[pivot]
        rows = np.vstack([rows, row / math.sqrt(rest[pivot])])
        rest -= rows[-1] ** 2
    rows /= 1 - off
    # The factor holds the signal's row too, if that is strong enough, or a jammer beside it.
    fits = [evidence.fitted(guess) for guess in _guesses(evidence, rows, error)]
    return min(
        (pruned(evidence, fit) for fit in fits),
        key=lambda fit: fit.chi2 + significant(evidence) * len(fit.jamming),
    )


def _guesses(evidence: Evidence, rows: Floats, error: float) -> list[Estimate]:
    signal, errors = evidence.signal.real, np.zeros(len(evidence.signal))
    guesses = [Estimate(rows, math.log(0.1 * error / np.mean(signal**2)), errors)]
    mix = np.linalg.lstsq(rows.T, signal, rcond=None)[0]
    if np.sum((mix @ rows - signal) ** 2) < 0.1 * np.sum(signal**2):
        others = np.linalg.svd(mix[None])[2][1:]
        guesses.append(Estimate(others @ rows, -math.log(mix @ mix), errors))
    return guesses


def probe_nulls(
    evidence: Evidence, read: Read, estimate: Estimate, durations: Floats
) -> tuple[Floats, float]:
    """Step either way along each row, until the jammers are as strong as all the rest.

    The difference between the two readings is linear in what is left of the null, where one
    reading at the null would be blind to it. Returns the durations at the null, and their reading.
    """
    centre = _PROBE_SCALE * durations
    (level,) = gather(evidence, read, centre[None]) + evidence.noise
    if len(estimate.jamming):
        room = np.minimum(centre, 1 - centre)
        _, sizes, rows = np.linalg.svd(estimate.jamming * room, full_matrices=False)
        lengths = np.minimum(math.sqrt(level) / (sizes + 1e-300), 1 / np.abs(rows).max(axis=1))
        steps = rows * lengths[:, None] * room
        gather(evidence, read, np.vstack([centre + steps, centre - steps]))
    return centre, float(level)


def unseen_by(
    rows: Floats, durations: Floats, shapes: Floats, reach: float = 1.0, bold: bool = False
) -> Floats:
    """Durations about a null, far from it along `shapes` but not at all along `rows`."""
    centre = (_BOLD_SCALE if bold else _AUDIT_SCALE) * durations
    room = np.minimum(centre, 1 - centre)
    hidden = np.linalg.svd(rows * room)[2][len(rows) :]
    steps = shapes @ hidden.T @ hidden
    if bold:
        # Evens the steps out, so that no single element limits their size.
        for _ in range(_CLIPPINGS):
            steps = np.clip(1.2 * steps, -1, 1) @ hidden.T @ hidden
    return centre + steps / (np.abs(steps).max(axis=1)[:, None] + 1e-300) * room * reach


def is_leaking(
    evidence: Evidence, read: Read, estimate: Estimate, durations: Floats, rng: np.random.Generator
) -> bool:
    """Whether some unknown jammer gets in. If none does, opposite steps about a null read alike."""
    centre, known = _AUDIT_SCALE * durations, np.vstack([estimate.jamming, evidence.signal.real])
    level, length, scores = float(evidence.predicted(estimate, centre)), 1.0, []
    left = evidence.expected_jamming(estimate, centre) / max(len(estimate.jamming), 1)
    signs = rng.choice([-1.0, 1.0], (_LEAK_PAIRS, len(durations)))
    for probe in unseen_by(known, durations, signs):
        step = length * (probe - centre)
        pair, powers = read(np.array([centre + step, centre - step]))
        evidence.add(pair, powers)
        odd = np.diff(powers - evidence.predicted(estimate, pair))[0] / powers.sum()
        from_errors = _USUAL_ERROR * np.linalg.norm(step) / centre.sum()
        from_known = 4 * left * max(powers.mean() - level, 0.0) / powers.mean() ** 2
        scores.append(odd**2 / (1 / evidence.snapshots + from_errors**2 + from_known))
        # Errors in the known rows let the strong jammers in, and they would drown the test.
        length *= min(1.0, math.sqrt(2 * level / powers.mean()))
    return float(np.mean(scores)) > _LEAK_SCORE


def audit_flood(evidence: Evidence, estimate: Estimate) -> float:
    """The power in the last audit's readings, over that of the signal and the noise."""
    last = slice(-len(evidence.signal), None)
    quiet = evidence.wanted(estimate, evidence.probes[last]) + evidence.noise
    return float(np.median(evidence.powers[last] / quiet))


def random_doses(
    evidence: Evidence, estimate: Estimate, probes: Floats, rng: np.random.Generator
) -> Floats:
    """The field of each known row to let into each probe."""
    doses = rng.standard_normal((len(probes), len(estimate.jamming)))
    scales = _DOSE * np.sqrt(evidence.doubt(estimate, probes) / np.sum(doses**2, axis=1))
    return doses * scales[:, None]


def audit(
    evidence: Evidence,
    read: Read,
    estimate: Estimate,
    durations: Floats,
    waves: Complexes,
    rng: np.random.Generator,
    bold: bool,
) -> Estimate:
    """Look for a jammer that the strong ones hid, in the directions that they do not see.

    Random probes best sharpen the known rows. Each `bold` one raises a lobe one way instead, in
    which a weak jammer stands out.
    """
    count, known = len(durations), np.vstack([estimate.jamming, evidence.signal.real])
    shapes = rng.choice([-1.0, 1.0], (count, count))
    if bold:
        scan = waves[((np.arange(count) + rng.random()) * len(waves) / count).astype(int)]
        shapes = np.sign((scan * np.exp(2j * np.pi * rng.random((count, 1)))).real) + 0.2 * shapes
    probes = unseen_by(known, durations, shapes, _AUDIT_REACH, bold)
    if len(estimate.jamming):
        # Errors in the known rows let their jammers in. Beside a larger dose that is let in on
        # purpose they act linearly; on their own, they would look like another jammer.
        centre = (_BOLD_SCALE if bold else _AUDIT_SCALE) * durations
        room = np.minimum(centre, 1 - centre)
        doses = random_doses(evidence, estimate, probes, rng)
        steps = doses @ np.linalg.pinv(estimate.jamming * room).T
        probes += (
            room * steps / np.maximum(np.abs(steps).max(axis=1) / (1 - _AUDIT_REACH), 1)[:, None]
        )
    powers = gather(evidence, read, probes) + evidence.noise
    estimate = evidence.fitted(estimate)
    excess = np.log(powers / evidence.predicted(estimate, probes)) * math.sqrt(evidence.snapshots)
    suspects = [at for at in np.argsort(-excess)[:_SUSPECTS] if excess[at] > _SUSPICIOUS]
    if bold and suspects:
        gather(evidence, read, probes[suspects + suspects])
        estimate = evidence.fitted(estimate)
    if not has_room(estimate):
        return estimate
    larger = grown(evidence, estimate, waves)
    # A spare row also helps the fit out of a local minimum, and can then go again.
    return estimate if larger is None else pruned(evidence, larger)
