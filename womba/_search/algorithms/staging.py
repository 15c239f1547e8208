"""A staged search: which designs get their costly checks, and what it assumes of the others.

The gate is made from the results of earlier generations alone, so a design's fate does not depend
on the number of jobs, and a resume finds the same gate again.
"""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._judgement.assessment import Assessment
from womba._search import pareto
from womba._search.algorithms.allowance import Allowance
from womba._search.problem.scoring import Outcome, Scorer
from womba._search.problem.space import Space

# A design is verified at once if the guess puts it within this many errors of a limit.
_DOUBTFUL = 6.0
_VERIFIED_SHARE = 0.04  # of the others, so that the guess follows the search
_CONTENDERS = 0.25  # of the population


class Gate(NamedTuple):
    """Skips a design that one of `bar`, the costs of some feasible designs, beats or equals."""

    scorer: Scorer
    bar: Floats
    allowance: Allowance

    def rules_out(self, assessment: Assessment) -> bool:
        """Until a design is feasible, the search needs every violation to find its way."""
        if not len(self.bar):
            return False
        costs = self.scorer.costs(self.scorer.values(assessment))
        return bool(assessment.breaches or (self.bar <= costs).all(axis=1).any())

    def verifies(self, x: Sequence[float], assessment: Assessment) -> bool:
        """Whether the guess leaves it in doubt; or else a fixed draw, by the design's numbers."""
        values, design = self.scorer.values(assessment), np.array([x], "<f8")
        guessed = self.scorer.excesses(values, own_model=True) + self.allowance.guess(design)[0]
        doubtful = np.abs(guessed) < _DOUBTFUL * self.allowance.error
        unverified = np.isnan(self.scorer.excesses(values))
        drawn = zlib.crc32(design.tobytes()) < _VERIFIED_SHARE * 2**32
        return bool(drawn or (doubtful & unverified).any())


class Stages:
    """What a staged search has learnt: its best designs, and the allowance for the other models.

    The allowance stands in for their checks until the search ends.
    """

    def __init__(self, scorer: Scorer, space: Space, population: int, objectives: int) -> None:
        self._scorer, self._allowance = scorer, Allowance(space, len(scorer.limits))
        self._count = max(round(_CONTENDERS * population), 1)
        self._contenders = np.empty((0, objectives))

    def gate(self) -> Gate:
        """For the next generation.

        The bar is not the front itself, but the last rank of the best few designs. With only the
        front checked, a population would fill with designs that look good and do not hold.
        """
        ranks = pareto.ranks(self._contenders)
        bar = self._contenders[ranks == ranks.max(initial=0)]
        return Gate(self._scorer, bar, self._allowance)

    def estimate(self, designs: Floats, outcomes: Sequence[Outcome]) -> tuple[Floats, Floats]:
        """Learn from these designs, and return the violations and excesses to search by.

        An excess is NaN where its check was skipped under every model, and is then taken as met.
        """
        scorer = self._scorer
        shape = len(outcomes), len(scorer.limits)
        violations = np.array([one.violation for one in outcomes])
        excesses = np.reshape([scorer.excesses(one.values) for one in outcomes], shape)
        own = np.reshape([scorer.excesses(one.values, own_model=True) for one in outcomes], shape)
        verified = np.isfinite(excesses).all(axis=1) & np.isfinite(violations)
        near = verified & (own <= 0).all(axis=1)  # far past a limit, the gap is another
        self._allowance.learn(designs[near], (excesses - own)[near])

        unverified = np.isnan(excesses)
        guessed = own + self._allowance.guess(designs)
        added = np.maximum(guessed, 0) - np.maximum(own, 0)
        violations = np.nan_to_num(violations, posinf=np.inf)
        violations += np.nansum(added * unverified, axis=1)
        excesses = np.where(unverified, guessed, excesses)

        passed = (violations == 0) & np.isfinite(excesses).all(axis=1)
        costs = [scorer.costs(outcomes[k].values) for k in np.flatnonzero(passed).tolist()]
        self._keep_best(np.reshape(costs, (-1, self._contenders.shape[1])))
        return violations, excesses

    def _keep_best(self, costs: Floats) -> None:
        """Keep whole ranks of the Pareto order, until they hold enough designs."""
        both = np.vstack([self._contenders, costs])
        if len(both):
            ranks = pareto.ranks(both)
            self._contenders = both[ranks <= np.sort(ranks)[: self._count][-1]]
