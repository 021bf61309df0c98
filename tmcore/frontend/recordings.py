"""What a worker process does with a recording. It is given a path, as a file stays on disk."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..analysis.finding.calibration import CALIBRATION_SAMPLES, calibrate
from ..analysis.finding.tracking import Track, track_directions
from ..cancel import Cancel
from ..io.recordings import SAMPLE_FORMATS, load_recording
from ..model.design import Design
from ..model.direction import Direction
from ..model.progress import OnProgress
from ..model.recording import Recording
from ..numpy_types import Floats

__all__ = ["SAMPLE_FORMATS", "RecordingFile", "Survey"]
_SPECTRUM_SAMPLES, _SPECTRUM_BINS = 2**18, 2048


class Survey(NamedTuple):
    track: Track
    #: The spectrum of the recording's beginning, against its peak.
    offsets_hz: Floats
    levels_db: Floats


def _spectrum(recording: Recording) -> tuple[Floats, Floats]:
    from scipy.signal import welch

    samples = recording.beginning(_SPECTRUM_SAMPLES)[0]
    bins = min(_SPECTRUM_BINS, len(samples))
    spectrum = welch(samples, recording.rate_hz, nperseg=bins, detrend=False, return_onesided=False)
    offsets, power = np.fft.fftshift(spectrum, axes=1)
    return offsets, 10 * np.log10(power / (power.max() or 1.0) + 1e-12)


class RecordingFile(NamedTuple):
    path: Path
    #: The options of `load_recording`.
    stated: dict[str, Any]

    def survey(self, design: Design, **options: Any) -> Survey:
        recording = load_recording(self.path, **self.stated)
        return Survey(track_directions(design, recording, **options), *_spectrum(recording))

    def calibrated(
        self, design: Design, known: Direction, progress: OnProgress, cancel: Cancel, **options: Any
    ) -> Design:
        beginning = load_recording(self.path, **self.stated).beginning(CALIBRATION_SAMPLES)
        return calibrate(design, *beginning, *known, **options)
