"""The three-dimensional model of Bianco, Barros and Monti for strips mounted near the surface of a web.

numba is imported when the first beam is loaded, not with this package.
"""

from frprel.nsm.batch import peak_shears
from frprel.nsm.inputs import CROWDED, Fault, Parameters, Web, concrete_modulus, mean_tensile_strength
from frprel.nsm.response import PEAK_COLUMNS, Response, respond

__all__ = [
    "CROWDED",
    "PEAK_COLUMNS",
    "Fault",
    "Parameters",
    "Response",
    "Web",
    "concrete_modulus",
    "mean_tensile_strength",
    "peak_shears",
    "respond",
]
