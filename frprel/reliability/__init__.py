"""Random variables, FORM, SORM and simulation, for any limit state. OpenTURNS is imported on first use."""

from frprel.reliability.analysis import analyse
from frprel.reliability.batched import batched_form, batched_sorm
from frprel.reliability.form import form_in_standard_space
from frprel.reliability.problem import analyse_file
from frprel.reliability.results import ReliabilityResult
from frprel.reliability.variables import Variable

__all__ = [
    "ReliabilityResult",
    "Variable",
    "analyse",
    "analyse_file",
    "batched_form",
    "batched_sorm",
    "form_in_standard_space",
]
