"""Every kind of manifold against plain sums, and a tabulated one against the line it restates."""

import re
from dataclasses import asdict

import embedded
import numpy as np
import oracle
import planar_oracle as plane
import pytest

import tmcore as tm
from tmcore.geometry.of_design import manifold_of
from tmcore.model.embedded import EmbeddedPatterns


def visible(rng, count):
    return np.sqrt(rng.random(count)) * np.exp(2j * np.pi * rng.random(count))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["line", "plane", "own", "dipoles"])
def test_the_field_is_the_sum_of_the_terms_and_the_adjoint_is_its_adjoint(kind, seed):
    rng = np.random.default_rng(seed)
    design = oracle.random_design(seed) if kind == "line" else plane.random_design(seed)
    if kind == "own":
        design = design.replace(antennas=embedded.unequal(design.elements, seed))
    if kind == "dipoles":
        design = design.replace(antennas=tm.Dipoles(0.25))
    manifold, places = manifold_of(design), visible(rng, 40)
    rows, fields = (rng.normal(size=(3, size, 2)) @ [1, 1j] for size in (design.elements, 40))
    assert manifold.field(rows, places) == pytest.approx(rows @ manifold.steering(places).T)
    forward = np.vdot(fields, manifold.field(rows, places))
    assert forward == pytest.approx(np.vdot(manifold.adjoint(fields, places), rows))


@pytest.mark.parametrize("seed", range(4))
def test_own_patterns_agree_with_a_simulation_of_their_formula(seed, monkeypatch):
    design = plane.random_design(seed).replace(element=tm.ElementPattern())
    formula = embedded.unequal_formula(design.elements, seed)
    design, isotropic = design.replace(antennas=embedded.tabulated(formula)), plane.steering

    def steering(design, theta, phi):
        theta, phi = (each[..., None] for each in np.broadcast_arrays(theta, phi))
        own = formula(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta))
        return own * isotropic(design, theta[..., 0], phi[..., 0])

    monkeypatch.setattr(plane, "steering", steering)
    main = tm.reference_harmonic(design)
    peaks = {order: plane.peak_db(design, order) for order in {main, 1, -1, 2}}
    for order in (1, -1, 2):
        level_db = tm.beam(design, order).level_db
        assert level_db == pytest.approx(peaks[order] - peaks[main], abs=0.02)
    directivity_dbi = peaks[main] - 10 * np.log10(plane.total_power(design))
    assert tm.analyze(design).directivity_dbi == pytest.approx(directivity_dbi, abs=0.02)


def figures(design):
    found = asdict(tm.analyze(design, [-2, -1, 1, 2]))
    rows = found.pop("harmonics")
    found |= {f"{name} {h}": value for h, row in rows.items() for name, value in row.items()}
    # Which of two equal lobes is the peak, and whether φ is 0° or 360°, is decided by rounding.
    is_tied = re.compile(r"phi_deg|sidelobe_deg|deg -?2").search
    return {k: value for k, value in found.items() if isinstance(value, float) and not is_tied(k)}


@pytest.mark.parametrize("element", ["isotropic", "dipole", "patch"])
@pytest.mark.parametrize("array", [tm.LinearArray.uniform(13, 0.6), tm.PlanarArray.lattice(4, 5)])
def test_a_table_of_an_arrays_own_terms_gives_that_arrays_figures(array, element):
    design = tm.apply_taper(tm.Design(array, element=tm.ElementPattern(element)), sll_db=-23)
    design = tm.steer(design, 17, carrier_deg=-6, sll_db=-22).with_goals(beams=())
    assert figures(embedded.twin_of(design)) == pytest.approx(figures(design), abs=0.03)


@pytest.mark.parametrize(
    ("thetas", "phis", "shape", "cause"),
    [
        ([0, 60], [0], (2, 2, 1), "to 90°"),
        ([0, 90], [0, 360], (2, 2, 2), "φ within one turn"),
        ([0, 90], [90, 0], (2, 2, 2), "ascend"),
        ([0, 90], [0], (2, 3, 1), "a finite field for each"),
        ([0, 90], [0], (3, 2, 1), "2 elements, but there are 3"),
    ],
)
def test_bad_patterns_are_named(thetas, phis, shape, cause):
    with pytest.raises(tm.InputError, match=cause):
        oracle.uniform(2, antennas=EmbeddedPatterns(thetas, phis, np.ones(shape)))
