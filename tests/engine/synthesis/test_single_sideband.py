"""Maneiro-Catoira et al.'s table and closed forms, against the general engine."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import uniform

import tmcore as tm


@pytest.mark.parametrize(
    ("delta", "fifth", "efficiencies", "directivity"),
    [
        (0, -13.98, (0.9119, 0.8889, 0.8106), 11.641),
        (0.047, -17.28, (0.9776, 0.8053, 0.7873), 11.943),
        (0.069, -22.07, (0.9932, 0.7662, 0.7610), 12.012),
        (0.08, -26.23, (0.9972, 0.7467, 0.7446), 12.029),
    ],
)
def test_maneiro_table(delta, fifth, efficiencies, directivity):
    design = tm.ssb(uniform(16), 0, 2 * delta)
    figures = tm.ssb_figures(design)
    assert round(figures.fifth_db, 2) == fifth
    assert (
        tuple(
            round(x, 4)
            for x in (figures.harmonic_efficiency, figures.feed_efficiency, figures.efficiency)
        )
        == efficiencies
    )
    assert round(tm.analyze(design).directivity_dbi, 3) == directivity


@given(st.floats(0.001, 0.12), st.floats(-60, 60))
def test_maneiro_equations_17_to_19(delta, angle):
    orders = np.array([q for q in range(1, 20000, 2) if q % 3])
    terms = (np.sinc(2 * orders * delta) / orders) ** 2
    figures = tm.ssb_figures(tm.ssb(uniform(5), angle, 2 * delta))
    assert figures.harmonic_efficiency == pytest.approx(terms[0] / terms.sum())
    assert figures.feed_efficiency == pytest.approx(8 / np.pi**2 * terms.sum())
    assert tm.ssb_curves([2 * delta])[0].efficiency == pytest.approx(8 / np.pi**2 * terms[0])


@pytest.mark.parametrize("from_axis", [70, 110])
@pytest.mark.parametrize("spacing", [0.5, 0.4])
def test_maneiro_beams(from_axis, spacing):
    assert 90 - tm.analyze(
        tm.ssb(uniform(16, spacing), 90 - from_axis, 0.1)
    ).peak_deg == pytest.approx(from_axis, abs=1e-4)


@pytest.mark.parametrize(
    ("parts", "remaining"),
    [
        ({}, [-11, -7, 1, 5, 13]),
        ({"triple": False}, [-11, -7, -3, 1, 5, 9, 13]),
        ({"quadrature": False}, [-13, -11, -7, -5, -1, 1, 5, 7, 11, 13]),
    ],
)
def test_each_part_cancels_its_harmonics(parts, remaining):
    orders = np.arange(-14, 15)
    tops = tm.pattern_db(
        tm.ssb(uniform(16), 20, 0.094, **parts), orders, np.linspace(-90, 90, 721)
    ).max(axis=1)
    assert orders[tops > -200].tolist() == remaining


def test_the_waves_make_the_feed():
    times = np.linspace(0, 1, 97)
    waves = tm.ssb_waves(0.05, times)
    assert waves["w"] == pytest.approx(waves["u"] - waves["v"] / 3)
    assert tm.waveforms(tm.ssb(uniform(1), 0, 0.05), times)[0] == pytest.approx(
        (waves["w"] + 1j * waves["w_delayed"]) / 2**0.5
    )


@pytest.mark.parametrize(
    ("ceiling", "max_rise"), [(-17, 1 / 6), (22, 1 / 6), (-27.9, 1 / 6), (-30, 0.25)]
)
def test_the_smallest_rise_just_meets_the_ceiling(ceiling, max_rise):
    rise = tm.smallest_rise(tm.ssb(uniform(8)), ceiling, max_rise)
    at, sooner = (tm.worst_sideband(tm.ssb(uniform(8), 0, r)).level_db for r in (rise, rise - 1e-4))
    assert at <= -abs(ceiling) < sooner


def test_the_seventh_is_worst_where_the_fifth_vanishes():
    assert tm.ssb_figures(tm.ssb(uniform(8), 0, 0.2)).worst_order == -7
    with pytest.raises(tm.InputError, match="no rise time"):
        tm.smallest_rise(tm.ssb(uniform(8)), -40, max_rise=0.21)


def test_why_no_rise_will_do():
    assert tm.smallest_rise(tm.ssb(uniform(8)), -10) == 0
    with pytest.raises(tm.InputError, match=r"-27\.96 dB.*overlap"):
        tm.smallest_rise(tm.ssb(uniform(8)), -35)
    with pytest.raises(tm.InputError, match="quadrature"):
        tm.smallest_rise(tm.ssb(uniform(8), quadrature=False), -20)
