"""The search's loop over generations. A resume replays it with the journal's stored results."""

import re
from collections import deque
from typing import TYPE_CHECKING

import numpy as np

from womba._arrays import Floats
from womba._case.study import senses
from womba._errors import InputError
from womba._judgement.assessment import Assessment
from womba._search import pareto
from womba._search.algorithms.memory import Memory
from womba._search.algorithms.staging import Stages
from womba._search.algorithms.stopping import Stopping
from womba._search.campaign import Campaign
from womba._search.problem.evaluation import Trial
from womba._search.problem.plan import Ranking
from womba._search.problem.scoring import Outcome
from womba._search.problem.space import Space
from womba._search.problem.variables import cells
from womba._search.progress import progress_bar
from womba._search.stored.journal import Entry
from womba._trust.credible import OWN_MODEL
from womba._words.reasons import recorded_reason

if TYPE_CHECKING:
    from womba._search.algorithms.evolution import Searcher

BREEDING = "screened"
_NUMBER = r"[-+]?[\d.]+(e[-+]?\d+)?"


class AllDesignsFailed(Exception):
    """The baseline and the whole first generation failed with one error."""


class SearchLoop:
    """One search, which continues from the end of its journal."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._case = campaign.plan.case
        self._space = Space(campaign.plan.variables)
        self._seed_design = self._space.tidy(np.array([campaign.baseline.nearest], dtype=float))
        self._record = deque(campaign.journal.recover())
        self._recorded = self._record[-1].generation if self._record else 0
        if self._recorded > self._case.search.generations:
            problem = f"already has {self._recorded} generations"
            raise InputError(f"{campaign.folder.path}: {problem}; ask for at least as many")

    def run(self) -> None:
        """Search until a stopping rule holds."""
        campaign, settings = self._campaign, self._case.search
        left = settings.population * (settings.generations - self._recorded)
        campaign.begin(left, settings.population)
        campaign.journal.unsettle()
        # pymoo loads only now, while the workers start.
        from womba._search.algorithms.evolution import algorithm_name

        # A run that was begun before children were screened must replay as it began.
        breeding = campaign.folder.info.get("breeding", "blind" if self._recorded else BREEDING)
        campaign.folder.update(algorithm=algorithm_name(self._case), breeding=breeding)
        self._take_baseline()
        # The user may have deleted rows since the restart, to repair a damaged journal.
        generation = min(campaign.folder.info.get("restarted_after", 0), self._recorded)
        searcher, stopping = self._start(generation)
        with progress_bar("generation", settings.generations, campaign.show_progress) as advance:
            while self._record or not (reason := self._reason(stopping, generation)):
                generation += 1
                asked = searcher.ask() if searcher else self._seed_design
                new = self._memory.unseen(asked)
                outcomes = self._replay(new, generation)
                if outcomes is None:
                    self._note_divergence(generation)
                    generation = self._recorded
                    searcher, stopping = self._start(generation)
                    continue
                outcomes += self._evaluate(new[len(outcomes) :], generation)
                stopping.note(self._memory.add(new, outcomes))
                if searcher:
                    searcher.tell(self._memory.recall(asked))
                advance(generation, self._summary())
        campaign.folder.info.update(generations=generation, stopped_by=reason)

    def _take_baseline(self) -> None:
        """Evaluate the baseline, and set up all that rests on it."""
        campaign, objectives = self._campaign, len(senses(self._case))
        stored = self._record.popleft().outcome if self._record else None
        self._baseline = campaign.assess_baseline(stored)
        self._scorer = scorer = campaign.scorer(self._baseline)
        own = campaign.baseline_outcome(scorer.outcome(self._baseline), stored)
        if stored is None:
            campaign.journal.append(0, [campaign.baseline.cells], [own])
        self._stages = None
        if campaign.plan.deferred:
            self._stages = Stages(scorer, self._space, self._case.search.population, objectives)
        self._memory = Memory(scorer, objectives, self._stages)
        if campaign.baseline.inside:
            self._memory.add(self._seed_design, [own])

    def _start(self, generation: int) -> tuple["Searcher | None", Stopping]:
        """Set up the algorithm: afresh at 0, or else on the designs stored up to `generation`."""
        from womba._search.algorithms.evolution import Searcher

        settings, space = self._case.search, self._space
        stored = self._take(generation)
        designs = np.array([entry.numbers for entry in stored]).reshape(-1, len(space.low))
        self._memory.add(designs, [entry.outcome for entry in stored])
        costs, violations, _ = self._memory.recall(self._memory.designs())
        stopping = Stopping(settings, costs[violations == 0])
        if not space.dimensions:
            return None, stopping
        random = np.random.default_rng([settings.seed, generation])
        if generation:
            first = self._memory.elite(settings.population)
        else:
            drawn = space.designs(space.sample(settings.population - 1, random))
            first = np.vstack([self._seed_design, drawn])
        screened = self._campaign.folder.info["breeding"] == "screened"
        searcher = Searcher(self._case, space, first, int(random.integers(2**62)), screened)
        if generation:
            searcher.tell(self._memory.recall(searcher.ask()))
        return searcher, stopping

    def _take(self, generation: int) -> list[Entry]:
        """Remove the record's entries up to this generation, and return them."""
        entries = []
        while self._record and self._record[0].generation <= generation:
            entries.append(self._record.popleft())
        return entries

    def _replay(self, new: Floats, generation: int) -> list[Outcome] | None:
        """The stored outcomes of the leading designs, or None if the journal has other designs."""
        stored = self._take(generation)
        # Only the record's last generation can have been cut short.
        fits = len(stored) == len(new) or (len(stored) < len(new) and not self._record)
        designs = np.array([entry.numbers for entry in stored]).reshape(-1, new.shape[1])
        if fits and self._space.same(designs, new[: len(stored)]):
            return [entry.outcome for entry in stored]
        self._record.extendleft(reversed(stored))
        return None

    def _evaluate(self, designs: Floats, generation: int) -> list[Outcome]:
        if not len(designs):
            return []
        campaign, rows = self._campaign, designs.tolist()
        question = self._scorer.question._replace(
            gate=self._stages.gate() if self._stages else None
        )
        found = campaign.workers.evaluate([Trial(x) for x in rows], question)
        if generation == 1 and not self._recorded:
            _stop_if_all_failed([self._baseline, *found])
        outcomes = [self._scorer.outcome(assessment) for assessment in found]
        variables = campaign.plan.variables
        campaign.journal.append(generation, [cells(variables, x) for x in rows], outcomes)
        return outcomes

    def _note_divergence(self, generation: int) -> None:
        folder = self._campaign.folder
        folder.update(restarted_after=self._recorded)
        folder.warn(
            f"the replay parts from the record in generation {generation} (another pymoo, or "
            f"another processor?); the search goes on from the designs of the {self._recorded} "
            "stored generations, so it differs from an unbroken run"
        )

    def _reason(self, stopping: Stopping, generation: int) -> str:
        return (
            "every design tried"
            if len(self._memory) >= self._space.count
            else stopping.reason(generation)
        )

    def _summary(self) -> str:
        memory, objectives = self._memory, senses(self._case)
        passed = "promising" if self._stages else "feasible"
        counts = f"{len(memory):,} designs, {memory.feasible:,} {passed}"
        if not memory.feasible:
            return counts
        first = self._campaign.plan.shown[0]
        if self._scorer.ranking is Ranking.LEAST_GAIN:
            return f"{counts}, best least gain in {first} {-1 - memory.best[0]:+z.1%}"
        return f"{counts}, best {first} {memory.best[0] * pareto.signs(objectives)[0]:.4g}"


def _stop_if_all_failed(assessments: list[Assessment]) -> None:
    """Raise if all the designs failed under their own model, in the same way."""
    failures = [one.readings[OWN_MODEL].failure for one in assessments]
    # An error's message may quote the design's own numbers.
    kinds = {f and (f.cause, f.metric, re.sub(_NUMBER, "", f.message)) for f in failures}
    if len(kinds) == 1 and None not in kinds:
        reason = recorded_reason(assessments[0])
        raise AllDesignsFailed(
            f"the baseline and the whole first generation failed alike: {reason}"
        )
