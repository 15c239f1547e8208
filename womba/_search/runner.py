"""Run or resume a search or sweep: lock its folder, evaluate designs and write the results."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from womba._aero.sources import source_of_tables
from womba._analysis.readings import readings
from womba._case.airfoil import along_span
from womba._case.model import NEWEST_DEFAULT
from womba._case.schema import Case, source_of
from womba._errors import InputError, WombaWarning, file_trouble
from womba._search.algorithms.generations import AllDesignsFailed, SearchLoop
from womba._search.algorithms.grid import sweep_grid
from womba._search.campaign import Campaign
from womba._search.problem.baseline import locate
from womba._search.problem.evaluation import MAX_WARNINGS, Evaluator
from womba._search.problem.plan import Plan
from womba._search.problem.refusal import refuse_if_no_design_can_work
from womba._search.problem.space import Space
from womba._search.problem.variables import MAX_CHOICES_TRIED, turbine
from womba._search.results.finish import write_results
from womba._search.results.run import Run
from womba._search.stored.folder import Folder, locked, stored_ranking, stored_variables, to_resume
from womba._search.stored.journal import Journal
from womba._search.workers.cluster import Cluster
from womba._search.workers.dispatch import Workers
from womba._text.cache import read_again


def run_plan(
    plan: Plan,
    out: Path,
    *,
    resume: bool,
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
    then: Callable[[Run], object] | None,
) -> Run:
    """Run a campaign in the folder `out`. `then` is given the run while the folder is locked."""
    with ExitStack() as lock:
        with ExitStack() as running:
            cluster = None if scheduler is None else Cluster(scheduler)
            if cluster:
                running.callback(cluster.close)
            with warnings.catch_warnings(record=True) as mended:
                warnings.simplefilter("always", WombaWarning)
                read_again()  # so that the run keeps the warnings of files that were read before
                refuse_if_no_design_can_work(plan)
                taken = _readings(plan)
            lock.enter_context(locked(out))
            folder = Folder(out, plan, resume)
            folder.keep_readings(taken)
            for warning in mended[:MAX_WARNINGS]:
                folder.warn(str(warning.message))
            given = plan.case
            stored = folder.case, folder.info
            variables, ranking = stored_variables(*stored), stored_ranking(*stored)
            plan = replace(plan, case=folder.case, variables=variables, ranking=ranking)
            # A search throws most of its designs away, and their warnings with them.
            searching = plan.kind == "optimize"
            for remark in (_equalities(plan) if searching else []) + _mixed_sources(plan):
                folder.warn(remark)
            workers = Workers(Evaluator(plan), jobs, cluster, folder.warn, quiet=searching)
            running.callback(workers.close)
            journal = Journal(out / "evaluations.csv", plan)
            _execute(Campaign(plan, locate(plan), folder, journal, workers, progress), given)
        run = Run(out)
        if then:
            then(run)
    return run


def _equalities(plan: Plan) -> list[str]:
    """Warnings for equality constraints, which a random search almost never meets."""
    if math.isfinite(Space(plan.variables).count):
        return []
    return [
        f"constraints.{name} is an equality, which almost no design will meet, so the search "
        f"cannot move the variables that {name} depends on. Make one key follow the others in "
        '[ties], as in "rotor.height" = "3 / rotor.radius", or leave room between min and max'
        for name, bounds in plan.case.constraints.items()
        if bounds.min == bounds.max
    ]


def _with_each_choice(plan: Plan, *paths: str) -> list[Case]:
    """The case, and the case with each choice of the variables under these paths."""
    case, cases = turbine(plan.case), [plan.case]
    for variable in (v for v in plan.variables if v.path.startswith(paths)):
        for choice in variable.choices[:MAX_CHOICES_TRIED]:
            with suppress(InputError):
                cases.append(case.replace({variable.path: choice}))
    return cases


def _readings(plan: Plan) -> list[str]:
    cases = _with_each_choice(plan, "rotor.airfoil", "site", "generator")
    return list(dict.fromkeys(line for case in cases for line in readings(case)))


def _mixed_sources(plan: Plan) -> list[str]:
    """A warning if the airfoils' polars have mixed sources, which differ more than airfoils do."""
    case, cases = plan.case, _with_each_choice(plan, "rotor.airfoil")
    blades = (along_span(one.rotor.airfoil).sections for one in cases)
    kinds = {frozenset(source_of_tables(one, case.model) for one in blade) for blade in blades}
    if len(kinds) == 1:
        return []
    return [
        f"the airfoils come from different sources ({' and '.join(sorted(set().union(*kinds)))}), "
        "whose tables differ by more than most airfoils do, so a gain may be only that difference. "
        f"Give all as polars of one origin, or all as names and outlines under {NEWEST_DEFAULT}"
    ]


def _execute(campaign: Campaign, case: Case) -> None:
    folder, began = campaign.folder, time.monotonic()
    try:
        try:
            if campaign.plan.kind == "sweep":
                sweep_grid(campaign)
            else:
                SearchLoop(campaign).run()
        finally:
            seconds = folder.info.get("seconds", 0) + time.monotonic() - began
            folder.info["seconds"] = round(seconds, 2)
        campaign.journal.catch_up()
        write_results(campaign)
    except AllDesignsFailed as error:
        folder.discard()
        raise InputError(f"{source_of(case)}: {error}") from None
    except BaseException as error:
        if folder.info["status"] == "running":
            with suppress(OSError):
                folder.update(status="interrupted")
        if isinstance(error, OSError) and error.errno:
            where = "" if error.filename else f"{folder.path}: "
            mend = f"The designs so far are kept, so fix that and {to_resume()}"
            raise OSError(error.errno, f"{where}{file_trouble(error)}. {mend}") from error
        raise
