"""Statistics of test over prediction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from frprel.assessment.demerit import demerit_points
from frprel.assessment.groups import group_labels
from frprel.common.arrays import Array
from frprel.common.errors import InputError
from frprel.common.remarks import SEPARATOR


class Line(NamedTuple):
    slope: float
    intercept: float
    r2: float


def fit_line(x: Array, y: Array) -> Line:
    """Least squares of y on x. Two points always fit, so it takes three, and x must vary."""
    if len(x) < 3 or not varies(x):
        return Line(np.nan, np.nan, np.nan)
    (xx, xy), (_, yy) = np.cov(x, y)
    return Line(xy / xx, y.mean() - xy / xx * x.mean(), xy**2 / (xx * yy) if varies(y) else np.nan)


def varies(values: Array) -> bool:
    """Whether the values differ by more than floating-point noise."""
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def describe(ratios: pd.DataFrame) -> dict[str, float]:
    """The statistics of one set of rows of `ratios`. One that too few beams cannot give is NaN."""
    used = ratios[ratios["ratio"].notna()]
    ratio = used["ratio"]
    n, mean, sd = len(used), ratio.mean(), ratio.std(ddof=1)
    line = fit_line(used["predicted_kn"].to_numpy(), used["test_kn"].to_numpy())
    points = demerit_points(ratio)
    quartiles = ratio.quantile([0, 0.25, 0.5, 0.75, 1])
    return {
        "n": n,
        "left_out": len(ratios) - n,
        "extrapolated": int((used["status"] == "extrapolated").sum()),
        "mean": mean,
        "sd": sd,
        # FRP shares can average below zero, where a CoV has no meaning.
        "cov": sd / mean if mean > 0 else np.nan,
        **dict(zip(("min", "q1", "median", "q3", "max"), quartiles, strict=True)),
        "share_unsafe": (ratio < 1).mean(),
        "slope": line.slope,
        "intercept_kn": line.intercept,
        "r2": line.r2,
        "demerit_points": points,
        "demerit_per_beam": points / n if n else np.nan,
    }


def count_reasons(ratios: pd.DataFrame) -> str:
    """Each reason of these rows, with its count."""
    counts = ratios["reason"].value_counts()
    return "; ".join(f"{reason.replace(SEPARATOR, ' and ')} ({count})" for reason, count in counts.items())


def summarise(table: pd.DataFrame, ratios: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """A row of statistics for each model and group. `ratios` carries the index of `table`."""
    labels = group_labels(table, by)
    keys = [labels[name] for name in labels]
    records = []
    for model, rows in ratios.groupby("model", sort=False):
        for values, group in rows.groupby(keys, dropna=False) if keys else [((), rows)]:
            reasons = count_reasons(group[group["ratio"].isna()])
            results = {"on": rows["on"].iloc[0], **describe(group), "reasons": reasons}
            if taken := {"model", *results}.intersection(by):
                raise InputError(f"Cannot group by '{min(taken)}': a result has that name. Rename the column.")
            records.append({"model": model, **dict(zip(labels, values, strict=True)), **results})
    return pd.DataFrame(records)
