"""Choices, defaults and helpers of the analysis and the methods."""

from ..analysis.receiver import Reception, beam_sources
from ..analysis.tolerance import MAX_TRIALS, Tolerances
from ..model.beam_goal import MAX_MASK_POINTS, SHAPES
from ..model.goals import LIMITS, OBJECTIVES
from ..numpy_types import Floats, Ints
from ..solvers.choice import SOLVERS, solver_for
from ..synthesis.blind.trial import TRUE_SINR, Trial, as_simulated, blind_trial
from ..synthesis.goals.pursuit import LIMITED_PSO
from ..synthesis.nulling.methods import paper_pso
from ..synthesis.nulling.request import before_nulling
from ..synthesis.studies import TradePoint, winner
from ..synthesis.taper_formulas import TAPERS, WITH_LEVEL, WITH_NBAR
from ..synthesis.tapered_designs import ALIGNMENTS, TAPER_TARGETS

__all__ = [
    "ALIGNMENTS",
    "LIMITED_PSO",
    "LIMITS",
    "MAX_MASK_POINTS",
    "MAX_TRIALS",
    "OBJECTIVES",
    "SHAPES",
    "SOLVERS",
    "TAPERS",
    "TAPER_TARGETS",
    "TRUE_SINR",
    "WITH_LEVEL",
    "WITH_NBAR",
    "Floats",
    "Ints",
    "Reception",
    "Tolerances",
    "TradePoint",
    "Trial",
    "as_simulated",
    "beam_sources",
    "before_nulling",
    "blind_trial",
    "paper_pso",
    "solver_for",
    "winner",
]
