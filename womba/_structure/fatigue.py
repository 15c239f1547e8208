"""Fatigue: rainflow cycles, Goodman's correction for their mean, and Miner's sum.

The S-N line is Basquin's, N = 10⁷ (fatigue_strength / amplitude)^slope, with no endurance limit.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from womba._arrays import Floats, refuse_nan
from womba._case.materials import FATIGUE_CYCLES, Properties
from womba._case.site import GUST_DEVIATIONS
from womba._simd.functions import inlined
from womba._structure.compiling import doubles, indexes, loop, singles
from womba._structure.envelope import LEAST_RESERVE
from womba._structure.flow import Service, Singles
from womba._structure.samples import Samples

SECONDS_PER_YEAR = 8760 * 3600
# Three-point Gauss-Hermite quadrature over the turbulent wind, in units of one gust.
SPREAD = np.array([-1.0, 0.0, 1.0]) * math.sqrt(3) / GUST_DEVIATIONS
_WEIGHTS = np.array([1, 4, 1]) / 6
# An eddy that loads the whole rotor for several turns is taken to be this many diameters long.
_EDDY_DIAMETERS = 10.0
_YEAR_STEPS = 16  # bins of wind between two running points
_TINY = 1e-300


class Year:
    """Sums fatigue damage over a year's winds, from the samples of the steady running sweep.

    Each wind takes its worst frequency error. Damage is close to a power of the wind, so it is
    interpolated log-log between two points: directly, or through a resonance if that gives more.
    """

    def __init__(self, service: Service, samples: Samples, seconds: Floats | None = None) -> None:
        self._service, self._samples = service, samples
        self._seconds = _seconds_by_step(service) if seconds is None else seconds
        known = np.log(service.winds)
        self._turns = np.sqrt(samples.read(service.speeds**2)) / (2 * math.pi)
        winds = np.sqrt(samples.read(service.winds**2))
        self._eddies = winds / (_EDDY_DIAMETERS * service.diameter)
        gaps = np.append(known[1:] - known[:-1], 1.0)[samples.point]
        along = (np.log(winds) - known[samples.point]) / np.maximum(gaps, 1e-12)
        along = np.where(gaps > 1e-9, along, samples.share).clip(1e-9, 1 - 1e-9)
        self._along = along * (samples.share > 0)

    def at_points(self) -> "Year":
        """The year for a stress that no resonance amplifies."""
        points = np.arange(len(self._seconds))
        samples = Samples(points, np.zeros(len(points)), np.ones(len(points)), 0 * points - 1)
        return Year(self._service, samples, self._seconds)

    @cached_property
    def turns(self) -> Floats:
        """For each sample, the revolutions per year at all the winds that it contributes to."""
        after = self._seconds.sum(axis=1)
        before = np.append(0.0, after[:-1])[self._samples.point] * (self._samples.share == 0)
        return np.asarray(self._turns * (after[self._samples.point] + before))

    def damage(self, stress: Singles, materials: Sequence[Properties]) -> Floats:
        """Miner's sum in a year, for stresses in Pa as (place, steady or gust, sample, azimuth).

        The places are shared evenly between the materials.
        """
        lines = np.array([(m.fatigue_strength, m.fatigue_slope, m.strength) for m in materials])
        rates, damage = np.empty((len(stress), stress.shape[2])), np.empty(len(stress))
        work = np.empty((5, stress.shape[3] + 2), np.float32)
        _count(stress, lines, np.array([self._turns, self._eddies]) / FATIGUE_CYCLES, work, rates)
        refuse_nan("a cycle of stress", stress, rates)
        worst = np.empty((len(self._seconds) + 1, _YEAR_STEPS))
        _sum_year(
            np.log(rates + _TINY), self._samples.point, self._along, self._seconds, worst, damage
        )
        refuse_nan("the fatigue damage", damage)
        return damage


def _seconds_by_step(service: Service) -> Floats:
    """The seconds per year in each bin of wind, as (running point, step toward the next).

    Each wind's time is shared between the two steps beside it.
    """
    points = len(service.winds)
    place = np.interp(np.log(service.year_winds + _TINY), np.log(service.winds), np.arange(points))
    step, past = np.divmod(place * _YEAR_STEPS, 1.0)
    room, step = _YEAR_STEPS * points, step.astype(int)
    shares = np.bincount(step, service.year_shares * (1 - past), room)
    shares += np.bincount(step + 1, service.year_shares * past, room)
    return np.asarray(SECONDS_PER_YEAR * shares.reshape(points, _YEAR_STEPS), float)


@loop(doubles(2), indexes(1), doubles(1), doubles(2), doubles(2), doubles(1))
def _sum_year(rates: Any, points: Any, along: Any, seconds: Any, worst: Any, damage: Any) -> None:
    """Sum the damage. `rates` is ln(damage per second); `along` is 0 for a sample at a point."""
    for place in range(len(rates)):
        worst[:] = -np.inf
        for sample in range(len(points)):
            if along[sample] == 0:
                worst[points[sample], 0] = max(worst[points[sample], 0], rates[place, sample])
        worst[-1, 0] = worst[-2, 0]
        for point in range(len(seconds)):
            start, end = worst[point, 0], worst[point + 1, 0]
            for step in range(1, _YEAR_STEPS):
                worst[point, step] = start + (end - start) * (step / _YEAR_STEPS)
        for sample in range(len(points)):
            point, at, peak = points[sample], along[sample], rates[place, sample]
            start, end = worst[point, 0], worst[point + 1, 0]
            if at > 0 and peak > start + (end - start) * at:
                rise, fall = (peak - start) / at, (peak - end) / (1 - at)
                for step in range(1, _YEAR_STEPS):
                    share = step / _YEAR_STEPS
                    through = start + rise * share if share < at else end + fall * (1 - share)
                    worst[point, step] = max(worst[point, step], through)
        damage[place] = 0.0
        for point in range(len(seconds)):
            for step in range(_YEAR_STEPS):
                damage[place] += math.exp(worst[point, step]) * seconds[point, step]


@inlined
def rainflow(series: Any, stack: Any, tops: Any, bottoms: Any) -> int:
    """Put the cycles of an endlessly repeated series in `tops` and `bottoms`, and count them.

    It is the simplified count for repeating histories of ASTM E1049: start at the highest point,
    and close a swing as soon as the next one is no smaller. The last cycle is the widest.
    """
    count, length, start = 0, len(series), 0
    for place in range(length):
        start = place if series[place] > series[start] else start
    # The stack holds the open turning points: peaks at even places, and valleys at odd ones.
    stack[0], last, way = series[start], 0, 1.0
    for place in range(start + 1, start + length + 1):
        value = series[place - length if place >= length else place]
        if way * (value - stack[last]) < 0:
            last, way = last + 1, -way
        stack[last] = value
        while last >= 2 and way * (value - stack[last - 2]) >= 0:
            one, other = stack[last - 2], stack[last - 1]
            tops[count], bottoms[count] = max(one, other), min(one, other)
            count, last = count + 1, last - 2
            stack[last] = value
    return count


@inlined
def _turning_points(series: Any, found: Any) -> int:
    """Find a revolution's reversals. `series` is padded with its last and its first value.

    It has no branch, which makes it far quicker than `rainflow` over the same values.
    """
    count = np.uintp(0)
    for k in range(len(series) - 2):
        found[count] = series[k + 1]
        count += np.uintp((series[k + 1] > series[k]) != (series[k + 2] > series[k + 1]))
    return int(count) if count else 1


@inlined
def _ratio(top: float, bottom: float, line: Any) -> float:
    """A cycle's amplitude over the fatigue strength. A mean in compression counts like tension."""
    reserve = max(line[2] - abs(top + bottom) / 2, LEAST_RESERVE * line[2])
    return float(min((top - bottom) * line[2] / (2 * reserve * line[0]), 1e8))


@inlined
def _power(base: float, exponent: float) -> float:
    whole = int(exponent)
    return base**whole if whole == exponent else base**exponent


@loop(singles(4), doubles(2), doubles(2), singles(2), doubles(2))
def _count(stress: Any, lines: Any, frequencies: Any, work: Any, rates: Any) -> None:
    """The damage in a second, from the `frequencies` of turns and of eddies.

    Turbulence moves the wind between the points of `SPREAD`, which widens some turns' cycles.
    Each eddy also joins the highest stress of one turn to the lowest of another.
    """
    series, reversals, stack, tops, bottoms = work[0], work[1], work[2], work[3], work[4]
    for place in range(len(stress)):
        line = lines[place * len(lines) // len(stress)]
        for sample in range(stress.shape[2]):
            steady, gust = stress[place, 0, sample], stress[place, 1, sample]
            turn, widest, highest, lowest = 0.0, 0.0, -np.inf, np.inf
            for k in range(len(SPREAD)):
                spread = np.float32(SPREAD[k])
                for at in range(len(steady)):
                    series[at + 1] = steady[at] + spread * (gust[at] - steady[at])
                series[0], series[-1] = series[-2], series[1]
                count = _turning_points(series, reversals)
                top = bottom = float(series[0])
                damage = 0.0
                for cycle in range(rainflow(reversals[:count], stack, tops, bottoms)):
                    top, bottom = float(tops[cycle]), float(bottoms[cycle])
                    damage = _power(_ratio(top, bottom, line), line[1])
                    turn += _WEIGHTS[k] * damage
                widest += _WEIGHTS[k] * damage
                highest, lowest = max(highest, top), min(lowest, bottom)
            eddy = max(_power(_ratio(highest, lowest, line), line[1]) - widest, 0.0)
            rates[place, sample] = turn * frequencies[0, sample] + eddy * frequencies[1, sample]
