"""Tables of results, figures, the report and the script."""

import base64
import csv
import io
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import oracle
import pytest
import scipy.io
from matplotlib.image import imread
from numpy.testing import assert_allclose

import tmcore as tm
from tmcore.io.designs import read_design
from tmcore.io.export.colours import harmonic_colour
from tmcore.io.export.kinds import EXPORTS, export, export_bytes

MARKUP = '=1+1 <script>alert("x")</script> $\\bad{$ 天线 ]]> --> &amp;'
COMMON = {"harmonics": [0, 1], "harmonic": 1, "ticks": 32, "min_ticks": 1, "floor_db": -40}


def rows_of(design, kind, **options):
    return list(csv.reader(io.StringIO(export_bytes(design, kind, **options).decode())))


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), {}, []
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses.update((tag, value) for name, value in attributes if name in ("src", "href"))

    def handle_data(self, data):
        self.texts.append(data)


# An Opera Cake runs only designs that have one element on at a time.
@pytest.mark.parametrize("kind", sorted(set(EXPORTS) - {"operacake"}))
def test_every_kind_takes_the_common_options_and_a_silent_array(kind):
    silent = tm.Design(tm.LinearArray([0]), tm.Pulses(duration=[0]), title=MARKUP + "\0\x1b")
    data = export_bytes(silent, kind, **COMMON)
    assert len(data) > 20
    if EXPORTS[kind].suffix == ".csv":
        assert b"=" not in data
        assert b"nan" not in data


def test_patterns_agree_with_a_time_domain_simulation():
    design = oracle.random_design(1)
    header, *rows = rows_of(design, "patterns", harmonics=[0, -1, 2])
    angles, *levels = np.array(rows, dtype=float).T
    fields = np.abs(oracle.simulated_field(design, [0, -1, 2], angles))
    assert header == ["angle_deg", "h0_db", "h-1_db", "h2_db"]
    assert_allclose(10 ** (np.array(levels) / 20), fields / fields[0].max(), atol=2e-3)


def test_patterns_of_a_long_array_resolve_its_lobes():
    rows = rows_of(tm.Design(tm.LinearArray.uniform(400)), "patterns", harmonics=[0])
    angles, levels = np.array(rows[1:], dtype=float).T
    assert levels[np.abs(angles) > 0.3].max() == pytest.approx(-13.26, abs=0.2)


def test_metrics_are_the_engine_s_and_empty_where_there_is_none(full_design):
    metrics = tm.analyze(full_design)
    cells = {(name, order): value for name, order, value in rows_of(full_design, "metrics")}
    assert float(cells["hpbw_deg", ""]) == metrics.hpbw_deg
    assert float(cells["level_db", "-3"]) == metrics.harmonics[-3].level_db
    assert (metrics.sll_db, cells["sll_db", ""]) == (None, "")


def test_the_mat_file_holds_the_results_and_reads_back(full_design):
    data = export_bytes(full_design, "mat", harmonics=[0, 1])
    saved = scipy.io.loadmat(io.BytesIO(data), simplify_cells=True)
    metrics = tm.analyze(full_design)
    assert_allclose(saved["pattern_db"].T, tm.pattern_db(full_design, [0, 1], saved["angle_deg"]))
    assert_allclose(saved["harmonic_excitations"].T, tm.excitations(full_design, [0, 1]))
    assert saved["metrics"]["harmonics"][1]["level_db"] == metrics.harmonics[1].level_db
    assert saved["metrics"]["sll_db"].size == 0
    expected = tm.Design(full_design.array, full_design.pulses, carrier_hz=2.4e9, modulation_hz=1e6)
    assert read_design(data).design == expected


@pytest.mark.parametrize("drive", ["modal", "terminal"])
@pytest.mark.parametrize("seed", range(3))
def test_hfss_sources_read_back_as_the_excitations(drive, seed):
    design = oracle.random_design(seed)
    data = export_bytes(design, "hfss", harmonic=-2, drive=drive, port="Port{n}:1")
    assert_allclose(read_design(data).design.array.weights, tm.excitations(design, -2)[0])


def test_modal_sources_are_in_watts():
    design = tm.Design(tm.LinearArray([0], 1, 90), tm.Pulses(duration=[0.5]))
    assert rows_of(design, "hfss") == [
        ["Source", "Magnitude", "Phase"],
        ["1:1", "0.25W", "90.0deg"],
    ]


def test_the_svg_keeps_the_title_as_text_and_repeats_exactly(full_design):
    design = full_design.replace(title=MARKUP)
    data = export_bytes(design, "svg", harmonics=[0, -1])
    texts = [node.text for node in ElementTree.fromstring(data).iterfind(".//{*}text")]
    assert {MARKUP, "h = 0", "h = −1", "Angle from broadside (°)"} <= set(texts)
    assert b"#e69f00" in data
    assert data == export_bytes(design, "svg", harmonics=[0, -1])


def test_the_png_is_a_column_wide_at_300_dpi_and_shows_the_curves(full_design):
    pixels = imread(io.BytesIO(export_bytes(full_design, "png", view="patterns")))
    assert pixels.shape[:2] == (900, 1050)
    for order in (0, 1, 2):
        colour = list(bytes.fromhex(harmonic_colour(order)[1:]))
        assert (np.rint(pixels[..., :3] * 255) == colour).all(axis=2).sum() > 500


def test_the_report_is_self_contained_and_keeps_text_as_text(full_design):
    design = full_design.replace(title=MARKUP, origin=tm.Origin(MARKUP, {MARKUP: MARKUP}))
    page = Page(export_bytes(design, "report"))
    assert "script" not in page.tags
    assert page.texts.count(MARKUP) == 5
    assert f"{tm.analyze(design).directivity_dbi:.2f}" in page.texts
    assert all(address.startswith("data:") for address in page.addresses.values())
    assert read_design(base64.b64decode(page.addresses["a"].partition(",")[2])).design == design


def test_the_script_runs_and_prints_the_design_s_figures(full_design, tmp_path):
    export(full_design.replace(title='"""\nraise SystemExit(3)'), tmp_path / "again.py")
    run = subprocess.run(
        [sys.executable, "again.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    printed = dict(line.split(": ") for line in run.stdout.splitlines())
    assert float(printed["gain_dbi"]) == pytest.approx(tm.analyze(full_design).gain_dbi)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pdf", {}, "kind of export"),
        ("svg", {"colour": "red"}, "export option"),
        ("svg", {"floor_db": 0}, "floor"),
        ("patterns", {"harmonics": [1001]}, "limit of 1,000"),
        ("schedule", {"ticks": 1}, "ticks per period"),
        ("c", {"name": "a; int b"}, "the name must be"),
        ("hfss", {"port": "=cmd|{n}"}, "the port name must be"),
    ],
)
def test_a_refused_export_leaves_the_old_file(kind, options, message, full_design, tmp_path):
    path = tmp_path / "old"
    path.write_text("old")
    with pytest.raises(tm.InputError, match=message):
        export(full_design, path, kind, **options)
    assert path.read_text() == "old"


def test_nearby_harmonics_have_different_colours():
    assert len({harmonic_colour(order) for order in range(-6, 7)}) == 13
    assert len({harmonic_colour(order) for order in (1, 5, -7, -11, 13)}) == 5
    assert harmonic_colour(-1000).startswith("#")
