"""The ideal controller, which is the passive-stall scheme of Wendler (2014), section 3.12.1.

From cut-in it follows the best speed, within the rpm limits and never above the rated speed. It
slows the rotor to hold the power limit, and stops it past cut-out and wherever it would draw power.
It holds the speed in a gust.

The speeds are chosen under the case's own aerodynamic model. When the design is checked under
another model, the rotor keeps them, and slows further only to hold the power limit.
"""

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM, least_wind, rpm_limits
from womba._case.site import gust_factor
from womba._turbine.drive import speed_law
from womba._turbine.drive.controlled_year import seek_controlled_year
from womba._turbine.drive.interface import Drive, Gusts, Schedule, Year
from womba._turbine.running import Peak, cached_task
from womba._turbine.torque_map import seek_torque_map

# The speeds tried in each round of slowing to the power limit, and the rounds: for the check, and
# for a table that is printed.
_ROUGH_SLOWING, _FINE_SLOWING = (5, 2), (12, 4)
# The gusts to solve, as fractions of the strongest. Weaker ones never govern.
_SOLVED_GUSTS = np.array([0.5, 1.0])


class Controller(Drive):
    """See `Drive` for each method."""

    @cached_task
    def seek_design_point(self) -> Task[Peak]:
        """At its own model's best speed."""
        rotor = self.rotor
        if rotor.as_built is None:
            return (yield from rotor.seek_peak())
        rpm = (yield from rotor.as_built.seek_peak()).rpm
        return (yield from rotor.seek_point(self.case.operation.design_wind, rpm))

    @cached_task
    def seek_rated(self) -> Task[Peak]:
        """At its own model's best speed."""
        if self.rotor.as_built is None:
            return (yield from self.rotor.seek_rated_peak())
        rpm = yield from self.seek_rated_rpm()
        return (yield from self.rotor.seek_point(self.case.operation.rated_wind, rpm))

    def seek_rated_rpm(self) -> Task[float]:
        """The best speed in the rated wind."""
        return speed_law.seek_top_rpm(self.rotor)

    def seek_curve(self, winds: Floats) -> Task[Schedule]:
        """Where it would draw power, it stands still."""
        rpm = yield from speed_law.seek_controlled_rpm(self.rotor, winds)
        curve = yield from self._seek_limited(winds, rpm, np.ones(len(winds), bool), _FINE_SLOWING)
        runs = curve.power_w > 0
        return Schedule(winds, curve.rpm * runs, np.where(runs, curve.power_w, 0.0))

    def seek_states(self, curve: Schedule) -> Task[list[str]]:
        """Those under a controller."""
        operation, (winds, rpm, power) = self.case.operation, curve
        low, top = rpm_limits(operation)[0], (yield from self.seek_rated_rpm())
        held = ((rpm == low) | (rpm == top)) & ((winds != operation.rated_wind) | (low == top))
        limit = operation.power_limit or np.inf
        tests = {"stopped": power <= 0, "overloaded": power > limit, "limited": power == limit}
        return np.select([*tests.values(), held], [*tests, "held"], "best").tolist()

    @cached_task
    def seek_schedule(self, count: int) -> Task[Schedule]:
        """The greatest speed is where it stops rising: at the rated speed, or the power limit."""
        rotor, operation = self.rotor, self.case.operation
        least = least_wind(operation)
        corner = yield from speed_law.seek_fastest_wind(rotor.as_built or rotor)
        winds = np.sort(np.append(np.linspace(least, operation.cut_out, count), corner))
        if rotor.as_built:
            rpm = (yield from Controller(rotor.as_built).seek_schedule(count)).rpm.copy()
        else:
            rpm = yield from speed_law.seek_controlled_rpm(rotor, winds)
        # Never slow the corner point: Cp is flat there, so a small surplus would cut much speed.
        may_slow = (winds > corner) | (corner == least)
        return (yield from self._seek_limited(winds, rpm, may_slow, _ROUGH_SLOWING))

    def seek_year(self) -> Task[Year]:
        """Cp is solved at a few winds, and interpolated."""
        return (yield from seek_controlled_year(self.rotor))[0]

    def seek_electrical_year_w(self) -> Task[Floats]:
        """Only friction needs the speeds."""
        year = yield from self.seek_year()
        rpm = np.zeros(len(year.winds))
        if self.case.drivetrain.friction_nm:
            curve = yield from Controller(self.rotor.as_built or self.rotor).seek_power_curve()
            rpm = np.interp(year.winds, curve.winds, curve.rpm)
        return self.electrical_w(rpm, year.power_w)

    def seek_running_schedules(self, count: int, inertia_kg_m2: float) -> Task[list[Schedule]]:
        """It has one speed in each wind."""
        return [(yield from self.seek_schedule(count))]

    def seek_gusts(self, count: int, inertia_kg_m2: float) -> Task[Gusts]:
        """Its speed is held."""
        schedule = yield from self.seek_schedule(count)
        gusts = gust_factor(self.case.site) * schedule.winds
        torques = yield from seek_torque_map(self.rotor, gusts.max() * _SOLVED_GUSTS)
        self.rotor.health.rely_on(torques.failed_shares(gusts, schedule.rpm))
        spare = torques.torque_nm(gusts) - self.case.drivetrain.friction_nm
        return Gusts(gusts, schedule.rpm, torques.rpm(gusts) * RAD_S_PER_RPM, spare)

    def _seek_limited(
        self, winds: Floats, rpm: Floats, may_slow: np.ndarray, slowing: tuple[int, int]
    ) -> Task[Schedule]:
        """The curve at these speeds, slowed where it may be and must be to hold the power limit."""
        operation, power = self.case.operation, (yield from self.rotor.seek_power_w(winds, rpm))
        if (limit := operation.power_limit) is None:
            return Schedule(winds, rpm, power)
        if (over := (power > limit) & may_slow).any():
            fast = Schedule(winds[over], rpm[over], power[over])
            rpm[over], power[over] = yield from speed_law.seek_slowed(self.rotor, fast, *slowing)
        is_held = rpm > rpm_limits(operation)[0]
        return Schedule(winds, rpm, np.where(is_held, np.minimum(power, limit), power))
