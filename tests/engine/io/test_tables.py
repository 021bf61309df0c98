"""Timing and weight tables, as people save them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tmcore as tm
from tmcore.io.designs import read_design

CLEAN = """\
element,position,amplitude,phase_deg,start,duration
1,-0.5,0.5,0,0.75,0.5
2,0,1,-30.5,0,0.25
2,0,1,-30.5,0.5,0.125
3,0.5,0.5,90,0,0
"""
DESIGN = tm.Design(
    tm.LinearArray([-0.5, 0, 0.5], [0.5, 1, 0.5], [0, -30.5, 90]),
    tm.Pulses(element=[0, 1, 1, 2], start=[0.75, 0, 0.5, 0], duration=[0.5, 0.25, 0.125, 0]),
)
HEADER, *ROWS = CLEAN.splitlines()


def read(text, **options):
    return read_design(text.encode(), **options).design


def each_row(change):
    return "\n".join(change(line.split(",")) for line in CLEAN.splitlines())


FORMS = {
    "clean": CLEAN,
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "pasted": CLEAN.replace(",", "\t"),
    "european": CLEAN.replace(",", ";").replace(".", ","),
    "european pasted": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": each_row(lambda r: ",".join(f'"{c}"' for c in r)).replace(".", ","),
    "aligned": each_row(lambda row: "".join(f"{cell:>12}" for cell in row)),
    "spaces": CLEAN.replace(",", " , "),
    "capitals": CLEAN.upper(),
    "reordered": each_row(lambda row: ",".join(reversed(row))),
    "shuffled rows": "\n".join([HEADER, ROWS[3], ROWS[1], ROWS[0], ROWS[2]]),
    "titles": 'sep=,\nMy array, "final"\nElements,3\n\n' + CLEAN,
    "comments": '# a 3" array\n' + CLEAN.replace("\n2", "\n% two\n\n,,,,,\n2") + "// end",
    "commented header": "# made by a script\n# " + CLEAN.replace(",", " "),
    "units row": CLEAN.replace("\n", "\n-,λ,-,deg,-,-\n", 1),
    "markdown": "```\n"
    + each_row(lambda row: f"| {' | '.join(row)} |").replace("\n", "\n|-|-|\n", 1),
    "notes column": CLEAN.replace("\n", ',"a; b,\nc"\n'),
    "index column": each_row(lambda row: ",".join(["" if row[0] == "element" else "7", *row])),
    "typographic": CLEAN.replace("-", "−").replace(",1,", ",１,"),
    "later rows blank": CLEAN.replace("2,0,1,-30.5,0.5", "2,,,,0.5"),
    "named elements": "\n".join([HEADER, *("Port " + row for row in ROWS)]),
    "numpy": "\n".join(
        [HEADER, *(",".join(f"{float(c):.18e}" for c in r.split(",")) for r in ROWS)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_design(form):
    assert read(FORMS[form]) == DESIGN


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_are_detected(encoding):
    data = "duration (µs),phase (°)\n2,45\n".encode(encoding)
    design = read_design(data, modulation_hz=1e5).design
    assert (design.pulses.duration[0], design.array.phases_deg[0]) == (0.2, 45)


def test_a_wrong_code_page_is_refused_until_it_is_named():
    data = "duration (µs)\n2\n".encode("cp850")
    with pytest.raises(tm.InputError, match="unknown unit"):
        read_design(data, modulation_hz=1e5)
    assert read_design(data, modulation_hz=1e5, encoding="cp850").design.pulses.duration == 0.2


@pytest.mark.parametrize(
    ("text", "options", "start", "duration"),
    [
        ("tau\n0,25", {}, 0, 0.25),
        ("Duty cycle (%)\n25", {}, 0, 0.25),
        ("duty\n25%", {}, 0, 0.25),
        ("duty\n25", {"time_unit": "percent"}, 0, 0.25),
        ("0.25", {"columns": ["duration"]}, 0, 0.25),
        ("0,25", {"columns": "duration"}, 0, 0.25),
        ("tau,f0\n0.25,2.4", {}, 0, 0.25),
        ("0.5\t0.25", {"columns": "start,duration"}, 0.5, 0.25),
        ("τ_n/T,tOn\n0.25,0.5", {}, 0.5, 0.25),
        ("t_on,t_off\n0.75,0.25", {}, 0.75, 0.5),
        ("t_on,t_off\n0,1", {}, 0, 1),
        ("t_on,t_off,tau\n0.5,0.75,0.25", {}, 0.5, 0.25),
        ("start,t_on\n0.5,0.25", {}, 0.5, 0.25),
        ("centre,width\n0,0.5", {}, 0.75, 0.5),
        ("start [deg],duration [deg]\n180,90", {}, 0.5, 0.25),
        ("start_us,duration in ns\n5,2500", {"modulation_hz": 1e5}, 0.5, 0.25),
        ("duration\n2.5 µs", {"modulation_hz": 1e5}, 0, 0.25),
        ("duration (us),period (us)\n2.5,10", {}, 0, 0.25),
        ('duration (ns)\n"2,500"', {"modulation_hz": 1e5, "decimal": "point"}, 0, 0.25),
        ("duration,start2\n0.25,0.5", {"ignore": "start2"}, 0, 0.25),
    ],
)
def test_names_and_units_of_time(text, options, start, duration):
    pulses = read(text, **options).pulses
    assert (pulses.start[0], pulses.duration[0]) == pytest.approx((start, duration))


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("magnitude,phase\n0.5,90", 0.5j),
        ("amplitude (dB),phase (rad)\n-20,3.14159265359", -0.1),
        ("power\n0.25", 0.5),
        ("Source,Magnitude,Phase\nPort1:1,0.25W,90deg", 0.5j),
        ("Re(w),Im(w)\n0.3,-0.4", 0.3 - 0.4j),
        ("weight\n0.3 - 0.4i", 0.3 - 0.4j),
        ("weight\n(3e-1-4e-1j)", 0.3 - 0.4j),
        ("real,imag,mag,phase\n0,2,2,1.571", 2j),
        ("element,x,y,weight_real,weight_imag,weight_mag,weight_phase_deg\n0,0,0,0,2,2,90", 2j),
    ],
)
def test_names_and_units_of_weights(text, weight):
    assert read(text).array.weights[0] == pytest.approx(weight)


@pytest.mark.parametrize(
    ("text", "options", "positions"),
    [
        ("tau\n1\n1", {"spacing": 0.7}, [-0.35, 0.35]),
        ("x (mm)\n0\n50", {"carrier_hz": 2.99792458e9}, [0, 0.5]),
        ("x\n0\n0.05", {"carrier_hz": 2.99792458e9, "length_unit": "m"}, [0, 0.5]),
        ("# x (wavelength), y (wavelength)\n1,0\n1,0.5", {}, [0, 0.5]),
        ("x,y\n0,0\n0.3,0.4\n0.6,0.8", {}, [0, 0.5, 1]),
    ],
)
def test_names_and_units_of_positions(text, options, positions):
    assert_allclose(read(text, **options).array.positions, positions)


def test_notes_list_the_defaults_and_what_was_left_out():
    assert read_design(CLEAN.encode()).notes == ()
    notes = " ".join(read_design(b"tau,colour\n0.5,red").notes)
    for part in ("'colour'", "amplitudes", "phases", "spacing is 0.5", "starts at 0"):
        assert part in notes
    assert "always on" in " ".join(read_design(b"amplitude\n0.5").notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# t\n\nduration\n0.5\n50", "row 5, column 'duration': '50' is longer .* time unit"),
        ("tau\n0\n2e-6", "row 3, column 'tau'.*may be in seconds"),
        ("start,duration\n25,0.5", "row 2, column 'start'.* time unit"),
        ("duration\n-0.5", "row 2, column 'duration': '-0.5' is negative"),
        ("duration\nhalf\n0.5", "row 2, column 'duration': 'half' is not a number"),
        ("duration\n0.5\nnan", "row 3.*not a number"),
        ("duration\n0.5\n#DIV/0!", "row 3.*not a number"),
        ("duration\n1e999", "too large"),
        ("start,duration\n0,0.5\n0.1", "row 3, column 'duration': the cell is empty"),
        ("element,duration\n1,0,5", "row 2 has 3 cells.*decimal comma"),
        ("start duration note\n0 0.5 a\n0.5 1", "row 3 has 2 cells"),
        ("start;duration\n0,5;0.5", "has a comma, but row 2, column 'duration' has a point"),
        ("amplitude\tduration\n1,250\t1", "thousands or a decimal"),
        ("amplitude,duraton\n1,0.5", "'duraton' is unknown but looks like 'duration'"),
        ("start,duration,start2\n0,0.1,0.5", "'start2'"),
        ("duration,level,level_phse\n1,1,90", "looks like 'level phase'"),
        ("duration (furlongs)\n1", "unknown unit"),
        ("duration (mm)\n1", "cannot be in mm"),
        ("tau,duty\n1,1", "'tau' and column 'duty' both give the duration"),
        ("t_on\n0.5", "when each pulse starts or how long"),
        ("on_time,off_time\n0.3,0.7", "an instant or a length"),
        ("start\n0.5", "needs a column of durations"),
        ("start,duration,end\n0,0.5,0.7", "row 2, column 'end'.*disagrees"),
        ("duration (µs)\n2", "supply the modulation frequency"),
        ("x (mm)\n2", "supply the carrier frequency"),
        ("x\n0\n15", "unusual for wavelengths"),
        ("x,y,z\n0,0,0\n1,0,0\n0,1,0\n1,1,0.3", "row 5, column 'z'.*off the plane"),
        ("x,y\n0,0\n15,0\n0,15", "unusual for wavelengths"),
        ("x,y\n0,0\n1,0\n0,1\n1,0", "row 5, column 'x'.*also the position in row 3"),
        ("position\n0\n0", "row 3, column 'position'.*also the position in row 2"),
        ("phase\n0\n1.57", "row 3, column 'phase'.*degrees or radians"),
        ("amplitude\n0\n-3", "row 3.*looks like dB"),
        ("real\n1", "imaginary parts"),
        ("real,imag,mag\n1,0,2", "row 2, column 'mag'.*disagrees"),
        ("n,start,tau\n1,0.8,0.4\n2,0,1\n1,0.1,0.2", "rows 2, 4, column 'start'.*overlap"),
        ("n,amp,start,tau\n1,1,0,0.1\n1,2,0.5,0.1", "row 3, column 'amp'.*differs"),
        ("element,tau\n1,1\n3,1", "row 3, column 'element'.*leaves out element 2"),
        ("element,tau\n1.5,1", "not an element number"),
        ("0.5\n0.25", "no header.*column names"),
        ("colour,size\n1,2", "no column gives durations"),
        ("duration", "no rows"),
        (" \n", "empty"),
        ("\x89PNG\x00\x01\x02", "not text"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(text, message):
    with pytest.raises(tm.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "options",
    [
        {"colour": 1},
        {"time_unit": "fortnights"},
        {"spacing": -1},
        {"carrier_hz": "high"},
        {"encoding": "klingon"},
        {"columns": "one,two"},
        {"decimal": ";"},
    ],
    ids=str,
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(tm.InputError):
        read(CLEAN, **options)


@pytest.mark.parametrize("name", ["timing.xlsx", "timing.mat", "switch-times.tsv"])
def test_the_samples_agree(name, samples):
    design = tm.load(samples / name, carrier_hz=2.99792458e9, modulation_hz=1e5)
    expected = tm.load(samples / "timing.csv")
    assert_allclose(design.array.positions, expected.array.positions)
    assert_allclose(tm.excitations(design, [0, 1]), tm.excitations(expected, [0, 1]), atol=1e-12)


def test_the_partial_samples_are_what_they_say(samples):
    durations = tm.analyze(tm.load(samples / "durations-percent.csv"), ())
    weights = tm.analyze(tm.load(samples / "weights.csv"), ())
    assert (durations.sll_db, weights.peak_deg) == pytest.approx((-30, 20), abs=0.1)


def test_a_workbook_s_one_table_is_found_and_two_need_a_choice(workbook):
    rows = [["tau"], [0.5]]
    found = read_design(workbook(About=[["Read me"], ["x1", 3]], Data=rows))
    assert found.design.pulses.duration == 0.5
    assert "'Data'" in found.notes[0]
    two = workbook(A=rows, B=[["tau"], [0.25]])
    with pytest.raises(tm.InputError, match=r"'A', 'B'.*name the sheet"):
        read_design(two)
    assert read_design(two, sheet="B").design.pulses.duration == 0.25


def test_a_cell_formatted_as_percent_is_not_divided_twice(samples):
    names = "element,start,duty (%)"
    assert tm.load(samples / "timing.xlsx", columns=names).pulses.duration.max() == 1


def test_a_workbook_s_error_names_its_row(workbook):
    with pytest.raises(tm.InputError, match=r"a.xlsx: row 4, column 'tau'"):
        read_design(workbook(A=[[], ["tau"], [0.5], ["oops"]]), "a.xlsx")


@pytest.mark.parametrize("compressed", [False, True])
def test_matlab_vectors_scalars_and_structs(compressed, mat_file):
    variables = {
        "N": 2,
        "tau": np.array([[0.5], [0.25]], dtype=np.float32),
        "w": [1j, -2],
        "start_percent": np.uint8(50),
        "spacing": 0.7,
        "theta": np.arange(5),
        "label": "text",
    }
    expected = tm.Design(
        tm.LinearArray([-0.35, 0.35], [1, 2], [90, 180]), tm.Pulses(duration=[0.5, 0.25], start=0.5)
    )
    for content in (variables, {"result": variables}):
        assert read_design(mat_file(content, do_compression=compressed)).design == expected


def test_a_matlab_matrix_needs_column_names(mat_file):
    data = mat_file({"A": [[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]]})
    with pytest.raises(tm.InputError, match="column names"):
        read_design(data)
    assert read_design(data, columns="start,tau").design.pulses.duration.tolist() == [0.2, 0.4, 0.6]


def test_files_that_cannot_be_read_say_what_to_do(mat_file):
    for data, message in [
        (mat_file({"tau": [1, 1], "start": [0, 0, 0]}), "'tau' is 1×2"),
        (mat_file({"note": "text"}), "writetable"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(200), "damaged"),
    ]:
        with pytest.raises(tm.InputError, match=message):
            read_design(data)
