"""Evaluate a design's metrics, formulas, functions and keys by name, under any condition."""

from collections.abc import Collection, Iterable, Mapping

from womba._aero.batch import Task, run_task
from womba._case import keys
from womba._case.expression import Undefined, parse
from womba._case.schema import Case
from womba._errors import InputError
from womba._metrics.functions import Functions
from womba._metrics.names import under_condition
from womba._metrics.table import METRICS
from womba._trust.credible import Variant
from womba._turbine.design import Design


class Scores:
    """A design's values by name, each computed on first use and cached.

    `known` values are not computed again. The names in `fixed` have one value under every model.
    """

    def __init__(
        self,
        case: Case,
        functions: Functions | None = None,
        known: Mapping[str, float] | None = None,
        fixed: Collection[str] = (),
    ) -> None:
        self.design = Design(case)
        self._functions, self._fixed = functions or {}, fixed
        self._values: dict[str, float] = dict(known) if known else {}
        self._conditions: dict[str, Scores] = {}

    def under(self, variant: Variant) -> "Scores":
        """The same design under another model, still running at this one's controlled speeds."""
        return _UnderVariant(self, variant)

    @property
    def designs(self) -> list[Design]:
        """The design, and the same under each condition that has been asked about."""
        return [self.design, *(one for each in self._conditions.values() for one in each.designs)]

    def values(self, names: Iterable[str]) -> dict[str, float]:
        """These numbers, by name."""
        return run_task(self.seek_values(names))

    def seek_values(self, names: Iterable[str]) -> Task[dict[str, float]]:
        """`values`, as a task."""
        values = {}
        for name in names:
            if name not in self._values:
                self._values[name] = float((yield from self._seek(name)))
            values[name] = self._values[name]
        return values

    def _seek(self, name: str) -> Task[float]:
        """The user's own names come first, so that a later metric cannot change their meaning."""
        case = self.design.case
        if name in self._functions:
            return self._functions[name](case)
        if name in case.formulas:
            formula = parse(case.formulas[name])
            try:
                return formula.value((yield from self.seek_values(formula.names)).__getitem__)
            except Undefined as error:
                raise InputError(f"formulas.{name}: {error}") from None
        if name in METRICS:
            return (yield from self._seek_metric(name))
        condition, rest = under_condition(case, name)
        if condition:
            return (yield from self.at(condition).seek_values([rest]))[rest]
        try:
            return keys.number_of(dict(case), name)
        except ValueError as error:
            raise Undefined(str(error)) from None

    def _seek_metric(self, name: str) -> Task[float]:
        metric, values = METRICS[name], []
        for condition in ("", *(self.design.case.conditions if metric.least_of_conditions else ())):
            values.append((yield from metric.seek(self.at(condition).design)))
        return min(values)

    def at(self, name: str) -> "Scores":
        """The same design under the condition of this name, or for "" itself."""
        if not name:
            return self
        if name not in self._conditions:
            self._conditions[name] = self._new_condition(name)
        return self._conditions[name]

    def _new_condition(self, name: str) -> "Scores":
        case = self.design.case
        parts = ((*under_condition(case, key), value) for key, value in self._values.items())
        known = {rest: value for condition, rest, value in parts if condition == name}
        other = Scores(changed := case.under(name), self._functions, known, self._fixed)
        if all(
            getattr(case, key) == getattr(changed, key) for key in ("rotor", "structure", "fluid")
        ):
            other.design = Design(changed, same_frame=self.design)
        return other


class _UnderVariant(Scores):
    """Scores under another model, sharing the geometry, structure and controller of `own`."""

    def __init__(self, own: Scores, variant: Variant) -> None:
        self.design = Design(variant(own.design.case), as_built=own.design)
        self._functions, self._values, self._conditions = own._functions, {}, {}
        self._own, self._variant = own, variant

    def _seek(self, name: str) -> Task[float]:
        if name in self._own._fixed:
            return (yield from self._own.seek_values([name]))[name]
        return (yield from super()._seek(name))

    def _seek_metric(self, name: str) -> Task[float]:
        if METRICS[name].needs is None:  # it does not depend on the flow
            return (yield from self._own.seek_values([name]))[name]
        return (yield from super()._seek_metric(name))

    def _new_condition(self, name: str) -> Scores:
        return self._own.at(name).under(self._variant)
