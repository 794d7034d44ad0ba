"""The figures of the Palermo papers, redrawn."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from frprel.report import assessment_plots as plots
from frprel.report.blocks import Plot
from frprel.report.panels import shared_legend
from frprel.report.sections.palermo.tables import CAPACITIES, STATISTICS
from frprel.report.style import COLOURS, MARKERS


def parity(figures: pd.DataFrame) -> Plot:
    rows = figures[(figures["source"] == "2022, Table 2") & (figures["frp"] != "average")]

    def draw(figure: Figure) -> None:
        for axes, statistic in zip(figure.subplots(1, 2), ("mean", "cov"), strict=True):
            chosen = rows[rows["statistic"] == statistic]
            for style, (capacity, points) in enumerate(chosen.groupby("capacity", sort=False)):
                look = {"marker": MARKERS[style], "color": COLOURS[style], "fillstyle": "none", "linestyle": ""}
                axes.plot(points["low"], points["computed"], label=CAPACITIES[capacity], **look)
            values = chosen[["low", "computed"]]
            limits = (0.9 * values.min().min(), 1.05 * values.max().max())
            axes.plot(limits, limits, color="black", linewidth=0.8, label="Agreement")
            name = f"{STATISTICS[statistic]} of test / prediction"
            axes.set(xlim=limits, ylim=limits, xlabel=f"Published {name}", ylabel=f"Computed {name}", aspect="equal")
        shared_legend(figure)

    return Plot("palermo_parity", "The figures of the 2022 paper's Table 2, computed against published.", draw, 3.7)


def scatter(name: str, caption: str, ratios: pd.DataFrame) -> list[Plot]:
    return plots.per_model(f"palermo_{name}", caption, ratios, plots.test_against_prediction, height=2.4)


def effectiveness(ratios: pd.DataFrame, fits: pd.DataFrame) -> list[Plot]:
    caption = "The effectiveness factor R of each model, with the fit R = A (ρf Ef)^B (the 2021 paper's Figure 3)."
    panel = partial(plots.effectiveness, fits=fits)
    return plots.per_model("palermo_effectiveness", caption, ratios[ratios["effectiveness"] > 0], panel, height=1.8)


def fibre_angle(curves: pd.DataFrame) -> Plot:
    lines = {"stress-field": "-", "cnr": "--", "cnr-modified": ":"}

    def draw(figure: Figure) -> None:
        panels = figure.subplots(2, 2, sharex=True).ravel()
        for axes, ((frp, steel), curve) in zip(panels, curves.groupby(["omega_fw", "omega_sw"]), strict=True):
            for capacity, line in lines.items():
                axes.plot(curve["beta_deg"], curve[capacity], line, label=CAPACITIES[capacity])
            axes.set(title=f"ωfw = {frp:.2f}, ωsw = {steel:.2f}", ylabel="V / (bw 0.9 d 0.5 fc)")
            axes.set_xticks(range(45, 91, 15))
        for axes in panels[2:]:
            axes.set_xlabel("Angle of the fibres to the axis, β (°)")
        shared_legend(figure)

    caption = "Capacity against fibre angle, with vertical stirrups (the 2021 paper's Figure 7)."
    return Plot("palermo_fibre_angle", caption, draw, 4.8)
