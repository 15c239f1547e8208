"""The assessment of a design: its values under each model, its broken limits and its faults."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from womba._case.study import Bounds

if TYPE_CHECKING:
    from womba._structure.checks import Finding

BASELINE = 0  # the id of the case's own design
LEAST_GAIN = "_gain_least"  # the end of the name of such a column
COLLAPSE_VIOLATION = 1.0  # added for a rotor that cannot stand


class Limit(NamedTuple):
    """One side of a constraint. `sign` is +1 for a ceiling and -1 for a floor."""

    metric: str
    value: float
    sign: int

    @property
    def worst_column(self) -> str:
        """Where a robust search records the metric's worst value under the credible models."""
        return f"{self.metric}_{'greatest' if self.sign > 0 else 'least'}"

    def excess(self, value: float) -> float:
        """How far past the limit a value is, as a share of the limit. Negative is within."""
        return self.sign * (value - self.value) / (abs(self.value) or 1)


def limits(constraints: Mapping[str, Bounds]) -> list[Limit]:
    """Each side of each constraint."""
    return [
        Limit(name, value, sign)
        for name, bounds in constraints.items()
        for value, sign in ((bounds.min, -1), (bounds.max, 1))
        if value is not None
    ]


class Breach(NamedTuple):
    """A broken limit, with the value under the model that is worst for it."""

    limit: Limit
    value: float
    model: str


class Cause(Enum):
    """Why a design has no values to trust."""

    ERROR = auto()
    NOT_FINITE = auto()
    FAILED_TUBES = auto()
    CRASH = auto()
    ON_RECORD = auto()  # only the words of a stored reason are left of it


class Failure(NamedTuple):
    """`metric` is the one to blame, if any. `amount` is its value, or the failed tubes' share."""

    cause: Cause
    metric: str = ""
    amount: float = math.nan
    message: str = ""  # the error's own


class Skip(Enum):
    """What a staged search left undone."""

    CHECKS = auto()  # the costly metrics, under every model
    OTHER_MODELS = auto()  # the same, under all but the case's own model


class Reading(NamedTuple):
    """A design under one model. A value under a condition has a name such as `calm.cp`.

    `worst` is the structural finding of least margin, and `collapse` the one by which the rotor
    cannot stand. Both cover each condition under which a metric needed the check.
    """

    values: dict[str, float]
    failure: Failure | None = None
    failed_share: float = 0.0  # of the load, on tubes where the solver failed
    worst: "Finding | None" = None
    collapse: "Finding | None" = None


class Assessment(NamedTuple):
    """All that was found out about one design. `readings` are by model, the case's own first."""

    readings: dict[str, Reading]
    breaches: Sequence[Breach] = ()
    skipped: Skip | None = None

    @property
    def failure(self) -> tuple[str, Failure] | None:
        """The first model under which the design failed, and how."""
        for model, reading in self.readings.items():
            if reading.failure:
                return model, reading.failure
        return None

    @property
    def collapse(self) -> "tuple[str, Finding] | None":
        """The first model under which the rotor cannot stand, and the finding."""
        for model, reading in self.readings.items():
            if reading.collapse:
                return model, reading.collapse
        return None

    @property
    def worst(self) -> "Finding | None":
        """The structural finding of least margin under any model, if the check was made."""
        found = [reading.worst for reading in self.readings.values() if reading.worst]
        return min(found, key=lambda finding: finding.margin, default=None)

    @property
    def violation(self) -> float:
        """0 if it is feasible, infinite if it failed, and NaN if only a skipped check can tell."""
        if self.failure:
            return math.inf
        violation = sum([breach.limit.excess(breach.value) for breach in self.breaches], 0.0)
        if self.collapse:
            violation += COLLAPSE_VIOLATION
        return math.nan if self.skipped and not violation else violation

    def values_of(self, metric: str) -> dict[str, float]:
        """A metric by model, where it was worked out and can be trusted."""
        return {
            model: reading.values[metric]
            for model, reading in self.readings.items()
            if metric in reading.values and not reading.failure
        }


def assess(
    readings: dict[str, Reading],
    against: Iterable[Limit],
    skipped: Skip | None = None,
    excused: Collection[str] = (),
) -> Assessment:
    """Set readings against limits. A failure under one of the `excused` models is left out."""
    if excused:
        readings = {m: one for m, one in readings.items() if not (one.failure and m in excused)}
    unjudged, breaches = Assessment(readings), []
    for limit in against:
        if values := unjudged.values_of(limit.metric):
            model = max(values, key=lambda model: limit.excess(values[model]))
            if limit.excess(values[model]) > 0:
                breaches.append(Breach(limit, values[model], model))
    return Assessment(readings, breaches, skipped)
