"""The assessment's tables, with headings for readers."""

from collections.abc import Sequence

import pandas as pd

from frprel.report.blocks import Table
from frprel.report.sections.assessment.saved import NOT_GIVEN, PARAMETERS, Saved, spoken
from frprel.report.wording import capitalised

MAX_SHORT_ROWS = 40
MAX_GROUPS_ACROSS = 5

_HEADINGS = {
    "n": "Beams",
    "cov": "CoV",
    "sd": "SD",
    "r2": "R²",
    "share_unsafe": "Unsafe (%)",
    "intercept_kn": "Intercept (kN)",
    "test_kn": "Test (kN)",
    "predicted_kn": "Prediction (kN)",
    "demerit_points": "Points",
    "demerit_per_beam": "Per beam",
}
_DECIMALS = {"Unsafe (%)": 0, "Intercept (kN)": 0, "Test (kN)": 1, "Prediction (kN)": 1}


def table(name: str, caption: str, rows: pd.DataFrame, columns: Sequence[str] | None = None) -> Table:
    shown = rows[list(columns or rows.columns)].reset_index(drop=True)
    if "share_unsafe" in shown:
        shown["share_unsafe"] = 100 * shown["share_unsafe"]
    shown = shown.rename(columns=lambda column: _HEADINGS.get(column) or capitalised(spoken(column)))
    decimals = {heading: places for heading, places in _DECIMALS.items() if heading in shown}
    return Table(f"assessment_{name}", caption, shown, decimals, long=len(shown) > MAX_SHORT_ROWS)


def _models(saved: Saved, database: str = "whole") -> tuple[pd.DataFrame, list[str]]:
    """The statistics, and the columns that say what each row is of."""
    rows = saved.table("statistics").query("database == @database")
    return rows, ["model", *(["on"] if rows["on"].nunique() > 1 else []), "n"]


def overview(saved: Saved) -> Table:
    rows, first = _models(saved)
    caption = f"Test over {saved.mode} prediction of {saved.quantity}."
    return table("overview", caption, rows, [*first, "left_out", "extrapolated", "mean", "cov", "share_unsafe"])


def distribution(saved: Saved, database: str) -> Table:
    rows, first = _models(saved, database)
    columns = [*first, "min", "q1", "median", "mean", "q3", "max", "sd", "cov", "share_unsafe"]
    return table(database, f"The ratios in the {database} database.", rows, columns)


def regression(saved: Saved) -> Table:
    rows, first = _models(saved)
    caption = "Least squares of test on prediction: test = intercept + slope × prediction."
    return table("regression", caption, rows, [*first, "slope", "intercept_kn", "r2"])


def demerit(saved: Saved) -> Table:
    counts = saved.table("demerit")
    classes = counts.drop_duplicates("class")
    bounds = [f"< {below:.2f}" for below in classes["below"][:-1]] + [f"≥ {classes['below'].iloc[-2]:.2f}"]
    wide = counts.pivot(index="model", columns="class", values="n")[classes["class"]].set_axis(bounds, axis=1)
    rows = saved.statistics().join(wide).reset_index()
    key = "; ".join(
        f"{bound} {name} ({penalty})"
        for bound, name, penalty in zip(bounds, classes["class"], classes["penalty"], strict=True)
    )
    caption = f"Beams in each class of the ratio, and demerit points. Classes and points per beam: {key}."
    return table("demerit", caption, rows, ["model", *bounds, "demerit_points", "demerit_per_beam"])


def across(name: str, caption: str, rows: pd.DataFrame, column: str) -> Table:
    """Models down and the values of `column` across."""
    cells = rows.assign(cell=[_cell(*row) for row in rows[["mean", "cov", "n"]].itertuples(index=False)])
    wide = cells.pivot(index="model", columns=column, values="cell")
    wide = wide.loc[rows["model"].unique(), rows[column].unique()].rename(columns=str)
    shown = wide.rename_axis(index="Model", columns=None).reset_index(allow_duplicates=True)
    return Table(f"assessment_{name}", f"{caption} Each cell is mean / CoV (beams).", shown)


def _cell(mean: float, cov: float, n: int) -> str:
    return f"{mean:.2f} / {'–' if pd.isna(cov) else f'{cov:.2f}'} ({n})" if n else "–"


def groups(saved: Saved) -> list[Table]:
    tables = []
    for number, (by, grouped) in enumerate(saved.groups(), start=1):
        for database, rows in grouped.groupby("database", sort=False):
            name = f"groups_{number}_{database}"
            caption = f"By {', '.join(map(spoken, by))}{', in the reduced database' * (database != 'whole')}."
            if len(by) == 1 and rows[by[0]].nunique() <= MAX_GROUPS_ACROSS:
                tables.append(across(name, caption, rows, by[0]))
            else:
                columns = [*by, "model", "n", "mean", "cov", "median", "share_unsafe"]
                tables.append(table(name, caption, rows[rows["n"] > 0].sort_values(by, kind="stable"), columns))
    return tables


def trends(saved: Saved) -> Table:
    found = saved.table("trends")
    found = found[found["model"].isin(saved.statistics().index)]
    marks = {"rises": " ↑", "falls": " ↓", "too few series": " ?"}
    cells = [
        trend if pd.isna(correlation) else f"{correlation:+.2f}{marks.get(trend, '')}"
        for correlation, trend in zip(found["rank_correlation"], found["trend"], strict=True)
    ]
    wide = found.assign(cell=cells).pivot(index="model", columns="parameter", values="cell")
    wide = wide.loc[found["model"].unique(), list(PARAMETERS)]
    caption = (
        "Spearman's rank correlation of the ratio with each property. An arrow marks a trend whose 95 % "
        "interval, from leaving out each test series in turn, excludes zero; ? marks too few series to "
        "tell."
    )
    return table("trends", caption, wide.rename(columns=PARAMETERS).reset_index())


def beams(saved: Saved) -> Table:
    rows = saved.table("ratios").astype({"study": object, "reason": object})
    columns = ["model", "study", "specimen", "test_kn", "predicted_kn", "ratio", "status", "reason"]
    return table("beams", "Every beam under every model.", rows.fillna({"study": NOT_GIVEN, "reason": ""}), columns)
