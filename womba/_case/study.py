"""The tables that set up a search or a sweep."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from womba._case.fields import (
    CaseTable,
    Flag,
    KeyProblem,
    NotNegative,
    Number,
    Positive,
    Whole,
    keys_of,
    named,
    one_of,
    open_file,
)
from womba._case.model import ALIASES, PRESETS
from womba._case.paths import overlap
from womba._errors import suggest

MAX_VARIABLES = 100
MAX_CONTROL_POINTS = 101
MAX_CHOICES = 10_000
MAX_OBJECTIVES = 8
MAX_POPULATION = 5000
MAX_EVALUATIONS = 5_000_000
MAX_GRID_POINTS = 1_000_000

# The least and most objectives that each algorithm takes. SMS-EMOA computes exact hypervolumes,
# whose cost explodes with the number of objectives.
ALGORITHMS = {
    "ga": (1, 1),
    "de": (1, 1),
    "cmaes": (1, 1),
    "nsga2": (1, MAX_OBJECTIVES),
    "nsga3": (2, MAX_OBJECTIVES),
    "smsemoa": (2, 5),
}
_FILE_KEYS = ("polar", "coordinates", "file", "table")

Name = Annotated[str, Field(strict=True)]


def _distinct(values: tuple[Any, ...]) -> tuple[Any, ...]:
    seen = set()
    for value in values:
        key = value if isinstance(value, float | int) else repr(value)
        if key in seen:
            raise ValueError(f"has {value!r:.60} twice; remove one")
        seen.add(key)
    return values


Choices = Annotated[
    tuple[Any, ...], Field(min_length=1, max_length=MAX_CHOICES), AfterValidator(_distinct)
]


class Bounds(CaseTable):
    """The least and the greatest value."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}; swap them")
        return self


class Constraint(Bounds):
    """The range that a metric must lie in.

    Attributes
    ----------
    min
        The metric's lower limit, in its own unit.
    max
        The metric's upper limit.
    """

    @model_validator(mode="after")
    def _check_given(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("needs `min`, `max` or both")
        return self


class VariableRange(Bounds):
    """How one key may vary: between bounds, as a curve between bounds, or among choices.

    Attributes
    ----------
    min
        The variable's lower bound, in its key's unit.
    max
        Its upper bound.
    points
        The number of control points, to vary the key as a spanwise curve.
    symmetric
        Mirror that curve about mid-height.
    choices
        A list of values, in place of bounds.
    """

    points: Annotated[Whole, Field(ge=2, le=MAX_CONTROL_POINTS)] | None = None
    symmetric: Flag | None = None
    choices: Choices | None = None

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.choices is not None:
            if any(v is not None for v in (self.min, self.max, self.points, self.symmetric)):
                raise ValueError("give `choices` alone, or else `min` and `max`")
        elif self.min is None or self.max is None:
            raise ValueError("needs `min` and `max`, or else `choices`")
        elif self.symmetric is not None and self.points is None:
            raise KeyProblem("symmetric", "is for a spanwise curve; add `points`")
        return self


def _dotted(table: Any) -> Any:
    """TOML reads `calm.cp = 3` without quotes as a table in a table."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for name, entry in table.items():
        nested = isinstance(entry, Mapping) and entry
        flat |= {f"{name}.{key}": one for key, one in entry.items()} if nested else {name: entry}
    return flat


Weights = Annotated[dict[str, NotNegative], BeforeValidator(_dotted)]


def check_weights(weights: Mapping[str, float], objectives: Collection[str]) -> None:
    """Raise a `KeyProblem` unless these weights can choose among designs."""
    for name in weights:
        if name not in objectives:
            mend = f"weigh {' or '.join(objectives)}, or set a limit on {name}"
            raise KeyProblem(f"weights.{name}", f"is not an objective; {mend}")
    if weights and not any(weights.values()):
        raise KeyProblem("weights", "are all 0; give one objective a weight above 0")


class Objectives(CaseTable):
    """The metrics to raise and to lower.

    Attributes
    ----------
    maximize
        Metrics to raise. With no objective at all, `cp`.
    minimize
        Metrics to lower.
    weights
        What 1 % of each objective is worth, to choose the recommended design by. One that is left
        out counts for nothing.
    """

    maximize: tuple[Name, ...] | None = None
    minimize: tuple[Name, ...] | None = None
    weights: Weights | None = None

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = _distinct((*(self.maximize or ()), *(self.minimize or ())))
        if len(names) > MAX_OBJECTIVES:
            raise ValueError(f"may name at most {MAX_OBJECTIVES}; make the others constraints")
        check_weights(self.weights or {}, names or ("cp",))
        return self


def _tidy(name: Any) -> Any:
    return re.sub(r"[\s_-]", "", name.lower()) if isinstance(name, str) else name


def _ranking_rule(value: Any) -> Any:
    if not isinstance(value, bool) and value != "least-gain":
        raise ValueError(f'must be true, false or "least-gain", not {value!r:.60}')
    return value


class Search(CaseTable):
    """How to search, when to stop, and how to check the front. docs/campaigns.md has each key.

    Attributes
    ----------
    algorithm
        "ga", "de", "cmaes", "nsga2", "nsga3" or "smsemoa". Left out, one that suits the
        objectives.
    population
        Designs in each generation.
    generations
        The greatest number of generations.
    seed
        The seed of the random numbers.
    time_limit : in s
        Stop after the generation in which this time has passed.
    patience
        Stop after this many generations without progress.
    tolerance
        The share by which the front must improve to count as progress.
    robust
        Rank designs by each objective's mean over the credible models, and meet the constraints
        under all of them. "least-gain" ranks by the least gain over the baseline instead.
    staged
        Skip the costly checks of a design that cannot join the front.
    baseline
        False makes the case's own design only a first guess, with which nothing is compared.
    check_designs
        The most designs of the front to cross-check. 0 skips the check.
    check_models
        More presets under which to show the checked designs, for information only.
    """

    algorithm: Annotated[str, BeforeValidator(_tidy), named(ALGORITHMS)] | None = None
    population: Annotated[Whole, Field(ge=4, le=MAX_POPULATION)] = 60
    generations: Annotated[Whole, Field(ge=1)] = 60
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    time_limit: Positive | None = None
    patience: Annotated[Whole, Field(ge=1)] | None = None
    tolerance: Annotated[Number, Field(ge=0, lt=1)] = 1e-3
    robust: Annotated[Flag | Literal["least-gain"], BeforeValidator(_ranking_rule)] = False
    staged: Flag = False
    baseline: Flag = True
    check_designs: Annotated[Whole, Field(ge=0)] = 100
    check_models: Annotated[
        tuple[Annotated[str, named([*ALIASES, *PRESETS])], ...], AfterValidator(_distinct)
    ] = ("default", "raciti-castelli-2012", "wendler-2014", "bedon-2012")

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.population * self.generations > MAX_EVALUATIONS:
            limit = f"times the population is over the limit of {MAX_EVALUATIONS:,} designs"
            raise KeyProblem("generations", f"{limit}; lower one of them")
        if self.robust == "least-gain" and not self.baseline:
            raise KeyProblem("robust", '"least-gain" needs a baseline to gain on; write true')
        return self


if TYPE_CHECKING:
    Step = int | float
else:
    # A whole number stays whole, for keys such as rotor.blades. `Steps` checks the type.
    Step = Any


class Steps(CaseTable):
    """Evenly spaced values. `to` is the last of them if a step lands on it.

    Attributes
    ----------
    start
        The first value of a range, written `from`, in place of a list of values.
    to
        The last value, if a step lands on it.
    step
        The step.
    """

    start: Step = Field(alias="from")
    to: Step
    step: Step

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, value in (("from", self.start), ("to", self.to), ("step", self.step)):
            if type(value) not in (int, float) or not abs(value) < 1e300:
                raise KeyProblem(key, "must be a finite number")
        if self.step <= 0:
            raise KeyProblem("step", "must be above 0")
        if self.start > self.to:
            raise ValueError(f"from {self.start:g} is above to {self.to:g}; swap them")
        if (self.to - self.start) / self.step >= MAX_GRID_POINTS:
            raise KeyProblem("step", f"gives over {MAX_GRID_POINTS:,} values; make it larger")
        return self

    def count(self) -> int:
        """The number of values."""
        return math.floor((self.to - self.start) / self.step + 1e-9) + 1


if TYPE_CHECKING:
    Axis = tuple[Any, ...] | Steps
else:
    Axis = one_of("a list or { from = ..., to = ..., step = ... }", list=Choices, table=Steps)


def axis_values(axis: Axis) -> Sequence[Any]:
    """The values along one axis of a sweep."""
    if not isinstance(axis, Steps):
        return axis
    if isinstance(axis.start, int) and isinstance(axis.step, int):
        return range(axis.start, axis.start + axis.count() * axis.step, axis.step)
    # In decimal, three steps of 0.1 are 0.3.
    start, step = Decimal(repr(axis.start)), Decimal(repr(axis.step))
    return [float(start + k * step) for k in range(axis.count())]


def with_files(value: Any, key: str, info: ValidationInfo) -> Any:
    """`value` with the files that it names read, so that they travel with the case.

    `key` is its name, or its whole dotted path.
    """
    key = next((k for k in reversed(str(key).replace('"', "").split(".")) if not k.isdecimal()), "")
    if isinstance(value, Mapping):
        return {name: with_files(item, name, info) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [with_files(item, key, info) for item in value]
    return open_file(value, info) if key in _FILE_KEYS and isinstance(value, str) else value


def _by_path(table: Any, info: ValidationInfo) -> Any:
    """Prepare a table whose keys are dotted paths."""
    if not isinstance(table, Mapping):
        return table
    entries = {}
    for path, entry in table.items():
        if "." not in str(path):
            raise KeyProblem(path, 'write the whole path in quotes, as in "rotor.chord"')
        if isinstance(entry, Mapping) and "choices" in entry:
            entry = {**entry, "choices": with_files(entry["choices"], path, info)}
        entries[path] = with_files(entry, path, info) if isinstance(entry, list) else entry
    for one, other in combinations(list(entries)[:MAX_VARIABLES], 2):
        if overlap(str(one), str(other)):
            raise KeyProblem(other, f"sets the same thing as {one}; keep one of them")
    return entries


def _under_conditions(table: Any) -> Any:
    """TOML reads `calm.cp = { min = 0.3 }` without quotes as a table in a table."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for name, entry in table.items():
        nested = (
            isinstance(entry, Mapping)
            and entry
            and all(isinstance(v, Mapping) for v in entry.values())
        )
        flat |= (
            {f"{name}.{key}": bounds for key, bounds in entry.items()} if nested else {name: entry}
        )
    return flat


Constraints = Annotated[dict[str, Constraint], BeforeValidator(_under_conditions)]
_ByPath = BeforeValidator(_by_path)


@cache
def _default(table: type[CaseTable]) -> Any:
    """A shared, frozen default table, cached because a search validates a case per design."""
    return table()


class Study(CaseTable):
    """The part of a case that says what may vary and what is sought.

    Metric names are checked when a campaign starts, as it may be given the user's own functions.

    Attributes
    ----------
    variables
        For each dotted path, how a search may vary it.
    objectives
        What a search raises and lowers.
    constraints
        For each metric, its limits.
    search
        How to search, and when to stop.
    sweep
        For each dotted path, the values that a sweep gives it.
    """

    variables: Annotated[dict[str, VariableRange], Field(max_length=MAX_VARIABLES), _ByPath] = (
        Field(default_factory=dict)
    )
    objectives: Objectives = Field(default_factory=lambda: _default(Objectives))
    constraints: Constraints = Field(default_factory=dict)
    search: Search = Field(default_factory=lambda: _default(Search))
    sweep: Annotated[dict[str, Axis], Field(max_length=MAX_VARIABLES), _ByPath] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _check_study(self) -> Self:
        for table, entries in (("variables", self.variables), ("sweep", self.sweep)):
            for path in entries:
                self._check_path(table, path)
        sizes = [a.count() if isinstance(a, Steps) else len(a) for a in self.sweep.values()]
        if math.prod(sizes) > MAX_GRID_POINTS:
            grid = " × ".join(map(str, sizes))
            raise KeyProblem("sweep", f"{grid} points are over the limit of {MAX_GRID_POINTS:,}")
        if (name := self.search.algorithm) is not None:
            count = len(senses(self))
            suited = [key for key, (least, most) in ALGORITHMS.items() if least <= count <= most]
            if name not in suited:
                problem = f"{name!r} cannot search {count} objective{'s' * (count > 1)}"
                raise KeyProblem("search.algorithm", f"{problem}; choose from {', '.join(suited)}")
        return self

    def _check_path(self, table: str, path: str) -> None:
        """Check the table and its key. What lies deeper is tried when a campaign starts."""
        known = _keys_to_vary(type(self))
        if ".".join(path.split(".")[:2]) not in known:
            raise KeyProblem(f"{table}.{path}", f"unknown key; {suggest(path, known)}")


@cache
def _keys_to_vary(case: type[Study]) -> list[str]:
    return [
        f"{name}.{key}"
        for name, field in case.model_fields.items()
        if name not in Study.model_fields and isinstance(table := field.annotation, type(CaseTable))
        for key in keys_of(table)
    ]


def senses(study: Study) -> dict[str, str]:
    """Each objective, and "max" or "min". A case that names none maximises cp."""
    high, low = study.objectives.maximize or (), study.objectives.minimize or ()
    return dict.fromkeys(high, "max") | dict.fromkeys(low, "min") or {"cp": "max"}
