"""Size and weigh a rotor's hubs, arms and counterweight.

They are sized from what they hold and not from its loads, so that a rotor can be weighed without
running it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from womba._case.materials import Properties
from womba._structure.members import Member

# Bolt holes and corners raise the stress in a hub's plates about this much.
_STRESS_RAISER = 2.0
# A disc pressed at two opposite points buckles at about this times E t³ / D, like a square plate
# under such forces (Timoshenko and Gere, Theory of Elastic Stability, chapter 9: 4 π / 10.9).
_DISC_BUCKLING = 1.15
_COUNTERWEIGHT_RADIUS = 0.5  # of the rotor's


class Fitting(NamedTuple):
    """One kind of part at one place. `pieces` of them together have this mass and inertia."""

    name: str  # hub, arm or counterweight
    pieces: int
    height_m: float
    mass_kg: float
    inertia_kg_m2: float  # about the axis
    size: str
    material: Properties | None = None  # None: any will do


class Root(NamedTuple):
    """The end of a strut or of a blade that the shaft holds."""

    member: Member
    end: int  # 0 or -1

    @property
    def height(self) -> float:
        """The root's height in m."""
        return float(self.member.points[self.end, 2])

    @property
    def area(self) -> float:
        """The area of material in the root's section, in m²."""
        return float(self.member.sections.area[self.end])


def hub(root: Root, diameter: float, material: Properties) -> Fitting:
    """Two round plates that grip a root of each blade from above and below, on a sleeve.

    The plates close the shaft's tube, so they bear the roots' pull in their own plane and the
    tube's wall does not bend. Each can take all that half of a root's section can bear.
    """
    sections = root.member.sections
    chord, depth = float(sections.chord[root.end]), float(sections.depth[root.end])
    force = root.member.material.allowable * root.area / 2
    # A laminate's plate is pulled in every direction, so its weaker one counts.
    allowable = min(material.allowable, material.transverse_allowable)
    modulus = math.sqrt(material.modulus * material.transverse_modulus)
    plate = max(
        _STRESS_RAISER * force / (allowable * chord),
        (force * diameter / (_DISC_BUCKLING * modulus)) ** (1 / 3),
    )
    across = diameter + chord  # which grips half a chord of each root
    plates = material.density * 2 * math.pi / 4 * across**2 * plate
    sleeve = material.density * math.pi * diameter * depth * plate
    size = f"two plates {across:.3g} m across and {1000 * plate:.3g} mm thick, {depth:.3g} m apart"
    inertia = plates * across**2 / 8 + sleeve * diameter**2 / 4
    return Fitting("hub", 1, root.height, plates + sleeve, inertia, size, material)


def arm(root: Root, inner_radius: float, blades: int) -> Fitting:
    """An arm that continues a root's section straight inward, to `inner_radius`."""
    outer = math.hypot(*root.member.points[root.end, :2])
    inner = min(inner_radius, outer)
    mass = blades * root.member.material.density * root.area * (outer - inner)
    inertia = mass * (outer**2 + outer * inner + inner**2) / 3
    size = f"{outer - inner:.3g} m long, with the section of the {root.member.name} that it holds"
    return Fitting("arm", blades, root.height, mass, inertia, size, root.member.material)


def static_moment(members: Sequence[Member]) -> float:
    """Σ m r in kg m: these members' centrifugal force at 1 rad/s, if all lay in one plane."""
    return sum(float(m.masses @ np.hypot(m.centres[:, 0], m.centres[:, 1])) for m in members)


def counterweight(moment: float, rotor_radius: float, height: float) -> Fitting:
    """The weight that balances a single blade's static moment, including its arms."""
    radius = _COUNTERWEIGHT_RADIUS * rotor_radius
    size = f"{radius:.3g} m from the axis, opposite the blade, and shared between its roots"
    return Fitting("counterweight", 1, height, moment / radius, moment * radius, size)
