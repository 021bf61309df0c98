"""Direction finding: a transmitter at the probe, or a recording."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import tmcore as tm
from tmcore.frontend.engine import Direction
from tmcore.frontend.recordings import RecordingFile, Survey

from ...state.display import BEARING_TAB
from ...views.charts.finding import Bound, RecordingChart
from ...views.view import View
from ...widgets.batch import Batch
from ...widgets.factory import figure, paragraphs, table_html
from ..fields import KILO, MEGA, scaled
from ..sources import parse_directions
from ..task import Task, ViewMakers

_RECORDING_TAB = "Recording"
_OF_A_FILE = ("sample_format", "sample_rate_mhz")
_SAVED_PERIODS = 4096


def _states_itself(suffix: str) -> bool:
    return suffix.lower().startswith((".sigmf", ".wav"))


def _packed(design: tm.Design, source: tm.Source, snr_db: float) -> bytes:
    recording = tm.simulate_recording(design, [source], snr_db=snr_db, periods=_SAVED_PERIODS)
    with tempfile.TemporaryDirectory() as folder:
        tm.save_recording(recording, path := Path(folder, "simulated.sigmf"))
        return path.read_bytes()


class Finding:
    manual = "methods/finding"
    hint = (
        "Let the elements take turns, and drag the probe: it now transmits, and one radio finds it."
    )
    paper = None

    def __init__(self, task: Task) -> None:
        self._task, self._workspace = task, task.workspace
        #: The open recording. Its files last as long as their batch.
        self._batch: Batch | None = None
        self._survey: Survey | None = None
        self._surveyed: tm.Design | None = None
        task.browser.accept_batches("recording", self._open)

    def controls(self) -> list[Any]:
        task, widgets = self._task, self._task.widgets
        turns = "Switch one element on at a time, as an antenna switch does."
        save = "Download what a radio would record of a transmitter at the probe, as SigMF."
        again = "Search the open recording with these settings, and the design on screen."
        calibrate = "Measure each element's gain and phase from the known source in the recording."

        def for_the_file() -> list[Any]:
            return [
                task.report(self._bearings, "studies"),
                *task.fields(" ".join(_OF_A_FILE), "known transmitters", "synchronised"),
                widgets.row(
                    widgets.button("Search again", again, self.run),
                    widgets.button("Calibrate", calibrate, self._calibrate),
                ),
                task.report(self._notes, "studies"),
                *task.fields("max_offset_khz piece_s"),
            ]

        return [
            widgets.row(
                widgets.button("Take turns", turns, self._take_turns),
                widgets.button("Record the probe", save, self._save),
            ),
            task.if_planar(lambda: task.fields("theta_deg")),
            widgets.file_button(
                "Open a recording",
                "A SigMF archive or both files of a pair, WAV, or raw samples; or drop it here.",
                "recording",
                css_classes=["primary"],
            ),
            widgets.while_true(lambda: self._batch is not None, for_the_file),
        ]

    def _take_turns(self) -> None:
        self._task.remake(tm.take_turns(self._workspace.design), "Taking turns")
        self._workspace.display.detail = BEARING_TAB

    def _timed(self) -> tm.Design:
        if self._workspace.design.modulation_hz is None:
            raise tm.InputError("a recording needs the modulation frequency: give it under Set up")
        return self._workspace.design

    def _save(self) -> None:
        workspace, probe = self._workspace, self._workspace.probe
        source = tm.Source(probe.angle_deg, phi_deg=workspace.cut_deg)
        workspace.chore(
            partial(_packed, self._timed(), source, probe.snr_db),
            lambda done: self._task.browser.download("simulated.sigmf", done.result()),
        )

    def _open(self, batch: Batch) -> None:
        task = self._task
        task.aspect, self._workspace.display.task = "Find", task.tab
        names = [name for name, _ in batch.files]
        if len({Path(name).stem for name in names}) > 1:
            raise tm.InputError("open one recording at a time, or both files of one SigMF pair")
        if task.runner.busy:
            raise tm.InputError(
                "a run is under way: wait for it or press Stop, and open the file again"
            )
        # The same radio's next raw capture most likely has the same format and rate.
        suffix = max(batch.paths).suffix
        is_alike = self._batch and suffix == self._file().path.suffix and not _states_itself(suffix)
        if self._batch is not None and not is_alike:
            task.restore({name: task.param[name].default for name in _OF_A_FILE})
        self._batch = batch
        self.run()

    def edited(self, name: str) -> None:
        if name == "known":
            self._known()
        is_unanswered = self._batch is not None and self._survey is None
        if name in _OF_A_FILE and is_unanswered and not self._task.runner.busy:
            # An answer must stay, even if the file has another question.
            self._workspace.act(self.run)

    def _known(self) -> Direction | None:
        known = parse_directions(self._task.known, 1)
        if known and self._workspace.is_planar and "/" not in self._task.known:
            raise tm.InputError("on a planar array, type the known source as θ/φ, such as 90/70")
        return known[0] if known else None

    def _file(self) -> RecordingFile:
        if self._batch is None:
            raise tm.InputError("open a recording first")
        task = self._task
        stated = {"sample_format": task.sample_format or None}
        stated["sample_rate_hz"] = scaled(task.sample_rate_mhz, MEGA)
        return RecordingFile(max(self._batch.paths), stated)

    def _clocks(self) -> dict[str, Any]:
        offset_hz = scaled(self._task.max_offset_khz, KILO)
        return {"max_offset_hz": offset_hz, "synchronised": self._task.synchronised}

    def run(self) -> None:
        task = self._task
        self._show(None, None)
        file, design = self._file(), self._timed()
        options = {"sources": task.transmitters, "piece_s": task.piece_s, **task.phis("theta_deg")}
        if known := self._known():
            options |= {"known_deg": known.angle_deg, "known_phi_deg": known.phi_deg}
        call = partial(file.survey, design, **options, **self._clocks())
        task.runner.study("Finding", call, partial(self._show, design))

    def _show(self, design: tm.Design | None, survey: Survey | None) -> None:
        self._survey, self._surveyed = survey, design
        self._task.studies += 1
        if survey is not None:
            self._workspace.display.detail = _RECORDING_TAB

    def _calibrate(self) -> None:
        file, design = self._file(), self._timed()
        if (known := self._known()) is None:
            raise tm.InputError("a calibration needs the direction of the known source")

        def take(calibrated: tm.Design) -> None:
            if self._workspace.design != design:
                raise tm.InputError("the design changed meanwhile: press Calibrate again")
            self._workspace.commit(calibrated)
            self._workspace.tell("The measured gains are now in the static weights: see Table.")
            self.run()

        call = partial(file.calibrated, design, known, **self._clocks())
        self._task.runner.study("Calibrating", call, take)

    def _bearings(self, _: tm.Design) -> str:
        name = self._file().path.name
        if self._survey is None:
            return paragraphs([f"{name} is open. Give below what it does not state."], "muted")
        rows = [
            (f"{each.direction:z.1f}", figure(each.interval_deg, "°", 2), figure(each.snr_db, "dB"))
            for each in self._survey.track.typical
        ]
        if not rows:
            return paragraphs([f"{name} has no bearing."])
        return paragraphs([name]) + table_html(["Bearing", "± (95%)", "SNR"], rows)

    def _notes(self, design: tm.Design) -> str:
        if self._survey is None:
            return ""
        found = self._survey.track.typical
        notes = list(found.notes)
        if found.clock_ppm is not None:
            notes.append(f"The switches' clock is off by {found.clock_ppm:+z.1f} ppm.")
        stale = [] if design == self._surveyed else ["The design has changed since this search."]
        return paragraphs(stale, "warning") + paragraphs(notes, "muted")

    def details(self) -> ViewMakers:
        parts = (self._workspace, self._task.widgets)
        makers: ViewMakers = {
            BEARING_TAB: partial(View, *parts),
            "Bound": partial(Bound, *parts, lambda: self._task.phis("theta_deg").get("theta_deg")),
        }
        if self._batch is not None:
            makers[_RECORDING_TAB] = partial(RecordingChart, *parts, lambda: self._survey)
        return makers
