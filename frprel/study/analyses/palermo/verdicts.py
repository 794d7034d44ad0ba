"""Whether a computed figure agrees with the published one, and if not, what accounts for the difference."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from frprel.common.arrays import Array, Mask
from frprel.study.analyses.palermo.published import AVERAGE
from frprel.study.analyses.palermo.readings import BY_FRP_MODEL, VALUES_OF_2021, unrounded
from frprel.study.analyses.palermo.recompute import beam_sets, recompute

ROUNDING_VERSIONS = 200
HALF_OF_LAST_DIGIT = 0.005


def gap(figures: pd.DataFrame, values: Array) -> Array:
    """The signed distance from the published value or range."""
    return np.asarray(values - np.clip(values, figures["low"].to_numpy(), figures["high"].to_numpy()))


def judge(figures: pd.DataFrame, tests: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The figures computed on the papers' beams with tolerance and verdict, and each reading's record."""
    versions = unrounded(tests, ROUNDING_VERSIONS, seed)
    spread = recompute(figures, beam_sets(tests), lambda _: versions)[0].std(axis=1, ddof=1)
    tolerance = HALF_OF_LAST_DIGIT + 2 * spread
    names, values = _trials(figures, tests)
    gaps = np.abs(gap(figures, values))
    closes = gaps <= tolerance
    # Where a capacity model misses most figures, a reading that hits one of them does so by chance.
    printed = figures["low"].notna()
    credible = pd.Series(closes[0]).where(printed).groupby(figures["capacity"]).transform("mean") > 0.5
    from_table_2 = figures["from_table_2"].to_numpy()
    contradicted = np.abs(gap(figures, from_table_2)) > 2 * HALF_OF_LAST_DIGIT
    meets_table_2 = np.abs(values - from_table_2) <= tolerance
    cases = [
        ("not printed", ~printed, 0),
        ("agrees", closes[0], 0),
        ("unexplained", ~credible, 0),
        ("explained", closes.any(axis=0), closes.argmax(axis=0)),
        ("papers disagree", contradicted & meets_table_2.any(axis=0), meets_table_2.argmax(axis=0)),
        ("partly explained", gaps.min(axis=0) <= gaps[0] / 2, gaps.argmin(axis=0)),
    ]
    verdicts, conditions, trials = zip(*cases, strict=True)
    trial, every = np.select(conditions, trials, 0), np.arange(len(figures))
    judged = figures.assign(
        tolerance=tolerance,
        contradicted=contradicted,
        verdict=np.select(conditions, verdicts, "unexplained"),
        reading=names[trial, every],
        with_reading=np.where(trial > 0, values[trial, every], np.nan),
    )
    counted = (printed & credible & (figures["frp"] != AVERAGE)).to_numpy()
    return judged, _record(figures["frp"][counted], closes[:, counted])


def _trials(figures: pd.DataFrame, tests: pd.DataFrame) -> tuple[NDArray[np.object_], Array]:
    """The name and value of each figure under no reading, then under ever more elaborate ones."""
    sets, of_2021 = beam_sets(tests), VALUES_OF_2021.change(tests)

    def with_own_reading(table: pd.DataFrame) -> Array:
        changed = {frp: reading.change(table) for frp, reading in BY_FRP_MODEL.items()}
        return recompute(figures, sets, lambda frp: changed.get(frp, table))[0][:, 0]

    own_names = {frp: reading.name for frp, reading in BY_FRP_MODEL.items()}
    own = figures["frp"].map(own_names | {AVERAGE: ", ".join(own_names.values())}).fillna("").to_numpy(object)
    trials = [
        (np.full_like(own, ""), figures["computed"].to_numpy()),
        (np.full_like(own, VALUES_OF_2021.name), recompute(figures, sets, lambda _: of_2021)[0][:, 0]),
        (own, with_own_reading(tests)),
        (f"{VALUES_OF_2021.name}, " + own, with_own_reading(of_2021)),
    ]
    names, values = zip(*trials, strict=True)
    return np.array(names), np.array(values)


def _record(frp: pd.Series, closes: Mask) -> pd.DataFrame:
    """A true reading should bring many figures into agreement, and take few out of it."""
    agreed, with_2021, with_own, _ = closes
    alone = [(VALUES_OF_2021, frp.notna(), with_2021)]
    alone += [(reading, frp == name, with_own) for name, reading in BY_FRP_MODEL.items()]
    return pd.DataFrame(
        {
            "reading": reading.name,
            "mends": int((concerned & ~agreed & agrees).sum()),
            "spoils": int((concerned & agreed & ~agrees).sum()),
            "grounds": reading.grounds,
        }
        for reading, concerned, agrees in alone
    )
