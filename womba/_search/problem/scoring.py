"""From a design's assessment to its row of the tables, and to the costs that a search lowers."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._case.study import senses
from womba._judgement.assessment import Assessment, Failure, assess
from womba._judgement.gains import Gains, gives_no_power
from womba._search import pareto
from womba._search.problem.evaluation import Question, Trial
from womba._search.problem.plan import Plan, Ranking
from womba._search.problem.space import Space
from womba._trust.credible import OWN_MODEL, credible_models
from womba._words.reasons import recorded_reason

Ask = Callable[[Sequence[Trial], Question], list[Assessment]]
# A model that fails on the baseline and on this many other designs is no use for the problem.
_DESIGNS_TO_CONDEMN_A_MODEL = 8


class Outcome(NamedTuple):
    """A design's `Plan.recorded`, with NaN for a blank, and `Assessment.violation`."""

    values: tuple[float, ...]
    violation: float
    reason: str

    @property
    def cells(self) -> tuple[float | bool | str, ...]:
        """The end of its row: the values, and `feasible`, `violation` and `reason`."""
        return (*self.values, not self.reason, self.violation, self.reason)


def usual_question(plan: Plan, optional: Collection[str] = ()) -> Question:
    """Every metric under the case's own model. In a robust search, what ranks under the others."""
    ranking = [*dict.fromkeys([*senses(plan.case), *plan.case.constraints])]
    others = credible_models(plan.case) if plan.robust else ()
    return Question({OWN_MODEL: plan.metrics} | dict.fromkeys(others, ranking), optional)


def baseline_question(plan: Plan) -> Question:
    """As `usual_question`, but it goes on past a model that fails, to find which do."""
    return usual_question(plan, list(credible_models(plan.case)))


def models_left_out(plan: Plan, baseline: Assessment, ask: Ask) -> dict[str, Failure]:
    """The other credible models that have no part in the ranking, with how each failed.

    A least gain needs the baseline under the model. A mean must not depend on the baseline, so
    there a model is left out only if it fails on a fixed sample of the designs too.
    """
    readings = baseline.readings
    failed = {m: one.failure for m, one in readings.items() if one.failure and m != OWN_MODEL}
    if readings[OWN_MODEL].failure:
        return {}
    if failed and plan.ranking is Ranking.MEAN:
        space = Space(plan.variables)
        sample = space.designs(space.sample(_DESIGNS_TO_CONDEMN_A_MODEL, np.random.default_rng(0)))
        for found in ask([Trial(x) for x in sample.tolist()], baseline_question(plan)):
            for model, reading in found.readings.items():
                if not reading.failure:
                    failed.pop(model, None)
    return failed


class Scorer:
    """Makes outcomes. A robust search gives its `baseline`, and the models that are `left_out`.

    Such a model still holds a design to the constraints, if it can evaluate that design.
    """

    def __init__(
        self, plan: Plan, baseline: Assessment | None = None, left_out: Collection[str] = ()
    ) -> None:
        self.question = usual_question(plan, list(left_out))
        self.limits, self.ranking = plan.limits, plan.ranking
        self._metrics, self._objectives = plan.metrics, list(senses(plan.case))
        self._models = [model for model in self.question.metrics if model not in left_out]
        place = {name: k for k, name in enumerate(plan.recorded)}
        self._blanks = (math.nan,) * len(place)
        self._place, self._ranked = place, plan.ranked
        self._judged = [place[plan.column_of(limit)] for limit in self.limits]
        self._own = [place[limit.metric] for limit in self.limits]
        signs = pareto.signs(senses(plan.case))
        self._signs = [-1.0] * len(signs) if self.ranking is Ranking.LEAST_GAIN else signs.tolist()
        self.gains: Gains | None = None
        if baseline and plan.robust and plan.case.search.baseline:
            self.gains = Gains(self._by_model(baseline), signs, gives_no_power(plan.case))

    def outcome(self, assessment: Assessment) -> Outcome:
        """The design's row."""
        if excused := self.question.optional:
            assessment = assess(assessment.readings, self.limits, assessment.skipped, excused)
        violation = assessment.violation
        reason = recorded_reason(assessment) if violation else ""
        return Outcome(self.values(assessment), violation, reason)

    def values(self, assessment: Assessment) -> tuple[float, ...]:
        """The design's `Plan.recorded`."""
        own = assessment.readings[OWN_MODEL].values
        values = [own.get(name, math.nan) for name in self._metrics]
        if self.ranking is not Ranking.OWN_MODEL and not assessment.failure:
            table = self._by_model(assessment)
            values += self.gains.least(table).tolist() if self.gains else [math.nan] * len(table.T)
            for limit in self.limits:
                found = assessment.values_of(limit.metric)
                whole = all(model in found for model in self._models)
                values.append(max(found.values(), key=limit.excess) if whole else math.nan)
            if self.ranking is Ranking.MEAN:
                values += mean_of_models(table).tolist()
        return (*values, *self._blanks[len(values) :])

    def costs(self, values: Sequence[float]) -> list[float]:
        """What the search lowers: the values that it ranks by, signed."""
        return [s * values[self._place[n]] for n, s in zip(self._ranked, self._signs, strict=True)]

    def excesses(self, values: Sequence[float], own_model: bool = False) -> list[float]:
        """How far past each limit a design is, as a share of the limit. Negative is within."""
        columns = self._own if own_model else self._judged
        return [limit.excess(values[k]) for k, limit in zip(columns, self.limits, strict=True)]

    def _by_model(self, assessment: Assessment) -> Floats:
        """The objectives, as (model, objective)."""
        unknown: Mapping[str, float] = {}
        readings = (assessment.readings.get(model) for model in self._models)
        rows = (one.values if one and not one.failure else unknown for one in readings)
        return np.array([[row.get(name, math.nan) for name in self._objectives] for row in rows])


def mean_of_models(table: Floats) -> Floats:
    """The mean of (model, objective). A value that no model changes comes back to the last bit."""
    return np.asarray(table[0] + (table - table[0]).mean(axis=0))
