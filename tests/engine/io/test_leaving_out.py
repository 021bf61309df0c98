"""What could change the result is used or asked about, and never dropped with a note."""

import io
import json
import subprocess
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tmcore as tm
from tmcore.cli.main import main
from tmcore.errors import OtherKind, Question
from tmcore.io.elements.reader import element_for
from tmcore.io.timing.code_matrix import read_code

INPUTS = Path(__file__).with_name("inputs")
# Of the 4×4 in plate.csv, with the element of sphere-right.csv.
RIGHT = {"sll_db": -13.61, "directivity_dbi": 17.59}
FLAT = {"sll_db": -9.54}


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(INPUTS)
    return lambda line: (
        main(line.replace("E ", "analyze plate.csv --element ").split()),
        *capsys.readouterr(),
    )


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        ("E sphere-right.csv", RIGHT),
        ("E theta-is-elevation.csv --element-columns elevation,phi,gain_dbi", RIGHT),
        ("E fields-re-im.csv", RIGHT),
        ("E two-polarisations.csv", RIGHT),
        ("E mhz-column.csv --frequency 440MHz", RIGHT),
        ("E stacked-matrices.csv --frequency 950MHz", RIGHT),
        ("E azimuth-elevation.csv --facing z", {"sll_db": -13.47, "directivity_dbi": 17.42}),
        ("E azimuth-elevation.csv --boresight 90", {"sll_db": -13.47}),
        (
            "analyze east-north.csv --carrier 150MHz",
            {**FLAT, "peak_deg": 25, "directivity_dbi": 10.33},
        ),
        ("analyze metres.csv --carrier 110MHz --length-unit m", {**FLAT, "directivity_dbi": 10.56}),
        (
            "analyze wall.csv --element faces-x.csv --facing x",
            {"peak_deg": 0, "sll_db": -12.77, "directivity_dbi": 17.14},
        ),
        ("analyze wall.csv --element sphere-right.csv", RIGHT),
        (
            "analyze prose-comment.txt --columns name,x,y,z --length-unit m --carrier 150MHz",
            {**FLAT, "directivity_dbi": 11.64},
        ),
        (
            "analyze aligned-names.txt --columns label,file,x,y,z --length-unit m --carrier 2.5GHz",
            {**FLAT, "directivity_dbi": 8.89},
        ),
        ("analyze aligned-names.txt --length-unit m --carrier 2.5GHz", {"directivity_dbi": 8.89}),
        ("analyze surveyed-heights.csv --carrier 150MHz", {**FLAT, "directivity_dbi": 11.64}),
        ("analyze enu.txt --length-unit m --carrier 160MHz", {**FLAT, "directivity_dbi": 9.99}),
        ("analyze ids-with-gaps.csv", {**FLAT, "directivity_dbi": 10.13}),
        ("analyze meshgrid.mat", {"sll_db": -23.86}),
    ],
)
def test_the_right_figures(line, figures, run):
    _, output, error = run(line + " --json")
    assert output, error
    data = json.loads(output)
    assert {name: data[name] for name in figures} == pytest.approx(figures, abs=0.02)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("E theta-is-elevation.csv", "elevation, name it so (answer with --element-columns)"),
        ("element theta-is-elevation.csv", "different levels"),
        ("E azimuth-elevation.csv", "boresight"),
        ("element azimuth-elevation.csv", "--facing or --cut"),
        ("E one-point-missing.csv", "θ = 150°, φ = 135°"),
        ("analyze metres.csv --carrier 110MHz", "--length-unit"),
        ("analyze wall.csv --element faces-x.csv", "--facing"),
        ("analyze surveyed-heights.csv --carrier 1.5GHz", "--ignore"),
        ("analyze surveyed-heights.csv --carrier 150MHz", "flattened by up to"),
        ("element look-angle.csv", "read as broadside"),
        ("E conical-sphere.cut", "The whole pattern is used"),
        ("E efficiency-turned.ffe", "efficiency of 0.5"),
        ("E efficiency-turned.ffe", "turned from the model's"),
    ],
)
def test_what_is_asked_or_said(line, words, run):
    assert words in run(line)[2]


@pytest.mark.parametrize("name", ["code-by-place.csv", "code-cube.mat", "code-degrees.csv"])
def test_a_code_lands_on_its_own_elements(name):
    design = tm.apply_code(tm.load(INPUTS / "plate.csv"), tm.load_code(INPUTS / name), bits=2)
    beam = tm.beam(design, 1)
    assert (beam.peak_deg, beam.peak_phi_deg) == pytest.approx((30, 0), abs=0.01)


@pytest.mark.parametrize(("deck", "twin"), [("4nec2-free", "plain-free"), ("4nec2-ground", None)])
def test_theta_may_run_up_to_zero(deck, twin, program, tmp_path):
    def levels(text):
        (tmp_path / "a.nec").write_text(text)
        subprocess.run([program("nec2c"), "-i", "a.nec", "-o", "a.out"], cwd=tmp_path, check=True)
        return tm.load_element(tmp_path / "a.out").field(np.arange(-90, 91))

    text = (INPUTS / f"{deck}.nec").read_text()
    plain = (INPUTS / f"{twin}.nec").read_text() if twin else text.replace(" -90 0 ", " 0 0 ")
    assert levels(text) == pytest.approx(levels(plain), abs=2e-3)


def csv(**columns):
    rows = zip(*map(np.ravel, columns.values()), strict=True)
    return "\n".join([",".join(columns), *(",".join(map(str, row)) for row in rows)]).encode()


def right_or_asked(read, is_right):
    try:
        found = read()
    except Question as question:
        assert {"columns", "cut"} & set(question.options)
        return
    assert is_right(found)


NAMES = st.from_regex(r"[fgjkm]{2}[aeiou][qxz]{2}", fullmatch=True)
SEEDS = st.integers(0, 1000)
THETA, PHI = np.meshgrid(np.arange(0, 181, 30), np.arange(0, 360, 45))
LEVELS = np.round(-THETA / 10 + np.sin(np.radians(THETA)) * np.cos(np.radians(PHI - 30)), 6)


def sphere(data, **options):
    return tm.read_element(data, whole=True, **options).pattern.levels_db


def is_levels(found, levels=LEVELS):
    return np.allclose(found - found.max(), levels.T.ravel() - levels.max(), atol=1e-4)


@given(NAMES | st.sampled_from(["y", "north", "Y2", "v", "row", "across", "lat"]), SEEDS)
def test_a_second_coordinate_is_used_or_asked_about(name, seed):
    x, y = np.arange(6) * 0.6, np.random.default_rng(seed).permutation(6) % 3 * 0.7
    right_or_asked(
        lambda: tm.read_design(csv(x=x, **{name: y})).design.array,
        lambda array: array.is_planar and np.allclose(array.y, y),
    )


@given(NAMES | st.sampled_from(["mhz", "f", "Freq", "freq_mhz", "Frequency (MHz)", "band"]))
def test_a_frequency_is_used_or_asked_about(name):
    angles = {"theta": [THETA, THETA], "phi": [PHI, PHI]}
    data = csv(**{name: np.repeat([430, 440], THETA.size)}, **angles, gain_db=[0 * LEVELS, LEVELS])
    right_or_asked(lambda: sphere(data, frequency_hz=440e6), is_levels)


@pytest.mark.parametrize(
    "names",
    [
        ("gain_theta_db", "gain_phi_db"),
        ("LHCP (dB)", "RHCP (dB)"),
        ("co-pol (dB)", "x-pol (dB)"),
        ("Gain H (dB)", "Gain V (dB)"),
        ("Abs(Horiz)[dB]", "Abs(Verti)[dB]"),
        ("gain (dB)", "cross (dB)"),
        ("gain (dB)", "second"),
    ],
)
def test_the_other_polarisation_is_added_or_asked_about(names):
    shares = 0.1 + PHI / 400, 0.9 - PHI / 400
    parts = {name: LEVELS + 10 * np.log10(s) for name, s in zip(names, shares, strict=True)}
    if names[0] == "gain (dB)":
        with pytest.raises(Question, match="varies"):
            sphere(csv(theta=THETA, phi=PHI, **parts))
        return
    assert is_levels(sphere(csv(theta=THETA, phi=PHI, **parts)))
    long = {"pol": np.repeat(["H", "V"], THETA.size), "gain_db": list(parts.values())}
    assert is_levels(sphere(csv(theta=[THETA] * 2, phi=[PHI] * 2, **long)))


@given(st.tuples(NAMES, NAMES) | st.sampled_from([("x", "y"), ("col", "row"), ("E", "N")]), SEEDS)
def test_a_codes_places_are_used_or_asked_about(names, seed):
    rng, design = np.random.default_rng(seed), tm.Design(tm.PlanarArray.lattice(4, 3))
    matrix, order = rng.integers(4, size=(12, 3)), rng.permutation(12)
    places = dict(zip(names, (30 * design.array.x[order], 30 * design.array.y[order]), strict=True))
    data = csv(**places, **{f"t{n}": column for n, column in enumerate(matrix[order].T, 1)})
    right_or_asked(
        lambda: tm.apply_code(design, read_code(data), bits=2),
        lambda coded: np.array_equal(tm.code_of(coded).matrix, matrix),
    )


@pytest.mark.parametrize(
    "extra",
    [
        {"serial": [811, 97, 405]},
        {"Temperature (C)": [20.5, 22, 21]},
        {"offset_mm": [0, 600, 1500]},
        {"k": [1, 2, 3]},
        {"sequence": [1, 2, 3]},
        {"code": ["AB", "CD", "EF"]},
        {"maker": ["a", "b", "c"]},
        {"supply": [5, 5, 5]},
    ],
)
def test_a_column_that_cannot_matter_stays_a_note(extra):
    found = tm.read_design(csv(x=[0, 0.6, 1.5], **extra))
    assert f"not used: {next(iter(extra))!r}" in " ".join(found.notes)


@pytest.mark.parametrize(
    "answer", [{"ignore": "fed"}, {"columns": "x,skip"}, {"columns": "x,mine"}]
)
@pytest.mark.parametrize("cells", [["on", "off", "on"], [3, 1, 7]])
def test_the_question_can_be_answered(answer, cells):
    data = csv(x=[0, 0.6, 1.5], fed=cells)
    with pytest.raises(Question, match="'fed' varies"):
        tm.read_design(data)
    assert tm.read_design(data, **answer).design.elements == 3


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("# times in µs\ntau\n0.5\n1", "time_unit"),
        ("# phases [rad]\nphase\n0\n9.4", "phase_unit"),
        ("# amplitudes are in dB\namplitude\n3\n6", "columns"),
        ("x\n0\n# all of these: feet\n1", "length_unit"),
        ("# measured 5 m away, -30 dB taper, second try\nx,amplitude,tau\n0,1,1\n1,2,0.5", None),
    ],
)
def test_a_unit_in_a_comment(text, option):
    if option is None:
        assert tm.read_design(text.encode()).design.elements == 2
        return
    with pytest.raises(Question) as asked:
        tm.read_design(text.encode())
    assert asked.value.options == (option,)


@pytest.mark.parametrize(
    "columns",
    [
        {"row": [1, 1, 2, 2], "col": [1, 2, 1, 2]},
        {"radius": [0.125**0.5] * 4, "angle (deg)": [225, 315, 135, 45]},
        {"r": [0.125**0.5] * 4, "phi": [225, 315, 135, 45]},
        {"radius": [0.125**0.5] * 4, "bearing": [225, 135, 315, 45]},
        {"easting": 4e6 + np.array([0, 0.5, 0, 0.5]), "northing": 5e6 + np.array([0, 0, 0.5, 0.5])},
        {"x": [-0.25, 0.25] * 2, "y": [-0.2, -0.2, 0.2, 0.2], "z": [-0.15, -0.15, 0.15, 0.15]},
    ],
)
def test_one_square_in_many_ways(columns):
    array, square = tm.read_design(csv(**columns)).design.array, tm.PlanarArray.lattice(2, 2)
    assert array.x + 1j * array.y == pytest.approx(square.x + 1j * square.y)
    assert not array.phases_deg.any()


def test_a_line_along_y_asks_for_its_cut():
    design, data = tm.read_design(b"y\n0\n0.5").design, csv(theta=THETA, phi=PHI, gain_db=LEVELS)
    with pytest.raises(Question, match="did not lie along x"):
        element_for(design, data, "", None, None)
    assert element_for(design, data, "", "Phi=90", None).cut == "Phi=90"


@pytest.mark.parametrize("heading", ["Frequency {} MHz", "# {} MHz"])
def test_matrices_under_their_frequencies(heading):
    def matrix(levels):
        rows = [["Theta/Phi", *PHI[:, 0]], *np.column_stack([THETA[0], levels.T])]
        return [",".join(map(str, row)) for row in rows]

    lines = [heading.format(900), *matrix(2 * LEVELS), heading.format(950), *matrix(LEVELS)]
    assert is_levels(sphere("\n".join(lines).encode(), frequency_hz=950e6))
    with pytest.raises(Question, match="several matrices"):
        sphere("\n".join([*matrix(2 * LEVELS), *matrix(LEVELS)]).encode())


def test_phases_are_the_same_states_whatever_the_bits():
    code, design = read_code(b"0,180\n-180,0"), tm.Design(tm.LinearArray.uniform(2))
    assert tm.code_of(tm.apply_code(design, code, bits=2)).matrix.tolist() == [[0, 2], [2, 0]]
    with pytest.raises(tm.InputError, match="phase of 90°"):
        tm.apply_code(design, read_code(b"0,90\n180,0"), bits=1)


def test_each_sample_is_a_design_or_goes_to_its_own_reader(samples):
    kinds = {}
    for path in filter(lambda each: each.is_file(), samples.iterdir()):
        try:
            tm.load(path, carrier_hz=1e9, modulation_hz=1e5) if path.suffix != ".md" else None
        except OtherKind as other:
            kinds[path.name] = other.kind
    elements = dict.fromkeys((path.name for path in samples.glob("element-*")), "element")
    assert kinds == {"beams.json": "beams", "code-matrix.csv": "code", **elements}


def test_an_oversized_variable_is_named(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file.create_dataset("tau", (1, 3_000_000), float, compression="gzip")
    with pytest.raises(tm.InputError, match="'tau' is larger than the limit"):
        tm.read_design(b"MATLAB 7.3" + (tmp_path / "a.mat").read_bytes()[10:])


def test_a_workbook_with_a_password_is_not_called_damaged():
    manifest = (
        '<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">'
        '<manifest:file-entry manifest:full-path="content.xml"><manifest:encryption-data/>'
        "</manifest:file-entry></manifest:manifest>"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", manifest)
        archive.writestr("content.xml", bytes(range(256)))
    with pytest.raises(tm.InputError, match="password"):
        tm.read_design(file.getvalue())


def test_half_of_the_other_polarisation_is_asked_about():
    with pytest.raises(Question, match="'Ephi_re' varies"):
        sphere(csv(theta=THETA, phi=PHI, Etheta_re=LEVELS, Etheta_im=THETA, Ephi_re=PHI**2))


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("# element spacing: 0.7 wavelengths\namp\n1\n2", "spacing"),
        ("amp,d\n1,0.7\n2,0.7", "spacing"),
        ("x,y,dx\n0,0,0.1\n1,1,0.2", "columns"),
        ("x,unit\n0,m\n1,m", "length_unit"),
        ("# weights are power ratios\nweight\n1\n2", "columns"),
        ("x,polarity\n0,+\n1,-", "columns"),
        ("name,amp\nE2,1\nE1,2\nE3,1", "columns"),
    ],
)
def test_a_constant_or_a_word_may_matter_too(text, option):
    with pytest.raises(Question) as asked:
        tm.read_design(text.encode())
    assert option in asked.value.options


def test_a_lattices_own_spacings():
    data = csv(row=[0, 0, 1, 1], col=[0, 1, 0, 1], dx=[0.6] * 4, dy=[0.7] * 4)
    assert tm.read_design(data).design.array == tm.PlanarArray.lattice(2, 2, 0.6, row_spacing=0.7)


@pytest.mark.parametrize("names", [("V", "H"), ("Eth", "Eph"), ("Ex", "Ey"), ("Co", "Cross")])
def test_two_complex_polarisations(names):
    size, turn = 10 ** (LEVELS / 20), np.radians(PHI)
    parts = (0.6 * np.cos(turn), 0.8 * np.cos(turn), np.sin(turn), 0 * turn)
    headers = [f"{name}_{part}" for name in names for part in ("re", "im")]
    fields = {header: size * part for header, part in zip(headers, parts, strict=True)}
    assert is_levels(sphere(csv(theta=THETA, phi=PHI, **fields)))


def test_no_default_among_rival_levels_or_for_a_cone():
    with pytest.raises(Question, match="do not tell how"):
        sphere(csv(theta=THETA, phi=PHI, first_db=LEVELS, second_db=2 * LEVELS))
    with pytest.raises(Question, match="cone"):
        tm.read_element(csv(theta=THETA[:, 1], phi=PHI[:, 1], gain_db=LEVELS[:, 1]))


def test_a_positioners_jitter():
    jitter = np.random.default_rng(0).uniform(-0.02, 0.02, THETA.shape)
    assert is_levels(sphere(csv(theta=THETA + jitter, phi=PHI, gain_db=LEVELS)))


def test_matrices_beside_vectors_in_a_mat_file(mat_file):
    array, matrix = tm.PlanarArray.lattice(3, 2), np.arange(24).reshape(6, 4) % 5 % 4
    data = mat_file({"x": array.x[::-1], "y": array.y[::-1], "STC": matrix[::-1]})
    coded = tm.apply_code(tm.Design(array), read_code(data), bits=2)
    assert np.array_equal(tm.code_of(coded).matrix, matrix)
    data = mat_file({"pos": [array.x, array.y, 0 * array.x], "amp": np.ones(6)})
    assert tm.read_design(data).design.array == array
    cube = {"theta": THETA[0], "phi": PHI[:, 0], "freq": [1e9, 2e9]}
    data = mat_file({**cube, "gain_dB": np.dstack([2 * LEVELS, LEVELS])})
    assert is_levels(sphere(data, frequency_hz=2e9))


def test_a_codes_table_may_be_its_own_array(run, tmp_path):
    run(f"code code-by-place.csv --bits 2 --matrix code-by-place.csv -o {tmp_path}/a.json")
    assert tm.beam(tm.load(tmp_path / "a.json"), 1).peak_deg == pytest.approx(30)
