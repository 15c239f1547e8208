"""Evaluate a list of designs from the caller, for `womba.evaluate`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from womba._case import keys
from womba._case.relations import refuse_tied
from womba._errors import InputError, warn
from womba._search.problem.evaluation import Evaluator, Trial
from womba._search.problem.plan import Plan
from womba._search.problem.scoring import Scorer
from womba._search.workers.dispatch import Workers

Designs = pd.DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Any]
_EXAMPLE = 'as in [{"rotor.chord": 0.2}, {"rotor.chord": 0.3}]'


def evaluation_table(plan: Plan, designs: Designs, jobs: int | None) -> pd.DataFrame:
    """The table of `womba.evaluate`."""
    table, listed = _read(designs)
    for name in table.columns:
        _check_key(plan, name)
    changes = [{key: _value(cell) for key, cell in row.items()} for row in listed]
    evaluator = Evaluator(plan)
    evaluator.case._path = plan.case._path  # so that file names are relative to it
    workers, scorer = Workers(evaluator, jobs, None, warn), Scorer(plan)
    try:
        workers.start(len(changes), len(changes))
        assessments = workers.evaluate([Trial(x) for x in changes], scorer.question)
    finally:
        workers.close()
    outcomes = [scorer.outcome(assessment) for assessment in assessments]
    failures = [one.failure[1] for one in assessments if one.failure]
    failed = np.isinf([outcome.violation for outcome in outcomes])
    # If the base case fails with the same error, the fault is the case's, so raise it.
    refusal = evaluator.refusal(None) if len(failed) and failed.all() else ""
    if refusal and all(failure.message == refusal for failure in failures):
        raise InputError(refusal)
    values = np.array([o.values for o in outcomes], float).reshape(len(table), len(plan.metrics))
    values[failed] = np.nan
    found = pd.DataFrame(values, index=table.index, columns=plan.metrics)
    return pd.concat([table, found.assign(reason=[o.reason for o in outcomes])], axis=1)


def _read(designs: Designs) -> tuple[pd.DataFrame, list[Mapping[Any, Any]]]:
    """The designs as a table, and as one dict of keys for each."""
    if isinstance(designs, pd.DataFrame):
        if designs.columns.has_duplicates:
            twice = designs.columns[designs.columns.duplicated()][0]
            raise InputError(f"designs: has the column {twice!r} twice; keep one")
        return designs, [*designs.to_dict("records")] or [{}] * len(designs)
    if isinstance(designs, Mapping):
        mend = f"give a list with a dict for each design, {_EXAMPLE}, or a DataFrame"
        raise InputError(f"designs: is one dict; {mend}")
    listed = list(designs) if isinstance(designs, Iterable) else [designs]
    if not all(isinstance(design, Mapping) for design in listed):
        raise InputError(f"designs: must be a DataFrame or a list of dicts of keys, {_EXAMPLE}")
    return pd.DataFrame(listed, index=range(len(listed))), listed


def _check_key(plan: Plan, name: object) -> None:
    """A misspelt key would fail every design."""
    if not isinstance(name, str):
        raise InputError(f"designs: {name!r} is not a key; name each by its path, {_EXAMPLE}")
    if name not in keys.TABLES and (problem := keys.unknown_key(name)):
        raise InputError(f"designs: {problem}")
    try:
        refuse_tied(plan.case.ties, name)
    except InputError as error:
        raise InputError(f"designs: {error}") from None


def _value(cell: Any) -> Any:
    """Turn 3.0 back into 3, since a numeric table holds integers as floats."""
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53
    return int(cell) if whole else cell
