"""Pareto fronts, knees and hypervolume.

Every function takes costs: a row per design and a column per objective, where less is better.
"""

from collections.abc import Iterable, Mapping

import moocore
import numpy as np

from womba._arrays import Floats

# Hypervolume is measured up to here, on objectives scaled from 0 (best) to 1 (worst).
_REFERENCE = 1.1
_MAX_EXACT_OBJECTIVES = 4


def signs(senses: Mapping[str, str]) -> Floats:
    """The factors that turn objectives into costs."""
    return np.array([-1.0 if sense == "max" else 1.0 for sense in senses.values()])


def front_rows(costs: Floats) -> list[int]:
    """The non-dominated rows, sorted by first cost. Of equal rows, only the earliest is kept."""
    if not len(costs):
        return []
    if costs.shape[1] == 1:
        return [int(costs.argmin())]
    distinct, first = np.unique(costs, axis=0, return_index=True)
    return first[moocore.is_nondominated(distinct)].tolist()


def scaled(costs: Floats, by: Floats) -> Floats:
    """Costs on a scale where those of `by` run from 0 to 1."""
    span = np.ptp(by, axis=0)
    return (costs - by.min(axis=0)) / np.where(span > 0, span, 1.0)


def from_ideal(front: Floats) -> Floats:
    """Each row's squared distance from the best of every objective, scaled by the front's range."""
    return np.asarray(np.square(scaled(front, front)).sum(axis=1))


def knee_row(front: Floats) -> int:
    """The row nearest to the best of every objective."""
    return int(from_ideal(front).argmin())


def ranks(costs: Floats) -> Floats:
    """Each row's place in the Pareto order. Those of the front have the least."""
    if costs.shape[1] == 1 or not len(costs):
        return costs[:, 0].argsort(kind="stable").argsort().astype(float)
    return np.asarray(moocore.pareto_rank(costs), float)


def hypervolume(costs: Floats, by: Floats) -> float:
    """The volume that `costs` dominate, on the scale of `by`."""
    points = scaled(costs, by)
    points = points[(points < _REFERENCE).all(axis=1)]
    if not len(points):
        return 0.0
    if points.shape[1] == 1:
        return float(_REFERENCE - points.min())
    exact = points.shape[1] <= _MAX_EXACT_OBJECTIVES
    measure = moocore.hypervolume if exact else moocore.hv_approx
    return float(measure(points, ref=np.full(points.shape[1], _REFERENCE)))


def spread_rows(front: Floats, count: int) -> list[int]:
    """At most `count` rows spread over a front: the knee, the extremes, then the most remote."""
    points = scaled(front, front)
    first: Iterable[int] = [knee_row(front), *front.argmin(axis=0).tolist()]
    rows = list(dict.fromkeys(first))[:count]
    distance = np.full(len(front), np.inf)
    for k in range(min(count, len(front))):
        if k == len(rows):
            rows.append(int(distance.argmax()))
        distance = np.minimum(distance, np.square(points - points[rows[k]]).sum(axis=1))
        distance[rows[k]] = -1.0
    return rows
