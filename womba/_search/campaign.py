"""The state that a running search or sweep needs, and the evaluation of its baseline."""

from dataclasses import dataclass

import numpy as np

from womba._judgement.assessment import Assessment, Failure
from womba._metrics.functions import costly_names
from womba._metrics.names import uses
from womba._search.problem.baseline import Baseline
from womba._search.problem.evaluation import Trial
from womba._search.problem.plan import Plan, Ranking
from womba._search.problem.scoring import Outcome, Scorer, baseline_question, models_left_out
from womba._search.stored.drift import NOT_COMPARABLE, changed_check, why_moved
from womba._search.stored.folder import Folder
from womba._search.stored.journal import Journal
from womba._search.workers.dispatch import Workers
from womba._structure import CHECK_VERSION
from womba._trust.credible import OWN_MODEL
from womba._words.labels import under
from womba._words.reasons import OUTSIDE, failure_words


@dataclass(frozen=True)
class Campaign:
    """A plan, and the folder, journal and workers that carry it out."""

    plan: Plan
    baseline: Baseline
    folder: Folder
    journal: Journal
    workers: Workers
    show_progress: bool

    def begin(self, designs: int, widest_batch: int) -> None:
        """Mark the run as under way and start the workers. Call it after all input checks."""
        self.folder.update(status="running")
        self.folder.save_case()
        self.workers.start(designs, widest_batch)

    def assess_baseline(self, stored: Outcome | None) -> Assessment:
        """On a resume, a costly function's value comes from `stored`."""
        plan, known = self.plan, {}
        if stored and (costly := costly_names(plan.functions)):
            values = zip(plan.metrics, stored.values, strict=False)
            known = {n: v for n, v in values if np.isfinite(v) and uses(plan.case, n, costly)}
        return self.workers.aloud(Trial(None, known), baseline_question(plan))

    def scorer(self, baseline: Assessment) -> Scorer:
        """What scores the run's designs. It records the models that have no part in that."""
        plan, folder = self.plan, self.folder
        left_out = models_left_out(plan, baseline, self.workers.evaluate)
        if plan.robust:
            folder.update(models_left_out=list(left_out))
        for model, failure in left_out.items():
            self._warn_of_baseline(model, "that model has no part in the ranking", failure)
        if plan.ranking is Ranking.LEAST_GAIN and (own := baseline.readings[OWN_MODEL].failure):
            self._warn_of_baseline(OWN_MODEL, "gains are counted from zero", own)
        return Scorer(plan, baseline, left_out)

    def _warn_of_baseline(self, model: str, rule: str, failure: Failure) -> None:
        problem = f"the baseline cannot be evaluated {under(model)}"
        self.folder.warn(f"{problem}, so {rule}: {failure_words(failure)}")

    def baseline_outcome(self, today: Outcome, stored: Outcome | None) -> Outcome:
        """The baseline's row. On a resume that is `stored`, with a warning if the two differ."""
        if stored is not None:
            self._check_against(stored, today)
            return stored
        if self.plan.kind == "sweep" or self.baseline.inside:
            return today
        return today._replace(reason="; ".join(filter(None, [today.reason, OUTSIDE])))

    def _check_against(self, stored: Outcome, today: Outcome) -> None:
        """Warn if the run's designs are no longer scored as they were, and say why."""
        plan, info = self.plan, self.folder.info
        if remark := changed_check(plan, info, CHECK_VERSION):
            self.folder.warn(remark)
        same = np.isclose(today.values, stored.values, rtol=1e-4, atol=0, equal_nan=True)
        if not same.all():
            moved = [name for name, is_same in zip(plan.metrics, same, strict=False) if not is_same]
            moved = moved or plan.metrics  # only under the other credible models
            self.folder.warn(
                f"the baseline's metrics are not those on record ({', '.join(moved)}), as "
                f"{why_moved(plan, moved, info, CHECK_VERSION)}; {NOT_COMPARABLE}"
            )
