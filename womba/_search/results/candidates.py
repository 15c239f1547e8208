"""The designs of a run that may be chosen, each checked only once it is needed.

A blank in the table is taken to be favourable. So the best designs are looked at first, and those
behind them only if they fall.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import count

import numpy as np
import pandas as pd

from womba._arrays import Floats, Indexes, Mask
from womba._judgement.assessment import Assessment, Breach, Limit
from womba._search import pareto
from womba._search.problem.evaluation import Question
from womba._search.problem.plan import VERDICT_COLUMNS
from womba._search.problem.scoring import Outcome
from womba._search.results.examiner import Examiner
from womba._search.stored.run import Row, costs, is_undecided, shown_costs
from womba._trust.credible import OWN_MODEL, UNNAMED_MODEL

# After this many rounds, each looks at twice as many designs behind the best, to fill its batch.
_PATIENT_ROUNDS = 12


class Candidates:
    """`table` is the run's evaluations, and `settled` the outcomes that checks have since changed.

    `limits` narrow the choice. Each has the column that it applies to, which the run need not have.
    """

    def __init__(self, examiner: Examiner, limits: Mapping[Limit, str] | None = None) -> None:
        self._examiner, self._run, self._limits = examiner, examiner.run, dict(limits or {})
        self.table = self._run.evaluations.copy()
        self.settled: dict[int, Outcome] = {}
        self._unrecorded = [*dict.fromkeys(c for c in self._limits.values() if c not in self.table)]
        self.table[self._unrecorded] = np.nan
        self._dropped = np.zeros(len(self.table), bool)

    def front(self, by_shown_values: bool = False) -> pd.DataFrame:
        """The feasible designs within the limits that no other beats, as the run ranks them."""
        ranked = (shown_costs if by_shown_values else costs)(self._run, self.table)

        def hopeful() -> Indexes:
            return np.flatnonzero(self._may_be_feasible() & (self._misses() == 0))

        rows = self._settle(hopeful, lambda: ranked)
        front = self.table.iloc[rows].drop(columns=list(VERDICT_COLUMNS))
        return front.reset_index(drop=True)

    def nearest(self) -> Row | None:
        """The feasible design that misses the limits least, or None if no design is feasible."""
        rows = self._settle(
            lambda: np.flatnonzero(self._may_be_feasible()), lambda: self._misses()[:, None]
        )
        return self.table.iloc[rows].to_dict("records")[0] if len(rows) else None

    def settle_least_violation(self) -> None:
        """With no feasible design, make sure of the nearest: a skipped check can only add to it."""
        self._settle(
            lambda: np.flatnonzero(self.table["violation"].between(0, np.inf, "neither")),
            lambda: self.table[["violation"]].to_numpy(float),
        )

    def drop(self, design: int) -> None:
        """Leave a design out from now on."""
        self._dropped |= (self.table["design"] == design).to_numpy()

    def missed(self, row: Row) -> Assessment:
        """The limits that a row breaks."""
        breaches = []
        for limit, column in self._limits.items():
            worst = column == limit.worst_column and row[column] != row[limit.metric]
            if limit.excess(row[column]) > 0:
                breaches.append(Breach(limit, row[column], UNNAMED_MODEL if worst else OWN_MODEL))
        return Assessment({}, breaches)

    def is_within_limits(self, row: Row) -> bool:
        """For a row that need not be in the table, such as a sweep's baseline."""
        values = dict(row) | self._measured([row])[0]
        return all(limit.excess(_number(values[c])) <= 0 for limit, c in self._limits.items())

    def _settle(self, hopeful: Callable[[], Indexes], ranked: Callable[[], Floats]) -> Indexes:
        """The best of the hopeful rows, once nothing about them is unknown."""
        for turn in count():
            rows, every = hopeful(), ranked()
            best, is_open = rows[pareto.front_rows(every[rows])], self._is_open()
            if not is_open[best].any():
                break
            wanted = best[is_open[best]]
            if turn > _PATIENT_ROUNDS:
                waiting = rows[is_open[rows]]
                behind = waiting[pareto.ranks(every[waiting]).argsort(kind="stable")]
                wanted = np.union1d(wanted, behind[: 2 ** min(turn - _PATIENT_ROUNDS, 8)])
            self._look_at(wanted)
        return best

    def _may_be_feasible(self) -> Mask:
        possible = self.table["feasible"].astype(bool) | is_undecided(self.table)
        blank = self.table[list(self._limits.values())].isna().any(axis=1)
        return (possible & (self._is_open() | ~blank)).to_numpy() & ~self._dropped

    def _misses(self) -> Floats:
        """The sum of each design's excesses over the limits, as far as they are known."""
        total = np.zeros(len(self.table))
        for limit, column in self._limits.items():
            values = pd.to_numeric(self.table[column], errors="coerce")
            if column == limit.worst_column:  # the worst is no better than the own model's value
                values = values.fillna(self.table[limit.metric])
            total += values.map(limit.excess).clip(lower=0).fillna(0).to_numpy(float)
        return total

    def _lacks_a_check(self) -> Mask:
        plan = self._run._plan
        judged = [plan.column_of(limit) for limit in plan.limits if limit.metric in plan.deferred]
        return self.table[[*plan.deferred, *judged]].isna().any(axis=1).to_numpy()

    def _is_open(self) -> Mask:
        return self._lacks_a_check() | self.table[self._unrecorded].isna().any(axis=1).to_numpy()

    def _look_at(self, places: Indexes) -> None:
        """Take one step with each: measure what the run did not record, or make its next check."""
        table, blank = self.table, self.table[self._unrecorded].isna().any(axis=1).to_numpy()
        unmeasured, skipped = places[blank[places]], places[~blank[places]]
        if len(unmeasured):
            found = pd.DataFrame(self._measured(table.iloc[unmeasured].to_dict("records")))
            table.loc[unmeasured.tolist(), self._unrecorded] = found[self._unrecorded].to_numpy()
            self._dropped[unmeasured] = found.isna().any(axis=1)
        if len(skipped):
            outcomes = self._examiner.next_check(table.iloc[skipped].to_dict("records"))
            self.settled |= zip(table["design"].iloc[skipped].tolist(), outcomes, strict=True)
            columns = [*self._run._plan.recorded, *VERDICT_COLUMNS]
            found = pd.DataFrame([one.cells for one in outcomes], skipped, columns)
            for name in columns:
                table.loc[found.index, name] = found[name]

    def _measured(self, rows: Sequence[Row]) -> list[dict[str, float]]:
        """What the limits need and the run did not record. It is NaN where the design fails."""
        if not self._unrecorded:
            return [{} for _ in rows]
        found = self._examiner.ask(rows, Question({OWN_MODEL: self._unrecorded}))
        return [
            {name: one.values_of(name).get(OWN_MODEL, np.nan) for name in self._unrecorded}
            for one in found
        ]


def _number(cell: object) -> float:
    return float(cell) if isinstance(cell, int | float) else np.nan
