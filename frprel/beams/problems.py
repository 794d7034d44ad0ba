"""What is wrong or doubtful in a table, each with its place."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from frprel.beams.cells import text_of
from frprel.common.arrays import Mask

_ROWS_TOLD_SINGLY = 5
_RUNS_NAMED = 12
_LONGEST_QUOTE = 60


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


def quoted(cell: Any) -> str:
    text = " ".join(text_of(cell).split())
    return f"'{text[:_LONGEST_QUOTE]}...'" if len(text) > _LONGEST_QUOTE else f"'{text}'"


def rows_in_words(rows: NDArray[Any], most_runs: int | None = _RUNS_NAMED) -> str:
    """For instance "rows 3, 7-9 and 20 more"."""
    if len(rows) == 1:
        return f"row {rows[0]}"
    breaks = np.diff(rows) != 1 if rows.dtype.kind in "iu" else np.ones(len(rows) - 1, dtype=bool)
    ends = np.flatnonzero(np.append(breaks, True))[:most_runs]
    starts = np.append(0, ends[:-1] + 1)
    runs = [f"{rows[a]}" if a == b else f"{rows[a]}-{rows[b]}" for a, b in zip(starts, ends, strict=True)]
    rest = len(rows) - ends[-1] - 1
    return "rows " + ", ".join(runs) + (f" and {rest:,} more" if rest else "")


@dataclass(frozen=True)
class Problem:
    """One fault, in any number of rows. Where there are `values`, each is the subject of `text`."""

    severity: Severity
    text: str
    column: str = ""
    """The user's heading."""
    ours: str = ""
    rows: NDArray[Any] = field(default_factory=lambda: np.array([], dtype=int))
    values: NDArray[Any] | None = None

    def lines(self, source: str, *, every_row: bool = False) -> list[str]:
        column = f", column {quoted(self.column)}" if self.column else ""
        if self.ours and self.ours != self.column:
            column += f" ({self.ours})"
        if self.values is not None and (every_row or len(self.rows) <= _ROWS_TOLD_SINGLY):
            return [
                f"{source}, row {row}{column}: {quoted(value)} {self.text}"
                for row, value in zip(self.rows, self.values, strict=True)
            ]
        rows = f", {rows_in_words(self.rows, None if every_row else _RUNS_NAMED)}" if len(self.rows) else ""
        example = "" if self.values is None else f"{quoted(self.values[0])} (row {self.rows[0]}, for one) "
        return [f"{source}{rows}{column}: {example}{self.text}"]


def problem_table(problems: Sequence[Problem]) -> pd.DataFrame:
    """A row for each cell at fault."""
    records = []
    for problem in problems:
        for place, row in enumerate(problem.rows.tolist() or [None]):
            subject = "" if problem.values is None else f"{quoted(problem.values[place])} "
            records.append((str(problem.severity), row, problem.column or None, subject + problem.text))
    table = pd.DataFrame(records, columns=["severity", "row", "column", "message"], dtype=object)
    return table.infer_objects().assign(row=table["row"].convert_dtypes())


@dataclass
class Findings:
    """Gathers a table's problems. Checks give our column's name and a mask; the place is filled in here."""

    rows: NDArray[Any]
    cells: dict[str, pd.Series]
    headings: dict[str, str]
    problems: list[Problem] = field(default_factory=list)

    def about_cells(self, severity: Severity, name: str, where: Mask, text: str) -> None:
        """`text` continues a sentence that starts with the cell's value."""
        if where.any():
            values = self.cells[name][where].to_numpy(dtype=object)
            self.problems.append(Problem(severity, text, self.headings[name], name, self.rows[where], values))

    def about_rows(self, severity: Severity, name: str, where: Mask, text: str) -> None:
        if where.any():
            self.problems.append(Problem(severity, text, self.headings.get(name, name), name, self.rows[where]))

    def about_column(self, severity: Severity, name: str, text: str) -> None:
        self.problems.append(Problem(severity, text, self.headings.get(name, name), name))
