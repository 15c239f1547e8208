"""The public `Run`: a stored run, with its recommended design and its verdict."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from womba._case.schema import Case
from womba._errors import InputError, WombaWarning, suggest
from womba._judgement.assessment import BASELINE
from womba._search import pareto
from womba._search.results.choice import choose, own_wishes
from womba._search.results.decide import decide, nothing_feasible
from womba._search.results.evidence import Evidence
from womba._search.results.summary import run_html
from womba._search.results.verdict import Verdict, from_json, verdict_on
from womba._search.stored.folder import TODAYS_CHOICE
from womba._search.stored.run import Row, StoredRun, costs, design_of, row_at


class Run(StoredRun):
    """A search or a sweep, finished or not. Its tables are read when first asked for.

    A design is a row (a pandas Series) of `evaluations`, or of `front` if it is there.

    Parameters
    ----------
    folder : str or Path
        The folder that `optimize` or `sweep` wrote.

    Attributes
    ----------
    case : Case
        The case that was run. Its own design is the baseline.
    info : dict
        The content of run.json.

    Examples
    --------
    >>> run.verdict.status in ("better", "trade-off", "keep", "found", "fails", "infeasible")
    True
    >>> run.front.columns[0]
    'design'
    """

    def _repr_html_(self) -> str:
        if self.evaluations.empty:
            return run_html(self, {}, "")
        return run_html(self, best_designs(self), self.verdict._repr_html_())

    @property
    def recommended(self) -> "pd.Series[Any] | None":
        """The design that the verdict is about, or None if no design is feasible."""
        if self.front.empty:
            return None
        # The baseline need not be on the front, but it is given the columns of a design that is.
        blanks: dict[Any, Any] = dict.fromkeys(self.front.columns, np.nan)
        blanks |= {"mark": "baseline", "on_bound": ""}
        for name in self.objectives:
            blanks |= {f"{name}_gain{end}": 0.0 for end in ("", "_mean", "_least", "_low", "_high")}
            blanks[f"{name}_gain_survives"] = False
        row = blanks | self.row(self._recommended_id).to_dict()
        return pd.Series({name: row[name] for name in self.front.columns}, dtype=object)

    @cached_property
    def verdict(self) -> Verdict:
        """What to build and how far to believe it, with `status`, `text` and `changes`."""
        if stored := self._stored_verdict:
            return stored
        with warnings.catch_warnings(action="ignore", category=WombaWarning):
            evidence, wishes = Evidence(self), own_wishes(self)
            if self.front.empty:
                return verdict_on(nothing_feasible(evidence, wishes, self.nearest.to_dict()))
            return verdict_on(decide(evidence, self.front, wishes, self._recommended_id))

    def choose(
        self,
        limits: Mapping[str, Mapping[str, float]] | None = None,
        weights: Mapping[str, float] | None = None,
    ) -> Verdict:
        """The verdict on the best feasible design tried that meets some limits of your own.

        The design is checked under every credible model. Nothing in the run changes.

        Parameters
        ----------
        limits : dict, optional
            For any metric, variable or other key, its `min`, `max` or both. They add to the run's
            constraints. In a robust run, a limit on an objective applies to its mean.
        weights : dict, optional
            What 1 % of each objective is worth. By default the case's, or else the knee is taken.

        Returns
        -------
        Verdict
            Give its `design` to `Run.design` or `export`. If no design meets the limits, its
            status is "infeasible", and it is about the nearest.

        Examples
        --------
        >>> verdict = run.choose({"rotor.blades": {"max": 4}}, weights={"cp": 1})
        >>> verdict.design == run.row("cp")["design"]
        True
        """
        return self._chosen(limits, weights)[0]

    def _chosen(self, limits: Mapping[str, Any] | None, weights: Any) -> tuple[Verdict, Row]:
        """The verdict of `choose`, and its design's row."""
        from womba._search.results.steering import steer  # it loads the workers

        is_own = limits in (None, {}) and weights is None and len(self.checks)
        if is_own and self.info.get("recommends") == TODAYS_CHOICE:
            return self.verdict, self.row(self.verdict.design).to_dict()
        decision, row = steer(self, limits, weights)
        with warnings.catch_warnings(action="ignore", category=WombaWarning):
            return verdict_on(decision), row

    @cached_property
    def _stored_verdict(self) -> Verdict | None:
        if self.info["status"] != "finished" or "verdict" not in self.info:
            return None
        try:
            return from_json(self.info["verdict"])
        except (KeyError, TypeError, ValueError) as error:
            problem = f"its verdict is damaged ({error}); restore it, or resume the run"
            raise InputError(f"{self.folder / 'run.json'}: {problem}") from None

    @cached_property
    def _recommended_id(self) -> int:
        stored = self._stored_verdict
        return (
            stored.design if stored else choose(Evidence(self), self.front, own_wishes(self), False)
        )

    def row(self, which: int | str | None = None) -> "pd.Series[Any]":
        """One design's variables and metrics.

        Parameters
        ----------
        which : int or str, optional
            An id, "recommended", "knee" or "baseline"; an objective's name for its best design; or
            "max:NAME" or "min:NAME" for another metric. By default, the recommended design or, in
            a sweep, the grid's knee.

        Returns
        -------
        pandas.Series

        Examples
        --------
        >>> bool(run.row("cp")["cp"] >= run.row("spin_stress_mpa")["cp"])
        True
        """
        usual = "knee" if self.info["kind"] == "sweep" else "recommended"
        name = usual if which is None else str(which)
        if name in ("baseline", str(BASELINE)):
            return self.baseline
        if name.isdecimal() and len(name) < 19:
            return self._find(int(name))
        sense, _, metric = name.partition(":")
        if sense not in ("max", "min") or name in self.metrics:
            sense, metric = self.objectives.get(name, ""), name
        named = name == "knee" or (name == "recommended" and not sense)
        if not named and metric not in self.metrics:
            mend = suggest(metric, ["recommended", "knee", "baseline", *self.metrics])
            raise InputError(f"{self.folder}: has no design or metric {metric!r}; {mend}")
        if not named and not sense:
            mend = f"write max:{name} or min:{name}"
            raise InputError(f"{self.folder}: {name} is not an objective; {mend}")
        if (recommended := self.recommended) is None:
            mend = f"choose one by its id, such as the nearest, {self.nearest['design']}"
            raise InputError(f"{self.folder}: no design is feasible; {mend}")
        if name == "knee":
            return row_at(self.front, pareto.knee_row(costs(self, self.front)))
        if named:
            return recommended
        if self.objectives.get(metric) == sense:
            ranks = costs(self, self.front)[:, list(self.objectives).index(metric)]
            return self._find(self.front["design"].iloc[ranks.argmin()])
        values = self._feasible[metric].to_numpy(float) * (-1 if sense == "max" else 1)
        return self._find(self._feasible["design"].iloc[values.argmin()])

    def design(self, which: int | str | None = None) -> Case:
        """One design as a complete case, to check, change or export.

        Parameters
        ----------
        which : int or str, optional
            As for `row`.

        Returns
        -------
        Case

        Examples
        --------
        >>> run.design("baseline").rotor.chord
        0.2
        """
        return design_of(self, self.row(which).to_dict())


def best_designs(run: Run) -> dict[str, "pd.Series[Any]"]:
    """The baseline, the recommended design and the extremes (or else the nearest), by label."""
    marks = {BASELINE: ["baseline"]} if run.case.search.baseline else {}
    if (recommended := run.recommended) is None:
        marks.setdefault(run.nearest["design"], []).append("nearest")
    else:
        marks.setdefault(recommended["design"], []).append("recommended")
        for name in run.objectives:
            marks.setdefault(run.row(name)["design"], []).append(f"best {name}")
    return {"; ".join(mark): run.row(design) for design, mark in marks.items()}


def open_run(folder: str | Path) -> Run:
    """Read a run, finished or not.

    Parameters
    ----------
    folder : str or Path
        The folder that `optimize` or `sweep` wrote.

    Returns
    -------
    Run

    Examples
    --------
    >>> womba.open_run(run.folder).info["status"]
    'finished'
    """
    return Run(folder)
