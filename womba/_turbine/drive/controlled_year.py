"""The controlled turbine's power in each wind of a year, from Cp at a few of them."""

import math
from typing import NamedTuple

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats, hermite, spline_slopes
from womba._case.operation import least_wind
from womba._turbine.drive.interface import Schedule, Year
from womba._turbine.drive.speed_law import in_ratios, seek_controlled_rpm, seek_corner, seek_slowed
from womba._turbine.running import RunningRotor, cached_task
from womba._wind.distribution import wind_shares

# Cp is solved at a geometric series of winds, since it depends on the wind through the tip speed
# ratio and the Reynolds number. The series is the same for every design, so the annual energy
# changes smoothly with the design.
_WIND_RATIO = 1.06
# A smooth Cp needs fewer points. They are spaced by `_STRIDE` in the distance
# |Δ ln(tip speed ratio)| + `_REYNOLDS_WEIGHT` × Δ ln(wind).
_STRIDE, _REYNOLDS_WEIGHT = 0.085, 0.3
# Where to solve the range of winds in which the rotor is slowed to hold its power limit, as
# fractions of that range on a log scale. They crowd at its start, where most of the energy is.
_SLOWED_WINDS = np.array([0.0, 0.04, 0.13, 0.3, 0.6, 1.0])


class _Slowed(NamedTuple):
    """Winds at which the rotor is slowed to hold its limit, and about the speeds that do so.

    `to_exact` scales the power at such a speed to that at the exact one.
    """

    winds: Floats
    rpm: Floats
    to_exact: Floats


@cached_task
def seek_controlled_year(rotor: RunningRotor) -> Task[tuple[Year, Schedule]]:
    """The year, and the schedule that the controller would follow with no power limit."""
    operation = rotor.case.operation
    speeds, shares = wind_shares(rotor.case, operation.cut_in, operation.cut_out)
    least = least_wind(operation)
    solved = nodes = in_ratios(least, operation.cut_out, _WIND_RATIO)
    rpm = yield from seek_controlled_rpm(rotor, nodes)
    if len(speeds) <= len(nodes):  # a histogram has few speeds, so solve each exactly
        solved = np.union1d(nodes, speeds[speeds > least])
    elif rotor.smooth:
        solved = _winds_to_solve(nodes, rpm, (yield from seek_corner(rotor)))
    slowed = (yield from _seek_slowed_winds(rotor.as_built)) if rotor.as_built else None
    if slowed:  # those winds are solved below, so one on either side of them is enough
        first, last = solved.searchsorted(slowed.winds[[0, -1]])
        to_the_end = slowed.winds[-1] >= nodes[-1]
        solved = np.delete(solved, slice(max(first + 1, 2), None if to_the_end else last - 1))
    cp = yield from rotor.seek_running_cp(solved, (yield from seek_controlled_rpm(rotor, solved)))
    winds, x = np.append(speeds, nodes), np.log(solved)
    slopes = spline_slopes(x, cp) if rotor.smooth else np.gradient(cp, x)
    power = hermite(x, cp, slopes, np.log(np.maximum(winds, least)))
    power *= rotor.force_scale(winds) * winds
    unlimited = Schedule(nodes, rpm, power[len(speeds) :].copy())
    if slowed:
        # The slowed speeds hold the limit under the case's own model. This model may give less.
        found = slowed.to_exact * (yield from rotor.seek_power_w(slowed.winds, slowed.rpm))
        within = (winds >= slowed.winds[0]) & (winds <= slowed.winds[-1])
        power[within] = np.interp(winds[within], slowed.winds, found)
    power = np.clip(power, 0, operation.power_limit)
    return Year(speeds, shares, power[: len(speeds)], float(power.max())), unlimited


@cached_task
def _seek_slowed_winds(rotor: RunningRotor) -> Task[_Slowed | None]:
    """A few points across those winds, or None if there are none."""
    limit, (_, free) = rotor.case.operation.power_limit, (yield from seek_controlled_year(rotor))
    if limit is None or not len(over := np.flatnonzero(free.power_w > limit)):
        return None
    rising, falling = slice(max(over[0] - 1, 0), over[0] + 1), slice(over[-1], over[-1] + 2)
    first = np.interp(limit, free.power_w[rising], free.winds[rising])
    last = np.interp(-limit, -free.power_w[falling], free.winds[falling])
    winds = first * (last / first) ** _SLOWED_WINDS
    winds[-1] = last
    rpm = yield from seek_controlled_rpm(rotor, winds)
    power = np.interp(winds, free.winds, free.power_w)
    if (fast := power > limit * (1 + 1e-6)).any():
        too_fast = Schedule(winds[fast], rpm[fast], power[fast])
        rpm[fast], power[fast] = yield from seek_slowed(rotor, too_fast, steps=4, rounds=2)
    made = yield from rotor.seek_power_w(winds, rpm)
    return _Slowed(winds, rpm, power / np.maximum(made, 1e-3 * limit))


def _winds_to_solve(winds: Floats, rpm: Floats, corner: float) -> Floats:
    """The winds at which to solve a smooth Cp: `_STRIDE` apart, with one at the `corner` wind.

    They extend past both ends, so that gaining or losing one makes no step in the annual energy.
    """
    log_wind, log_tsr = np.log(winds), np.log(np.maximum(rpm, 1e-9) / winds)
    steps = _REYNOLDS_WEIGHT * (log_wind[1:] - log_wind[:-1]) + np.abs(log_tsr[1:] - log_tsr[:-1])
    way = np.append(0.0, steps.cumsum())
    first = np.interp(math.log(corner), log_wind, way) % _STRIDE - _STRIDE
    marks = np.arange(first, way[-1] + _STRIDE, _STRIDE)
    beyond = (np.minimum(marks, 0.0) + np.maximum(marks - way[-1], 0.0)) / (1 + _REYNOLDS_WEIGHT)
    return np.asarray(np.exp(np.interp(marks, way, log_wind) + beyond))
