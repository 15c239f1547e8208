"""A table of the rotor's mean torque against wind and speed, interpolated from a few points.

Speed is measured by the angle φ = atan(λ / λ₀), where λ is the tip speed ratio and λ₀ the best one
expected from the rotor's solidity. So a finite range runs from rest (0°) to spinning in a calm
(90°). The torque coefficient is interpolated times cos² φ, which keeps it finite there. It changes
with the wind only through the Reynolds number, so a few winds are enough.
"""

from functools import lru_cache
from typing import Protocol

import numpy as np

from womba._aero.batch import Task
from womba._aero.kernel import layout
from womba._aero.solver import Solver
from womba._arrays import Floats, hermite, refuse_nan, spline_slopes
from womba._case.schema import Case

# Densest where the blades come out of stall, since the torque changes fastest there.
_SOLVED_DEG = (0, 9, 16, *np.linspace(21, 45, 10).tolist(), 49, 53.5, 58.5, 65, 75, 89.5)
# A passive load can hold the rotor at any speed, and deep in stall too.
WORKING_DEG = (0, 4.5, 9, 12.5, 16, 18.5, *range(21, 46, 2), 49, 53.5, 58.5, 65, 75, 89.5)
Angles = tuple[float, ...]
_READ_STEPS = 8  # between two solved angles


class Solvable(Protocol):
    """What a map needs of `RunningRotor`, which documents each."""

    case: Case

    @property
    def solver(self) -> Solver: ...
    @property
    def smooth(self) -> bool: ...
    @property
    def expected_tsr(self) -> float: ...
    def force_scale(self, wind: Floats | float) -> Floats | float: ...
    def rpm_per_tsr(self, wind: Floats | float) -> Floats | float: ...


class TorqueMap:
    """Solved at `winds` in m/s, with the solver's `totals` as (wind, angle, total).

    `tsr` are the rising tip speed ratios, from 0, at which it is read.
    """

    def __init__(self, rotor: Solvable, winds: Floats, totals: Floats, solved: Angles) -> None:
        self.angles, reading = _speed_grid(solved)
        self.winds, self.scale_tsr = winds, rotor.expected_tsr
        self.tsr = self.scale_tsr * np.tan(self.angles)
        self._coefficients = totals[..., layout.TORQUE] @ reading
        self._failed, self._solved_angles = totals[..., layout.FAILED], np.array(solved)
        self._force_arm = float(rotor.force_scale(1.0)) * rotor.case.rotor.radius
        self._rpm_per_tsr = float(rotor.rpm_per_tsr(1.0))

    def rpm(self, winds: Floats) -> Floats:
        """The rotor's speed, as (wind, tsr)."""
        return np.outer(winds * self._rpm_per_tsr, self.tsr)

    def scale_nm(self, winds: Floats) -> Floats:
        """½ ρ U² A R, which turns a torque coefficient into a torque."""
        return self._force_arm * winds * winds

    def torque_nm(self, winds: Floats) -> Floats:
        """The torque, as (wind, tsr). Beyond the solved winds, the nearest's coefficients hold."""
        weights = wind_weights(tuple(self.winds.tolist()), tuple(winds.tolist()))
        return np.asarray((weights * self.scale_nm(winds)[:, None]) @ self._coefficients)

    def at_speeds(self, winds: Floats, rpm: Floats) -> Floats:
        """The torque as (wind, rpm)."""
        rows = zip(self.rpm(winds), self.torque_nm(winds), strict=True)
        return np.array([np.interp(rpm, speeds, torque) for speeds, torque in rows])

    def runaway_rpm(self, wind: float, friction_nm: float = 0.0) -> float:
        """The highest speed at which the torque falls to this friction; 0 if it is never above."""
        winds = np.array([wind])
        (rpm,), (spare,) = self.rpm(winds), self.torque_nm(winds) - friction_nm
        refuse_nan("the rotor's torque", spare)
        if not (spare > 0).any():
            return 0.0
        last = int(np.flatnonzero(spare > 0)[-1])
        return float(np.interp(0.0, -spare[last : last + 2], rpm[last : last + 2]))

    def failed_shares(self, winds: Floats, rpm: Floats) -> Floats:
        """The share of the load on failed tubes at these points, from the nearest solved wind."""
        if not self._failed.any():
            return np.zeros(len(winds))
        angles = np.arctan2(rpm, winds * self._rpm_per_tsr * self.scale_tsr)
        nearest = np.abs(np.log(winds[:, None] / self.winds)).argmin(axis=1)
        by_wind = np.array([np.interp(angles, self._solved_angles, row) for row in self._failed])
        return np.asarray(by_wind[nearest, np.arange(len(winds))])


def seek_torque_map(
    rotor: Solvable, winds: Floats, fineness: int = 1, angles_deg: Angles = _SOLVED_DEG
) -> Task[TorqueMap]:
    """Solve a map at these rising winds. `fineness` multiplies the number of solved speeds."""
    angles = _solved_angles(angles_deg, fineness * (1 if rotor.smooth else 3))
    rpm = np.outer(rotor.rpm_per_tsr(winds), rotor.expected_tsr * np.tan(angles))
    totals = yield from rotor.solver.solving(winds.repeat(len(angles)), rpm.ravel())
    return TorqueMap(rotor, winds, totals.reshape(*rpm.shape, -1), angles)


@lru_cache(maxsize=64)
def wind_weights(solved: tuple[float, ...], wanted: tuple[float, ...]) -> Floats:
    """(wanted, solved): weights of a spline in log wind, constant beyond its ends."""
    if len(solved) == 1:
        return np.ones((len(wanted), 1))
    return _spline_weights(np.log(solved), np.log(np.clip(wanted, solved[0], solved[-1]))).T


def _subdivided(values: Floats, parts: int) -> Floats:
    places = np.arange(parts * (len(values) - 1) + 1) / parts
    return np.asarray(np.interp(places, np.arange(len(values)), values))


@lru_cache(maxsize=8)
def _solved_angles(degrees: Angles, fineness: int) -> Angles:
    return tuple(np.radians(_subdivided(np.array(degrees, float), fineness)).tolist())


@lru_cache(maxsize=8)
def _speed_grid(solved_angles: Angles) -> tuple[Floats, Floats]:
    """The map's fine grid of angles, and the matrix that interpolates coefficients onto it."""
    solved = np.array(solved_angles)
    angles = _subdivided(solved, _READ_STEPS)
    reading = np.cos(solved[:, None]) ** 2 * _spline_weights(solved, angles) / np.cos(angles) ** 2
    return angles, reading


def _spline_weights(x: Floats, at: Floats) -> Floats:
    """(x, at): the matrix that interpolates values at `x` to `at`, by a spline."""
    return np.array([hermite(x, y, spline_slopes(x, y), at) for y in np.eye(len(x))])
