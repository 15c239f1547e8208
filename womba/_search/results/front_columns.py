"""The columns that a front gains when a run ends: marks, gains, error bands and spreads."""

import numpy as np
import pandas as pd

from womba._judgement.assessment import BASELINE, LEAST_GAIN
from womba._search import pareto
from womba._search.problem.plan import GAIN_SUFFIXES, Ranking, added_column
from womba._search.problem.variables import bounds_reached
from womba._search.results.bands import error_bands
from womba._search.results.cross_check import under_every_model
from womba._search.results.evidence import Evidence
from womba._search.results.examiner import Examiner
from womba._search.stored.run import StoredRun, costs


def with_marks(run: StoredRun, front: pd.DataFrame) -> pd.DataFrame:
    """With `mark` and `on_bound`."""
    marks: list[list[str]] = [[] for _ in range(len(front))]
    if marks:
        every = costs(run, front)
        if len(run.objectives) > 1:
            marks[pareto.knee_row(every)].append("knee")
        for name, place in zip(run.objectives, every.argmin(axis=0), strict=True):
            marks[place].append(f"best {name}")
    for place in np.flatnonzero((front["design"] == BASELINE) & run.case.search.baseline):
        marks[place].append("baseline")
    is_sweep = run.info["kind"] == "sweep"
    bounds = [
        [
            f"{name}={side}"
            for v in run._variables
            for name, side in bounds_reached(v, row, is_sweep)
        ]
        for row in front.to_dict("records")
    ]
    return front.assign(mark=list(map("; ".join, marks)), on_bound=list(map("; ".join, bounds)))


def with_gains(evidence: Evidence, front: pd.DataFrame) -> pd.DataFrame:
    """With `NAME_gain`, under the case's own model, and in a robust run `NAME_gain_mean`."""
    run, names, added = evidence.run, list(evidence.run.objectives), {}
    own, shown = evidence.gains(front, names), evidence.gains(front)
    for k, name in enumerate(names):
        # The tables leave a share of zero blank.
        added[f"{name}_gain"] = own[:, k] if evidence.baseline[name] else np.nan
        if run._plan.ranking is Ranking.MEAN:
            added[added_column(name, "_gain_mean", run.metrics)] = shown[:, k]
    return front.assign(**added)


def with_bands(evidence: Evidence, examiner: Examiner, front: pd.DataFrame) -> pd.DataFrame:
    """With the 80 % bands of the checked designs, on their gains and on their values."""
    run, checked = evidence.run, front[[evidence.is_checked(one) for one in front["design"]]]
    below, above, change = error_bands(examiner, checked.to_dict("records"))
    reach, added = change / evidence.own_divisor, {}
    for k, (name, shown) in enumerate(zip(run.objectives, run._plan.shown, strict=True)):
        added[f"{name}_gain_low"] = checked[f"{name}_gain"] - reach[:, k] + 0.0
        added[f"{name}_gain_high"] = checked[f"{name}_gain"] + reach[:, k] + 0.0
        added[added_column(name, "_low", run.metrics)] = checked[shown] - below[:, k]
        added[added_column(name, "_high", run.metrics)] = checked[shown] + above[:, k]
    return front.assign(**added)


def with_spreads(evidence: Evidence, checks: pd.DataFrame, front: pd.DataFrame) -> pd.DataFrame:
    """With what the cross-check found, and each objective's columns side by side."""
    run = evidence.run
    front = front.join(under_every_model(run, checks), on="design")
    rows = [row for row in front.to_dict("records") if evidence.is_checked(row["design"])]
    changes = {row["design"]: evidence.changes(row) for row in rows}
    for k, column in enumerate(name + LEAST_GAIN for name in run.objectives):
        if column not in front:
            front[column] = front["design"].map({n: found[k].least for n, found in changes.items()})
    ends = GAIN_SUFFIXES[0], LEAST_GAIN, *GAIN_SUFFIXES[1:]
    last = [*(name + end for name in run.objectives for end in ends), "stays_feasible"]
    return front[[*front.columns.drop(last), *last]]
