"""The assessment's figures."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from frprel.report import assessment_plots as plots
from frprel.report.blocks import Plot
from frprel.report.panels import pages, shared_legend
from frprel.report.sections.assessment.saved import PARAMETERS, Saved
from frprel.report.wording import HEADINGS, capitalised

MODELS_PER_TREND_FIGURE = 5

_CONFIGURATIONS = ("side", "side anchored", "U", "U anchored", "wrap")


def _ratios(saved: Saved, database: str) -> pd.DataFrame:
    rows = plots.used(saved.table("ratios"))
    return rows if database == "whole" else rows[rows["in_reduced"].astype(bool)]


def distributions(saved: Saved, database: str) -> list[Plot]:
    """Scatter plots, histograms and box plots."""
    rows, statistics = _ratios(saved, database), saved.statistics(database)
    where = "" if database == "whole" else " in the reduced database"
    order = [name for name in _CONFIGURATIONS if (rows["configuration"] == name).any()]

    def scatter(axes: Axes, of_model: pd.DataFrame) -> None:
        plots.test_against_prediction(axes, of_model)
        plots.regression(axes, statistics.loc[of_model["model"].iloc[0]])

    def figures(name: str, caption: str, panel: plots.Panel, height: float) -> list[Plot]:
        return plots.per_model(f"assessment_{name}_{database}", caption, rows, panel, height=height)

    scatter_caption = f"Test against {saved.mode} prediction{where}. Points below the solid line are unsafe."
    box_caption = (
        f"The ratios by configuration{where}, with the number of beams; + means anchored. "
        "Whiskers reach at most 1.5 interquartile ranges past the box."
    )
    return [
        *figures("scatter", scatter_caption, scatter, 2.4),
        *figures("histogram", f"The distribution of the ratios{where}.", plots.histogram, 1.6),
        *(figures("boxes", box_caption, partial(plots.boxes, order=order), 1.8) if order else []),
    ]


def shares(saved: Saved, database: str) -> Plot:
    rows = _ratios(saved, database)
    models = rows["model"].unique()
    sets = {"All beams": rows} | {
        capitalised(name): chosen for name in _CONFIGURATIONS if len(chosen := rows[rows["configuration"] == name])
    }

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, len(sets), sharey=True, squeeze=False)[0]
        for axes, (title, chosen) in zip(panels, sets.items(), strict=True):
            plots.safe_and_unsafe(axes, (chosen["ratio"] < 1).groupby(chosen["model"]).mean().reindex(models))
            axes.set_title(title)
        shared_legend(figure)

    where = "" if database == "whole" else ", in the reduced database"
    caption = f"Unsafe and safe predictions, by configuration{where}. The number is the unsafe share."
    return Plot(f"assessment_shares_{database}", caption, draw, 1.15 + 0.24 * len(models))


def trends(saved: Saved) -> list[Plot]:
    rows = _ratios(saved, "whole")
    varied = [name for name in PARAMETERS if rows[name].nunique() > 1]
    models = rows["model"].unique()

    def draw(figure: Figure, page: Sequence[str]) -> None:
        grid = figure.subplots(len(page), len(varied), sharex="col", sharey="row", squeeze=False)
        for panels, model in zip(grid, page, strict=True):
            of_model = rows[rows["model"] == model]
            for axes, name in zip(panels, varied, strict=True):
                plots.trend(axes, of_model, name)
                plots.ratio_axis(axes, of_model["ratio"])
            panels[0].set_title(model, loc="left")
            plots.corner_note(panels[-1], plots.beyond(of_model["ratio"], panels[0].get_ylim()[1]), right=True)
        for axes, name in zip(grid[-1], varied, strict=True):
            axes.set_xlabel(HEADINGS[name])
            if name == "rho_f_pct":
                plots.log_axis(axes)
            else:
                axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        figure.supylabel(plots.RATIO_LABEL)
        shared_legend(figure)

    caption = "The ratio against properties of the beams, with the medians of classes of about a fifth of them."
    return [
        Plot(f"assessment_trends_{number}", page_caption, partial(draw, page=page), 1.35 * len(page) + 0.7)
        for number, page_caption, page in pages(caption, list(models) if varied else [], MODELS_PER_TREND_FIGURE)
    ]


def effectiveness(saved: Saved) -> list[Plot]:
    rows = _ratios(saved, "whole")
    caption = (
        "The share R of the FRP's strength that each model counts on, against the FRP's axial rigidity, "
        "with the fit R = A (ρf Ef)^B."
    )
    panel = partial(plots.effectiveness, fits=saved.table("effectiveness"))
    known = rows[(rows["effectiveness"] > 0) & (rows["rho_f_ef_gpa"] > 0)]
    return plots.per_model("assessment_effectiveness", caption, known, panel, height=1.8)
