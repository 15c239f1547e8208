"""`womba simulate`: rotor speed against time, as in a start, a gust or a loss of load."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from womba._cli.design import load_chosen_case
from womba._cli.measurements import DecimalMark, parse_columns
from womba._cli.options import USUAL_CASE, CaseOrRun, Overrides, WhichDesign
from womba._cli.output import Format, FormatOption, print_table
from womba._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_USUAL_DURATION_S, _SHOWN_ROWS = 120.0, 20


def simulate(
    source: CaseOrRun = USUAL_CASE,
    wind: Annotated[
        str | None,
        typer.Option(
            metavar="M/S|FILE",
            help="A steady speed; pairs of seconds and m/s, as in 0:8,20:8,25:14; or a file of "
            "time and speed.  [default: the design wind]",
        ),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(help="In seconds.  [default: the wind's own, or 120]")
    ] = None,
    rpm: Annotated[float, typer.Option(help="The speed at the start.")] = 0.0,
    load_lost: Annotated[
        float | None,
        typer.Option(help="The second at which the load is lost. 0 is a free rotor, unbraked."),
    ] = None,
    gust: Annotated[
        float | None,
        typer.Option(help="The second at which IEC's operating gust begins, in a steady wind."),
    ] = None,
    design: WhichDesign = None,
    plot: Annotated[Path | None, typer.Option(help="Draw wind, speed, torque and power.")] = None,
    style: FormatOption = Format.table,
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", metavar="NAME=HEADING", help="The column of time or wind."),
    ] = None,
    decimal: DecimalMark = None,
    overrides: Overrides = None,
) -> None:
    """Follow the rotor's speed in time. The table is a sample; --format csv has every row."""
    case = load_chosen_case(source, design, overrides)
    blowing = case.operation.design_wind if wind is None else _wind(wind)
    if duration is None and isinstance(blowing, float):
        duration = _USUAL_DURATION_S if gust is None else None

    from womba._analysis.simulate import simulate
    from womba._case.site import stream_word

    told = {"columns": parse_columns(columns) or None, "decimal": decimal, "gust_s": gust}
    table = simulate(case, blowing, duration, rpm, load_lost, **told)  # type: ignore[arg-type]
    if plot:
        from womba._report.paper import panel_figure
        from womba._report.style import save_figure
        from womba._report.turbine_panels import motion_panels

        save_figure(panel_figure(motion_panels(table, stream_word(case.fluid))), plot)
    every = max((len(table) - 1) // _SHOWN_ROWS, 1) if style is Format.table else 1
    print_table(table[(table.index % every == 0) | (table.index == len(table) - 1)], style)
    print(f"\n{_summary(table)}", file=sys.stderr)


def _wind(text: str) -> float | Path | list[list[float]]:
    if Path(text).exists() or not text.lstrip("+-.")[:1].isdecimal():
        return Path(text)
    try:
        if ":" not in text:
            return float(text)
        return [[float(part) for part in pair.split(":")] for pair in text.split(",")]
    except ValueError:
        forms = "a number, pairs such as 0:8,20:8,25:14, or a file that exists"
        raise InputError(f"--wind {text}: must be {forms}") from None


def _summary(table: "pd.DataFrame") -> str:
    import numpy as np

    from womba._words.labels import shown

    fastest = table.iloc[int(table.rpm.argmax())]
    energy = np.trapezoid(table.electrical_w, table.time_s) / 3600
    turning = table.time_s[table.rpm > 0]
    end = f"It ends at {shown(table.rpm.iloc[-1])} rpm"
    if not table.rpm.iloc[-1]:
        end = f"It stops at {shown(float(turning.max()))} s" if len(turning) else "It never turns"
    top = f"Its greatest speed is {shown(fastest.rpm)} rpm, at {shown(fastest.time_s)} s. "
    return f"{top * bool(len(turning))}{end}, and gives {shown(float(energy))} Wh."
