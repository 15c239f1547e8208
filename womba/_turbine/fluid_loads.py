"""The fluid's load on the blade, the struts and the shaft, for the structural check."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from womba._aero.kernel import layout
from womba._aero.mesh import shear_factor
from womba._aero.sources import airfoil_tables
from womba._aero.tables import Tables
from womba._arrays import Complexes, Floats
from womba._case.airfoil import Airfoil
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._case.site import is_liquid
from womba._simd.lanes import WIDTH
from womba._structure.flow import Gust, LoadLoss, Service, Singles
from womba._structure.frame import cross
from womba._structure.members import Member
from womba._structure.modes import HARMONICS
from womba._turbine.drive.interface import Schedule
from womba._turbine.running import RunningRotor
from womba._turbine.steady_flow import airfoil_law, ellipse_law, steady_loads
from womba._wind.distribution import has_distribution, rayleigh_shares, wind_shares

__all__ = ["FluidLoads", "LoadLoss", "survival_wind"]

# The 50-year gust of IEC 61400 class III, 1.4 × 37.5 m/s.
SURVIVAL_WIND, SURVIVAL_OVER_CUT_OUT = 52.5, 1.5
DESIGN_OVER_MEAN_WIND = 1.4  # as in IEC 61400-2
_LEAST_RPM = 1e-3  # stands for rest, which the flow model cannot take
_ORDERS = np.arange(HARMONICS + 1)
_TURNING_AZIMUTHS = 2 * np.pi * np.arange(WIDTH) / WIDTH
_PARKED_AZIMUTHS = 2 * np.pi * np.arange(128) / 128  # close enough to find the peak of lift
_AZIMUTH, _ARC, _NORMAL, _TANGENTIAL = map(
    layout.DETAILS.index, ("azimuth", "arc", "normal", "tangential")
)


def _to_terms(azimuths: Floats, arcs: Floats) -> Singles:
    """(..., azimuth, term): weights that turn samples over a revolution into Fourier terms."""
    weights = np.exp(-1j * azimuths[..., None] * _ORDERS) * (arcs[..., None] / math.pi)
    weights[..., 0] /= 2
    return weights.astype(np.complex64).view(np.float32)


# (x or y, azimuth): downwind, in the turning axes. At an azimuth of 0 the blade runs into the wind.
_TURNING_WIND, _PARKED_WIND = (
    -np.array([np.sin(azimuths), np.cos(azimuths)])
    for azimuths in (_TURNING_AZIMUTHS, _PARKED_AZIMUTHS)
)
_TURNING_TO_TERMS = _to_terms(_TURNING_AZIMUTHS, np.full(WIDTH, 2 * np.pi / WIDTH))


def survival_wind(case: Case) -> float:
    """The wind speed in m/s that the parked rotor must survive."""
    operation = case.operation
    usual = SURVIVAL_OVER_CUT_OUT * operation.cut_out if is_liquid(case.fluid) else SURVIVAL_WIND
    return operation.survival_wind or usual


class FluidLoads:
    """Implements the structural check's `Flow` for a rotor that runs on this schedule."""

    def __init__(
        self,
        rotor: RunningRotor,
        schedule: Schedule,
        load_loss: LoadLoss | None = None,
        gust: Gust | None = None,
    ) -> None:
        self._case, self._blade, self._solver = rotor.case, rotor.blade, rotor.solver
        self._health, self.load_loss, self.gust = rotor.health, load_loss, gust
        case, operation = rotor.case, rotor.case.operation
        running = operation.cut_in, operation.cut_out
        if has_distribution(case):
            year = wind_shares(case, *running)
        else:
            year = rayleigh_shares(operation.design_wind / DESIGN_OVER_MEAN_WIND, *running)
        self.service = Service(
            schedule.winds,
            schedule.rpm * RAD_S_PER_RPM,
            *year,
            2 * case.rotor.radius,
            case.site.turbulence,
            case.drivetrain.inertia_kg_m2,
        )

    @property
    def storm(self) -> Hashable:
        """A cache key: everything but the rotor that the parked loads depend on."""
        case, model = self._case, self._case.model
        tables = model.polars, model.stall_spread, model.stall_angle, model.thick_stall_delay
        return survival_wind(case), case.fluid, case.site.shear, case.site.linear_shear, tables

    def turning(self, members: Sequence[Member], winds: Floats, speeds: Floats) -> list[Singles]:
        """The flow model's load on the blade. Struts and shaft meet the undisturbed wind."""
        pressures, points = self._slice_harmonics(winds, speeds), np.column_stack([winds, speeds])
        typical, found = self._case.operation.rated_wind, []
        for member in members:
            if member.name == "blade":
                terms = self._on_blade(member, pressures)
            else:
                samples = self._in_steady_flow(member, _TURNING_WIND, points, typical)
                terms = samples.reshape(-1, WIDTH) @ _TURNING_TO_TERMS
            found.append(terms.reshape(-1, len(points), 2 * len(_ORDERS)))
        return found

    def parked(self, member: Member) -> Singles:
        """Loads from the static polars. No member shields another."""
        wind = survival_wind(self._case)
        loads = self._in_steady_flow(member, _PARKED_WIND, np.array([[wind, 0.0]]), wind)
        return loads.reshape(-1, len(_PARKED_AZIMUTHS))

    def _slice_harmonics(self, winds: Floats, speeds: Floats) -> Singles:
        """(solved slice, normal or tangential, point, term), in Pa."""
        # Sweeps share their ends, which need be solved only once.
        rpm = np.maximum(speeds / RAD_S_PER_RPM, _LEAST_RPM)
        points, which = np.unique(winds + 1j * rpm, return_inverse=True)
        details, scale, failed = self._solver.solve_in_full(points.real, points.imag)
        self._health.rely_on(failed)
        # Only a model with expansion moves the tubes, and so needs weights for each slice.
        tubes = details if self._case.model.expansion != "none" else details[:1, :1]
        weights = _to_terms(*(tubes[..., field].astype(float) for field in (_AZIMUTH, _ARC)))
        found = np.stack([details[..., _NORMAL], details[..., _TANGENTIAL]], axis=2) @ weights
        found *= 0.5 * self._case.fluid.density * scale[:, None, None, None] ** 2
        return np.asarray(found.transpose(1, 2, 0, 3).take(which, axis=2))

    def _on_blade(self, member: Member, harmonics: Singles) -> Singles:
        slices, at = self._solver.slices, (member.at[1:] + member.at[:-1]) / 2
        place = np.interp(at, slices.at, np.arange(len(slices.at)))
        near = np.maximum(1 - np.abs(place[:, None] - np.arange(len(slices.at))), 0.0)
        near = (near @ np.eye(len(harmonics))[slices.twin]).astype(np.float32)
        pressure: Complexes = (near @ harmonics.reshape(len(harmonics), -1)).view(np.complex64)
        pressure = pressure.reshape(len(at), -1, len(_ORDERS))
        middle, chord = member.centres, member.middle.chord
        lever = chord / 4 - member.line_x
        if self._case.model.pitching_moment:
            # The model's axes are then those of the quarter chord's path.
            middle = middle + lever[:, None] * member.axes[:, 1]
        lead = np.arctan2(middle[:, 1], middle[:, 0])
        pressure *= np.exp(1j * np.outer(lead, _ORDERS)).astype(np.complex64)[:, None]
        # The model's forces are for each metre of the blade as seen along its path.
        ahead = np.column_stack([-np.sin(lead), np.cos(lead), 0 * lead])
        inward = cross(member.axes[:, 0], ahead)
        seen = np.sqrt((inward**2).sum(axis=1, keepdims=True))
        ways = member.axes @ np.stack([inward, ahead * seen], axis=-1) * chord[:, None, None]
        ways = np.concatenate([ways, lever[:, None, None] * ways[:, 2:]], axis=1, dtype=np.float32)
        return np.asarray(ways @ pressure.view(np.float32).reshape(len(at), 2, -1), np.float32)

    def _in_steady_flow(
        self, member: Member, downwind: Floats, points: Floats, typical_speed: float
    ) -> Singles:
        """(beam, 4, point, azimuth)."""
        case, section = self._case, member.middle
        shear = shear_factor(case, member.centres[:, 2] / case.rotor.height)
        stream = (shear[:, None, None] * member.axes[:, 1:, :2]) @ downwind
        strut = case.rotor.struts[member.number] if member.name == "strut" else None
        runs: Sequence[tuple[Airfoil | None, slice]] = [
            (strut.airfoil if strut else None, slice(None))
        ]
        if member.name == "blade":
            runs = self._blade.airfoil_runs((member.at[1:] + member.at[:-1]) / 2)
        found = []
        for airfoil, run in runs:
            tables: Tables | None = None
            if airfoil:
                thickness = section.depth[run] / section.chord[run]
                reynolds = typical_speed * section.chord[run] / case.fluid.kinematic_viscosity
                tables = airfoil_tables(airfoil, case.model, thickness)
                law = airfoil_law(tables, thickness, reynolds)
            else:
                law = ellipse_law(member, strut.drag if strut else None)
            density = case.fluid.density
            found.append(steady_loads(member, run, density, stream[run], points, law, tables))
        return found[0] if len(found) == 1 else np.concatenate(found)
