"""`tmcore convert`, `export` and `element`, and the options that every FILE takes."""

import json

import pytest

import tmcore as tm
from tmcore.cli.main import main
from tmcore.io.elements.reader import load_element
from tmcore.io.export.kinds import export_bytes


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return command


def test_convert_takes_frequencies_and_an_element_file(run, samples):
    element = samples / "element-cst.txt"
    status, out, err = run(
        *("convert", samples / "switch-times.tsv", "-o", "a.json"),
        *("--carrier", "3GHz", "--modulation", "1e5", "--element", element, "--cut", "Phi=90"),
    )
    design = tm.load("a.json")
    assert (status, design.carrier_hz, design.modulation_hz) == (0, 3e9, 1e5)
    assert design.element == load_element(element, cut="Phi=90")
    assert "8 elements" in out
    assert "note: No amplitudes" in err


def test_convert_says_what_a_table_leaves_out(run, version_1):
    assert "holds only the array and its pulses" in run("convert", version_1, "-o", "a.csv")[2]


def test_notes_stay_out_of_json_output(run, samples):
    path = samples / "durations-percent.csv"
    _, out, err = run("analyze", path, "--element", "cos:2", "--spacing", "0.6", "--json")
    design = tm.load(path, spacing=0.6).replace(element=tm.ElementPattern("cosine", q=2))
    assert json.loads(out) == tm.analyze(design).to_dict()
    assert err.startswith("note: ")


@pytest.mark.parametrize(
    ("arguments", "kind", "options"),
    [
        (["a.v", "--ticks", 32, "--name", "feed"], "verilog", {"ticks": 32, "name": "feed"}),
        (["a.csv", "--kind", "hfss", "--harmonic", -1], "hfss", {"harmonic": -1}),
        (
            ["a.csv", "--kind", "patterns", "--harmonics", "-1,1"],
            "patterns",
            {"harmonics": [-1, 1]},
        ),
        (["a.csv"], "timing", {}),
    ],
)
def test_export_matches_the_library(
    arguments, kind, options, run, version_1, full_design, tmp_path
):
    assert run("export", version_1, "-o", *arguments)[0] == 0
    assert (tmp_path / arguments[0]).read_bytes() == export_bytes(full_design, kind, **options)


def test_export_says_when_an_option_has_no_effect(run, version_1):
    assert "does not use ticks" in run("export", version_1, "-o", "a.csv", "--ticks", 32)[2]


def test_element_lists_and_previews(run, samples):
    path = samples / "element-planet.msi"
    assert run("element", path, "--list")[1].split() == ["Horizontal", "Vertical"]
    _, out, err = run("element", path, "--convention", "broadside-mirrored")
    assert "6.50 dBi" in out
    assert "-90°    -7.92 dB" in out
    assert "whole sphere" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", "-o", "a.txt"], ".json"),
        (["convert", "-o", "a.json", "--element", "dipol"], "not isotropic, dipole"),
        (["convert", "-o", "a.json", "--element", "cos:x"], "needs a number"),
        (["convert", "-o", "a.json", "--carrier", "fast"], "invalid frequency"),
        (["export", "-o", "a.pdf"], "cannot tell what to write"),
        (["export", "-o", "none/a.svg"], "does not exist"),
        (["export", "-o", "a.h", "--ticks", "1"], "ticks per period"),
        (["element"], "is an array"),
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, message, run, samples, tmp_path):
    status, out, err = run(arguments[0], samples / "durations-percent.csv", *arguments[1:])
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert list(tmp_path.iterdir()) == []
