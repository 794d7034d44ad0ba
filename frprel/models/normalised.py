"""The variable-angle capacities in non-dimensional form, for parametric studies."""

import numpy as np
from numpy.typing import ArrayLike

from frprel.common.arrays import Array
from frprel.common.errors import InputError, suggest
from frprel.models.capacity import cnr, cnr_modified, stress_field
from frprel.models.plastic import Solver, Web
from frprel.models.record import Recorder

_SOLVERS: dict[str, Solver] = {"stress-field": stress_field.solve, "cnr": cnr.solve, "cnr-modified": cnr_modified.solve}


def normalised_capacity(
    capacity: str, omega_fw: ArrayLike, omega_sw: ArrayLike, beta_deg: ArrayLike
) -> tuple[Array, Array]:
    """v = V / (b_w 0.9 d 0.5 f_c) and cot(theta), for vertical stirrups and fibres at `beta_deg`.

    The mechanical ratios are those of Colajanni & Pagnotta (2021), with the factors R and r included.
    """
    if capacity not in _SOLVERS:
        raise InputError(f"The capacity '{capacity}' has no non-dimensional form. {suggest(capacity, _SOLVERS)}")
    beta = np.radians(np.asarray(beta_deg, dtype=float))
    frp = np.asarray(omega_fw, dtype=float) * np.sin(beta) ** 2
    web = Web(frp, np.asarray(omega_sw, dtype=float), beta, 1 / np.tan(beta))
    with np.errstate(divide="ignore", invalid="ignore"):
        return _SOLVERS[capacity](web, None, Recorder(active=False))
