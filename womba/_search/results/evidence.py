"""Gather what a run's tables say of a design, as data for the choice and the verdict."""

import math
import warnings
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from womba._aero.batch import run_task
from womba._arrays import Floats
from womba._errors import WombaWarning
from womba._judgement.assessment import (
    BASELINE,
    COLLAPSE_VIOLATION,
    LEAST_GAIN,
    Assessment,
    Breach,
    Cause,
    Failure,
    Reading,
)
from womba._judgement.decision import OffPeak, Structure, Yardstick
from womba._judgement.gains import ROUNDING, Change, Gains, Source, gives_no_power
from womba._metrics.names import built_in_parts, depends_on_flow, leaves, needs_check, uses
from womba._metrics.overall import OverallCheck
from womba._metrics.scores import Scores
from womba._metrics.table import AT_THE_PEAK, METRICS
from womba._search import pareto
from womba._search.problem.plan import added_column
from womba._search.problem.variables import is_condition
from womba._search.stored.run import Row, StoredRun, design_of
from womba._trust.credible import OWN_MODEL, UNNAMED_MODEL, credible_models
from womba._wind.distribution import has_distribution

if TYPE_CHECKING:
    from womba._structure.checks import Finding

_KEPT_DESIGNS = 12  # with their structural checks, which take megabytes each
_NO_BAND = 1e-4  # a narrower band counts as zero width


def yardstick(run: StoredRun) -> Yardstick:
    """What the run's designs can be measured against."""
    if run.info["kind"] == "sweep" and any(map(is_condition, run.variables)):
        return Yardstick.UNLIKE_CONDITIONS
    if not _has_baseline(run):
        return Yardstick.NOTHING
    return Yardstick.BASELINE if run.baseline["violation"] == 0 else Yardstick.INFEASIBLE_BASELINE


def _has_baseline(run: StoredRun) -> bool:
    shown = run.baseline[run._plan.shown].to_numpy(float)
    return bool(run.case.search.baseline and np.isfinite(shown).all())


class Evidence:
    """A run's baseline and its table of cross-checks, which is the stored one unless given."""

    def __init__(self, run: StoredRun, checks: pd.DataFrame | None = None) -> None:
        self.run, self.baseline, self.yardstick = run, run.baseline.to_dict(), yardstick(run)
        self._compares = _has_baseline(run)
        self.models = [OWN_MODEL, *credible_models(run.case)]
        self._rows: dict[int, dict[str, Row]] = {}
        for row in (run.checks if checks is None else checks).to_dict("records"):
            self._rows.setdefault(row["design"], {})[row["model"]] = row
        self._scores: dict[int, dict[str, Scores]] = {}

    def is_checked(self, design: int) -> bool:
        """Whether it was evaluated under every credible model."""
        return set(self.models) <= set(self._rows.get(design, ()))

    def gains(self, table: pd.DataFrame, columns: list[str] | None = None) -> Floats:
        """(design, objective): the gains in these columns, by default the ones that a run shows."""
        columns = columns or self.run._plan.shown
        before = _numbers(self.baseline, columns) if self._compares else np.nan
        return self._gains.between(before + np.zeros(len(columns)), table[columns].to_numpy(float))

    @cached_property
    def own_divisor(self) -> Floats:
        """What each gain under the case's own model is a share of."""
        return self._gains.divisor(_numbers(self.baseline, list(self.run.objectives)))

    def changes(self, row: Row) -> list[Change]:
        """Each objective of a row of the run's front or evaluations, against the baseline."""
        run, values, base = self.run, self._objectives(row), self._objectives(self.baseline)
        before, after = (_numbers(one, run._plan.shown) for one in (self.baseline, row))
        gains, by_model = self._gains.between(before, after), self._gains.by_model(values)
        for found in (gains, by_model):
            found[np.abs(found) < ROUNDING] = 0.0
            if not self._compares:
                found[:] = np.nan
        divisors, changes = self._gains.divisor(before), []
        for k, (name, sense) in enumerate(run.objectives.items()):
            gain, known = float(gains[k]), by_model[np.isfinite(by_model[:, k]), k]
            least = greatest = math.nan
            if self.is_checked(row["design"]) and len(known) > 1:
                least, greatest = float(known.min()), float(known.max())
            elif run._plan.robust and len(known):
                least = float(row.get(name + LEAST_GAIN, math.nan))
            reach, source = self._reach(row, k) / float(divisors[k]), self._sources[k]
            if source is Source.MODEL and greatest - least < ROUNDING and not 2 * reach > _NO_BAND:
                source = Source.EXACT
            if source is Source.EXACT:
                least, greatest, reach = gain, gain, 0.0
            pairs = zip(self.models, base[:, k].tolist(), values[:, k].tolist(), strict=True)
            low, high = _numbers(
                row, [added_column(name, e, run.metrics) for e in ("_low", "_high")]
            )
            changes.append(
                Change(
                    metric=name,
                    sense=sense,
                    source=source,
                    before=float(before[k]),
                    after=float(after[k]),
                    divisor=float(divisors[k]),
                    gain=gain,
                    least=least,
                    greatest=greatest,
                    low=gain - reach,
                    high=gain + reach,
                    by_model={model: (old, new) for model, old, new in pairs if math.isfinite(new)},
                    band=(float(low), float(high)),
                )
            )
        return changes

    def broken(self, design: int) -> dict[str, Assessment]:
        """Each credible model under which it breaks a constraint, and how."""
        rows = {model: self.under(design, model) for model in self.models}
        return {m: self.fault(row) for m, row in rows.items() if row and not row["feasible"]}

    def under(self, design: int, model: str) -> Row | None:
        """Its row of the cross-check under this model, if it could be evaluated there."""
        row = self._rows.get(design, {}).get(model)
        return None if row is None or np.isnan(_numbers(row, self.run.metrics)).all() else row

    def fault(self, row: Row) -> Assessment:
        """Why a row of any of the run's tables is infeasible, from its numbers.

        What they cannot tell, such as an error, is given in the words that are on record.
        """
        breaches, known = [], 0.0
        for limit in self.run._plan.limits:
            own = float(row.get(limit.metric, math.nan))
            worst = float(row.get(self.run._plan.column_of(limit), math.nan))
            value = own if math.isnan(worst) else worst
            if (excess := limit.excess(value)) > 0:
                breaches.append(Breach(limit, value, OWN_MODEL if value == own else UNNAMED_MODEL))
                known += excess
        has_other_cause = row.get("violation", 0.0) - known > COLLAPSE_VIOLATION / 2
        if breaches and not has_other_cause:
            return Assessment({}, breaches)
        text = row.get("reason")
        recorded = text.replace(f"{self.run.folder}/", "") if isinstance(text, str) else ""
        if not recorded:
            return Assessment({})
        return Assessment({OWN_MODEL: Reading({}, Failure(Cause.ON_RECORD, message=recorded))})

    def whole_fault(self, row: Row) -> Assessment:
        """As `fault`, with the model of each breach and the failing check, which are found anew."""
        stored, run = self.fault(row), self.run
        if not stored.breaches:
            return stored
        try:
            with warnings.catch_warnings(action="ignore", category=WombaWarning):
                scores = self._under_models(row["design"])
                named = [self._with_model(breach, scores) for breach in stored.breaches]
                findings = [
                    _worst(scores.get(one.model, scores[OWN_MODEL]).at(condition), part)
                    for one in named
                    for condition, part in leaves(run.case, one.limit.metric, run._plan.functions)
                    if needs_check(run.case, part, run._plan.functions)
                ]
        except (ValueError, ArithmeticError):
            return stored
        worst = min(findings, key=lambda finding: finding.margin, default=None)
        return Assessment({OWN_MODEL: Reading({}, worst=worst)}, named)

    def _with_model(self, breach: Breach, scores: dict[str, Scores]) -> Breach:
        name = breach.limit.metric
        if breach.model == OWN_MODEL or uses(self.run.case, name, self.run._plan.functions):
            return breach
        values = {model: one.values([name])[name] for model, one in scores.items()}
        return breach._replace(model=min(values, key=lambda m: abs(values[m] - breach.value)))

    def structure(self, design: int) -> Structure:
        """Its structural check, under every condition and credible model."""
        try:
            check = OverallCheck(self._under_models(design))
            check.worst  # noqa: B018 - so that an error is met here
        except (ValueError, ArithmeticError) as error:
            return Structure(None, str(error).replace(f"{self.run.folder}/", ""))
        return Structure(check)

    def off_peak(self, design: int) -> OffPeak | None:
        """What it yields on its generator, if an objective is taken at another speed."""
        run, scores = self.run, self._under_models(design)[OWN_MODEL]
        case, functions = scores.design.case, run._plan.functions
        names = [n for n in run.objectives if built_in_parts(case, n, functions) & {*AT_THE_PEAK}]
        if not (names and case.generator.given):
            return None
        name, values = "net_aep_kwh" if has_distribution(case) else "power_w", [math.nan] * 2
        for k, one in [(1, design), (0, BASELINE)][: 1 + self._compares]:
            with suppress(ValueError, ArithmeticError):  # the structural check has said why
                values[k] = run_task(METRICS[name].seek(self._under_models(one)[OWN_MODEL].design))
        return OffPeak(names, name, *values)

    def is_sound(self, design: int) -> bool:
        """Whether it meets the constraints, and holds, under every model that checked it."""
        return not self.broken(design) and self.structure(design).holds

    def _under_models(self, design: int) -> dict[str, Scores]:
        if design not in self._scores:
            if len(self._scores) >= _KEPT_DESIGNS:
                del self._scores[next(iter(self._scores))]
            row = self.baseline if design == BASELINE else self.run._find(design).to_dict()
            own = Scores(case := design_of(self.run, row))
            others = credible_models(case)
            self._scores[design] = {OWN_MODEL: own} | {m: own.under(v) for m, v in others.items()}
        return self._scores[design]

    @cached_property
    def _gains(self) -> Gains:
        checked = self.run._plan.robust or self.is_checked(BASELINE)
        powerless = checked and gives_no_power(self.run.case)
        return Gains(self._objectives(self.baseline), pareto.signs(self.run.objectives), powerless)

    @cached_property
    def _sources(self) -> list[Source]:
        case, functions = self.run.case, self.run._plan.functions

        def source(name: str) -> Source:
            if uses(case, name, functions):
                return Source.FUNCTION
            return Source.MODEL if depends_on_flow(case, name) else Source.EXACT

        return list(map(source, self.run.objectives))

    def _reach(self, row: Row, k: int) -> float:
        """The half width of the band on an objective's change, in its own unit."""
        name = list(self.run.objectives)[k]
        gain, low, high = _numbers(row, [f"{name}_gain{end}" for end in ("", "_low", "_high")])
        # The row's own divisor, since earlier releases did not always use today's.
        divisor = abs((row[name] - self.baseline[name]) / gain) if gain else self.own_divisor[k]
        return float((high - low) / 2 * divisor)

    def _objectives(self, row: Row) -> Floats:
        """The design's objectives, as (model, objective)."""
        rows, names = self._rows.get(row["design"], {}) | {OWN_MODEL: row}, [*self.run.objectives]
        return np.array([_numbers(rows.get(model, {}), names) for model in self.models])


def _worst(scores: Scores, metric: str) -> "Finding":
    """The finding that governs this metric."""
    if metric in METRICS and METRICS[metric].least_of_conditions:
        return OverallCheck({OWN_MODEL: scores}).worst
    return scores.design.check.worst()


def _numbers(row: Row, names: list[str]) -> Floats:
    return np.array([row.get(name, np.nan) for name in names], float)
