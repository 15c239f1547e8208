"""Code that `optimize`, `sweep` and `choose` share: options, running, and the summary."""

import os
import sys
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from womba._cli.output import print_table
from womba._disk import as_argument
from womba._errors import VerdictWarning
from womba._search.workers.threads import ONE_MATH_THREAD

if TYPE_CHECKING:
    from womba._case.schema import Case
    from womba._search.results.run import Run
    from womba._search.results.verdict import Verdict

NO_FEASIBLE_DESIGN = 3
INTERRUPTED = 130
# A table with more columns than this is printed with a column for each design.
_MAX_COLUMNS = 9

Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", help="Worker processes.  [default: the usable cores]"),
]
Resume = Annotated[bool, typer.Option("--resume", help="Continue the run in DIR, or extend it.")]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", help="Evaluate on this Dask scheduler's workers."
    ),
]


def one_math_thread() -> None:
    """Keep NumPy to one thread, which must be done before it is imported."""
    if "numpy" not in sys.modules:
        os.environ.update(ONE_MATH_THREAD | dict(os.environ))


def listed(names: str | None) -> list[str] | None:
    """Split a comma-separated list of names."""
    return None if names is None else names.replace(",", " ").split()


def run_command(
    kind: str,
    case: "Case",
    out: Path,
    metrics: str | None,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
) -> "Run":
    """Run a campaign. `metrics` are names with commas between them."""
    one_math_thread()
    from womba._campaigns import run_campaign
    from womba._search.problem.plan import make_plan

    plan = make_plan(kind, case, None, listed(metrics))
    warnings.simplefilter("ignore", VerdictWarning)
    try:
        return run_campaign(plan, out, jobs, resume, scheduler, report=True, progress=True)
    except KeyboardInterrupt:
        print("\nInterrupted. To go on, run the same command with --resume.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None


def print_best(run: "Run") -> None:
    """Print the baseline beside the recommended and extreme designs, or the nearest to feasible."""
    import pandas as pd

    from womba._search.results.run import best_designs
    from womba._search.results.summary import shown_columns

    columns, best = shown_columns(run), best_designs(run).items()
    if len(columns) < _MAX_COLUMNS:
        table = pd.DataFrame([[mark, *row[columns]] for mark, row in best], columns=["", *columns])
    else:
        table = pd.DataFrame({"": columns} | {mark: row[columns].to_numpy() for mark, row in best})
    print_table(table)


def how_to_export(run: "Run", verdict: "Verdict") -> str:
    """The command that exports a verdict's design."""
    command = f"womba export {as_argument(str(run.folder))} --design {verdict.design}"
    return f"{'For a case file to mend' if verdict._words.condemns else 'To export it'}: {command}"


def close(run: "Run") -> None:
    """Give the verdict, and say where the files are. Exit with 3 if nothing is feasible."""
    from womba._search.results.summary import counts
    from womba._words.effects import legend

    verdict = run.verdict
    lines = ["", counts(run), "", verdict.text, ""]
    if not verdict._words.condemns and (
        key := legend(verdict._words.effects, verdict._words.compares)
    ):
        lines += [textwrap.fill(key, 100), ""]
    if verdict.status != "infeasible":
        lines.append(f"Its case file: {run.folder / 'designs' / str(verdict.design)}.toml")
    print(*lines, f"Report: {run.folder / 'report.html'}", sep="\n", file=sys.stderr)
    if verdict.status == "infeasible":
        raise typer.Exit(NO_FEASIBLE_DESIGN)
