"""Figures of test against prediction. Each takes rows of a table of ratios."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from frprel.report.blocks import Plot
from frprel.report.panels import panels
from frprel.report.style import COLOURS, MARKERS
from frprel.report.wording import SCHEME_LABELS

RATIO_LABEL = "Test / prediction"
PANELS_PER_FIGURE = 9

Panel = Callable[[Axes, pd.DataFrame], None]

_SAFE, _UNSAFE = COLOURS[0], COLOURS[1]
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


def used(ratios: pd.DataFrame) -> pd.DataFrame:
    return ratios[ratios["ratio"].notna()]


def per_model(name: str, caption: str, ratios: pd.DataFrame, panel: Panel, *, height: float) -> list[Plot]:
    """A panel for each model, each `height` inches high if three fill a row."""
    models = [(str(model), rows) for model, rows in used(ratios).groupby("model", sort=False)]
    title_size = 9 if all(len(model) < 20 for model, _ in models) else 7.5

    def titled(axes: Axes, item: tuple[str, pd.DataFrame]) -> None:
        model, rows = item
        panel(axes, rows)
        axes.set_title(model, fontsize=title_size)

    # Two to a row are wider. Any higher, and square ones would fill the width and crowd the row below.
    row_inches = 1.35 * height if len(models) in (1, 2, 4) else height
    return panels(name, caption, models, titled, per_figure=PANELS_PER_FIGURE, row_inches=row_inches, number_first=True)


def corner_note(axes: Axes, text: str, *, right: bool = False) -> None:
    x, side = (0.98, "right") if right else (0.03, "left")
    axes.text(x, 0.98, text, transform=axes.transAxes, ha=side, va="top", fontsize=7.5, bbox=_BACKING)


def _points(axes: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    """Marked by scheme where the rows say it."""
    scheme = rows.get("effective_scheme", pd.Series("", index=rows.index))
    sets = [(label, scheme == word) for word, label in SCHEME_LABELS.items()]
    sets.append(("Tests", ~scheme.isin(SCHEME_LABELS)))
    for (label, chosen), style in zip(sets, (0, 1, 2, 0), strict=True):
        if chosen.any():
            points = rows[chosen.to_numpy()]
            look: dict[str, Any] = {
                "color": COLOURS[style],
                "marker": MARKERS[style],
                "markersize": 3,
                "markeredgewidth": 0,
            }
            axes.plot(points[x], points[y], linestyle="", alpha=0.6, label=label, **look)


def test_against_prediction(axes: Axes, ratios: pd.DataFrame) -> None:
    """One model's rows. Points below the line of equality are unsafe. The caller adds title and legend."""
    rows = used(ratios)
    shears = rows[["test_kn", "predicted_kn"]].to_numpy(dtype=float)
    limits = (1.05 * shears.min(initial=0), 1.05 * shears.max(initial=1))
    _points(axes, rows, "predicted_kn", "test_kn")
    axes.axline((0, 0), slope=1, color="black", linewidth=0.8, label="Test = prediction")
    symbol = "Vf" if (ratios["on"] == "vf").any() else "V"
    axes.set(xlim=limits, ylim=limits, xlabel=f"Predicted {symbol} (kN)", ylabel=f"Tested {symbol} (kN)")
    axes.set_aspect("equal")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))


def regression(axes: Axes, statistics: pd.Series) -> None:
    """Add the least-squares line to `test_against_prediction`."""
    if pd.notna(statistics["r2"]):
        start = (0, statistics["intercept_kn"])
        limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
        axes.axline(start, slope=statistics["slope"], color="0.3", linestyle=":", label="Regression")
        axes.set(**limits)
        corner_note(axes, f"R² = {statistics['r2']:.2f}")


def ratio_limit(ratios: pd.Series) -> float:
    """Where an axis of ratios ends: a few absurd ratios must not flatten all the others."""
    q1, q3 = ratios.quantile([0.25, 0.75])
    return float(max(1.5, 1.15 * ratios[ratios <= q3 + 3 * (q3 - q1)].max()))


def beyond(ratios: pd.Series, limit: float) -> str:
    count = int((ratios > limit).sum())
    return f"{count} above {limit:.1f}" if count else ""


def histogram(axes: Axes, rows: pd.DataFrame) -> None:
    ratio = rows["ratio"]
    low, high = min(0.0, ratio.min()), ratio_limit(ratio)
    # A width that divides 1 puts a bin edge there, so that no bar mixes safe and unsafe beams.
    width = next((step for step in (0.1, 0.2, 0.25, 0.5) if high - low <= 25 * step), (high - low) // 25 + 1)
    edges = 1 + width * np.arange(math.floor((low - 1) / width), math.floor((high - 1) / width) + 2)
    counts, _ = np.histogram(ratio, edges)
    for label, colour, side in (("Unsafe", _UNSAFE, edges[:-1] < 1), ("Safe", _SAFE, edges[:-1] >= 1)):
        axes.bar(edges[:-1][side], counts[side], width, align="edge", color=colour, ec="white", label=label)
    axes.set(xlabel=RATIO_LABEL, ylabel="Beams")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    corner_note(axes, beyond(ratio, edges[-1]), right=True)


def boxes(axes: Axes, rows: pd.DataFrame, order: Sequence[str]) -> None:
    """The ratios of each `configuration` in `order`."""
    samples = [rows["ratio"][rows["configuration"] == name].to_numpy() for name in order]
    axes.boxplot(
        samples,
        widths=0.6,
        patch_artist=True,
        boxprops={"facecolor": COLOURS[5], "linewidth": 0.7},
        medianprops={"color": "black"},
        flierprops={"markersize": 2.5, "markeredgewidth": 0.6},
    )
    labels = [f"{name.replace(' anchored', '+')}\n({len(sample)})" for name, sample in zip(order, samples, strict=True)]
    axes.set_xticks(range(1, len(order) + 1), labels)
    axes.grid(visible=False, axis="x")
    ratio_axis(axes, rows["ratio"])
    axes.set_ylabel(RATIO_LABEL)
    corner_note(axes, beyond(rows["ratio"], axes.get_ylim()[1]), right=True)


def ratio_axis(axes: Axes, ratios: pd.Series) -> None:
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set_ylim(min(0.0, 1.05 * ratios.min()), ratio_limit(ratios))


def safe_and_unsafe(axes: Axes, shares: pd.Series) -> None:
    """A bar per model, from its share of unsafe predictions. A model without one gets no bar."""
    unsafe = 100 * shares.to_numpy(dtype=float)
    places = np.arange(len(unsafe))
    axes.barh(places, unsafe, color=_UNSAFE, label="Unsafe: test below prediction")
    axes.barh(places, 100 - unsafe, left=unsafe, color=_SAFE, label="Safe")
    for place, share in enumerate(unsafe):
        text, colour = ("no beams", "0.4") if np.isnan(share) else (f"{share:.0f}", "white")
        axes.text(2, place, text, color=colour, va="center", fontsize=7.5)
    axes.set_yticks(places, [str(model) for model in shares.index])
    axes.set(xlim=(0, 100), ylim=(len(unsafe) - 0.5, -0.5), xlabel="Beams (%)", xticks=[0, 50, 100])
    axes.grid(visible=False)


def trend(axes: Axes, rows: pd.DataFrame, parameter: str) -> None:
    """The ratios against one property, with the medians of up to five equally filled classes."""
    known = rows[rows[parameter].notna()]
    look: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2, "markeredgewidth": 0, "alpha": 0.45}
    # As vectors, the points of all models would make the report several times larger.
    axes.plot(known[parameter], known["ratio"], label="Beam", rasterized=True, **look)
    classes = np.ceil(5 * known[parameter].rank(pct=True))
    medians = known.groupby(classes.to_numpy())[[parameter, "ratio"]].median()
    axes.plot(medians[parameter], medians["ratio"], color=COLOURS[1], marker="s", markersize=2.5, label="Median")


def effectiveness(axes: Axes, rows: pd.DataFrame, fits: pd.DataFrame) -> None:
    """One model's R against the FRP's axial rigidity, with its power fit from `fits`."""
    _points(axes, rows, "rho_f_ef_gpa", "effectiveness")
    for fit in fits[fits["model"] == rows["model"].iloc[0]].dropna(subset="a").itertuples():
        x = np.geomspace(rows["rho_f_ef_gpa"].min(), rows["rho_f_ef_gpa"].max(), 50)
        axes.plot(x, fit.a * x**fit.b, color="black", linewidth=1, label="Power fit to U-jackets")
        r2 = "" if pd.isna(fit.r2) else f"\nR² = {fit.r2:.2f}"
        corner_note(axes, f"A = {fit.a:.2f}, B = {fit.b:z.2f}{r2}", right=True)
    top = rows["effectiveness"].max()
    axes.set(ylim=(0, 1.5 * top), xlabel="ρf Ef (GPa)", ylabel="R = ffe / ffu")
    log_axis(axes)


def log_axis(axes: Axes) -> None:
    """A logarithmic x axis with few enough ticks for a small panel."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 30 * low else (1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
