"""Choices, defaults and helpers of the analysis and the methods."""

from ..analysis.goal_marks import GoalMarks, Grip, Handle, goal_marks, side_in_cut
from ..analysis.interference import source_powers
from ..analysis.measured import Comparison
from ..analysis.metrics import peak_direction, sidelobe_direction
from ..analysis.ofdm import (
    CONSTELLATIONS,
    DECODES_BELOW,
    LEAST_RATE_SHOWN,
    LISTENERS,
    MAX_SUBCARRIERS,
    Listening,
    interference_db,
    user_of,
)
from ..analysis.port_waves import reflects
from ..analysis.receiver import Reception, beam_sources
from ..analysis.reference import received_order
from ..analysis.runnable import HARDWARE, faults
from ..analysis.tolerance import MAX_TRIALS, Tolerances
from ..geometry.coupled import Coupled
from ..geometry.domain import Domain
from ..geometry.of_design import domain_of, manifold_of
from ..model.antennas import Antennas
from ..model.array import AntennaArray
from ..model.beam_goal import MAX_MASK_POINTS, SHAPES
from ..model.change import Change
from ..model.code import Code
from ..model.direction import FRONT, Direction, places, turn, within
from ..model.embedded import EmbeddedPatterns
from ..model.goals import LIMITS, OBJECTIVES
from ..model.hardware import MAX_SLOTS, REFLECTIONS, off_in
from ..model.requirement import overall
from ..model.states import MAX_BITS, MAX_STATES, phase_bits, polar, states_for
from ..numpy_types import Complexes, Floats, Ints
from ..solvers.choice import SOLVERS, solver_for
from ..synthesis.goals.aiming import without_own_beam
from ..synthesis.goals.smooth import LIMITED_PSO
from ..synthesis.methods.blind.trial import TRUE_SINR, Trial, as_simulated, blind_trial
from ..synthesis.methods.codes.methods import code_aim, mirror_warnings, rounded_to_code
from ..synthesis.methods.hardware import fitted
from ..synthesis.methods.nulling.methods import paper_pso
from ..synthesis.methods.nulling.request import before_nulling, is_linear
from ..synthesis.methods.steering import mirror_direction
from ..synthesis.methods.studies import TradePoint, winner
from ..synthesis.methods.tapers.apertures import SPREADS
from ..synthesis.methods.tapers.formulas import TAPERS, WITH_LEVEL, WITH_NBAR
from ..synthesis.methods.tapers.methods import ALIGNMENTS, TAPER_TARGETS

__all__ = [
    "ALIGNMENTS",
    "CONSTELLATIONS",
    "DECODES_BELOW",
    "FRONT",
    "HARDWARE",
    "LEAST_RATE_SHOWN",
    "LIMITED_PSO",
    "LIMITS",
    "LISTENERS",
    "MAX_BITS",
    "MAX_MASK_POINTS",
    "MAX_SLOTS",
    "MAX_STATES",
    "MAX_SUBCARRIERS",
    "MAX_TRIALS",
    "OBJECTIVES",
    "REFLECTIONS",
    "SHAPES",
    "SOLVERS",
    "SPREADS",
    "TAPERS",
    "TAPER_TARGETS",
    "TRUE_SINR",
    "WITH_LEVEL",
    "WITH_NBAR",
    "AntennaArray",
    "Antennas",
    "Change",
    "Code",
    "Comparison",
    "Complexes",
    "Coupled",
    "Direction",
    "Domain",
    "EmbeddedPatterns",
    "Floats",
    "GoalMarks",
    "Grip",
    "Handle",
    "Ints",
    "Listening",
    "Reception",
    "Tolerances",
    "TradePoint",
    "Trial",
    "as_simulated",
    "beam_sources",
    "before_nulling",
    "blind_trial",
    "code_aim",
    "domain_of",
    "faults",
    "fitted",
    "goal_marks",
    "interference_db",
    "is_linear",
    "manifold_of",
    "mirror_direction",
    "mirror_warnings",
    "off_in",
    "overall",
    "paper_pso",
    "peak_direction",
    "phase_bits",
    "places",
    "polar",
    "received_order",
    "reflects",
    "rounded_to_code",
    "side_in_cut",
    "sidelobe_direction",
    "solver_for",
    "source_powers",
    "states_for",
    "turn",
    "user_of",
    "winner",
    "within",
    "without_own_beam",
]
