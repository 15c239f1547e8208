"""The steady currents of a three-phase alternator that charges a battery through ideal diodes.

Each phase is a sine source behind a resistance R and a reactance X, in a star with a free neutral.
No closed form covers both light and heavy loads, so the circuit is stepped through time, once, over
a grid of its two parameters: the battery's volts over the open-circuit mean, and atan(X / R).
"""

import math
from functools import cache

import numpy as np

from womba._arrays import Floats

# A bridge's mean open-circuit voltage over the peak of one phase.
MEAN_OVER_PEAK = 3 * math.sqrt(3) / math.pi
# The diodes begin to conduct at the peak of the line voltage, which is π / 3 of that mean.
_CUT_IN = math.pi / 3
VOLTAGE_RATIOS = _CUT_IN * (1 - np.linspace(1, 0, 49) ** 1.5)
_ANGLES = np.linspace(0, math.pi / 2, 25)
_STEPS, _SIXTHS = 30, 24  # in a sixth of a cycle, and how many of those until the currents repeat


def currents(angles: Floats) -> tuple[Floats, Floats]:
    """The mean DC current, and the sum of the phases' mean squared currents.

    `angles` are atan(X / R), with a last axis for each of `VOLTAGE_RATIOS`. The unit of current is
    a phase's peak voltage over √(R² + X²).
    """
    place = np.clip(angles / _ANGLES[1], 0, len(_ANGLES) - 1 - 1e-9)
    below, rows = place.astype(int), np.arange(len(VOLTAGE_RATIOS))
    direct, squared = (
        table[rows, below] + (place - below) * (table[rows, below + 1] - table[rows, below])
        for table in _tables()
    )
    return direct, squared


@cache
def _tables() -> tuple[Floats, Floats]:
    """Those of `currents`, as (voltage ratio, angle)."""
    volts, step = MEAN_OVER_PEAK * VOLTAGE_RATIOS[:, None], math.pi / 3 / _STEPS
    angles = np.clip(_ANGLES, 1e-6, math.pi / 2 - 1e-6)
    # In one step a phase's current decays by `kept`, and a steady voltage adds `gain` of itself.
    kept = np.exp(-step / np.tan(angles))
    gain = (1 - kept) / np.cos(angles)
    phases = -2 * math.pi / 3 * np.arange(3)[:, None, None]
    start = np.zeros((3, len(volts), len(angles)))
    for _ in range(_SIXTHS):
        now, direct, squared = start, 0 * start[0], 0 * start[0]
        for k in range(_STEPS):
            now = _through_diodes(
                kept * now + gain * np.sin((k + 0.5) * step + phases), gain * volts
            )
            direct += np.maximum(now, 0).sum(axis=0) / _STEPS
            squared += (now * now).sum(axis=0) / _STEPS
        # A sixth of a cycle on, each phase carries the negative of the next one's current.
        start = (start - np.roll(now, 1, axis=0)) / 2
    return direct, squared


def _through_diodes(shorted: Floats, drop: Floats) -> Floats:
    """The phases' currents, from those with the terminals shorted and the battery's `drop` in them.

    The highest phase feeds the battery and the lowest returns. The middle one is open, unless its
    terminal would pass either rail.
    """
    high, low = shorted.max(axis=0), shorted.min(axis=0)
    middle = shorted.sum(axis=0) - high - low - (high + low) / 2
    third = np.sign(middle) * np.maximum(np.abs(middle) - drop / 2, 0) / 3
    offset = shorted - ((high + low) / 2 + third)
    return np.asarray(np.sign(offset) * np.maximum(np.abs(offset) - drop / 2, 0))
