"""What the browser works out by itself is what the engine would."""

import re
from dataclasses import replace

import embedded
import numpy as np
import oracle
import planar_oracle as plane
import pytest

import tmcore as tm
from tmcore.frontend.files import harmonic_colour
from tmlab.lessons.challenge import MEASURES, Check
from tmlab.lessons.published import published_check
from tmlab.views.preview.table import antennas_table, browser_table, map_sines, plot_angles
from tmlab.views.readouts.readouts import READOUTS, readouts

DRAGGED = """
import { Fields } from "app/physics/fields.js"
import { Figures } from "app/physics/figures.js"
import { Timing } from "app/physics/timing.js"

function dragged({ table, start, duration }) {
  const fields = new Fields(new Timing(table))
  new Figures(fields).sll(1)
  fields.instantaneous(0.3137)
  Object.assign(fields.timing, { start, duration })
  return fields
}
"""
ORDERS = [-3, -1, 0, 1, 2, 7]
TABLE = tm.ElementPattern("table", angles_deg=[-90, -20.1, 35.3, 90], levels_db=[-9, 0, -2, -25])


def random_case(seed):
    """A design, and the same after a drag of some of its elements."""
    rng = np.random.default_rng(seed)
    if seed % 4 == 0:
        design = oracle.random_design(seed)
    else:
        count = int(rng.choice([2, 9, 40, 256]))
        steps = rng.uniform(0.25, 1.5, count if seed % 2 else 1) * np.ones(count)
        array = tm.LinearArray(np.cumsum(steps), rng.uniform(0.2, 1, count))
        pulses = tm.Pulses(start=rng.random(count), duration=rng.uniform(0.1, 0.8, count))
        design = tm.Design(array, pulses.replace(rise=rng.choice([0, 0.05])))
    if seed % 4 == 1:
        design = tm.ssb(design, rng.uniform(-50, 50), rng.choice([0, 0.1]))
    elements = [tm.ElementPattern(), tm.ElementPattern("cosine", q=1.7), TABLE]
    design, pulses = design.replace(element=elements[seed % 3]), design.pulses
    if seed % 5 == 2 and design.elements < 50:
        own = embedded.crossed if seed % 2 else embedded.unequal
        design = design.replace(antennas=own(design.elements, seed))
    elif seed % 5 == 3 and design.elements < 50:
        off = ["matched", "open", 0.3 - 0.8j][seed % 3]
        design = design.replace(antennas=tm.Dipoles(0.25)).with_hardware(off=off)
    if seed % 7 < 2:
        design = design.with_hardware(isolation_db=rng.uniform(10, 30))
    moved = rng.random(design.elements) < rng.choice([0.3, 1])
    delay = (moved * rng.random(design.elements))[pulses.element]
    shrunk = np.where((moved & pulses.on_off)[pulses.element], 0.6, 1) * pulses.duration
    return design, design.with_pulses(start=(pulses.start + delay) % 1, duration=shrunk)


def planar_case(seed):
    before = plane.random_design(seed)
    if seed % 4 == 1:
        before = before.replace(antennas=embedded.crossed(before.elements, seed))
    if seed % 4 == 2:
        before = before.replace(antennas=tm.Dipoles(), hardware=tm.Hardware(off="short"))
    return before, before.with_pulses(start=tm.align(before, "random", seed=seed).pulses.start)


def given(before, after, phi_deg=0.0, **more):
    table = antennas_table(before) | browser_table(before, phi_deg)
    table["reference"] = tm.reference_harmonic(after)
    return {"table": table, "start": after.pulses.start, "duration": after.pulses.duration, **more}


def assert_alike(levels, exact, seed):
    assert np.abs(np.maximum(levels, -60) - np.maximum(exact, -60)).max() < 0.05, seed


def test_the_patterns_the_phasors_and_the_probe(ask):
    script = """const answer = (given) => {
      const fields = dragged(given)
      const lines = given.orders.map((h) => 10 ** (fields.levelAt(h, 23.25) / 20))
      return [
        [...given.orders.map((h) => fields.pattern(h)), fields.instantaneous(0.3137)],
        fields.phasors(1, 23.25),
        [...lines, ...fields.envelope(23.25, [0.3137, 0.77])],
      ]
    }"""
    cases = [random_case(seed) for seed in range(48)]
    answers = ask(DRAGGED + script, [given(*case, orders=ORDERS) for case in cases])
    for seed, ((_, after), (levels, arrows, probed)) in enumerate(zip(cases, answers, strict=True)):
        angles = plot_angles(after)
        now = tm.instantaneous_db(after, [0.3137], angles)
        assert_alike(levels, [*tm.pattern_db(after, ORDERS, angles), *now], seed)
        exact = tm.phasors(after, 1, 23.25)
        assert np.array(arrows) @ [1, 1j] == pytest.approx(exact, rel=0.005, abs=1e-9)
        there = [
            *tm.pattern_db(after, ORDERS, [23.25]),
            *tm.instantaneous_db(after, [0.3137, 0.77], [23.25]),
        ]
        assert probed == pytest.approx(10 ** (np.ravel(there) / 20), rel=0.005, abs=1e-9)


def test_the_maps_and_a_cut_across_them(ask):
    script = "const answer = (given) => [dragged(given).map(1), dragged(given).pattern(-2)]"
    cases = [planar_case(seed) for seed in range(10)]
    answers = ask(DRAGGED + script, [given(*case, 35.0) for case in cases])
    for seed, ((_, after), (mapped, cut)) in enumerate(zip(cases, answers, strict=True)):
        sines = map_sines(after)
        assert_alike(mapped, tm.pattern_uv_db(after, 1, sines, sines).ravel(), seed)
        assert_alike(cut, tm.pattern_db(after, -2, plot_angles(after), 35.0)[0], seed)


def figure_cases():
    """Lines and planes after a drag, with jammers, and the presets that have goals or codes."""
    cases = {f"line {seed}": random_case(seed) for seed in range(48)}
    cases |= {f"plane {seed}": planar_case(seed) for seed in range(16)}
    jammed = oracle.jammed((38, 30), (-12, 10))
    cases = {name: [each.replace(scenario=jammed) for each in case] for name, case in cases.items()}
    tapered = tm.apply_taper(plane.square(7, element=tm.ElementPattern("patch")), sll_db=-25)
    others = {
        "steered": tm.steer(oracle.uniform(12), -35),
        "steered plane": tm.steer(tapered, 30, phi_deg=50),
        "chebyshev": oracle.chebyshev(200),
        "grating": tm.Design(tm.LinearArray.uniform(8, 1.3)),
        "code": tm.apply_code(plane.square(4), np.arange(64).reshape(16, 4) % 3, bits=2),
        "off": oracle.uniform(4).with_pulses(duration=0),
        "one": oracle.uniform(1).with_pulses(duration=0.3),
        **{name: tm.preset(name) for name in ("flat-top-sum", "difference-sum", "ssb-069")},
    }
    return cases | {name: (design, design) for name, design in others.items()}


def is_shapeless(design):
    """A plane whose "beam" covers much of the sky. Its width and its top jump at any change."""
    main = tm.beam(design, tm.reference_harmonic(design) or 0)
    return design.array.is_planar and (main.widest_deg or 0) > 80


def test_the_readouts_and_the_checks(ask):
    script = """
    import { finding } from "app/lessons/checks.js"
    import { READOUTS } from "app/views/readouts/kinds.js"
    const answer = (given) => {
      const figures = new Figures(dragged(given))
      const values = Object.entries(READOUTS).map(([name, { of }]) => [
        name, of?.(figures, given.table.reference ?? 0, given.facts) ?? null,
      ])
      return [Object.fromEntries(values), given.checks.map((check) => finding(figures, check))]
    }"""
    names = [name for name in MEASURES if name != "goals_missed"]
    checks = [Check("", name, 1, 17.0, most=-3 if "db" in name else 20) for name in names]
    checks += [replace(check, harmonic=0, least=-20, most=40) for check in checks]
    listed, cases = [published_check(check) for check in checks], figure_cases()
    asked = [given(*case, facts=readouts(case[1]), checks=listed) for case in cases.values()]
    for request in asked:
        request["table"]["reference"] = request["table"]["reference"] or 0
    wrong = []
    for (name, (_, design)), (values, findings) in zip(
        cases.items(), ask(DRAGGED + script, asked), strict=True
    ):
        assert tuple(values) == READOUTS
        exact = readouts(design)["values"]
        pairs = {key: (values[key], exact[key]) for key in exact if key != "reflected"}
        for check, found in zip(checks, findings, strict=True):
            pairs[check.measure, check.harmonic] = (found["value"], check.value(design))
            pairs[check.measure, check.harmonic, "holds"] = (found["holds"], check.holds(design))
        for key, (own, engine) in pairs.items():
            if is_shapeless(design) and re.search("hpbw|peak_deg", str(key)):
                continue
            own, engine = (None if each is None else max(each, -60) for each in (own, engine))
            if own != pytest.approx(engine, abs=0.05):
                wrong.append((name, key, own, engine))
    assert not wrong, "\n".join(map(str, wrong))


def test_far_from_the_array_the_pictures_waves_are_the_pattern(ask):
    script = """
    import { Waves } from "app/physics/waves.js"
    const answer = (given) => {
      const fields = dragged(given)
      const sky = { width: 200, height: 100, origin: 100, middle: 0, scale: 0.05 }
      const waves = new Waves(fields, sky)
      const { re, im } = waves.field("shown", fields.excitations(1))
      return [...waves.across].map((u, i) => [u / waves.up[0], Math.hypot(re[i], im[i])])
    }"""
    design = tm.steer(oracle.uniform(8, element=tm.ElementPattern("cosine")), -25)
    slopes, sizes = np.array(ask(DRAGGED + script, [given(design, design)])[0]).T
    pattern = np.sqrt(oracle.plain_power(design, 1, np.degrees(np.arctan(slopes))))
    assert sizes / sizes.max() == pytest.approx(pattern / pattern.max(), abs=0.02)


def test_a_harmonic_has_the_colour_of_its_figures(ask):
    script = 'import { harmonicColour as answer } from "app/browser/colours.js"'
    orders = list(range(-20, 21))
    assert ask(script, orders) == list(map(harmonic_colour, orders))
