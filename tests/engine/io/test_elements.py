"""Element patterns from files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tmcore as tm
from tmcore.io.elements.reader import ANGLE_CONVENTIONS, element_cuts, load_element, read_element

ANGLES = np.arange(-90, 91, 15)


def tilted_db(angle):
    """Higher at +90° than at -90°, so that a mirrored reading shows."""
    return 10 * np.cos(np.radians(angle)) + 2 * np.sin(np.radians(angle)) - 12


def table(header, angles, values):
    return "\n".join([header, *(f"{a},{v}" for a, v in zip(angles, values, strict=True))]).encode()


def assert_tilted(pattern):
    assert_allclose(pattern.angles_deg, ANGLES)
    assert_allclose(pattern.levels_db, tilted_db(ANGLES), atol=1e-9)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("element-hfss-long.csv", "Freq=2.4GHz Phi=0", "Freq=2.4GHz Phi=90"),
        ("element-hfss-wide.csv", "Phi=0", "Phi=90"),
        ("element-cst.txt", "Phi=0", "Phi=90"),
        ("element-planet.msi", "Horizontal", "Vertical"),
    ],
)
def test_every_format_gives_the_same_cuts(name, first, second, samples):
    data = (samples / name).read_bytes()
    plain = np.loadtxt(samples / "element-two-columns.csv", delimiter=",", skiprows=2)
    found = read_element(data, name)
    assert (found.cut, found.convention) == (first, "broadside")
    assert found.cuts == element_cuts(data, name)
    assert found.pattern.gain_dbi == pytest.approx(6.5, abs=0.002)
    assert_allclose(found.pattern.levels_db - 6.5, plain[:, 1], atol=0.002)
    assert any("all around the array's axis" in note for note in found.notes)
    other = load_element(samples / name, cut=second).levels_db
    assert_allclose(
        other, load_element(samples / "element-cst.txt", cut="phi=90deg").levels_db, atol=0.002
    )
    assert other[-1] < found.pattern.levels_db[-1] - 3


@pytest.mark.parametrize(
    ("convention", "in_file"),
    [
        ("broadside", ANGLES),
        ("broadside", ANGLES % 360),
        ("broadside-mirrored", -ANGLES),
        ("axis", 90 - ANGLES),
        ("axis-mirrored", 90 + ANGLES),
    ],
)
def test_conventions(convention, in_file):
    data = table("angle,dB", in_file, tilted_db(ANGLES))
    assert_tilted(read_element(data, convention=convention).pattern)
    if "mirrored" not in convention:
        assert read_element(data).convention == convention


def test_half_a_cut_needs_the_symmetric_convention():
    angles = np.arange(0, 181, 15)
    data = table("theta,dB", angles, tilted_db(angles))
    with pytest.raises(tm.InputError, match=r"not clear where broadside is.*angle convention"):
        read_element(data)
    with pytest.raises(tm.InputError, match="needs -90° to 90°"):
        read_element(data, convention="broadside")
    pattern = read_element(data, convention="symmetric").pattern
    assert_allclose(pattern.levels_db, tilted_db(np.abs(ANGLES)))
    assert "symmetric" in ANGLE_CONVENTIONS


@pytest.mark.parametrize(
    ("header", "per_decade", "options"),
    [
        ("Theta [deg.],Abs(Gain)[      ]", 10, {}),
        ("Theta [deg],rETotal [mV]", 20, {}),
        ("angle,value", 10, {"scale": "power"}),
        ("", 20, {"scale": "field"}),
    ],
)
def test_linear_levels(header, per_decade, options):
    data = table(header, ANGLES, 10 ** (tilted_db(ANGLES) / per_decade))
    assert_tilted(read_element(data, **options).pattern)


def test_radians_and_no_header():
    levels = tilted_db(ANGLES)
    assert_tilted(
        read_element(table("angle (rad),dB", np.radians(ANGLES).round(6), levels)).pattern
    )
    assert_tilted(read_element(table("", ANGLES, levels)).pattern)


def test_only_an_absolute_gain_is_kept():
    def gain(header):
        return read_element(table(f"theta,{header}", ANGLES, np.full(13, 3))).pattern.gain_dbi

    found = [
        gain(name) for name in ("gain_dBi", "gain (dBd)", "gain_dB", "dB10normalize(GainTotal) []")
    ]
    assert found == [3, 5.15, None, None]


def test_design_variables_and_repeated_columns_anywhere():
    rows = [f"{a},{tilted_db(a) - size},0,{size},0" for size in (1, 0) for a in ANGLES]
    data = "\n".join(["Theta [deg],dB(GainTotal) [],Phi [deg],gap [mm],Phi [deg]", *rows]).encode()
    assert element_cuts(data) == ("gap=1mm Phi=0", "gap=0mm Phi=0")
    assert_tilted(read_element(data, cut="gap=0mm").pattern)
    with pytest.raises(tm.InputError, match="fits several cuts: gap=1mm Phi=0; gap=0mm"):
        read_element(data, cut="Phi=0")
    with pytest.raises(tm.InputError, match="not among the cuts"):
        read_element(data, cut="Phi=45")


def test_a_pattern_in_a_workbook_or_a_mat_file(workbook, mat_file):
    levels = tilted_db(ANGLES)
    rows = [["Angle (deg)", "Level (dB)"], *zip(ANGLES.tolist(), levels.tolist(), strict=True)]
    assert_tilted(read_element(workbook(Cut=rows)).pattern)
    assert_tilted(read_element(mat_file({"theta": ANGLES, "gain_dB": levels})).pattern)


def test_an_imported_dipole_radiates_like_the_built_in_one():
    theta = np.arange(181)
    data = table("Theta [deg],GainTotal []", theta, 1.5 * np.sin(np.radians(theta)) ** 2)
    design = tm.Design(tm.LinearArray.uniform(8), tm.Pulses(duration=np.linspace(0.3, 1, 8)))
    imported, exact = (
        tm.analyze(design.replace(element=element), ())
        for element in (read_element(data).pattern, tm.ElementPattern("dipole"))
    )
    for name in ("sll_db", "directivity_dbi", "gain_dbi", "sideband_loss_percent"):
        assert getattr(imported, name) == pytest.approx(getattr(exact, name), abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,gain\n-90,0.1\n0,1\n90,0.1", "dB or linear.*level scale"),
        ("angle,dB\n-60,-3\n0,0\n60,-3", "from -60° to 60°"),
        ("angle,dB\n-90,-3\n0,0\n0,-1\n90,-3", "rows 3 and 4 give different levels at 0°"),
        ("angle,dB\n-90,-3\n0,x\n90,-3", "row 3, column 'dB'"),
        ("angle,Gain []\n-90,-3\n0,1\n90,1", "row 2.*negative"),
        ("1,2,3\n4,5,6", "no column is named as angles"),
        ("GAIN 3 dBd\nHORIZONTAL 3\n0 0\n90 3", "declares 3 rows but has 2"),
        ("HORIZONTAL 3\n0 0\n90 -9\n270 -9", "row 3, column 'loss'.*below the peak"),
        ("GAIN high\nHORIZONTAL 1\n0 0", "row 1.*not a gain"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(text, message):
    with pytest.raises(tm.InputError, match=message):
        read_element(text.encode())
