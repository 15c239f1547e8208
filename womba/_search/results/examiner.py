"""Evaluate designs of a run's tables again, to finish the run or to choose from it."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from womba._errors import warn
from womba._judgement.assessment import BASELINE, Assessment, Skip
from womba._metrics.functions import costly_names
from womba._metrics.names import leaves, under_condition
from womba._search.problem.evaluation import Evaluator, Question, Trial
from womba._search.problem.scoring import Outcome, Scorer
from womba._search.problem.variables import numbers
from womba._search.stored.run import Row, StoredRun
from womba._search.workers.dispatch import Workers
from womba._trust.credible import OWN_MODEL


class Examiner:
    """Asks `workers` about rows. The metrics in `fixed` cannot be worked out again.

    They are the user's functions that are costly, or that are not at hand.
    """

    def __init__(self, run: StoredRun, workers: Workers, fixed: Collection[str]) -> None:
        self.run, self.workers, self.fixed = run, workers, fixed

    def trial(self, row: Row, afresh: bool = False) -> Trial:
        """The row's design, with its recorded values or, `afresh`, only those that are fixed."""
        names = self.fixed if afresh else self.run.metrics
        # A blank that is fixed stays blank, so that a function that failed is not called again.
        known = {n: float(row[n]) for n in names if n in self.fixed or math.isfinite(row[n])}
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
        steps = self._every_check, self._own_check, self._other_checks
        outcomes = {}
        for step in steps:
            if lot := [row for row in rows if self._next_step(row) == step]:
                for row, assessment in zip(lot, step(lot), strict=True):
                    outcomes[row["design"]] = self._added_to(row, self._scorer.outcome(assessment))
        return [outcomes[row["design"]] for row in rows]

    def _next_step(self, row: Row) -> Callable[[list[Row]], list[Assessment]]:
        if row["violation"] > 0:
            return self._every_check
        return self._own_check if math.isnan(row[self._deferred[0]]) else self._other_checks

    def _every_check(self, rows: list[Row]) -> list[Assessment]:
        return self.ask(rows, self._scorer.question, afresh=True)

    def _own_check(self, rows: list[Row]) -> list[Assessment]:
        found = self.ask(rows, Question({OWN_MODEL: self._deferred}))
        more = any(names for model, names in self._costly.metrics.items() if model != OWN_MODEL)
        return [one._replace(skipped=Skip.OTHER_MODELS if more else None) for one in found]

    def _other_checks(self, rows: list[Row]) -> list[Assessment]:
        return self.ask(rows, self._costly)

    @property
    def _deferred(self) -> list[str]:
        return self.run._plan.deferred

    @cached_property
    def _costly(self) -> Question:
        """The search's own question, but only for the metrics that it put off."""
        usual = self._scorer.question
        metrics = {
            m: [n for n in names if n in self._deferred] for m, names in usual.metrics.items()
        }
        return usual._replace(metrics=metrics)

    def _added_to(self, row: Row, outcome: Outcome) -> Outcome:
        """The outcome, with every value that the row already has."""
        pairs = zip((row[name] for name in self.run._plan.recorded), outcome.values, strict=True)
        return outcome._replace(values=tuple(new if math.isnan(old) else old for old, new in pairs))

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.run._plan, None, self.run.info.get("models_left_out", ()))


def campaign_examiner(run: StoredRun, workers: Workers) -> Examiner:
    """The examiner of a run that is being made, whose workers have the user's functions."""
    return Examiner(run, workers, _fixed(run, costly_names(workers.evaluator.functions)))


@contextmanager
def stored_examiner(run: StoredRun) -> Iterator[Examiner]:
    """The examiner of a run that was opened from its folder."""
    fixed = _fixed(run, run._plan.functions)
    workers = Workers(Evaluator(run._plan, fixed), 1, None, warn, quiet=True)
    try:
        yield Examiner(run, workers, fixed)
    finally:
        workers.close()


def _fixed(run: StoredRun, functions: Collection[str]) -> list[str]:
    """The columns of these functions, and of any formula that needs one that was not recorded."""

    def is_fixed(name: str) -> bool:
        if name in functions or under_condition(run.case, name)[1] in functions:
            return True
        needed = (leaf for leaf in leaves(run.case, name, functions) if leaf[1] in functions)
        return any(".".join(filter(None, leaf)) not in run.metrics for leaf in needed)

    return list(filter(is_fixed, run.metrics)) if functions else []
