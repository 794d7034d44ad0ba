"""What the results say, in sentences. Each function gives none when the results cannot support one."""

from collections.abc import Callable, Iterator

import pandas as pd

from frprel.common.wording import listing
from frprel.report.sections.assessment.saved import NOT_GIVEN, PARAMETERS, Saved, spoken
from frprel.report.wording import percent

MIN_BEAMS_IN_GROUP = 10
MIN_CONTRAST = 1.1


def ranked(saved: Saved) -> pd.DataFrame:
    """The models that can be ranked: one that predicts a few easy beams must not come first."""
    statistics = saved.statistics().dropna(subset="cov")
    if statistics.empty:
        return statistics
    comparable = statistics[statistics["on"] == statistics["on"].mode()[0]]
    return comparable[comparable["n"] >= comparable["n"].max() / 2]


def headline(saved: Saved) -> str:
    summary, statistics = saved.analysis.summary, ranked(saved)
    opening = (
        f"The {summary['beams']} tests of {summary['data']} are set against {saved.mode} predictions of "
        f"{saved.quantity}. A ratio of test to prediction below 1 is unsafe."
    )
    if statistics.empty:
        return f"{opening} No model predicts enough of them to give a scatter; the reasons are listed below."
    best, worst = statistics["cov"].idxmin(), statistics["cov"].idxmax()
    if best == worst:
        return f"{opening} {best} gives {_figures(statistics.loc[best])}."
    return (
        f"{opening} {best} scatters least, with {_figures(statistics.loc[best])}. "
        f"{worst} scatters most, with {_figures(statistics.loc[worst])}."
    )


def _figures(row: pd.Series) -> str:
    return (
        f"a mean ratio of {row['mean']:.2f}, a CoV of {row['cov']:.2f} and {percent(row['share_unsafe'])} "
        f"of {row['n']} beams unsafe"
    )


def details(saved: Saved) -> list[str]:
    statistics = ranked(saved)
    if statistics.empty:
        return []
    return [
        *_ranges(saved, statistics),
        *_contrasts(saved, statistics.index),
        *_trends(saved, statistics.index),
        *_reduction(saved, statistics),
        *_total_shear(saved, statistics.index),
        *_crack_angles(saved, statistics.index),
    ]


def _ranges(saved: Saved, statistics: pd.DataFrame) -> Iterator[str]:
    if len(statistics) < 2:
        return

    def extremes(column: str, show: Callable[[float], str] = "{:.2f}".format) -> str:
        values = statistics[column]
        ends = (values.idxmin(), values.idxmax())
        return " to ".join(f"{show(values[end])} ({end})" for end in ends)

    unsafe = extremes("share_unsafe", percent)
    yield f"The mean ratio runs from {extremes('mean')}, and the unsafe share from {unsafe}."
    if saved.mode == "design":
        yield f"Demerit points per beam, of which fewer is better, run from {extremes('demerit_per_beam')}."


def _of(count: int, total: int) -> str:
    return f"{count} of {total} model{'' if total == 1 else 's'}"


def _contrasts(saved: Saved, models: pd.Index) -> Iterator[str]:
    for by, table in saved.groups():
        if len(by) > 1:
            continue
        name = by[0]
        large = table[(table["database"] == "whole") & (table["n"] >= MIN_BEAMS_IN_GROUP)]
        means = large[large["model"].isin(models) & (large[name] != NOT_GIVEN)].pivot(
            index="model", columns=name, values="mean"
        )
        typical = means.median()
        if len(typical) < 2:
            continue
        low, high = typical.idxmin(), typical.idxmax()
        both = means[[low, high]].dropna()
        if len(both) and both[high].median() > MIN_CONTRAST * both[low].median():
            yield (
                f"By {spoken(name)}, predictions are less safe for '{low}' than for '{high}' in "
                f"{_of((both[low] < both[high]).sum(), len(both))}: the typical mean ratio is "
                f"{both[low].median():.2f} against {both[high].median():.2f}."
            )


def _trends(saved: Saved, models: pd.Index) -> Iterator[str]:
    trends = saved.table("trends")
    judged = trends[trends["model"].isin(models) & trends["lower"].notna()]
    found = [
        f"{direction} with {PARAMETERS[parameter]} in {_of(count, len(rows))}"
        for parameter, rows in judged.groupby("parameter", sort=False)
        for direction in ("rises", "falls")
        if (count := (rows["trend"] == direction).sum())
    ]
    if found:
        yield f"The ratio {listing(found)}."
    elif len(judged):
        yield "No trend with a property of the beams stands out from the differences between test series."


def _change(before: pd.Series, after: pd.Series) -> str:
    both = pd.concat([before, after], axis=1).dropna().median()
    return f"from {both.iloc[0]:.2f} to {both.iloc[1]:.2f}"


def _reduction(saved: Saved, whole: pd.DataFrame) -> Iterator[str]:
    reduced = saved.statistics("reduced").reindex(whole.index)
    if reduced["cov"].notna().any():
        mean, cov = (_change(whole[name], reduced[name]) for name in ("mean", "cov"))
        yield (
            f"The reduced database leaves out {len(saved.table('removed'))} beams. "
            f"That takes the typical mean ratio {mean}, and the typical CoV {cov}."
        )


def _total_shear(saved: Saved, models: pd.Index) -> Iterator[str]:
    table = saved.table("total_shear")
    if len(table):
        cov = table.pivot(index="model", columns="on", values="cov").reindex(models).dropna()
        if len(cov):
            tighter = _of((cov["total"] < cov["vf"]).sum(), len(cov))
            yield (
                f"On the same beams, total shear scatters less than Vf in {tighter}: "
                f"the typical CoV is {cov['total'].median():.2f} against {cov['vf'].median():.2f}."
            )


def _crack_angles(saved: Saved, models: pd.Index) -> Iterator[str]:
    table = saved.table("crack_angles")
    if table.empty:
        return
    rows = table[table["model"].isin(models)].dropna(subset="cov")
    typical = rows.groupby("crack_angle", sort=False)[["mean", "cov"]].median()
    if len(typical) > 1:
        each = [f"{mean:.2f} ({cov:.2f}) for {angle}" for angle, mean, cov in typical.itertuples()]
        yield f"By crack angle, the typical mean ratio (and CoV) is {listing(each)}."
