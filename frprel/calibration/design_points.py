"""FORM for every configuration: how much each variable matters, and a check on the simulated beta."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from frprel import reliability
from frprel.calibration.defaults import MATERIALS
from frprel.calibration.limit_state import Loading, ResistanceError, margin
from frprel.calibration.resistance import MaterialPoints, RandomResistance, Shares
from frprel.common.arrays import Array
from frprel.reliability.conditional import LoadEffect

_GROUP_OF_MATERIAL = {
    "fc": "concrete",
    "fy": "steel",
    "d": "geometry",
    "bw": "geometry",
    "ffu": "frp",
    "ef": "frp",
    "tf": "frp",
}
GROUPS = (
    "model_error",
    "unstrengthened",
    "concrete",
    "steel",
    "frp",
    "geometry",
    "permanent",
    "variable",
    "load_effect",
)


@dataclass(frozen=True)
class Surrogate:
    """A smooth stand-in for a jagged model: quadratic in each variable, plus its leftover scatter as one more."""

    unstrengthened: Array
    frp: Array
    """Coefficients by beam."""
    leftover_sd: Array

    @classmethod
    def fit(cls, points: MaterialPoints, sample: Shares) -> "Surrogate":
        terms, root = _terms(points.u), np.sqrt(points.weight / points.weight.sum())
        unstrengthened, frp = (
            np.linalg.lstsq(terms * root[:, None], (part * root).T)[0].T for part in (sample.unstrengthened, sample.frp)
        )
        return cls(unstrengthened, frp, np.linalg.norm((sample.frp - frp @ terms.T) * root, axis=1))

    def __call__(self, u: Array, beams: Any) -> Shares:
        terms = _terms(u[..., :-1])
        unstrengthened, frp = (np.einsum("mkt,mt->mk", terms, c[beams]) for c in (self.unstrengthened, self.frp))
        return Shares(unstrengthened, frp + self.leftover_sd[beams, None] * u[..., -1])


def _terms(u: Array) -> Array:
    return np.concatenate([np.ones((*u.shape[:-1], 1)), u, u**2], axis=-1)


@dataclass(frozen=True)
class StandardLimitState:
    """g(u) of several beams under one load effect. u holds the model errors, the loads, then the materials."""

    resistance: RandomResistance | Surrogate
    error: ResistanceError
    effect: LoadEffect
    design_resistance: Array

    @property
    def groups(self) -> list[str]:
        materials = [_GROUP_OF_MATERIAL[name] for name in MATERIALS]
        leftover = ["frp"] * isinstance(self.resistance, Surrogate)
        return ["model_error", "unstrengthened", *self.effect.variable_names, *materials, *leftover]

    def __call__(self, u: Array, beams: np.ndarray) -> Array:
        first_material = 2 + len(self.effect.variable_names)
        resistance = self.error.apply(self.resistance(u[..., first_material:], beams), u, beams)
        load = self.design_resistance[beams, None] * self.effect.from_standard(u[..., 2:first_material])
        return margin(resistance, load)

    def of_beam(self, beam: int) -> Callable[[Array], Array]:
        return lambda u: self(u[None], np.array([beam]))[0]


def design_points(
    resistance: RandomResistance | Surrogate, error: ResistanceError, loading: Loading, design_resistance: Array
) -> pd.DataFrame:
    """A row per beam and load case. As a check, OpenTURNS solves one beam again under each load effect."""
    checked = np.linspace(0, len(design_resistance) - 1, len(loading.effects)).astype(int)
    by_effect = [
        _solve(StandardLimitState(resistance, error, effect, design_resistance), int(beam))
        for effect, beam in zip(loading.effects, checked, strict=True)
    ]
    by_case = [
        by_effect[first].mask(by_effect[second]["beta_form"] < by_effect[first]["beta_form"], by_effect[second], axis=0)
        for first, second in loading.of_case
    ]
    return pd.concat(by_case).sort_index(kind="stable").reset_index(drop=True)


def _solve(g: StandardLimitState, checked: int) -> pd.DataFrame:
    groups, beams = np.array(g.groups), len(g.design_resistance)
    form = reliability.batched_form(g, beams, len(groups))
    beta, alpha = form.beta.copy(), form.alpha.copy()
    solver = np.full(beams, "batched", dtype=object)
    for beam in np.flatnonzero(~form.converged).tolist():
        single = reliability.form_in_standard_space(g.of_beam(beam), len(groups))
        solver[beam] = "openturns" if single.converged else "not converged"
        beta[beam], alpha[beam] = (single.beta, single.alpha) if single.converged else (np.nan, np.nan)

    table = pd.DataFrame({"beta_form": beta, "form_solver": solver, "beta_openturns": np.nan})
    if (single := reliability.form_in_standard_space(g.of_beam(checked), len(groups))).converged:
        table.loc[checked, "beta_openturns"] = single.beta
    if isinstance(g.resistance, Surrogate):
        sorm = reliability.batched_sorm(g, form)
        table["beta_sorm"] = np.where(sorm.valid, sorm.beta, np.nan)
    return table.assign(**{f"alpha2_{name}": alpha**2 @ (groups == name) for name in GROUPS})
