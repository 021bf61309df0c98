"""Switch schedules: compiled or simulated, each must give back the design's spectrum."""

import csv
import io
import re
import subprocess

import numpy as np
import oracle
import pytest
from numpy.testing import assert_allclose

import tmcore as tm
from tmcore.io.designs import read_design
from tmcore.io.export.kinds import export, export_bytes
from tmcore.model.clock import on_clock

ORDERS = np.arange(-7, 8)
AWKWARD_TITLE = 'a */ #error no\n`error "x" /* ??/ \\'


def design_of(**columns):
    pulses = tm.Pulses(**columns)
    return tm.Design(tm.LinearArray.uniform(pulses.elements), pulses, title=AWKWARD_TITLE)


def single_sideband():
    """Square waves at one and three times the rate, in phase and in quadrature, all overlapping."""
    waves = [(1, 1.0, 0), (3, -1 / 3, 0), (1, 1.0, 90), (3, -1 / 3, 90)]
    rows = [
        (
            element,
            half / (2 * rate) - phase / 360 + element / 12,
            1 / (2 * rate),
            size * (-1) ** half,
            phase,
        )
        for element in range(3)
        for rate, size, phase in waves
        for half in range(2 * rate)
    ]
    names = ("element", "start", "duration", "level", "level_phase_deg")
    return design_of(**dict(zip(names, np.array(rows).T, strict=True)))


CASES = {
    "wrapped, split, off and on": (
        design_of(
            element=[0, 1, 1, 2, 3], start=[0.75, 0, 0.5, 0, 0.3], duration=[0.5, 0.2, 0.3, 0, 1]
        ),
        32,
    ),
    "single sideband": (single_sideband(), 60),
    "random levels": (oracle.random_design(5).with_pulses(rise=0), 300),
    "one element": (design_of(duration=[0.5]), 2),
}
cases = pytest.mark.parametrize(("design", "ticks"), CASES.values(), ids=CASES)


def assert_spectrum(levels, design, ticks):
    """`levels` is (ticks, elements). Each holds for a tick, so its Fourier series is exact."""
    middles = (np.arange(ticks) + 0.5) / ticks
    spectrum = np.exp(-2j * np.pi * np.outer(ORDERS, middles)) @ levels / ticks
    spectrum *= np.sinc(ORDERS / ticks)[:, None] * design.array.weights
    clocked = design.replace(pulses=on_clock(design.pulses, ticks))
    assert_allclose(spectrum, tm.excitations(clocked, ORDERS), atol=1e-10)
    # Each pulse's two edges move by at most a tick.
    assert_allclose(spectrum, tm.excitations(design, ORDERS), atol=6 / ticks)


def output(*command, folder):
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


@cases
def test_the_csv_schedule(design, ticks):
    data = export_bytes(design, "schedule", ticks=ticks)
    levels = np.zeros((ticks, design.elements), dtype=complex)
    for row in csv.DictReader(io.StringIO(data.decode())):
        held = (int(row["on_tick"]) + np.arange(int(row["duration_ticks"]))) % ticks
        level = float(row["level"]) * np.exp(1j * np.radians(float(row["level_phase_deg"])))
        levels[held, int(row["element"]) - 1] += level
    assert_spectrum(levels, design, ticks)
    assert_spectrum(levels, read_design(data).design, ticks)


@cases
def test_the_c_header_compiles_and_gives_the_spectrum(design, ticks, program, tmp_path):
    export(design, tmp_path / "feed.h", ticks=ticks, name="feed")
    (tmp_path / "main.c").write_text(r"""
        #include <stdio.h>
        #include "feed.h"
        #include "feed.h"
        int main(void) {
            for (uint32_t tick = 0; tick < FEED_TICKS; tick++)
                for (uint32_t n = 0; n < FEED_ELEMENTS; n++)
                    printf("%.17g %.17g\n", feed_level_real[feed_state(n, tick)],
                           feed_level_imag[feed_state(n, tick)]);
            return 0;
        }
    """)
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
    output(program("gcc"), *strict, "main.c", "-o", "main", folder=tmp_path)
    parts = np.array(output(tmp_path / "main", folder=tmp_path).split(), dtype=float)
    assert_spectrum(parts.view(complex).reshape(ticks, -1), design, ticks)


@cases
def test_the_verilog_simulates_to_the_spectrum(design, ticks, program, tmp_path):
    export(design, tmp_path / "schedule.v", ticks=ticks)
    source = (tmp_path / "schedule.v").read_text()
    listed = re.findall(r"//   state \d+: (\S+) (\S+)", source)
    levels = np.array([complex(real + imaginary) for real, imaginary in listed])
    bits = max((len(levels) - 1).bit_length(), 1)
    (tmp_path / "bench.v").write_text(f"""
        module bench;
            reg clk = 0, rst = 1;
            wire sync;
            wire [{design.elements * bits - 1}:0] state;
            tma_schedule schedule(.clk(clk), .rst(rst), .sync(sync), .state(state));
            initial repeat ({2 * ticks + 1}) begin
                #1 clk = 1;
                #1 clk = 0; rst = 0;
                $display("%0d %0d", sync, state);
            end
        endmodule
    """)
    output(
        program("iverilog"), "-g2001", "-Wall", "-obench", "bench.v", "schedule.v", folder=tmp_path
    )
    lines = output(program("vvp"), "bench", folder=tmp_path).splitlines()
    reset, *running = ([int(word) for word in line.split()] for line in lines)
    assert reset == [0, 0]
    assert running[:ticks] == running[ticks:]
    assert [sync for sync, _ in running[:ticks]] == [1] + [0] * (ticks - 1)
    states = [
        [word >> bits * n & 2**bits - 1 for n in range(design.elements)]
        for _, word in running[:ticks]
    ]
    assert_spectrum(levels[states], design, ticks)


def test_the_verilog_runs_with_reset_tied_low(program, tmp_path):
    export(design_of(duration=[0.5]), tmp_path / "schedule.v", ticks=4)
    (tmp_path / "bench.v").write_text("""
        module bench;
            reg clk = 0;
            wire sync, state;
            tma_schedule schedule(.clk(clk), .rst(1'b0), .sync(sync), .state(state));
            initial repeat (4) begin #1 clk = 1; #1 clk = 0; $write("%b", state); end
        endmodule
    """)
    output(program("iverilog"), "-obench", "bench.v", "schedule.v", folder=tmp_path)
    assert output(program("vvp"), "bench", folder=tmp_path).strip() == "1100"


def test_the_minimum_width_holds_for_pulses_and_for_summed_levels():
    short = export_bytes(design_of(duration=[0.1]), "schedule", ticks=20, min_ticks=3)
    assert read_design(short).design.pulses.duration == 3 / 20
    overlapping = design_of(element=[0, 0], start=[0, 0.05], duration=[0.5, 0.5], level=0.5)
    with pytest.raises(tm.InputError, match=r"element 1.*step of 1 ticks"):
        export_bytes(overlapping, "verilog", ticks=20, min_ticks=3)


def test_a_design_made_on_a_clock_keeps_it():
    design = design_of(duration=[0.3]).replace(origin=tm.Origin("quantise", {"ticks": 10}))
    assert export_bytes(design, "schedule").splitlines()[1].startswith(b"1,0,3,3,10,")
