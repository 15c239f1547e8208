"""`womba check`: the structural check of one design."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from womba._cli.design import load_chosen_case
from womba._cli.options import USUAL_CASE, CaseOrRun, Overrides, WhichDesign
from womba._cli.output import Format, FormatOption, print_table
from womba._words import safety as words

CHECK_FAILED = 3


def check(
    source: CaseOrRun = USUAL_CASE,
    design: WhichDesign = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the stress along each member, and the frequencies.")
    ] = None,
    style: FormatOption = Format.table,
    overrides: Overrides = None,
) -> None:
    """Check a design's strength, fatigue life and stiffness. Exits with 3 if a check fails."""
    case = load_chosen_case(source, design, overrides)

    from womba._analysis.safety import findings_table
    from womba._metrics.overall import OverallCheck

    rotor = OverallCheck.of(case, in_a_run=source.is_dir())
    if plot:
        from womba._report.check_figure import check_figure
        from womba._report.style import save_figure

        save_figure(check_figure(rotor), plot)
    said = "\n".join(words.verdict(rotor))
    if style is Format.table:
        table = _as_text([words.cells(row) for row in rotor.findings])
        print(said, table, words.on_the_ground(rotor), sep="\n\n")
    else:
        print(said, words.on_the_ground(rotor), sep="\n", file=sys.stderr)
        print_table(findings_table(rotor), style)
    if not rotor.holds:
        raise typer.Exit(CHECK_FAILED)


def _as_text(rows: list[dict[str, str]]) -> str:
    rows = [{heading: heading for heading in rows[0]}, *rows]
    value, limit = (max(len(row[key]) for row in rows) for key in ("value", "limit"))
    form = f"{{check:<10}} {{margin:>6}}  {{value:>{value}}}  {{limit:>{limit}}}  {{where}}"
    return "\n".join(form.format(**row) for row in rows)
