"""The interface of a drive, through which all else gets the turbine's speeds and power."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.drive.loads import Load
from womba._turbine.running import Peak, RunningRotor

_PLOTTED_WINDS = 30


class Schedule(NamedTuple):
    """Points of the power curve, in order of rising wind.

    The shaft power exceeds the limit wherever the drive cannot hold it.
    """

    winds: Floats
    rpm: Floats
    power_w: Floats


class Year(NamedTuple):
    """Shaft `power_w`, capped at the limit, at each wind of the site's distribution.

    `shares` are the fractions of the year at those winds, and `greatest_w` the curve's top.
    """

    winds: Floats
    shares: Floats
    power_w: Floats
    greatest_w: float


class Gusts(NamedTuple):
    """The rotor in the check's gust, from each of some running points.

    `rpm` is the speed that it reaches in `winds`, the gusts' own. `spare_nm` is the most torque
    that the gust can give it beyond friction, at `speeds` in rad/s; both are (point, speed).
    """

    winds: Floats
    rpm: Floats
    speeds: Floats
    spare_nm: Floats


class Drive(ABC):
    """A rotor's drive. It keeps no state: its tasks' answers are cached on the rotor.

    `load` is the passive load, or None for a controller.
    """

    load: Load | None = None

    def __init__(self, rotor: RunningRotor) -> None:
        self.rotor, self.case = rotor, rotor.case

    @property
    def found(self) -> dict[object, Any]:
        """For `cached_task`."""
        return self.rotor.found

    @abstractmethod
    def seek_design_point(self) -> Task[Peak]:
        """The operating point at the design wind."""

    @abstractmethod
    def seek_rated(self) -> Task[Peak]:
        """The operating point at the rated wind."""

    @abstractmethod
    def seek_rated_rpm(self) -> Task[float]:
        """The greatest speed on the power curve, before any power limit."""

    @abstractmethod
    def seek_curve(self, winds: Floats) -> Task[Schedule]:
        """The steady turbine at any winds in which it runs."""

    @abstractmethod
    def seek_states(self, curve: Schedule) -> Task[list[str]]:
        """What it does at each point of a curve. `womba.power_curve` lists the states."""

    @abstractmethod
    def seek_schedule(self, count: int) -> Task[Schedule]:
        """`count` even winds from cut-in to cut-out, and the one of the greatest speed."""

    @abstractmethod
    def seek_year(self) -> Task[Year]:
        """The power in each wind of the site."""

    @abstractmethod
    def seek_electrical_year_w(self) -> Task[Floats]:
        """The electrical power at the winds of `seek_year`."""

    @abstractmethod
    def seek_running_schedules(self, count: int, inertia_kg_m2: float) -> Task[list[Schedule]]:
        """As `seek_schedule`. If a gust can lead to a faster steady speed, that one comes first."""

    @abstractmethod
    def seek_gusts(self, count: int, inertia_kg_m2: float) -> Task[Gusts]:
        """The rotor in the check's gust."""

    def seek_power_curve(self) -> Task[Schedule]:
        """The schedule, at enough winds to plot."""
        return self.seek_schedule(_PLOTTED_WINDS)

    def electrical_w(self, rpm: Floats, shaft_w: Floats) -> Floats:
        """Shaft power, capped at the limit, less friction and generator and drivetrain losses."""
        drivetrain = self.case.drivetrain
        kept = np.minimum(shaft_w, self.case.operation.power_limit or np.inf)
        power = np.maximum(kept - drivetrain.friction_nm * rpm * RAD_S_PER_RPM, 0.0)
        return drivetrain.efficiency * power * (self.load.efficiency(rpm) if self.load else 1.0)
