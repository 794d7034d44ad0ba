"""Computing the papers' figures from a beam table."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from frprel.assessment import effectiveness, group_labels, power_fits, ratios
from frprel.common.arrays import Array, Mask
from frprel.models import Model, get_model
from frprel.study.analyses.palermo.published import AVERAGE

# The papers use these with every capacity, so they must not depend on the capacity's defaults.
OPTIONS: dict[str, dict[str, float | str]] = {"cnr-2013": {"k_g": 0.037}, "chen-teng": {"rupture": "full"}}


def paper_model(capacity: str, frp: str) -> Model:
    return get_model(f"{capacity}+{frp}", OPTIONS.get(frp))


def beam_sets(tests: pd.DataFrame) -> pd.DataFrame:
    """Each beam's `fibres` and `set`, in the words of the published figures."""
    names = ["section", "effective_scheme", "anchorage", "inclination"]
    labels = group_labels(tests.drop(columns=["effective_scheme", "inclination"], errors="ignore"), names)
    scheme = labels["effective_scheme"].map({"U": "U", "wrap": "F"}).fillna("")
    scheme = scheme.mask((scheme == "U") & (labels["anchorage"] == "partial"), "U*")
    name = labels["section"].fillna("").astype(str) + scheme.astype(str)
    return pd.DataFrame({"fibres": labels["inclination"], "set": name.replace("TF", "TU/F")})


def recompute(
    figures: pd.DataFrame, sets: pd.DataFrame, table_for: Callable[[str], pd.DataFrame]
) -> tuple[Array, Array]:
    """Each figure, and the number of beams behind it, with a column for each version of the tests.

    `table_for(frp)` gives the beams for an FRP model: one or more versions of those of `sets`, end to end.
    """
    frps = [frp for frp in figures["frp"].unique() if frp != AVERAGE]
    tables = {frp: table_for(frp) for frp in frps}

    @cache
    def ratios_of(capacity: str, frp: str) -> Array:
        found = ratios(tables[frp], paper_model(capacity, frp), on="total")["ratio"]
        return np.asarray(found).reshape(-1, len(sets))

    @cache
    def chosen(fibres: str, name: str) -> Mask:
        return np.asarray((sets["fibres"].eq(fibres) | (fibres == "all")) & (sets["set"].eq(name) | (name == "all")))

    @cache
    def figure(capacity: str, frp: str, fibres: str, name: str, statistic: str) -> Array:
        if frp == AVERAGE:
            return np.mean([figure(capacity, each, fibres, name, statistic) for each in frps], axis=0)
        if statistic == "a":
            return _power_coefficient(tables[frp], paper_model(capacity, frp), len(sets))
        return _statistic(ratios_of(capacity, frp)[:, chosen(fibres, name)], statistic)

    keys = figures[["capacity", "frp", "fibres", "set", "statistic"]].itertuples(index=False)
    values, counts = np.stack([figure(*key) for key in keys], axis=1)
    return values, counts


def _statistic(ratio: Array, statistic: str) -> Array:
    n = np.isfinite(ratio).sum(axis=1)
    # A set with too few beams has no mean or CoV, and the report shows its count.
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(ratio, axis=1) / n
        cov = np.sqrt(np.nansum((ratio - mean[:, None]) ** 2, axis=1) / (n - 1)) / mean
    return np.array([mean if statistic == "mean" else cov, n])


def _power_coefficient(table: pd.DataFrame, model: Model, beams: int) -> Array:
    points = effectiveness(table, model).assign(model=np.arange(len(table)) // beams)
    return np.asarray(power_fits(points)[["a", "n"]], dtype=float).T
