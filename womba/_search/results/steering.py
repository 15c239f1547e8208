"""Choose again from a stored run, by the user's own limits and weights."""

import warnings
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import ValidationError, ValidationInfo, model_validator

from womba._case import keys
from womba._case.fields import CaseTable, as_given
from womba._case.messages import describe
from womba._case.study import Constraints, Weights, check_weights
from womba._errors import InputError, WombaWarning
from womba._judgement.assessment import BASELINE, Limit, limits
from womba._judgement.decision import Decision, Yardstick
from womba._metrics.names import check_names, uses
from womba._search.problem.plan import VERDICT_COLUMNS
from womba._search.results import front_columns
from womba._search.results.candidates import Candidates
from womba._search.results.choice import MOST_STRUCTURES, Wishes, choose, ranked_rows, rows_to_check
from womba._search.results.cross_check import cross_check
from womba._search.results.decide import decide, nothing_feasible
from womba._search.results.evidence import Evidence
from womba._search.results.examiner import Examiner, stored_examiner
from womba._search.stored.run import Row, StoredRun
from womba._trust.credible import FINER_MESH, OWN_MODEL, credible_models


class _Asked(CaseTable):
    limits: Constraints
    weights: Weights

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        check_weights(self.weights, (info.context or {})["objectives"])
        return self


def steer(run: StoredRun, bounds: Mapping[str, Any] | None, weights: Any) -> tuple[Decision, Row]:
    """The decision of `Run.choose`, and its design's row with all that was worked out."""
    if run.evaluations.empty:
        raise InputError(f"{run.folder}: holds no designs yet; resume the run first")
    weights = run.case.objectives.weights or {} if weights is None else weights
    try:
        given = {"limits": {} if bounds is None else as_given(bounds), "weights": weights}
        asked = _Asked.model_validate(given, context={"objectives": list(run.objectives)})
    except ValidationError as error:
        raise InputError(describe(error, "")) from None
    columns = {one: c for limit in limits(asked.limits) for one, c in _columns(run, limit).items()}
    quietly = warnings.catch_warnings(action="ignore", category=WombaWarning)
    with quietly, stored_examiner(run) as examiner:
        _refuse_if_unmeasurable(examiner, [c for c in columns.values() if c not in run.evaluations])
        candidates, evidence = Candidates(examiner, columns), Evidence(run)
        can_keep = evidence.yardstick is Yardstick.BASELINE
        can_keep = can_keep and candidates.is_within_limits(evidence.baseline)
        wishes = Wishes(asked.weights, can_keep, limits=tuple(limits(asked.limits)))
        front = candidates.front(by_shown_values=bool(asked.weights))
        if front.empty and not can_keep:
            if (nearest := candidates.nearest()) is None:
                nearest = run.nearest.to_dict()
                return nothing_feasible(evidence, wishes, nearest), nearest
            return nothing_feasible(evidence, wishes, nearest, candidates.missed(nearest)), nearest
        evidence, front = _examined(evidence, examiner, front, wishes)
        design = choose(evidence, front, wishes) if len(front) else BASELINE
        row = next(iter(front[front["design"] == design].to_dict("records")), evidence.baseline)
        decision = decide(evidence, front, wishes, design)
        decision.undecided = 0  # every one that mattered has now been checked
        if decision.is_ruled_out and decision.sound_alternative in (None, BASELINE):
            behind = _next_that_is_sound(candidates, examiner, wishes, design)
            decision.sound_alternative = decision.sound_alternative if behind is None else behind
        return decision, row


def _next_that_is_sound(
    candidates: Candidates, examiner: Examiner, wishes: Wishes, design: int
) -> int | None:
    """Look behind a design that fails, where a front of one objective has no other to offer."""
    run = examiner.run
    for _ in range(MOST_STRUCTURES):
        candidates.drop(design)
        if (front := candidates.front(by_shown_values=bool(wishes.weights))).empty:
            break
        best = front.iloc[ranked_rows(Evidence(run), front, wishes)[:1]].to_dict("records")
        design, models = int(best[0]["design"]), list(credible_models(run.case))
        if Evidence(run, cross_check(examiner, best, models).table).is_sound(design):
            return design
    return None


def _columns(run: StoredRun, limit: Limit) -> dict[Limit, str]:
    """The column that a limit applies to. A limit on a spanwise curve applies to each point."""
    plan, table, name = run._plan, run.evaluations, limit.metric
    if name in run.objectives:
        return {limit: plan.shown[list(run.objectives).index(name)]}
    if plan.robust and any((name, limit.sign) == (one.metric, one.sign) for one in plan.limits):
        return {limit: limit.worst_column}
    names = next((v.columns for v in run._variables if v.path == name), [name])
    if names[0] in table and name not in VERDICT_COLUMNS:
        if name not in plan.deferred and table[names[0]].isna().all():
            raise InputError(f"limits.{name}: is blank for every design of the run; limit another")
        if table[names[0]].dtype.kind not in "if":
            raise InputError(f"limits.{name}: is not a number, so it cannot have a min or a max")
        return {limit._replace(metric=column): column for column in names}
    if keys.looks_like_a_key(name, run.case.conditions):
        if problem := keys.unknown_key(name):
            raise InputError(f"limits: {problem}")
    else:
        check_names(run.case, [name], plan.functions, "limits")
    if uses(run.case, name, plan.functions):
        mend = "run it again with that among its `metrics`"
        raise InputError(f"limits.{name}: needs a function that the run did not keep; {mend}")
    return {limit: name}


def _refuse_if_unmeasurable(examiner: Examiner, names: list[str]) -> None:
    """Such as a limit on annual energy, in a run with no wind."""
    run = examiner.run
    row = run.nearest.to_dict() if run.front.empty else run.front.to_dict("records")[0]
    for name in names if np.isfinite(row.get("violation", 0.0)) else ():
        try:
            examiner.workers.evaluator.scores(examiner.trial(row)).values([name])
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"limits.{name}: {error}") from None


def _examined(
    stored: Evidence, examiner: Examiner, front: pd.DataFrame, wishes: Wishes
) -> tuple[Evidence, pd.DataFrame]:
    """Cross-check the best candidates, where the run has not, and give them gains and bands."""
    run = stored.run
    if front.empty:  # only the baseline is left
        return stored, front
    places = {*ranked_rows(stored, front, wishes)[:MOST_STRUCTURES].tolist()}
    if wishes.can_keep and not wishes.weights:
        places.update(rows_to_check(stored, front, wishes, MOST_STRUCTURES))
    best = front.iloc[sorted(places)]
    rows: list[Row] = [stored.baseline, *best[best["design"] != BASELINE].to_dict("records")]
    unchecked = [row for row in rows if not stored.is_checked(row["design"])]
    models = [*credible_models(run.case), *[FINER_MESH] * (run.info["kind"] == "optimize")]
    fresh = cross_check(examiner, unchecked, models).table
    # A function's value under another model is not known, and must not pass for the same.
    fresh.loc[fresh["model"] != OWN_MODEL, list(examiner.fixed)] = np.nan
    kept = {row["design"] for row in rows} - {row["design"] for row in unchecked}
    tables = [run.checks[run.checks["design"].isin(kept)], fresh]
    checks = pd.concat([table for table in tables if len(table)], ignore_index=True)
    evidence = Evidence(run, checks)
    front = front_columns.with_gains(evidence, front)
    return evidence, front_columns.with_bands(evidence, examiner, front)
