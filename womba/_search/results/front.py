"""Finish a run: write its front, cross-check, design files, verdict and warnings."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd

from womba._case.fluids import left_as_air
from womba._errors import WombaWarning, warn
from womba._metrics.scores import Scores
from womba._search import pareto
from womba._search.campaign import Campaign
from womba._search.problem.plan import BASELINE, GAIN_SUFFIXES, LEAST_GAIN
from womba._search.problem.variables import Variable, is_condition, numbers
from womba._search.results.choice import choose
from womba._search.results.cross_check import cross_check, under_every_model
from womba._search.results.design_files import write_designs
from womba._search.results.evidence import Evidence, are_rivals
from womba._search.results.gain_bands import gain_bands
from womba._search.results.run import Run
from womba._search.results.verdict import as_json, decide, warning_of
from womba._search.stored.run import costs
from womba._search.stored.tables import table_bytes
from womba._text.cache import read_again
from womba._trust.credible import OWN_MODEL, under
from womba._trust.validated_range import peak_cautions
from womba._words.safety import floats, odd_wall
from womba._words.turbine import overload

# A variable counts as on a bound when it is within this fraction of its range.
ON_BOUND = 0.005


def write_results(campaign: Campaign) -> None:
    """Write front.csv, checks.csv, designs/ and the verdict, and mark the run as finished."""
    folder = campaign.folder
    folder.info["findings"] = []
    run = Run(folder.path)
    front, checks = _checked_front(campaign, run)
    # Give the run the state that is about to be written, so that the verdict sees it.
    run.front, run.checks, run.info["status"] = front, checks, "finished"
    evidence = Evidence(run)
    # The recommended design's own warnings are given below, and no other design's.
    with warnings.catch_warnings(action="ignore", category=WombaWarning):
        row = run.row(choose(evidence, front)).to_dict() if len(front) else None
        verdict = decide(evidence, row)
    write_designs(run, [*front.to_dict("records"), *filter(None, [row])])
    folder.write("front.csv", table_bytes(front))
    findings = [*_findings(campaign, run, row), *folder.info["findings"]]
    findings[:0] = filter(None, [warning_of(verdict)])
    done = {"evaluations": len(run.evaluations), "findings": findings, "verdict": as_json(verdict)}
    folder.update(status="finished", **done)
    for finding in findings:
        warn(finding)


def _checked_front(campaign: Campaign, run: Run) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Run the cross-check and write checks.csv. Returns the annotated front, and the checks."""
    plan, own = campaign.plan, run.baseline
    front = run.front.assign(
        mark=_marks(run), on_bound=_on_bounds(run.front, plan.variables, plan.kind == "sweep")
    )
    for name, sign in zip(run.objectives, pareto.signs(run.objectives), strict=True):
        scale = abs(own[name]) or np.nan
        front[f"{name}_gain"] = sign * (own[name] - front[name].astype(float)) / scale + 0.0
    if not (plan.case.search.check_designs and len(front) and are_rivals(run)):
        (campaign.folder.path / "checks.csv").unlink(missing_ok=True)
        return front, run.checks
    checks = cross_check(campaign, run)
    campaign.folder.write("checks.csv", table_bytes(checks))
    checked = front[front.design.isin(checks.design)]
    front = front.join(under_every_model(run, checks), on="design")
    front = front.join(gain_bands(campaign, run, checked), on="design")
    evidence = Evidence(run, checks)
    changes = {row["design"]: evidence.changes(row) for row in checked.to_dict("records")}
    for k, column in enumerate(name + LEAST_GAIN for name in run.objectives):
        if column not in front:
            front[column] = front.design.map({n: found[k].least for n, found in changes.items()})
    ends = GAIN_SUFFIXES[0], LEAST_GAIN, *GAIN_SUFFIXES[1:]
    last = [*(name + end for name in run.objectives for end in ends), "stays_feasible"]
    return front[[*front.columns.drop(last), *last]], checks


def _marks(run: Run) -> list[str]:
    marks: list[list[str]] = [[] for _ in range(len(run.front))]
    if marks:
        every = costs(run, run.front)
        if len(run.objectives) > 1:
            marks[pareto.knee_row(every)].append("knee")
        for name, row in zip(run.objectives, every.argmin(axis=0), strict=True):
            marks[row].append(f"best {name}")
    for row in np.flatnonzero(run.front["design"] == BASELINE):
        marks[row].append("baseline")
    return ["; ".join(mark) for mark in marks]


def _on_bounds(front: pd.DataFrame, variables: list[Variable], is_sweep: bool) -> list[str]:
    found: list[list[str]] = [[] for _ in range(len(front))]
    for variable in variables:
        low, high, near = variable.low, variable.high, ON_BOUND * (variable.high - variable.low)
        if variable.choices:
            numeric = all(type(choice) in (int, float) for choice in variable.choices)
            if not (is_sweep and numeric) or is_condition(variable.path):
                continue
            low, high, near = min(variable.choices), max(variable.choices), 0.0
        for column in variable.columns[: variable.size] if high > low else ():
            for side, bound in (("min", low), ("max", high)):
                for row in np.flatnonzero(abs(front[column].astype(float) - bound) <= near):
                    found[row].append(f"{column}={side}")
    return ["; ".join(names) for names in found]


def _findings(campaign: Campaign, run: Run, row: dict | None) -> list[str]:
    """The warnings that accompany the verdict. `row` is the recommended design's."""
    findings, tried = [], run.evaluations
    failed = tried["reason"][np.isinf(tried["violation"])]
    if len(failed):
        count = f"{len(failed):,} of {len(tried):,} designs failed and count as infeasible"
        findings.append(f"{count}; the first: {failed.iloc[0]}")
    for model, reason in campaign.workers.evaluator.left_out.items():
        rule = "gains are counted from zero" if model == OWN_MODEL else "that model gives no gains"
        findings.append(f"the baseline cannot be evaluated {under(model)}, so {rule}: {reason}")
    if row is None:
        return findings
    x = None if row["design"] == BASELINE else numbers(campaign.plan.variables, row)
    if campaign.workers.held_back:
        read_again()
        campaign.workers.aloud(x)
    scores = campaign.workers.evaluator.scores(x)
    cautions = _cautions(campaign, scores)
    if {"safety_margin", "rotor_mass_kg"} & set(run.metrics) and floats(scores.design):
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
