"""Saved calibration results, with the look-ups and wording that the sections share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frprel.common.wording import listing
from frprel.report.assessment_plots import continued, shared_legend
from frprel.report.blocks import Plot
from frprel.report.document import MISSING
from frprel.study.results import Analysis

RuleSummary = Mapping[str, Any]

_PANELS_PER_FIGURE = 12
_GREEK = {"phi": "φ", "psi": "ψ", "gamma": "γ", "alpha": "α", "eta": "η", "lambda": "λ"}
_SCHEMES = {"all": "all", "U": "U-jacket", "wrap": "wrap", "side": "side bonding", "nsm": "NSM"}


@dataclass(frozen=True)
class View:
    analysis: Analysis

    @property
    def summary(self) -> Mapping[str, Any]:
        return self.analysis.summary

    @property
    def rules(self) -> Sequence[RuleSummary]:
        return list(self.summary["rules"])

    @property
    def first_calibration(self) -> str:
        return str(self.summary["calibrations"][0]["label"])

    def rows(self, table: str, **wanted: Any) -> pd.DataFrame:
        rows = self.analysis.tables[table]
        for column, value in wanted.items():
            rows = rows[rows[column] == value] if len(rows) else rows
        return rows

    def titles(self, names: pd.Series) -> pd.Series:
        known = {rule["reference"]: rule["reference_title"] for rule in self.rules}
        return names.map(known | {rule["name"]: rule["title"] for rule in self.rules})

    def beta_with_error_by_beam(self, rule: RuleSummary) -> float:
        """Today's mean beta under the regression among the sensitivities; NaN if there is none."""
        rows = self.rows("factor_sensitivity", model=rule["name"], kind="regression")
        return float(rows["beta_mean_today"].iloc[0]) if len(rows) else math.nan

    def today(self, rule: RuleSummary) -> pd.Series:
        return self.rows("beta_statistics", model=rule["name"], stage="today").iloc[0]


def symbol(factor: str) -> str:
    """gamma_R as γR."""
    head, _, tail = factor.partition("_")
    return _GREEK[head] + tail if head in _GREEK else factor


def scheme_name(scheme: str) -> str:
    return _SCHEMES.get(scheme, scheme)


def factor_label(row: Any) -> str:
    return symbol(row.factor) + ("" if row.scheme == "all" else f", {scheme_name(row.scheme)}")


def span(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys((f"{low:z.2f}", f"{high:z.2f}")))


def interval(low: float, high: float) -> str:
    if math.isnan(low) and math.isnan(high):
        return MISSING
    if math.isnan(low) or math.isnan(high):
        return f"up to {high:.2f}" if math.isnan(low) else f"{low:.2f} or more"
    return f"{low:.2f} to {high:.2f}"


def percent(share: float) -> str:
    """A share that is neither none nor all is never rounded to either."""
    if 0 < share < 0.005:
        return "under 1 %"
    return "over 99 %" if 0.995 <= share < 1 - 1e-9 else f"{100 * share:.0f} %"


def change(ratio: float) -> str:
    if math.isnan(ratio):
        return MISSING
    return "out of reach" if math.isinf(ratio) else f"{100 * (ratio - 1):+z.0f} %"


def for_whom(view: View, titles: Sequence[str]) -> str:
    return "All rules" if len(titles) == len(view.rules) > 1 else listing(titles)


def panels(
    name: str, caption: str, items: Sequence[Any], draw_panel: Callable[[Axes, Any], None], *, share_y: bool = False
) -> list[Plot]:
    """A panel per item, in as many figures as it takes to fit on pages."""
    columns = 2 if len(items) == 4 else min(len(items), 3)

    def plot(number: int, page: Sequence[Any]) -> Plot:
        rows = math.ceil(len(page) / columns)

        def draw(figure: Figure) -> None:
            grid = figure.subplots(rows, columns, sharey=share_y, squeeze=False).ravel()
            for place, (axes, item) in enumerate(zip(grid, page, strict=False)):
                draw_panel(axes, item)
                if place % columns:
                    axes.set_ylabel("")
            for unused in grid[len(page) :]:
                unused.remove()
            shared_legend(figure)

        height = rows * (2.5 if rows <= 2 else 2.0) + 0.4
        return Plot(name if number == 1 else f"{name}_{number}", continued(caption, number), draw, height)

    starts = range(0, len(items), _PANELS_PER_FIGURE)
    return [plot(number, items[at : at + _PANELS_PER_FIGURE]) for number, at in enumerate(starts, start=1)]
