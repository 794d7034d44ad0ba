"""A design rule made ready for judging: the beams that it can design, and what it is judged under."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frprel.beams import to_arrays
from frprel.calibration.basis import DesignBasis, design_basis, overlay
from frprel.calibration.design_space import DesignSpace
from frprel.calibration.factors import Design, FreeFactors, free_factors
from frprel.calibration.limit_state import Loading, ResistanceError
from frprel.calibration.loads import relative
from frprel.calibration.resistance import RandomResistance, at_mean_values
from frprel.calibration.settings import BasisSettings, CalibrationSettings, RuleSettings
from frprel.common.errors import InputError
from frprel.common.remarks import SEPARATOR, join_remarks
from frprel.models import Model, Status, predict
from frprel.reliability.conditional import LogLaw


@dataclass(frozen=True)
class Rule:
    name: str
    design: Design
    reference: Model
    """The model that gives the true resistance."""
    settings: BasisSettings
    basis: DesignBasis
    space: DesignSpace
    scope: pd.DataFrame
    """`scope_of` for the beams of `space`."""
    left_out: pd.DataFrame
    """The beams that the rule or the reference model cannot take, with status and reason."""

    @property
    def resistance(self) -> RandomResistance:
        return RandomResistance(self.reference, self.design.beams, self.basis.variables)

    @property
    def loading(self) -> Loading:
        return Loading.of(self.basis.loads, self.space.cases)

    def problems(self, calibrations: Sequence[CalibrationSettings]) -> list[FreeFactors]:
        return [problem for settings in calibrations for problem in free_factors(self.design, settings)]


def resistance_error(theta: LogLaw, on: str, basis: DesignBasis) -> ResistanceError:
    """`on` is what the tests gave: "total" shear, or "vf" alone."""
    return ResistanceError(theta, relative(basis.variables["unstrengthened"]) if on == "vf" else None)


def prepare_rule(
    settings: RuleSettings, shared: BasisSettings, model: Model, reference: Model, space: DesignSpace
) -> Rule:
    name = settings.name or model.id
    merged = overlay(shared, settings)
    basis = design_basis(merged, model, reference, space.loads)
    scope = scope_of(space.beams, at_mean_values(space.beams, basis.variables), model, reference)
    usable = scope["usable"].to_numpy()
    if not usable.any():
        reasons = SEPARATOR.join(scope["reason"].unique()[:3])
        raise InputError(f"{name} can design no beam of the design space: {reasons}.")
    left_out = space.beams.join(scope[["status", "reason"]])[~usable]
    space = space.of_beams(np.flatnonzero(usable))
    design = Design.of(model, to_arrays(space.beams), settings.factors)
    return Rule(name, design, reference, merged, basis, space, scope[usable].reset_index(drop=True), left_out)


def scope_of(nominal: pd.DataFrame, means: pd.DataFrame, model: Model, reference: Model) -> pd.DataFrame:
    """For each beam, the worse status of its design and its true resistance, with reasons and assumptions."""
    designed, true = predict(nominal, model, design=True), predict(means, reference)
    codes = {status.label: int(status) for status in Status}
    status = np.maximum(designed["status"].map(codes), true["status"].map(codes))
    nothing = ((designed["v_kn"] <= 0) | (true["v_kn"] <= 0)).to_numpy()
    status = np.where(nothing, Status.NOT_APPLICABLE, status)
    return pd.DataFrame(
        {
            "usable": status <= Status.EXTRAPOLATED,
            "status": [Status(code).label for code in status],
            "reason": join_remarks(designed["reason"], true["reason"], np.where(nothing, "the resistance is zero", "")),
            "assumed": join_remarks(designed["assumed"], true["assumed"]),
        }
    )
