"""Simulate the rotor's speed in time from its mean torque (Wendler 2014, equation 3.154).

I dω/dt = rotor's torque − friction − generator − brake
"""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp

from womba._aero.batch import run_task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM, least_wind
from womba._case.schema import source_of
from womba._case.site import GUST_S
from womba._errors import InputError
from womba._turbine.design import Design
from womba._turbine.torque_map import seek_torque_map

# The ratio between solved winds, and the number of rows interpolated in each interval.
_WIND_RATIO, _READ_WINDS = 1.2, 8
_CALM = 0.02  # of the rated wind: below it the Reynolds number is taken as that wind's
_CONTROLLED_WINDS, _GUST_ROWS = 60, 43
CONTROLLER_S = 1.0  # the time constant of the ideal speed controller
SHUT_DOWN_S = 60.0  # over which the wind must average above cut-out for the turbine to stop
# Friction fades out below this fraction of a typical speed, so the rotor stops smoothly.
_CREEP = 1e-6
_FINENESS = 3  # of the torque map
_INSTANT_S = 1e-10  # the speed cannot change in less, and the integrator would never finish
# The evaluations that the integrator may make: at least, and for each row of wind.
_LEAST_EVALUATIONS, _EVALUATIONS_PER_ROW = 150_000, 400
_ALIKE = 4  # rows of wind whose lengths are within this ratio are integrated in one go


class Wind(NamedTuple):
    """Wind speeds in m/s at rising times in s: linear between them, constant beyond the ends."""

    time_s: Floats
    m_s: Floats


def operating_gust(wind: float, peak: float, begins_s: float) -> Wind:
    """A steady wind in m/s, with one extreme operating gust of IEC 61400-2 that reaches `peak`.

    Its shape is −sin(3π t / T) (1 − cos(2π t / T)): a dip, the peak, and a dip.
    """
    phase = np.linspace(0, 1, _GUST_ROWS)
    shape = -np.sin(3 * np.pi * phase) * (1 - np.cos(2 * np.pi * phase)) / 2
    return Wind(begins_s + GUST_S * phase, np.maximum(wind + (peak - wind) * shape, 0.0))


class Motion:
    """One turbine in one wind. `lost_s` is when its load is lost; 0 is a free rotor."""

    def __init__(self, design: Design, wind: Wind, lost_s: float | None) -> None:
        self._case = case = design.case
        self._inertia, self._wind = design.inertia_kg_m2, wind
        self._times, self._winds = wind.time_s.tolist(), wind.m_s.tolist()
        self._lost_s = math.inf if lost_s is None else lost_s
        self._torque = _TorqueTable(design, wind.m_s)
        self._creep = _CREEP * design.expected_tsr * case.operation.rated_wind / case.rotor.radius
        self._load = design.drive.load
        self._set_points = _set_points(design) if not self._load and self._lost_s else ([], [])
        self._brakings = self._when_braked()
        self._evaluations_left = _LEAST_EVALUATIONS + _EVALUATIONS_PER_ROW * len(self._times)

    def speeds(self, start: float, times: Floats) -> Floats:
        """The rotor's speed in rad/s at these rising times in s, starting at `start` in rad/s."""
        events = [t for t in (self._lost_s, *self._brakings) if times[0] < t < times[-1]]
        found, (corners, steps) = np.full(len(times), start), _stretches(self._times)
        edges = np.unique(np.clip([times[0], *events, *corners, times[-1]], times[0], times[-1]))
        for begin, end in pairwise(edges.tolist()):
            inside = slice(*times.searchsorted([begin, end], "right"))
            if end - begin < _INSTANT_S * max(end, 1.0):
                found[inside] = start
                continue
            solution = solve_ivp(
                self._acceleration,
                (begin, end),
                [start],
                "LSODA",
                t_eval=np.union1d(times[inside], [end]),
                args=(self.state((begin + end) / 2),),
                rtol=1e-6,
                atol=self._creep / 10,
                max_step=max(steps[bisect_right(corners, begin) - 1], _INSTANT_S),
            )
            if not solution.success:
                raise self._too_abrupt(begin)
            found[inside], start = solution.y[0, : len(times[inside])], float(solution.y[0, -1])
        return np.where(found > 2 * self._creep, found, 0.0)

    def state(self, time: float) -> tuple[bool, bool]:
        """Whether the generator is connected, and whether the turbine is to stop."""
        return time < self._lost_s, bisect_right(self._brakings, time) % 2 == 1

    def wind_at(self, time: float) -> float:
        """In m/s."""
        return _read(self._times, self._winds, time)

    def torques(
        self, wind: float, speed: float, state: tuple[bool, bool]
    ) -> tuple[float, float, float]:
        """In N m: the rotor's, the generator's, and that of friction and brake while it turns."""
        drivetrain, (connected, stopping) = self._case.drivetrain, state
        rotor, generator = self._torque(wind, speed), 0.0
        rubbing = drivetrain.friction_nm + (drivetrain.brake_nm or 0.0) * stopping
        if connected and self._load:
            generator = float(self._load.torque_nm(np.asarray(speed / RAD_S_PER_RPM)))
        elif connected and not (stopping and drivetrain.brake_nm):
            # The generator absorbs the surplus torque, plus a term that corrects the speed error.
            gap = speed - (0.0 if stopping else _read(*self._set_points, wind))
            generator = max(rotor - rubbing + self._inertia * gap / CONTROLLER_S, 0.0)
            generator *= wind >= self._case.operation.cut_in
        return rotor, generator, rubbing

    def _acceleration(self, time: float, speeds: Floats, state: tuple[bool, bool]) -> float:
        speed, self._evaluations_left = float(speeds[0]), self._evaluations_left - 1
        if self._evaluations_left < 0:
            raise self._too_abrupt(time)
        rotor, generator, rubbing = self.torques(self.wind_at(time), max(speed, 0.0), state)
        spare = rotor - generator - rubbing
        return (spare if spare > 0 else spare * min(speed / self._creep, 1.0)) / self._inertia

    def _too_abrupt(self, time: float) -> InputError:
        return InputError(
            f"{source_of(self._case)}: the speed changes too abruptly to follow past {time:.4g} s; "
            "check the units of [generator] and [drivetrain], or add drivetrain.inertia_kg_m2"
        )

    def _when_braked(self) -> list[float]:
        """The times at which the stop command switches on and off, alternately."""
        if not self._lost_s:
            return []
        times = np.union1d(self._wind.time_s, self._wind.time_s + SHUT_DOWN_S)
        times = np.union1d(times, np.linspace(times[0], times[-1], 2000))
        early = np.append(times[0] - SHUT_DOWN_S, times)
        run = cumulative_trapezoid(np.interp(early, *self._wind), early, initial=0)
        mean = (run[1:] - np.interp(times - SHUT_DOWN_S, early, run)) / SHUT_DOWN_S
        over = np.append(False, mean > self._case.operation.cut_out * (1 + 1e-9))
        braked_at = self._lost_s + self._case.drivetrain.brake_delay_s
        changes = [time for time in times[over[1:] != over[:-1]].tolist() if time < braked_at]
        return changes + [braked_at] * (len(changes) % 2 == 0 and math.isfinite(braked_at))


class _TorqueTable:
    """The torque map as plain lists, which are quick to read one point at a time."""

    def __init__(self, design: Design, winds: Floats) -> None:
        calm = _CALM * design.case.operation.rated_wind
        low, high = max(float(winds.min()), calm), max(float(winds.max()), calm)
        count = math.ceil(math.log(high / low, _WIND_RATIO))
        torques = run_task(seek_torque_map(design, np.geomspace(low, high, count + 1), _FINENESS))
        rows = np.geomspace(low, high * (1 + 1e-9), _READ_WINDS * count + 2)
        # Divide by U² + (ω R / λ₀)², not by U², so that the table stays finite in a calm.
        shape = np.cos(torques.angles) ** 2 / rows[:, None] ** 2
        self._rows, self._angles = rows.tolist(), torques.angles.tolist()
        self._table = (torques.torque_nm(rows) * shape).tolist()
        self._arm = design.case.rotor.radius / torques.scale_tsr

    def __call__(self, wind: float, speed: float) -> float:
        """In N m, at a wind in m/s and a speed in rad/s."""
        along = speed * self._arm
        row, share = _place(self._rows, wind)
        k, part = _place(self._angles, math.atan2(along, wind))
        lower, upper = self._table[row], self._table[row + 1]
        below = lower[k] + part * (lower[k + 1] - lower[k])
        above = upper[k] + part * (upper[k + 1] - upper[k])
        return float((below + share * (above - below)) * (wind * wind + along * along))


def _set_points(design: Design) -> tuple[list[float], list[float]]:
    """Winds in m/s, and the target speed in rad/s: the power curve's, or rated where that is 0."""
    operation = design.case.operation
    first = max(operation.cut_in, least_wind(operation) / 10)
    winds = np.linspace(first, operation.cut_out, _CONTROLLED_WINDS)
    winds = np.union1d(winds, [min(max(operation.rated_wind, first), operation.cut_out)])
    rpm = run_task(design.drive.seek_curve(winds)).rpm
    return winds.tolist(), (np.where(rpm > 0, rpm, design.rated_rpm) * RAD_S_PER_RPM).tolist()


def _stretches(times: list[float]) -> tuple[list[float], list[float]]:
    """When each stretch of like rows begins, and its longest step. No step may pass over a gust."""
    begins, shortest, longest = [-math.inf], [math.inf], math.inf
    for begin, end in pairwise(times):
        length = end - begin
        if max(longest, length) > _ALIKE * min(shortest[-1], length):
            begins.append(begin)
            shortest.append(length)
            longest = length
        shortest[-1], longest = min(shortest[-1], length), max(longest, length)
    return [*begins, times[-1]], [*shortest, math.inf]


def _place(known: list[float], value: float) -> tuple[int, float]:
    """The index of the interval that holds `value`, and the fraction along it, clipped to 0-1."""
    k = min(max(bisect_right(known, value) - 1, 0), len(known) - 2)
    return k, min(max((value - known[k]) / (known[k + 1] - known[k]), 0.0), 1.0)


def _read(known: list[float], values: list[float], at: float) -> float:
    if len(known) == 1:
        return values[0]
    k, share = _place(known, at)
    return values[k] + share * (values[k + 1] - values[k])
