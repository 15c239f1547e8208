"""Decide what the verdict on a design says."""

from collections.abc import Iterator

import pandas as pd

from womba._judgement.assessment import BASELINE, Assessment
from womba._judgement.decision import Decision, Edit, Price, Yardstick
from womba._judgement.gains import ROUNDING, Change
from womba._metrics.names import needs_check
from womba._search.problem.plan import Ranking
from womba._search.problem.variables import bounds_reached
from womba._search.results.choice import MOST_STRUCTURES, Wishes, ranked_rows, weighted_scores
from womba._search.results.evidence import Evidence
from womba._search.stored.run import Row, is_undecided, shown_costs
from womba._trust.credible import FINER_MESH, OWN_MODEL

_MESH_SLACK = 0.02  # of a limit


def nothing_feasible(
    evidence: Evidence, wishes: Wishes, nearest: Row, fault: Assessment | None = None
) -> Decision:
    """The decision when no design will do. `fault` has the limits of a choice that it misses."""
    decision = _blank(evidence, wishes if fault else wishes._replace(limits=()), nearest["design"])
    decision.fault = fault or evidence.whole_fault(nearest)
    return decision


def decide(evidence: Evidence, front: pd.DataFrame, wishes: Wishes, design: int) -> Decision:
    """The decision on a design that was chosen from this front, or on the baseline."""
    row = next(iter(front[front["design"] == design].to_dict("records")), evidence.baseline)
    decision, yardstick = _blank(evidence, wishes, design), evidence.yardstick
    decision.changes = changes = evidence.changes(row)
    decision.structure = structure = evidence.structure(design)
    decision.broken = evidence.broken(design)
    decision.edits = list(_edits(evidence, row))
    decision.off_peak = off_peak = evidence.off_peak(design) if structure.check else None
    if decision.broken or not structure.holds:
        decision.status = "fails"
    elif yardstick is Yardstick.NOTHING:
        decision.status = "found"
    elif all(one.gain == 0 for one in changes) and evidence.baseline["violation"] == 0:
        decision.status = "keep"
    else:
        loses = any(one.gain < 0 for one in changes) or (off_peak and off_peak.loses)
        decision.status = "trade-off" if loses else "better"
    if yardstick is Yardstick.UNLIKE_CONDITIONS:
        return decision
    if evidence.run.case.search.baseline and evidence.baseline["violation"] != 0:
        decision.baseline_fault = evidence.whole_fault(evidence.baseline)
    if decision.is_ruled_out:
        decision.sound_alternative = _sound_alternative(evidence, front, wishes)
    else:
        _on_a_finer_mesh(evidence, decision)
        decision.prices = [] if wishes.weights else _prices(evidence, front, decision)
    if wishes.can_keep and wishes.weights:
        both = pd.DataFrame([row, evidence.baseline])
        chosen, own = weighted_scores(evidence.run, both, wishes.weights)
        decision.baseline_scores_more = bool(own > chosen + ROUNDING)
    if wishes.can_keep and not wishes.weights and all(one.gain == 0 for one in changes):
        decision.passed_over = next(_passed_over(evidence, front), None)
    decision.is_in_doubt = (
        (decision.is_ruled_out and structure.holds_under_own_model)
        or any(one.gain > 0 >= one.least for one in changes if yardstick is Yardstick.BASELINE)
        or decision.passed_over is not None
    )
    return decision


def _blank(evidence: Evidence, wishes: Wishes, design: int) -> Decision:
    run, plan = evidence.run, evidence.run._plan
    asked = [*run.metrics, *(limit.metric for limit in wishes.limits)]
    checked = any(needs_check(run.case, name, plan.functions) for name in asked)
    return Decision(
        "infeasible",
        int(design),
        run.case,
        evidence.yardstick,
        is_sweep=plan.kind == "sweep",
        is_finished=run.info["status"] == "finished",
        is_robust=plan.robust,
        shows_means=plan.ranking is Ranking.MEAN,
        asks_of_structure=plan.kind != "sweep" or checked,
        asks_of_start="start_wind_m_s" in asked,
        undecided=int(is_undecided(run.evaluations).sum()),
        limits=list(wishes.limits),
        weights=dict(wishes.weights),
    )


def _edits(evidence: Evidence, row: Row) -> Iterator[Edit]:
    """Each variable that differs from the baseline's; with no baseline, every one."""
    run, alone = evidence.run, not evidence.run.case.search.baseline
    for variable in run._variables if alone or row["design"] != BASELINE else ():
        before, after = ([one.get(c) for c in variable.columns] for one in (evidence.baseline, row))
        if alone or before != after:
            reached = bounds_reached(variable, row, run.info["kind"] == "sweep")
            bounds = list(dict.fromkeys(side for _, side in reached))
            yield Edit(
                variable.path, [] if alone else before, after, bool(variable.choices), bounds
            )


def _prices(evidence: Evidence, front: pd.DataFrame, decision: Decision) -> list[Price]:
    """The move to the best design of the front in each objective."""
    run, here = evidence.run, front[front["design"] == decision.design]
    if here.empty or len(run.objectives) < 2:
        return []
    names, columns = list(run.objectives), run._plan.shown
    every, own, prices = shown_costs(run, front), shown_costs(run, here)[0], dict[int, Price]()
    for k, place in enumerate(every.argmin(axis=0).tolist()):
        if every[place, k] < own[k]:
            moves = {
                name: (float(here[column].iloc[0]), float(front[column].iloc[place]))
                for name, column in zip(names, columns, strict=True)
            }
            rival = int(front["design"].iloc[place])
            breaks = decision.asks_of_structure and not evidence.structure(rival).holds
            best = Price(rival, [], moves, breaks or bool(evidence.broken(rival)))
            prices.setdefault(place, best).metrics.append(names[k])
    return list(prices.values())


def _sound_alternative(evidence: Evidence, front: pd.DataFrame, wishes: Wishes) -> int | None:
    """The next best by the weights that does not fail, or else the baseline if it does not."""
    designs: list[int] = []
    if wishes.weights:
        ranked = front["design"].iloc[ranked_rows(evidence, front, wishes)].tolist()
        all_known = evidence.run._plan.robust or not evidence.is_checked(BASELINE)
        designs = [one for one in ranked if all_known or evidence.is_checked(one)]
    designs = designs[:MOST_STRUCTURES] + [BASELINE] * wishes.can_keep
    return next(filter(evidence.is_sound, designs), None)


def _on_a_finer_mesh(evidence: Evidence, decision: Decision) -> None:
    """A search can profit from a coarse mesh. A design that sits on a limit may just cross it."""
    before, after = (evidence.under(one, FINER_MESH) for one in (BASELINE, decision.design))
    if after is None:
        return
    breaches = evidence.fault(after).breaches
    decision.broken_on_finer_mesh = [b for b in breaches if b.limit.excess(b.value) > _MESH_SLACK]
    if before is None or evidence.yardstick is not Yardstick.BASELINE:
        return
    for one in decision.changes:
        (old, new), finer = one.by_model[OWN_MODEL], after[one.metric] - before[one.metric]
        if one.is_trusted_gain and finer * (new - old) <= 0:
            decision.lost_on_finer_mesh.append(one.metric)


def _passed_over(evidence: Evidence, front: pd.DataFrame) -> Iterator[tuple[int, Change]]:
    """The gains that are lost under a credible model, of designs that look better on balance."""
    for row in front.to_dict("records"):
        changes = evidence.changes(row) if evidence.is_checked(row["design"]) else []
        if sum(one.gain for one in changes) > 0:
            yield from ((row["design"], one) for one in changes if one.gain > 0 >= one.least)
