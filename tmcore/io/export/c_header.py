"""The switch schedule as a C header."""

import textwrap
from collections.abc import Iterable
from itertools import accumulate

from ...model.design import Design
from .export_options import ExportOptions
from .schedule import describe, switch_schedule


def _array(declaration: str, values: Iterable[float]) -> str:
    body = textwrap.indent(textwrap.fill(", ".join(map(repr, values)), 96), "    ")
    return f"static const {declaration} = {{\n{body}\n}};"


def _unsigned(largest: int) -> str:
    return next(f"uint{bits}_t" for bits in (8, 16, 32) if largest < 2**bits)


def c_header(design: Design, options: ExportOptions) -> str:
    """Tables of steps and levels, and a function that looks a state up. C99 and C++."""
    schedule = switch_schedule(design, options)
    name, macro = options.name, options.name.upper()
    steps = [step for own in schedule.steps for step in own]
    state_type = _unsigned(len(schedule.levels) - 1)
    first = accumulate(map(len, schedule.steps), initial=0)
    per_step, per_state = f"[{macro}_STEPS]", f"[{macro}_STATES]"
    comment = "\n * ".join(describe(design, schedule))
    return f"""\
/* {comment}
 */
#ifndef {macro}_SCHEDULE_H
#define {macro}_SCHEDULE_H

#include <stdint.h>

#define {macro}_ELEMENTS {design.elements}u
#define {macro}_TICKS {schedule.ticks}ul
#define {macro}_STEPS {len(steps)}ul
#define {macro}_STATES {len(schedule.levels)}ul

/* Element n, from 0, owns the steps from first_step[n] up to first_step[n + 1].
 * Its first step is at tick 0, and each step's state holds until the next. */
{_array(f"{_unsigned(len(steps))} {name}_first_step[{macro}_ELEMENTS + 1]", first)}
{_array(f"{_unsigned(schedule.ticks - 1)} {name}_step_tick{per_step}", (s.tick for s in steps))}
{_array(f"{state_type} {name}_step_state{per_step}", (s.state for s in steps))}

/* The complex level that each state applies. State 0 is off. */
{_array(f"double {name}_level_real{per_state}", (level.real for level in schedule.levels))}
{_array(f"double {name}_level_imag{per_state}", (level.imag for level in schedule.levels))}

/* The state of an element, from 0, at a tick from 0 to {macro}_TICKS - 1. */
static inline {state_type} {name}_state(uint32_t element, uint32_t tick)
{{
    uint32_t step = {name}_first_step[element + 1] - 1u;
    while ({name}_step_tick[step] > tick) {{
        step--;
    }}
    return {name}_step_state[step];
}}

#endif
"""
