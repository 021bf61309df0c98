"""`tmcore find`, and the commands that go with it: `turns`, `record`, `calibrate` and `bound`."""

import argparse
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from ..io.designs import check_destination, save
from ..io.recordings import SAMPLE_FORMATS, load_recording, save_recording
from ..model.design import Design
from ..model.direction import Direction
from ..model.recording import Recording
from .common import (
    Commands,
    add_output,
    add_sources,
    add_study_output,
    deliver,
    direction,
    figure,
    print_json,
    with_progress,
    write_study,
)
from .inputs import add_input, frequency, print_notes, read_input

if TYPE_CHECKING:
    from ..analysis.finding.tracking import Track

_MOST_LINES = 20


def _add_recording(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("recording", help="SigMF, WAV, or raw samples")
    parser.add_argument("--sample-format", choices=SAMPLE_FORMATS, help="of raw samples")
    parser.add_argument("--sample-rate", type=frequency, metavar="HZ", help="as in 2MHz")
    parser.add_argument(
        "--max-offset", type=frequency, metavar="HZ", help="of the carrier (default: half of fp)"
    )
    parser.add_argument(
        "--unsynchronised",
        action="store_true",
        help="find the start of the period and the error of the switches' clock",
    )


def _register_find(commands: Commands) -> None:
    parser = commands.add_parser("find", help="find transmitters' directions in a recording")
    _add_recording(parser)
    parser.add_argument("--sources", type=int, default=1, help="the most to report, up to 3")
    parser.add_argument("--theta", type=float, help="every source's θ: 90 for the horizon")
    parser.add_argument("--known", metavar="DEG", help="roughly where the first source is")
    parser.add_argument("--piece", type=float, metavar="S", help="the time for each bearing")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_study_output(parser)
    parser.set_defaults(run=_find)


def _register_record(commands: Commands) -> None:
    parser = commands.add_parser("record", help="simulate a radio's recording, as SigMF")
    add_input(parser)
    add_sources(parser, "a transmitter; with none, the recording is noise")
    for flag, kind, default, hint in (
        ("--snr", float, 10.0, "in dB, in one sample at one element"),
        ("--periods", int, 64, "the length"),
        ("--samples-a-period", float, 64, "the sample rate over fp"),
        ("--offset", float, 0.0, "of the carrier, in Hz"),
        ("--bandwidth", float, 0.0, "of each signal over fp; 0 for a tone"),
        ("--start", float, 0.0, "of the switches' period, in periods"),
        ("--clock-ppm", float, 0.0, "how much too fast the switches run"),
        ("--seed", int, 0, "the same seed repeats a recording"),
    ):
        parser.add_argument(flag, type=kind, default=default, help=f"{hint} (default: {default:g})")
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="a .sigmf-meta or .sigmf file"
    )
    parser.set_defaults(run=_record)


def register(commands: Commands) -> None:
    _register_find(commands)
    _register_record(commands)
    parser = commands.add_parser("turns", help="switch the elements on in turn")
    add_input(parser)
    parser.add_argument("--on", type=int, default=1, help="how many at once (default: 1)")
    add_output(parser)
    parser.set_defaults(run=_turns)

    parser = commands.add_parser("calibrate", help="measure the cables with a known source")
    _add_recording(parser)
    parser.add_argument("--known", required=True, metavar="DEG", help="its angle, or θ/φ")
    add_output(parser)
    parser.set_defaults(run=_calibrate)

    parser = commands.add_parser("bound", help="the least error of a bearing, against direction")
    add_input(parser)
    parser.add_argument("--snr", type=float, default=0.0, help="in dB, in one sample (default: 0)")
    parser.add_argument("--samples", type=int, default=4096, help="how many (default: 4096)")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--phi", type=float, default=0.0, help="the cut of a planar array")
    either.add_argument("--theta", type=float, help="a known θ, to list the bound against φ")
    parser.set_defaults(run=_bound)


def _known(text: str, design: Design) -> Direction:
    if design.array.is_planar and "/" not in text:
        raise InputError("on a planar array, give --known as θ/φ, such as 90/70")
    try:
        return direction(text)
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--known: {error}") from None


def _recording(options: argparse.Namespace) -> Recording:
    stated = {"sample_format": options.sample_format, "sample_rate_hz": options.sample_rate}
    recording = load_recording(options.recording, **stated)
    print_notes(recording.notes)
    return recording


def _print_track(track: "Track") -> None:
    typical = track.typical
    if len(track.pieces) > 1:
        every = -(-len(track.pieces) // _MOST_LINES)
        for time, piece in zip(track.times_s[::every], track.pieces[::every], strict=True):
            found = [f"{each.direction:.2f} ± {each.interval_deg:.2f}°" for each in piece]
            print(f"{time:10.3f} s  {';  '.join(found) or 'no bearing'}")
        print()
    for bearing in typical:
        level = f"SNR {bearing.snr_db:z.1f} dB, carrier off by {bearing.offset_hz:z,.0f} Hz"
        print(f"{bearing.direction:z.2f} ± {bearing.interval_deg:.3g}° (95%), {level}")
    if typical.start_s is not None:
        print(f"A period starts at {typical.start_s:.9f} s.")
    if typical.clock_ppm is not None:
        print(f"The switches' clock is off by {typical.clock_ppm:+z.1f} ppm.")
    for note in typical.notes:
        print(note)
    if track.stopped:
        print("It was stopped before the end.")


def _find(options: argparse.Namespace) -> None:
    design, recording = read_input(options), _recording(options)
    from ..analysis.finding.tracking import track_directions

    known = _known(options.known, design) if options.known else None
    track = with_progress(
        track_directions,
        design,
        recording,
        piece_s=options.piece,
        sources=options.sources,
        max_offset_hz=options.max_offset,
        synchronised=not options.unsynchronised,
        theta_deg=options.theta,
        known_deg=known.angle_deg if known else None,
        known_phi_deg=known.phi_deg if known else 0.0,
    )
    write_study(track, options)
    if options.json:
        print_json(track.to_dict())
    else:
        _print_track(track)


def _turns(options: argparse.Namespace) -> None:
    from ..synthesis.methods.turns import take_turns

    deliver(take_turns(read_input(options), options.on), options.output)


def _record(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.finding.simulation import simulate_recording

    names = ("periods", "samples_a_period", "bandwidth", "start", "clock_ppm", "seed")
    recording = simulate_recording(
        design,
        options.source or [],
        snr_db=options.snr,
        offset_hz=options.offset,
        **{name: getattr(options, name) for name in names},
    )
    save_recording(recording, options.output)
    print(f"Wrote {recording.count:,} samples at {recording.rate_hz:,.10g} a second.")


def _calibrate(options: argparse.Namespace) -> None:
    design, recording = read_input(options), _recording(options)
    check_destination(options.output)
    from ..analysis.finding.calibration import CALIBRATION_SAMPLES, calibrate

    calibrated = calibrate(
        design,
        *recording.beginning(CALIBRATION_SAMPLES),
        *_known(options.known, design),
        max_offset_hz=options.max_offset,
        synchronised=not options.unsynchronised,
    )
    print(f"{'Element':>8}{'Gain (dB)':>12}{'Phase (°)':>12}")
    for number, (new, old) in enumerate(
        zip(calibrated.array.weights, design.array.weights, strict=True), 1
    ):
        gain = new / old if old else 1.0
        print(f"{number:8}{20 * np.log10(abs(gain)):z12.2f}{np.angle(gain, deg=True):z12.1f}")
    save(calibrated, options.output)


def _bound(options: argparse.Namespace) -> None:
    design = read_input(options)
    from ..analysis.finding.bound import bearing_bound_deg

    is_round = options.theta is not None
    angles = np.arange(0, 360, 15) if is_round else np.arange(-80, 81, 10)
    directions = (options.theta, angles) if is_round else (angles, options.phi)
    settings = {"snr_db": options.snr, "samples": options.samples, "fixed_theta": is_round}
    bounds = bearing_bound_deg(design, *directions, **settings)
    print(f"{'φ (°)' if is_round else 'Angle (°)':>10}{'Least rms error':>18}")
    for angle, bound in zip(angles, bounds, strict=True):
        print(f"{angle:10}{figure(bound if np.isfinite(bound) else None, '°', 3):>18}")
