"""The starting wind: the least steady wind that takes a rotor from rest to running."""

import numpy as np

from womba._aero.batch import Task
from womba._turbine.design import Design
from womba._turbine.running import cached_task
from womba._turbine.torque import rotor_torque_nm
from womba._turbine.torque_map import seek_torque_map, wind_weights

# Fractions of cut-out. Below the lowest solved wind, the Reynolds number is held constant.
_SOLVED_WINDS = np.geomspace(0.1, 1, 5)
_TRIED_WINDS = np.geomspace(0.002, 1, 160)
_RUNNING = 0.8  # of the best tip speed ratio, which is about where the torque peaks
# For a rotor that never starts: the shortfall in torque coefficient that doubles the result.
_SHORTFALL = 0.02


@cached_task
def seek_start_wind(rotor: Design) -> Task[float]:
    """The starting wind in m/s.

    The rotor must overcome friction at rest at every azimuth, and then the load at every speed. It
    counts as running once it nears its best tip speed ratio, or a battery begins to charge. If no
    wind up to cut-out starts it, the result exceeds cut-out in proportion to the missing torque, so
    that a search has a slope to follow.
    """
    case = rotor.case
    cut_out, friction = case.operation.cut_out, case.drivetrain.friction_nm
    solved, winds = cut_out * _SOLVED_WINDS, cut_out * _TRIED_WINDS
    best = yield from rotor.seek_best(case.operation.design_wind, 0.0, np.inf)
    torques = yield from seek_torque_map(rotor, solved, fineness=2)
    rpm, spare = torques.rpm(winds), torques.torque_nm(winds) - friction
    # A rotor that gives no power has its peak near rest, and has not started by reaching that.
    running = np.asarray(rotor.rpm_per_tsr(winds)) * max(
        _RUNNING * best.tsr, rotor.expected_tsr / 2
    )
    if load := rotor.drive.load:
        spare -= load.torque_nm(rpm)
        running = np.minimum(running, load.cut_in_rpm or np.inf)
    at_the_end = [np.interp(*point) for point in zip(running, rpm, spare, strict=True)]
    on_the_way = np.minimum(
        spare.min(axis=1, where=rpm <= running[:, None], initial=np.inf), at_the_end
    )
    worst_azimuth = [rotor_torque_nm(rotor, wind, 0.0).min() / wind**2 for wind in solved.tolist()]
    weights = wind_weights(tuple(solved.tolist()), tuple(winds.tolist()))
    at_rest = weights @ worst_azimuth * winds**2 - friction
    margin = np.minimum(at_rest, on_the_way) / torques.scale_nm(winds)
    if margin.max() <= 0:
        return float(cut_out * (1 + 1e-9 - margin.max() / _SHORTFALL))
    k = int((margin > 0).argmax())
    return float(np.interp(0.0, margin[k - 1 : k + 1], winds[k - 1 : k + 1])) if k else 0.0
