"""Loss of load: the overspeed that the rotor reaches, and the brake torque that stops it.

It follows Wendler (2014), equation 3.154, on the mean torque: I dω/dt = rotor − friction − brake.
"""

from typing import NamedTuple

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.drive.interface import Gusts
from womba._turbine.running import RunningRotor, cached_task
from womba._turbine.spin_up import speed_after
from womba._turbine.torque_map import seek_torque_map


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
    wind, friction = rotor.case.operation.cut_out, rotor.case.drivetrain.friction_nm
    torques = yield from seek_torque_map(rotor, np.array([wind]), fineness=3)
    most = float(torques.torque_nm(np.array([wind])).max())
    return Runaway(torques.runaway_rpm(wind, friction), max(most - friction, 0.0))


def overrun(gusts: Gusts, delay_s: float, inertia_kg_m2: float) -> Overrun:
    """Lose the load at the top of each gust, which then lasts until the rotor stops."""
    speeds, spare = gusts.speeds, gusts.spare_nm
    reached = speed_after(speeds, spare, gusts.rpm * RAD_S_PER_RPM, delay_s, inertia_kg_m2)
    at_the_top = [np.interp(*row) for row in zip(reached, speeds, spare, strict=True)]
    needed = spare.max(where=speeds <= reached[:, None], initial=max(*at_the_top, 0.0))
    return Overrun(*greatest_load(gusts.winds, reached), float(needed))


def greatest_load(winds: Floats, speeds: Floats) -> tuple[float, float]:
    """The greatest of some speeds, after the wind that there gives the greatest load of any.

    A blade's load is proportional to the wind speed times the rotor's speed.
    """
    top = float(speeds.max())
    return float((winds * speeds).max() / top) if top else float(winds.max()), top
