"""Define every built-in metric. This imports nothing heavy, so names are checked quickly."""

import math
from collections.abc import Callable
from importlib import import_module
from operator import attrgetter, itemgetter, methodcaller
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from womba._aero.batch import Task
    from womba._turbine.design import Design

    Seek = Callable[[Design], Task[Any]]


class Metric(NamedTuple):
    """A number that can be an objective, a constraint or a column of a sweep.

    `needs` is the task to run, and `read` takes the value from its result. If `needs` is None,
    `read` takes it from the design. With `least_of_conditions`, the value is the least of those
    under each of the case's conditions and under none.
    """

    label: str
    unit: str
    meaning: str
    needs: "Seek | None"
    read: Callable[[Any], float] = float
    least_of_conditions: bool = False

    def seek(self, design: "Design") -> "Task[float]":
        """Its value, as a task."""
        return self.read((yield from self.needs(design)) if self.needs else design)


def _late(module: str) -> Any:
    return import_module(f"womba.{module}")


def _task(module: str, name: str) -> "Seek":
    return lambda design: getattr(_late(module), name)(design)


def _seek_rated(design: "Design") -> "Task[Any]":
    return design.drive.seek_rated()


_PEAK, _RATED, _CHECK = methodcaller("seek_peak"), _seek_rated, methodcaller("seek_check")
_PEAKS = _task("_turbine.energy", "seek_peaks")
_RUNAWAY, _GROUND = _task("_turbine.runaway", "seek_runaway"), methodcaller("seek_ground_loads")


def _seek_flatness(design: "Design") -> "Task[float]":
    return (yield from design.seek_band_rpm()) / (yield from design.seek_peak()).rpm


def _seek_stress_margin(design: "Design") -> "Task[float]":
    stress = yield from design.seek_stress_pa()
    return float(_late("_structure").allowable_pa(design.case) / max(stress, 1.0) - 1)


METRICS = {
    "cp": Metric(
        "Power coefficient",
        "",
        "At the design wind and the best speed within `operation.rpm`",
        _PEAK,
        attrgetter("cp"),
    ),
    "rpm": Metric("Best speed", "rpm", "That best speed", _PEAK, attrgetter("rpm")),
    "tsr": Metric(
        "Tip speed ratio", "", "ω R over the wind, at that speed", _PEAK, attrgetter("tsr")
    ),
    "flatness": Metric(
        "Flatness",
        "",
        "`band_rpm` over `rpm`",
        _seek_flatness,
    ),
    "band_rpm": Metric(
        "Width of the peak",
        "rpm",
        "Width of the unbroken band around the peak with at least 95 % of its power. It ignores "
        "the rpm limits, and is 0 for a rotor that gives no power",
        methodcaller("seek_band_rpm"),
    ),
    "rated_power_w": Metric(
        "Rated power",
        "W",
        "Shaft power at the rated wind and its best speed, the rated speed, before `power_limit`",
        _RATED,
        attrgetter("power_w"),
    ),
    "stress_mpa": Metric(
        "Centrifugal stress",
        "MPa",
        "The largest in the blade as a plane beam on rigid pins, at the rated speed times "
        "`overspeed`. It only ranks designs; prefer `spin_stress_mpa`",
        methodcaller("seek_stress_pa"),
        lambda pascals: pascals / 1e6,
    ),
    "stress_margin": Metric(
        "Stress margin",
        "",
        "The material's allowable stress over that stress, less 1. It does not say whether the "
        "rotor holds",
        _seek_stress_margin,
    ),
    "aep_kwh": Metric(
        "Annual energy",
        "kWh",
        "Between cut-in and cut-out, under the rpm limits, the rated speed and `power_limit`",
        _task("_turbine.energy", "seek_annual_energy_kwh"),
    ),
    "capacity_factor": Metric(
        "Capacity factor",
        "",
        "Mean power over the year, as a share of the turbine's rating",
        _task("_turbine.energy", "seek_capacity_factor"),
    ),
    "solidity": Metric(
        "Solidity N c / 2π R",
        "",
        "N c / 2π R, with the mean chord",
        None,
        lambda design: design.solidity_ncr / (2 * math.pi),
    ),
    "solidity_ncr": Metric(
        "Solidity N c / R",
        "",
        "N c / R, with the mean chord",
        None,
        lambda design: design.solidity_ncr,
    ),
    "swept_area_m2": Metric(
        "Swept area", "m²", "The rotor's frontal area", None, lambda design: design.blade.swept_area
    ),
    "blade_mass_kg": Metric(
        "Blade mass",
        "kg",
        "Of all blades, without the struts",
        None,
        lambda design: _late("_structure").blade_mass_kg(design.case, design.blade),
    ),
    "thrust_n": Metric(
        "Thrust",
        "N",
        "Mean downwind force on blades, struts and tower, at the rated wind and speed",
        _RATED,
        attrgetter("thrust_n"),
    ),
    "torque_ripple": Metric(
        "Torque ripple",
        "",
        "Range of the rotor's torque in one turn over its mean, at the peak",
        _task("_turbine.torque", "seek_torque_ripple"),
    ),
    "start_torque_coefficient": Metric(
        "Starting torque coefficient",
        "",
        "The least torque over ½ ρ U² A R between standstill and the peak, at the design wind. "
        "Negative: the rotor will not start itself",
        _task("_turbine.torque", "seek_start_torque_coefficient"),
    ),
    "safety_margin": Metric(
        "Safety margin",
        "",
        "The least margin of every structural check: the share by which the load may grow. "
        "Negative fails",
        _CHECK,
        lambda verdict: verdict.worst().margin,
    ),
    "running_stress_mpa": Metric(
        "Running stress",
        "MPa",
        "The greatest in any member from spin, weight and fluid, gusts and resonance included",
        _CHECK,
        lambda verdict: max(verdict.values("running") + verdict.values("gust")),
    ),
    "storm_stress_mpa": Metric(
        "Storm stress",
        "MPa",
        "The greatest in any member, parked in `survival_wind`",
        _CHECK,
        lambda verdict: max(verdict.values("storm")),
    ),
    "fatigue_life_years": Metric(
        "Fatigue life",
        "years",
        "The shortest of any member",
        _CHECK,
        lambda verdict: min(verdict.values("fatigue")),
    ),
    "buckling_margin": Metric(
        "Buckling margin",
        "",
        "The least of any skin or column: its critical load over its greatest load, less 1",
        _CHECK,
        lambda verdict: verdict.worst("buckling").margin,
    ),
    "deflection_m": Metric(
        "Deflection",
        "m",
        "The greatest of any member in any load case; a blade's is from the shaft",
        _CHECK,
        lambda verdict: verdict.deflection_m,
    ),
    "frequency_hz": Metric(
        "Lowest frequency",
        "Hz",
        "The lowest natural frequency, parked",
        None,
        lambda design: _late("_structure.campbell").lowest_frequency_hz(design.assembly),
    ),
    "rotor_mass_kg": Metric(
        "Rotor mass",
        "kg",
        "Of blades, struts, shaft, hubs and any counterweight",
        None,
        lambda design: design.assembly.mass_kg,
    ),
    "power_w": Metric(
        "Power",
        "W",
        "Shaft power at the design wind and its best speed, before `power_limit`",
        lambda design: design.drive.seek_design_point(),
        attrgetter("power_w"),
    ),
    "net_aep_kwh": Metric(
        "Net annual energy",
        "kWh",
        "`aep_kwh` after the drivetrain's friction and efficiency",
        _task("_turbine.energy", "seek_net_energy_kwh"),
    ),
    "peak_power_w": Metric(
        "Peak power",
        "W",
        "The greatest on the controlled power curve. Above `power_limit` if that cannot be held",
        _PEAKS,
        itemgetter(0),
    ),
    "peak_torque_nm": Metric(
        "Peak torque",
        "N m",
        "The greatest on that curve, as the mean over a turn",
        _PEAKS,
        itemgetter(1),
    ),
    "peak_rpm": Metric(
        "Peak speed",
        "rpm",
        "The greatest on that curve",
        _PEAKS,
        itemgetter(2),
    ),
    "inertia_kg_m2": Metric(
        "Inertia",
        "kg m²",
        "Of rotor and drivetrain, about the axis",
        None,
        lambda design: design.inertia_kg_m2,
    ),
    "start_wind_m_s": Metric(
        "Starting wind",
        "m/s",
        "The least steady wind that takes it from rest, at any azimuth, to running, against "
        "friction and its load. Above `cut_out` if none does. The model is optimistic here",
        _task("_turbine.start", "seek_start_wind"),
    ),
    "runaway_rpm": Metric(
        "Runaway speed", "rpm", "With no load, at `cut_out`", _RUNAWAY, attrgetter("rpm")
    ),
    "brake_torque_nm": Metric(
        "Brake torque",
        "N m",
        "What stops it from any speed, at `cut_out`",
        _RUNAWAY,
        attrgetter("brake_nm"),
    ),
    "base_shear_n": Metric(
        "Base shear",
        "N",
        "The greatest at the ground: running in a gust, or parked in the storm",
        _GROUND,
        attrgetter("shear_n"),
    ),
    "base_moment_nm": Metric(
        "Base moment",
        "N m",
        "The greatest overturning moment there, `hub_height` below the rotor's middle",
        _GROUND,
        attrgetter("moment_nm"),
    ),
    "spin_stress_mpa": Metric(
        "Spin stress",
        "MPa",
        "The greatest in the frame's blades and struts from spin alone, at the rated speed times "
        "`overspeed`",
        methodcaller("seek_spin_stress_pa"),
        lambda pascals: pascals / 1e6,
    ),
    "resonance_margin": Metric(
        "Resonance margin",
        "",
        "The least share by which a frequency must be wrong to meet a harmonic that loads it, in "
        "the running range. 0 if they meet, and at most 1",
        _CHECK,
        attrgetter("resonance_margin"),
    ),
    "overall_margin": Metric(
        "Overall margin",
        "",
        "The least `safety_margin` over the case and all its conditions",
        _CHECK,
        lambda verdict: verdict.worst().margin,
        least_of_conditions=True,
    ),
    "greatest_rpm": Metric(
        "Greatest speed",
        "rpm",
        "The greatest in any load case of the check, in this condition",
        _CHECK,
        lambda verdict: verdict.top_speed * 30 / math.pi,
    ),
}
# These follow from the rated speed alone, which is set once and is the same under every model.
SET_BY_THE_CONTROLLER = ("stress_mpa", "stress_margin", "spin_stress_mpa")
NEED_THE_CHECK = tuple(name for name, metric in METRICS.items() if metric.needs is _CHECK)
# These are at the rotor's best speed, which a passive load need not let it reach.
AT_THE_PEAK = ("cp", "rpm", "tsr", "flatness", "band_rpm", "torque_ripple")
NEED_THE_WIND = ("aep_kwh", "capacity_factor", "net_aep_kwh")
# The metrics that predate users' functions, and those that predate formulas. Their names are
# reserved. A later metric's name is not, since an older program or case may already use it.
FIRST_METRICS = tuple(METRICS)[: tuple(METRICS).index("start_torque_coefficient") + 1]
FORMULAS_FIRST_METRICS = tuple(METRICS)[: tuple(METRICS).index("peak_rpm") + 1]


def can_change_sign(name: str) -> bool:
    """Whether a metric passes through zero in ordinary designs, so that it has no logarithm."""
    return name.endswith(("margin", "start_torque_coefficient"))
