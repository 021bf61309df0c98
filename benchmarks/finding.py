"""Direction finding: its error against the bound and the classic method, and its speed."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import tmcore as tm
from tests.transmitters import FP, LINE, PACKET, RING, TIMES, apart_deg, noise, source

from . import report

_TRIALS, _ANGLE = 400, 23.0
_RATE_HZ, _RECORDING_BYTES = 2e6, 10**9


def _ratio_of_harmonics(samples: np.ndarray, offset: float) -> float:
    """The angle at which the two strongest lines have the measured ratio. It is told the offset."""
    orders, angles = np.arange(-4, 5), np.linspace(-90, 90, 18_001)
    # A sample stands for the time up to the next.
    times = TIMES * FP
    lines = np.exp(-2j * np.pi * (np.outer(orders, times + 1 / 128) + offset * times)) @ samples
    pair = np.argsort(-np.abs(lines))[:2]
    expected = tm.field(LINE, orders[pair], angles)
    match = np.abs(lines[pair].conj() @ expected) / np.linalg.norm(expected, axis=0)
    # The ratio repeats, so it is sought within the strongest line's own beam.
    in_beam = np.abs(expected[0]) > 0.5 * np.abs(expected[0]).max()
    return float(angles[np.where(in_beam, match, 0).argmax()])


def _accuracy(snr_db: int, is_synchronised: bool) -> None:
    rng, errors, holds, classic = np.random.default_rng(snr_db + 100), [], [], []
    for _ in range(_TRIALS):
        offset = rng.uniform(-0.5, 0.5)
        timing = {} if is_synchronised else {"start": rng.random(), "ppm": 100}
        samples = source(rng, LINE, TIMES, _ANGLE, 0, offset, **timing) + noise(rng, TIMES, snr_db)
        (found,) = tm.find_directions(LINE, samples, TIMES, synchronised=is_synchronised)
        errors.append(found.angle_deg - _ANGLE)
        holds.append(abs(errors[-1]) <= found.interval_deg)
        if is_synchronised:
            classic.append(_ratio_of_harmonics(samples, offset) - _ANGLE)
    bound = tm.bearing_bound_deg(LINE, [_ANGLE], snr_db=snr_db)[0]
    name = f"{snr_db} dB, {'synchronised' if is_synchronised else 'start and clock unknown'}"
    report.show(
        f"{name}: error over the bound", np.sqrt(np.mean(np.square(errors))) / bound, "×", most=1.2
    )
    report.show(f"{name}: intervals that hold", 100 * np.mean(holds), "%", least=90, most=99)
    if classic:
        report.show(
            f"{name}: the ratio of two harmonics", np.sqrt(np.mean(np.square(classic))) / bound, "×"
        )


def _packets() -> None:
    rng, errors, seconds = np.random.default_rng(0), [], []
    for phi in rng.uniform(0, 360, 200):
        offset = rng.uniform(7e3, 19e3) / FP
        samples = source(rng, RING, PACKET, 90, phi, offset) + noise(rng, PACKET, 10)
        began = time.perf_counter()
        (found,) = tm.find_directions(RING, samples, PACKET, max_offset_hz=20e3, theta_deg=90)
        seconds.append(time.perf_counter() - began)
        errors.append(apart_deg(found, 90, phi))
    report.show("A packet of 111 samples, median", 1e3 * np.median(seconds), "ms", most=20)
    report.show("Its error at 10 dB, median", np.median(errors), "°")


def _write_long(path: Path) -> None:
    """One piece over and over. Its signal is half as wide as fp."""
    heard = tm.simulate_recording(
        LINE, [tm.Source(_ANGLE)], periods=62_500, bandwidth=0.5, offset_hz=3e3, start=0.3
    )
    piece = np.rint(np.clip(30 * heard.samples.view(float), -127, 127)).astype("i1").tobytes()
    with path.open("wb") as file:
        for _ in range(_RECORDING_BYTES // len(piece)):
            file.write(piece)


def _long_recording() -> None:
    with tempfile.TemporaryDirectory() as name:
        design, path, out = (Path(name, each) for each in ("line.json", "long.cs8", "out.json"))
        tm.save(LINE, design)
        _write_long(path)
        command = [sys.executable, "-m", "tmcore", "find", design, path, "--json"]
        command += ["--sample-rate", str(_RATE_HZ), "--unsynchronised"]
        began, most_bytes = time.perf_counter(), 0
        with (
            out.open("w") as file,
            psutil.Popen(command, stdout=file, stderr=subprocess.DEVNULL) as run,
        ):
            while run.poll() is None:
                most_bytes = max(most_bytes, run.memory_info().rss)
                time.sleep(0.05)
        speed = path.stat().st_size / 2 / _RATE_HZ / (time.perf_counter() - began)
        error = abs(json.loads(out.read_text())["bearings"][0]["angle_deg"] - _ANGLE)
    report.show("1 GB, not synchronised: speed over that of recording", speed, "×", least=1)
    report.show("Its most memory", most_bytes / 1e6, "MB")
    report.show("Its error", error, "°", most=0.05)


def main() -> None:
    for snr_db in (-10, 10, 30):
        _accuracy(snr_db, is_synchronised=True)
        _accuracy(snr_db, is_synchronised=False)
    _packets()
    _long_recording()
    report.finish()


if __name__ == "__main__":
    main()
