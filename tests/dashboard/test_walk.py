"""A seeded random walk through the page's actions. Nothing may fail, go stale or defeat Undo."""

import logging

import numpy as np
import pytest

import tmcore as tm
from tmcore.papers.catalogue import PRESETS
from tmlab.page.workbench import Workbench
from tmlab.state import share
from tmlab.state import workspace as workspace_module
from tmlab.tasks.sources import sources_text
from tmlab.widgets.factory import edit

EDITS = {
    "Array": {
        "layout": ["line", "line", "triangular", "ring", "rings", "custom"],
        "columns": ["3", "60"],
        "circular": [True, False],
        "elements": ["3", "12", "12.5"],
        "spacing": ["0,7", "0.4", "abc"],
        "taper": ["taylor", "uniform", "custom"],
        "level": ["-25"],
        "to": ["amplitudes", "durations"],
        "alignment": ["centred", "random"],
        "kind": ["dipole", "cosine", "table"],
        "carrier_ghz": ["2,4", ""],
    },
    "Steer": {"angle_deg": ["-35", "10"], "carrier_deg": ["5"], "phi_deg": ["70"]},
    "SSB": {"angle_deg": ["25"], "rise": ["0.1"], "triple": [False, True]},
    "Null": {
        "tracking": [False],
        "jammers": ["40:30", "", "x", "40/90:30"],
        "signal_deg": ["0", "3"],
    },
    "Code": {"slots": ["4", "6"], "bits": [1, 0]},
    "Files": {"carrier_ghz": ["3"], "title": ["Mine"]},
}


def assert_controls_agree(page):
    design, tasks = page.workspace.design, page.tasks
    array, origin = tasks["Array"], design.origin
    assert (array.elements, array.kind) == (design.elements, design.element.kind)
    if not design.array.is_planar:
        mean = design.array.aperture / (design.elements - 1)
        assert (array.layout, array.spacing) == ("line", pytest.approx(mean, abs=1e-6))
    elif array.layout != "custom":
        assert array._layout.array().y == pytest.approx(design.array.y, abs=1e-4)
    assert (array.carrier_ghz or 0) * 1e9 == pytest.approx(design.carrier_hz or 0)
    if array.taper != "custom":
        shape = {"sll_db": array.level, "nbar": array.nbar, "to": array.to}
        again = tm.apply_taper(design, array.taper, alignment=array.alignment, **shape)
        assert again.pulses == design.pulses
    assert tasks["Null"].jammers == sources_text(design.scenario.jammers)
    assert tasks["Files"].title == design.title
    if origin.method in ("steer", "ssb"):
        task = tasks["Steer" if origin.method == "steer" else "SSB"]
        edited = origin.settings.get("edited")
        peak = tm.harmonic_levels(design, [1])[1].direction
        angle = peak.angle_deg if edited else origin.settings["angle_deg"]
        assert task.angle_deg == pytest.approx(angle, abs=0.051)


class Walker:
    def __init__(self, page, rng, wait_for):
        self.page, self.rng, self.wait_for, self.tick = page, rng, wait_for, page.tick

    def pick(self, choices):
        return list(choices)[self.rng.integers(len(choices))]

    def act(self, function, *args):
        self.page.workspace.act(function, *args)
        self.wait_for(lambda: not self.page.runner.busy, self.tick)

    def tab(self, name=None):
        self.act(self.page.workspace.display.assign, "task", name or self.pick(self.page.tasks))

    def field(self):
        self.tab(name := self.pick(EDITS))
        setting = self.pick(EDITS[name])
        self.act(edit, self.page.tasks[name], setting, self.pick(EDITS[name][setting]))

    def preset(self):
        name = self.pick([name for name, entry in PRESETS.items() if not entry.optimised])
        self.act(self.page.presets.layout.param.update, {"value": name})

    def file(self):
        table = self.pick([b"tau,phase\n0.5,0\n1,40\n0.5,80", b"x,tau\n0,1\n60,1"])
        self.act(self.page.tasks["Files"].tables.read, table, "a.csv")

    def lesson(self):
        self.tab("Lessons")
        lesson = self.pick(self.page.tasks["Lessons"].library[0])
        place = {"lesson": lesson.name, "step": self.pick(lesson.steps).id, "aids": 0}
        self.act(self.page.browser._handle_msg, {"kind": "lesson", "afresh": True, **place})

    def drag(self):
        count, start = len(self.page.workspace.design.pulses), self.rng.random()
        move = {"kind": "retime", "gesture": int(self.rng.integers(10**6)), "count": count}
        self.act(
            self.page.browser._handle_msg,
            move | {"rows": [0], "start": [start], "duration": [0.05]},
        )

    def paint(self):
        self.act(self.page.tasks["Code"]._round)

    def run(self):
        design = self.page.workspace.design
        quick = {"method": tm.PSO(iterations=5)}
        self.act(lambda: self.page.runner.optimise("pso", tm.optimize_shift, design, **quick))

    def undo(self):
        self.act(self.page.workspace.step, self.rng.random() < 0.7)

    def reload(self):
        address, design = share.pack(self.page._snapshot()), self.page.workspace.design
        self.page = Workbench()
        self.page.browser._handle_msg({"kind": "restore", "address": address})
        assert self.page.workspace.design == design
        assert not self.page.workspace.history.can_undo


@pytest.mark.parametrize("seed", range(4))
def test_a_random_walk(seed, workbench, wait_for, caplog, monkeypatch):
    # Each move of a slider is then an undo step of its own, however fast the machine.
    monkeypatch.setattr(workspace_module, "_SAME_GESTURE_S", -1)
    walker = Walker(workbench, np.random.default_rng(seed), wait_for)
    actions = [*["field"] * 6, "tab", "preset", "file", "lesson", "drag", "run", "undo", "reload"]
    actions.append("paint")
    for _ in range(60):
        action, before = walker.pick(actions), walker.page.workspace.design
        getattr(walker, action)()
        workspace = walker.page.workspace
        assert_controls_agree(walker.page)
        if action != "undo" and (after := workspace.design) != before:
            for backwards, expected in ((True, before), (False, after)):
                workspace.act(workspace.step, backwards)
                assert workspace.design == expected, action
                assert_controls_agree(walker.page)
        assert [r.exc_text for r in caplog.records if r.levelno >= logging.ERROR] == []
