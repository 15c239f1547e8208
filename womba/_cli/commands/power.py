"""`womba power`: the power curve, and the table for an inverter."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from womba._cli.design import load_design
from womba._cli.options import USUAL_CASE, CaseOrRun, Overrides, WhichDesign
from womba._cli.output import Format, FormatOption, print_table

_SHOWN_COLUMNS = ["wind_m_s", "rpm", "tsr", "cp", "torque_nm", "power_w", "electrical_w", "state"]


def power(
    source: CaseOrRun = USUAL_CASE,
    design: WhichDesign = None,
    controller: Annotated[
        bool,
        typer.Option("--controller", help="Print the load against rpm to give an inverter."),
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the power curve, and rotor and load against speed.")
    ] = None,
    style: FormatOption = Format.table,
    overrides: Overrides = None,
) -> None:
    """Speed, torque and electrical power in each wind, and whether the rotor starts."""
    rotor = load_design(source, design, overrides)
    case = rotor.case

    from womba._analysis.inverter import inverter_table
    from womba._trust.open_channel import free_surface
    from womba._turbine.power_table import power_table, usual_winds
    from womba._words import turbine as words
    from womba._words.labels import as_sentence

    curve = power_table(rotor, usual_winds(case))
    if controller:
        table, remarks = inverter_table(case)
    else:
        table = curve[_SHOWN_COLUMNS] if style is Format.table else curve
        remarks = [*words.load_remarks(case, curve), words.start(rotor)]
    if plot:
        from womba._report.paper import panel_figure
        from womba._report.style import save_figure
        from womba._report.turbine_panels import power_panels

        save_figure(panel_figure(power_panels(rotor, curve)), plot)
    print_table(table, style)
    remarks.append(free_surface(case, case.operation.design_wind))
    print("", *map(as_sentence, filter(None, remarks)), sep="\n", file=sys.stderr)
