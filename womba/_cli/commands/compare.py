"""`womba compare`: compare the model with measurements."""

from pathlib import Path
from typing import Annotated

import typer

from womba._cli.measurements import Columns, CurveRpm, CurveWind, DecimalMark, parse_columns
from womba._cli.options import CaseFile, Overrides, load_case
from womba._cli.output import Format, FormatOption, print_table


def compare(
    case: CaseFile,
    measured: Annotated[
        Path,
        typer.Argument(
            metavar="MEASURED.csv",
            help="Any two of wind, rpm and tsr, with cp, power or torque.",
        ),
    ],
    preset: Annotated[
        list[str] | None,
        typer.Option(help="A model to use in place of the case's. Repeat it, or use commas."),
    ] = None,
    points: Annotated[bool, typer.Option("--points", help="Print every point.")] = False,
    style: FormatOption = Format.table,
    plot: Annotated[Path | None, typer.Option(help="Draw the curves in this file.")] = None,
    column: Columns = None,
    wind: CurveWind = None,
    rpm: CurveRpm = None,
    decimal: DecimalMark = None,
    overrides: Overrides = None,
) -> None:
    """Compare the model with measurements: the RMS error, and the errors in peak Cp and TSR."""
    loaded = load_case(case, overrides)

    from womba._analysis.compare import compare as run

    presets = [name.strip() for names in preset or [] for name in names.split(",")]
    result = run(
        loaded,
        measured,
        presets,
        columns=parse_columns(column),
        wind=wind,
        rpm=rpm,
        decimal=decimal,
    )
    if points or style is not Format.table:
        print_table(result.points if points else result.summary, style)
    else:
        # Transpose to a column per preset: ten figures across would not fit a terminal.
        turned = result.summary.set_index("preset").T.rename_axis(index="", columns=None)
        print_table(turned.reset_index())
    if plot:
        from womba._report.compare_figure import compare_figure
        from womba._report.style import save_figure

        save_figure(compare_figure(result.points), plot)
