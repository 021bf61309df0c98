"""Receive: recordings, calibration and scrambling."""

import base64

import numpy as np
import pytest
from transmitters import LINE, RING, TIMES, noise, source

import tmcore as tm
from tmlab.state import share
from tmlab.widgets.factory import edit


@pytest.fixture
def page(workbench, wait_for):
    def settle():
        wait_for(lambda: not workbench.runner.busy, workbench.tick)

    def upload(**files):
        for number, (name, content) in enumerate(files.items()):
            chunk = {"chunk": base64.b64encode(content).decode(), "first": True, "last": True}
            place = {"name": name, "number": number, "count": len(files)}
            workbench.send({"kind": "upload", "purpose": "recording", **chunk, **place})
        settle()

    def set_to(**values):
        for name, value in values.items():
            workbench.workspace.act(edit, workbench.task, name, value)
            settle()

    workbench.task = workbench.tasks["Receive"]
    workbench.settle, workbench.upload, workbench.set_to = settle, upload, set_to
    return workbench


def raw(design, *direction, **faults):
    rng = np.random.default_rng(1)
    samples = source(rng, design, TIMES, *direction, **faults) + noise(rng, TIMES, 25)
    return samples.astype("<c8").tobytes()


def found(page):
    return page.task._finding._survey.track.typical[0]


def test_what_a_recording_does_not_state_is_asked_and_is_kept_only_for_its_like(page, tmp_path):
    page.workspace.act(page.workspace.open, LINE)
    page.upload(**{"../<b>take 1.bin": raw(LINE, -33)})
    assert "format of its samples" in page.workspace.notice[0]
    page.set_to(sample_format="cf32")
    assert "sample rate" in page.workspace.notice[0]
    page.set_to(sample_rate_mhz=2)
    assert found(page).angle_deg == pytest.approx(-33, abs=0.1)
    assert (page.workspace.display.task, page.workspace.display.detail) == ("Receive", "Recording")
    assert "<b>" not in page.task._finding._bearings(LINE)
    page.upload(**{"take 2.bin": raw(LINE, 50)})
    assert found(page).angle_deg == pytest.approx(50, abs=0.1)

    other = tm.simulate_recording(LINE, [tm.Source(12)], samples_a_period=40)
    tm.save_recording(other, tmp_path / "a.sigmf-meta")
    page.upload(**{path.name: path.read_bytes() for path in tmp_path.iterdir()})
    assert found(page).angle_deg == pytest.approx(12, abs=0.2)
    assert b"angle_deg" in tm.export_bytes(page._details.view.study, "csv")


def test_a_known_source_calibrates_a_ring_in_one_step_of_undo(page):
    gains = np.exp(1j * np.random.default_rng(3).normal(0, 0.4, 8))
    page.workspace.act(page.workspace.open, RING)
    page.set_to(known="40")
    assert "θ/φ" in page.workspace.notice[0]
    page.set_to(theta_deg=90, sample_rate_mhz=2, known="90/40")
    page.upload(**{"beacon.cf32": raw(RING, 90, 40, gains=gains)})
    assert found(page).interval_deg > 1
    page.workspace.act(page.task._finding._calibrate)
    page.settle()
    assert (found(page).phi_deg, found(page).interval_deg < 0.1) == (
        pytest.approx(40, abs=0.1),
        True,
    )
    page.send({"kind": "undo"})
    assert page.workspace.design == RING


def test_elements_keep_taking_turns_when_their_number_changes(page):
    page.workspace.act(page.task._finding._take_turns)
    page.workspace.act(edit, page.tasks["Array"], "elements", 5)
    assert page.workspace.design.pulses.start == pytest.approx(np.arange(5) / 5)


def test_scrambling_takes_the_probe_to_the_user_and_a_link_keeps_its_settings(page):
    page.workspace.act(page.workspace.display.assign, "task", "Receive")
    page.set_to(aspect="Scramble", angle_deg=-35, gain_cost_db=3)
    page.workspace.act(edit, page.workspace.probe, "constellation", "16qam")
    page.workspace.act(page.task.run)
    page.settle()
    assert page.runner.result.met
    assert (page.workspace.probe.angle_deg, page.workspace.display.detail) == (-35, "OFDM")
    page.send({"kind": "display", "values": {"detail": "Errors"}})
    exact = tm.listen(page.workspace.design, constellation="16qam")
    assert page._details.view.study.phase.ser == pytest.approx(exact.phase.ser)
    page.set_to(angle_deg=10)
    assert page.task.angle_deg == 10
    view = share.unpack(share.pack(page._snapshot())).view
    assert (view["Receive"]["aspect"], view["phasors"]["constellation"]) == ("Scramble", "16qam")
