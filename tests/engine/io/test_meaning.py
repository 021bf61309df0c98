"""What a file means comes from its format or its names; anything else is asked, or named."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import xlsxwriter

import tmcore as tm
from tmcore.cli.main import main


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("inputs"))
    return lambda line: (
        main(line.replace("E ", "analyze array8.csv --element ").split()),
        *capsys.readouterr(),
    )


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        ("E attenuation.csv", {"sll_db": -28.99}),
        ("E attenuation-right.csv", {"sll_db": -28.99}),
        (
            "analyze position-mm.csv --carrier 2.4GHz --length-unit mm",
            {"sll_db": -21.40, "hpbw_deg": 20.66},
        ),
        ("E half-plane.csv --convention symmetric", {"sll_db": -27.89}),
        ("E squint.msi", {"sll_db": -18.61}),
        ("analyze cst-array.tsv", {"peak_deg": 30}),
        ("E feko-one.ffe", {"gain_dbi": 9.38}),
        ("E feko-right.csv", {"gain_dbi": 9.38}),
        ("E feko-two.ffe --frequency 2.5GHz", {"gain_dbi": 8.38}),
        ("E feko-two.ffe --carrier 2.48GHz", {"gain_dbi": 8.38}),
        ("E two-word-angle.csv", {"gain_dbi": 9.38}),
        ("E boresight-180.csv --boresight 180", {"gain_dbi": 9.38}),
        ("E headerless-integers.csv", {"sll_db": -30.15}),
        ("E radians.csv --angle-unit rad", {"sll_db": -30.15}),
        ("analyze nested.mat", {"sideband_loss_percent": 25}),
        ("analyze two-word-timing.csv", {"sideband_loss_percent": 25}),
        ("analyze workspace.mat", {"sideband_loss_percent": 50}),
        ("analyze hfss-terminals.csv", {"gain_dbi": 4.26}),
    ],
)
def test_the_right_figures(line, figures, run):
    data = json.loads(run(line + " --json")[1])
    assert {name: data[name] for name in figures} == pytest.approx(figures, abs=0.02)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("analyze position-mm.csv --carrier 2.4GHz", "answer with --length-unit"),
        ("analyze position-mm.csv --length-unit mm", "answer with --carrier"),
        ("E half-plane.csv", "--boresight or --convention"),
        ("element radians.csv", "radians"),
        ("E phase-as-level.csv", "ang_deg(rETheta)"),
        ("E radians.csv --element-columns a,b,c", "answer with --element-columns"),
        ("analyze phase-as-level.csv", "far-field pattern"),
        ("analyze half-plane.csv", "far-field pattern"),
        ("analyze squint.msi", "Planet"),
        ("element array8.csv", "is an array"),
        ("analyze formulas.xlsx", "row 4, column 'duration': the formula has no saved result"),
    ],
)
def test_a_question_names_its_flag_and_a_refusal_its_cause(line, words, run):
    status, _, error = run(line)
    assert (status, words in error) == (2, True), error


def test_a_planet_files_tilt_is_kept():
    pattern = tm.load_element(Path(__file__).with_name("inputs") / "downtilt.msi", cut="Vertical")
    assert pattern.angles_deg[pattern.levels_db.argmax()] == 5


def test_a_split_beam_is_said_to_be_so(run):
    (line,) = json.loads(run("analyze broad-beam.csv --json")[1])["beam_warnings"]
    assert "51.5°" in line
    assert "-4.85 dB" in line
    assert tm.beam_warnings(tm.Design(tm.LinearArray.uniform(8, 1.2))) == []


@pytest.mark.parametrize(
    ("header", "gain_dbi"),
    [("Gain (dBic)", 4), ("abs(GainTotal)", 6.02), ("mag(DirTotal) []", 6.02)],
)
def test_gains_keep_their_level(header, gain_dbi):
    pattern = tm.read_element(f"theta,{header}\n-90,1\n0,4\n90,1".encode()).pattern
    assert pattern.gain_dbi == pytest.approx(gain_dbi, abs=0.01)


@pytest.mark.parametrize(
    "header", ["Theta,Axial ratio (dB)", "Theta,S11 (dB)", "Theta,Temperature", "Freq,Gain (dBi)"]
)
def test_a_column_is_a_quantity_only_if_its_name_says_so(header):
    with pytest.raises(tm.InputError, match=r"Axial|S11|Temperature|Freq"):
        tm.read_element(f"{header}\n-90,-9\n0,0\n90,-9".encode())


def test_whatever_is_left_out_is_named(workbook, mat_file):
    for data, names in [
        (b",tau\n7,0.5\n#8,0.25\n9,1", ["column 1", "comments: 3"]),
        (workbook(A=[["tau"], [0.5]], Spare=[["a", "b"], [1, 2]]), ["'Spare'"]),
        (
            mat_file({"s": {"tau": [0.5, 1], "in": {"label": "x", "big": np.eye(3)}}}),
            ["s.in.label", "s.in.big"],
        ),
    ]:
        notes = " ".join(tm.read_design(data).notes)
        assert [name for name in names if name not in notes] == []
    cut = b"Theta,Gain (dBi),Phase (deg)\n-90,-9,0\n0,0,0\n90,-9,0"
    assert "'Phase (deg)'" in " ".join(tm.read_element(cut).notes)


def test_solvers_own_columns():
    cst = "# unit: mm\n# design frequency: 3 GHz\n# Element X Y Z Magnitude Phase Phi Theta Gamma\n"
    array = tm.read_design((cst + "1 0 0 0 1 0 0 0 0\n2 0 50 0 1 3 0 0 0").encode()).design.array
    assert (array.aperture, array.phases_deg[1]) == pytest.approx((0.5, 3), abs=1e-3)
    with pytest.raises(tm.InputError, match="turns this element"):
        tm.read_design((cst + "1 0 0 0 1 0 0 0 0\n2 0 50 0 1 0 90 0 0").encode())
    hfss = b"Source,Magnitude,Phase,Terminated\nA_T1,1V,0deg,0\nB_T1,1V,0deg,1"
    assert tm.read_design(hfss).design.array.amplitudes.tolist() == [1, 0]


@pytest.mark.parametrize("saved", [None, 0.25])
def test_formulas_that_were_never_computed(saved):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["duration", 0.5])
        sheet.write_formula(2, 0, "=A2/2", None, saved or 0)
    if saved:
        assert tm.read_design(file.getvalue()).design.pulses.duration.tolist() == [0.5, 0.25]
    else:
        with pytest.raises(tm.InputError, match=r"row 3.*no saved result"):
            tm.read_design(file.getvalue())


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {"tau": np.array([0.3, 0.0, 0.9], dtype=object)},
        {"tau": scipy.sparse.csc_array([[0.3], [0], [0.9]])},
        {
            "elements": np.array(
                [(0.3, 1), (0, 1), (0.9, 1)], dtype=[("tau", object), ("amp", object)]
            )
        },
        {"raw": np.array([["n", "tau"], [1, 0.3], [2, 0], [3, 0.9]], dtype=object)},
        {"a": {"b": {"c": {"duty": [0.3, 0, 0.9]}}}},
    ],
    ids=["cell", "sparse", "struct array", "cells with a header", "nested"],
)
def test_matlab_containers(variables, compressed, mat_file):
    design = tm.read_design(mat_file(variables, do_compression=compressed)).design
    assert design.pulses.duration.tolist() == [0.3, 0, 0.9]


def test_two_structs_of_timing_need_a_choice(mat_file):
    data = mat_file({"run": {"amp": [1, 2], "old": {"tau": [1, 1]}, "new": {"tau": [0.5, 1]}}})
    with pytest.raises(tm.InputError, match="several tables"):
        tm.read_design(data)
    design = tm.read_design(data, sheet="run.new").design
    assert (design.pulses.duration[0], design.array.amplitudes[1]) == (0.5, 2)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"! a\n# GHz S MA R 50\n1 1 0", "Touchstone"),
        (b"\x1f\x8b\x08", "gzip"),
    ],
)
@pytest.mark.parametrize("read", [tm.read_design, tm.read_element])
def test_a_foreign_format_is_named(read, data, name):
    with pytest.raises(tm.InputError, match=name):
        read(data)


def test_the_largest_mat_export_reopens(tmp_path):
    rng = np.random.default_rng(0)
    design = tm.Design(tm.LinearArray.uniform(4096), tm.Pulses(duration=rng.random(4096)))
    tm.export(design, tmp_path / "large.mat", harmonics=range(-10, 11))
    assert tm.load(tmp_path / "large.mat") == design


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Angle,E (dB),Angle,H (dB)\n-90,0,90,-3\n0,0,0,0\n90,0,-90,-9", {"cut": "H"}),
        ("Angle,Gain 2 GHz (dB),Gain 5 GHz (dB)\n-90,0,-9\n0,0,0\n90,0,-3", {"frequency_hz": 5e9}),
        ("Angle (deg),2 GHz,5 GHz\n-90,0,-9\n0,0,0\n90,0,-3", {"frequency_hz": 5e9}),
        ("Frequency,2400 MHz\nTheta (deg),0,90,180\n0,0,0,0\n45,-1.5,0,-4.5\n90,-3,0,-9", {}),
    ],
)
def test_a_chambers_habits(text, options):
    pattern = tm.read_element(text.encode(), **options).pattern
    assert np.interp([-90, 0, 90], pattern.angles_deg, pattern.levels_db).tolist() == [-9, 0, -3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Phase (deg)\nTheta/Phi,0,180\n0,15,15\n90,-5,-5", "gives 'Phase"),
        ("Theta,Gain E (dB),Gain H (dB)\n-90,-30,0\n0,-15,10\n90,-30,0", "25 dB under"),
    ],
)
def test_a_default_that_would_mislead_is_not_taken(text, message):
    with pytest.raises(tm.InputError, match=message):
        tm.read_element(text.encode())


def test_a_square_matrix_is_asked_about(mat_file):
    levels = [[0, -9, 0], [0, 0, 0], [0, -3, 0]]
    data = mat_file({"theta": [-90, 0, 90], "phi": [-45, 0, 45], "gain_dB": levels})
    with pytest.raises(tm.InputError, match="square"):
        tm.read_element(data)
    assert tm.read_element(data, matrix_rows="theta").pattern.levels_db.tolist() == [-9, 0, -3]
