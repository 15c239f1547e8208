"""The steady speed on a passive generator, where the rotor's torque equals the load's.

See Wendler (2014), figure 3.41 (b). A crossing of the two torque curves is stable if the rotor has
surplus torque just below it and too little just above. There may be several. We follow the one that
a slowly rising wind leads to: starting from rest, the rotor stays on its branch until that branch
ends, and then jumps to the next.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.drive.loads import Load
from womba._turbine.torque_map import TorqueMap

# Annual energy is summed over bins of wind. A jump in speed is smeared over ± this fraction of its
# wind, which is wider than a bin, so that the sum changes smoothly with the design.
_JUMP_WIDTH = 0.015
_SHARES = np.linspace(0, 1, 9)


class Equilibria(NamedTuple):
    """The steady turbine at rising `winds` in m/s, from the least at which it runs to cut-out.

    `torque_nm` is the rotor's. `other_rpm` is the fastest other stable speed, or NaN.
    """

    winds: Floats
    rpm: Floats
    torque_nm: Floats
    other_rpm: Floats

    def rpm_at(self, winds: Floats) -> Floats:
        """The speed, interpolated to any winds in the range."""
        return np.asarray(np.interp(winds, self.winds, self.rpm / self.winds) * winds)

    def fastest(self, cut_out: float) -> tuple[float, float]:
        """The wind of its greatest speed up to cut-out, and that speed in rpm."""
        winds = np.minimum(self.winds, cut_out)
        rpm = self.rpm_at(winds)
        return float(winds[rpm.argmax()]), float(rpm.max())

    @property
    def power_w(self) -> Floats:
        """Shaft power."""
        return np.maximum(self.rpm * self.torque_nm * RAD_S_PER_RPM, 0.0)

    def power_at(self, winds: Floats, power_w: Floats | None = None) -> Floats:
        """Interpolate the shaft power, or the given `power_w` of each point, to these winds."""
        known = self.power_w if power_w is None else power_w
        return np.asarray(np.interp(winds, self.winds, known / self.winds**3) * winds**3)


class _Point(NamedTuple):
    wind: float
    rpm: float
    torque_nm: float
    other_rpm: float

    def moved_to(self, wind: float) -> "_Point":
        """This point scaled to another wind, at the same tip speed ratio."""
        ratio = wind / self.wind
        return _Point(wind, self.rpm * ratio, self.torque_nm * ratio**2, self.other_rpm)

    def toward(self, other: "_Point", wind: float) -> "_Point":
        """Linear interpolation, or extrapolation, from this point and `other` to `wind`."""
        share = (wind - self.wind) / (other.wind - self.wind)
        return _Point(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))


def cut_in_winds(torques: TorqueMap, load: Load, friction: float, winds: Floats) -> Floats:
    """Between these winds, those at which the load begins to draw. The speed has a corner there."""
    rpm = np.array([load.cut_in_rpm])
    spare = torques.at_speeds(winds, rpm)[:, 0] - friction - load.torque_nm(rpm)
    k = np.flatnonzero((spare[:-1] < 0) & (spare[1:] > 0) & (load.cut_in_rpm > 0))
    return np.asarray(winds[k] + np.diff(winds)[k] * spare[k] / (spare[k] - spare[k + 1]))


def follow_rising_wind(
    torques: TorqueMap, load: Load, friction: float, winds: Floats
) -> Equilibria:
    """The equilibria at these rising winds, and at each jump between them. `friction` is in N m."""
    rpm, aero = torques.rpm(winds), torques.torque_nm(winds)
    spare = aero - friction - load.torque_nm(rpm)
    spare[:, -1] = np.minimum(spare[:, -1], -1e-300)  # a rotor with no drag ends here
    # Find every crossing, by wind and then by speed. Rest counts if it has no surplus torque.
    rising = np.hstack([np.ones((len(winds), 1), bool), spare > 0])
    rows, after = np.nonzero(rising[:, :-1] != rising[:, 1:])
    ends = rows[:, None], np.column_stack([np.maximum(after - 1, 0), after])
    speeds, torque = (one.tolist() for one in _crossings(rpm[ends], aero[ends], friction, load))
    edges = np.searchsorted(rows, np.arange(len(winds) + 1)).tolist()
    points: list[_Point] = []
    jumps: list[tuple[_Point, _Point]] = []
    last = 0
    for row, (first, end) in enumerate(pairwise(edges)):
        # Stable and unstable crossings alternate. The rotor cannot pass an unstable one.
        now, speed = first, speeds[last] if row else 0.0
        while now + 2 < end and speeds[now + 1] < speed:
            now += 2
        other = max((speeds[k] for k in range(first, end, 2) if k != now), default=np.nan)
        points.append(_Point(float(winds[row]), speeds[now], torque[now], other))
        way = 1 if speeds[now] > speed else -1
        barrier = last + way
        if row and edges[row - 1] <= barrier < first and way * (after[now] - after[barrier]) > 0:
            # The rotor has jumped. Its branch ended where the net torque holding it fell to zero.
            held = spare[row - 1 : row + 1, slice(*sorted((after[last], after[barrier])))]
            before, since = (way * held).min(axis=1) / winds[row - 1 : row + 1] ** 2
            share = min(max(before / min(before - since, -1e-300), 0.0), 1.0)
            wind = winds[row - 1] + share * (winds[row] - winds[row - 1])
            low, high = wind * (1 - _JUMP_WIDTH), wind * (1 + _JUMP_WIDTH)
            beyond = _Point(points[-2].wind, speeds[barrier + way], torque[barrier + way], other)
            jumps.append((points[-2].moved_to(low), beyond.toward(points[-1], high)))
        last = now
    for jump in jumps:
        points = [point for point in points if not jump[0].wind <= point.wind <= jump[1].wind]
        points = sorted([*points, *jump])
    return Equilibria(*np.array(points).T)


def _crossings(rpm: Floats, aero: Floats, friction: float, load: Load) -> tuple[Floats, Floats]:
    """The speed and rotor torque at which rotor and load balance, within each row's interval.

    The rotor's torque is linear in the interval, but the load may have a sharp corner.
    """
    step = np.maximum(rpm[:, 1:] - rpm[:, :1], 1e-300)
    corner = np.clip(load.cut_in_rpm - rpm[:, :1], 0, step) / step
    shares = np.sort(np.hstack([np.broadcast_to(_SHARES, (len(rpm), len(_SHARES))), corner]))
    speeds, torque = (one[:, :1] + shares * (one[:, 1:] - one[:, :1]) for one in (rpm, aero))
    spare = torque - friction - load.torque_nm(speeds)
    each, k = np.arange(len(rpm)), np.maximum(((spare > 0) != (spare[:, :1] > 0)).argmax(axis=1), 1)
    drop = spare[each, k - 1] - spare[each, k]
    share = np.clip(spare[each, k - 1] / np.where(drop, drop, np.inf), 0, 1)
    found = (x[each, k - 1] + share * (x[each, k] - x[each, k - 1]) for x in (speeds, torque))
    return next(found), next(found)
