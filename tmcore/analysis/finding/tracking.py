"""Bearings against time, through a recording of any length."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import checks
from ...cancel import Cancel
from ...errors import InputError
from ...model.design import Design
from ...model.direction import Direction, sine
from ...model.progress import OnProgress, Progress
from ...model.recording import Recording
from ...numpy_types import Floats
from .bearings import Bearings
from .finder import FEWEST_SAMPLES, Finder, Preference
from .folding import slip

_PIECE_SAMPLES, _MOST_PIECE_SAMPLES, _MOST_PIECE_PERIODS = 2**20, 2**23, 2**16
_FEWEST_PIECE_PERIODS = 32


@dataclass(frozen=True)
class Track:
    """The bearings in each piece of a recording, and the time at its middle."""

    times_s: tuple[float, ...]
    pieces: tuple[Bearings, ...]
    stopped: bool = False
    #: Whether the array is planar, so that a bearing is first of all a φ.
    has_phi: bool = False

    @property
    def series(self) -> list[Floats]:
        """For the strongest source, the next and so on: rows of times, bearings and intervals."""
        found: dict[int, list[tuple[float, float, float]]] = {}
        for time, piece in zip(self.times_s, self.pieces, strict=True):
            for rank, bearing in enumerate(piece):
                angle, interval = bearing.angle_deg, bearing.interval_deg
                if self.has_phi:
                    angle, interval = bearing.phi_deg, interval / max(sine(angle), interval / 180)
                found.setdefault(rank, []).append((time, angle, interval))
        return [np.transpose(points) for points in found.values()]

    @property
    def typical(self) -> Bearings:
        """The piece whose strongest source is in the middle of the others', with notes on them."""
        heard = [piece for piece in self.pieces if piece]
        if not heard:
            return Bearings(
                notes=Counter(piece.notes for piece in self.pieces).most_common(1)[0][0]
            )
        vectors = np.array([piece[0].direction.vector for piece in heard])
        middle = heard[np.linalg.norm(vectors - np.median(vectors, axis=0), axis=1).argmin()]
        own, notes = middle[0], list(middle.notes)
        if len(heard) < len(self.pieces):
            notes.append(f"A source is heard in {len(heard)} of {len(self.pieces)} pieces.")
        excess = [
            own.direction.degrees_to(piece[0].direction)
            / (own.interval_deg + piece[0].interval_deg)
            for piece in heard
        ]
        if np.mean(np.array(excess) > 1) > 0.1:
            notes.append("The bearing changes with time. This is that of a typical piece.")
        return replace(middle, notes=tuple(notes))

    def to_dict(self) -> dict[str, Any]:
        pairs = zip(self.times_s, self.pieces, strict=True)
        track = [{"time_s": time, "bearings": piece.to_dict()["bearings"]} for time, piece in pairs]
        return {**self.typical.to_dict(), "track": track, "stopped": self.stopped}


def _piece_length(recording: Recording, hertz: float, piece_s: float | None) -> int:
    a_period = recording.rate_hz / hertz
    if a_period < 2:
        raise InputError(
            f"a recording of {recording.rate_hz:g} samples a second is too slow for switching at "
            f"{hertz:g} Hz: check both rates"
        )
    most = int(min(_MOST_PIECE_SAMPLES, _MOST_PIECE_PERIODS * a_period))
    if piece_s is None:
        return min(max(_PIECE_SAMPLES, round(_FEWEST_PIECE_PERIODS * a_period)), most)
    least = max(a_period, FEWEST_SAMPLES) / recording.rate_hz
    seconds = checks.number("a piece's length (s)", piece_s, least, most / recording.rate_hz)
    return round(seconds * recording.rate_hz)


def _in_step_with(earlier: Bearings, hertz: float) -> Preference:
    """A ring's bearings keep one frame only while its periods are counted from one start."""
    rate, origin = hertz * (1 + 1e-6 * (earlier.clock_ppm or 0.0)), earlier.start_s or 0.0
    return lambda _, start_s: float(slip((start_s - origin) * rate, 0.0))


def _nearest_to(known: Direction) -> Preference:
    return lambda direction, _: known.degrees_to(direction)


def track_directions(
    design: Design,
    recording: Recording,
    *,
    piece_s: float | None = None,
    known_deg: float | None = None,
    known_phi_deg: float = 0.0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Track:
    """Find the bearings in each piece of a recording, holding only one piece in memory.

    Parameters
    ----------
    design : Design
        The array and its switching, with its modulation frequency.
    recording : Recording
        From `load_recording` or `simulate_recording`.
    piece_s : float, optional
        The length of a piece, in seconds. Without it, about a million samples.
    known_deg : float, optional
        The rough angle, or θ, of the first source to be heard, in degrees. Where the switches are
        not synchronised, it chooses among the starts that fit alike, for the whole recording.
    known_phi_deg : float, default 0.0
        On a planar array, that source's φ, in degrees.
    progress : callable, optional
        Is called after each piece with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the track ends there.
    **options
        Those of `find_directions`.

    Returns
    -------
    Track
        It has ``times_s``, the bearings of each of its ``pieces``, and the ``typical`` ones.

    Raises
    ------
    InputError
        As `find_directions` does, or if the recording cannot be read.
    """
    finder, prefer = Finder(design, **options), None
    if known_deg is not None:
        phi_deg = design.array.check_phi("the known source's φ", known_phi_deg)
        prefer = _nearest_to(Direction(checks.angle("the known source", known_deg), phi_deg))
    times, pieces, done = list[float](), list[Bearings](), 0
    for first, count, elapsed in recording.pieces(_piece_length(recording, finder.hertz, piece_s)):
        if pieces and cancel is not None and cancel.is_set():
            break
        done += count
        if count < FEWEST_SAMPLES:
            continue
        times_s = np.arange(elapsed, elapsed + count) / recording.rate_hz
        found = finder.find(recording.read(first, count), times_s, prefer, known_deg is not None)
        if found.start_s is not None:
            prefer = _in_step_with(found, finder.hertz)
        times.append(float(times_s[count // 2]))
        pieces.append(found)
        if progress:
            progress(Progress(done / recording.count))
    if not pieces:
        raise InputError(f"a bearing needs at least {FEWEST_SAMPLES} samples in a row")
    return Track(tuple(times), tuple(pieces), done < recording.count, finder.sky.domain.has_phi)
