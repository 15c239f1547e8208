"""A search's or sweep's variables: map their numbers to a case's keys and a table's columns."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from womba._case import paths
from womba._case.fields import Curve
from womba._case.messages import describe
from womba._case.schema import Case, as_data, source_of, with_tables
from womba._case.study import Study, axis_values
from womba._errors import InputError
from womba._text.files import DataFile

Cell = float | int | bool | str | None
MAX_CHOICES_TRIED = 200
_ON_BOUND = 0.005  # within this fraction of its range, a variable is on a bound
# The defaults of the other tables follow the fluid, the wind class or the preset.
_INDEPENDENT = ("rotor", "structure", "drivetrain", "generator")


@dataclass(frozen=True)
class Variable:
    """A number, a spanwise curve (`points`), or one of `choices`, which is held as its index."""

    path: str
    low: float
    high: float
    whole: bool = False
    choices: Sequence[Any] = ()
    points: int = 0
    symmetric: bool = False

    @cached_property
    def size(self) -> int:
        """How many independent numbers it has."""
        return (self.points + 1) // 2 if self.symmetric else self.points or 1

    @cached_property
    def columns(self) -> list[str]:
        """Its columns in a table. The first `size` are free; any others mirror them."""
        return [f"{self.path}.{k}" for k in range(self.points)] or [self.path]

    @cached_property
    def at(self) -> list[float]:
        """Where a curve's control points are, in fractions of the height."""
        return [k / (self.points - 1) for k in range(self.points)]

    @cached_property
    def labels(self) -> list[Cell]:
        """The cell that stands for each choice."""
        labels: dict[Cell, None] = {}
        for index, choice in enumerate(self.choices):
            cell = label(choice)
            labels[f"{cell} ({index})" if cell in labels else cell] = None
        return list(labels)

    @cached_property
    def ends(self) -> tuple[float, float] | None:
        """The least and the greatest of its choices, if all are numbers."""
        numeric = all(type(choice) in (int, float) for choice in self.choices)
        return (min(self.choices), max(self.choices)) if numeric else None

    @cached_property
    def _indexes(self) -> dict[str, int]:
        return {str(cell): index for index, cell in enumerate(self.labels)}

    @cached_property
    def _curve(self) -> Curve:
        return Curve(at=tuple(self.at), values=(0.0,) * self.points, interpolation="pchip")

    def value(self, numbers: Sequence[float]) -> Any:
        """What the case's key is set to."""
        if self.points:
            # Only the values differ from design to design, so the rest is validated once.
            return self._curve.model_copy(update={"values": tuple(self.cells(numbers))})
        if not self.choices:
            return self.cells(numbers)[0]
        if not 0 <= numbers[0] < len(self.choices):
            raise InputError(f"{self.path}: has no choice number {numbers[0]:g}")
        return self.choices[int(numbers[0])]

    def cells(self, numbers: Sequence[float]) -> list[Cell]:
        """What is written under `columns`."""
        if self.choices:
            return [self.labels[int(numbers[0])]]
        if self.whole:
            return [int(numbers[0])]
        return [*numbers, *numbers[: max(self.points - self.size, 0)][::-1]]

    def numbers(self, row: Mapping[str, Any]) -> list[float]:
        """The inverse of `cells`, from a table's row. Raises KeyError or ValueError."""
        if not self.choices:
            return [float(row[column]) for column in self.columns[: self.size]]
        cell = row[self.path]
        index = self._indexes.get(str(cell))
        return [float(self.labels.index(float(cell)) if index is None else index)]


def is_condition(path: str) -> bool:
    """Whether a key sets the site, fluid, wind or model, so that its values are not ranked."""
    return bool(re.match(r"(site|fluid|model)\.|operation\.\w+_wind", path))


def bounds_reached(
    variable: Variable, row: Mapping[Any, Any], is_sweep: bool
) -> list[tuple[str, str]]:
    """Each column of a row that is on a bound, with "min" or "max". A grid's edges are bounds."""
    low, high, near = variable.low, variable.high, _ON_BOUND * (variable.high - variable.low)
    if variable.choices:
        if not is_sweep or variable.ends is None or is_condition(variable.path):
            return []
        (low, high), near = variable.ends, 0.0
    return [
        (column, side)
        for column in (variable.columns[: variable.size] if high > low else ())
        for side, bound in (("min", low), ("max", high))
        if isinstance(row[column], Real) and abs(row[column] - bound) <= near
    ]


def label(value: Any) -> Cell:
    """A value of a case, as one cell of a table."""
    if isinstance(value, dict | list | tuple):
        return json.dumps(value, default=label, ensure_ascii=False).replace('"', "")
    return value.name if isinstance(value, DataFile) else value


def _split(variables: Sequence[Variable], x: Sequence[float]) -> Iterator[tuple[Variable, Any]]:
    start = 0
    for variable in variables:
        yield variable, x[start : start + variable.size]
        start += variable.size


def changes(variables: Sequence[Variable], x: Sequence[float]) -> dict[str, Any]:
    """The argument of `Case.replace` for the design whose variables' numbers, end to end, are x."""
    return {variable.path: variable.value(numbers) for variable, numbers in _split(variables, x)}


def cells(variables: Sequence[Variable], x: Sequence[float]) -> list[Cell]:
    """The design's cells under the variables' columns."""
    return [cell for variable, numbers in _split(variables, x) for cell in variable.cells(numbers)]


def numbers(variables: Sequence[Variable], row: Mapping[str, Any]) -> list[float]:
    """The inverse of `cells`."""
    return [number for variable in variables for number in variable.numbers(row)]


def _choice(path: str, choices: Sequence[Any]) -> Variable:
    return Variable(path, 0, len(choices) - 1, whole=True, choices=choices)


def turbine(case: Case) -> Case:
    """The case without its study tables or path: quicker to vary, and the same on any machine."""
    return Case.model_validate({k: v for k, v in case if k not in Study.model_fields})


class Designer:
    """Makes a design's case from its numbers, as `case.replace(changes(...))` does.

    If the variables are plain keys of tables that no other table depends on, only those tables are
    validated again, which takes a third of the time.
    """

    def __init__(self, case: Case, variables: Sequence[Variable]) -> None:
        self._case, self._variables = case, variables
        self._places = [tuple(variable.path.split(".")) for variable in variables]
        simple = all(len(place) == 2 and place[0] in _INDEPENDENT for place in self._places)
        self._given: dict[str, dict[str, Any]] = {}
        if simple and not case.ties and not any(v.choices for v in variables):
            for name in {place[0] for place in self._places}:
                table = getattr(case, name)
                self._given[name] = {key: getattr(table, key) for key in table.model_fields_set}
            for variable in variables:  # assigning a key removes its alternative, if that is set
                paths.assign(self._given, variable.path, 0)

    def case(self, x: Sequence[float]) -> Case:
        """Raises `InputError` for numbers that make no rotor."""
        values = changes(self._variables, x)
        if self._given:
            tables = {name: dict(given) for name, given in self._given.items()}
            for (name, key), value in zip(self._places, values.values(), strict=True):
                tables[name][key] = value
            with suppress(ValueError):  # on an error, `replace` below gives the proper message
                return with_tables(self._case, tables)
        return self._case.replace(values)


def read_variables(case: Case, kind: str) -> list[Variable]:
    """The variables of an "optimize" or a "sweep". A value that its key cannot take is refused."""
    table = "sweep" if kind == "sweep" else "variables"
    if kind == "sweep":
        variables = [_choice(path, axis_values(axis)) for path, axis in case.sweep.items()]
    else:
        variables = [
            _choice(path, v.choices)
            if v.choices
            else Variable(
                path, v.min or 0.0, v.max or 0.0, False, (), v.points or 0, bool(v.symmetric)
            )
            for path, v in case.variables.items()
        ]
    if not variables:
        example = "[0.1, 0.2]" if kind == "sweep" else "{ min = 0.1, max = 0.2 }"
        mend = f'add a [{table}] table, with a line such as "rotor.chord" = {example}'
        raise InputError(f"{source_of(case)}: nothing is set to vary; {mend}")
    trial = _Trial(turbine(case), variables, f"{source_of(case)}: in [{table}]")
    variables = [trial.typed(variable) for variable in variables]
    trial = replace(trial, variables=variables)
    for variable in variables:
        for number in _extremes(variable):
            trial.check(variable, number)
    return variables


def _extremes(variable: Variable) -> Sequence[float]:
    if variable.choices and len(variable.choices) <= MAX_CHOICES_TRIED:
        return range(len(variable.choices))
    return variable.low, variable.high


@dataclass(frozen=True)
class _Trial:
    """Tries one variable's values on the case, with the others at their least."""

    case: Case
    variables: list[Variable]
    source: str

    def typed(self, variable: Variable) -> Variable:
        """The variable, marked as whole if its key takes whole numbers alone."""
        if variable.choices or variable.points:
            return variable
        error = self._error(variable, variable.low)
        if not any(
            problem["type"] == "int_type" and ".".join(map(str, problem["loc"])) == variable.path
            for problem in (error.errors() if error else ())
        ):
            return variable
        if variable.low % 1 or variable.high % 1:
            raise InputError(f"{self.source}: {variable.path}: min and max must be whole numbers")
        return replace(variable, whole=True)

    def check(self, variable: Variable, number: float) -> None:
        """Raise for a value that is invalid by itself. A clash between keys is only infeasible."""
        error = self._error(variable, number)
        if error and not all(map(_is_clash, error.errors())):
            raise InputError(describe(error, self.source))

    def _error(self, variable: Variable, number: float) -> ValidationError | None:
        data = as_data(self.case)
        data["ties"] = {}  # a tie that fails makes one design infeasible
        try:
            for other in self.variables:
                value = other.value([number if other is variable else other.low] * other.size)
                paths.assign(data, other.path, value)
            Case.model_validate(data)
        except ValidationError as error:
            return error
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None
        return None


def _is_clash(problem: ErrorDetails) -> bool:
    """Whether a check across a table's keys failed, rather than the check of one value."""
    table = problem["input"]
    across = problem["type"] == "value_error" and isinstance(table, dict) and "values" not in table
    return across and "unknown key" not in problem["msg"]
