"""Look up and format a run's cross-check results for the report, by design and model."""

from typing import Any

import numpy as np
import pandas as pd

from womba._judgement.assessment import BASELINE
from womba._search.results.evidence import Evidence
from womba._trust.credible import OWN_MODEL, credible_models
from womba._words.labels import change, shown
from womba._words.reasons import readable_reason


class CrossChecks:
    """A run's table of checks. `models` begins with the one that the search used."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._run = evidence, (run := evidence.run)
        self.models = [str(model) for model in run.checks["model"].unique()]
        self.credible = {OWN_MODEL, *credible_models(run.case)}
        self._rows = {
            int(design): rows.set_index("model")  # type: ignore[arg-type]
            for design, rows in run.checks.groupby("design")
        }
        self.designs = list(self._rows)

    def values(self, design: int, name: str) -> "pd.Series[float]":
        """A metric by model. It is NaN where the design failed or was not checked."""
        found: Any = self._rows[design][name] if design in self._rows else {}
        return pd.Series(found, index=self.models, dtype=float)

    def varies(self, name: str) -> bool:
        """Whether the models differ in a metric of any design, in the figures that are shown."""
        found = (self.values(design, name) for design in self.designs)
        return any(shown(one.min(), name) != shown(one.max(), name) for one in found)

    def table(self, design: int) -> list[dict[str, Any]]:
        """A row for each model: each objective with its change, and any broken constraint."""
        if design not in self._rows:
            return []
        run, rows = self._run, []
        before = {name: self.values(BASELINE, name).to_dict() for name in run.objectives}
        for model, row in self._rows[design].iterrows():
            cells = [str(model)]
            for name in run.objectives:
                amount = change(name, before[name][model], row[name])
                compared = bool(amount) and run.case.search.baseline
                cells.append(shown(row[name], name) + f" ({amount})" * compared)
            failed = np.isnan(row[list(run.objectives)].to_numpy(float)).any()
            reason = "" if row["feasible"] else readable_reason(self._evidence.fault(row.to_dict()))
            cells.append(f"not evaluated: {reason}" if failed else reason or "met")
            broken = bool(reason) and not failed
            rows.append({"cells": cells, "credible": model in self.credible, "broken": broken})
        return rows
