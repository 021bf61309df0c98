"""Radios' recordings, the commands that use them, and the Opera Cake's schedule."""

import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile
from transmitters import LINE, RING, TIMES, in_turn, noise, source

import tmcore as tm
from tmcore.cli.main import main

RNG = np.random.default_rng(0)
SAMPLES = 0.4 * (source(RNG, LINE, TIMES, -33, offset=0.2) + noise(RNG, TIMES, 15))
PARTS = SAMPLES.view(float)
RAW = {
    "cs8": np.rint(127 * PARTS).astype("i1"),
    "cu8": np.rint(127.5 + 127 * PARTS).astype("u1"),
    "cs16": np.rint(32767 * PARTS).astype("<i2"),
    "cf32": PARTS.astype("<f4"),
}


@pytest.fixture
def tmcore(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    tm.save(LINE, "line.json")
    tm.save(RING, "ring.json")

    def run(line):
        return main(line.split()), *capsys.readouterr()

    return run


def angle_in(tmcore, arguments):
    status, out, _ = tmcore(f"find line.json {arguments} --json")
    assert status == 0
    return json.loads(out)["bearings"][0]["angle_deg"]


def write_sigmf(data, captures=({"core:sample_start": 0},), **about):
    about = {"datatype": "ci16_le", "sample_rate": 2e6, "version": "1.0.0", **about}
    stated = {f"core:{key}": value for key, value in about.items() if value is not None}
    meta = {"global": stated, "captures": captures, "annotations": []}
    Path("a.sigmf-meta").write_text(json.dumps(meta))
    data.tofile("a.sigmf-data")


@pytest.mark.parametrize("name", RAW)
def test_raw_samples_are_read_once_their_format_and_rate_are_known(tmcore, name):
    Path("a.bin").write_bytes(RAW[name].tobytes() + b"\0")
    RAW[name].tofile(f"a.{name}")
    assert "(answer with --sample-format)" in tmcore("find line.json a.bin")[2]
    assert "(answer with --sample-rate)" in tmcore(f"find line.json a.{name}")[2]
    for arguments in (f"a.bin --sample-format {name}", f"a.{name}"):
        assert angle_in(tmcore, f"{arguments} --sample-rate 2MHz") == pytest.approx(-33, abs=0.1)
    loaded = tm.load_recording(f"a.{name}", sample_rate_hz=2e6).read(1000, 500)
    scaled = loaded * np.abs(SAMPLES[1000:1500]).mean() / np.abs(loaded).mean()
    assert scaled == pytest.approx(SAMPLES[1000:1500], abs=0.01)


@pytest.mark.parametrize("name", ["cu8", "cs16", "cf32"])
def test_a_wav_file_holds_i_and_q(tmcore, name):
    wavfile.write("a.wav", 2_000_000, RAW[name].reshape(-1, 2))
    assert angle_in(tmcore, "a.wav") == pytest.approx(-33, abs=0.1)


def test_sigmf_keeps_time_across_dropped_samples(tmcore):
    kept = np.delete(RAW["cs16"].reshape(-1, 2), slice(2000, 2021), axis=0)
    after = {"core:sample_start": 2000, "core:global_index": 2021.0}
    write_sigmf(kept, [{"core:sample_start": 0}, after])
    track = tm.track_directions(LINE, tm.load_recording("a.sigmf-data"))
    assert [piece[0].angle_deg for piece in track.pieces] == pytest.approx([-33, -33], abs=0.1)


def test_what_cannot_be_a_recording_is_named(tmcore):
    def cause(name):
        status, _, said = tmcore(f"find line.json {name}")
        assert (status, len(said.splitlines())) == (2, 1)
        return said

    write_sigmf(RAW["cs16"], datatype="ri16_le")
    assert "real samples" in cause("a.sigmf-meta")
    write_sigmf(RAW["cs16"], sample_rate=None)
    assert "does not state its sample rate" in cause("a.sigmf-meta")
    Path("a.sigmf-data").unlink()
    assert "needs a.sigmf-data beside it" in cause("a.sigmf-meta")
    Path("a.sigmf-meta").write_text("{")
    assert "JSON" in cause("a.sigmf-meta")
    wavfile.write("a.wav", 48_000, RAW["cs16"])
    assert "two channels" in cause("a.wav")
    wavfile.write("a.wav", 48_000, RAW["cs16"].reshape(-1, 2))
    assert "too slow for switching" in cause("a.wav")
    assert "no file" in cause("b.wav")


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf"])
def test_a_user_with_no_radio_records_calibrates_and_finds(tmcore, name):
    assert tmcore(f"record ring.json --source 90/130:0 --offset 9000 --snr 20 -o {name}")[0] == 0
    status, out, _ = tmcore(f"find ring.json {name} --theta 90 --piece 0.001 -o track.csv")
    assert (status, "carrier off by 9,00" in out or "carrier off by 8,99" in out) == (0, True)
    rows = list(csv.DictReader(Path("track.csv").read_text().splitlines()))
    assert [float(row["phi_deg"]) for row in rows] == pytest.approx([130, 130], abs=0.2)
    assert tmcore(f"calibrate ring.json {name} --known 90/130 -o new.json")[0] == 0
    assert tm.load("new.json").array.weights == pytest.approx(np.ones(8), abs=0.02)
    assert "0.278°" in tmcore("bound line.json --snr -10")[1]


def dwells(design, **options):
    program, *arguments = shlex.split(
        tm.export_bytes(design, "operacake", **options).decode(), comments=True
    )
    assert (program, arguments[:2], set(arguments[2::2])) == (
        "hackrf_operacake",
        ["-m", "time"],
        {"-t"},
    )
    return arguments[3::2]


def test_an_opera_cake_gets_a_port_and_a_number_of_samples_for_each_step():
    titled = LINE.replace(title="a\nreboot $(reboot)")
    assert dwells(titled) == [f"{side}{number}:8" for side in "AB" for number in (1, 2, 3, 4)]
    four = in_turn(tm.LinearArray.uniform(4))
    assert dwells(four, ticks=4000) == ["A1:1000", "A2:1000", "A3:1000", "A4:1000"]
    late = four.with_pulses(start=[0.9, 0.4, 0.15, 0.65])
    assert dwells(late, ticks=100) == ["A1:15", "A3:25", "A2:25", "A4:25", "A1:10"]


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        (in_turn(tm.LinearArray.uniform(9)), "8 ports"),
        (LINE.with_pulses(duration=np.full(8, 0.25)), "at tick 0 of 64 this design has 2"),
        (LINE.with_pulses(duration=np.full(8, 1 / 16)), "at tick 4 of 64 this design has 0"),
        (LINE.with_pulses(level_phase_deg=90), "no phase or level"),
    ],
)
def test_what_an_opera_cake_cannot_run_is_refused(design, cause):
    with pytest.raises(tm.InputError, match=cause):
        tm.export_bytes(design, "operacake")


def test_a_period_begins_at_the_first_sample_whatever_its_global_index(tmcore):
    write_sigmf(RAW["cs16"], [{"core:sample_start": 0, "core:global_index": 1020}])
    assert angle_in(tmcore, "a.sigmf-meta") == pytest.approx(-33, abs=0.2)
    assert "θ/φ" in tmcore("find ring.json a.sigmf-meta --known 70")[2]


def test_sigmf_may_not_name_samples_in_another_folder(tmcore):
    write_sigmf(RAW["cs16"], dataset="../line.json")
    assert "another folder" in tmcore("find line.json a.sigmf-meta")[2]


@pytest.mark.parametrize("on", [1, 3])
def test_any_array_takes_turns_on_its_clock(tmcore, on):
    tm.save(tm.Design(tm.PlanarArray.lattice(3, 2, 0.5), hardware=tm.Hardware(50)), "plane.json")
    assert tmcore(f"turns plane.json --on {on} -o turns.json")[0] == 0
    pulses = tm.load("turns.json").pulses
    is_on = ((np.arange(50)[:, None] + 0.5) / 50 - pulses.start) % 1 < pulses.duration
    assert set(is_on.sum(axis=1)) == {on}
    assert np.ptp(is_on.sum(axis=0)) <= 1
    with pytest.raises(tm.InputError, match="too slow"):
        tm.take_turns(tm.Design(tm.LinearArray.uniform(8), hardware=tm.Hardware(6)))
