"""The interface through which the structural check gets fluid loads and rotor speeds."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from womba._arrays import Floats
from womba._structure.members import Member

Singles = NDArray[np.float32]


class Service(NamedTuple):
    """Running points at winds that rise to cut-out, and the year's winds with their shares."""

    winds: Floats  # m/s
    speeds: Floats  # rad/s
    year_winds: Floats
    year_shares: Floats
    diameter: float
    turbulence: float = 0.0
    drivetrain_inertia: float = 0.0  # kg m²


class Gust(NamedTuple):
    """The greatest speed that a passive load lets the rotor reach in a gust."""

    wind: float  # m/s
    speed: float  # rad/s


class LoadLoss(NamedTuple):
    """The rotor speeds up with no load in a steady wind, until a brake stops it."""

    wind: float  # m/s
    speed: float  # the greatest that it reaches, in rad/s
    brake_nm: float = 0.0  # on the shaft


class Flow(Protocol):
    """The fluid's load on members: four rows for each beam, as `gauges.py` has them.

    A load that repeats with each turn is Re Σ Fₕ exp(i h θ), where θ is the azimuth of the blade's
    lowest point. Its *terms* are the real and the imaginary part of each Fₕ, from h = 0.
    """

    service: Service
    load_loss: LoadLoss | None
    gust: Gust | None

    @property
    def storm(self) -> Hashable:
        """Flows with equal values put the same loads on a parked rotor."""

    def turning(self, members: Sequence[Member], winds: Floats, speeds: Floats) -> list[Singles]:
        """For each member (load, point, term), at pairs of wind in m/s and speed in rad/s."""

    def parked(self, member: Member) -> Singles:
        """(load, azimuth), in the storm, at even steps round the circle."""
