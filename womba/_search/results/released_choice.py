"""The order of preference of version 0.2, which a run that it began still follows."""

import numpy as np
import pandas as pd

from womba._arrays import Indexes
from womba._judgement.gains import ROUNDING
from womba._search import pareto
from womba._search.results.evidence import Evidence
from womba._search.stored.run import Row, costs

RULE = "by confidence"
_LEAST_FACTOR = 1e-4  # added to each gain, so that a zero gain does not zero the product


def ranked_rows(evidence: Evidence, front: pd.DataFrame) -> Indexes:
    """The designs with no loss, by the product of their gains; or else the others, by the knee."""
    run, gains = evidence.run, evidence.gains(front)
    kept = (gains >= -ROUNDING).all(axis=1) & (gains > ROUNDING).any(axis=1)
    if kept.any():
        ranked = -costs(run, front) if run._plan.robust else gains
        product = np.log(np.maximum(ranked, 0) + _LEAST_FACTOR).sum(axis=1)
        order = np.lexsort([-product, (ranked < -ROUNDING).any(axis=1)])
    else:
        order = np.argsort(pareto.from_ideal(costs(run, front)), kind="stable")
        kept = (gains.sum(axis=1) > ROUNDING) | (evidence.baseline["violation"] != 0)
    return np.asarray(order[np.asarray(kept)[order]])


def by_confidence(evidence: Evidence, rows: list[Row]) -> list[Row]:
    """First the designs with a gain to trust, and of those the ones whose gains all models keep."""

    def doubts(row: Row) -> tuple[bool, bool]:
        changes = evidence.changes(row)
        gains = [one for one in changes if one.gain > 0]
        has_no_loss = all(one.gain >= 0 for one in changes)
        survives = (all if has_no_loss else any)(one.least > 0 for one in gains)
        return not any(one.is_trusted_gain for one in gains), not survives

    checked = all(evidence.is_checked(row["design"]) for row in rows)
    return sorted(rows, key=doubts) if checked else rows
