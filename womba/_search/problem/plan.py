"""The plan of a search or sweep: its variables, metrics and columns, checked before it runs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from womba._case.schema import Case, source_of
from womba._case.study import senses
from womba._errors import InputError
from womba._judgement.assessment import LEAST_GAIN, Limit, limits
from womba._metrics.functions import Functions, costly_names
from womba._metrics.names import built_in_parts, check_formulas, check_names, leaves, uses
from womba._metrics.table import FIRST_METRICS, NEED_THE_CHECK
from womba._search.problem.variables import Variable, read_variables

SWEEP_METRICS = (
    *("cp", "rpm", "tsr", "flatness", "band_rpm"),
    *("rated_power_w", "stress_mpa", "solidity", "blade_mass_kg"),
)
VERDICT_COLUMNS = ("feasible", "violation", "reason")
GAIN_SUFFIXES = ("_gain", "_gain_low", "_gain_high", "_spread", "_gain_survives")
_TAKEN = (
    *("design", "generation", "evaluations", "hypervolume", "model", "knee", "baseline"),
    *("mark", "on_bound", "stays_feasible", *VERDICT_COLUMNS),
)
_COSTLY_METRICS = {*NEED_THE_CHECK, "start_wind_m_s"}


class Ranking(StrEnum):
    """What a run ranks its designs by."""

    OWN_MODEL = "own model"
    MEAN = "mean"
    LEAST_GAIN = "least-gain"


def ranking_of(kind: str, case: Case) -> Ranking:
    """The ranking of a run that begins today."""
    if kind != "optimize" or not case.search.robust:
        return Ranking.OWN_MODEL
    return Ranking.MEAN if case.search.robust is True else Ranking.LEAST_GAIN


def added_column(objective: str, suffix: str, metrics: Collection[str]) -> str:
    """A column such as `cp_mean`. If a metric of the user's has that name, it gets a last `_`."""
    name = objective + suffix
    while name in metrics:
        name += "_"
    return name


@dataclass(frozen=True)
class Plan:
    """A case, whether to "optimize", "sweep" or "evaluate" it, what varies and what is computed."""

    kind: str
    case: Case
    variables: list[Variable]
    metrics: list[str]
    functions: Functions
    ranking: Ranking = Ranking.OWN_MODEL

    @property
    def robust(self) -> bool:
        """Whether every design is judged under all the credible models."""
        return self.ranking is not Ranking.OWN_MODEL

    @cached_property
    def limits(self) -> list[Limit]:
        """Each side of each constraint."""
        return limits(self.case.constraints)

    @cached_property
    def deferred(self) -> list[str]:
        """The metrics that a staged search works out only for a design that may join the front.

        What an objective needs is never among them. Nor is what needs a function of the user's,
        since a skipped design must be able to be checked later, from the run's folder alone.
        """
        case, functions = self.case, self.functions
        if not (self.kind == "optimize" and case.search.staged):
            return []
        needed = set().union(*(built_in_parts(case, name, functions) for name in senses(case)))
        costly = _COSTLY_METRICS - needed
        return [
            name
            for name in self.metrics
            if costly & built_in_parts(case, name, functions) and not uses(case, name, functions)
        ]

    @cached_property
    def ranked(self) -> list[str]:
        """The column that each objective is ranked by."""
        if self.ranking is Ranking.LEAST_GAIN:
            return [name + LEAST_GAIN for name in senses(self.case)]
        return self.shown

    @cached_property
    def shown(self) -> list[str]:
        """The column that holds each objective's value, as designs are compared by it."""
        if self.ranking is Ranking.MEAN:
            return [added_column(name, "_mean", self.metrics) for name in senses(self.case)]
        return list(senses(self.case))

    @cached_property
    def recorded(self) -> list[str]:
        """The columns of a design's values: the metrics, then what a robust search adds."""
        if not self.robust:
            return self.metrics
        gains = [name + LEAST_GAIN for name in senses(self.case)]
        means = self.shown if self.ranking is Ranking.MEAN else []
        return [*self.metrics, *gains, *(limit.worst_column for limit in self.limits), *means]

    @property
    def columns(self) -> list[str]:
        """The header of evaluations.csv."""
        ids = ["design"] if self.kind == "sweep" else ["design", "generation"]
        varied = [column for variable in self.variables for column in variable.columns]
        return [*ids, *varied, *self.recorded, *VERDICT_COLUMNS]

    def column_of(self, limit: Limit) -> str:
        """The column that a constraint's limit is judged by."""
        return limit.worst_column if self.robust else limit.metric


def make_plan(
    kind: str, case: Case, functions: Functions | None, metrics: Sequence[str] | None = None
) -> Plan:
    """The plan for a case. `metrics` are columns beyond its objectives and constraints."""
    if isinstance(metrics, str):
        metrics = [metrics]
    functions = functions or {}
    _check_functions(functions, case)
    check_formulas(case, functions)
    source = source_of(case)
    for name in case.formulas.keys() & _taken(case):
        raise InputError(f"{source}: formulas.{name}: is a column of a run; choose another name")
    hint = f" (a new metric goes in [formulas], or to womba.{kind} in `functions`)"
    check_names(case, senses(case), functions, f"{source}: objectives", hint)
    check_names(case, case.constraints, functions, f"{source}: constraints", hint)
    check_names(case, metrics or (), functions, "metrics", hint)
    named = [*senses(case), *case.constraints]
    if kind != "optimize":
        columns = [*(SWEEP_METRICS if metrics is None else metrics), *named, *functions]
    else:
        found_with_cp = ("rpm", "tsr") if "cp" in named else ()
        columns = [*named, *found_with_cp, *(metrics or ()), *functions]
    columns += _costly_under_conditions(case, columns, functions)
    variables = [] if kind == "evaluate" else read_variables(case, kind)
    plan = Plan(
        kind, case, variables, list(dict.fromkeys(columns)), functions, ranking_of(kind, case)
    )
    for name in set(plan.metrics) & set(plan.recorded[len(plan.metrics) :]):
        raise InputError(f"{source}: {name}: is a column of a robust run; choose another name")
    return plan


def _costly_under_conditions(case: Case, names: list[str], functions: Functions) -> list[str]:
    """Such as `calm.cost` within a formula. It is recorded, so that it need not be called again."""
    costly = costly_names(functions)
    found = {leaf for name in names if costly for leaf in leaves(case, name, functions)}
    return sorted(
        f"{condition}.{part}" for condition, part in found if condition and part in costly
    )


def _taken(case: Case) -> set[str]:
    return {*_TAKEN, *(name + end for name in senses(case) for end in GAIN_SUFFIXES)}


def _check_functions(functions: Functions, case: Case) -> None:
    if not isinstance(functions, Mapping):
        raise InputError('functions: must be a dict from name to function, as in {"cost": cost}')
    taken = {*FIRST_METRICS, *_taken(case)}
    varied = (*case.variables, *case.sweep)
    for name, function in functions.items():
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"functions: {name!r} is not a name; use one line of text")
        if name in taken or name.startswith(varied) or name.isdecimal():
            raise InputError(f"functions: womba uses the name {name!r} itself; choose another")
        if not callable(function):
            raise InputError(f"functions: {name} must be a function from a case to a number")
