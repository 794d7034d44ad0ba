"""Pairing each test result with a model's prediction of it."""

from typing import Literal, get_args

import numpy as np
import pandas as pd

from frprel.beams import has_tested_shear, tested_shear, to_arrays
from frprel.common.errors import InputError, suggest
from frprel.common.remarks import SEPARATOR
from frprel.models import Model, get_model, predict

On = Literal["auto", "total", "vf"]

_NO_TEST = {
    "total": "no tested shear (v_exp_kn)",
    "vf": "no tested FRP share (vf_exp_kn, or v_exp_kn with v_control_kn)",
}
_PREDICTION_COLUMNS = {"total": ("v_kn", "status"), "vf": ("vf_kn", "vf_status")}
_PREDICTED = ("ok", "extrapolated")


def ratios(table: pd.DataFrame, model: str | Model, *, on: On = "auto", design: bool = False) -> pd.DataFrame:
    """Test over prediction for every row of a checked beam table, with the table's index.

    `on` is "total" for the whole shear, "vf" for the FRP share, or "auto": total shear when the table and
    the model give it for some beam, else the FRP share. A beam without a ratio has NaN and a `reason`.
    A ratio of FRP shares may be zero or negative, and is kept.
    """
    quantities = _tested_quantities(table, on)
    model = get_model(model) if isinstance(model, str) else model
    predicted = predict(table, model, design=design)
    paired = []
    for quantity in quantities:
        if quantity == "vf":
            predicted["reason"] = _reasons_for_vf(table, model, design, predicted)
        paired.append(_pair(table, predicted, quantity))
        if paired[-1]["ratio"].notna().any():
            return paired[-1]
    return paired[0]


def _reasons_for_vf(table: pd.DataFrame, model: Model, design: bool, predicted: pd.DataFrame) -> pd.Series:
    """Where the total has a worse status than the FRP share, its reasons are not the share's."""
    reasons = predicted["reason"].astype(object)
    differs = (predicted["status"] != predicted["vf_status"]).to_numpy()
    if differs.any():
        notes = model.evaluate(to_arrays(table[differs]), design=design).notes
        reasons[differs] = [
            SEPARATOR.join(note.text for note in notes if note.kind == status and note.mask[row])
            for row, status in enumerate(predicted["vf_status"][differs])
        ]
    return reasons


def _tested_quantities(table: pd.DataFrame, on: str) -> list[str]:
    if on not in get_args(On):
        raise InputError(f"Cannot compare on '{on}'. {suggest(on, get_args(On))}")
    wanted = list(_NO_TEST) if on == "auto" else [on]
    tested = [quantity for quantity in wanted if has_tested_shear(table, quantity)]
    if not tested:
        lacking = " and ".join(_NO_TEST[quantity] for quantity in wanted)
        raise InputError(f"The table has {lacking}, so there is nothing to compare a prediction with.")
    return tested


def _pair(table: pd.DataFrame, predicted: pd.DataFrame, on: str) -> pd.DataFrame:
    value_column, status_column = _PREDICTION_COLUMNS[on]
    test = tested_shear(table, on)
    prediction = predicted[value_column].astype(float)
    status = predicted[status_column].astype(object)
    in_scope = status.isin(_PREDICTED)
    untested = in_scope & np.isnan(test)
    nothing_predicted = in_scope & ~untested & ~(prediction > 0)
    status = status.mask(untested, "missing_input").mask(nothing_predicted, "not_applicable")
    reason = (
        predicted["reason"]
        .astype(object)
        .mask(untested, _NO_TEST[on])
        .mask(nothing_predicted, "the prediction is zero, so there is no ratio")
    )
    return pd.DataFrame(
        {
            "study": table.get("study", np.nan),
            "specimen": predicted["specimen"],
            "model": predicted["model"],
            "test_kn": test,
            "predicted_kn": prediction,
            "ratio": test / prediction.where(status.isin(_PREDICTED)),
            "status": status,
            "reason": reason,
            "assumed": predicted["assumed"],
            "on": on,
        }
    )
