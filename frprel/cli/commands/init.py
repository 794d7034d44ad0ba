"""`frprel init`"""

from pathlib import Path
from typing import Annotated

import typer

from frprel.cli.printing import Format, FormatOption, emit, tell


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Write a commented study file, study.toml, and a beam table to fill in, beams.csv."""
    import pandas as pd

    from frprel.study.template import write_templates

    paths = write_templates(folder)
    emit(pd.DataFrame({"written": map(str, paths)}), output_format)
    tell(f'Edit them, then: frprel run "{paths[0]}" --out results')


def register(app: typer.Typer) -> None:
    app.command()(init)
