"""Which design of a front to recommend. docs/choosing.md gives the rules in words."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from womba._arrays import Floats, Indexes, Mask
from womba._judgement.assessment import BASELINE, Limit
from womba._judgement.decision import Yardstick
from womba._judgement.gains import ROUNDING
from womba._metrics.table import can_change_sign
from womba._search import pareto
from womba._search.results import released_choice
from womba._search.results.evidence import Evidence, yardstick
from womba._search.stored.folder import TODAYS_CHOICE
from womba._search.stored.run import Row, StoredRun, costs, shown_costs

MOST_STRUCTURES = 8  # the most designs to try in looking for one that passes the structural check


class Wishes(NamedTuple):
    """How to choose. `can_keep` says whether the baseline is feasible, and within the `limits`.

    `rule` is that of run.json's `recommends`, where "" is the knee alone.
    """

    weights: Mapping[str, float]
    can_keep: bool
    rule: str = TODAYS_CHOICE
    limits: tuple[Limit, ...] = ()


def own_wishes(run: StoredRun) -> Wishes:
    """Those by which a run makes its own recommendation."""
    weights = run.case.objectives.weights or {}
    return Wishes(weights, yardstick(run) is Yardstick.BASELINE, run.info.get("recommends", ""))


def weighted_scores(run: StoredRun, table: pd.DataFrame, weights: Mapping[str, float]) -> Floats:
    """The weighted sum of the logarithms of the objectives, signed so that more is better.

    An objective that can be zero or negative counts by its share of the range of the run's front.
    """
    signs = pareto.signs(run.objectives)
    values, front = (shown_costs(run, one) * signs for one in (table, run.front))
    front = front if len(front) else values
    scores = np.zeros(len(table))
    for k, name in enumerate(run.objectives):
        if not weights.get(name):
            continue
        if can_change_sign(name) or front[:, k].min() <= 0:
            worth = values[:, k] / (np.ptp(front[:, k]) or np.ptp(values[:, k]) or 1.0)
        else:
            worth = np.log(np.maximum(values[:, k], 1e-300))
        scores -= signs[k] * weights[name] * worth
    return scores


def ranked_rows(evidence: Evidence, front: pd.DataFrame, wishes: Wishes) -> Indexes:
    """The rows of a front that may be recommended, best first, before any cross-check."""
    run, rows = evidence.run, np.arange(len(front))
    if wishes.weights:
        return np.argsort(-weighted_scores(run, front, wishes.weights), kind="stable")
    if _is_released_rule(evidence, wishes):
        return released_choice.ranked_rows(evidence, front)
    if wishes.can_keep and wishes.rule:
        gains = evidence.gains(front)
        no_worse = (gains >= -ROUNDING).all(axis=1) & (gains > ROUNDING).any(axis=1)
        rows = rows[no_worse] if no_worse.any() else rows
    return rows[np.argsort(pareto.from_ideal(costs(run, front)[rows]), kind="stable")]


def rows_to_check(evidence: Evidence, front: pd.DataFrame, wishes: Wishes, count: int) -> list[int]:
    """The rows to cross-check.

    In order of priority: the best candidate, the knee and the extremes, the candidate that gains
    most in all, a spread of the candidates, and a spread of the whole front.
    """
    every, rows = costs(evidence.run, front), ranked_rows(evidence, front, wishes)
    whole, marked = pareto.spread_rows(every, count), 1 + len(evidence.run.objectives)
    wanted = [*rows[:1].tolist(), *whole[:marked]]
    if len(rows) and (wishes.rule or wishes.weights):
        if wishes.can_keep and wishes.rule == TODAYS_CHOICE:
            wanted.append(int(rows[evidence.gains(front)[rows].sum(axis=1).argmax()]))
        wanted += rows[pareto.spread_rows(every[rows], count // 2)].tolist()
    return sorted(list(dict.fromkeys([*wanted, *whole[marked:]]))[:count])


def choose(
    evidence: Evidence, front: pd.DataFrame, wishes: Wishes, check_structure: bool = True
) -> int:
    """The id of the design to recommend, from a front that is not empty."""
    ranked = front.iloc[ranked_rows(evidence, front, wishes)]
    if wishes.weights or not wishes.rule or evidence.yardstick is Yardstick.UNLIKE_CONDITIONS:
        return int(ranked["design"].iloc[0])
    if evidence.is_checked(BASELINE):
        ranked = ranked[[evidence.is_checked(design) for design in ranked["design"]]]
    rows: list[Row] = [*ranked.to_dict("records")]
    if wishes.can_keep and not (rows := _worth_a_change(evidence, rows)):
        # A grid may hold the baseline again, under an id of its own.
        same = front["design"][_is_no_change(evidence.gains(front))]
        return int(same.iloc[0]) if len(same) else BASELINE
    if _is_released_rule(evidence, wishes):
        rows = released_choice.by_confidence(evidence, rows)
    designs = [int(row["design"]) for row in rows]
    unbroken = [design for design in designs if not evidence.broken(design)]
    tried = unbroken[:MOST_STRUCTURES] if check_structure else []
    return next(filter(evidence.is_sound, tried), (unbroken or designs or [BASELINE])[0])


def _worth_a_change(evidence: Evidence, rows: list[Row]) -> list[Row]:
    """The designs with a gain that is not unclear, and the baseline itself if it is among them.

    There are none unless one such design gains more than it loses.
    """
    gains = evidence.gains(pd.DataFrame(rows, columns=evidence.run._plan.shown))
    trusted = (gains > ROUNDING).any(axis=1)
    if evidence.is_checked(BASELINE):
        found = ([one.is_trusted_gain for one in evidence.changes(row)] for row in rows)
        trusted = np.array(list(map(any, found)), bool)
    if not (trusted & (gains.sum(axis=1) > ROUNDING)).any():
        return []
    kept = trusted | _is_no_change(gains)
    return [row for row, is_kept in zip(rows, kept, strict=True) if is_kept]


def _is_no_change(gains: Floats) -> Mask:
    return np.asarray((np.abs(gains) <= ROUNDING).all(axis=1))


def _is_released_rule(evidence: Evidence, wishes: Wishes) -> bool:
    compared = evidence.yardstick in (Yardstick.BASELINE, Yardstick.INFEASIBLE_BASELINE)
    return compared and wishes.rule == released_choice.RULE
