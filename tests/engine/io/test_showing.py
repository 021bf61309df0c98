"""Figures, studies, reports and notebooks."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import oracle
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import tmcore as tm
from tmcore.cli.main import main

QUICK = tm.MultiStart(restarts=1)


def test_a_figure_shows_the_projection_and_the_other_designs():
    design, others = oracle.chebyshev(), {"_a $x^$ <b>": oracle.uniform(16)}
    svg = tm.export_bytes(design, "svg", polar=True, from_axis=True, others=others).decode()
    assert "a $x^$ &lt;b&gt;" in svg
    assert ">180°<" in svg


def test_plots_take_and_return_axes():
    design, (first, second, third) = oracle.chebyshev(), Figure().subplots(1, 3)
    assert tm.plot_patterns(design, [1], first) is first
    assert first.lines[0].get_ydata().max() == pytest.approx(-12.393, abs=0.01)
    assert tm.plot_timing(design, second) is second
    heights = [bar.get_height() for bar in tm.plot_power(design, [0, 1], third).patches]
    assert heights == pytest.approx([75.795, 7.627], abs=0.01)


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("receive in.csv --bits 2000 --snr=-9,0 -o", "ber"),
        ("tolerance in.csv --phase 3 --trials 20 -o", "percentile_95_db"),
        ("tradeoff in.csv --sll=-20,-25 -o", "loss_percent"),
        ("optimize shift in.csv --race -o out.json --convergence", "cost"),
        ("optimize blind in.csv --jammer 40:30 -o out.json --convergence", "readings"),
    ],
)
def test_a_study_exports_as_a_table_and_a_figure(line, column, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tm.save(oracle.chebyshev(8), "in.csv")
    words = line.split()
    assert main([*words, "a.csv", words[-1], "a.svg"]) == 0
    assert pd.read_csv("a.csv")[column].notna().sum() > 1
    assert not re.search(r">[^<]*mathdefault", Path("a.svg").read_text(encoding="utf-8"))
    assert main([*words, "a.pdf"]) == 2


def test_a_report_has_no_raw_settings():
    goals = tm.Goals([tm.BeamGoal(0, "sum", 0, 20), tm.BeamGoal(1, "sum", 30, 20)])
    page = tm.export_bytes(
        tm.optimize_beams(oracle.uniform(8), goals, method=QUICK).design, "report"
    )
    cells = re.findall(r"<td>(.*?)</td>", page.decode())
    assert "Restarts" in cells
    assert [cell for cell in cells if re.search(r"[{\[_]|^null|true|false", cell)] == []


def test_a_narrow_code_page_gets_symbols_spelled_out(tmp_path):
    tm.save(oracle.chebyshev().with_goals(sll_db=-20), tmp_path / "a.json")
    command = [sys.executable, "-m", "tmcore", "analyze", tmp_path / "a.json"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert b"SLL <= -20" in done.stdout


def test_tables_come_as_data_frames():
    design = oracle.chebyshev()
    assert tm.to_dataframe(tm.analyze(design)).loc[1, "level_db"] == pytest.approx(
        -12.393, abs=1e-3
    )
    text = tm.to_dataframe(design).to_csv(index=False)
    assert tm.read_design(text.encode()).design.pulses == design.pulses
    assert len(tm.to_dataframe(tm.judge(design.with_goals(sll_db=-20)))) == 1


def test_a_title_stays_text_in_a_notebook():
    assert "<script" not in oracle.chebyshev().replace(title="<script>a</script>")._repr_html_()


@pytest.mark.filterwarnings("ignore")
def test_the_example_notebook_runs_and_shows_short_outputs(tmp_path):
    path = Path(__file__).parents[3] / "docs" / "example.ipynb"
    notebook = nbformat.read(io.StringIO(path.read_text(encoding="utf-8")), 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        out["data"] for cell in notebook.cells for out in cell.get("outputs", ()) if "data" in out
    ]
    assert sum("<img" in data.get("text/html", "") for data in shown) == 3
    assert max(len(data["text/plain"]) for data in shown) < 2000


def test_patterns_against_the_sine():
    axes = Figure().add_subplot()
    sines, levels = (
        tm.plot_patterns(tm.steer(oracle.uniform(16), 30), [1], axes, sine=True).lines[0].get_data()
    )
    assert sines[levels.argmax()] == pytest.approx(0.5, abs=0.005)
    with pytest.raises(tm.InputError, match="not both"):
        tm.export_bytes(oracle.uniform(4), "svg", sine=True, polar=True)


@pytest.mark.parametrize("polar", [False, True])
def test_a_figure_draws_a_missed_mask_where_it_is_judged(polar):
    mask = tm.BeamGoal.cosecant_squared(1, 21, 40)
    design = oracle.chebyshev().with_goals(beams=[mask], nulls=[tm.NullGoal(-50, -20, 2)])
    axes = Figure().add_subplot(polar=polar)
    tm.plot_patterns(design, axes=axes, floor_db=-90)
    drawn = [line.get_ydata() for line in axes.lines if line.get_gid() == "goal"]
    carrier, first = (oracle.plain_power(design, h, [a])[0] for h, a in ((0, 0), (1, 21)))
    assert drawn[0] == pytest.approx(10 * np.log10(first / carrier) - 20, abs=0.01)
    assert drawn[0][0] == pytest.approx(tm.check_masks(design)[0].segments[0].limit_db)
    assert drawn[-1][0] == pytest.approx(tm.beam(design, 2).level_db - 20)


def test_a_limit_is_drawn_over_the_sidelobes_inside_a_wide_region():
    design = oracle.uniform(16).with_goals(beams=[tm.BeamGoal(0, "sum", 0, 40)])
    axes = tm.plot_patterns(design, axes=Figure().add_subplot())
    spans = [line.get_xdata()[[0, -1]] for line in axes.lines if line.get_gid() == "goal"]
    expected = [(-90, -40), (40, 90), (-40, -7.2), (7.2, 40)]
    assert np.array(spans) == pytest.approx(np.array(expected), abs=0.5)
