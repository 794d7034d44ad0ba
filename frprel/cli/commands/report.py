"""`frprel report`"""

from pathlib import Path
from typing import Annotated

import typer

from frprel.cli.options import QuietOption
from frprel.cli.printing import Format, FormatOption, emit
from frprel.cli.progress import progress_bars


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `frprel run` wrote.")],
    quiet: QuietOption = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Build the report again from saved results: HTML, workbook, LaTeX tables and figures."""
    import pandas as pd

    from frprel.report.files import write_report

    with progress_bars(quiet) as progress:
        page = write_report(folder, progress=progress)
    emit(pd.DataFrame({"report": [str(page)]}), output_format)


def register(app: typer.Typer) -> None:
    app.command()(report)
