"""The stored form of results: results.json, and a CSV file per table."""

import io
import json
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from frprel.common.errors import InputError, warn
from frprel.common.output import csv_text, json_text, unguard_cell
from frprel.common.stored import unknown_version, unreadable
from frprel.study.folder import changed_files
from frprel.study.results import Analysis, Results

FORMAT_VERSION = 1
INDEX = "results.json"

_FILE_NAME = re.compile(r"\w[\w.+-]*")


def to_files(results: Results) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    analyses = {}
    for name, analysis in results.analyses.items():
        for table_name, table in analysis.tables.items():
            files[f"{table_name}.csv"] = csv_text(table.assign(format_version=FORMAT_VERSION)).encode()
        files |= analysis.files
        analyses[name] = {
            "summary": analysis.summary,
            "warnings": analysis.warnings,
            "tables": {
                key: {column: _kind(table[column]) for column in table} for key, table in analysis.tables.items()
            },
            "files": list(analysis.files),
        }
    index = {
        "format_version": FORMAT_VERSION,
        "title": results.title,
        "versions": results.versions,
        "study": results.study,
        "analyses": analyses,
    }
    return files | {INDEX: json_text(index).encode()}


def load_results(folder: str | Path) -> Results:
    """Open the results that `run_study` or `frprel run` saved in a folder."""
    folder = Path(folder)
    if not (folder / INDEX).is_file():
        raise InputError(f"{folder}: holds no {INDEX}. Give a folder that `frprel run --out` wrote.")

    def read(name: str) -> bytes:
        if not _FILE_NAME.fullmatch(name):
            raise InputError(f"{folder / INDEX}: names a file outside its folder, '{name}'.")
        try:
            return (folder / name).read_bytes()
        except OSError as error:
            raise unreadable(folder / name, error) from None

    results = from_files(read, str(folder))
    for name in changed_files(folder, [INDEX, *(f"{name}.csv" for name in results.tables)]):
        warn(f"{folder / name} has been changed since frprel wrote it, so its numbers may not be frprel's.")
    return results


def from_files(read: Callable[[str], bytes], place: str) -> Results:
    content = read(INDEX)
    try:
        index = json.loads(content)
        if index["format_version"] != FORMAT_VERSION:
            raise unknown_version(place, index["format_version"], FORMAT_VERSION)
        analyses = {
            name: Analysis(
                saved["summary"],
                {
                    key: _read_table(read(f"{key}.csv"), kinds, f"{place}: {key}.csv")
                    for key, kinds in saved["tables"].items()
                },
                {file: read(file) for file in saved["files"]},
                tuple(saved["warnings"]),
            )
            for name, saved in index["analyses"].items()
        }
        return Results(index["title"], index["study"], index["versions"], analyses)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{place}: {INDEX} is damaged, or is not frprel's ({error!r}).") from None


def _kind(column: pd.Series) -> str:
    """CSV cannot tell the specimen "1" from a number, nor empty text from a missing value."""
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind == "boolean" and column.notna().all():
        return "boolean"
    if kind == "integer" and column.notna().all():
        return "integer"
    if kind in ("integer", "floating", "mixed-integer-float"):
        return "number"
    return "text" if column.notna().all() else "optional text"


def _read_table(content: bytes, kinds: dict[str, str], place: str) -> pd.DataFrame:
    try:
        cells = pd.read_csv(io.BytesIO(content), dtype=object, na_filter=False)
        return pd.DataFrame({column: _typed(cells[column], kind) for column, kind in kinds.items()})
    except (ValueError, KeyError) as error:
        raise InputError(f"{place} is no longer as frprel wrote it ({error}). Run the study again.") from None


def _typed(cells: pd.Series, kind: str) -> pd.Series:
    match kind:
        case "boolean":
            return cells.str.lower() == "true"
        case "integer":
            return cells.astype("int64")
        case "number":
            return cells.mask(cells == "").astype(float)
    text = cells.map(unguard_cell).astype(str)
    return text.mask(cells == "") if kind == "optional text" else text
