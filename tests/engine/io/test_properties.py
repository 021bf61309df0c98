"""Seeded properties: every round trip is exact, and damage gives our own error or a result."""

import io
import json
import zipfile

import numpy as np
import pytest
import scipy.sparse
import solver_files as made
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tmcore as tm
from tmcore.io.designs import read_design
from tmcore.io.documents.design_file import design_from_dict, design_to_dict
from tmcore.io.elements.reader import read_element
from tmcore.io.export.kinds import export_bytes

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
FRAGMENTS = [
    *(bytes([byte]) for byte in b'\0\n\t ",;#%-.0e9([{}\xff'),
    *(
        b"nan",
        b"1e308",
        b"1e-320",
        b"99999999999999999999",
        b"2i",
        b"dB",
        b"us",
        b"\xff\xff\xff\x7f",
    ),
]


@st.composite
def designs(draw):
    def column(low, high, size, **options):
        return draw(st.lists(st.floats(low, high), min_size=size, max_size=size, **options))

    count = draw(st.integers(1, 4))
    owners = sorted([*range(count), *draw(st.lists(st.integers(0, count - 1), max_size=3))])
    rows = len(owners)
    shaped = rows > count or draw(st.booleans())
    shape = {"level": column(-5, 0.9, rows), "level_phase_deg": column(-400, 400, rows)}
    return tm.Design(
        tm.LinearArray(
            column(-900, 900, count, unique=True), column(-9, 9, count), column(-400, 400, count)
        ),
        tm.Pulses(
            element=owners,
            start=column(0, 1, rows),
            duration=column(0, 1, rows),
            **({**shape, "rise": column(0, 1, rows)} if shaped else {}),
        ),
        element=tm.ElementPattern(
            draw(st.sampled_from(["dipole", "cosine"])), q=column(0, 9, 1)[0]
        ),
        carrier_hz=draw(st.none() | st.floats(1, 1e12)),
        scenario=tm.Scenario(jammers=map(tm.Source, column(-90, 90, draw(st.integers(0, 2))))),
        origin=tm.Origin(draw(st.text(max_size=9)), {draw(st.text(max_size=9)): column(0, 1, 2)}),
        title=draw(st.text(max_size=30)),
    )


@seeded
@given(designs())
def test_the_design_file_and_the_script_hold_everything(design):
    assert read_design(export_bytes(design, "design")).design == design
    names = {"__name__": "recreated"}
    exec(export_bytes(design, "script"), names)
    assert names["design"] == design


@seeded
@given(designs())
def test_a_timing_table_is_exact_in_every_container(workbook, mat_file, design):
    text = export_bytes(design, "timing").decode()
    header, *rows = (line.split(",") for line in text.splitlines())
    columns = dict(zip(header, np.array(rows, dtype=float).T, strict=True))
    for data in (
        text.encode(),
        text.replace(",", ";").replace(".", ",").encode("utf-16"),
        workbook(Timing=[header, *rows]),
        mat_file(columns),
    ):
        assert read_design(data).design == tm.Design(design.array, design.pulses)


def damaged(data, rng):
    """A few bytes replaced, inserted, removed or repeated, or the end cut off."""
    for _ in range(rng.integers(1, 4)):
        at, span = int(rng.integers(len(data) + 1)), int(rng.integers(1, 30))
        piece = FRAGMENTS[rng.integers(len(FRAGMENTS))]
        data = (
            data[:at]
            + [
                rng.bytes(1) + data[at + 1 :],
                piece + data[at + len(piece) :],
                piece + data[at:],
                data[at + span :],
                data[max(at - span, 0) :],
                b"",
            ][rng.choice(6, p=[0.25, 0.25, 0.25, 0.1, 0.1, 0.05])]
        )
    return data


def damaged_inside(data, rng):
    """A sound archive with one damaged part."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        victim = rng.choice([name for name in source.namelist() if "theme" not in name])
        for name in source.namelist():
            target.writestr(
                name, damaged(source.read(name), rng) if name == victim else source.read(name)
            )
    return copy.getvalue()


def assert_survives(read, data, damage=damaged, trials=100):
    rng, refused = np.random.default_rng(0), []
    for _ in range(trials):
        try:
            read(damage(data, rng))
        except tm.InputError as error:
            refused.append(str(error))
    assert refused
    assert all("\n" not in message and len(message) < 600 for message in refused)


@pytest.mark.parametrize(
    "name", ["timing.csv", "switch-times.tsv", "weights.csv", "timing.xlsx", "timing.mat"]
)
def test_damaged_tables(name, samples):
    data = (samples / name).read_bytes()
    assert_survives(lambda data: read_design(data, carrier_hz=3e9, modulation_hz=1e5), data)


def test_damage_inside_containers(samples, mat_file, version_1):
    assert_survives(read_design, version_1.read_bytes())
    assert_survives(read_design, (samples / "timing.xlsx").read_bytes(), damaged_inside)
    variables = {"tau": [0.5, 1.0], "w": [1j, 2], "other": {"a": [1, 2], "b": "text"}}
    variables |= {"c": np.array([["a", 1], [2, 3]], dtype=object), "s": scipy.sparse.eye_array(2)}
    assert_survives(read_design, mat_file(variables), trials=1000)


@pytest.mark.parametrize(
    "name", ["hfss-long.csv", "hfss-wide.csv", "cst.txt", "planet.msi", "two-columns.csv"]
)
def test_damaged_element_files(name, samples):
    assert_survives(read_element, (samples / f"element-{name}").read_bytes(), trials=50)


@pytest.mark.parametrize("layout", [made.ffd, made.ffs, made.ffe, made.cut, made.matrix])
def test_damaged_solver_files(layout):
    head, rest = (made.as_bytes(part) for part in (layout()[:24], ["", *layout()[24:]]))
    assert_survives(lambda data: read_element(data + rest), head, trials=60)


def test_damaged_nec_output():
    points = [f"{theta:8.2f}    0.00   1.00 -999.99   1.00  0.0" for theta in (-90, 0, 90)]
    head = [
        "NUMERICAL ELECTROMAGNETICS CODE",
        "FREQUENCY= 3.0E+02 MHZ",
        "- - RADIATION PATTERNS - -",
    ]
    assert read_element(made.as_bytes(head + points)).pattern.gain_dbi == 1
    assert_survives(read_element, made.as_bytes(head + points))


def test_damage_in_what_libraries_read():
    rows = [["tau"], [0.5]]
    for data in (made.xls(rows), made.ods(rows), made.mat73({"tau": [0.5, 1]})):
        assert_survives(read_design, data, trials=8)


def test_any_value_anywhere_in_a_design_file(full_design):
    def slots(part):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield part, key
            if isinstance(part[key], dict | list):
                yield from slots(part[key])

    strays = json.loads('[null, true, -1, 1e308, NaN, "", "x", [], [[1]], [1, "a"], {}, {"a": 1}]')
    data, outcomes = design_to_dict(full_design), set()
    for part, key in list(slots(data)):
        kept = part[key]
        for part[key] in [*strays, 10**400]:
            try:
                outcomes.add(type(design_from_dict(data)))
            except tm.InputError as error:
                outcomes.add(type(error))
        part[key] = kept
    assert outcomes == {tm.Design, tm.InputError}
