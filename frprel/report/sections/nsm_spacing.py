"""The chapter on the spacing of NSM strips."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frprel.report.blocks import Block, Caveat, Chapter, Paragraph, Plot, Section, Table
from frprel.report.nsm_plots import POSITION_LABELS, POSITION_LINES
from frprel.report.panels import shared_legend
from frprel.report.style import COLOURS, target_line
from frprel.study.results import Analysis

_HEADINGS = {
    "fcm_mpa": "fcm (MPa)",
    "sf_mm": "Spacing (mm)",
    "position": "Crack position",
    "vf_kn": "Vf (kN)",
    "isolated_kn": "Vf without interaction (kN)",
    "group_effect": "Group effect (%)",
}
_CENTRAL = 3
_SPACING = "Spacing along the beam (mm)"


def chapter(analysis: Analysis) -> Chapter:
    settings, tests = analysis.summary["settings"], analysis.summary["tests"]
    peaks, ideal = analysis.tables["nsm_spacing"], analysis.tables["nsm_ideal_spacing"]
    central, ideal = peaks[peaks["position"] == _CENTRAL], ideal[ideal["position"] == _CENTRAL]
    spacing: list[Block] = [
        Paragraph(_describe(settings)),
        Plot(
            "nsm_spacing",
            f"Peak Vf against spacing. Dots are the {len(tests)} tests of {analysis.summary['data']} "
            "that have this web, these strips and one of these concretes.",
            partial(_draw_spacing, peaks, tests),
        ),
        Caveat(
            "The jumps belong to the model: strips enter the crack one at a time, and cones break in finite "
            "steps. Read the trend, not the difference between neighbouring spacings. The paper prints no "
            "numbers for its Fig. 14, so these curves follow its method but are not checked against it."
        ),
        *map(Caveat, analysis.warnings),
    ]
    group: list[Block] = [
        Paragraph(
            "Neighbouring strips share the concrete where their cones overlap. The group effect is the share "
            "of Vf lost to this, against the same strips, bond lengths and slips with no overlap. Both plots "
            "are for crack position 3, which has a strip at the middle of the crack."
        ),
        Plot("nsm_group_effect", "Peak Vf with and without interaction.", partial(_draw_group, central)),
        Plot(
            "nsm_ideal_spacing",
            f"The strips at {settings['smallest_spacing_mm']:g} mm, with their cones moved apart.",
            partial(_draw_ideal, ideal, central),
        ),
        Table(
            "nsm_spacing",
            "Every peak. The group effect is empty where no strip crosses the crack. It can be negative, "
            "since overlap changes the order in which cones break.",
            peaks.assign(group_effect=100 * peaks["group_effect"]).rename(columns=_HEADINGS),
            dict.fromkeys(_HEADINGS.values(), 1) | {_HEADINGS["position"]: 0},
            long=True,
        ),
    ]
    return Chapter(
        [Paragraph(_finding(fcm, rows)) for fcm, rows in central.groupby("fcm_mpa", sort=False)],
        [Section("Spacing of NSM strips", spacing), Section("Group effect", group)],
    )


def _finding(fcm: float, rows: pd.DataFrame) -> str:
    close, wide = rows.iloc[0], rows.iloc[-1]
    return (
        f"In concrete of {fcm:g} MPa, {wide.sf_mm / close.sf_mm:.1f} times as much FRP (strips at "
        f"{close.sf_mm:g} mm instead of {wide.sf_mm:g} mm) gives {close.vf_kn / wide.vf_kn:.1f} times the "
        f"shear: {close.vf_kn:.0f} against {wide.vf_kn:.0f} kN, with a strip at the middle of the crack. "
        f"Overlapping concrete cones cost {100 * close.group_effect:.0f} % of Vf at the close spacing and "
        f"{100 * wide.group_effect:.0f} % at the wide one."
    )


def _describe(settings: Mapping[str, Any]) -> str:
    return (
        "The model of Bianco, Barros and Monti, at mean strengths, for a web {hw_mm:g} mm high and {bw_mm:g} "
        "mm wide, with {tf_mm:g} × {wf_mm:g} mm strips ({ef_gpa:g} GPa, {ffu_mpa:g} MPa) at {beta_deg:g} deg "
        "in both faces. The crack is at {theta_deg:g} deg and opens in steps of {engine[step_deg]:g} deg."
    ).format_map(settings)


def _panels(figure: Figure, table: pd.DataFrame, label: str) -> Iterator[tuple[Axes, float, pd.DataFrame]]:
    """One panel per concrete, with a legend below them once they are drawn."""
    concretes = table.groupby("fcm_mpa", sort=False)
    panels = figure.subplots(1, len(concretes), sharey=True, squeeze=False)[0]
    for axes, (fcm, rows) in zip(panels, concretes, strict=True):
        axes.set_title(f"fcm = {fcm:g} MPa")
        yield axes, fcm, rows
    panels[0].set(ylabel="Peak Vf (kN)", ylim=(0, None))
    for axes in panels:
        axes.set_xlabel(label)
    shared_legend(figure)


def _draw_spacing(peaks: pd.DataFrame, tests: Sequence[Mapping[str, Any]], figure: Figure) -> None:
    for axes, fcm, rows in _panels(figure, peaks, _SPACING):
        for (_, part), label, line in zip(
            rows.groupby("position"), POSITION_LABELS.values(), POSITION_LINES, strict=True
        ):
            axes.plot(part["sf_mm"], part["vf_kn"], line, label=label)
        for test in tests:
            if test["fcm_mpa"] == fcm:
                axes.plot(test["sf_mm"], test["vf_exp_kn"], "o", color="black", label="Test")


def _draw_group(central: pd.DataFrame, figure: Figure) -> None:
    for axes, _, rows in _panels(figure, central, _SPACING):
        axes.plot(rows["sf_mm"], rows["vf_kn"], label="With interaction")
        axes.plot(rows["sf_mm"], rows["isolated_kn"], "--", label="Without")
        axes.fill_between(rows["sf_mm"], rows["vf_kn"], rows["isolated_kn"], color=COLOURS[1], alpha=0.12)


def _draw_ideal(ideal: pd.DataFrame, central: pd.DataFrame, figure: Figure) -> None:
    for axes, fcm, rows in _panels(figure, ideal, "Ideal spacing (mm)"):
        axes.plot(rows["ideal_spacing_mm"], rows["vf_kn"], label="Cones at the ideal spacing")
        target_line(axes, central.loc[central["fcm_mpa"] == fcm, "isolated_kn"].iloc[0], "No interaction")
