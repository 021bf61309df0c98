"""The solvers' own formats, a chamber's tables, and the containers that libraries read."""

import io
import subprocess
import zipfile

import numpy as np
import pytest
import solver_files as made
from numpy.testing import assert_allclose
from solver_files import PHI, THETA, as_bytes, level_db

import tmcore as tm

ROWS = [["Timing"], [], ["element", "duration", "phase (deg)"], [1, 0.25, 0], [2, 1, 45.5]]
DESIGN = tm.Design(tm.LinearArray([-0.25, 0.25], 1, [0, 45.5]), tm.Pulses(duration=[0.25, 1]))


@pytest.mark.parametrize(
    ("lines", "offset_db"),
    [
        (made.ffd(), 0),
        (made.ffs(), 10 * np.log10(made.EFFICIENCY)),
        (made.ffe(), 0),
        (made.cut(), 0),
        (made.matrix(), 0),
        (made.matrix("", ";"), 0),
        (made.matrix("", " "), 0),
        (made.three_columns(), None),
    ],
    ids=["ffd", "ffs", "ffe", "cut", "matrix", "no corner", "spaces", "three columns"],
)
@pytest.mark.parametrize("phi", [0, 90])
def test_every_layout_gives_the_cut_and_the_sphere(lines, offset_db, phi):
    found = tm.read_element(as_bytes(lines), cut=f"Phi={phi}", frequency_hz=2.4e9)
    expected = level_db(np.arange(-90, 91, 10), phi) + (offset_db or 0)
    assert_allclose(found.pattern.levels_db, expected, atol=0.01)
    assert found.pattern.gain_dbi == (
        None if offset_db is None else pytest.approx(expected.max(), abs=0.01)
    )
    sphere = level_db(THETA[:, None], PHI[:-1]) + (offset_db or 0)
    assert_allclose(found.sphere.levels_db, sphere, atol=0.01)


def test_half_a_sphere_from_cst_has_its_gain_from_the_accepted_power():
    lines = made.ffs()
    at = lines.index(f"{len(PHI)} {len(THETA)}")
    upper = [line for line in lines[at + 1 :] if float(line.split()[1]) <= 90]
    found = tm.read_element(as_bytes([*lines[:at], f"{len(PHI)} 10", *upper]))
    assert found.pattern.gain_dbi == pytest.approx(
        tm.read_element(as_bytes(lines)).pattern.gain_dbi, abs=0.01
    )


def test_a_matrix_in_a_mat_file(mat_file):
    variables = {"theta": THETA, "phi": PHI, "gain_dBi": level_db(THETA, PHI[:, None])}
    for data in (mat_file(variables), made.mat73(variables)):
        assert_allclose(
            tm.read_element(data).pattern.levels_db, level_db(np.arange(-90, 91, 10), 0)
        )


def test_unnamed_angles_that_could_be_either_are_asked_for():
    data = b",-90,0,90\n0,-9,0,-6\n90,-3,0,-3"
    with pytest.raises(tm.InputError, match="theta and phi, or phi and theta"):
        tm.read_element(data)
    assert tm.read_element(data, matrix_rows="phi").pattern.levels_db.tolist() == [-9, 0, -6]


def test_a_dipole_from_nec(program, tmp_path):
    cards = [
        "CE",
        "GW 1 11 -0.05 0 0 0.05 0 0 0.0005",
        "GE 0",
        "EX 0 1 6 0 1 0",
        "FR 0 2 0 0 300 50",
    ]
    (tmp_path / "in").write_text("\n".join([*cards, "RP 0 37 13 1000 0 0 5 30", "EN", ""]))
    subprocess.run([program("nec2c"), "-i", "in", "-o", "out"], cwd=tmp_path, check=True)
    found = tm.read_element((tmp_path / "out").read_bytes(), cut="Phi=0", frequency_hz=350e6)
    angles = np.arange(-80, 81, 10)
    assert found.cut == "Freq=350MHz Phi=0"
    assert found.pattern.gain_dbi == pytest.approx(1.76, abs=0.15)
    assert_allclose(found.pattern.field(angles), np.cos(np.radians(angles)), atol=0.01)
    assert found.sphere.directivity_db == pytest.approx(1.76, abs=0.05)
    with pytest.raises(tm.InputError, match="NEC input deck"):
        tm.load_element(tmp_path / "in")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (made.ffd()[:-3], r"\.ffd.*ends before"),
        ([*made.ffs(), "0 0 1 1 1 1"], "beyond the points"),
        (made.ffe()[:-1], "not as many as it declares"),
        ([line.replace("Far field", "Electric near field") for line in made.ffe()], "near field"),
        ([line.replace(" 3 1 2", " 7 1 2") for line in made.cut()], "ratios"),
        (["0 180 100000", "0 360 100000", "1 0 0 0"], "limit of 300,000"),
        ([made.cut()[0], "0 1 99999999 0 3 1 2", "1 0 0 0"], "limit of 300,000"),
        ([line.replace("13 19", "9999 9999") for line in made.ffs()], "limit of 300,000"),
        ([*made.ffe()[:10], *["0 0 1 0 0 0 0"] * 300_001], "limit of 300,000"),
        ([*made.matrix()[:2], *["0" + ",1" * 13] * 30_000], "limit of 300,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_or_a_limit_is_named(lines, message):
    with pytest.raises(tm.InputError, match=message):
        tm.read_element(as_bytes(lines))


@pytest.mark.parametrize("container", [made.xls, made.ods])
def test_other_workbooks(container):
    assert tm.read_design(container(ROWS)).design == DESIGN
    with pytest.raises(tm.InputError, match="row 5, column 'duration'"):
        tm.read_design(container([*ROWS[:4], [2, "x", 0]]))
    with pytest.raises(tm.InputError, match="100 times"):
        tm.read_design(container([["duty (%)"], [0.5], [1]]))


def test_matlab_7_3():
    weights = DESIGN.array.weights
    design = tm.read_design(made.mat73({"s": {"w": weights, "t": {"tau": (0.25, 1)}}})).design
    assert (design.pulses, design.array.weights) == (DESIGN.pulses, pytest.approx(weights))


def test_a_small_workbook_that_spans_a_vast_sheet_is_refused():
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(made.ods(ROWS))) as source,
        zipfile.ZipFile(copy, "w") as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            for part, size in (("row", "rows"), ("cell", "columns")):
                tag = f"<table:table-{part}"
                content = content.replace(
                    tag.encode(), f'{tag} table:number-{size}-repeated="3000"'.encode()
                )
            target.writestr(name, content)
    with pytest.raises(tm.InputError, match="limit"):
        tm.read_design(copy.getvalue())
