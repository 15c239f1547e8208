"""The cross-check: evaluate designs of the front again, under other models and a finer mesh."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from womba._judgement.assessment import BASELINE, Assessment, Failure, assess
from womba._search import pareto
from womba._search.problem.evaluation import Question
from womba._search.results.examiner import Examiner
from womba._search.stored.run import Row, StoredRun
from womba._trust.credible import OWN_MODEL
from womba._words.reasons import recorded_reason

_TOGETHER = 8  # designs for each worker, between two steps of the progress bar


class CrossCheck(NamedTuple):
    """The table of checks.csv, and for each model the failures of the designs in it."""

    table: pd.DataFrame
    failures: dict[str, list[Failure]]


def cross_check(
    examiner: Examiner,
    rows: Sequence[Row],
    models: Sequence[str],
    advance: Callable[[int, str], None] = lambda done, note: None,
) -> CrossCheck:
    """Check these designs under these models. All but the baseline are feasible under their own."""
    run, found = examiner.run, list[Assessment]()
    question = Question(dict.fromkeys(models, run.metrics), optional=models)
    size = _TOGETHER * examiner.workers.size
    for first in range(0, len(rows), size):
        found += examiner.ask(rows[first : first + size], question)
        advance(len(found), "")
    table = [_as_searched(examiner, row) for row in rows]
    failures: dict[str, list[Failure]] = {model: [] for model in models}
    for model in models:
        for row, assessment in zip(rows, found, strict=True):
            reading = assessment.readings[model]
            reason = recorded_reason(assess({OWN_MODEL: reading}, run._plan.limits))
            values = [math.nan if reading.failure else reading.values[n] for n in run.metrics]
            table.append([row["design"], model, *values, not reason, reason])
            # A baseline that fails under its own model has been reported already.
            if reading.failure and row.get("violation") != math.inf:
                failures[model].append(reading.failure)
    columns = ["design", "model", *run.metrics, "feasible", "reason"]
    return CrossCheck(pd.DataFrame(table, columns=columns), failures)


def _as_searched(examiner: Examiner, row: Row) -> list[Any]:
    run, reason = examiner.run, row["reason"] if row.get("violation") else ""
    if reason and run._plan.robust:  # the baseline's, which may be another model's
        (own,) = examiner.ask([row], Question({OWN_MODEL: run.metrics}), afresh=True)
        reason = recorded_reason(own)
    return [row["design"], OWN_MODEL, *(row[name] for name in run.metrics), not reason, reason]


def under_every_model(run: StoredRun, checks: pd.DataFrame) -> pd.DataFrame:
    """By design id: each objective's spread over the models, and whether gains and limits hold.

    These columns count every row of the table, the papers' presets too. The verdict does not.
    """
    columns = {}
    for name, sign in zip(run.objectives, pareto.signs(run.objectives), strict=True):
        values = checks.pivot(index="design", columns="model", values=name).astype(float)
        spread = values.max(axis=1) - values.min(axis=1)
        columns[f"{name}_spread"] = spread.where(values.notna().sum(axis=1) > 1)
        saved = sign * (values.loc[BASELINE] - values)
        compared = (saved.notna().sum(axis=1) > 1) & run.case.search.baseline
        survives = (saved.min(axis=1) > 0).astype(object)
        columns[f"{name}_gain_survives"] = survives.where(compared, np.nan)
    evaluated = checks.dropna(subset=list(run.objectives)).groupby("design")["feasible"]
    columns["stays_feasible"] = evaluated.all().astype(object).where(evaluated.size() > 1, np.nan)
    return pd.DataFrame(columns)
