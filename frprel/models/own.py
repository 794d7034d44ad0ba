"""A user's plain function, dressed as the parts of a model."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from frprel.common.arrays import Array
from frprel.common.errors import InputError
from frprel.common.provenance import Basis
from frprel.models.inputs import Inputs
from frprel.models.parts import NO_PUBLISHED_FACTOR, Capacity, Factor, FrpModel, FrpShare, FrpShear, Shares
from frprel.models.record import Recorder

_OWN = "the user's formula"


def own_parts(
    title: str, formula: Callable[[Inputs], Any], capacity: str | None, factors: Mapping[str, float]
) -> tuple[FrpModel, Capacity | None]:
    """The FRP model, and a capacity too if the formula gives all three shares."""
    for name, value in factors.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError(f"{title}: the factor '{name}' must be a positive number, not {value}.")
    declared = {name: Factor(name, float(value), "the user's factor", Basis.USER) for name, value in factors.items()}
    about: dict[str, Any] = {"source": _OWN, "reference": _OWN, "basis": {"formula": Basis.USER}}

    def forces(beam: Inputs) -> list[Array]:
        result = formula(beam)
        if isinstance(result, tuple) != (capacity is None) or (capacity is None and len(result) != 3):
            raise InputError(f"{title}: the formula must return V_f, or with capacity=None (V_c, V_s, V_f).")
        return [np.asarray(force, dtype=float) for force in (result if capacity is None else [result])]

    def frp_shear(beam: Inputs, cot_theta: Any, log: Recorder) -> FrpShear:
        beam.cot_theta = cot_theta
        return FrpShear(log.value("V_f", forces(beam)[-1], "N", _OWN))

    def total(beam: Inputs, frp: FrpShare, log: Recorder) -> Shares:
        beam.cot_theta = frp.cot_theta
        vc, vs, _ = forces(beam)
        vf = frp.scale * frp.vf
        v = log.value("V_c", vc, "N", _OWN) + log.value("V_s", vs, "N", _OWN) + vf
        return Shares(v, vc, vs, vf, frp.cot_theta)

    frp = FrpModel(
        title=title,
        scope="Externally bonded FRP",
        formula=frp_shear,
        capacity=capacity or "own",
        frp_factor=declared.pop(NO_PUBLISHED_FACTOR.name, NO_PUBLISHED_FACTOR),
        factors=tuple(declared.values()),
        **about,
    )
    if capacity is not None:
        return frp, None
    return frp, Capacity(title="Sum", scope="V_c + V_s + V_f", formula=total, **about)
