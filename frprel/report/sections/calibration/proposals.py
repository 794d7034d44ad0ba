"""Showing a proposed factor, which a committee will quote as it stands."""

import pandas as pd

from frprel.report.sections.calibration.view import View, factor_label
from frprel.report.wording import needed_decimals


def factor_decimals(factors: pd.DataFrame) -> int:
    """Enough to give each proposed value in full: a second rounding could go to the unsafe side."""
    return max(2, needed_decimals(factors["proposed"]))


def rounding_remarks(view: View, factors: pd.DataFrame, step: float) -> str:
    """A sentence for each factor that, as shown, would seem to need no rounding and yet moves a whole step."""
    decimals, text = factor_decimals(factors), ""
    for row in factors.itertuples():
        shown = round(row.value, decimals)
        if abs(shown - row.proposed) > step - 1e-9:
            more = next((count for count in range(decimals, 10) if round(row.value, count) != shown), 10)
            text += (
                f" For {view.title(row.model)}, {factor_label(row)} is {row.value:.{more}f}, so the next step on the "
                f"safe side is {row.proposed:.{decimals}f}."
            )
    return text
