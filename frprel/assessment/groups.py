"""Grouping beams: by any column, or by what the papers derive from several."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from frprel.beams import numbers
from frprel.common.arrays import Array, Mask
from frprel.common.errors import InputError, suggest

MAX_GROUPS = 2_000

_DEFAULTS = {"anchorage": "none", "technique": "ebr", "prestressed": "no"}
_BUILT_IN_COLUMNS = ("section", "scheme", "layout", "fibre", *_DEFAULTS)


def words(table: pd.DataFrame, column: str) -> pd.Series:
    """A column of words, with its default where it has one, and NaN where it is not given."""
    given = table[column] if column in table else pd.Series(np.nan, index=table.index)
    values = given.astype(object)
    return values.where(values.notna(), _DEFAULTS.get(column, np.nan))


def _either(table: pd.DataFrame, values: Array, holds: Mask, yes: str, no: str) -> pd.Series:
    return pd.Series(holds, index=table.index).map({True: yes, False: no}).mask(np.isnan(values))


def _stirrups(table: pd.DataFrame) -> pd.Series:
    rho_sw = numbers(table, "rho_sw_pct")
    return _either(table, rho_sw, rho_sw > 0, "with", "without")


def _inclination(table: pd.DataFrame) -> pd.Series:
    beta = numbers(table, "beta_deg")
    return _either(table, beta, beta == 90, "vertical", "inclined")


def _configuration(table: pd.DataFrame) -> pd.Series:
    """Lima and Barros's groups: anchored schemes stand apart from plain ones."""
    scheme = words(table, "scheme")
    anchored = scheme.isin(["side", "U"]) & (words(table, "anchorage") != "none")
    return scheme.mask(anchored, scheme.map({"side": "side anchored", "U": "U anchored"}))


def _effective_scheme(table: pd.DataFrame) -> pd.Series:
    """The scheme as Oller et al. and the Palermo papers take it: a fully anchored one counts as a wrap."""
    return words(table, "scheme").mask(words(table, "anchorage") == "full", "wrap")


DERIVED_GROUPS: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
    "stirrups": _stirrups,
    "inclination": _inclination,
    "configuration": _configuration,
    "effective_scheme": _effective_scheme,
}


def group_labels(table: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Each beam's label in each grouping, NaN where the table does not say."""
    labels = pd.DataFrame({name: _labels(table, name) for name in by}, index=table.index)
    groups = len(labels.drop_duplicates()) if by else 1
    if groups > MAX_GROUPS:
        raise InputError(f"Grouping by {', '.join(by)} gives {groups:,} groups, more than the limit of {MAX_GROUPS:,}.")
    return labels


def _labels(table: pd.DataFrame, name: str) -> pd.Series:
    if name in _BUILT_IN_COLUMNS:
        return words(table, name)
    # A user's own column of this name is what they mean by it.
    if name in table:
        return table[name]
    if name in DERIVED_GROUPS:
        return DERIVED_GROUPS[name](table)
    choices = [*DERIVED_GROUPS, *_BUILT_IN_COLUMNS, *map(str, table.columns)]
    raise InputError(f"Cannot group by '{name}': the table has no such column. {suggest(name, choices)}")
