import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import random_design, uniform

import tmcore as tm


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tm.LinearArray.uniform(4097), "4,096"),
        (lambda: tm.LinearArray.uniform(10**12), "4,096"),
        (lambda: tm.LinearArray.uniform(0), "at least 1"),
        (lambda: tm.LinearArray.uniform(2.5), "whole number"),
        (lambda: tm.LinearArray.uniform(8, 0), "spacing"),
        (lambda: tm.LinearArray([0, 2049]), "2,048"),
        (lambda: tm.LinearArray([0, 1, 0]), "elements 1 and 3"),
        (lambda: tm.LinearArray([0, np.nan]), r"position \(entry 2\)"),
        (lambda: tm.LinearArray([0, 1], [1, 1, 1]), "amplitude has 3 entries"),
        (lambda: tm.LinearArray(["a"]), "real numbers"),
        (lambda: tm.Pulses(duration=[0.5, 1.5]), r"duration \(entry 2\)"),
        (lambda: tm.Pulses(duration=np.zeros(65), element=0), "limit of 64"),
        (lambda: tm.Pulses(duration=[0.1, 0.1], element=[0, 2]), "element 2 has no pulse"),
        (lambda: tm.Pulses(duration=[0.5, 0.2], start=[0.7, 0.1], element=0), "overlap"),
        (lambda: tm.Design(tm.LinearArray([0]), tm.Pulses(duration=[1, 1])), "describe 2"),
        (lambda: tm.ElementPattern("horn"), "isotropic, dipole"),
        (lambda: tm.ElementPattern("table", angles_deg=[0, 90], levels_db=0), "-90 to 90"),
        (lambda: tm.Source(91), "-90 to 90"),
        (lambda: uniform(2, modulation_hz=0), "modulation frequency"),
        (lambda: tm.excitations(uniform(2), 1001), "1,000"),
        (lambda: tm.field(uniform(2), 0, [120]), "broadside"),
        (lambda: tm.BeamGoal(1, "multi", 0), "2 to 16 directions"),
        (lambda: tm.BeamSpec([tm.BeamGoal(1), tm.BeamGoal(1)]), "two goals"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(tm.InputError, match=cause):
        make()


def test_a_design_is_an_immutable_value():
    design = random_design(1)
    with pytest.raises(TypeError):
        design.title = "changed"
    with pytest.raises(ValueError, match="read-only"):
        design.pulses.start[0] = 0
    copy = pickle.loads(pickle.dumps(design))
    assert copy == design
    assert hash(copy) == hash(design)
    assert design.with_pulses(start=0) != design


def test_the_callers_arrays_stay_theirs():
    positions = np.array([0.0, 0.5])
    array = tm.LinearArray(positions)
    positions[1] = 9
    assert array.positions[1] == 0.5


@given(st.floats(-5, 5))
def test_a_start_wraps_into_the_period(start):
    (wrapped,) = tm.Pulses(duration=[0.2], start=start).start
    assert 0 <= wrapped < 1
    assert np.exp(2j * np.pi * wrapped) == pytest.approx(np.exp(2j * np.pi * start))


def test_pulses_may_touch():
    pulses = tm.Pulses(element=0, start=[0.1, 0.3, 0.9], duration=[0.2, 0.6, 0.2])
    assert tm.analyze(tm.Design(tm.LinearArray([0]), pulses)).switches == 0
