"""The speed that the ideal controller asks for in each wind, and its slowing to a power limit."""

import math

import numpy as np

from womba._aero.batch import Task
from womba._arrays import Floats
from womba._case.operation import least_wind, rpm_limits
from womba._turbine.drive.interface import Schedule
from womba._turbine.running import RunningRotor, cached_task

_ANCHOR_RATIO = 1.35  # between the winds at which the best tip speed ratio is sought
# Three ever finer grids of factors on the best tip speed ratio so far, starting from that at the
# rated wind. Stall can make the peak a cusp, which a single parabola would miss.
_SEARCH_GRIDS = (
    1.12 ** np.arange(-2.0, 4.0),
    1.03 ** np.arange(-2.0, 2.0),
    1.01 ** np.arange(-1.0, 2.0),
)
# A smooth peak needs less care: missing it by 2 % costs 0.1 % of the power. It is sought at these
# fractions of the way down from the rated wind to the least, on a log scale.
_SMOOTH_ANCHORS = np.array([0.9, 0.65, 0.35])
_SMOOTH_STEP, _MOST_SMOOTH_STEPS = 1.06, 8
_RISING_WINDS = 6  # at which the power limit is looked for


def seek_top_rpm(rotor: RunningRotor) -> Task[float]:
    """The rated speed, as the case's own model sets it. A fixed speed needs no aerodynamics."""
    low, high = rpm_limits(rotor.case.operation)
    return low if low == high else (yield from (rotor.as_built or rotor).seek_rated_peak()).rpm


def seek_controlled_rpm(rotor: RunningRotor, winds: Floats) -> Task[Floats]:
    """The controller's speed at each wind from `least_wind` up, before any power limit."""
    rotor, operation = rotor.as_built or rotor, rotor.case.operation
    low, top = rpm_limits(operation)[0], (yield from seek_top_rpm(rotor))
    if top <= low or least_wind(operation) >= operation.rated_wind:
        return np.full(len(winds), top)
    anchors, best = yield from _seek_best_ratios(rotor)
    tsr = np.interp(np.log(winds), np.log(anchors), best)
    return np.minimum(np.maximum(tsr * rotor.rpm_per_tsr(winds), low), top)


@cached_task
def _seek_best_ratios(rotor: RunningRotor) -> Task[tuple[Floats, Floats]]:
    """A few winds up to the rated one, and the best tip speed ratio at each, with no rpm limit."""
    operation = rotor.case.operation
    rated_wind, (low, high) = operation.rated_wind, rpm_limits(operation)
    rated = yield from rotor.seek_rated_peak()
    if rated.rpm >= high:
        rated = yield from rotor.seek_best(rated_wind, low, math.inf)
    # The best ratio drifts slowly with the Reynolds number, so a few winds are enough.
    if rotor.smooth:
        winds = rated_wind * (least_wind(operation) / rated_wind) ** _SMOOTH_ANCHORS
        best: list[float] = []
        for wind in winds[::-1].tolist():
            best.append((yield from _follow_peak(rotor, wind, best[-1] if best else rated.tsr)))
        return np.append(winds, rated_wind), np.array([*best[::-1], rated.tsr])
    anchors = in_ratios(least_wind(operation), rated_wind, _ANCHOR_RATIO)
    ratios = np.full(len(anchors) - 1, rated.tsr)
    for look in _SEARCH_GRIDS:
        winds = np.repeat(anchors[:-1], len(look))
        rpm = np.outer(ratios, look).ravel() * rotor.rpm_per_tsr(winds)
        ratios *= _row_peaks(look, (yield from rotor.seek_cp(winds, rpm)).reshape(-1, len(look)))
    return anchors, np.append(ratios, rated.tsr)


def _follow_peak(rotor: RunningRotor, wind: float, tsr: float) -> Task[float]:
    """The best tip speed ratio of a smooth peak near `tsr`.

    Three samples step uphill until the middle one is highest, and a parabola gives the peak.
    """
    step, scale = _SMOOTH_STEP, float(rotor.rpm_per_tsr(wind))
    speeds = np.array([1 / step, 1, step]) * (tsr * scale)
    before, at, after = (yield from rotor.seek_cp(np.full(3, wind), speeds)).tolist()
    for _ in range(_MOST_SMOOTH_STEPS):
        if before <= at >= after:
            break
        way = step if after > before else 1 / step
        tsr *= way
        (new,) = yield from rotor.seek_cp(np.array([wind]), np.array([tsr * way * scale]))
        before, at, after = (at, after, new) if way > 1 else (new, before, at)
    steps = (after - before) / (2 * max(2 * at - before - after, 1e-12))
    return float(tsr * step ** min(max(steps, -1), 1))


def seek_corner(rotor: RunningRotor) -> Task[float]:
    """The wind at which the speed reaches the rated speed."""
    rotor, operation = rotor.as_built or rotor, rotor.case.operation
    least, corner = least_wind(operation), operation.rated_wind
    top = yield from seek_top_rpm(rotor)
    if rpm_limits(operation)[0] < top and least < corner:
        anchors, best = yield from _seek_best_ratios(rotor)
        corner = _first_reached(anchors, best * rotor.rpm_per_tsr(anchors), top)
    return min(max(corner, least), operation.cut_out)


@cached_task
def seek_fastest_wind(rotor: RunningRotor) -> Task[float]:
    """The wind at which the speed stops rising: at the rated speed, or at the power limit."""
    operation, corner = rotor.case.operation, (yield from seek_corner(rotor))
    if operation.power_limit is None:
        return corner
    rising = np.linspace(least_wind(operation), corner, _RISING_WINDS)
    power = yield from rotor.seek_power_w(rising, (yield from seek_controlled_rpm(rotor, rising)))
    return _first_reached(rising, power, operation.power_limit)


def seek_slowed(
    rotor: RunningRotor, too_fast: Schedule, steps: int, rounds: int
) -> Task[tuple[Floats, Floats]]:
    """Slow each point of `too_fast` until it holds the power limit. Returns rpm and power.

    If even the minimum speed makes too much, that speed is returned with its excess power.
    """
    (winds, fast, over), operation = too_fast, rotor.case.operation
    limit, rows = operation.power_limit or math.inf, np.arange(len(winds))
    slow, under = np.full(len(winds), rpm_limits(operation)[0]), np.empty(len(winds))
    for turn in range(rounds):
        speeds, power = np.linspace(slow, fast, steps).T, np.empty((len(winds), steps))
        power[:, 0], power[:, -1] = under, over
        new = speeds[:, min(turn, 1) : -1]
        found = yield from rotor.seek_power_w(winds.repeat(new.shape[1]), new.ravel())
        power[:, min(turn, 1) : -1] = found.reshape(new.shape)
        last = ((power[:, :-1] <= limit) * np.arange(steps - 1)).max(axis=1)
        slow, fast = speeds[rows, last], speeds[rows, last + 1]
        under, over = power[rows, last], power[rows, last + 1]
    share = np.clip((limit - under) / np.maximum(over - under, 1e-12 * limit), 0, 1)
    return slow + share * (fast - slow), np.maximum(under, limit)


def _first_reached(winds: Floats, values: Floats, level: float) -> float:
    """The wind at which `values` first reach `level`, by log-log interpolation; else the last."""
    highest = np.log(np.maximum.accumulate(np.maximum(values, 1e-9 * level)))
    if highest[0] >= math.log(level):
        return float(winds[0])
    return math.exp(np.interp(math.log(level), highest, np.log(winds)))


def in_ratios(first: float, last: float, ratio: float) -> Floats:
    """A geometric series from `first` to `last`, with a ratio of at most `ratio`."""
    return np.geomspace(first, last, max(math.ceil(math.log(last / first, ratio)), 1) + 1)


def _row_peaks(ratios: Floats, rows: Floats) -> Floats:
    """The peak of each row, sampled at geometric `ratios`, by a parabola clipped to their range."""
    middle = np.clip(rows.argmax(axis=1), 1, len(ratios) - 2)
    before, at, after = (rows[np.arange(len(rows)), middle + k] for k in (-1, 0, 1))
    bend = np.maximum(2 * at - before - after, 1e-12)
    steps = np.clip((after - before) / (2 * bend), -1, 1)
    return ratios[middle] * (ratios[1] / ratios[0]) ** steps
