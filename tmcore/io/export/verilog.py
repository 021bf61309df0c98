"""The switch schedule as a synthesisable Verilog-2001 module."""

from itertools import pairwise

from ...model.design import Design
from .export_options import ExportOptions
from .schedule import Step, describe, switch_schedule


def verilog_module(design: Design, options: ExportOptions) -> str:
    """A counter and comparators. The outputs are registered, so that they do not glitch."""
    schedule = switch_schedule(design, options)
    tick_bits = (schedule.ticks - 1).bit_length()
    state_bits = max((len(schedule.levels) - 1).bit_length(), 1)
    width, zero = design.elements * state_bits, f"{tick_bits}'d0"

    def assignment(element: int, steps: list[Step]) -> str:
        low = element * state_bits
        bits = f"{low + state_bits - 1}:{low}" if state_bits > 1 else str(low)
        choices = [
            f"tick < {tick_bits}'d{following.tick} ? {state_bits}'d{step.state} :"
            for step, following in pairwise(steps)
        ]
        choices.append(f"{state_bits}'d{steps[-1].state};")
        separator = " " if len(choices) <= 3 else "\n" + " " * 16
        return f"            state[{bits}] <= {separator.join(choices)}"

    comment = [
        *describe(design, schedule),
        "",
        f"Element n, from 0, is driven by state[n * {state_bits} +: {state_bits}]. Its levels:",
        *(
            f"  state {state}: {level.real!r} {level.imag:+}j"
            for state, level in enumerate(schedule.levels)
        ),
    ]
    head = "\n".join(f"// {line}".rstrip() for line in comment)
    assignments = "\n".join(assignment(*pair) for pair in enumerate(schedule.steps))
    return f"""\
{head}
module {options.name}_schedule (
    input wire clk,
    input wire rst,  // synchronous and active high: every switch goes off
    output reg sync,  // high while the states are those of tick 0
    output reg [{width - 1}:0] state
);
    reg [{tick_bits - 1}:0] tick;

    initial begin
        tick = {zero};
        sync = 1'b0;
        state = {width}'d0;
    end

    always @(posedge clk) begin
        if (rst) begin
            tick <= {zero};
            sync <= 1'b0;
            state <= {width}'d0;
        end else begin
            tick <= tick == {tick_bits}'d{schedule.ticks - 1} ? {zero} : tick + {tick_bits}'d1;
            sync <= tick == {zero};
{assignments}
        end
    end
endmodule
"""
