"""The `rotor.pitch_cycle` table: blade pitch that varies with azimuth."""

import operator
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from womba._case.fields import MAX_CURVE_POINTS, CaseTable, Curve, KeyProblem, Number

Angle = Annotated[Number, Field(ge=-90, le=90)]
Azimuth = Annotated[Number, Field(ge=0, le=360)]
_CLOSEST_DEG = 1e-9
_FORMS = "{ amplitude = ..., phase = ... } or { at = [...], values = [...] }"


class PitchCycle(CaseTable):
    """Pitch that is added round the turn, in degrees.

    It is `amplitude` × sin(azimuth − `phase`), or else a monotone cubic through `values` at the
    azimuths `at`, which repeats each turn.

    Attributes
    ----------
    amplitude : in °
        This times sin(azimuth − phase) is added to the pitch.
    phase : in °
        The azimuth at which the sine rises through zero.
    at : in °
        For a table in place of a sine: rising azimuths, from 0 to 360.
    values : in °
        The pitch that is added at each azimuth in `at`.
    """

    amplitude: Angle | None = None
    phase: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    at: Annotated[tuple[Azimuth, ...], Field(min_length=1, max_length=MAX_CURVE_POINTS)] | None = (
        None
    )
    values: tuple[Angle, ...] | None = None

    @property
    def closed(self) -> bool:
        """Whether the table has both 0 and 360 degrees, which are one place."""
        return self.at is not None and self.at[-1] - self.at[0] == 360

    @field_validator("values", mode="before")
    @classmethod
    def _refuse_a_spanwise_curve(cls, values: Any) -> Any:
        """A search variable with `points` would put a spanwise curve here."""
        if isinstance(values, Curve | dict):
            raise ValueError("must be a list; vary each entry, as in rotor.pitch_cycle.values.0")
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.at is None and self.values is None:
            if self.amplitude is None:
                raise KeyProblem("amplitude", f"is missing; give {_FORMS}")
            return self
        if self.amplitude is not None or self.phase:
            key = "phase" if self.amplitude is None else "amplitude"
            raise KeyProblem(key, f"does not go with a table; give {_FORMS}")
        if self.at is None or self.values is None:
            raise KeyProblem("values" if self.at else "at", f"is missing; give {_FORMS}")
        if len(self.at) != len(self.values):
            raise ValueError(f"has {len(self.at)} `at` but {len(self.values)} `values`; match them")
        if not all(map(operator.lt, self.at, self.at[1:])):
            raise KeyProblem("at", "must rise from each entry to the next")
        if min(map(operator.sub, self.at[1:], self.at), default=1.0) < _CLOSEST_DEG:
            raise KeyProblem("at", f"has two entries under {_CLOSEST_DEG:g}° apart; remove one")
        if self.closed and self.values[0] != self.values[-1]:
            raise KeyProblem("values", "differ at 0° and 360°, which are one place; leave one out")
        return self
