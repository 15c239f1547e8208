"""Evaluate designs of a run's tables again, to finish the run or to choose from it."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from womba._errors import warn
from womba._judgement.assessment import BASELINE, Assessment, Skip
from womba._metrics.functions import costly_names
from womba._metrics.names import uses
from womba._search.problem.evaluation import Evaluator, Question, Trial
from womba._search.problem.scoring import Outcome, Scorer
from womba._search.problem.variables import numbers
from womba._search.stored.run import Row, StoredRun
from womba._search.workers.dispatch import Workers
from womba._trust.credible import OWN_MODEL


class Examiner:
    """Asks `workers` about rows. The metrics in `fixed` cannot be worked out again.

    They need a function of the user's that is costly, or that is not at hand.
    """

    def __init__(self, run: StoredRun, workers: Workers, fixed: Collection[str]) -> None:
        self.run, self.workers, self.fixed = run, workers, fixed

    def trial(self, row: Row, afresh: bool = False) -> Trial:
        """The row's design, with its recorded values or, `afresh`, only those that are fixed."""
        names = self.fixed if afresh else self.run.metrics
        known = {name: float(row[name]) for name in names if math.isfinite(row[name])}
        own = row["design"] == BASELINE
        return Trial(None if own else numbers(self.run._variables, row), known)

    def ask(
        self, rows: Sequence[Row], question: Question, afresh: bool = False
    ) -> list[Assessment]:
        """The assessment of each row's design."""
        return self.workers.evaluate([self.trial(row, afresh) for row in rows], question)

    def next_check(self, rows: Sequence[Row]) -> list[Outcome]:
        """The outcomes of designs that a staged search skipped, after the next check of each.

        That is the one under its own model, or else those under the others. A design that is
        known to be infeasible gets all at once, since only its violation is then of interest.
        """
        scorer, deferred = self._scorer, self.run._plan.deferred
        wanted = scorer.question.metrics.items()
        costly = {model: [name for name in names if name in deferred] for model, names in wanted}
        is_last = not any(names for model, names in costly.items() if model != OWN_MODEL)
        infeasible = [row for row in rows if row["violation"] > 0]
        hopeful = [row for row in rows if not row["violation"] > 0]
        unchecked = [row for row in hopeful if math.isnan(row[deferred[0]])]
        checked = [row for row in hopeful if not math.isnan(row[deferred[0]])]
        first = self.ask(unchecked, Question({OWN_MODEL: deferred}))
        found = [
            *self.ask(infeasible, scorer.question, afresh=True),
            *(one if is_last else one._replace(skipped=Skip.OTHER_MODELS) for one in first),
            *self.ask(checked, scorer.question._replace(metrics=costly)),
        ]
        outcomes = {
            row["design"]: self._added_to(row, scorer.outcome(assessment))
            for row, assessment in zip([*infeasible, *unchecked, *checked], found, strict=True)
        }
        return [outcomes[row["design"]] for row in rows]

    def _added_to(self, row: Row, outcome: Outcome) -> Outcome:
        """The outcome, with every value that the row already has."""
        pairs = zip((row[name] for name in self.run._plan.recorded), outcome.values, strict=True)
        return outcome._replace(values=tuple(new if math.isnan(old) else old for old, new in pairs))

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.run._plan, None, self.run.info.get("models_left_out", ()))


def campaign_examiner(run: StoredRun, workers: Workers) -> Examiner:
    """The examiner of a run that is being made, whose workers have the user's functions."""
    return Examiner(run, workers, _using(run, costly_names(workers.evaluator.functions)))


@contextmanager
def stored_examiner(run: StoredRun) -> Iterator[Examiner]:
    """The examiner of a run that was opened from its folder."""
    fixed = _using(run, run._plan.functions)
    workers = Workers(Evaluator(run._plan, fixed), 1, None, warn, quiet=True)
    try:
        yield Examiner(run, workers, fixed)
    finally:
        workers.close()


def _using(run: StoredRun, functions: Collection[str]) -> list[str]:
    return [name for name in run.metrics if functions and uses(run.case, name, functions)]
