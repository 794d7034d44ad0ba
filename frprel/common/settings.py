"""Reading TOML files into validated settings, with errors that name the key."""

import codecs
import tomllib
import typing
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from frprel.common.errors import InputError, suggest, warn
from frprel.common.stored import read_limited

MAX_SETTINGS_BYTES = 1_000_000


class Settings(BaseModel):
    """Base of every section of a study or problem file."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


SettingsT = TypeVar("SettingsT", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    content = read_limited(path, MAX_SETTINGS_BYTES)
    try:
        return tomllib.loads(
            _decode(content, path).replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}.") from error


def _decode(content: bytes, path: Path) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        warn(f"{path}: is not UTF-8, and is read as Windows-1252. If its text looks wrong, save it as UTF-8.")
        return content.decode("cp1252")


def validate(kind: type[SettingsT], values: Mapping[str, Any], source: str) -> SettingsT:
    """Check `values`, and report every fault at once under the name `source`."""
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        faults = dict.fromkeys(f"{source}: {_describe(kind, fault)}" for fault in error.errors())
        raise InputError("\n".join(faults)) from None


def _describe(kind: type[BaseModel], fault: Mapping[str, Any]) -> str:
    location = fault["loc"]
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")
    if fault["type"] == "extra_forbidden":
        return f"unknown key '{place}'. {suggest(str(location[-1]), _keys_at(kind, location[:-1]))}"
    if fault["type"] == "missing":
        return f"'{place}' is missing."
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] != "value_error":
        message = f"{message}, not {repr(fault['input'])[:60]}."
    return f"'{place}': {message}" if place else message


def _keys_at(kind: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    for part in location:
        if isinstance(part, str) and part in kind.model_fields:
            kind = next(_sections_in(kind.model_fields[part].annotation), kind)
    return list(kind.model_fields)


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _sections_in(argument)
