"""The sweep: every point of a grid, with the last key changing fastest."""

import math
import time
from itertools import islice, product

from womba._search.campaign import Campaign
from womba._search.problem.evaluation import Trial
from womba._search.problem.scoring import Outcome, Scorer
from womba._search.problem.variables import cells
from womba._search.progress import progress_bar

# Batches grow until they take about this long, which is the most that a crash can lose.
_BATCH_S = 1.0


def sweep_grid(campaign: Campaign) -> None:
    """Evaluate the points that the journal does not yet have."""
    plan, folder, workers = campaign.plan, campaign.folder, campaign.workers
    done = sum(1 for _ in campaign.journal.recover())
    sizes = [len(variable.choices) for variable in plan.variables]
    total = math.prod(sizes)
    campaign.begin(total - done, total - done)
    scorer = Scorer(plan)
    _record_baseline(campaign, scorer)
    points = islice(product(*map(range, sizes)), done, None)
    size = workers.size
    with progress_bar("design", total, campaign.show_progress) as advance:
        while batch := list(islice(points, size)):
            began = time.monotonic()
            found = workers.evaluate([Trial(x) for x in batch], scorer.question)
            outcomes = [scorer.outcome(assessment) for assessment in found]
            campaign.journal.append(0, [cells(plan.variables, x) for x in batch], outcomes)
            done += len(batch)
            advance(done, "")
            if time.monotonic() - began < _BATCH_S / 2:
                size *= 2
    folder.info["stopped_by"] = "every design tried"


def _record_baseline(campaign: Campaign, scorer: Scorer) -> None:
    """Store the baseline in run.json, so that evaluations.csv holds only the grid's points."""
    plan, folder = campaign.plan, campaign.folder
    stored = None
    if row := folder.info.get("baseline"):
        values = tuple(math.nan if row[name] is None else row[name] for name in plan.metrics)
        stored = Outcome(
            values, math.inf if row["violation"] is None else row["violation"], row["reason"]
        )
    today = scorer.outcome(campaign.assess_baseline(stored))
    own = [0, *campaign.baseline.cells, *campaign.baseline_outcome(today, stored).cells]
    # JSON has no NaN or infinity.
    own = [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in own]
    folder.update(baseline=dict(zip(plan.columns, own, strict=True)))
