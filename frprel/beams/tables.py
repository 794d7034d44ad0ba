"""The one reader: from a file, a bundled dataset or a DataFrame to raw cells under recognised headings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from frprel.beams import limits
from frprel.beams.cells import decimal_marks, holds_numbers, is_empty, read_number, text_of
from frprel.beams.columns import COLUMNS, Schema
from frprel.beams.datasets import DATASETS
from frprel.beams.headings import Headings, Match, settle
from frprel.beams.problems import Problem, Severity, quoted
from frprel.beams.rows import data_rows
from frprel.beams.text_files import TextGrid, text_grids
from frprel.beams.units import find_unit, is_unit
from frprel.beams.workbooks import SheetGrid, sheet_grids
from frprel.common.errors import InputError
from frprel.common.output import unguard_cell
from frprel.common.stored import unreadable

Source: TypeAlias = str | Path | pd.DataFrame
Grid = TextGrid | SheetGrid

_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"


@dataclass(frozen=True)
class RawTable:
    name: str
    headings: list[str]
    cells: pd.DataFrame
    """Columns by position. The index is the row as a spreadsheet shows it, or a DataFrame's own index."""
    matches: dict[int, Match]
    others: list[int]
    """Where the columns are that are not ours."""
    decimal: str | None
    problems: list[Problem]


def source_name(source: Source) -> str:
    return "the table" if isinstance(source, pd.DataFrame) else str(source)


def read_table(source: Source, schema: Schema = COLUMNS, *, columns: Mapping[str, str] | None = None) -> RawTable:
    known = Headings(schema, columns)
    if isinstance(source, pd.DataFrame):
        name, headings = source_name(source), [text_of(heading) for heading in source.columns]
        cells = source.set_axis(range(len(headings)), axis="columns")
        marks = decimal_marks(cells.head(limits.TOP_ROWS).select_dtypes(exclude="number").to_numpy().flat)
        decimal = None if len(marks) > 1 else next(iter(marks), ".")
        claims = known.claims(headings, name)
        return _assemble(name, headings, cells, known, claims, decimal, [])

    grid, header = _find_headings(_grids(source), known, str(source))
    limits.refuse_above(limits.MAX_COLUMNS, len(_without_tail(grid.top[header])), "columns", grid.name)
    headings = [unguard_cell(text_of(cell)) for cell in grid.top[header]]
    claims = known.claims(headings, grid.name)
    first, claims, problems = _read_units_row(grid, header, headings, claims)
    numeric = [place for place, match in claims.items() if match.column.unit is not None]
    decimal = _decimal_mark(grid, first, numeric)
    cells, faults = grid.body(header, first, numeric, decimal)
    headings = (headings + [""] * cells.shape[1])[: cells.shape[1]]
    cells, skipped = data_rows(pd.DataFrame({place: _tidied(cells[place]) for place in cells}), headings)
    return _assemble(grid.name, headings, cells, known, claims, decimal, problems + faults + skipped)


def top_headings(source: Source, known: Headings) -> list[str]:
    """The headings alone, without reading the rows. Empty if none is recognised."""
    if isinstance(source, pd.DataFrame):
        return [text_of(heading) for heading in source.columns]
    rows = (row for grid in _grids(source) for row in grid.top)
    return [text_of(cell) for cell in max(rows, key=known.score, default=[])]


def _grids(source: str | Path) -> Sequence[Grid]:
    name, sheet = str(source), None
    path = DATASETS[source].path if isinstance(source, str) and source in DATASETS else Path(source)
    try:
        if (at := name.lower().rfind(".xlsx#")) > 0 and not path.exists():
            name, sheet = name[: at + len(".xlsx")], name[at + len(".xlsx#") :]
            path = Path(name)
        if not path.is_file():
            fault = "is not a file" if path.exists() else "there is no such file"
            raise InputError(f"{name}: {fault}. Give a CSV or xlsx file, or one of {', '.join(DATASETS)}.")
        limits.refuse_above(limits.MAX_FILE_BYTES, path.stat().st_size, "bytes", name)
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(name, error) from error
    if not content:
        raise InputError(f"{name}: is empty.")
    if content.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError(f"{name}: is an xls workbook, or has a password. Save it as plain xlsx or CSV.")
    if content.startswith(b"MATLAB"):
        raise InputError(f"{name}: is a MATLAB file. Make a table of it with `frprel data import`.")
    return sheet_grids(name, content, sheet) if content.startswith(_ZIP) else text_grids(name, content)


def _without_tail(row: Sequence[Any]) -> Sequence[Any]:
    return row[: max((place + 1 for place, cell in enumerate(row) if text_of(cell)), default=0)]


def _find_headings(grids: Sequence[Grid], known: Headings, name: str) -> tuple[Grid, int]:
    """The sheet or separator, and the row, that give the most known headings."""
    found = []
    for grid in grids:
        scores = [known.score(row[: limits.MAX_COLUMNS]) for row in grid.top]
        if any(scores):
            found.append((max(scores), grid, scores.index(max(scores))))
    if not found:
        wanted = ", ".join([column.name for column in known.schema.values() if column.unit is not None][:6])
        raise InputError(
            f"{name}: no row of headings was found in the first {limits.TOP_ROWS} rows. Head the columns "
            f"study, specimen, {wanted} and so on, or map your own headings with --column OURS=THEIRS."
        )
    score, grid, header = max(found, key=lambda candidate: candidate[0])
    rivals = [other.name for count, other, _ in found if isinstance(other, SheetGrid) and count > 0.6 * score]
    if len(rivals) > 1:
        raise InputError(f"{name}: several sheets hold a table. Name one: {' or '.join(map(repr, rivals))}.")
    return grid, header


def _read_units_row(
    grid: Grid, header: int, headings: list[str], claims: dict[int, Match]
) -> tuple[int, dict[int, Match], list[Problem]]:
    """The first row of data, and the columns with the units that a row under the headings gives them."""
    below = next((row for row in range(header + 1, len(grid.top)) if _without_tail(grid.top[row])), None)
    texts = dict(enumerate(map(text_of, grid.top[below]))) if below else {}
    stated = {p: texts[p] for p, match in claims.items() if match.column.unit is not None and texts.get(p)}
    dashes = {place for place, text in stated.items() if is_empty(text.strip("()[]")) or text.strip("()[]") == "1"}
    named = [text for place, text in stated.items() if place not in dashes]
    only_bracketed_dashes = bool(stated) and all(text[0] in "([" for text in stated.values())
    has_numbers = any(not np.isnan(read_number(text, ".").value) for text in named)
    if below is None or has_numbers or not (any(map(is_unit, named)) or only_bracketed_dashes):
        return header + 1, claims, []

    claims, problems = dict(claims), []
    for place, text in stated.items():
        match, table_unit = claims[place], claims[place].column.unit or ""
        if place in dashes and (table_unit != "%" or match.unit):
            continue
        unit = find_unit("fraction" if place in dashes else text, table_unit)
        if unit and (match.unit in (None, unit) or match.unit_is_default):
            claims[place] = replace(match, unit=unit)
        elif table_unit:
            fault = "contradicts the unit in the heading." if unit else f"is no unit that converts to {table_unit}."
            row = np.array([below + 1])
            problems.append(Problem(Severity.ERROR, f"{quoted(text)} {fault}", headings[place], rows=row))
    return below + 1, claims, problems


def _decimal_mark(grid: Grid, first: int, numeric: Sequence[int]) -> str | None:
    texts = [row[place] for row in grid.top[first:] for place in numeric if place < len(row)]
    marks = decimal_marks(texts)
    if not marks:
        marks = {mark for mark in ".," if any(isinstance(text, str) and mark in text for text in texts)}
        if marks == {","} and grid.likely_decimal != ",":
            return None
    return None if len(marks) > 1 else next(iter(marks), grid.likely_decimal)


def _tidied(cells: pd.Series) -> pd.Series:
    def tidy(cell: Any) -> Any:
        return (unguard_cell(text_of(cell)) or np.nan) if isinstance(cell, str) else cell

    if holds_numbers(cells):
        return cells
    # As categories, so that each later pass meets a distinct text only once.
    codes, distinct = pd.factorize(cells)
    recoded, texts = pd.factorize(np.fromiter(map(tidy, distinct.tolist()), dtype=object))
    tidied = pd.Categorical.from_codes(np.append(recoded, -1)[codes], pd.Index(texts, dtype=object))
    return pd.Series(tidied, index=cells.index)


def _assemble(
    name: str,
    headings: list[str],
    cells: pd.DataFrame,
    known: Headings,
    claims: dict[int, Match],
    decimal: str | None,
    problems: list[Problem],
) -> RawTable:
    if not len(cells):
        raise InputError(f"{name}: has headings, but no rows of data.")
    has_values = cells.notna().any().tolist()
    matches, clashes = settle({p: m for p, m in claims.items() if p < len(headings)}, headings, has_values)
    present = {match.column.name for match in matches.values()}
    others = [place for place, heading in enumerate(headings) if heading and place not in matches]
    unread = [known.about_unread(headings[p], present) for p in others if has_values[p] and p not in claims]
    unread += [
        Problem(Severity.WARNING, f"column number {place + 1} has values but no heading, so it is skipped.")
        for place, heading in enumerate(headings)
        if has_values[place] and not heading and not _counts_rows(cells[place])
    ]
    return RawTable(name, headings, cells, matches, others, decimal, problems + clashes + unread)


def _counts_rows(cells: pd.Series) -> bool:
    """A first column such as pandas and R write."""
    return bool((pd.to_numeric(cells.astype(object), errors="coerce").diff().iloc[1:] == 1).all()) and len(cells) > 1
