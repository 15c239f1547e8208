"""`Blade`: a blade's radius, chord, thickness and pitch as functions of relative height."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from womba._airfoils.outline import airfoil_thickness
from womba._arrays import Floats, Indexes, Mask
from womba._case.airfoil import Airfoil, along_span, built_in_thickness
from womba._case.fields import Curve, Spanwise, step_positions
from womba._case.rotor import Rotor, chord_m
from womba._geometry import spanwise
from womba._geometry.line import line_of
from womba._geometry.pitch_cycle import TURN_DEG, cycle_deg

_STEP_LENGTH = 1e-5  # of the height: wide enough to resolve in an STL's single precision
_ROUNDING_DEG = 1e-9


class Blade:
    """A rotor's blade. `at` runs from 0 at the bottom to 1 at the top, over all tiers."""

    def __init__(self, rotor: Rotor) -> None:
        self.rotor = rotor
        self._chord, self.airfoils = chord_m(rotor), along_span(rotor.airfoil)
        self.line = line = line_of(rotor)
        self.radius, self.slope, self.piece_lengths = line.radius, line.slope, line.piece_lengths
        self.straight, self.swept_area = line.straight, line.swept_area

    @property
    def length(self) -> float:
        """Length along the blade in m, with its helix."""
        return self.line.length

    def chord(self, at: ArrayLike) -> Floats:
        """Chord, in m."""
        return spanwise.sample(self._chord, at)

    def thickness(self, at: ArrayLike) -> Floats:
        """Thickness over chord."""
        given, sections = self.rotor.thickness, self.airfoils.sections
        if len(sections) == 1:
            return spanwise.sample(airfoil_thickness(sections[0]) if given is None else given, at)
        number = self.airfoil_number(at)
        own = np.array([airfoil_thickness(section) for section in sections])[number]
        if given is None:
            return np.asarray(own)
        built_in = np.array([built_in_thickness(section) is not None for section in sections])
        return np.where(built_in[number], spanwise.sample(given, at), own)

    def airfoil_number(self, at: ArrayLike) -> Indexes:
        """The index into `airfoils.sections` at each position."""
        return np.searchsorted(self.airfoils.at[1:], np.asarray(at, dtype=float), side="right")

    def airfoil_runs(self, at: Floats) -> list[tuple[Airfoil, slice]]:
        """Split the ascending positions `at` by airfoil: each airfoil, with its slice of `at`."""
        if len(self.airfoils.at) == 1:
            return [(self.airfoils.sections[0], slice(0, len(at)))]
        edges = [0, *at.searchsorted(self.airfoils.at[1:]).tolist(), len(at)]
        runs = zip(self.airfoils.sections, map(slice, edges, edges[1:]), strict=True)
        return [(airfoil, run) for airfoil, run in runs if run.stop > run.start]

    def camber(self, at: ArrayLike) -> Floats:
        """The added parabolic camber, in chords. Positive bulges outward."""
        return spanwise.sample(self.rotor.camber, at)

    def pitch_deg(self, at: ArrayLike) -> Floats:
        """Pitch, positive with the leading edge turned outward. With a cycle, it is the mean."""
        pitch = spanwise.sample(self.rotor.pitch, at)
        return pitch + self._cycle_deg.mean() if self.rotor.pitch_cycle else pitch

    def overlaps(self, at: Floats) -> Mask:
        """Whether the chord, seen from the axis, spans more than the angle between the blades."""
        chord, mount = self.chord(at), self.rotor.mount
        radius = np.maximum(self.radius(at), self.rotor.tower_diameter / 2)  # it ends at the tower
        spans = np.arctan2(mount * chord, radius) + np.arctan2((1 - mount) * chord, radius)
        return np.asarray(spans > 2 * np.pi / self.rotor.blades + 1e-9)

    def swing_deg(self, azimuth_deg: ArrayLike) -> Floats:
        """The cyclic part of the pitch at each azimuth: the pitch less its mean, `pitch_deg`."""
        return np.asarray(cycle_deg(self.rotor.pitch_cycle, azimuth_deg) - self._cycle_deg.mean())

    @property
    def swings(self) -> bool:
        """Whether the pitch changes round the turn."""
        return self.rotor.pitch_cycle is not None and bool(np.ptp(self._cycle_deg) > _ROUNDING_DEG)

    @cached_property
    def _cycle_deg(self) -> Floats:
        return cycle_deg(self.rotor.pitch_cycle, TURN_DEG)

    @cached_property
    def mean_chord(self) -> float:
        """The chord's mean over the height, in m."""
        return spanwise.mean(self._chord)

    @cached_property
    def symmetric(self) -> bool:
        """Whether the upper half mirrors the lower one. Struts and helix are not considered."""
        return len(self.airfoils.at) == 1 and all(map(spanwise.is_symmetric, self._curves))

    @property
    def uniform(self) -> bool:
        """Whether it is straight, with one airfoil, chord, thickness and pitch."""
        return self.straight and not self._curves and len(self.airfoils.at) == 1

    @cached_property
    def knots(self) -> tuple[float, ...]:
        """Where any spanwise value has a control point, and so may have a corner or an extreme."""
        points = {at for curve in self._curves for at in spanwise.points(curve)[0]}
        return tuple(sorted(points.union(self.steps)))

    @cached_property
    def steps(self) -> tuple[float, ...]:
        """Where a spanwise value jumps, or the airfoil changes."""
        return tuple(sorted(set(self.airfoils.at[1:]).union(*map(step_positions, self._curves))))

    @cached_property
    def corners(self) -> tuple[float, ...]:
        """Positions that a drawing must include: the knots, and one just below each step."""
        return with_step_sides(self.knots, self.steps)

    @cached_property
    def _curves(self) -> list[Spanwise]:
        """The spanwise values that are not constant."""
        rotor = self.rotor
        given = (rotor.shape, self._chord, rotor.thickness, rotor.camber, rotor.pitch)
        return [v for v in given if isinstance(v, tuple | Curve) and not spanwise.is_constant(v)]


def with_step_sides(knots: tuple[float, ...], steps: tuple[float, ...]) -> tuple[float, ...]:
    """The knots, plus a position just below each step."""
    return tuple(sorted({*knots, *(max(at - _STEP_LENGTH, 0.0) for at in steps)}))


def tier_offset_deg(rotor: Rotor) -> float:
    """How far each tier is ahead of the one below. By default the blades are evenly spaced."""
    if rotor.tier_offset is not None:
        return rotor.tier_offset
    return 360 / (rotor.blades * rotor.tiers) if rotor.tiers > 1 else 0.0
