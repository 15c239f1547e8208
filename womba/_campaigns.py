"""The public functions `optimize`, `sweep`, `evaluate` and `sensitivity`."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from womba._case.source import CaseSource, as_case
from womba._case.study import senses
from womba._errors import InputError
from womba._metrics.functions import Functions
from womba._search.problem.plan import Plan, Ranking, make_plan
from womba._search.stored.folder import check_folder

if TYPE_CHECKING:
    import pandas as pd

    from womba._search.algorithms.listed import Designs
    from womba._search.results.run import Run

MAX_JOBS = 1024
SAMPLES, _FEWEST_SAMPLES, _MOST_SAMPLES = 1024, 16, 65_536


def optimize(
    case: CaseSource,
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    functions: Functions | None = None,
    metrics: Sequence[str] | None = None,
    cross_check: bool = True,
    report: bool = True,
    progress: bool = False,
) -> "Run":
    """Search the case's `[variables]` for its `[objectives]`.

    Parameters
    ----------
    case : Case, path or dict
        With `[variables]`.
    out : str or Path, optional
        The run's folder. Without it, the run lives in a temporary one and has no report.
    jobs : int, optional
        The number of processes. By default, the usable cores.
    resume : bool
        Continue or extend the run in `out`.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then do the work.
    functions : dict, optional
        Metrics of your own, by name. Each takes a design's case and returns a number. Mark
        a slow one with `womba.costly`.
    metrics : list of str, optional
        Further metrics to record, beside the objectives and the constraints.
    cross_check : bool
        False skips the other models and the error bands at the end.
    report, progress : bool
        Whether to write report.html in `out`, and to show a progress bar.

    Returns
    -------
    Run
        Print its `verdict`. If no design is feasible, its front is empty.

    Examples
    --------
    >>> small = case.replace({"search.population": 6, "search.generations": 2})
    >>> run = womba.optimize(small, cross_check=False)
    >>> run.design("recommended").rotor.blades in (2, 3, 4)
    True
    """
    case = as_case(case)
    if isinstance(out, Mapping):
        mend = 'case.replace({"variables": {"rotor.chord": {"min": 0.1, "max": 0.3}}})'
        raise InputError(f"out: is the run's folder. To say what varies, search {mend}")
    if not cross_check:
        case = case.replace({"search.check_designs": 0})
    plan = make_plan("optimize", case, functions, metrics)
    return run_campaign(plan, out, jobs, resume, scheduler, report, progress)


def sweep(
    case: CaseSource,
    grid: Mapping[str, Any] | str | Path | None = None,
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    functions: Functions | None = None,
    metrics: Sequence[str] | None = None,
    report: bool = True,
    progress: bool = False,
) -> "pd.DataFrame":
    """Evaluate every point of a grid.

    Parameters
    ----------
    case : Case, path or dict
    grid : dict, optional
        The values of each dotted path, in place of the case's `[sweep]`. A path here is `out`.
    out : str or Path, optional
        The run's folder.
    metrics : list of str, optional
        In place of the usual columns. Objectives, constraints and `functions` are always there.
    jobs, resume, scheduler, functions, report, progress
        As for `optimize`.

    Returns
    -------
    pandas.DataFrame
        A row for each point, with the last key changing fastest: `design`, the keys, the metrics,
        `feasible`, `violation` and `reason`. `womba.figures` draws it.

    Examples
    --------
    >>> table = womba.sweep(case, {"rotor.chord": [0.15, 0.2, 0.25]}, metrics=["cp"])
    >>> table["rotor.chord"].tolist()
    [0.15, 0.2, 0.25]
    """
    case = as_case(case)
    if isinstance(grid, str | os.PathLike):
        if out is not None:
            raise InputError('grid: needs a dict such as {"rotor.chord": [0.1, 0.2]}, not a path')
        grid, out = None, grid
    if grid is not None:
        case = case.replace({"sweep": grid})
    plan = make_plan("sweep", case, functions, metrics)
    return run_campaign(plan, out, jobs, resume, scheduler, report, progress).evaluations


def evaluate(
    case: CaseSource,
    designs: "Designs",
    metrics: Sequence[str] | str | None = None,
    *,
    jobs: int | None = None,
    functions: Functions | None = None,
) -> "pd.DataFrame":
    """The metrics of many designs, in batches and in parallel, as a search works them out.

    The values are those of `womba.metrics`, several times as fast and without its cautions. The
    solver works in single precision, so for a gradient take steps of about 1 % of each value.

    Parameters
    ----------
    case : Case, path or dict
        What the designs have in common. Its own model is used, and its constraints are ignored.
    designs : pandas.DataFrame or list of dict
        For each design, the values of some dotted paths, in the case's units.
    metrics : list of str, optional
        By default, the usual columns of a sweep, with the case's objectives.
    jobs, functions
        As for `optimize`.

    Returns
    -------
    pandas.DataFrame
        The designs in their order, with the metrics and `reason`. A design that fails has NaN and
        a reason, and affects no other. A rotor that cannot stand gets its metrics and a reason.

    Examples
    --------
    >>> table = womba.evaluate(case, [{"rotor.chord": 0.2}, {"rotor.chord": -1}], ["cp"])
    >>> table.cp.notna().tolist()
    [True, False]
    """
    _check_jobs(jobs)
    case = as_case(case)
    unused = ["constraints", "search", *(() if metrics is None else ["objectives"])]
    plan = make_plan("evaluate", case.replace(dict.fromkeys(unused)), functions, metrics)
    if metrics is not None:
        plan = replace(plan, metrics=_listed([*_listed(metrics), *plan.functions]))
    from womba._search.algorithms.listed import evaluation_table

    return evaluation_table(plan, designs, jobs)


def sensitivity(
    case: CaseSource,
    *,
    samples: int = SAMPLES,
    jobs: int | None = None,
    functions: Functions | None = None,
    metrics: Sequence[str] | None = None,
    progress: bool = False,
) -> "pd.DataFrame":
    """Which variables matter: Sobol indices over the ranges of `[variables]`.

    Parameters
    ----------
    case : Case, path or dict
        Its constraints are ignored.
    samples : int
        A power of 2. It costs `samples` × (variables + 2) designs.
    metrics : list of str, optional
        By default, the objectives.
    jobs, functions, progress
        As for `optimize`.

    Returns
    -------
    pandas.DataFrame
        A row for each `variable` and `metric`. `first_order` is the share of the metric's variance
        that the variable makes alone, and `total` adds what it makes with others.

    Examples
    --------
    >>> list(womba.sensitivity(case, samples=16, metrics=["cp"]))
    ['variable', 'metric', 'first_order', 'total']
    """
    _check_jobs(jobs)
    whole = isinstance(samples, Integral) and _FEWEST_SAMPLES <= samples <= _MOST_SAMPLES
    if not whole or samples & (samples - 1):
        allowed = f"a power of 2 from {_FEWEST_SAMPLES} to {_MOST_SAMPLES:,}"
        raise InputError(f"samples: must be {allowed}, not {samples!r}")
    case = as_case(case)
    plan = make_plan("optimize", case, functions, metrics)
    wanted, unconstrained = _listed(metrics or [*senses(case)]), case.replace({"constraints": None})
    plan = replace(plan, case=unconstrained, metrics=wanted, ranking=Ranking.OWN_MODEL)
    from womba._search.algorithms.sobol import sobol_table

    return sobol_table(plan, int(samples), jobs, progress)


def _listed(metrics: Sequence[str] | str) -> list[str]:
    return list(dict.fromkeys([metrics] if isinstance(metrics, str) else metrics))


def _check_jobs(jobs: int | None) -> None:
    if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_JOBS):
        raise InputError(f"jobs: must be a whole number from 1 to {MAX_JOBS}, not {jobs!r}")


def run_campaign(
    plan: Plan,
    out: str | Path | None,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
    report: bool,
    progress: bool,
) -> "Run":
    """Check the arguments, and only then load the heavy packages and run."""
    _check_jobs(jobs)
    if scheduler is not None and not str(scheduler).strip():
        raise InputError("scheduler: is empty; give an address such as tcp://HOST:8786")
    if scheduler is not None and jobs is not None:
        raise InputError("jobs: has no meaning with a scheduler, whose workers do the work")
    if out is not None:
        check_folder(Path(out), plan, resume)
    elif resume:
        raise InputError("resume: needs `out`, the folder of the run")
    from womba._search.runner import run_plan

    folder = Path(tempfile.mkdtemp(prefix="womba-") if out is None else out)
    run = None
    try:
        then = _write_report if report and out is not None else None
        run = run_plan(
            plan,
            folder,
            resume=resume,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            then=then,
        )
        return run
    finally:
        if out is None and run is None:
            shutil.rmtree(folder, ignore_errors=True)
        elif out is None:
            weakref.finalize(run, shutil.rmtree, folder, ignore_errors=True)


def _write_report(run: "Run") -> None:
    from womba._report.folder import write_report

    write_report(run)
