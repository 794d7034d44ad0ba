"""Figures of the corrected model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frprel.report.blocks import Plot
from frprel.report.panels import shared_legend
from frprel.report.style import COLOURS, MARKERS, target_line

_MOST_HEIGHT = 9.0
_MOST_SERIES = 70


def held_out(beams: pd.DataFrame) -> Plot:
    def draw(figure: Figure) -> None:
        scatter, histogram = figure.subplots(1, 2)
        beyond = beams["outside_tested_range"].astype(bool)
        parts = {"Inside the range of the other series": beams[~beyond], "Outside it": beams[beyond]}
        for (label, part), colour, marker in zip(parts.items(), COLOURS, MARKERS, strict=False):
            scatter.plot(part["predicted_kn"], part["test_kn"], marker, color=colour, alpha=0.7, label=label)
        scatter.axline((0, 0), slope=1, color="black", linewidth=0.8)
        scatter.set(xlabel="Corrected prediction (kN)", ylabel="Test (kN)")
        probabilities = [part["probability"] for part in parts.values()]
        histogram.hist(probabilities, np.linspace(0, 1, 11), stacked=True, color=COLOURS[:2], edgecolor="white")
        target_line(histogram, len(beams) / 10, "If the intervals were exact")
        histogram.set(xlabel="Predicted probability of a lower result", ylabel="Tests")
        shared_legend(figure)

    caption = "Each series predicted from the others, and where its results fell within the predicted law."
    return Plot("correction_held_out", caption, draw)


def effects(table: pd.DataFrame) -> Plot:
    changes, models = list(table["change"].unique()), list(table.groupby("model", sort=False))

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for at, (model, rows) in enumerate(models):
            place = rows["change"].map(changes.index) + 0.75 * ((at + 0.5) / len(models) - 0.5)
            style = {"color": COLOURS[at % len(COLOURS)], "marker": MARKERS[at % len(MARKERS)], "label": model}
            _intervals(axes, rows, place, **style)
        _label(axes, changes, "Factor on test / prediction")
        figure.legend(loc="outside lower center", ncols=2)

    caption = "The change in each model's test / prediction with each property: median and 90 % interval."
    return Plot("correction_effects", caption, draw, min(1.2 + 0.09 * len(table), _MOST_HEIGHT))


def residuals(ordered: pd.DataFrame) -> Plot:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        rank = (np.arange(len(ordered)) + 0.5) / len(ordered)
        axes.fill_betweenx(
            rank, ordered["q05"], ordered["q95"], color=COLOURS[0], alpha=0.25, label="Simulated, 90 % band"
        )
        axes.plot(ordered["observed"], rank, ".", color=COLOURS[1], label="Tests")
        axes.set(xlabel="ln(test / corrected prediction)", ylabel="Share of tests below")
        axes.legend()

    return Plot("correction_residuals", "The residuals beside those of simulated databases.", draw, 2.8)


def forest(series: pd.DataFrame) -> Plot:
    shown = series.nlargest(_MOST_SERIES, "beams").sort_values("q50")

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        _intervals(axes, shown, np.arange(len(shown)), color=COLOURS[0], marker="o")
        _label(
            axes,
            [f"{str(row.study)[:50]}, n = {row.beams}" for row in shown.itertuples()],
            "Series' factor on the corrected prediction",
        )

    which = "each test series" if len(shown) == len(series) else f"the {len(shown)} largest test series"
    caption = f"The effect of {which}, which the correction does not explain: median and 90 % interval."
    return Plot("correction_series", caption, draw, min(0.9 + 0.16 * len(shown), _MOST_HEIGHT))


def _intervals(axes: Axes, rows: pd.DataFrame, place: Any, **style: Any) -> None:
    reach = [rows["q50"] - rows["q05"], rows["q95"] - rows["q50"]]
    axes.errorbar(rows["q50"], place, xerr=reach, linestyle="none", linewidth=1, markersize=3.5, **style)


def _label(axes: Axes, names: list[str], quantity: str) -> None:
    axes.axvline(1, color="black", linestyle="--", linewidth=1)
    axes.set(xlabel=quantity, yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
