"""What the browser draws by itself during a drag is what the engine would."""

import io
import json

import embedded
import numpy as np
import oracle
import psutil
import pytest
from live import PATTERNS, link
from matplotlib.image import imread
from playwright.sync_api import expect

import tmcore as tm
from tmlab.views import scripts
from tmlab.views.pattern.curves import plot_angles
from tmlab.views.preview.table import antennas_table, browser_table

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


def test_the_preview_agrees_with_the_engine(browser):
    page = browser.new_page()
    page.add_script_tag(
        content=scripts.script("editor/timing.js", "preview/fields.js", "preview/ports.js")
    )
    script = """([table, start, duration, orders]) => {
        const fields = new TmlabFields(new Timing(table))
        const sums = () => [...orders.map((h) => fields.pattern(h)), fields.instantaneous(0.3137)]
        sums()
        Object.assign(fields.timing, { start, duration })
        const lines = orders.map((h) => 10 ** (fields.levelAt(h, 23.25) / 20))
        const probed = [...lines, ...fields.envelope(23.25, [0.3137, 0.77])]
        return JSON.stringify([sums().map((each) => [...each]), fields.phasors(1, 23.25), probed])
    }"""
    for seed in range(48):
        before, after = random_case(seed)
        table = (antennas_table(before) | browser_table(before)) | {
            "reference": tm.reference_harmonic(after)
        }
        plain = {name: np.asarray(value).tolist() for name, value in table.items()}
        times = [after.pulses.start.tolist(), after.pulses.duration.tolist()]
        answer = json.loads(page.evaluate(script, [plain, *times, ORDERS]))
        levels, arrows, probed = map(np.array, answer)
        angles = plot_angles(after)
        exact = [
            *tm.pattern_db(after, ORDERS, angles),
            *tm.instantaneous_db(after, [0.3137], angles),
        ]
        assert np.abs(np.maximum(levels, -60) - np.maximum(exact, -60)).max() < 0.05, seed
        assert arrows @ [1, 1j] == pytest.approx(tm.phasors(after, 1, 23.25), rel=0.005, abs=1e-9)
        there = [
            *tm.pattern_db(after, ORDERS, [23.25]),
            *tm.instantaneous_db(after, [0.3137, 0.77], [23.25]),
        ]
        assert probed == pytest.approx(10 ** (np.ravel(there) / 20), rel=0.005, abs=1e-9)
    page.close()


def test_far_from_the_array_the_pictures_waves_are_the_pattern(browser):
    page = browser.new_page()
    page.add_script_tag(
        content=scripts.script("editor/timing.js", "preview/fields.js", "picture/waves.js")
    )
    script = """(table) => {
        const fields = new TmlabFields(new Timing(table))
        const sky = { width: 200, height: 100, origin: 100, middle: 0, scale: 0.05 }
        const waves = new Waves(fields, sky)
        const { x, y } = waves.sum("shown", fields.excitations(1))
        return [...waves.across].map((u, i) => [u / waves.up[0], Math.hypot(x[i], y[i])])
    }"""
    design = tm.steer(oracle.uniform(8, element=tm.ElementPattern("cosine")), -25)
    table = {name: np.asarray(v).tolist() for name, v in browser_table(design).items()}
    slopes, sizes = np.array(page.evaluate(script, table)).T
    pattern = np.sqrt(oracle.plain_power(design, 1, np.degrees(np.arctan(slopes))))
    assert sizes / sizes.max() == pytest.approx(pattern / pattern.max(), abs=0.02)
    page.close()


def picture(tab, part):
    tab.page.evaluate(
        "async () => { for (let i = 0; i < 8; i++) await new Promise(requestAnimationFrame) }"
    )
    return imread(io.BytesIO(tab.page.locator(part).screenshot()))


def changed(one, other):
    """The share of the pixels that differ visibly."""
    return (np.abs(one - other).max(axis=2) > 0.35).mean()


@pytest.mark.parametrize(
    "view",
    [
        {"detail": "Phasors", "from_axis": True},
        {"detail": "Play", "polar": True},
        {"detail": "Probe", "sine": True},
    ],
)
def test_a_drag_needs_no_server_and_its_release_makes_no_jump(visit, server, view):
    tab = visit(link(oracle.chebyshev(8), **view))
    if view.get("from_axis"):
        tab.page.mouse.move(*tab.on_plot(100, -20))
        tab.page.mouse.wheel(0, -300)
        tab.page.wait_for_function(f"{PATTERNS}.model.x_range.start > 0")
    _, right, y = tab.bar("2-1")
    tab.page.mouse.move(right - 1, y)
    detail = {"Phasors": "svg", "Play": ".bk-Figure", "Probe": ".instruments"}[view["detail"]]
    parts = ("#pattern", f"#details {detail}")
    before = [picture(tab, part) for part in parts]
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        tab.drag((right - 1, y), (right - 120, y), release=False)
        during = [picture(tab, part) for part in parts]
    finally:
        process.resume()
    expect(tab.metric("sll")).not_to_have_text("-30.0 dB")
    tab.page.mouse.up()
    tab.page.wait_for_function("!tmlab.live.isPreviewing")
    assert tab.plot("plot.renderers.every((renderer) => renderer.visible)")
    for part, first, second in zip(parts, before, during, strict=True):
        assert changed(second, picture(tab, part)) < 0.15 * changed(first, second), part
    design = tab.design()
    assert tab.curve("h1") == pytest.approx(
        tm.pattern_db(design, 1, plot_angles(design))[0], abs=1e-3
    )
