"""Sensitivity analysis: Sobol indices, by Saltelli's sampling scheme."""

import numpy as np
import pandas as pd
from scipy.stats import qmc, sobol_indices

from womba._arrays import Floats
from womba._case.schema import source_of
from womba._errors import InputError, warn
from womba._search.problem.evaluation import Evaluator, Trial
from womba._search.problem.plan import Plan
from womba._search.problem.refusal import refuse_if_no_design_can_work
from womba._search.problem.scoring import Outcome, Scorer
from womba._search.problem.space import Space
from womba._search.progress import progress_bar
from womba._search.workers.dispatch import Workers

_FEWEST_USABLE = 8  # the fewest usable samples: those in which no design failed


def sobol_table(plan: Plan, samples: int, jobs: int | None, progress: bool) -> pd.DataFrame:
    """The table of `womba.sensitivity`. A spanwise curve's points count as one variable."""
    refuse_if_no_design_can_work(plan)
    outcomes = _evaluate(plan, _designs(plan, samples), jobs, progress)
    values = np.array([[outcome.values for outcome in block] for block in outcomes])
    whole = np.flatnonzero(np.isfinite(values).all(axis=(0, 2)))
    if len(whole) < samples:
        failed = [o for block in outcomes for o in block if not np.isfinite(o.values).all()]
        count = f"{len(failed):,} of {values[..., 0].size:,} designs failed"
        if len(whole) < _FEWEST_USABLE:
            problem = f"{count}, which leaves too few; the first: {failed[0].reason}"
            raise InputError(f"{source_of(plan.case)}: {problem}")
        warn(
            f"{count}, so the indices rest on {len(whole):,} of {samples:,} samples and hold only "
            f"roughly; narrow the variables' ranges. The first: {failed[0].reason}"
        )
    # SciPy wants a power of 2, and more than one variable and metric.
    values = np.tile(values[:, np.resize(whole, samples)], 2).swapaxes(1, 2)
    values -= values[:1, :, :1]
    mixed = np.concatenate([values[2:], values[:1]])
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant metric has indices of 0
        found = sobol_indices(func={"f_A": values[0], "f_B": values[1], "f_AB": mixed}, n=samples)
    rows = [
        (variable.path, metric, found.first_order[m, v], found.total_order[m, v])
        for m, metric in enumerate(plan.metrics)
        for v, variable in enumerate(plan.variables)
    ]
    return pd.DataFrame(rows, columns=["variable", "metric", "first_order", "total"])


def _designs(plan: Plan, samples: int) -> list[Floats]:
    """Two Sobol samples A and B, then for each variable a copy of A with that variable from B."""
    space = Space(plan.variables)
    points = qmc.Sobol(2 * len(space.low), rng=plan.case.search.seed).random(samples)
    half = 0.5 * space.whole
    a, b = (
        space.tidy(space.low - half + part * (space.high - space.low + 2 * half))
        for part in np.hsplit(points, 2)
    )
    owner = np.repeat(np.arange(len(plan.variables)), [v.size for v in plan.variables])
    return [a, b, *(np.where(owner == number, b, a) for number in range(len(plan.variables)))]


def _evaluate(
    plan: Plan, blocks: list[Floats], jobs: int | None, progress: bool
) -> list[list[Outcome]]:
    """Evaluate each distinct design once, since integers and choices give many repeats."""
    distinct, which = np.unique(np.vstack(blocks), axis=0, return_inverse=True)
    workers, scorer = Workers(Evaluator(plan), jobs, None, warn, quiet=True), Scorer(plan)
    outcomes, size = list[Outcome](), 256
    try:
        workers.start(len(distinct), size)
        with progress_bar("design", len(distinct), progress) as advance:
            for start in range(0, len(distinct), size):
                trials = [Trial(x) for x in distinct[start : start + size].tolist()]
                outcomes += map(scorer.outcome, workers.evaluate(trials, scorer.question))
                advance(len(outcomes), "")
    finally:
        workers.close()
    return [[outcomes[k] for k in block] for block in which.reshape(len(blocks), -1)]
