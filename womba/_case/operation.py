"""The `[operation]` and `[drivetrain]` tables: wind and speed limits, friction and the brake."""

import math
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from womba._case.fields import (
    MAX_RPM,
    MAX_WIND_M_S,
    CaseTable,
    Flag,
    KeyProblem,
    NotNegative,
    Positive,
    one_of,
)
from womba._case.fluids import AIR

RAD_S_PER_RPM = math.pi / 30
_LEAST_WIND = 0.1  # of the rated wind (0.1 % of its power); Cp is constant below it

Wind = Annotated[Positive, Field(ge=0.01, le=MAX_WIND_M_S)]
Rpm = Annotated[Positive, Field(le=MAX_RPM)]


class RpmRange(CaseTable):
    """The speeds that the controller may choose from.

    Attributes
    ----------
    min : in rpm
        The lowest speed while the rotor runs.
    max : in rpm
        The highest speed.
    """

    min: Annotated[NotNegative, Field(le=MAX_RPM)] = 0.0
    max: Rpm | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.max is not None and self.min > self.max:
            raise ValueError(f"min {self.min:g} is above max {self.max:g}; swap them")
        return self


if TYPE_CHECKING:
    Speed = float | RpmRange
else:
    Speed = one_of("a number or { min = ..., max = ... }", number=Rpm, table=RpmRange)


class Operation(CaseTable):
    """How the turbine is run. Winds in m/s, power in W.

    Attributes
    ----------
    rpm : in rpm
        A fixed speed, or a table of limits. Left out, any speed.
    design_wind : in m/s
        The wind speed at which `cp` is evaluated.
    rated_wind : in m/s
        The best speed in this wind is the rated speed, which the controller never exceeds.
    cut_in : in m/s
        The lowest wind in which the turbine runs.
    cut_out : in m/s
        The highest wind in which the turbine runs.
    power_limit : in W
        The limit on shaft power. The controller holds it by slowing the rotor.
    survival_wind : in m/s
        The storm wind that the parked rotor must survive. Left out, 52.5, or in a liquid 1.5 times
        `cut_out`.
    """

    rpm: Speed | None = None
    design_wind: Wind = AIR["operation"]["design_wind"]
    rated_wind: Wind = AIR["operation"]["rated_wind"]
    cut_in: Annotated[NotNegative, Field(le=MAX_WIND_M_S)] = AIR["operation"]["cut_in"]
    cut_out: Wind = AIR["operation"]["cut_out"]
    power_limit: Positive | None = None
    survival_wind: Wind | None = None

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.cut_in >= self.cut_out:
            raise KeyProblem("cut_in", f"must be below cut_out, which is {self.cut_out:g}")
        return self


class Drivetrain(CaseTable):
    """What lies between the shaft and the meter: a steady friction torque, then an efficiency.

    Its inertia and its brake's torque are those on the rotor's shaft.

    Attributes
    ----------
    efficiency
        From the shaft to the meter, after friction and any generator.
    friction_nm : in N m
        A steady torque against the rotor.
    inertia_kg_m2 : in kg m²
        Inertia in addition to the rotor's own, referred to the rotor's shaft.
    brake_nm : in N m
        The brake's torque on the rotor's shaft. Left out, there is no brake.
    brake_delay_s : in s
        The time from the loss of load to full braking.
    parking_lock
        Whether a pin or a latch holds the parked rotor, so that the brake need not.
    """

    efficiency: Annotated[Positive, Field(le=1)] = 1.0
    friction_nm: Annotated[NotNegative, Field(le=1e12)] = 0.0
    inertia_kg_m2: Annotated[NotNegative, Field(le=1e15)] = 0.0
    brake_nm: Annotated[Positive, Field(le=1e12)] | None = None
    brake_delay_s: Annotated[NotNegative, Field(le=1e4)] = 1.0
    parking_lock: Flag = False


def rpm_limits(operation: Operation) -> tuple[float, float]:
    """The least and greatest speed: equal for a fixed speed, 0 and infinity with no limit."""
    rpm = operation.rpm
    if rpm is None:
        return 0.0, math.inf
    if isinstance(rpm, RpmRange):
        return rpm.min, math.inf if rpm.max is None else rpm.max
    return rpm, rpm


def least_wind(operation: Operation) -> float:
    """The lowest wind at which the rotor is solved."""
    return min(max(operation.cut_in, _LEAST_WIND * operation.rated_wind), operation.cut_out / 1.2)
