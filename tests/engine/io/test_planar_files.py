import io
import json

import numpy as np
import oracle
import planar_oracle as plane
import pytest
import scipy.io
from pytest import approx

import tmcore as tm
from tmcore.cli.main import main
from tmcore.io.documents.goals_file import beams_to_json, read_beams
from tmcore.io.export.kinds import EXPORTS
from tmcore.io.timing.code_matrix import read_code


@pytest.fixture(scope="module")
def design():
    goals = tm.Goals(
        [tm.BeamGoal(1, "multi", [20, 30], phi_deg=[100, 10])], nulls=[tm.NullGoal(40, phi_deg=30)]
    )
    scenario = tm.Scenario(jammers=[tm.Source(-40, 30, 90)])
    base = plane.square(3, element=plane.ELEMENTS[3], goals=goals, scenario=scenario)
    return tm.apply_code(base, np.random.default_rng(0).integers(4, size=(9, 6)), bits=2)


def test_a_design_file_and_a_script_hold_everything(design):
    data = tm.export_bytes(design, "design")
    assert (json.loads(data)["version"], tm.read_design(data).design) == (4, design)
    ideal = tm.export_bytes(design.replace(hardware=None, origin=None), "design")
    assert json.loads(ideal)["version"] == 3
    exec(tm.export_bytes(design, "script"), names := {})
    assert names["design"] == design
    assert read_beams(beams_to_json(design, design.goals).encode())[1] == design.goals


def test_a_linear_design_keeps_its_version_and_gains_no_key():
    line = tm.steer(oracle.uniform(4, scenario=oracle.jammed((30, 10))), 20)
    data = tm.export_bytes(line.with_goals(nulls=[tm.NullGoal(50)]), "design")
    assert (json.loads(data)["version"], b"phi" in data) == (2, False)


@pytest.mark.parametrize("seed", range(4))
def test_the_timing_table_has_x_and_y(seed):
    design = plane.random_design(seed)
    data = tm.export_bytes(design, "timing")
    found = tm.read_design(data)
    assert data.startswith(b"element,x,y,amplitude,phase_deg,start,duration")
    assert (found.design.array, found.design.pulses, found.notes) == (
        design.array,
        design.pulses,
        (),
    )


def test_one_column_of_a_lattice_comes_back_as_a_line_and_says_so():
    found = tm.read_design(tm.export_bytes(tm.Design(tm.PlanarArray.lattice(1, 4)), "timing"))
    assert (found.design.array.spacing, "is linear" in found.notes[0]) == (0.5, True)


def test_a_layout_in_millimetres_in_another_plane():
    table = b"Y (mm);Z (mm);X (mm)\n0;0;7\n50;0;7\n0;100;7"
    found = tm.read_design(table, carrier_hz=2.99792458e9)
    assert np.array([found.design.array.x, found.design.array.y]) == approx(
        np.diag([0.5, 1]) @ np.eye(3)[1:]
    )
    assert "were taken as x and y" in " ".join(found.notes)


@pytest.mark.parametrize("kind", sorted(set(EXPORTS) - {"operacake"}))
def test_every_export_is_written(design, kind):
    assert len(tm.export_bytes(design, kind, harmonics=[0, 1], phi_deg=90, view="maps")) > 100


def test_exported_cuts_and_maps_are_the_patterns(design):
    def table(kind):
        data = tm.export_bytes(design, kind, harmonics=[1], phi_deg=30)
        return np.genfromtxt(io.BytesIO(data), delimiter=",", names=True)[::97]

    for rows, angle in ((table("patterns"), "angle_deg"), (table("maps"), "theta_deg")):
        expected = tm.pattern_db(design, 1, rows[angle], rows["phi_deg"])[0]
        assert rows["h1_db"] == approx(expected, abs=1e-4)
    mat = scipy.io.loadmat(io.BytesIO(tm.export_bytes(design, "mat", harmonics=[0, 1])))
    assert mat["map_db"][60, 70, 1] == approx(
        tm.pattern_uv_db(design, 1, mat["u"][70], mat["v"][60]).item()
    )
    assert tm.export_bytes(design, "schedule").splitlines()[1].split(b",")[4] == b"6"


def test_an_element_file_gives_the_whole_sphere():
    theta, phi = (part.ravel() for part in np.meshgrid(np.arange(0, 181.0), np.arange(0, 360.0, 2)))
    field = np.maximum(np.cos(np.radians(theta)), 1e-4) * (
        1 + 0.3 * np.sin(np.radians(theta)) * np.sin(np.radians(phi))
    )
    rows = "\n".join(
        f"{t},{p},{20 * np.log10(f):.4f}" for t, p, f in zip(theta, phi, field, strict=True)
    )
    found = tm.read_element(f"Theta [deg],Phi [deg],Gain [dBi]\n{rows}".encode(), whole=True)
    assert "One angle in 2 was kept" in " ".join(found.notes)
    left, right = found.pattern.field([-40, 40], 90)
    assert right / left == approx(
        (1 + 0.3 * np.sin(np.radians(40))) / (1 - 0.3 * np.sin(np.radians(40))), rel=1e-3
    )
    lone = tm.analyze(tm.Design(tm.PlanarArray([0], [0]), element=found.pattern))
    assert lone.directivity_dbi == approx(found.sphere.directivity_db, abs=0.02)
    # The table is level between its columns at 88° and 92°.
    assert lone.peak_phi_deg == approx(90, abs=2)
    cut = tm.read_element(b"angle,gain_db\n-90,-9\n0,0\n90,-9", whole=True)
    assert (cut.pattern.kind, "no grid" in cut.notes[0]) == ("table", True)


@pytest.mark.parametrize(
    "text",
    [
        "element,slot_1,slot_2,slot_3\n2,1,0,0\n1,0,1,1",
        "0 1 1\n1 0 0",
        "# a code\n011\n100",
        "# slot_1 slot_2 slot_3 element\n1 0 0 2\n0 1 1 1",
        "row,col,t9,t11,t10\n0,0,0,1,1\n0,1,1,0,0",
        ",0,1,2\n0,0,1,1\n1,1,0,0",
        "C = [0 1 1;\n 1 0 0];",
        "[[0, 1, 1],\n [1, 0, 0]]",
        "+--\r\n-++\r\n",
        "1;-1;-1\r\n-1;+1;1\r\n",
        "x,y,code\n0,0,011\n0.5,0,100",
        "0.0\t1.0e0\t1\n1\t0\t0",
    ],
)
def test_a_codes_matrix_as_people_write_it(text):
    assert read_code(text.encode()).matrix.tolist() == [[0, 1, 1], [1, 0, 0]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1\n1,0.5", "row 2, column 2: '0.5' is not a state"),
        ("0,1\n1,0,1", "row 2 has 3 cells"),
        ("011\n10", "row 2 has 2 slots"),
        ("t1,t3\n0,1", "slot 2 has none"),
        ("0,1\n-1,1", "±1"),
        ("0,1\n18,0", "'18' is not a state"),
        ("element,s1,s2\n1,0,1\n1,1,0", "repeats element 1"),
    ],
)
def test_a_bad_matrix_is_refused(text, cause):
    with pytest.raises(tm.InputError, match=cause):
        read_code(text.encode())


def test_the_sample_code_fits_the_sample_layout(samples):
    design = tm.load(samples / "layout.csv")
    coded = tm.apply_code(design, tm.load_code(samples / "code-matrix.csv"))
    assert tm.beam(coded, 1).peak_theta_deg == approx(19.3, abs=0.1)


def test_measured_states_travel_with_their_matrix():
    line, states = oracle.uniform(2), [(0, 0), (0.9, 10), (0.8, 175)]
    coded = tm.apply_code(line, [[2, 1, 0], [0, 2, 2]], states=states)
    for saved in (coded, tm.read_design(tm.export_bytes(coded, "timing")).design):
        again = tm.apply_code(line, read_code(tm.export_bytes(saved, "code")))
        assert tm.excitations(again, [0, 1]) == approx(tm.excitations(coded, [0, 1]))


def test_an_exported_cut_goes_through_a_steered_beam():
    steered = tm.steer(plane.square(3), 20, phi_deg=250)
    assert tm.export_bytes(steered, "patterns") == tm.export_bytes(steered, "patterns", phi_deg=250)


def test_the_commands(tmp_path, monkeypatch, capsys):
    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    assert "Half-power width, y" in run("array --elements 4 --rows 3 --taper taylor -o a.csv").out
    run("steer --array a.csv --angle 20 --phi 120 -o s.json")
    data = json.loads(run("analyze s.json --json").out)
    beam = data["harmonics"]["1"]
    assert (data["peak_theta_deg"], data["peak_phi_deg"]) == (0, 0)
    assert (beam["peak_theta_deg"], beam["peak_phi_deg"]) == approx((20, 120), abs=1e-3)
    assert "patch:Q" in run("ssb --rings 1,6 --radii 0,0.5 --element cos:2 --phi 9 -o r.json").err
    assert tm.load("r.json").element == tm.ElementPattern("patch", q=2)

    found = json.loads(run("optimize code a.csv --slots 4 --bits 2 --json -o c.json").out)
    assert (found["met"], found["reference_harmonic"]) == (True, 1)
    run("export c.json --kind code -o m.csv")
    run("code a.csv --matrix m.csv --bits 2 -o again.json")
    assert tm.load("again.json").pulses == tm.load("c.json").pulses
    run("optimize blind a.csv --jammer 40/90:30 -o x.json")
    assert tm.null_depths_db(tm.load("x.json"))[0] < -50
    assert "--radius does not go" in run("array --elements 4 --radius 1 -o x.json", 2).err


def test_a_codes_angles_may_be_in_radians(tmp_path):
    rows = [f"0.5,{turn * np.pi / 2},{turn % 2},{turn // 2}" for turn in range(4)]
    (path := tmp_path / "code.csv").write_text(
        "\n".join(["radius,angle (rad),slot_1,slot_2", *rows])
    )
    ring = tm.Design(tm.PlanarArray([0, 0.5, 0, -0.5], [-0.5, 0, 0.5, 0]))
    matrix = tm.code_of(tm.apply_code(ring, tm.load_code(path), bits=1)).matrix
    assert matrix.tolist() == [[1, 1], [0, 0], [1, 0], [0, 1]]
