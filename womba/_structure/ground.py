"""The shear, overturning moment, weight and torque on the rotor's mast and footing."""

from typing import NamedTuple

import numpy as np

from womba._arrays import Complexes, Floats, Mask, one_math_thread
from womba._structure.assembly import Assembly
from womba._structure.envelope import WAVES
from womba._structure.flow import Flow, Singles
from womba._structure.frame import GRAVITY, cross
from womba._structure.gauges import WEIGHT, resultants
from womba._structure.members import Member
from womba._structure.modes import HARMONICS, UNBALANCE
from womba._structure.response import LEAST_STIFFNESS, Response
from womba._structure.samples import Sweep, gust_sweep, running_sweeps
from womba._structure.shapes import Basis


class GroundLoads(NamedTuple):
    """The greatest loads at the ground, `height_m` below the middle of the rotor."""

    height_m: float
    running_shear_n: float  # in a gust, round the turn
    running_moment_nm: float
    storm_shear_n: float  # parked, at the worst azimuth
    storm_moment_nm: float
    weight_n: float
    torque_nm: float  # about the axis: the greatest of the next three
    running_torque_nm: float  # in a gust
    parked_torque_nm: float
    braking_torque_nm: float  # 0 with no brake
    torque_is_resonant: bool  # whether the running torque is that of a resonance

    @property
    def shear_n(self) -> float:
        """The greater of the running and the storm shear."""
        return max(self.running_shear_n, self.storm_shear_n)

    @property
    def moment_nm(self) -> float:
        """The greater overturning moment of the two."""
        return max(self.running_moment_nm, self.storm_moment_nm)


def ground_loads(assembly: Assembly, flow: Flow) -> GroundLoads:
    """The fluid's loads on the rotor, its unbalance and, if it has a shaft, its vibration.

    The mast is taken to be rigid, and the wind on it is left out. The ground is never above the
    shaft's foot, or with no shaft the bottom of the blades.
    """
    rotor, last = assembly.case.rotor, assembly.members[-1]
    to_foot = rotor.height / 2 - (last.points[0, 2] if last.name == "shaft" else 0.0)
    height = max(rotor.hub_height or 0.0, float(to_foot))
    ground = rotor.height / 2 - height
    sweeps = running_sweeps(flow.service)
    sweeps += [gust_sweep(flow.service, flow.gust)] if flow.gust else []
    with one_math_thread():
        running = (_vibrating if assembly.shaft else _rigid)(assembly, flow, sweeps)
    found = []
    for history, unbalance in (running[:2], (_parked(assembly, flow), 0.0)):
        shear, moment, torque = history
        moment = np.abs(moment - 1j * ground * shear).max(axis=1) + unbalance * height
        found.append((np.abs(shear).max(axis=1) + unbalance, moment, np.abs(torque)))
    (*turning, torque), (*still, held) = ([float(v.max()) for v in case] for case in found)
    torques = torque, held, flow.load_loss.brake_nm if flow.load_loss else 0.0
    resonant = bool(running.resonant[np.abs(running.history[2]).max(axis=1).argmax()])
    weight = assembly.mass_kg * GRAVITY
    return GroundLoads._make([height, *turning, *still, weight, max(torques), *torques, resonant])


def parked_torque_nm(assembly: Assembly, flow: Flow) -> float:
    """The storm's greatest torque on the parked rotor, at any azimuth."""
    return float(np.abs(_parked(assembly, flow)[2]).max())


def _parked(assembly: Assembly, flow: Flow) -> Complexes:
    """The loads of `_all_blades` in the storm. Cached for flows with the same `storm` key."""
    if (key := ("at the ground", flow.storm)) not in assembly.storms:
        members, blades = assembly.members, assembly.case.rotor.blades
        with one_math_thread():
            storm = _summed(members, [flow.parked(member) for member in members], blades)
        assembly.storms[key] = _all_blades(storm[:, None], blades)
    return np.asarray(assembly.storms[key])


class _Running(NamedTuple):
    """The loads of `_all_blades` at each sample, the force of unbalance, and if it resonates."""

    history: Complexes
    unbalance: Floats
    resonant: Mask


def _rigid(assembly: Assembly, flow: Flow, sweeps: list[Sweep]) -> _Running:
    """The samples are the sweeps' own points."""
    blades = assembly.case.rotor.blades
    winds, speeds = (np.concatenate([sweep[k] for sweep in sweeps]) for k in (1, 2))
    loads = _summed(assembly.members, flow.turning(assembly.members, winds, speeds), blades)
    history = _all_blades(loads @ WAVES, blades)
    return _Running(history, _unbalance(assembly, speeds**2), np.zeros(len(speeds), bool))


def _vibrating(assembly: Assembly, flow: Flow, sweeps: list[Sweep]) -> _Running:
    """With the inertia of the rotor's vibration."""
    response = Response(assembly, flow, sweeps)
    motion, modes = response.motion, assembly.modes
    applied = np.zeros((6, *response.loads[0].shape[1:]))
    of_motion = np.zeros((HARMONICS + 1, 6, modes.size), complex)
    for basis, loads in zip(modes.bases, response.loads, strict=True):
        ways = np.concatenate([resultants(member) for member in basis.frame.members], axis=1)
        applied += basis.share * np.tensordot(ways, loads[:WEIGHT], 1)
        of_motion[1:, :, basis.coordinates] += basis.share * _inertia_forces(basis)
    blend, modal = (
        np.concatenate(list(v), axis=-1)[..., : motion.samples]
        for v in (motion.blend, motion.modal)
    )
    squared = response.speeds_squared * response.samples.heavier
    inertia = (of_motion @ (modal[0::2] + 1j * modal[1::2]) * squared).transpose(1, 2, 0).copy()
    total = _all_blades((blend[:-1].T @ applied + inertia.view(float)) @ WAVES, modes.blades)
    # Unbalance pulls harder as the shaft's bending carries the whole rotor off the axis.
    left = np.maximum(1 - squared / modes.driven.meeting()[UNBALANCE].min(), LEAST_STIFFNESS)
    unbalance = _unbalance(assembly, response.speeds_squared) / left
    return _Running(total, unbalance, response.samples.resonance >= 0)


def _inertia_forces(basis: Basis) -> Complexes:
    """(harmonic from the first, force and moment about the origin, shape), at 1 rad/s."""
    frame, h = basis.frame, np.arange(1, HARMONICS + 1)[:, None, None]
    moved, points = basis.shapes[frame.node_freedoms], frame.points[..., None]
    found = []
    for matrix in (frame.mass, frame.coriolis, frame.softening):
        by_node = matrix @ moved
        by_node[:, 3:] += cross(points, by_node[:, :3])
        found.append(by_node.sum(axis=0))
    mass, coriolis, softening = found
    # The steady pull has a moment too, about the place that each mass has moved from.
    softening[3:] += cross(moved[:, :3], frame.softening[:, :3, :3] @ points).sum(axis=0)
    return np.asarray(h * h * mass - 1j * h * coriolis + softening)


def _unbalance(assembly: Assembly, speeds_squared: Floats) -> Floats:
    return assembly.case.structure.unbalance * assembly.static_moment * speeds_squared


def _summed(members: list[Member], loads: list[Singles], blades: int) -> Floats:
    """(force and moment about the origin, ...) of one blade, with its share of the shaft."""
    each = [
        np.tensordot(resultants(member), own, 1) / (blades if member.name == "shaft" else 1)
        for member, own in zip(members, loads, strict=True)
    ]
    return np.asarray(np.sum(each, axis=0))


def _all_blades(one: Floats, blades: int) -> Complexes:
    """Sum one blade's resultants (6, sample, azimuth) over all the blades.

    Returns the horizontal force and moment, each as x + i y, and the torque. The blades are evenly
    spaced in azimuth and in phase, so only some harmonics survive the sum.
    """
    spectrum = np.fft.fft([one[0] + 1j * one[1], one[3] + 1j * one[4], one[5]])
    # A harmonic of a level load is seen from the ground as the next one up.
    orders = np.fft.fftfreq(one.shape[2], 1 / one.shape[2]).round()
    seen = orders + np.array([1, 1, 0])[:, None, None]
    return np.fft.ifft(spectrum * blades * (seen % blades == 0))
