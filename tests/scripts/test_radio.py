"""The browser's direction finder and its OFDM listeners, against the engine's."""

import numpy as np
import pytest
import transmitters as radio

import tmcore as tm
from tmlab.views.preview.table import BEARING_SAMPLES, antennas_table, browser_table

IMPORTS = """
import { Fields } from "app/physics/fields.js"
import { Finder } from "app/physics/finding.js"
import { Transmission } from "app/physics/ofdm.js"
import { Timing } from "app/physics/timing.js"
"""
UNEVEN = tm.LinearArray([0, 0.4, 1.1, 1.5, 2.3])
REFLECTING = {"antennas": tm.Dipoles(), "hardware": tm.Hardware(off="open", isolation_db=25)}


def table(design):
    return antennas_table(design) | browser_table(design)


@pytest.mark.parametrize(
    ("design", "angle", "phi"),
    [
        (radio.LINE, 23, 0),
        (radio.RING, 90, 359.5),
        (tm.take_turns(radio.in_turn(UNEVEN, **REFLECTING), on=2), -41, 0),
        (radio.in_turn(tm.PlanarArray.lattice(3, 2, 0.5)), 35, 200),
    ],
)
def test_the_bearing_is_as_good_as_the_engines_bound_and_its_interval_holds(
    ask, design, angle, phi
):
    script = """const answer = ({ table, angle, phi }) => {
      const finder = new Finder(new Fields(new Timing(table)))
      const [theta, lines] = [table.x ? angle : null, [-2, 0, 3]]
      const found = Array.from({ length: 200 }, (_, i) => {
        const direction = table.x ? [angle, phi + 1e-6 * i] : [angle + 1e-6 * i, 0]
        const bearing = finder.bearing(finder.heard(...direction, 0), theta, 0)
        return [bearing.angle, bearing.interval, bearing.rivals.length]
      })
      return [found, lines.map((order) => finder.line(finder.passed(angle, phi), order))]
    }"""
    [(found, lines)] = ask(IMPORTS + script, [{"table": table(design), "angle": angle, "phi": phi}])
    angles, intervals, rivals = np.transpose(found)
    is_planar = design.array.is_planar
    errors = (angles - (phi if is_planar else angle) + 180) % 360 - 180
    bound = tm.bearing_bound_deg(design, angle, phi, samples=BEARING_SAMPLES, fixed_theta=is_planar)
    bound /= np.sin(np.radians(angle)) if is_planar else 1
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(bound[0], rel=0.15)
    assert intervals == pytest.approx(1.96 * bound[0], rel=0.03)
    assert not rivals.any()
    exact = tm.pattern_db(design, [-2, 0, 3], [angle], phi)[:, 0]
    assert 10 * np.log10(np.divide(lines, lines[0])) == pytest.approx(exact - exact[0], abs=0.05)


def test_a_grating_lobe_is_a_rival_and_noise_is_no_source(ask):
    script = """const answer = (table) => {
      const finder = new Finder(new Fields(new Timing(table)))
      const at = (angle, snr) => finder.bearing(finder.heard(angle, 0, snr), null, snr)
      return [at(30, 20), Array.from({ length: 181 }, (_, i) => at(i - 90, -70))]
    }"""
    [(bearing, of_noise)] = ask(
        IMPORTS + script, [table(radio.in_turn(tm.LinearArray.uniform(6, 1)))]
    )
    assert sorted([bearing["angle"], *bearing["rivals"]]) == pytest.approx([-30, 30], abs=0.1)
    assert not any(of_noise)


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("constellation", ["qpsk", "16qam"])
def test_each_listener_has_the_engines_error_rate(ask, constellation, permute):
    script = """const answer = ({ table, link, angles, phi }) => {
      const transmission = new Transmission(new Fields(new Timing(table)), link)
      return angles.map((angle) => transmission.listeners(angle, phi).map(({ ser }) => ser))
    }"""
    plane = tm.Design(tm.PlanarArray.lattice(3, 3, 0.5)).with_hardware(isolation_db=20)
    designs = {
        0: tm.scramble(tm.Design(tm.LinearArray.uniform(12)), -20).design,
        70: tm.scramble(plane, 30, 70).design,
        0.0001: tm.take_turns(tm.Design(tm.PlanarArray.rings([5], [0.4]), **REFLECTING), on=3),
    }
    link = {"subcarriers": 12, "constellation": constellation, "permute": permute}
    angles = [-70, -20, -16, 0, 9, 30, 55]
    asked = [
        {"table": table(design), "link": link | {"link_snr_db": 25}, "angles": angles, "phi": phi}
        for phi, design in designs.items()
    ]
    for (phi, design), rates in zip(designs.items(), ask(IMPORTS + script, asked), strict=True):
        heard = tm.listen(design, angles, phi, snr_db=25, **link)
        exact = np.column_stack([heard.plain.ser, heard.phase.ser, heard.informed.ser])
        assert np.array(rates) == pytest.approx(exact, abs=0.1 if permute else 0.04)
