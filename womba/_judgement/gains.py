"""The one formula for a design's gain over the baseline, and how far to believe a gain."""

import warnings
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._case.schema import Case
from womba._turbine.running import RunningRotor

ROUNDING = 1e-9  # a smaller gain counts as zero
_NO_POWER_CP = 0.01
# A baseline value that differs between models by more than this ratio is too near 0 to divide by.
_WIDEST_RATIO = 4.0


def gives_no_power(baseline: Case) -> bool:
    """Whether the baseline's peak Cp is so near zero that a relative gain is meaningless."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return RunningRotor(baseline).peak.cp < _NO_POWER_CP
    except (ValueError, ArithmeticError):  # a search need not solve the flow at all
        return False


class Gains:
    """Computes gains. `baseline` has its objectives as (model, objective), the case's model first.

    `signs` turn objectives into costs. A row of NaN is a model that could not evaluate the
    baseline; it gives no gains. If that is its own model, gains are counted from zero.

    A gain is normally a fraction of the baseline's value. If the baseline gives no power, or its
    value is near zero under some model, every gain has one divisor instead: the baseline's largest
    magnitude under any model, or 1 if that is zero.
    """

    def __init__(self, baseline: Floats, signs: Floats, powerless: bool = False) -> None:
        self.baseline = baseline if np.isfinite(baseline[0]).all() else np.zeros(baseline.shape)
        self._signs = signs
        low, high = np.nanmin(self.baseline, axis=0), np.nanmax(self.baseline, axis=0)
        least, largest = np.sort(np.abs([low, high]), axis=0)
        self._steady = (low * high > 0) & (largest <= _WIDEST_RATIO * least) & (not powerless)
        self._largest = np.where(largest > 0, largest, 1.0)

    def divisor(self, before: Floats) -> Floats:
        """What a change from these values of the baseline is a share of."""
        return np.where(self._steady, np.abs(before), self._largest)

    def between(self, before: Floats, after: Floats) -> Floats:
        """The gains from the baseline's values to a design's. Positive is better, NaN unknown."""
        return np.asarray(self._signs * (before - after) / self.divisor(before) + 0.0)

    def by_model(self, values: Floats) -> Floats:
        """The gains of a design with these objectives, each over the baseline under that model."""
        return self.between(self.baseline, values)

    def least(self, values: Floats) -> Floats:
        """Each objective's least gain under any model."""
        return np.asarray(np.fmin.reduce(self.by_model(values)))


class Source(Enum):
    """Where an objective's error comes from."""

    EXACT = auto()  # no aerodynamic model has a part in it
    MODEL = auto()
    FUNCTION = auto()  # the user's own, whose error womba cannot judge


class Change(NamedTuple):
    """One objective of a design against the baseline. What was not worked out is NaN.

    `before`, `after` and `gain` are as the run shows them: the credible models' mean, or else the
    case's own model's. Gains are shares of `divisor`, and positive for the better. `least` and
    `greatest` are over the credible models, and `low` and `high` the ends of the gain's 80 % band.
    `by_model` has the baseline's and the design's value, and `band` is the 80 % band on `after`.
    """

    metric: str
    sense: str
    source: Source
    before: float
    after: float
    divisor: float
    gain: float
    least: float
    greatest: float
    low: float
    high: float
    by_model: dict[str, tuple[float, float]]
    band: tuple[float, float]

    @property
    def confidence(self) -> str:
        """In the sign of the gain or loss: "sure", "likely", "unclear" or "given"."""
        worst = self.least if self.gain > 0 else -self.greatest
        if self.source is Source.FUNCTION:
            return "unclear" if self.gain and worst <= 0 else "given"
        if not (self.gain and worst > 0):
            return "unclear"
        return "sure" if self.gain * self.low > 0 and self.gain * self.high > 0 else "likely"

    @property
    def is_trusted_gain(self) -> bool:
        """Whether it is a gain, and not an unclear one."""
        return self.gain > 0 and self.confidence != "unclear"
