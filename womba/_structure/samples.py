"""Choose the winds, rotor speeds and frequency errors at which the structure is solved.

A *sweep* is a series of operating points, between which the loads and Ω² are interpolated linearly.
The natural frequencies are also uncertain, by a factor within a tolerance band. Over the sweep and
the band, the response is greatest on an edge of the band or along a resonance, and a resonance is
worst where it crosses an operating point or leaves the band. Those places are the *samples*. As a
design changes, a new sample always appears on top of an old one, so no result has a step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from womba._arrays import Floats, Indexes
from womba._case.site import GUST_DEVIATIONS
from womba._structure.flow import Gust, LoadLoss, Service
from womba._structure.modes import Driven

_ON_THE_WAY_UP = np.array([0.1, 0.4, 0.7, 1.0])  # shares of the speed that it reaches
_EVEN_THREE = np.array([0.0, 0.5, 1.0])


class Sweep(NamedTuple):
    """Operating points through which the rotor goes in one load case."""

    load_case: str
    winds: Floats  # m/s
    speeds: Floats  # rad/s


class Samples(NamedTuple):
    """In the order of the points, which run through the sweeps."""

    point: Indexes
    share: Floats  # of the way to the next point
    heavier: Floats  # the factor on all inertia: (the factor on the frequencies)⁻²
    resonance: Indexes  # the index in `Driven.inertia.flat` of the one that it lies on, or −1

    def chosen(self, which: Indexes | slice) -> "Samples":
        """A subset of the samples."""
        return Samples(
            self.point[which], self.share[which], self.heavier[which], self.resonance[which]
        )

    def read(self, values: Floats) -> Floats:
        """Values at the samples, from those at the points."""
        after = values[np.minimum(self.point + 1, len(values) - 1)]
        return values[self.point] + self.share * (after - values[self.point])


def running_sweeps(service: Service) -> list[Sweep]:
    """Along the power curve: in steady wind, and in a gust with the speed held."""
    gust = 1 + GUST_DEVIATIONS * service.turbulence
    return [Sweep("running", service.winds * factor, service.speeds) for factor in (1, gust)]


def cut_out_sweeps(service: Service, overspeed: float) -> list[Sweep]:
    """In the steady cut-out wind: from the running speed to the overspeed, and from rest."""
    wind, running, top = service.winds[-1], service.speeds[-1], service.speeds.max() * overspeed
    first = min(running, top)
    return [
        Sweep("overspeed", np.full(3, wind), first + (top - first) * _EVEN_THREE),
        Sweep("start-stop", np.full(4, wind), running * _ON_THE_WAY_UP),
    ]


def gust_sweep(service: Service, gust: Gust) -> Sweep:
    """From the speed at cut-out to the greatest in a gust. A weaker gust may hold it anywhere."""
    first = min(service.speeds[-1], gust.speed)
    return Sweep("gust", np.full(4, float(gust.wind)), np.linspace(first, gust.speed, 4))


def load_loss_sweep(loss: LoadLoss) -> Sweep:
    """Up to the greatest speed, and down again under the brake."""
    return Sweep("load loss", np.full(4, float(loss.wind)), loss.speed * _ON_THE_WAY_UP)


def worst_samples(
    sweeps: list[Sweep], driven: Driven, loaded: NDArray[np.bool_], tolerance: float
) -> Samples:
    """`loaded` marks the modes of each order whose resonance is worth a sample."""
    squared = np.concatenate([sweep.speeds for sweep in sweeps]) ** 2
    step = np.append(np.diff(squared), 0.0)
    step[np.cumsum([len(sweep.speeds) for sweep in sweeps]) - 1] = 0.0
    edges = np.array([1 + tolerance, 1 - tolerance]) ** -2
    inertia, stiffening = driven.inertia.ravel(), driven.stiffening.ravel()
    met = np.flatnonzero(loaded.ravel() & ((edges[1] * inertia - stiffening) * squared.max() > 1))
    inertia, stiffening = inertia[met], stiffening[met]
    with np.errstate(divide="ignore", invalid="ignore"):
        heavier = (1 / squared[:, None] + stiffening) / inertia
        meeting = 1 / (edges[:, None] * inertia - stiffening)
        share = (meeting - squared[:, None, None]) / step[:, None, None]
    on, passing = np.nonzero((heavier > edges[0]) & (heavier < edges[1]))
    after, edge, leaving = np.nonzero((share > 0) & (share < 1))
    every = np.arange(len(squared))
    found = Samples(
        np.concatenate([every, every, on, after]),
        np.append(np.zeros(2 * len(every) + len(on)), share[after, edge, leaving].round(7)),
        np.concatenate([edges.repeat(len(every)), heavier[on, passing], edges[edge]]),
        np.concatenate([np.full(2 * len(every), -1), met[passing], met[leaving]]),
    )
    # Identical tiers resonate together, so drop the duplicate samples.
    key = found.point + found.share + 1j * found.heavier.round(7)
    return found.chosen(np.unique(key, return_index=True)[1])
