"""One design: the running rotor and its structure, each result computed on first use."""

from functools import cached_property
from typing import TYPE_CHECKING, Self

from womba._aero.batch import Task, run_task
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._turbine.drive.controller import Controller
from womba._turbine.drive.interface import Drive, Schedule
from womba._turbine.drive.passive import PassiveLoad
from womba._turbine.runaway import Overrun, greatest_load, overrun, seek_runaway
from womba._turbine.running import RunningRotor, cached_task

CHECKED_WINDS = 6  # from cut-in to cut-out, beside the one of the greatest speed

# These modules import scipy, which is slow to load and which a power curve does not need.
if TYPE_CHECKING:
    from womba._structure.assembly import Assembly
    from womba._structure.checks import Finding, StructuralCheck
    from womba._structure.flow import LoadLoss
    from womba._structure.ground import GroundLoads
    from womba._turbine.fluid_loads import FluidLoads


class Design(RunningRotor):
    """A case's rotor, with a cache of its aerodynamic and structural results.

    `same_frame` is a design with the same rotor, structure and fluid, whose frame this one shares.
    """

    checked = False

    def __init__(
        self, case: Case, as_built: Self | None = None, same_frame: Self | None = None
    ) -> None:
        super().__init__(case, as_built)
        self._same_frame = same_frame or as_built

    @property
    def drive(self) -> Drive:
        """What sets its speed."""
        return PassiveLoad(self) if self.case.generator.given else Controller(self)

    @property
    def power_curve(self) -> Schedule:
        """Speed and power from cut-in to cut-out."""
        return run_task(self.drive.seek_power_curve())

    @property
    def rated_rpm(self) -> float:
        """See `Drive.seek_rated_rpm`."""
        return run_task(self.drive.seek_rated_rpm())

    @cached_task
    def seek_stress_pa(self) -> Task[float]:
        """The greatest centrifugal stress, at the rated speed times the overspeed."""
        from womba._structure import stress_along_span

        if self.as_built and not self.drive.load:
            return (yield from self.as_built.seek_stress_pa())
        rpm = (yield from self.drive.seek_rated_rpm()) * self.case.structure.overspeed
        return float(stress_along_span(self.case, self.blade, rpm)[1].max())

    @cached_task
    def seek_spin_stress_pa(self) -> Task[float]:
        """As `seek_stress_pa`, but from the flexible frame of blades and struts."""
        if self.as_built and not self.drive.load:
            return (yield from self.as_built.seek_spin_stress_pa())
        rpm = (yield from self.drive.seek_rated_rpm()) * self.case.structure.overspeed
        return self.assembly.spin_stress_pa(rpm * RAD_S_PER_RPM)

    @cached_property
    def assembly(self) -> "Assembly":
        """Blade, struts and shaft as frames."""
        from womba._structure.assembly import Assembly

        return self._same_frame.assembly if self._same_frame else Assembly(self.case, self.blade)

    @property
    def inertia_kg_m2(self) -> float:
        """Moment of inertia of the rotor and drivetrain about the axis."""
        return self.assembly.inertia_kg_m2 + self.case.drivetrain.inertia_kg_m2

    @cached_task
    def seek_overrun(self) -> Task[Overrun]:
        """The worst overspeed between a loss of load in a gust and the brake acting."""
        gusts = yield from self.drive.seek_gusts(CHECKED_WINDS, self.inertia_kg_m2)
        return overrun(gusts, self.case.drivetrain.brake_delay_s, self.inertia_kg_m2)

    @cached_task
    def seek_check(self) -> Task["StructuralCheck"]:
        """The structural check. With a brake, it includes a loss of load and standing parked."""
        from womba._structure.checks import StructuralCheck, brake_finding, slower_findings
        from womba._structure.flow import LoadLoss
        from womba._structure.ground import parked_torque_nm

        drivetrain, loss = self.case.drivetrain, None
        if (brake := drivetrain.brake_nm) is not None:
            wind, speed, needed = yield from self.seek_overrun()
            loss = LoadLoss(wind, speed, brake)
        flow, *slower = yield from self._seek_flows(loss)
        others = [one for each in slower for one in slower_findings(self.assembly, each)]
        if brake is not None:
            others.append(brake_finding("brake", needed, brake))
            if not drivetrain.parking_lock:
                others.append(
                    brake_finding("parking", parked_torque_nm(self.assembly, flow), brake)
                )
        check, self.checked = StructuralCheck(self.assembly, flow, others), True
        return check

    @property
    def check(self) -> "StructuralCheck":
        """See `seek_check`."""
        return run_task(self.seek_check())

    @cached_task
    def seek_ground_loads(self) -> Task["GroundLoads"]:
        """What the rotor puts on its mast and footing, without the rest of the check."""
        from womba._structure.ground import ground_loads

        return ground_loads(self.assembly, (yield from self._seek_flows())[0])

    def seek_runaway_finding(self) -> Task["Finding"]:
        """The worst structural finding in a runaway at cut-out. The check does not include it."""
        from womba._structure.checks import load_loss_finding
        from womba._structure.flow import LoadLoss

        speed = (yield from seek_runaway(self)).rpm * RAD_S_PER_RPM
        flows = yield from self._seek_flows(LoadLoss(self.case.operation.cut_out, speed))
        return load_loss_finding(self.assembly, flows[0])

    def _seek_flows(self, loss: "LoadLoss | None" = None) -> Task[list["FluidLoads"]]:
        """The fluid's loads on each of the drive's running schedules, the fastest first."""
        from womba._structure.flow import Gust
        from womba._turbine.fluid_loads import FluidLoads

        drive, inertia, gust = self.drive, self.inertia_kg_m2, None
        fastest, *slower = yield from drive.seek_running_schedules(CHECKED_WINDS, inertia)
        if drive.load:
            gusts = yield from drive.seek_gusts(CHECKED_WINDS, inertia)
            gust = Gust(*greatest_load(gusts.winds, gusts.rpm * RAD_S_PER_RPM))
        return [FluidLoads(self, fastest, loss, gust), *(FluidLoads(self, one) for one in slower)]
