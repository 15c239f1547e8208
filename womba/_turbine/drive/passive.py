"""A passive load: the rotor runs where its torque meets the load's, and speeds up in a gust."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM, least_wind, rpm_limits
from womba._case.site import GUST_S, gust_factor
from womba._turbine.drive.equilibrium import Equilibria, cut_in_winds, follow_rising_wind
from womba._turbine.drive.interface import Drive, Gusts, Schedule, Year
from womba._turbine.drive.loads import Load, load_of
from womba._turbine.running import Peak, RunningRotor, cached_task
from womba._turbine.spin_up import settled_speed, speed_after
from womba._turbine.torque_map import WORKING_DEG, TorqueMap, seek_torque_map
from womba._wind.distribution import wind_shares

_SOLVED_WINDS, _FOLLOWED_WINDS, _GUSTY_WINDS = 5, 60, 32
# The map reaches this far past the strongest running wind, whatever the site's turbulence.
_MAP_REACH = 1.55
_SPEEDS = np.linspace(0, 1, 400) ** 1.5  # of the runaway speed; closest where a load stalls it
_MOST_GUSTS = 4  # one after another, each from the speed that the last has left
_SAME_SPEED = 1.02
_STARTED = 0.5  # of the usual tip speed ratio. A rotor that never reaches it needs a push
_MISMATCH = 0.5  # below this fraction of the best power, the load is badly matched


class _Shaken(NamedTuple):
    """The fastest steady `rpm` that gusts lead to in each of `winds`, and a gust from there."""

    winds: Floats
    rpm: Floats
    gusts: Gusts


class PassiveLoad(Drive):
    """See `Drive` for each method. Under another model, the rotor finds its own speeds."""

    load: Load

    def __init__(self, rotor: RunningRotor) -> None:
        super().__init__(rotor)
        self.load = load_of(rotor.case.generator)

    @cached_task
    def seek_torques(self) -> Task[TorqueMap]:
        """The one map behind its power curve, its energy and its gusts."""
        least, most = self._winds
        solved = np.geomspace(least, _MAP_REACH * most, _SOLVED_WINDS)
        return seek_torque_map(self.rotor, solved, angles_deg=WORKING_DEG)

    @cached_task
    def seek_equilibria(self) -> Task[Equilibria]:
        """The steady operating points that a rising wind leads to."""
        torques = yield from self.seek_torques()
        winds = np.geomspace(*self._winds, _FOLLOWED_WINDS)
        friction = self.case.drivetrain.friction_nm
        winds = np.union1d(winds, cut_in_winds(torques, self.load, friction, winds))
        steady = follow_rising_wind(torques, self.load, friction, winds)
        self.rotor.health.rely_on(torques.failed_shares(steady.winds, steady.rpm))
        return steady

    @cached_task
    def seek_design_point(self) -> Task[Peak]:
        """Where the load lets it run."""
        return self._seek_point(self.case.operation.design_wind)

    @cached_task
    def seek_rated(self) -> Task[Peak]:
        """Where the load lets it run."""
        return self._seek_point(self.case.operation.rated_wind)

    def seek_rated_rpm(self) -> Task[float]:
        """Up to cut-out."""
        return (yield from self.seek_equilibria()).fastest(self.case.operation.cut_out)[1]

    def seek_curve(self, winds: Floats) -> Task[Schedule]:
        """Read between the equilibria."""
        steady = yield from self.seek_equilibria()
        return Schedule(winds, steady.rpm_at(winds), steady.power_at(winds))

    def seek_states(self, curve: Schedule) -> Task[list[str]]:
        """Those on a generator."""
        operation, (winds, rpm, power) = self.case.operation, curve
        torques, steady = (yield from self.seek_torques()), (yield from self.seek_equilibria())
        speeds = torques.rpm(steady.winds)
        powers = torques.torque_nm(steady.winds) * speeds * RAD_S_PER_RPM
        peaks = speeds[np.arange(len(speeds)), powers.argmax(axis=1)]
        poor = power < _MISMATCH * steady.power_at(winds, powers.max(axis=1))
        too_fast = rpm > np.interp(winds, steady.winds, peaks)
        # In a light wind a rotor runs fast before a battery takes much, and no harm comes of it.
        races = poor & too_fast & (winds >= operation.design_wind)
        tests = {
            "overloaded": power > (operation.power_limit or np.inf),
            "unheld": races | (rpm > min(rpm_limits(operation)[1], self.load.last_rpm)),
            "stopped": rpm == 0,
            "idling": rpm <= self.load.cut_in_rpm,
            "stalled": poor & ~too_fast,
        }
        return np.select(list(tests.values()), list(tests), "running").tolist()

    def seek_schedule(self, count: int) -> Task[Schedule]:
        """In a rising wind."""
        fastest, _ = (yield from self.seek_equilibria()).fastest(self.case.operation.cut_out)
        return (yield from self.seek_curve(self._even_winds(count, fastest)))

    @cached_task
    def seek_year(self) -> Task[Year]:
        """In a rising wind, which errs low."""
        operation, steady = self.case.operation, (yield from self.seek_equilibria())
        speeds, shares = wind_shares(self.case, operation.cut_in, operation.cut_out)
        winds = np.append(speeds, np.minimum(steady.winds, operation.cut_out))
        power = np.clip(steady.power_at(winds), 0, operation.power_limit)
        return Year(speeds, shares, power[: len(speeds)], float(power.max()))

    def seek_electrical_year_w(self) -> Task[Floats]:
        """Read between the equilibria's own, so that a jump in speed is smeared here too."""
        steady, year = (yield from self.seek_equilibria()), (yield from self.seek_year())
        return steady.power_at(year.winds, self.electrical_w(steady.rpm, steady.power_w))

    def seek_running_schedules(self, count: int, inertia_kg_m2: float) -> Task[list[Schedule]]:
        """A faster speed needs no check of its own if the rotor has it in a stronger wind too."""
        rising = yield from self.seek_schedule(count)
        winds, rpm, _ = yield from self._seek_shaken(inertia_kg_m2)
        usual = (yield from self.seek_curve(winds)).rpm
        if (rpm <= _SAME_SPEED * np.maximum.accumulate(usual[::-1])[::-1]).all():
            return [rising]
        checked = self._even_winds(count, float(winds[rpm.argmax()]))
        faster = np.interp(checked, winds, rpm)
        load = self.load.torque_nm(faster) + self.case.drivetrain.friction_nm
        return [Schedule(checked, faster, load * faster * RAD_S_PER_RPM), rising]

    def seek_gusts(self, count: int, inertia_kg_m2: float) -> Task[Gusts]:
        """The rotor follows the gust for as long as it lasts."""
        return (yield from self._seek_shaken(inertia_kg_m2)).gusts

    @cached_task
    def _seek_shaken(self, inertia_kg_m2: float) -> Task[_Shaken]:
        """The speeds that gusts lead to, one after another.

        A stalled rotor can have more torque in less wind, so a gust is given the most torque of
        any wind up to its own. No gust of that strength and length can then drive it faster.
        """
        torques, steady = (yield from self.seek_torques()), (yield from self.seek_equilibria())
        winds = self._even_winds(_GUSTY_WINDS, steady.fastest(self.case.operation.cut_out)[0])
        gusts, friction = gust_factor(self.case.site) * winds, self.case.drivetrain.friction_nm
        rpm = _SPEEDS * max(torques.runaway_rpm(float(gusts[-1])), steady.rpm.max(), 1e-6) * 1.05
        speeds, load = np.tile(rpm * RAD_S_PER_RPM, (len(winds), 1)), self.load.torque_nm(rpm)
        calm, gusty = (torques.at_speeds(one, rpm) - friction for one in (winds, gusts))
        gusty = np.maximum.accumulate(np.maximum(calm, gusty))
        running = steady.rpm_at(winds) * RAD_S_PER_RPM
        pushed = self.rotor.expected_tsr * winds / self.case.rotor.radius
        if (running < _STARTED * pushed).all():
            running = _after_a_push(speeds, calm - load, running, pushed)
        for _ in range(_MOST_GUSTS):
            reached = speed_after(speeds, gusty - load, running, GUST_S, inertia_kg_m2)
            left = settled_speed(speeds, calm - load, reached)
            if not (jumped := left > _SAME_SPEED * running + speeds[0, 1]).any():
                break
            running = _as_the_wind_changes(speeds, calm - load, np.where(jumped, left, running))
        else:
            reached = speed_after(speeds, gusty - load, running, GUST_S, inertia_kg_m2)
        self.rotor.health.rely_on(torques.failed_shares(gusts, reached / RAD_S_PER_RPM))
        found = Gusts(gusts, reached / RAD_S_PER_RPM, speeds, gusty)
        return _Shaken(winds, running / RAD_S_PER_RPM, found)

    def _seek_point(self, wind: float) -> Task[Peak]:
        rpm = (yield from self.seek_curve(np.array([wind]))).rpm
        return (yield from self.rotor.seek_point(wind, float(rpm[0])))

    def _even_winds(self, count: int, also: float) -> Floats:
        operation = self.case.operation
        return np.sort(
            np.append(np.linspace(least_wind(operation), operation.cut_out, count), also)
        )

    @property
    def _winds(self) -> tuple[float, float]:
        """The least and the greatest in which a steady speed is needed."""
        operation = self.case.operation
        named = operation.design_wind, operation.rated_wind
        return min(least_wind(operation), *named), max(operation.cut_out, *named)


def _after_a_push(speeds: Floats, spare: Floats, running: Floats, pushed: Floats) -> Floats:
    """The speeds of a rotor that is pushed in the least wind in which it then keeps running."""
    kept = settled_speed(speeds, spare, pushed)
    runs = kept > _SAME_SPEED * running + speeds[0, 1]
    first = runs & (runs.cumsum() == 1)
    return _as_the_wind_changes(speeds, spare, np.where(first, kept, running))


def _as_the_wind_changes(speeds: Floats, spare: Floats, running: Floats) -> Floats:
    """Carry each wind's speed on to the next, up and then down: the rotor keeps to its branch."""
    running, rows = running.copy(), range(len(running))
    for before, now in [*pairwise(rows), *pairwise(reversed(rows))]:
        if running[before] > _SAME_SPEED * running[now]:
            (kept,) = settled_speed(speeds[[now]], spare[[now]], running[[before]])
            running[now] = max(running[now], kept)
    return running
