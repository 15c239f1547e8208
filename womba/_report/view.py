"""Choose which of a run's designs the report shows, and on which axes."""

import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from womba._case.schema import Case
from womba._errors import InputError, WombaWarning
from womba._judgement.assessment import BASELINE
from womba._metrics.overall import OverallCheck
from womba._report.cross_checks import CrossChecks
from womba._report.design_panels import design_panels
from womba._report.panels import Panels
from womba._report.turbine_panels import load_panel
from womba._search import pareto
from womba._search.problem.plan import Ranking
from womba._search.results.evidence import Evidence
from womba._search.results.run import Run
from womba._search.stored.run import costs, design_of
from womba._structure.checks import Finding
from womba._words import safety as safety_words
from womba._words.labels import is_number, shown

MAX_FRONT = 2000  # more points than this are a solid patch, and make the page slow
MAX_RUNNERS_UP = 300
MAX_CLOUD = 2500
NEAR_FRONT = 0.4  # how far a plot reaches beyond the front and the baseline, in their range
_USUAL_CURVES = 101  # the baseline, and as many as are cross-checked by default
_LEAST_CURVES = 12  # the baseline, the knee and every extreme

Row = dict[str, Any]


class Safety(NamedTuple):
    """A design's structural check, in words."""

    rows: list[dict[str, str]]  # least margin first
    outcome: str
    failure: str
    remarks: str


class View:
    """A run under the name that the report gives it. `changes` apply to its designs' curves."""

    def __init__(self, run: Run, name: str, changes: Mapping[str, Any] | None = None) -> None:
        if run.evaluations.empty:
            raise InputError(f"{run.folder}: holds no designs yet; resume the run first")
        self.run, self.name, self.changes = run, name, dict(changes or {})
        self.is_sweep = run.info["kind"] == "sweep"
        # The columns that the front is a front in. Means stand under their objectives' own names.
        by_gain = run._plan.ranking is Ranking.LEAST_GAIN
        self.ranked = run._plan.ranked if by_gain else list(run.objectives)
        self.columns = [
            *dict.fromkeys([*run.objectives, *self.ranked, *run.metrics, *run.variables])
        ]
        self.senses = run.objectives | dict.fromkeys(self.ranked if by_gain else (), "max")
        self._shown = dict(zip(run.objectives, run._plan.shown, strict=True))
        self.evidence = Evidence(run)
        self.checks = CrossChecks(self.evidence)
        self.cautions: dict[int, list[str]] = {}  # what drawing each design warned of
        self.safety: dict[int, Safety] = {}  # of each design that has been drawn
        self._curves: dict[int, Panels | str] = {}
        run.case.replace(self.changes)  # a bad change is refused now, not once for each design

    @cached_property
    def baseline(self) -> Row:
        """The case's own design."""
        return self._row(self.run.baseline) | {"design": BASELINE}

    @cached_property
    def subject(self) -> Row:
        """The design that the report is about: the recommended one, or else the nearest."""
        best = self.run.recommended
        return self._row(self.run.nearest if best is None else best)

    def _row(self, design: "pd.Series[Any]") -> Row:
        cells = {str(name): cell for name, cell in design.items()}
        return cells | {name: cells[column] for name, column in self._shown.items()}

    def _table(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(**{name: table[column] for name, column in self._shown.items()})

    @cached_property
    def front(self) -> pd.DataFrame:
        """The front, or an even spread of a large one. The knee and the extremes come first."""
        front = self._table(self.run.front)
        return (
            front.iloc[pareto.spread_rows(costs(self.run, front), MAX_FRONT)]
            if len(front)
            else front
        )

    @cached_property
    def runners_up(self) -> pd.DataFrame:
        """Designs off the front to show too: in a sweep, or if the front has at most one design."""
        run, tried = self.run, self._table(self.run.evaluations)
        tried = tried[~tried["design"].isin([BASELINE, *run.front["design"]])]
        tried = tried[~np.isinf(tried["violation"])]
        if self.is_sweep:
            return _thinned(tried, MAX_RUNNERS_UP).sample(frac=1, random_state=0)
        if len(run.front) > 1:
            return tried[:0]
        ranked = np.lexsort((costs(run, tried)[:, 0], tried["violation"].fillna(0.0)))
        best, rest = np.split(ranked, [MAX_RUNNERS_UP // 3])
        return pd.concat([tried.iloc[best], _thinned(tried.iloc[rest], MAX_RUNNERS_UP // 3)])

    @cached_property
    def cloud(self) -> pd.DataFrame:
        """All designs tried, or an even sample of them."""
        return self._table(_thinned(self.run.evaluations, MAX_CLOUD))

    @cached_property
    def designs(self) -> list[Row]:
        """The designs to show: the subject, the baseline, the front, then the runners-up."""
        rows: dict[int, Row] = {}
        listed: Iterable[Any] = [
            *self.front.to_dict("records"),
            *self.runners_up.to_dict("records"),
        ]
        for row in (self.subject, self.baseline, *listed):
            rows.setdefault(row["design"], row)
        return list(rows.values())

    @cached_property
    def varying(self) -> list[str]:
        """The columns that are worth an axis, since the designs differ in them."""
        table = pd.concat([self.cloud[self.columns], pd.DataFrame(self.designs)[self.columns]])
        return [name for name in self.columns if varies(table[name])]

    @cached_property
    def axes(self) -> list[str]:
        """The columns that show the front best: x, y and, if there is one, the colour."""
        run = self.run
        objectives = [name for name in self.ranked if name in self.varying]
        if len(objectives) > 1:
            y, x = self._most_at_odds(objectives)
            return [x, y, *[name for name in objectives if name not in (x, y)][:1]]
        variety = {name: min(len(set(self.cloud[name])), 50) for name in run.variables}
        x, *colour = sorted(variety, key=lambda name: -variety[name])
        y = next(iter(objectives or run.objectives))
        return [x, y, *[name for name in colour if name in self.varying][:1]]

    def _most_at_odds(self, objectives: list[str]) -> tuple[str, str]:
        """The two objectives whose ranks agree least: on the front, or else among all designs."""
        table = self.front if len(self.front) > 2 else self.cloud
        signed = pd.DataFrame(costs(self.run, table), columns=self.ranked)
        agreement = signed.corr("spearman").fillna(1.0).round(2)
        return min(combinations(objectives, 2), key=lambda pair: agreement[pair[0]][pair[1]])

    def beaten_in(self, axes: Sequence[str]) -> "pd.Series[bool]":
        """For each design of `front`, whether a feasible one beats it in the plotted objectives.

        That can happen where a plot leaves some of the objectives out.
        """
        names = [name for name in axes if name in self.senses]
        if len(names) < 2 or set(self.ranked) <= set(names) or self.front.empty:
            return pd.Series(False, self.front.index)
        feasible = self._table(self.run._feasible)
        signs = pareto.signs({name: self.senses[name] for name in names})
        every = feasible[names].to_numpy(float) * signs
        best = {tuple(point) for point in every[pareto.front_rows(every)]}
        own = self.front[names].to_numpy(float) * signs
        return pd.Series([tuple(point) not in best for point in own], self.front.index)

    @cached_property
    def parallel_axes(self) -> list[str]:
        """The objectives, the constraints and then the variables, where the designs differ."""
        run, table = self.run, pd.DataFrame(self.designs)
        limited = [name for name in run.case.constraints if name in run.metrics]
        names = dict.fromkeys([*run.objectives, *limited, *run.variables])
        return [name for name in names if varies(table[name])]

    def case(self, row: Row) -> Case:
        """A design's case, as its curves are drawn."""
        case = design_of(self.run, row)
        return case.replace(self.changes) if self.changes else case

    def curves(self, row: Row) -> Panels | str:
        """A design's panels, or the reason why it has none."""
        if row["design"] not in self._curves:
            try:
                check = OverallCheck.of(self.case(row))
                design = check.design
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always", WombaWarning)
                    self._curves[row["design"]] = design_panels(design) | load_panel(design)
                self.safety[row["design"]] = self._safety(row["design"], check)
                self.cautions[row["design"]] = [*dict.fromkeys(str(w.message) for w in caught)]
            except (ValueError, ArithmeticError) as error:  # as in the search that it failed in
                self._curves[row["design"]] = str(error).replace(f"{self.run.folder}/", "")
        return self._curves[row["design"]]

    def _safety(self, number: int, check: OverallCheck) -> Safety:
        """Only the verdict's design and the baseline are worth the other models' checks."""
        if number in (self.run.verdict.design, BASELINE) and not self.changes and check.holds:
            check = self.evidence.structure(number).check or check
        passes = "holds" if len(check.models) > 1 else "passes the check under the case's own model"
        findings = sorted(check.findings, key=lambda one: one.margin)
        ground, left_out = safety_words.on_the_ground(check), safety_words.left_out(check.design)
        resonances = safety_words.crossings(check.own.governing)
        return Safety(
            [_cells(finding) for finding in findings],
            passes if check.holds else "would break",
            safety_words.failure(check),
            " ".join(filter(None, [ground, resonances, left_out])),
        )

    def curves_within(self, count: int | None, seconds: float) -> dict[int, Panels | str]:
        """The curves of `count` designs, or else of as many as there is time for."""
        least = _LEAST_CURVES if count is None else max(count, 2)
        deadline = time.process_time() + (seconds if count is None else 0)
        found = {row["design"]: self.curves(row) for row in self.designs[:least]}
        for row in self.designs[least:_USUAL_CURVES]:
            if time.process_time() >= deadline:
                break
            found[row["design"]] = self.curves(row)
        return found


def _cells(finding: Finding) -> dict[str, str]:
    cells = safety_words.cells(finding)
    wide = finding.margin >= 10 and cells["margin"].startswith("+")
    return cells | {"margin": shown(finding.margin, "margin")} if wide else cells


def varies(cells: Iterable[Any]) -> bool:
    """Whether a column's cells differ by more than rounding error. Blanks do not count."""
    known = pd.Series(list(cells), dtype=object).dropna()
    if not all(map(is_number, known)):
        return known.nunique() > 1
    return len(known) > 1 and known.max() - known.min() > 1e-9 * known.abs().max()


def _thinned(table: pd.DataFrame, most: int) -> pd.DataFrame:
    # Every n-th row of a grid could miss whole values of an axis; a seeded draw does not.
    return table if len(table) <= most else table.sample(most, random_state=0).sort_index()


def shared_axes(views: Sequence[View]) -> list[str]:
    """x, y and perhaps a colour, from the columns that every run has."""
    first = views[0]
    if len(views) == 1:
        return first.axes
    shared = [name for name in first.columns if all(name in view.columns for view in views)]
    if not set(shared) & set(first.run.metrics):
        names = ", ".join(str(view.run.folder) for view in views)
        raise InputError(f"{names}: have no metric in common; report on them one at a time")
    if set(first.axes[:2]) <= set(shared) & set(first.senses):
        return first.axes[:2]
    shared = [name for name in shared if name not in first.ranked or name in first.run.objectives]
    y, *others = sorted(shared, key=lambda name: not any(name in view.varying for view in views))
    return [others[0] if others else "design", y]


def names_of(runs: Sequence[Run]) -> list[str]:
    """The folders' names, with as much of their paths as tells them apart."""
    paths = [run.folder.resolve().parts for run in runs]
    if len(set(paths)) < len(paths):
        raise InputError("a run is given twice; name each folder once")
    depth = 1
    while len({parts[-depth:] for parts in paths}) < len(paths):
        depth += 1
    return ["/".join(parts[-depth:]) for parts in paths]
