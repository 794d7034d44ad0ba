"""The calculation of one beam, step by step."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from frprel.beams.arrays import to_arrays
from frprel.common.errors import InputError, suggest
from frprel.models.inputs import TINY
from frprel.models.model import Model
from frprel.models.prediction import specimen_names
from frprel.models.record import Status
from frprel.models.registry import get_model

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_UNITS = {"N": ("kN", 1e-3), "rad": ("deg", 180 / np.pi)}


def explain(
    table: pd.DataFrame, model: str | Model, specimen: str | None = None, *, design: bool = False
) -> pd.DataFrame:
    """One beam's calculation: each value as the model's own code met it, with unit, formula and reference.

    `specimen` is a name, or "STUDY/NAME" where studies share it. A table of one row needs none.
    The last rows give the result, the status and each note.
    """
    import pandas as pd

    model = get_model(model) if isinstance(model, str) else model
    resistance = model.evaluate(to_arrays(one_beam(table, specimen)), design=design)
    status = Status(resistance.status[0])
    rows: list[tuple[str, float, str, str, str]] = []
    for step in resistance.steps:
        unit, scale = _SHOWN_UNITS.get(step.unit, (step.unit, 1.0))
        value = float(np.ravel(step.value)[0])
        row = (step.symbol, 0.0 if abs(value) <= TINY else value * scale, unit, step.formula, step.reference)
        if np.all(step.where) and np.isfinite(value) and row not in rows:
            rows.append(row)
    if resistance.vf_status[0] == Status.NOT_APPLICABLE:
        rows.clear()
    meaning = "design value, with every factor" if design else "mean value"
    for name in ("vc", "vs", "vf", "v"):
        rows.append((f"{name}_kn", getattr(resistance, name)[0] / 1e3, "kN", meaning, "result"))
    rows.append(("status", np.nan, "", status.label, "result"))
    rows.extend((note.kind, np.nan, "", note.text, "note") for note in resistance.notes)
    return pd.DataFrame(rows, columns=["symbol", "value", "unit", "formula", "reference"])


def one_beam(table: pd.DataFrame, specimen: str | None) -> pd.DataFrame:
    if specimen is None:
        if len(table) != 1:
            raise InputError(f"An explanation is of one beam, and the table has {len(table)}: name a specimen.")
        return table
    names = [str(name) for name in specimen_names(table)]
    in_full = (
        [f"{study}/{name}" for study, name in zip(table["study"], names, strict=True)] if "study" in table else names
    )
    found = [row for row, pair in enumerate(zip(names, in_full, strict=True)) if specimen in pair]
    if not found:
        raise InputError(f"No specimen is named '{specimen}'. {suggest(specimen, names)}"[:400])
    if len(found) > 1:
        choices = list(dict.fromkeys(in_full[row] for row in found))
        advice = f"Name one of: {', '.join(choices)}." if len(choices) > 1 else "Give them different names."
        raise InputError(f"{len(found)} beams are named '{specimen}'. {advice}")
    return table.iloc[found]
