"""Annual energy, capacity factor, and the maxima of the power curve."""

import numpy as np

from womba._aero.batch import Task
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.design import Design

HOURS_PER_YEAR = 8760


def seek_annual_energy_kwh(design: Design) -> Task[float]:
    """Shaft energy in a year at the case's site."""
    year = yield from design.drive.seek_year()
    return float(year.power_w @ year.shares) * HOURS_PER_YEAR / 1000


def seek_net_energy_kwh(design: Design) -> Task[float]:
    """Annual energy after drivetrain losses. Winds that cannot overcome friction give none."""
    year = yield from design.drive.seek_year()
    power = yield from design.drive.seek_electrical_year_w()
    return float(power @ year.shares) * HOURS_PER_YEAR / 1000


def seek_capacity_factor(design: Design) -> Task[float]:
    """Mean power over the power limit or, with none, over the top of the power curve."""
    year = yield from design.drive.seek_year()
    rating = design.case.operation.power_limit or year.greatest_w
    return float(year.power_w @ year.shares) / rating if rating > 0 else 0.0


def seek_peaks(design: Design) -> Task[list[float]]:
    """The greatest power in W, torque in N m and rpm on the power curve, overload included."""
    _, rpm, power = yield from design.drive.seek_power_curve()
    torque = power / np.maximum(rpm * RAD_S_PER_RPM, 1e-300)
    return [float(values.max(initial=0, where=power > 0)) for values in (power, torque, rpm)]
