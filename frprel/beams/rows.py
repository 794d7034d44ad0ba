"""Telling rows of data from the titles, totals and footnotes among them."""

from typing import Any

import numpy as np
import pandas as pd

from frprel.beams.cells import each_distinct, filled, holds_numbers, is_empty, is_summary_label, read_number
from frprel.beams.problems import Problem, Severity
from frprel.common.arrays import Mask

_MOST_SUMMARIES = 10


def data_rows(cells: pd.DataFrame, headings: list[str]) -> tuple[pd.DataFrame, list[Problem]]:
    """Without empty rows, repeats of the headings, and lines of text such as footnotes."""
    count, texts, repeats = np.zeros((3, len(cells)), dtype=int)
    for place, heading in enumerate(headings):
        has_value = filled(cells[place])
        count += has_value
        if not holds_numbers(cells[place]):
            repeats += (cells[place] == heading).to_numpy()
    for place in cells if (count == 1).any() else ():
        lone = cells[place][count == 1]
        texts[count == 1] += each_distinct(lone, _is_prose, False, bool)
    # In a narrow table, a lone name among the data is more likely a row that lacks its number.
    at_foot = np.cumsum((count > 1)[::-1])[::-1] == 0
    remark = (texts == 1) & (at_foot | (len(headings) > 3)) & (count > 1).any()
    repeated = (repeats > 1) & (repeats == count)
    summary = _summaries_at_foot(cells, count > 1)
    skips = (
        (Severity.WARNING, summary, "is a total or a mean of other rows, so it is skipped."),
        (Severity.WARNING, remark, "holds a single text and no data, so it is skipped."),
        (Severity.NOTE, repeated, "repeats the headings, so it is skipped."),
    )
    rows = cells.index.to_numpy()
    problems = [Problem(severity, text, rows=rows[where]) for severity, where, text in skips if where.any()]
    keep = (count > 0) & ~remark & ~repeated & ~summary
    return (cells if keep.all() else cells[keep]), problems


def _summaries_at_foot(cells: pd.DataFrame, has_data: Mask) -> Mask:
    """The last rows, if their only text is a label such as "Total"."""
    summary = np.zeros(len(cells), dtype=bool)
    for row in np.flatnonzero(has_data)[:0:-1][:_MOST_SUMMARIES]:
        prose = [cell for cell in cells.iloc[row] if isinstance(cell, str) and _is_prose(cell)]
        if len(prose) != 1 or not is_summary_label(prose[0]):
            break
        summary[row] = True
    return summary


def _is_prose(cell: Any) -> bool:
    reading = read_number(cell, ".")
    return not is_empty(cell) and (np.isnan(reading.value) or bool(reading.unit))
