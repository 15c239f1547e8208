"""Where a surplus of torque takes the rotor: in a given time, and in the end.

Each function takes many rotors at once. `spare` is the surplus in N m at `speeds` in rad/s, both as
(rotor, speed), and each rotor begins at its `start`.
"""

import numpy as np

from womba._arrays import Floats, refuse_nan

_STEPS = np.linspace(0, 1, 200)  # of the way from the start to where the surplus ends


def settled_speed(speeds: Floats, spare: Floats, start: Floats) -> Floats:
    """The steady speed that each rotor ends at: the next above its start, or else below."""
    refuse_nan("the rotor's torque", spare)
    rows, last = np.arange(len(start)), speeds.shape[1] - 1
    above, rises = speeds > start[:, None], _read(speeds, spare, start[:, None])[:, 0] > 0
    ends, begins = above & (spare <= 0), ~above & (spare > 0)
    upper = np.where(ends.any(axis=1), ends.argmax(axis=1), last)
    lower = np.where(begins.any(axis=1), last - begins[:, ::-1].argmax(axis=1), 0)
    first = np.clip(np.where(rises, upper - 1, lower), 0, last - 1)
    before, after = spare[rows, first], spare[rows, first + 1]
    share = np.clip(before / np.maximum(before - after, 1e-300), 0, 1)
    return np.asarray(speeds[rows, first] + share * (speeds[rows, first + 1] - speeds[rows, first]))


def speed_after(
    speeds: Floats, spare: Floats, start: Floats, seconds: float, inertia_kg_m2: float
) -> Floats:
    """The greatest speed that each rotor has within this time, by I dω/dt = spare."""
    reach = np.maximum(settled_speed(speeds, spare, start) - start, 0.0)
    way = start[:, None] + _STEPS * reach[:, None]
    torque = np.maximum(_read(speeds, spare, (way[:, 1:] + way[:, :-1]) / 2), 1e-200)
    steps = inertia_kg_m2 * (reach * _STEPS[1])[:, None] / torque
    began = np.cumsum(steps, axis=1) - steps
    done = np.clip((seconds - began) / np.maximum(steps, 1e-300), 0, 1) * (steps < 1e100)
    return np.asarray(start + reach * done.mean(axis=1))


def _read(speeds: Floats, spare: Floats, at: Floats) -> Floats:
    return np.array([np.interp(*row) for row in zip(at, speeds, spare, strict=True)])
