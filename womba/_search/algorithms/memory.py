"""A cache of the results of every design that a search has evaluated."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from womba._arrays import Floats
from womba._search import pareto
from womba._search.algorithms.staging import Stages
from womba._search.problem.plan import Ranking
from womba._search.problem.scoring import Outcome, Scorer


class Results(NamedTuple):
    """A row for each design. A failed one has infinite costs and violation."""

    costs: Floats
    violations: Floats
    excesses: Floats  # past each limit, as a share of it; negative is within, NaN unknown


class Memory:
    """The costs and violation of each design tried, so that none is evaluated twice."""

    def __init__(self, scorer: Scorer, objectives: int, stages: Stages | None) -> None:
        self._scorer, self._stages = scorer, stages
        # Least gains are 0 at the baseline. Shift their costs by -1, so that `search.tolerance` is
        # relative to the objective, as in any other search.
        self._offset = -1.0 if scorer.ranking is Ranking.LEAST_GAIN else 0.0
        self._scores: dict[bytes, list[float]] = {}
        self.feasible = 0
        self.best = np.full(objectives, np.inf)

    def __len__(self) -> int:
        return len(self._scores)

    def designs(self) -> Floats:
        """Every design tried."""
        return np.array([np.frombuffer(key) for key in self._scores])

    def unseen(self, designs: Floats) -> Floats:
        """The designs that have not been tried, each once."""
        rows = {x.tobytes(): k for k, x in enumerate(designs)}
        return designs[[k for key, k in rows.items() if key not in self._scores]]

    def add(self, designs: Floats, outcomes: Sequence[Outcome]) -> Floats:
        """Remember results, and return the costs of the feasible ones."""
        violations = [outcome.violation for outcome in outcomes]
        excesses = [self._scorer.excesses(outcome.values) for outcome in outcomes]
        if self._stages:
            violations, excesses = (v.tolist() for v in self._stages.estimate(designs, outcomes))
        for x, outcome, violation, past in zip(
            designs, outcomes, violations, excesses, strict=True
        ):
            costs = [self._offset + cost for cost in self._scorer.costs(outcome.values)]
            self._scores[x.tobytes()] = [violation, *costs, *past]
        results = self.recall(designs)
        feasible = results.costs[
            (results.violations == 0) & ~np.isnan(results.excesses).any(axis=1)
        ]
        self.feasible += len(feasible)
        self.best = np.vstack([self.best, feasible]).min(axis=0)
        return feasible

    def recall(self, designs: Floats) -> Results:
        """The results of designs that have been tried."""
        limits_from = 1 + len(self.best)
        scores = np.array([self._scores[x.tobytes()] for x in designs])
        scores = scores.reshape(len(designs), limits_from + len(self._scorer.limits))
        # A NaN would collapse pymoo's front; infinity with a violation is safe.
        scores[np.isinf(scores[:, 0])] = np.inf
        return Results(scores[:, 1:limits_from], scores[:, 0], scores[:, limits_from:])

    def elite(self, count: int) -> Floats:
        """`count` designs to restart from: a spread of the front, then the next best."""
        designs = self.designs()
        costs, violations, _ = self.recall(designs)
        feasible = np.flatnonzero(violations == 0)
        rank = np.zeros(len(designs))
        if costs.shape[1] == 1:
            rank[feasible] = costs[feasible, 0]
        elif len(feasible):
            rank[feasible] = moocore.pareto_rank(costs[feasible])
            front = feasible[pareto.front_rows(costs[feasible])]
            rank[front[pareto.spread_rows(costs[front], count)]] = -1
        return np.asarray(designs[np.resize(np.lexsort([rank, violations])[:count], count)])
