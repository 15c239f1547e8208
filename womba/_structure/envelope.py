"""Find the extremes of a frame's stresses and deflections over a revolution, at each sample.

For speed, each node's time history is built, searched and discarded while it is in the processor's
cache, for a block of samples at once.
"""

from typing import Any, NamedTuple

import numpy as np

from womba._arrays import Indexes, refuse_nan
from womba._simd.functions import inlined
from womba._simd.lanes import WIDTH, Lanes, lanes, maximum, minimum, sqrt
from womba._simd.memory import load, store
from womba._structure.compiling import indexes, loop, singles
from womba._structure.flow import Singles
from womba._structure.gauges import READINGS, STRESSES, Gauges
from womba._structure.modes import HARMONICS

AZIMUTHS = 2 * np.pi * (np.arange(64) + 0.5) / 64
# (term, azimuth): the history of each term.
WAVES = np.array(
    np.exp(-1j * np.outer(AZIMUTHS, np.arange(HARMONICS + 1))).view(float).T, np.float32, order="C"
)
# The rows of an envelope. STRESS and SQUEEZE (the greatest compressive stress) each take two: a
# beam's start and its end.
STRESS, SQUEEZE, COMPRESSION, TWIST, MOVEMENT, INWARD, TORQUE = 0, 2, 4, 5, 6, 7, 8
SHEAR, _ROWS = 9, 10  # the force across a beam, times its length
LEAST_RESERVE = 0.05  # the floor on 1 − mean / strength, which keeps Goodman's correction finite

_QUARTER_WAVES = WAVES[:, : len(AZIMUTHS) // 4].T.copy()
_STEADY = np.ones((1, 1), np.float32)


class SampledMotion(NamedTuple):
    """The rotor's coordinates and its loads at `count` samples, in blocks of `WIDTH`."""

    modal: Singles  # (block, term, coordinate, lane)
    blend: Singles  # (block, point, lane): the weight of each point's loads
    spans: Indexes  # (block, 2): the first point with any weight, and the one after the last
    samples: int


class Envelope(NamedTuple):
    """The extremes that a motion causes in one frame, in SI units."""

    extremes: Singles  # (node, row, sample), for the node and the beam that starts there
    swings: Singles  # (node, start or end, stress): the greatest of the weighted ranges
    rest: Singles  # (node, reading, point, term): the static part that the shapes leave out


def envelope(gauges: Gauges, loads: Singles, motion: SampledMotion, weights: Singles) -> Envelope:
    """`loads` is (load, point, term). `weights` is (member, sample), or empty for no `swings`."""
    frame, nodes = gauges.frame, len(gauges.frame.points)
    rest = _product(gauges.of_loads.reshape(nodes * READINGS, -1), loads.reshape(len(loads), -1))
    rest = rest.reshape(nodes, READINGS, *loads.shape[1:])
    width = len(motion.modal) * WIDTH
    padded = np.zeros((len(frame.members), -(-weights.shape[1] // WIDTH) * WIDTH), np.float32)
    padded[:, : weights.shape[1]] = weights
    strengths = np.array([member.material.strength for member in frame.members], np.float32)
    extremes = np.zeros((nodes, _ROWS, width), np.float32)
    swings = np.zeros((nodes, 2, STRESSES), np.float32)
    work = np.empty((READINGS + 3, len(AZIMUTHS) + 1, WIDTH), np.float32)
    _envelope(
        *(gauges.of_shapes, gauges.basis.coordinates, rest, *motion[:3]),
        _QUARTER_WAVES if loads.shape[2] > 1 else _STEADY,
        *(gauges.stresses, gauges.inward, frame.first_node, padded, strengths),
        *(work, np.empty((READINGS, len(WAVES), WIDTH), np.float32), extremes, swings),
    )
    refuse_nan("a stress", extremes)
    return Envelope(extremes[..., : motion.samples], swings, rest)


def _product(left: Singles, right: Singles) -> Singles:
    """`left @ right`, where `left` has a multiple of five rows.

    It is faster than NumPy, since it skips loads that are all zero and uses the widest vectors.
    """
    if right.shape[1] < WIDTH:
        return np.asarray(left @ right, np.float32)
    product = np.empty((len(left), right.shape[1]), np.float32)
    _multiply(left, right, np.flatnonzero(right.any(axis=1)), product)
    return product


@loop(singles(2), singles(2), indexes(1), singles(2))
def _multiply(left: Any, right: Any, live: Any, product: Any) -> None:
    for start in range(0, right.shape[1], WIDTH):
        first = min(start, right.shape[1] - WIDTH)
        for row in range(0, len(left), 5):
            a = b = c = d = e = lanes(0.0)
            for place in range(len(live)):
                k = np.uintp(live[place])
                value = load(right[k, np.uintp(first) :])
                a, b = a + left[row, k] * value, b + left[row + 1, k] * value
                c, d = c + left[row + 2, k] * value, d + left[row + 3, k] * value
                e += left[row + 4, k] * value
            store(product[row, first:], a)
            store(product[row + 1, first:], b)
            store(product[row + 2, first:], c)
            store(product[row + 3, first:], d)
            store(product[row + 4, first:], e)


@loop(
    *(singles(3), indexes(1), singles(4), singles(4), singles(3), indexes(2), singles(2)),
    *(singles(4), singles(2), indexes(1), singles(2), singles(1)),
    *(singles(3), singles(3), singles(3), singles(3)),
    announced=True,
)
def _envelope(
    of_shapes: Any,
    coordinates: Any,
    rest: Any,
    modal: Any,
    blend: Any,
    spans: Any,
    waves: Any,
    stresses: Any,
    inward: Any,
    first_node: Any,
    weights: Any,
    strengths: Any,
    work: Any,
    terms: Any,
    extremes: Any,
    swings: Any,
) -> None:
    history, ranges, widest = work[:READINGS], work[READINGS], work[READINGS + 1 :]
    instants = 4 * len(waves) if waves.shape[1] > 1 else 1
    for member in range(len(strengths)):
        for node in range(first_node[member], first_node[member + 1]):
            for end in range(2):
                for stress in range(stresses.shape[2]):
                    store(widest[end, stress], lanes(0.0))
            for block in range(len(modal)):
                first, found = block * WIDTH, extremes[node]
                for row in range(0, READINGS, 5):
                    _sum_five(
                        of_shapes[node, row:],
                        coordinates,
                        modal[block],
                        rest[node, row:],
                        blend[block],
                        spans[block],
                        terms[row:],
                    )
                for row in range(READINGS):
                    _time_history(terms[row], waves, history[row])
                _other_extremes(history, instants, inward[node], found, first)
                for end in range(2 if node + 1 < first_node[member + 1] else 0):
                    _stresses(history, instants, stresses[node, end], end, ranges, found, first)
                    if first < weights.shape[1]:
                        weight = load(weights[member, first:])
                        _widen(widest[end], ranges, stresses.shape[2], weight, strengths[member])
            for end in range(2 if weights.shape[1] else 0):
                for stress in range(stresses.shape[2]):
                    swings[node, end, stress] = _greatest_lane(widest[end, stress])


@inlined
def _sum_five(
    of_shapes: Any, coordinates: Any, modal: Any, rest: Any, blend: Any, span: Any, terms: Any
) -> None:
    """Sum the Fourier terms of five readings. Five independent sums keep the processor busy."""
    for term in range(len(modal)):
        a = b = c = d = e = lanes(0.0)
        if term != 1:  # the mean has no imaginary part
            for k in range(len(coordinates)):
                value = load(modal[term, np.uintp(coordinates[k])])
                a, b = a + of_shapes[0, k] * value, b + of_shapes[1, k] * value
                c, d = c + of_shapes[2, k] * value, d + of_shapes[3, k] * value
                e += of_shapes[4, k] * value
            for k in range(span[0], span[1]):
                value = load(blend[k])
                a, b = a + rest[0, k, term] * value, b + rest[1, k, term] * value
                c, d = c + rest[2, k, term] * value, d + rest[3, k, term] * value
                e += rest[4, k, term] * value
        store(terms[0, term], a)
        store(terms[1, term], b)
        store(terms[2, term], c)
        store(terms[3, term], d)
        store(terms[4, term], e)


@inlined
def _time_history(terms: Any, waves: Any, history: Any) -> None:
    """The values at θ, −θ, π + θ and π − θ, for each θ of a quarter turn. They share products."""
    if waves.shape[1] == 1:
        store(history[0], load(terms[0]))
        return
    for k in range(len(waves)):
        even_cos = load(terms[0])
        odd_cos = odd_sin = even_sin = lanes(0.0)
        for term in range(2, 2 * HARMONICS, 4):
            odd_cos += waves[k, term] * load(terms[term])
            odd_sin += waves[k, term + 1] * load(terms[term + 1])
            even_cos += waves[k, term + 2] * load(terms[term + 2])
            even_sin += waves[k, term + 3] * load(terms[term + 3])
        store(history[4 * k], (even_cos + odd_cos) + (even_sin + odd_sin))
        store(history[4 * k + 1], (even_cos + odd_cos) - (even_sin + odd_sin))
        store(history[4 * k + 2], (even_cos - odd_cos) + (even_sin - odd_sin))
        store(history[4 * k + 3], (even_cos - odd_cos) - (even_sin - odd_sin))


@inlined
def _other_extremes(history: Any, instants: int, inward: Any, found: Any, first: int) -> None:
    # With the new value second, a NaN comes through `maximum` and `minimum`.
    tension = twist = squared = toward = torque = shear = lanes(0.0)
    for k in range(instants):
        x, y, z = load(history[7, k]), load(history[8, k]), load(history[9, k])
        tension = minimum(tension, load(history[0, k]))
        twist = maximum(twist, abs(load(history[6, k])))
        squared = maximum(squared, x * x + y * y + z * z)
        toward = maximum(toward, inward[0] * x + inward[1] * y)
        torque = maximum(torque, abs(load(history[1, k])))
        x, y = load(history[2, k]) + load(history[4, k]), load(history[3, k]) + load(history[5, k])
        shear = maximum(shear, x * x + y * y)
    store(found[TORQUE, first:], torque)
    store(found[SHEAR, first:], sqrt(shear))
    store(found[COMPRESSION, first:], -tension)
    store(found[TWIST, first:], twist)
    store(found[MOVEMENT, first:], sqrt(squared))
    store(found[INWARD, first:], toward)


@inlined
def _stresses(
    history: Any, instants: int, factors: Any, end: int, ranges: Any, found: Any, first: int
) -> None:
    """The stresses at one end of a beam. `ranges` gets the maximum and minimum of each."""
    fibres = len(factors) - 1
    top = bottom = lanes(0.0)
    for f in range(0, fibres, 4):
        high_a = high_b = high_c = high_d = lanes(-np.inf)
        low_a = low_b = low_c = low_d = lanes(np.inf)
        for k in range(instants):
            direct = factors[0, 0] * load(history[0, k])
            x, y = load(history[2 + 2 * end, k]), load(history[3 + 2 * end, k])
            a = direct + factors[f, 1] * x + factors[f, 2] * y
            b = direct + factors[f + 1, 1] * x + factors[f + 1, 2] * y
            c = direct + factors[f + 2, 1] * x + factors[f + 2, 2] * y
            d = direct + factors[f + 3, 1] * x + factors[f + 3, 2] * y
            high_a, low_a = maximum(high_a, a), minimum(low_a, a)
            high_b, low_b = maximum(high_b, b), minimum(low_b, b)
            high_c, low_c = maximum(high_c, c), minimum(low_c, c)
            high_d, low_d = maximum(high_d, d), minimum(low_d, d)
        _keep(ranges, f, high_a, low_a)
        _keep(ranges, f + 1, high_b, low_b)
        _keep(ranges, f + 2, high_c, low_c)
        _keep(ranges, f + 3, high_d, low_d)
        top = maximum(top, maximum(maximum(high_a, high_b), maximum(high_c, high_d)))
        bottom = minimum(bottom, minimum(minimum(low_a, low_b), minimum(low_c, low_d)))
    high, low = lanes(-np.inf), lanes(np.inf)
    for k in range(instants):
        high, low = maximum(high, load(history[1, k])), minimum(low, load(history[1, k]))
    high, low = factors[fibres, 0] * high, factors[fibres, 0] * low
    _keep(ranges, fibres, high, low)
    # In GPa, so that the squares do not overflow single precision for a very weak rotor.
    normal, shear = 1e-9 * maximum(top, -bottom), 1e-9 * maximum(high, -low)
    store(found[STRESS + end, first:], 1e9 * sqrt(normal * normal + shear * shear))
    store(found[SQUEEZE + end, first:], -bottom)


@inlined
def _keep(ranges: Any, stress: int, high: Lanes, low: Lanes) -> None:
    store(ranges[2 * stress], high)
    store(ranges[2 * stress + 1], low)


@inlined
def _widen(widest: Any, ranges: Any, count: int, weight: Lanes, strength: float) -> None:
    """Update `widest` with each stress's weighted range, corrected for its mean by Goodman."""
    for stress in range(count):
        high, low = load(ranges[2 * stress]), load(ranges[2 * stress + 1])
        reserve = maximum(1.0 - abs(high + low) * (0.5 / strength), LEAST_RESERVE)
        store(widest[stress], maximum(load(widest[stress]), weight * (high - low) / reserve))


@inlined
def _greatest_lane(row: Any) -> float:
    greatest: float = row[0]
    for k in range(1, WIDTH):
        greatest = max(greatest, row[k])
    return greatest
