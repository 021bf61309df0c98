import json
import subprocess
import sys
from pathlib import Path

import oracle
import pytest

import tmcore as tm
from tmcore.cli.main import main
from tmcore.io.documents.goals_file import beams_to_json, read_beams
from tmcore.papers.beamforming import EXAMPLES
from tmcore.papers.catalogue import CASES

SAMPLE_SPEC = Path(__file__).parents[2] / "assets" / "samples" / "beams.json"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds in.csv, and returns its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    tm.save(oracle.chebyshev(), "in.csv")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_analyze_json_keeps_its_contract(run):
    data = json.loads(run("analyze in.csv --json")[1])
    assert list(data["harmonics"]) == [str(order) for order in range(-10, 11)]
    assert data["harmonics"]["1"] == pytest.approx(
        {"level_db": -12.393, "peak_deg": 0, "power_percent": 7.627}, abs=1e-3
    )
    names = ("sll_db", "hpbw_deg", "directivity_dbi", "sideband_loss_percent")
    assert [data[name] for name in names] == pytest.approx([-30, 7.98, 10.191, 24.205], abs=1e-3)
    assert (
        json.loads(run("analyze in.csv --json --element dipole")[1])["directivity_dbi"]
        > data["directivity_dbi"]
    )


@pytest.mark.parametrize(
    ("line", "method", "printed"),
    [
        ("preset steer-20", "steer", "-18.29 dB"),
        ("optimize shift in.csv --harmonics 1,2 --lock 1 --seed 2", "shift", "Parseval"),
        ("optimize shift in.csv --race", "shift", "pso"),
        (
            "optimize joint in.csv --sll 30 --hpbw 8.3 --max-loss 22 --method pso",
            "joint",
            "Loss ≤ 22%",
        ),
        ("optimize split in.csv --pulses 2 --method pso", "split", "worst of all sidebands"),
        (
            "optimize null in.csv --jammer=-68:30 --jammer -40:20 --method de",
            "null",
            "Null at -40°",
        ),
        (
            "optimize blind in.csv --jammer=40:30 --phase 2 --ticks 512 --swarm",
            "null",
            "A particle swarm",
        ),
        ("optimize beams steered-beams --method pso", "beams", "useful harmonics"),
        (f"optimize beams {SAMPLE_SPEC} --method pso", "beams", "h = 1 level"),
        ("optimize steer in.csv --angle -25 --method pso", "steering", "Gain of h = 1"),
        ("optimize clock in.csv --ticks 32 --method pso", "clock", "against rounding"),
        (
            "steer --elements 8 --taper villeneuve --sll -20 --nbar 3 --angle 20",
            "steer",
            "-2.11 dB",
        ),
        ("ssb --elements 16 --rise 0.16 --angle 20", "ssb", "-26.23 dB"),
        ("ssb --elements 4 --ceiling -22 --modulation-hz 1e6", "ssb", "137.5 ns"),
        ("hardware in.csv --ticks 32 --isolation 40 --stuck-off 3", "impair", "real"),
    ],
)
def test_a_command_writes_a_design_and_reports_on_it(run, line, method, printed):
    status, out, _ = run(f"{line} -o out.json")
    assert (status, tm.load("out.json").origin.method) == (0, method)
    assert printed in out


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("preset --list", "flat-top-sum"),
        ("reproduce --list", "null-100"),
        ("reproduce chebyshev-16", "-12.40     -12.39 dB"),
        ("analyze in.csv --harmonics -1,1", "-12.39 dB"),
        ("receive in.csv --source 0:0 --snr -20,-15 --bits 2000 --harmonics 0", "95% interval"),
        ("tolerance in.csv --timing 0.01 --trials 20", "median"),
        ("tradeoff in.csv --sll -30,-25", "met"),
    ],
)
def test_a_command_prints(run, line, printed):
    status, out, _ = run(line)
    assert status == 0
    assert printed in out


def test_the_same_seed_writes_the_same_file(run):
    for name in "ab":
        _, out, err = run(f"optimize shift in.csv --seed 7 -o {name}.csv")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert "cost" in err
    assert "cost" not in out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("analyze missing.csv", "missing.csv"),
        ("analyze in.csv --harmonics 1001", "1,000"),
        ("preset nonsense -o out.json", "chebyshev-16"),
        ("reproduce nonsense --figures out", "chebyshev-16"),
        ("reproduce steer-20 --figures in.csv", "cannot make the folder"),
        ("optimize blind in.csv -o out.json", "no jammer"),
        ("reproduce nonsense", "chebyshev-16"),
        ("optimize shift in.csv -o out.txt", ".json"),
        ("optimize shift in.csv --harmonics 0 -o out.csv", "other than 0"),
        ("optimize shift in.csv --seed -1 -o out.csv", "seed"),
        ("optimize joint in.csv --sll nan -o out.csv", "finite"),
        ("optimize split in.csv --pulses 65 -o out.csv", "64"),
        ("optimize null in.csv --jammer 100:30 -o out.csv", "-90 to 90"),
        ("optimize null in.csv --jammer north -o out.csv", "-68:30"),
        ("optimize null in.csv -o out.csv", "no jammer"),
        ("optimize beams nonsense -o out.csv", "sum-difference"),
        ("optimize beams in.csv -o out.csv", "JSON"),
        ("steer --elements 5000 --angle 0 -o out.csv", "4,096"),
        ("steer --elements 8 --taper square --angle 0 -o out.csv", "villeneuve"),
        ("ssb --elements 4 --ceiling -50 -o out.csv", "no rise time"),
    ],
)
def test_bad_input_is_one_line_and_status_two(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert not list(Path().glob("out.*"))


def test_a_refusal_does_not_wait_for_the_engine_to_load():
    script = (
        "import sys; from tmcore.cli.main import main;"
        "status = main('ssb --elements 9999 -o x.json'.split());"
        "print(status, {'numba', 'scipy', 'panel'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
        == "2 set()\n"
    )


@pytest.mark.parametrize(
    "name",
    [
        "shifted-16",
        "split-16-2",
        "steer-30",
        "steer-30-optimised",
        "steer-10-30",
        "receiver",
        "null-20-one",
        "ssb-069",
    ],
)
def test_a_case_computes_every_figure(name):
    assert all(figure.computed is not None for figure in CASES[name].compute())


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_beam_specification_round_trips(name):
    assert read_beams(beams_to_json(*EXAMPLES[name][1:]).encode()) == EXAMPLES[name][1:]


def test_a_beam_specification_may_be_utf_16_with_every_number_a_float():
    floats = json.loads(SAMPLE_SPEC.read_text(), parse_int=float)
    assert read_beams(json.dumps(floats).encode("utf-16")) == tm.load_beams(SAMPLE_SPEC)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "newer"),
        ({"array": None}, '"array"'),
        ({"beams": [{"harmonic": 1, "widht": 3}]}, "beam 1.*widht"),
        ({"beams": [{"harmonic": 1, "shape": "flat"}]}, "beam 1.*flat_half_width_deg"),
        ({"beams": [3]}, "beam 1"),
        ({"free_phases": "yes"}, "true or false"),
    ],
)
def test_a_bad_beam_specification_names_its_fault(change, cause):
    with pytest.raises(tm.InputError, match=cause):
        read_beams(json.dumps({**json.loads(SAMPLE_SPEC.read_text()), **change}).encode())


def test_hardware_is_stored_only_with_keep(run):
    flags = "--ticks 40 --min-ticks 2 --isolation 25"
    assert run(f"hardware in.csv {flags} -o cost.json")[0] == 0
    assert tm.load("cost.json").hardware == tm.Hardware()
    _, printed, notes = run(f"hardware in.csv {flags} --off open --keep -o real.json")
    assert "rounded" in notes
    assert "40 ticks, pulses of 2 ticks or more, 25 dB isolation, open when off" in printed
    assert tm.analyze(tm.load("real.json")).sll_db == pytest.approx(
        tm.analyze(tm.load("cost.json")).sll_db
    )
    assert "does not hold the hardware" in run("optimize shift real.json -o shifted.csv")[2]
    assert oracle.can_run(tm.load("shifted.csv").with_hardware(ticks=40, min_ticks=2))
    run("hardware real.json --ideal --bits 1 --off 0.5:90 --keep -o code.json")
    hardware = tm.load("code.json").hardware
    assert (hardware.ticks, hardware.states, hardware.off) == (None, (1, -1), pytest.approx(0.5j))
    assert "needs --keep" in run("hardware in.csv --off open -o x.json")[2]
    assert "no clock" in run("optimize clock in.csv -o x.json")[2]
