"""Filters that the papers apply before their statistics. Each gives every beam's reason, "" if it stays."""

import pandas as pd

from frprel.assessment.groups import words
from frprel.beams import numbers
from frprel.common.errors import InputError

POOR_RATIO = 0.25
FENCE_IN_IQR = 1.5

_YES_OR_NO = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}


def short_span_reasons(table: pd.DataFrame, min_a_d: float) -> pd.Series:
    """Oller et al. leave out short spans, where arch action carries the load."""
    a_d = pd.Series(numbers(table, "a_d"), index=table.index)
    return _join({f"a/d is below {min_a_d:g}": a_d < min_a_d, "a/d is not given": a_d.isna()})


def reduction_reasons(table: pd.DataFrame, ratios: pd.DataFrame) -> pd.Series:
    """Lima and Barros's four rules for their reduced database. `ratios` has one column per model.

    One set of beams serves all models, so a ratio removes a beam only if every model that predicts it agrees.
    The paper says so for low ratios. For outliers it is silent, but its Table 4 keeps those of single models.
    """
    q1, q3 = ratios.quantile(0.25), ratios.quantile(0.75)
    reach = FENCE_IN_IQR * (q3 - q1)
    outside = ratios.lt(q1 - reach) | ratios.gt(q3 + reach)

    def in_every_model(holds: pd.DataFrame) -> pd.Series:
        return holds.any(axis=1) & (holds | ratios.isna()).all(axis=1)

    return _join(
        {
            "statistical outlier in every model": in_every_model(outside),
            "bidirectional fibres": _bidirectional(table),
            "special anchorage": words(table, "anchorage") != "none",
            f"ratio below {POOR_RATIO} in every model": in_every_model(ratios < POOR_RATIO),
        }
    )


def reduction_caveats(table: pd.DataFrame) -> list[str]:
    if _bidirectional_column(table):
        return []
    return [
        "The reduced database keeps any beam with bidirectional fibres: "
        "the table has no 'bidirectional' column (yes or no) to tell them by."
    ]


def _bidirectional_column(table: pd.DataFrame) -> str | None:
    """The reader passes this column on as the user typed it."""
    return next((name for name in table if str(name).strip().lower() == "bidirectional"), None)


def _bidirectional(table: pd.DataFrame) -> pd.Series:
    if not (column := _bidirectional_column(table)):
        return pd.Series(False, index=table.index)
    given = table[column].dropna()
    answers = given.astype(str).str.strip().str.lower().map(_YES_OR_NO)
    if answers.isna().any():
        row = answers.index[answers.isna()][0]
        raise InputError(f"Specimen {table['specimen'][row]}, column 'bidirectional': '{given[row]}' is not yes or no.")
    return answers.reindex(table.index, fill_value=False).astype(bool)


def _join(rules: dict[str, pd.Series]) -> pd.Series:
    broken = pd.DataFrame(rules)
    reasons = [" and ".join(rule for rule, hit in zip(rules, row, strict=True) if hit) for row in broken.values]
    return pd.Series(reasons, index=broken.index, dtype=object)
