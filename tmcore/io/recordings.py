"""A radio's recordings: SigMF, WAV, and raw samples. They stay on disk until they are read."""

import io
import json
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import checks
from ..errors import InputError, Question
from ..model.recording import Recording
from ..numpy_types import Complexes
from ..version import __version__
from .disk import check_writable, read_file, write_file
from .documents.design_file import parse_json
from .tables.decoding import decode

#: The type of I and of Q, which take turns.
SAMPLE_FORMATS = {"cs8": "i1", "cu8": "u1", "cs16": "<i2", "cf32": "<f4"}
_OTHER_SUFFIXES = {"sc8": "cs8", "sc16": "cs16", "fc32": "cf32", "cfile": "cf32"}
_SIGMF_PAIR = (".sigmf-meta", ".sigmf-data")
_NEEDS_I_AND_Q = "a bearing needs one channel of complex samples, I and Q"


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """The libraries have many errors of their own, and no common one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path.name} as {kind}: {cause}") from None


def _rate(path: Path, stated: Any, given: float | None) -> float:
    if given is None and stated is None:
        raise Question(f"{path.name} does not state its sample rate", "sample_rate_hz")
    return checks.positive("the sample rate (Hz)", stated if given is None else given)


def _interleaved(path: Path, part: np.dtype[Any], skip: int, count: int, rate: float) -> Recording:
    def read(first: int, wanted: int) -> Complexes:
        with _reading(path, "samples"):
            parts = np.fromfile(path, part, 2 * wanted, offset=skip + 2 * first * part.itemsize)
            values = parts.astype(np.float64)
        if part.kind == "u":
            values -= np.iinfo(part).max / 2
        return values.view(np.complex128)

    return Recording(rate, count, read)


def _raw(path: Path, sample_format: str | None, rate_hz: float | None) -> Recording:
    suffix = path.suffix.lower().lstrip(".")
    name = sample_format or _OTHER_SUFFIXES.get(suffix, suffix)
    if sample_format is None and name not in SAMPLE_FORMATS:
        raise Question(
            f"{path.name} does not state the format of its samples: cs8 (HackRF), cu8 (RTL-SDR), "
            "cs16 or cf32 (GNU Radio)",
            "sample_format",
        )
    part = np.dtype(SAMPLE_FORMATS[checks.choice("the sample format", name, SAMPLE_FORMATS)])
    count, rest = divmod(path.stat().st_size, 2 * part.itemsize)
    recording = _interleaved(path, part, 0, count, _rate(path, None, rate_hz))
    return replace(
        recording, notes=("Its last sample is cut short, and is left out.",) * bool(rest)
    )


def _wav(path: Path, rate_hz: float | None) -> Recording:
    from scipy.io import wavfile

    # Mapped only to learn its layout: the pages of a map would stay in memory.
    try:
        stated, frames = wavfile.read(path, mmap=True)
    except struct.error:
        raise InputError(f"{path.name} is cut short within its header") from None
    if frames.ndim != 2 or frames.shape[1] != 2:
        raise InputError(f"{path.name} does not have two channels: {_NEEDS_I_AND_Q}")
    rate = _rate(path, stated, rate_hz)
    return _interleaved(path, frames.dtype, frames.offset, len(frames), rate)


def _with_whole_numbers(data: Any) -> Any:
    return json.loads(json.dumps(data), parse_float=lambda text: checks.whole(float(text)))


def _sigmf(path: Path, rate_hz: float | None) -> Recording:
    from sigmf import sigmffile

    meta = path.with_suffix(_SIGMF_PAIR[0]) if path.suffix in _SIGMF_PAIR else path
    if not meta.is_file():
        raise InputError(f"{path.name} needs {meta.name} beside it")
    if path.suffix in _SIGMF_PAIR:
        about = _with_whole_numbers(parse_json(decode(read_file(meta), None, [])))
        checks.integer("core:num_channels", about["global"].get("core:num_channels", 1))
        dataset = str(about["global"].get("core:dataset", ""))
        if Path(dataset).name != dataset:
            raise InputError(f"{meta.name} names samples in another folder, which SigMF forbids")
        data = sigmffile.get_dataset_filename_from_metadata(meta, about)
        file = sigmffile.SigMFFile(about, data, skip_checksum=True)
    else:
        file = sigmffile.fromarchive(str(path), skip_checksum=True)
    if file.data_file is None and file.data_buffer is None:
        raise InputError(f"{path.name} needs {path.stem}{_SIGMF_PAIR[1]} beside it")
    if not file.is_complex_data or file.get_global_field("core:num_channels", 1) != 1:
        raise InputError(f"{path.name} has real samples or several channels: {_NEEDS_I_AND_Q}")
    if any(capture.get("core:header_bytes") for capture in file.get_captures()[1:]):
        raise InputError(f"{path.name} has headers among its samples, which cannot be read")

    def read(first: int, count: int) -> Complexes:
        with _reading(path, "SigMF"):
            return np.asarray(file.read_samples(first, count), dtype=np.complex128)

    runs, skipped = {0: 0}, checks.integer("core:offset", file.get_global_field("core:offset", 0))
    for capture in file.get_captures():
        start = checks.integer("core:sample_start", capture.get("core:sample_start"), 0)
        elapsed = checks.integer("core:global_index", capture.get("core:global_index", start), 0)
        if 0 <= start - skipped < file.sample_count:
            runs[start - skipped] = elapsed
    rate = _rate(path, file.get_global_field("core:sample_rate"), rate_hz)
    since_first = tuple((first, elapsed - runs[0]) for first, elapsed in sorted(runs.items()))
    return Recording(rate, int(file.sample_count), read, since_first)


def load_recording(
    path: str | Path, *, sample_format: str | None = None, sample_rate_hz: float | None = None
) -> Recording:
    """Open a radio's recording, without reading its samples yet.

    Parameters
    ----------
    path : str or Path
        SigMF (either file of a pair, or an archive), a WAV file with I and Q as its channels, or
        raw samples.
    sample_format : str, optional
        For raw samples whose file's extension does not say: ``cs8``, ``cu8``, ``cs16`` or ``cf32``.
    sample_rate_hz : float, optional
        In Hz, for a file that does not state it, or states it wrongly.

    Returns
    -------
    Recording
        For `track_directions`. Its ``samples`` and ``times_s`` load it whole.

    Raises
    ------
    InputError
        If the file cannot be read, or leaves its format or its rate open.
    """
    path = Path(path)
    with _reading(path, "a recording"):
        if not path.is_file():
            raise InputError(f"there is no file {path}")
        with path.open("rb") as file:
            beginning = file.read(12)
    if not beginning:
        raise InputError(f"{path.name} is empty")
    if any(suffix.startswith(".sigmf") for suffix in path.suffixes[-2:]):
        with _reading(path, "SigMF"):
            return _sigmf(path, sample_rate_hz)
    if beginning[8:] == b"WAVE" or path.suffix.lower() == ".wav":
        with _reading(path, "WAV"):
            return _wav(path, sample_rate_hz)
    return _raw(path, sample_format, sample_rate_hz)


def save_recording(recording: Recording, path: str | Path) -> None:
    """Write a recording as SigMF, with samples of single precision.

    Parameters
    ----------
    recording : Recording
        One that fits in memory.
    path : str or Path
        A name that ends in ``.sigmf-meta`` or ``.sigmf-data`` for the pair of files, or in
        ``.sigmf`` for one archive.

    Raises
    ------
    InputError
        If it has another ending, or cannot be written.
    """
    from sigmf import SigMFFile

    path = Path(path)
    checks.choice("a recording's extension", path.suffix, (*_SIGMF_PAIR, ".sigmf"))
    data = recording.samples.astype("<c8").tobytes()
    about = {
        "core:datatype": "cf32_le",
        "core:sample_rate": recording.rate_hz,
        "core:recorder": f"TMA Lab {__version__}",
        "core:description": " ".join(recording.notes),
    }
    file = SigMFFile(global_info=about)
    file.set_data_file(data_buffer=io.BytesIO(data))
    for first, elapsed in recording.runs:
        file.add_capture(first, {"core:global_index": elapsed})
    if path.suffix == ".sigmf":
        with tempfile.TemporaryDirectory() as folder:
            write_file(path, Path(file.archive(Path(folder, path.name))).read_bytes())
        return
    meta, samples = map(path.with_suffix, _SIGMF_PAIR)
    check_writable(meta)
    write_file(samples, data)
    write_file(meta, file.dumps().encode())
