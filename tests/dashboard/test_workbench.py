import base64
import logging
import os
import re

import numpy as np
import oracle
import panel as pn
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tmcore as tm
from tmlab.jobs import warm
from tmlab.page import refresh
from tmlab.page.navigation import GROUPS
from tmlab.serve import panel_arguments
from tmlab.server import addresses
from tmlab.state import share
from tmlab.tasks.optimising import Optimising
from tmlab.widgets import factory

ODD_DESIGNS = {
    "one element": oracle.uniform(1),
    "all off": oracle.uniform(4, scenario=oracle.jammed((30, 30))).with_pulses(duration=0),
    "unfed": tm.Design(tm.LinearArray([0, 1], amplitudes=0)),
    "general": oracle.random_design(5).replace(useful_harmonics=[0, 700], modulation_hz=2e6),
    "large": tm.ssb(oracle.uniform(256), 30, 0.1),
    "goals": oracle.uniform(3).with_goals(
        beams=[tm.BeamGoal.cosecant_squared(1), tm.BeamGoal(0, "multi", [0, 90], 90)],
        nulls=[tm.NullGoal(90, -300, 2)],
        sll_db=-20,
    ),
    "strange origin": oracle.chebyshev().replace(
        origin=tm.Origin("steer", {"angle_deg": "x", "weights": 3, "solver": 1})
    ),
}
json_data = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 20)
    | st.integers()
    | st.floats()
    | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)
reusing = settings(suppress_health_check=list(HealthCheck), max_examples=150)


@pytest.fixture(autouse=True)
def nothing_fails_unexpectedly(caplog):
    yield
    assert [
        record.exc_text for record in caplog.get_records("call") if record.levelno >= logging.ERROR
    ] == []


def edit(workbench, tab, **values):
    task = workbench.tasks[tab]
    workbench.workspace.act(workbench.workspace.display.assign, "task", tab)
    for name, value in values.items():
        workbench.workspace.act(factory.edit, task, name, value)
    return task


def upload(workbench, content, name, purpose="design"):
    chunk = base64.b64encode(content).decode()
    workbench.send(
        {
            "kind": "upload",
            "purpose": purpose,
            "name": name,
            "chunk": chunk,
            "first": True,
            "last": True,
        }
    )


@pytest.mark.parametrize("name", ODD_DESIGNS)
def test_every_view_and_panel_takes_an_odd_design(workbench, name):
    workspace = workbench.workspace
    workspace.act(workspace.open, ODD_DESIGNS[name])
    workspace.pinned = oracle.chebyshev()
    for tab in workbench.tasks:
        edit(workbench, tab)
        for detail in workbench._detail_makers():
            if detail not in workbench._details._made:
                workspace.act(workspace.display.assign, "detail", detail)
                assert not workbench._details.view.is_stale
    workspace.act(workspace.display.restore, {"polar": True, "from_axis": True, "dark": True})
    workspace.act(workspace.display.restore, {"polar": False, "sine": True})
    assert workspace.notice is None


def test_each_task_is_in_one_group_and_a_link_opens_it_there(workbench):
    assert sorted(task for tasks in GROUPS.values() for task in tasks) == sorted(workbench.tasks)
    view = {"display": {"task": "Receive"}, "phasors": {"angle_deg": 12}}
    address = share.pack(share.Snapshot(oracle.uniform(4), None, view))
    workbench.send({"kind": "restore", "address": address})
    assert workbench.browser.published("status")["group"] == "Aim and null"
    assert workbench._navigation.tasks.value == "Receive"
    assert workbench.browser.published("display")["probe_deg"] == 12
    assert "stands on the beam, at 0.0°" in workbench.tasks["Receive"].views[0].layout.object
    for group in ("Set up", "Aim and null"):
        workbench.send({"kind": "group", "name": group})
    assert workbench.workspace.display.task == "Receive"


def test_hidden_views_do_no_work(workbench):
    workspace = workbench.workspace
    workspace.act(workspace.display.assign, "detail", "Phasors")
    phasors = workbench._details.view
    workspace.act(workspace.display.assign, "detail", "Figures")
    workspace.act(workspace.commit, oracle.chebyshev(8))
    assert phasors.is_stale
    assert not workbench.views["pattern"].is_stale


def test_the_readouts_are_the_engines(workbench):
    design = oracle.random_design(2)
    workbench.workspace.pinned = workbench.workspace.design
    workbench.workspace.act(workbench.workspace.commit, design)
    facts = workbench.browser.published("readouts")
    assert facts["values"]["sbl1"] == tm.sideband_level_db(design, [1])
    assert facts["values"]["loss"] == tm.analyze(design).loss_percent
    assert facts["pinned"]["sll"] == pytest.approx(-30)


@pytest.mark.parametrize(
    ("saved", "shown"),
    [
        ({"detail": "Cost"}, {"detail": "Orders"}),
        ({"task": "Suppress", "detail": "Terms"}, {"detail": "Orders"}),
        ({"enlarged": True, "picture_enlarged": False}, {"filled": "details"}),
        ({"picture_enlarged": True}, {"filled": "picture"}),
        ({"picture_enlarged": True, "task": "Lessons"}, {"filled": ""}),
        ({"dark": True}, {"dark": True}),
    ],
)
def test_a_link_opens_on_something_to_see_whichever_release_saved_it(workbench, saved, shown):
    address = share.pack(share.Snapshot(oracle.uniform(4), None, {"display": saved}))
    workbench.send({"kind": "restore", "address": address, "dark": False})
    assert shown.items() <= workbench.browser.published("display").items()


def test_a_preset_has_the_switches_that_its_title_says():
    counts = {n: re.search(r"(\d+) switches", title) for n, title in tm.presets().items()}
    named = {name: int(found[1]) for name, found in counts.items() if found}
    assert len(named) >= 3
    assert {name: tm.analyze(tm.preset(name), ()).switches for name in named} == named


def test_every_control_explains_itself(workbench):
    for task in workbench.tasks.values():
        assert all(widget._hint.endswith(".") for widget in task.panel.select(pn.widgets.Widget))
        assert all(task.param[name].doc for name in Optimising.param if name in task.param)


def test_sliders_change_the_design_and_refusals_leave_it(workbench):
    workspace = workbench.workspace
    edit(workbench, "Array", elements=9, level=-25, spacing=0.6)
    assert tm.excitations(workspace.design, 0) == pytest.approx(
        tm.excitations(oracle.chebyshev(9, -25), 0)
    )
    assert workspace.design.array.spacing == pytest.approx(0.6)
    before = workspace.design
    task = edit(workbench, "Array", elements=257)
    assert (workspace.design, task.elements) == (before, 9)
    assert "256" in workspace.notice[0]


def test_a_file_opens_and_a_bad_one_changes_nothing(workbench):
    workspace = workbench.workspace
    upload(workbench, b"duration\n50\n100\n", "<b>.csv")
    assert workspace.design == tm.preset("chebyshev-16")
    assert "&lt;b&gt;.csv" in workbench.tasks["Files"].tables._notes.layout[0].object
    edit(workbench, "Files", time_unit="percent")
    assert workspace.design.pulses.duration.tolist() == [0.5, 1]
    upload(workbench, b"duration\n" + b"0.5\n" * 300, "long.csv")
    assert workspace.design.elements == 2
    assert "256" in workspace.notice[0]


def test_a_link_carries_every_setting(workbench):
    edit(workbench, "Suppress", problem="joint", locked="1, 16", particles=33)
    edit(workbench, "SSB", rise=0.1)
    saved = workbench._snapshot()
    edit(workbench, "Suppress", problem="split", locked="")
    edit(workbench, "Array", elements=5)
    workbench.send({"kind": "restore", "address": share.pack(saved)})
    assert workbench._snapshot() == saved


@reusing
@given(st.data())
def test_no_message_does_more_than_get_an_answer(workbench, data):
    keys = (
        "rows",
        "start",
        "duration",
        "gesture",
        "order",
        "index",
        "angle",
        "address",
        "purpose",
        "name",
        "chunk",
        "last",
        "handle",
        "degrees",
        "decibels",
    )
    shaped = {
        "kind": st.sampled_from(sorted(workbench.browser._handlers)),
        "count": st.just(len(workbench.workspace.design.pulses)),
    }
    message = data.draw(
        json_data | st.fixed_dictionaries(shaped, optional=dict.fromkeys(keys, json_data))
    )
    answered = workbench.browser.answered
    workbench.send(message)
    assert workbench.browser.answered == answered + 1


@reusing
@given(st.data())
def test_no_view_in_a_link_breaks_the_page(workbench, data):
    owner, target = data.draw(st.sampled_from(list(workbench._settings().items())))
    view = {owner: {data.draw(st.sampled_from(sorted(target.saved()))): data.draw(json_data)}}
    design = oracle.chebyshev(4)
    workbench.send({"kind": "restore", "address": share.pack(share.Snapshot(design, None, view))})
    assert workbench.workspace.design == design
    assert np.isfinite(workbench.workspace.display.floor_db)


def test_the_server_listens_on_localhost_unless_told_otherwise():
    assert "--address=localhost" in panel_arguments([])
    arguments = panel_arguments(["--address", "192.0.2.7", "--port", "80", "--num-procs", "2"])
    assert {"--address=192.0.2.7", "--allow-websocket-origin=192.0.2.7:80", "--num-procs"} <= set(
        arguments
    )


def test_a_classroom_allows_this_machines_addresses_behind_a_password(monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert "127.0.0.1" in addresses.own_addresses()
    monkeypatch.setattr(addresses, "own_addresses", lambda: ["192.0.2.7", "127.0.0.1"])
    arguments, shown = panel_arguments(["--classroom"]), capsys.readouterr().out
    password = shown.split("Password: ")[1].split()[0]
    wanted = {"--address=0.0.0.0", "--allow-websocket-origin=192.0.2.7:5006"}
    assert {*wanted, f"--basic-auth={password}"} <= set(arguments)
    assert "http://192.0.2.7:5006/" in shown


@pytest.mark.parametrize("tab", ["Steer", "SSB"])
def test_a_closed_form_says_when_it_replaces_other_work(workbench, tab):
    workspace = workbench.workspace
    edit(workbench, tab, angle_deg=27)
    edit(workbench, tab, angle_deg=28)
    assert workspace.notice is None
    move = {"kind": "retime", "gesture": 1, "count": len(workspace.design.pulses)}
    workbench.send(move | {"rows": [2], "start": [0.4]})
    edited = workspace.design
    edit(workbench, tab, angle_deg=29)
    workbench.send({"kind": "bring-back", "offer": workspace.notice[2]})
    assert workspace.design == edited
    edit(workbench, "Array", taper="chebyshev")
    assert tm.analyze(workspace.design).loss_percent == pytest.approx(24.205, abs=0.01)
    assert 0 in workspace.display.harmonics


def test_a_table_says_what_it_leaves_behind(workbench):
    edit(workbench, "Array", kind="dipole", carrier_ghz=5.8)
    upload(workbench, b"tau\n0.5\n1", "a.csv")
    assert workbench.workspace.notice[0].endswith("before: its element, its frequencies.")


def test_a_first_start_draws_once_the_engine_is_compiled_and_the_page_has_spoken(workbench):
    warm.AWAITING_DRAWING.set()
    try:
        page = type(workbench)()
    finally:
        warm.AWAITING_DRAWING.clear()
    workbench.tick()
    assert page.views["pattern"].is_blank
    page.browser._handle_msg({"kind": "restore", "address": ""})
    assert not any(view.is_stale for view in page.views.values())


def test_a_held_pulse_moves_the_goals_and_its_release_the_patterns(workbench, monkeypatch):
    monkeypatch.setattr(refresh, "_HELD_SETTLE_MS", 1e9)
    move = {"kind": "retime", "gesture": 1, "count": 16, "rows": [3], "start": [0.4]}
    for held in (True, False):
        workbench.send(move | {"held": held})
        assert not workbench.views["goals"].is_stale
        assert workbench.views["pattern"].is_stale == held
        assert (workbench.browser.drawn < workbench.browser.answered) == held
