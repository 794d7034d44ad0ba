"""The saved results of an assessment, and the words that the report has for their columns."""

from dataclasses import dataclass

import pandas as pd

from frprel.common.wording import listing
from frprel.study.results import Analysis

PARAMETERS = {
    "fcm_mpa": "concrete strength",
    "rho_f_pct": "FRP ratio",
    "rho_l_pct": "longitudinal steel",
    "rho_sw_pct": "stirrup ratio",
    "d_mm": "effective depth",
}
QUANTITIES = {"total": "total shear", "vf": "the FRP's share Vf"}
NOT_GIVEN = "not given"


@dataclass(frozen=True)
class Saved:
    analysis: Analysis

    def table(self, name: str) -> pd.DataFrame:
        """Empty if there was nothing to save."""
        return self.analysis.tables.get(f"assessment_{name}", pd.DataFrame())

    def statistics(self, database: str = "whole") -> pd.DataFrame:
        """By model, for those that predict some beam."""
        table = self.table("statistics")
        return table[(table["database"] == database) & (table["n"] > 0)].set_index("model")

    def groups(self) -> list[tuple[list[str], pd.DataFrame]]:
        """Each grouping, and its statistics with the labels as text."""
        found = []
        for number, by in enumerate(self.analysis.summary["groups"], start=1):
            table = self.table(f"groups_{number}")
            labels = {name: table[name].astype(object).fillna(NOT_GIVEN).map(str) for name in by}
            found.append((by, table.assign(**labels)))
        return found

    @property
    def quantity(self) -> str:
        return listing(QUANTITIES[on] for on in self.table("statistics")["on"].unique())

    @property
    def mode(self) -> str:
        return "design" if self.analysis.summary["design"] else "mean"


def spoken(column: str) -> str:
    return column.replace("_", " ")
