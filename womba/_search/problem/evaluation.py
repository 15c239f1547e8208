"""From a design's numbers to its assessment."""

import gc
import math
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol

from womba._aero.batch import Task, run_tasks
from womba._errors import InputError, WombaWarning
from womba._judgement.assessment import Assessment, Cause, Failure, Reading, Skip, assess
from womba._metrics.functions import costly_names
from womba._metrics.names import uses
from womba._metrics.scores import Scores
from womba._search.problem.plan import Plan
from womba._search.problem.variables import Designer, turbine
from womba._trust import bands
from womba._trust.credible import OWN_MODEL, Variant, credible_models, further_models
from womba._trust.validated_range import MAX_FAILED_SHARE

MAX_WARNINGS = 10
# Designs that share the kernel's calls: enough to fill its lanes, and few enough for flat memory.
_TOGETHER = 64

# A design is its variables' numbers end to end, or its keys' values. None is the case's own design.
Numbers = Sequence[float] | dict[str, Any] | None


class Trial(NamedTuple):
    """A design, and values under its own model that need not be worked out again."""

    x: Numbers
    known: Mapping[str, float] | None = None


class Gate(Protocol):
    """Which designs of a staged search are worth their costly metrics."""

    def rules_out(self, assessment: Assessment) -> bool:
        """Whether a design with these cheap values needs none."""

    def verifies(self, x: Any, assessment: Assessment) -> bool:
        """Whether a design that passes under its own model gets them under the others now."""


class Question(NamedTuple):
    """What to find out about each design: for each model in turn, some metrics.

    A failure ends the design's assessment, unless its model is `optional`.
    """

    metrics: dict[str, list[str]]
    optional: Collection[str] = ()
    gate: Gate | None = None


def band_model(member: str) -> str:
    """The name by which to ask about one of the models that error bands are made from."""
    return f"band {member}"


class Evaluator:
    """All that a worker needs. It holds its files' contents, so workers need no shared disk.

    The metrics in `fixed` keep their known value under every model, as costly functions do.
    """

    def __init__(self, plan: Plan, fixed: Collection[str] = ()) -> None:
        self.case = turbine(plan.case)
        self._designer = Designer(self.case, plan.variables)
        self.functions = dict(plan.functions)
        self._limits, self._deferred = plan.limits, frozenset(plan.deferred)
        costly = costly_names(plan.functions)
        self._fixed = frozenset([*fixed, *costly])
        self._free_to_try = [
            name
            for name in plan.metrics
            if name not in plan.functions and not (costly and uses(plan.case, name, costly))
        ]
        self.warm_up = Question({OWN_MODEL: plan.metrics})  # it loads all the code that is needed
        self._check_models = plan.case.search.check_models

    def batch(
        self, trials: Sequence[Trial], question: Question
    ) -> tuple[list[Assessment], list[str]]:
        """The designs' assessments, and the first few warnings met on the way."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", WombaWarning)
            found = []
            for first in range(0, len(trials), _TOGETHER):
                with nullcontext() if self.functions else _collector_paused():
                    lot = trials[first : first + _TOGETHER]
                    found += run_tasks(self._seek(trial, question) for trial in lot)
        return found, list(dict.fromkeys(str(item.message) for item in caught))[:MAX_WARNINGS]

    def scores(self, trial: Trial) -> Scores:
        """The design's scores, with nothing computed yet."""
        x, case = trial.x, self.case
        if x is not None:
            case = case.replace(x) if isinstance(x, dict) else self._designer.case(x)
        return Scores(case, self.functions, trial.known, self._fixed)

    def refusal(self, x: Numbers) -> str:
        """Why womba's own metrics refuse this design as bad input, or else ""."""
        try:
            self.scores(Trial(x)).values(self._free_to_try)
        except InputError as error:
            return str(error)
        except Exception:
            return ""  # It is only infeasible: its assessment will record why.
        return ""

    @cached_property
    def _variants(self) -> dict[str, Variant]:
        errors = bands.error_model(self.case.model.preset)
        members: dict[str, Variant] = {
            band_model(member): partial(bands.as_member, member=member, errors=errors)
            for member in bands.members(errors)
        }
        return members | further_models(self.case, self._check_models) | credible_models(self.case)

    def _seek(self, trial: Trial, question: Question) -> Task[Assessment]:
        """A design's failure ends its own task, and no other."""
        try:
            scores = {OWN_MODEL: self.scores(trial)}
        except Exception as error:
            return failed(question, _failure(error))
        if question.gate:
            return (yield from self._seek_in_stages(trial, scores, question, question.gate))
        readings = yield from self._read_each(scores, question.metrics, question.optional)
        return assess(readings, self._limits)

    def _seek_in_stages(
        self, trial: Trial, scores: dict[str, Scores], question: Question, gate: Gate
    ) -> Task[Assessment]:
        """The cheap metrics under every model; then the rest under its own, and the others."""
        wanted, optional = question.metrics, question.optional
        cheap = {m: [n for n in names if n not in self._deferred] for m, names in wanted.items()}
        readings = yield from self._read_each(scores, cheap, optional)
        found = assess(readings, self._limits, Skip.CHECKS, optional)
        if found.failure or gate.rules_out(found):
            return found
        readings[OWN_MODEL] = yield from self._read(scores, OWN_MODEL, wanted[OWN_MODEL])
        found = assess(readings, self._limits, Skip.OTHER_MODELS, optional)
        others = {m: names for m, names in wanted.items() if m != OWN_MODEL and names != cheap[m]}
        if others and (found.violation > 0 or not gate.verifies(trial.x, found)):
            return found
        readings |= yield from self._read_each(scores, others, optional)
        return assess(readings, self._limits)

    def _read_each(
        self, scores: dict[str, Scores], wanted: dict[str, list[str]], optional: Collection[str]
    ) -> Task[dict[str, Reading]]:
        readings = {}
        for model, names in wanted.items():
            readings[model] = reading = yield from self._read(scores, model, names)
            if reading.failure and model not in optional:
                break
        return readings

    def _read(self, scores: dict[str, Scores], model: str, names: list[str]) -> Task[Reading]:
        """These metrics under one model. `scores` keeps the design under each, for reuse."""
        blamed = ""
        try:
            if model not in scores:
                scores[model] = scores[OWN_MODEL].under(self._variants[model])
            under_model = scores[model]
            values = yield from under_model.seek_values(n for n in names if n not in self.functions)
            for blamed in (name for name in names if name in self.functions):
                values |= under_model.values([blamed])
            blamed = ""
            return _reading(under_model, {name: values[name] for name in names})
        except Exception as error:
            return Reading({}, _failure(error, blamed))


def failed(question: Question, failure: Failure) -> Assessment:
    """The assessment of a design that has no values under any model."""
    return Assessment(dict.fromkeys(question.metrics, Reading({}, failure)))


def _reading(scores: Scores, values: dict[str, float]) -> Reading:
    for name, value in values.items():
        if not math.isfinite(value):
            return Reading(values, Failure(Cause.NOT_FINITE, name, value))
    designs = scores.designs
    if (share := max([design.failed_share for design in designs])) > MAX_FAILED_SHARE:
        return Reading(values, Failure(Cause.FAILED_TUBES, amount=share), share)
    if not (checks := [design.check for design in designs if design.checked]):
        return Reading(values, None, share)
    worst = min((check.worst() for check in checks), key=lambda finding: finding.margin)
    collapse = next(filter(None, (check.collapse for check in checks)), None)
    return Reading(values, None, share, worst, collapse)


def _failure(error: Exception, metric: str = "") -> Failure:
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return Failure(Cause.ERROR, metric, message=message)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Waiting designs look long-lived to Python, which would then search all memory for garbage."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()
