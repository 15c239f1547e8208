"""Loss of load: the overspeed that the rotor reaches, and the brake torque that stops it.

It follows Wendler (2014), equation 3.154, on the mean torque: I dω/dt = rotor − friction − brake.
"""

from typing import NamedTuple

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats, refuse_nan
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.controller import Schedule
from womba._turbine.running import RunningRotor, cached_task
from womba._turbine.torque_map import seek_torque_map

_STEPS = np.linspace(0, 1, 200)  # of the way from the running speed to runaway
# The gusts to solve, as fractions of the strongest. Weaker ones never govern.
_SOLVED_GUSTS = np.array([0.5, 1.0])


class Runaway(NamedTuple):
    """The no-load speed in a steady wind, and the brake torque that stops it from any speed."""

    rpm: float
    brake_nm: float


class Overrun(NamedTuple):
    """The worst overspeed after a loss of load at any operating point, before the brake acts.

    `speed` is the greatest reached, in rad/s. `wind`, in m/s, is that which gives the greatest
    fluid load at that speed. `brake_nm` is the least torque that then stops the rotor.
    """

    wind: float
    speed: float
    brake_nm: float


@cached_task
def seek_runaway(rotor: RunningRotor) -> Task[Runaway]:
    """The runaway at the cut-out wind."""
    wind = np.array([rotor.case.operation.cut_out])
    torques = yield from seek_torque_map(rotor, wind, fineness=3)
    (rpm,), (torque,) = torques.rpm(wind), torques.torque_nm(wind)
    spare = torque - rotor.case.drivetrain.friction_nm
    return Runaway(_top_speed(rpm, spare), max(float(spare.max()), 0.0))


def seek_overrun(
    rotor: RunningRotor, schedule: Schedule, gust_factor: float, inertia_kg_m2: float
) -> Task[Overrun]:
    """Lose the load at each point of the schedule, in a gust that lasts until the rotor stops."""
    drivetrain, gusts = rotor.case.drivetrain, gust_factor * schedule.winds
    torques = yield from seek_torque_map(rotor, gusts.max() * _SOLVED_GUSTS)
    reached, needed = [], []
    for start, speeds, spare in zip(
        schedule.rpm * RAD_S_PER_RPM,
        torques.rpm(gusts) * RAD_S_PER_RPM,
        torques.torque_nm(gusts) - drivetrain.friction_nm,
        strict=True,
    ):
        way = start + _STEPS * max(_top_speed(speeds, spare) - start, 0.0)
        torque = np.maximum(np.interp((way[1:] + way[:-1]) / 2, speeds, spare), 1e-200)
        seconds = np.append(0.0, np.cumsum(inertia_kg_m2 * (way[1] - way[0]) / torque))
        reached.append(top := float(np.interp(drivetrain.brake_delay_s, seconds, way)))
        needed.append(spare[speeds <= top].max(initial=np.interp(top, speeds, spare)))
    rotor.health.rely_on(torques.failed_shares(gusts, np.array(reached) / RAD_S_PER_RPM))
    speed = max(reached)
    # A blade's load is proportional to the wind speed times the rotor's speed.
    wind = float((gusts * reached).max() / speed) if speed else float(gusts.max())
    return Overrun(wind, speed, max(float(max(needed)), 0.0))


def _top_speed(speeds: Floats, spare: Floats) -> float:
    """The highest speed at which the surplus torque falls to zero; 0 if it is never positive."""
    refuse_nan("the rotor's torque", spare)
    if not (spare > 0).any():
        return 0.0
    last = int(np.flatnonzero(spare > 0)[-1])
    return float(np.interp(0.0, -spare[last : last + 2], speeds[last : last + 2]))
