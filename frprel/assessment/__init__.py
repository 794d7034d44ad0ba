"""Models against tests: ratios, their statistics, screening and trends."""

from frprel.assessment.comparison import Comparison, compare
from frprel.assessment.frp_stress import effectiveness, power_fits
from frprel.assessment.groups import group_labels
from frprel.assessment.pairing import On, ratios
from frprel.assessment.screening import short_span_reasons
from frprel.assessment.selection import choose_models
from frprel.assessment.trends import parameters

__all__ = [
    "Comparison",
    "On",
    "choose_models",
    "compare",
    "effectiveness",
    "group_labels",
    "parameters",
    "power_fits",
    "ratios",
    "short_span_reasons",
]
