"""Finish a run: write its front, cross-check, design files, verdict and warnings."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd

from womba._case.fluids import left_as_air
from womba._errors import VerdictWarning, WombaWarning, warn
from womba._judgement.assessment import BASELINE
from womba._judgement.decision import Yardstick
from womba._metrics.scores import Scores
from womba._search.campaign import Campaign
from womba._search.problem.scoring import usual_question
from womba._search.progress import progress_bar
from womba._search.results import front_columns
from womba._search.results.candidates import Candidates
from womba._search.results.choice import choose, own_wishes, rows_to_check
from womba._search.results.cross_check import cross_check
from womba._search.results.decide import decide, nothing_feasible
from womba._search.results.design_files import write_designs
from womba._search.results.evidence import Evidence
from womba._search.results.examiner import Examiner, campaign_examiner
from womba._search.results.verdict import as_json, verdict_on
from womba._search.stored.run import Row, StoredRun
from womba._search.stored.tables import table_bytes
from womba._text.cache import read_again
from womba._trust.credible import credible_models, further_models
from womba._trust.validated_range import peak_cautions
from womba._words.cautions import free_stiffness
from womba._words.labels import under
from womba._words.reasons import failure_words
from womba._words.safety import floats, odd_wall
from womba._words.turbine import overload


def write_results(campaign: Campaign) -> None:
    """Write front.csv, checks.csv, designs/ and the verdict, and mark the run as finished."""
    folder = campaign.folder
    if campaign.plan.deferred:
        verify_front(campaign)
    run, folder.info["findings"] = StoredRun(folder.path), []
    examiner = campaign_examiner(run, campaign.workers)
    front, checks = _checked_front(campaign, examiner)
    # Give the run the state that is about to be written, so that the verdict sees it.
    run.front, run.checks, run.info["status"] = front, checks, "finished"
    evidence, wishes, row = Evidence(run), own_wishes(run), None
    # The recommended design's own warnings are given below, and no other design's.
    with warnings.catch_warnings(action="ignore", category=WombaWarning):
        if len(front):
            decision = decide(evidence, front, wishes, choose(evidence, front, wishes))
            is_own = decision.design == BASELINE
            row = evidence.baseline if is_own else run._find(decision.design).to_dict()
        else:
            decision = nothing_feasible(evidence, wishes, run.nearest.to_dict())
        verdict = verdict_on(decision)
    write_designs(run, [*front.to_dict("records"), *filter(None, [row])])
    folder.write("front.csv", table_bytes(front))
    others = [*_findings(campaign, examiner, row), *folder.info["findings"]]
    repeated = [warning] if (warning := verdict._words.warning) else []
    done = {"findings": [*repeated, *others], "verdict": as_json(verdict)}
    folder.update(status="finished", evaluations=len(run.evaluations), **done)
    for text in repeated:
        warnings.warn(text, VerdictWarning, stacklevel=2)
    for finding in others:
        warn(finding)


def verify_front(campaign: Campaign) -> None:
    """Make the checks that a staged search skipped, until every design of its front has had all."""
    candidates = Candidates(campaign_examiner(StoredRun(campaign.folder.path), campaign.workers))
    with progress_bar("verifying the front", 1, campaign.show_progress, goes_on=True) as advance:
        if candidates.front().empty:
            candidates.settle_least_violation()
        advance(1, f"{len(candidates.settled):,} designs")
    campaign.journal.settle(candidates.settled)


def _checked_front(campaign: Campaign, examiner: Examiner) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Run the cross-check and write checks.csv. Returns the annotated front, and the checks."""
    run, search = examiner.run, campaign.plan.case.search
    front, unchecked = front_columns.with_marks(run, run.front), Evidence(run)
    if (
        not (search.check_designs and len(front))
        or unchecked.yardstick is Yardstick.UNLIKE_CONDITIONS
    ):
        (run.folder / "checks.csv").unlink(missing_ok=True)
        return front_columns.with_gains(unchecked, front), run.checks
    chosen = front.iloc[rows_to_check(unchecked, front, own_wishes(run), search.check_designs)]
    others: list[Row] = [*chosen[chosen["design"] != BASELINE].to_dict("records")]
    checks = _cross_check(campaign, examiner, [unchecked.baseline, *others])
    campaign.folder.write("checks.csv", table_bytes(checks))
    evidence = Evidence(run, checks)
    front = front_columns.with_bands(evidence, examiner, front_columns.with_gains(evidence, front))
    return front_columns.with_spreads(evidence, checks, front), checks


def _cross_check(campaign: Campaign, examiner: Examiner, rows: list[Row]) -> pd.DataFrame:
    """A sweep is checked under the credible models alone."""
    plan, credible = campaign.plan, list(credible_models(campaign.plan.case))
    further = further_models(plan.case, plan.case.search.check_models)
    models = credible + list(further if plan.kind == "optimize" else ())
    campaign.workers.start(len(rows), len(rows))
    with progress_bar("cross-check", len(rows), campaign.show_progress, goes_on=True) as advance:
        checks, failures = cross_check(examiner, rows, models, advance)
    for model in () if plan.robust else credible:
        if failed := failures[model]:
            campaign.folder.info["findings"].append(
                f"{len(failed)} of the {len(rows)} checked designs could not be evaluated "
                f"{under(model)}, which is left out of their gains: {failure_words(failed[0])}"
            )
    return checks


def _findings(campaign: Campaign, examiner: Examiner, row: Row | None) -> list[str]:
    """The warnings that accompany the verdict. `row` is the recommended design's."""
    findings, tried = free_stiffness(campaign.plan.case), examiner.run.evaluations
    failed = tried["reason"][np.isinf(tried["violation"])]
    if len(failed):
        count = f"{len(failed):,} of {len(tried):,} designs failed and count as infeasible"
        findings.append(f"{count}; the first: {failed.iloc[0]}")
    if row is None:
        return findings
    trial = examiner.trial(row, afresh=True)
    if campaign.workers.held_back:
        read_again()
        campaign.workers.aloud(trial, usual_question(campaign.plan))
    scores = campaign.workers.evaluator.scores(trial)
    cautions = _cautions(campaign, scores)
    asked = {"safety_margin", "overall_margin", "rotor_mass_kg"} & set(campaign.plan.metrics)
    if asked and floats(scores.design):
        cautions.append(
            "its blades end far from the tower with no struts, on supports that the check takes "
            "as rigid and weightless; add [[rotor.struts]] before you trust its mass or margin"
        )
    return findings + [f"the recommended design, {row['design']}: {text}" for text in cautions]


def _cautions(campaign: Campaign, scores: Scores) -> list[str]:
    plan, design = campaign.plan, scores.design
    scores.values(name for name in plan.metrics if name not in plan.functions)
    found = peak_cautions(design)
    with suppress(ValueError, ArithmeticError):  # the structural check has said why
        found += filter(None, [overload(design), odd_wall(design), left_as_air(dict(design.case))])
    return found
