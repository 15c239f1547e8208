"""`womba sweep`: evaluate every point of a case's grid."""

from pathlib import Path
from typing import Annotated

import typer

from womba._cli import campaign
from womba._cli.options import USUAL_CASE, CaseFile, Overrides, load_case
from womba._cli.output import Format, FormatOption, print_table

# A longer table is left to evaluations.csv, unless --format asks for it.
_MAX_ROWS = 200


def sweep(
    case: CaseFile = USUAL_CASE,
    out: campaign.Out = Path("runs/sweep"),
    metrics: Annotated[
        str | None, typer.Option(metavar="A,B", help="The metrics, in place of the usual ones.")
    ] = None,
    style: FormatOption = Format.table,
    jobs: campaign.Jobs = None,
    resume: campaign.Resume = False,
    scheduler: campaign.Scheduler = None,
    overrides: Overrides = None,
) -> None:
    """Evaluate every point of the case's [sweep] grid."""
    loaded = load_case(case, overrides)
    run = campaign.run_command("sweep", loaded, out, metrics, jobs, resume, scheduler)
    table = run.evaluations
    if style is not Format.table:
        print_table(table, style)
    elif len(table) <= _MAX_ROWS:
        failed = table[~table["feasible"]]
        hidden = ["violation", "reason", *(["feasible"] if failed.empty else [])]
        print_table(table.drop(columns=hidden))
        if not failed.empty:  # as a column, the reasons would wrap every row
            from womba._search.results.evidence import Evidence
            from womba._words.reasons import readable_reason

            print()
            evidence = Evidence(run)
            for row in failed.to_dict("records"):
                reason = readable_reason(evidence.whole_fault(row))
                print(f"design {row['design']}: {reason}".replace("−", "-"))
    else:
        campaign.print_best(run)
    campaign.close(run)
