"""Compare stress, buckling, deflection and fatigue with their limits, along one frame.

A margin is the fraction by which the load may grow: limit / value − 1, on the scale of stress.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats, refuse_nan
from womba._case.operation import RAD_S_PER_RPM
from womba._errors import NotANumberError
from womba._structure import envelope
from womba._structure.buckling import crushing_pressure, shear_buckling_stress
from womba._structure.frame import GRAVITY
from womba._structure.load_cases import Turning, Worst
from womba._structure.members import Member
from womba._structure.modes import ORDERS
from womba._structure.shapes import buckling_factor

# A fraction of the smaller of the rotor's radius and height. Up to here, linear theory is within a
# few percent.
MAX_DEFLECTION = 0.1
# More would spoil the rigid blade's Cp, and come near to divergence in torsion.
MAX_TWIST_DEG = 5.0
MAX_MARGIN = 1e6  # that of a member with no load
_UNLOADED = 1e3  # a skin with this margin is solid, or lies edge on to the flow
_LONGEST_LIFE = 1e30  # years


class Finding(NamedTuple):
    """One check of one member at its worst place. `at` is a fraction of the rotor's height."""

    check: str
    member: str
    at: float
    value: float
    limit: float
    unit: str
    margin: float
    where: str
    condition: str = ""  # of the case's, if it is under one
    model: str = ""  # if it is not the case's own


class Found(NamedTuple):
    """A finding before its place is named. `end` is 2 × beam, plus 1 at the beam's far end."""

    check: str
    end: int
    value: float
    limit: float
    unit: str
    margin: float
    how: str = ""


def margin_of(limit: float, value: float) -> float:
    """limit / value − 1: the fraction by which the value may grow, at most `MAX_MARGIN`."""
    if math.isnan(value) or math.isnan(limit) or (math.isinf(limit) and math.isinf(value)):
        raise NotANumberError("a load or its limit")
    return min(limit / value - 1, MAX_MARGIN) if value > 0 else MAX_MARGIN


class FrameChecks:
    """The checks of one frame's members, under the worst of each load case."""

    def __init__(self, turning: Turning, number: int, cases: dict[str, Worst]) -> None:
        self._turning, self._number, self.cases = turning, number, cases
        self._case = turning.response.assembly.case
        self._gauges = turning.response.assembly.gauges[number]
        self.frame = self._gauges.frame
        self._edges = (2 * self.frame.first_beam).tolist()

    @cached_property
    def worst(self) -> Worst:
        """The extremes over all load cases."""
        extremes, pressure = (np.maximum.reduce(v) for v in zip(*self.cases.values(), strict=True))
        return Worst(extremes, pressure)

    def stress(self, load_case: str | None = None) -> Floats:
        """The greatest in Pa at each beam's start and end: in one load case, or in all."""
        return self._by_end(self.cases[load_case] if load_case else self.worst, envelope.STRESS)

    def found(self) -> Iterator[Found]:
        """Each check of each member, except column buckling, which `column` gives."""
        frame, worst, rotor = self.frame, self.worst, self._case.rotor
        materials = [member.material for member in frame.members]
        limits = np.array([(m.allowable, m.transverse_allowable) for m in materials]) / 1e6
        allowable, round_the_section = limits[frame.member_of.repeat(2)].T
        for name in self.cases:
            yield from self._by_member(name, self.stress(name) / 1e6, allowable, "MPa")
        squeeze, critical = self._by_end(worst, envelope.SQUEEZE), self._gauges.skin_buckling
        yield from self._by_member(
            "buckling", squeeze / 1e6, critical / 1e6, "MPa", ", in its skin"
        )
        nodes, ends = (frame.starts[:, None] + (0, 1)).ravel(), self._gauges.ends
        # A sealed hollow lies at least as deep as it is below the top of the rotor.
        still = frame.liquid * GRAVITY * np.maximum(rotor.height - frame.points[nodes, 2], 0.0)
        pressure = worst.pressure.repeat(2)
        if frame.members[0].name == "shaft":
            crushing = crushing_pressure(ends, frame.lengths.sum(), materials[0])
            outside = (pressure + still) / 1e3, crushing / 1e3, "kPa", ", under outside pressure"
            yield from self._by_member("buckling", *outside)
            yield from self._sheared(squeeze / critical)
        bending = self._gauges.skin_bending * (pressure + 2 * still) / 1e6
        pressed = self._by_member("skin", bending, round_the_section, "MPa")
        yield from (found for found in pressed if found.margin < _UNLOADED)
        reach = np.full(len(nodes), MAX_DEFLECTION * min(rotor.radius, rotor.height))
        yield from self._by_member(
            "deflection", worst.extremes[nodes, envelope.MOVEMENT], reach, "m"
        )
        if frame.members[0].name == "blade":
            gap = np.hypot(*frame.points[nodes, :2].T) - rotor.tower_diameter / 2
            gap = np.maximum(gap, 1e-6 * rotor.radius)
            toward = worst.extremes[nodes, envelope.INWARD], gap, "m", ", toward the shaft"
            yield next(self._by_member("deflection", *toward))
        if running := self.cases.get("running"):
            yield from self._fatigue(still)
            if frame.members[0].name == "blade":
                twist = np.degrees(running.extremes[frame.starts, envelope.TWIST]).repeat(2)
                yield next(self._by_member("twist", twist, np.full(len(twist), MAX_TWIST_DEG), "°"))

    def worded(self, found: Found) -> tuple[Member, Finding]:
        """The member, and the `Finding` with its place described in words."""
        beam, end = divmod(found.end, 2)
        number = int(self.frame.member_of[beam])
        member, node = self.frame.members[number], beam + end - self.frame.first_beam[number]
        where = _place(member, node) + found.how
        if found.check in self._turning.samples_of:
            where += self._resonance(found.check, int(self.frame.starts[beam]), end)
        return member, Finding(found.check, member.name, float(member.at[node]), *found[2:6], where)

    def _resonance(self, load_case: str, node: int, end: int) -> str:
        response = self._turning.response
        sample = self._turning.governing_sample(self._number, load_case, node, end)
        if (index := response.samples.resonance[sample]) < 0:
            return ""
        harmonic = ORDERS[index // response.assembly.modes.driven.inertia.shape[1]]
        rpm = math.sqrt(response.speeds_squared[sample]) / RAD_S_PER_RPM
        return f", in resonance with {harmonic}P at {float(f'{rpm:.3g}'):,g} rpm"

    def _by_end(self, worst: Worst, row: int) -> Floats:
        return worst.extremes[self.frame.starts, row : row + 2].ravel().astype(float)

    def _by_member(
        self, check: str, values: Floats, limits: Floats, unit: str, how: str = ""
    ) -> Iterator[Found]:
        used = values / limits
        for first, last in pairwise(self._edges):
            end = first + int(used[first:last].argmax())
            value, limit = float(values[end]), float(limits[end])
            yield Found(check, end, value, limit, unit, margin_of(limit, value), how)

    def _sheared(self, squeezed: Floats) -> Iterator[Found]:
        """Check the shaft's wall for buckling under torque and shear, combined with compression.

        `squeezed` is the compressive stress over its own limit. The wall buckles where that ratio
        and the square of the ratio in shear add up to 1. The hubs act as stiffening rings.
        """
        frame, ends, z = self.frame, self._gauges.ends, self.frame.points[:, 2]
        torque, shear = self.worst.extremes[frame.starts][:, [envelope.TORQUE, envelope.SHEAR]].T
        stress = torque.repeat(2) / ends.torsion_modulus
        stress += 2 * (shear / frame.lengths).repeat(2) / ends.area
        rings = np.union1d(self._turning.response.assembly.hub_nodes, [0, len(z) - 1])
        bays = np.diff(z[rings]).repeat(2 * np.diff(rings))
        sheared = stress / shear_buckling_stress(ends, bays, frame.members[0].material)
        used = np.maximum(squeezed / 2 + np.hypot(squeezed / 2, sheared), 1 / MAX_MARGIN)
        stress = np.maximum(stress, 1.0) / 1e6
        return self._by_member("buckling", stress, stress / used, "MPa", ", in shear")

    def _fatigue(self, still: Floats) -> Iterator[Found]:
        turning, wanted = self._turning, self._case.structure.life_years
        along = turning.damage(self._number)
        around = turning.skins[self._number].damage(turning.year.at_points(), still)
        for member, of_beam, of_skin in zip(self.frame.members, along, around, strict=True):
            (damage, end), how = max((of_beam, ""), (of_skin, ", in its skin"))
            margin = margin_of(1.0, (damage * wanted) ** (1 / member.material.fatigue_slope))
            life = 1 / max(damage, 1 / _LONGEST_LIFE)
            yield Found("fatigue", end, life, wanted, "years", margin, how)

    @cached_property
    def _compression(self) -> Floats:
        return self.worst.extremes[self.frame.starts, envelope.COMPRESSION].astype(float)

    @property
    def least_column_margin(self) -> float:
        """A cheap lower bound on the margin of `column`."""
        return margin_of(1.0, float(self._compression @ self.frame.slenderness))

    def column(self) -> Iterator[Found]:
        """Column buckling of the whole frame, with each beam at its greatest compression."""
        compression = self._compression
        factor, parts = buckling_factor(self.frame, compression)
        refuse_nan("a buckling load", np.asarray(factor))
        if factor <= MAX_MARGIN:
            beam = int(parts.argmax())
            stress, factor = (
                float(compression[beam] / self.frame.middle.area[beam]) / 1e6,
                float(factor),
            )
            yield Found(
                "buckling", 2 * beam, stress, stress * factor, "MPa", factor - 1, ", as a column"
            )


def _place(member: Member, node: int) -> str:
    if member.name == "strut":
        ends = {0: "at its root", len(member.axes): "at the blade"}
        along = f"{node / len(member.axes):.0%} of the way out"
        return f"rotor.struts.{member.number}, {ends.get(node, along)}"
    if member.name == "shaft" and node == 0:
        return "the shaft, at its foot"
    if member.name == "shaft" and member.at[node] < 0:
        return "the shaft, below the rotor"
    return f"the {member.name}, at {member.at[node]:.0%} of the height"
