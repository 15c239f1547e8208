"""`womba curve`: one design's performance."""

import math
from pathlib import Path
from typing import Annotated

import typer

from womba._cli.options import USUAL_CASE, CaseFile, Overrides, load_case
from womba._cli.output import Format, FormatOption, print_table
from womba._cli.points import Ratios, Speeds, Winds, parse_axes

_SHOWN_COLUMNS = ["wind_m_s", "rpm", "tsr", "cp", "c_thrust", "power_w", "torque_nm", "converged"]


def curve(
    case: CaseFile = USUAL_CASE,
    wind: Winds = None,
    tsr: Ratios = None,
    rpm: Speeds = None,
    breakdown: Annotated[
        bool, typer.Option("--breakdown", help="Split Cp into the blades and each loss.")
    ] = False,
    band: Annotated[bool, typer.Option("--band", help="Add an 80 % band on Cp.")] = False,
    loads: Annotated[
        bool, typer.Option("--loads", help="Print a row for each slice and azimuth instead.")
    ] = False,
    style: FormatOption = Format.table,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the curves, and the loads at the best point.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Cp, thrust, power and torque for every pair of two of --wind, --tsr and --rpm.

    Left out, they are the design wind and tip speed ratios up to twice the best.
    """
    loaded = load_case(case, overrides)
    axes = parse_axes(wind, rpm, tsr)

    import numpy as np

    from womba._analysis import performance
    from womba._turbine.design import Design

    if len(axes) < 2 and "wind" not in axes:
        axes = {"wind": [loaded.operation.design_wind], **axes}
    if len(axes) < 2:
        best = Design(loaded).best(loaded.operation.design_wind, 0.0, math.inf).tsr
        axes["tsr"] = [0.25 * k for k in range(2, max(round(8 * best), 16) + 1)]
    outer, inner = sorted(axes, key=lambda name: (name == "tsr", len(axes[name])))
    points = {outer: np.array(axes[outer])[:, None], inner: np.array(axes[inner])}

    table = performance.performance(loaded, breakdown=breakdown, band=band, **points)
    if plot:
        from womba._report.curve_figure import curve_figure
        from womba._report.style import save_figure

        save_figure(curve_figure(loaded, table, outer), plot)
    if loads:
        print_table(performance.loads(loaded, **points), style)
    elif style is Format.table:
        parts = [name for name in table if str(name).startswith("cp_")]
        print_table(table[[*_SHOWN_COLUMNS[:4], *parts] if parts else _SHOWN_COLUMNS])
    else:
        print_table(table, style)
