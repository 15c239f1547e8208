"""Read a run folder: its case, evaluations, front, checks and history."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from womba._arrays import Floats
from womba._case.fields import only_files_in
from womba._case.schema import Case
from womba._case.study import senses
from womba._errors import InputError
from womba._judgement.assessment import BASELINE, LEAST_GAIN
from womba._search import pareto
from womba._search.problem.plan import Plan, Ranking
from womba._search.problem.variables import Variable, changes, numbers
from womba._search.stored.copies import stored_case
from womba._search.stored.folder import read_info, stored_ranking, stored_variables
from womba._search.stored.tables import read_table

Row = Mapping[Any, Any]
_MAX_HISTORY_ROWS = 200


class StoredRun:
    """A run's case and its lazily read tables. `Run` adds the recommendation and the verdict."""

    def __init__(self, folder: str | Path) -> None:
        if not isinstance(folder, str | os.PathLike):
            kind = type(folder).__name__
            raise InputError(f"a {kind} is not a run's folder; give the `out` of optimize or sweep")
        self.folder = Path(folder)
        self.info = read_info(self.folder)
        self.case = stored_case(self.folder, self.info)

    def __repr__(self) -> str:
        return f"<womba run in {self.folder}: {self.info['kind']}, {self.info['status']}>"

    @property
    def objectives(self) -> dict[str, str]:
        """Each objective's column, and "max" or "min"."""
        return senses(self.case)

    @property
    def variables(self) -> list[str]:
        """The variables' columns. Those that only mirror a symmetric curve are left out."""
        return [name for v in self._variables for name in v.columns[: v.size]]

    @property
    def metrics(self) -> list[str]:
        """The metrics' columns."""
        return list(self.info.get("metrics", self.objectives))

    @property
    def warnings(self) -> list[str]:
        """What the reader of the results should know."""
        findings = self.info.get("findings", []) if self.info["status"] == "finished" else []
        return [*self.info.get("warnings", []), *findings]

    @cached_property
    def evaluations(self) -> pd.DataFrame:
        """Every design tried, in order."""
        needed = [*self.variables, *self.metrics, *self._plan.ranked, "feasible"]
        return self._read("evaluations.csv", needed)

    @cached_property
    def front(self) -> pd.DataFrame:
        """The feasible designs that no other beats, best in the first objective first."""
        if self.info["status"] == "finished":
            return self._read("front.csv", [*self.variables, *self.objectives, *self._plan.ranked])
        feasible = self._feasible
        front = feasible.iloc[pareto.front_rows(costs(self, feasible))]
        return front.drop(columns=["feasible", "violation", "reason"]).reset_index(drop=True)

    @cached_property
    def checks(self) -> pd.DataFrame:
        """The baseline and the checked designs under each model. Empty if none were checked."""
        if self.info["status"] == "finished" and (self.folder / "checks.csv").exists():
            return self._read("checks.csv", ["model", *self.objectives])
        return pd.DataFrame(columns=["design", "model", *self.metrics, "feasible", "reason"])

    @property
    def baseline(self) -> "pd.Series[Any]":
        """The case's own design, which has the id 0."""
        if self.info["kind"] == "sweep":
            cells = self.info.get("baseline", {})
            return pd.Series(
                {k: np.nan if v is None else v for k, v in cells.items()}, dtype=object
            )
        return self._find(BASELINE)

    @property
    def nearest(self) -> "pd.Series[Any]":
        """The design that breaks the constraints least. Its `reason` says which."""
        table = self.evaluations
        # A baseline outside the variables' ranges has no violation, nor has a skipped design.
        unranked = ~table["feasible"] & ~(table["violation"] > 0)
        return row_at(table, int(table["violation"].mask(unranked, np.inf).to_numpy().argmin()))

    @cached_property
    def history(self) -> pd.DataFrame:
        """Convergence, at up to 200 generations. Empty for a sweep.

        `evaluations` and `feasible` count designs so far, and each objective's column has its best
        so far. `hypervolume` is a share of the last front's; it is blank for one objective. A
        robust search ranks by `NAME_mean`, and has the best of that and of `NAME_gain_least` too.
        """
        plan = self._plan
        least = [name + LEAST_GAIN for name in self.objectives if plan.robust]
        names = list(dict.fromkeys([*self.objectives, *least, *plan.shown]))
        columns = ["generation", "evaluations", "feasible", "hypervolume", *names]
        if self.info["kind"] == "sweep" or self.evaluations.empty:
            return pd.DataFrame(columns=columns)
        tried, passed = self.evaluations["generation"], self._passed
        every, last = costs(self, passed), costs(self, self.front)
        whole = pareto.hypervolume(last, last) if len(last) and last.shape[1] > 1 else np.nan
        steps = np.linspace(1, max(tried.max(), 1), _MAX_HISTORY_ROWS).round().astype(int)
        values, gains = passed[names].to_numpy(float), [names.index(name) for name in least]
        rows, front, done = [], every[:0], 0
        for generation in np.unique(steps):
            count = int(passed["generation"].searchsorted(generation, "right"))
            front = np.vstack([front, every[done:count]])
            front, done = front[pareto.front_rows(front)], count
            best = np.full(len(names), np.nan)
            if count:
                leaders = np.resize(every[:count].argmin(axis=0), len(names))
                best = values[leaders, np.arange(len(names))]
                best[gains] = values[:count, gains].max(axis=0)
            share = pareto.hypervolume(front, last) / whole if whole > 0 else np.nan
            ends = (
                t.searchsorted(generation, "right") for t in (tried, self._feasible["generation"])
            )
            rows.append([generation, *ends, share, *best])
        return pd.DataFrame(rows, columns=columns)

    @property
    def _passed(self) -> pd.DataFrame:
        """The feasible designs and, once a staged search has ended, those that passed its checks.

        It verifies only the last front under every model, so earlier fronts would look too poor.
        """
        table = self.evaluations
        checked = is_undecided(table) & table[self._plan.deferred].notna().all(axis=1)
        return table[
            table["feasible"].astype(bool) | (checked & (self.info["status"] == "finished"))
        ]

    @cached_property
    def _plan(self) -> Plan:
        """The run's plan. Its folder has only the names of the user's functions."""
        functions = dict.fromkeys(self.info.get("functions", ()), _not_stored)
        ranking = stored_ranking(self.case, self.info)
        return Plan(self.info["kind"], self.case, self._variables, self.metrics, functions, ranking)

    @cached_property
    def _variables(self) -> list[Variable]:
        return stored_variables(self.case, self.info)

    @cached_property
    def _feasible(self) -> pd.DataFrame:
        return self.evaluations[self.evaluations["feasible"].astype(bool)]

    def _find(self, design: int) -> "pd.Series[Any]":
        for table in (self.front, self.evaluations):
            for position in np.flatnonzero(table["design"] == design):
                row = row_at(table, int(position))
                return row if "feasible" in row else _feasible_row(row)
        raise InputError(f"{self.folder}: has no design {design}; see evaluations.csv for the ids")

    def _read(self, name: str, needed: list[str]) -> pd.DataFrame:
        texts = [v.path for v in self._variables if any(isinstance(c, str) for c in v.labels)]
        table = read_table(self.folder / name, texts)
        if missing := [column for column in ["design", *needed] if column not in table]:
            raise InputError(f"{self.folder / name}: has no column {missing[0]!r}; restore it")
        return table


def _not_stored(_: Case) -> float:
    raise InputError("a run's folder keeps a function's values, and not the function")


def is_undecided(designs: Any) -> Any:
    """For a table or one row: whether only a skipped check could tell if a design is feasible."""
    return pd.isna(designs.get("violation", 0.0))


def row_at(table: pd.DataFrame, position: int) -> "pd.Series[Any]":
    """One row of a table, with its integers kept as integers."""
    return table.iloc[[position]].astype(object).iloc[0]


def _feasible_row(row: "pd.Series[Any]") -> "pd.Series[Any]":
    return pd.Series({**row.to_dict(), "feasible": True, "violation": 0.0, "reason": ""})


def design_of(run: StoredRun, row: Any) -> Case:
    """The case of a row of one of the run's tables, given as a dict."""
    if row["design"] == BASELINE:
        return run.case
    try:
        x = numbers(run._variables, row)
    except ValueError:
        problem = f"design {row['design']} has a value that case.toml does not offer"
        raise InputError(f"{run.folder}: {problem}; restore the folder") from None
    with only_files_in(run.folder):
        return run.case.replace(changes(run._variables, x))


def costs(run: StoredRun, table: pd.DataFrame) -> Floats:
    """What a run ranks a table's designs by, signed so that less is better."""
    plan = run._plan
    signs = -1.0 if plan.ranking is Ranking.LEAST_GAIN else pareto.signs(run.objectives)
    return np.asarray(table[plan.ranked].to_numpy(float) * signs)


def shown_costs(run: StoredRun, table: pd.DataFrame) -> Floats:
    """The objectives as a run shows them, signed. But for least gains, these are its `costs`."""
    return np.asarray(table[run._plan.shown].to_numpy(float) * pareto.signs(run.objectives))
