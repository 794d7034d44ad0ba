"""`frprel predict`"""

from typing import Annotated

import typer

from frprel.cli.options import ColumnOption, DataArgument, pairs
from frprel.cli.printing import Format, FormatOption, emit, tell


def predict(
    data: DataArgument,
    model: Annotated[
        list[str],
        typer.Option("--model", metavar="ID", help="A model, a saved corrected model, or 'all'. Repeat it for each."),
    ],
    design: Annotated[
        bool, typer.Option("--design", help="Design resistance, with today's factors, in place of the mean.")
    ] = False,
    option: Annotated[
        list[str] | None,
        typer.Option("--option", metavar="NAME=VALUE", help="For the models that have it, e.g. crack_angle=ec2."),
    ] = None,
    assume: Annotated[
        list[str] | None,
        typer.Option("--assume", metavar="COLUMN=VALUE", help="Fill a column's empty cells, e.g. rho_l_pct=2."),
    ] = None,
    column: ColumnOption = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show one beam's calculation step by step.")] = False,
    specimen: Annotated[
        str | None, typer.Option("--specimen", metavar="NAME", help="Only this beam; STUDY/NAME if need be.")
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Predict each beam's shear resistance, and the shares of concrete, stirrups and FRP."""
    import pandas as pd

    from frprel import assessment, beams, correction, models
    from frprel.models.explanation import one_beam
    from frprel.models.prediction import caveats

    chosen = assessment.choose_models(list(dict.fromkeys(model)), pairs(option), correction.resolve_model)
    table, assumptions = beams.assume(beams.read_beams(data, columns=pairs(column)), pairs(assume))
    for sentence in assumptions:
        tell(sentence)
    if explain or specimen is not None:
        table = one_beam(table, specimen)
    results = []
    for each in chosen:
        if explain:
            results.append(models.explain(table, each, design=design).assign(model=each.id))
        else:
            results.append(models.predict(table, each, design=design))
            for line in caveats(results[-1]):
                tell(line)
        if design and not each.has_design_mode:
            tell(f"{each.id}: the FRP formula has no published design factor, so its factor is 1.")
    if output_format is not Format.TABLE:
        emit(pd.concat(results), output_format)
        return
    for each, result in zip(chosen, results, strict=True):
        shown = result.drop(columns=["model", "vf_status", "assumed"], errors="ignore")
        emit(shown, output_format, title=f"{each.title} ({each.id}), {'design' if design else 'mean'} mode")


def register(app: typer.Typer) -> None:
    app.command()(predict)
