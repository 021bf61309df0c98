"""Wire dipoles in nec2c, with one run for each state of the switches and no S matrix."""

import os
import re
import shutil
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

OHMS = 50.0
# nec2c takes the speed of light as 299.8 m/µs, so at this frequency a metre is a wavelength.
MEGAHERTZ = 299.8
CUT, SPHERE = (181, 1, -90, 0, 1, 0), (61, 72, 0, 0, 3, 5)
needed = pytest.mark.skipif(not (shutil.which("nec2c") or os.environ.get("CI")), reason="no nec2c")


class Dipoles:
    """0.47 λ long, 0.003 λ in radius, in 11 segments. Each is turned from y by its `turns_deg`."""

    def __init__(self, array, ground=0.25, turns_deg=0.0, reactance=0.0):
        self.array, self.ground, self.reactance = array, ground, reactance
        self.turns = np.radians(turns_deg) * np.ones(len(array))

    def run(self, volts, loads, directions=CUT):
        """NEC's output, with these sources behind these impedances."""
        cards, height = ["CM dipoles", "CE"], self.ground or 0.0
        for n, (x, y, turn) in enumerate(zip(self.array.x, self.array.y, self.turns, strict=True)):
            dx, dy = 0.235 * np.sin(turn), 0.235 * np.cos(turn)
            ends = (x - dx, y - dy, height, x + dx, y + dy, height)
            cards.append(f"GW {n + 1} 11 " + " ".join(f"{v:.7f}" for v in ends) + " 0.003")
        cards += ["GE 1", "GN 1"] if self.ground else ["GE 0"]
        for n, load in enumerate(np.asarray(loads, dtype=complex) + 1j * self.reactance):
            cards.append(f"LD 4 {n + 1} 6 6 {load.real:.7g} {load.imag:.7g}")
        cards.append(f"FR 0 1 0 0 {MEGAHERTZ} 0")
        for n in np.flatnonzero(volts):
            cards.append(f"EX 0 {n + 1} 6 0 {volts[n].real:.8g} {volts[n].imag:.8g}")
        cards += ["RP 0 {} {} 1000 {} {} {} {}".format(*directions), "EN"]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.nec").write_text("\n".join(cards) + "\n")
            subprocess.run(["nec2c", "-i", "a.nec", "-o", "a.out"], cwd=folder, check=True)
            return Path(folder, "a.out").read_text()

    def embedded(self, directions=CUT, volts=1.0):
        """Each port's output with the others matched, and the S matrix."""
        count = len(self.array)
        outputs = [self.run(volts * row, [OHMS] * count, directions) for row in np.eye(count) + 0j]
        currents = np.array([port_currents(output) for output in outputs]).T / volts
        return outputs, np.eye(count) - 2 * OHMS * currents

    def switched(self, design, orders, directions=CUT):
        """Each harmonic's realised gain in each direction, and the mean of each state's."""
        p, off = design.pulses, {"matched": OHMS, "open": 1e9, "short": 0}[design.hardware.off]
        edges = np.unique(
            np.round(np.concatenate([[0, 1], p.start, (p.start + p.duration) % 1]), 9)
        )
        spectrum, mean = 0, 0
        for begin, end in pairwise(edges):
            is_on = np.bincount(p.element, ((begin + end) / 2 - p.start) % 1 < p.duration) > 0
            if not is_on.any():
                continue
            volts = design.array.weights * is_on
            field = fields(self.run(volts, np.where(is_on, OHMS, off), directions))
            turns = -2j * np.pi * np.array(orders)
            shares = [
                (np.exp(t * end) - np.exp(t * begin)) / t if t else end - begin for t in turns
            ]
            spectrum = spectrum + np.multiply.outer(shares, field)
            mean = mean + (end - begin) * np.sum(np.abs(field) ** 2, axis=0)
        scale = 4 * np.pi / (2 * 376.73) / (np.sum(design.array.amplitudes**2) / (8 * OHMS))
        return scale * np.sum(np.abs(spectrum) ** 2, axis=1), scale * mean


def fields(output):
    """The θ and φ components of rE, as (2, directions)."""
    lines = output.split("RADIATION PATTERNS")[1].partition("DATA CARD")[0].splitlines()
    rows = [line.split()[-4:] for line in lines]
    points = np.array([row for row in rows if re.fullmatch(r"(\S+E\S+ \S+ ?){2}", " ".join(row))])
    size, degrees = points.astype(float).reshape(-1, 2, 2).T
    return size * np.exp(1j * np.radians(degrees))


def port_currents(output):
    table = output.split("CURRENTS AND LOCATION")[1].split("POWER BUDGET")[0]
    rows = [line.split() for line in table.splitlines() if re.match(r"\s*\d+\s+\d+\s", line)]
    return [complex(float(row[-4]), float(row[-3])) for row in rows[5::11]]


def touchstone(scattering, megahertz=MEGAHERTZ):
    # A two-port file alone lists its matrix by columns.
    rows = [scattering.T.ravel()] if len(scattering) == 2 else scattering
    lines = [" ".join(f"{s.real:.8g} {s.imag:.8g}" for s in row) for row in rows]
    return f"# MHz S RI R {OHMS:g}\n{megahertz} " + "\n".join(lines) + "\n"


def grid(directions):
    """θ and φ of each point, in NEC's order."""
    thetas, phis, first_theta, first_phi, theta_step, phi_step = directions
    theta, phi = np.meshgrid(np.arange(thetas), np.arange(phis))
    return first_theta + theta_step * theta.ravel(), first_phi + phi_step * phi.ravel()


def as_files(outputs, scattering=None):
    files = {f"port{n}.out": text.encode() for n, text in enumerate(outputs, 1)}
    if scattering is not None:
        files[f"array.s{len(scattering)}p"] = touchstone(scattering).encode()
    return files
