"""The tests that a study uses, and a record of each that it leaves out."""

from pathlib import Path
from typing import Annotated

import pandas as pd
from pydantic import Field

from frprel.assessment import short_span_reasons
from frprel.beams import DATASETS, assume, read_beams
from frprel.common.errors import InputError, suggest
from frprel.common.settings import Settings
from frprel.study.results import Analysis


class DataSettings(Settings):
    """The `[data]` section."""

    source: str = "ebr-158"
    """A bundled dataset, or a CSV, TSV or xlsx file. A relative path starts at the study file."""
    columns: dict[str, str] = {}
    """Our column names with your headings, e.g. `{ bw_mm = "Breite" }`."""
    assume: dict[str, float | str] = {}
    """Values for cells that the data leave empty, e.g. `{ fibre = "carbon" }`. The report lists them."""
    exclude_prestressed: bool = True
    """None of the models accounts for prestress."""
    exclude_studies: list[str] = []
    """Test series to leave out, by name."""
    min_a_d: Annotated[float, Field(ge=0)] | None = None
    """Leave out beams with a shorter shear span ratio, or none."""


def load_tests(
    settings: DataSettings, source: str | Path | pd.DataFrame, study_name: str = ""
) -> tuple[pd.DataFrame, Analysis]:
    table = read_beams(source, columns=settings.columns or None)
    table, assumed = assume(table, settings.assume)
    given = table.reindex(columns=["study", "specimen", "prestressed"])

    series = list(given["study"].dropna().unique())
    for name in settings.exclude_studies:
        if name not in series:
            raise InputError(
                f"{study_name}: data.exclude_studies: no test series is named '{name}'. {suggest(name, series)}"
            )
    reason = pd.Series("", index=table.index, dtype=object)
    if settings.min_a_d is not None:
        reason = short_span_reasons(table, settings.min_a_d)
    if settings.exclude_prestressed:
        reason[given["prestressed"] == "yes"] = "prestressed"
    reason[given["study"].isin(settings.exclude_studies)] = "its series is excluded by the study file"

    tests = table[reason == ""].reset_index(drop=True)
    name = "the given table" if isinstance(source, pd.DataFrame) else Path(source).name
    if tests.empty:
        raise InputError(f"{name}: [data] leaves out every beam ({'; '.join(reason.unique())}).")
    dataset = DATASETS.get(source) if isinstance(source, str) else None
    summary = {
        "name": name,
        "title": dataset.title if dataset else "",
        "source": dataset.source if dataset else "",
        "caveats": list(dataset.caveats) if dataset else [],
        "beams": len(table),
        "used": len(tests),
        "series": int(given.loc[reason == "", "study"].nunique()),
        "assumed": assumed,
    }
    excluded = given[["study", "specimen"]].assign(reason=reason)[reason != ""]
    return tests, Analysis(summary, {"excluded_tests": excluded})
