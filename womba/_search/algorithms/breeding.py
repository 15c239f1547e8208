"""Breed a genetic algorithm's children, and screen them with a surrogate model.

An evaluation costs a thousand times as much as a prediction. So each parent gets a brood of
children, a surrogate fitted to the latest results predicts each, and only the most promising is
evaluated. This is the pre-selection of Emmerich et al. (Parallel Problem Solving from Nature VII,
2002). A prediction only chooses what to evaluate: it is never reported, and never decides which
designs survive.
"""

import moocore
import numpy as np
from scipy.spatial.distance import cdist

from womba._arrays import Floats, Indexes, one_math_thread
from womba._search import pareto
from womba._search.algorithms.memory import Results
from womba._search.problem.space import Space

_BROOD = 16
_TRAINING_DESIGNS = 200  # how many of the latest designs the surrogate is fitted to
_SMOOTHING = 1e-9  # keeps the fit solvable where designs nearly coincide
_LEAST_STEP, _MOST_STEP = 0.2, 1.2  # of the difference between two designs
_LEAST_JUMP, _MOST_JUMP = 0.01, 0.3  # of a range, in a mutation
_BLIND = 0.1  # the fraction of broods whose child is picked at random
_MOST_DISTANCES = 2_000_000  # held at once, in 16 MB


class Breeder:
    """Breeds and screens children. Designs are points in the unit cube."""

    def __init__(self, space: Space, random: np.random.Generator) -> None:
        self._space, self._random = space, random
        self._points = np.empty((0, space.dimensions))
        self._values = np.empty((0, 0))

    def learn(self, points: Floats, results: Results) -> None:
        """Take in evaluated designs."""
        values = np.hstack([results.costs, results.excesses])
        self._points = np.vstack([self._points, points])[-_TRAINING_DESIGNS:]
        self._values = np.vstack([self._values.reshape(-1, values.shape[1]), values])[
            -_TRAINING_DESIGNS:
        ]

    def breed(self, population: Floats, parents: Indexes, objectives: int) -> Floats:
        """A child for each of `parents`, which are rows of `population`."""
        space = self._space
        children = space.points(space.designs(self._broods(population, parents)))
        with one_math_thread():
            predicted, distance = self._predict(np.vstack([children, population]))
        count = len(children)
        costs = predicted[:, :objectives]
        violation = np.maximum(predicted[:, objectives:], 0).sum(axis=1)
        violation[np.isinf(costs[:, 0])] = np.inf
        rank, room = _standing(costs, violation, count)
        order = np.lexsort([-room, rank, violation[:count], distance[:count] < 1e-7])
        place = order.argsort().reshape(len(parents), _BROOD)
        picks = np.where(self._random.random(len(parents)) < _BLIND, 0, place.argmin(axis=1))
        return children[_BROOD * np.arange(len(parents)) + picks]

    def _broods(self, population: Floats, parents: Indexes) -> Floats:
        """Differential evolution's steps (Storn and Price, 1997), and a mutation in some.

        The steps follow the population's spread, so they run along an active constraint.
        """
        random, start = self._random, population[parents.repeat(_BROOD)]
        count, dimensions = start.shape
        one, other = population[random.integers(len(population), size=(2, count))]
        length = _LEAST_STEP * (_MOST_STEP / _LEAST_STEP) ** random.random((count, 1))
        moved = random.random(start.shape) < random.uniform(0.3, 1.5, (count, 1))
        children = start + moved * length * (one - other)
        mutated = random.random(start.shape) < 0.5 / dimensions
        jump = _LEAST_JUMP * (_MOST_JUMP / _LEAST_JUMP) ** random.random(mutated.sum())
        # A jump is too short to change a choice or a count, so those are drawn anew.
        whole = np.broadcast_to(self._space.whole[self._space.free], start.shape)[mutated]
        jumped = children[mutated] + jump * random.standard_normal(len(jump))
        children[mutated] = np.where(whole, random.random(len(jump)), jumped)
        return children

    def _predict(self, points: Floats) -> tuple[Floats, Floats]:
        """Predicted costs and excesses, each rescaled; and the distance to the nearest design.

        A point whose nearest design failed is predicted as infinite. A check that a staged search
        skipped for some designs is predicted from the others.
        """
        sound = np.asarray(~np.isinf(self._values).any(axis=1))
        unknown = np.isnan(self._values)
        partial = unknown.any(axis=0)
        groups = (sound, ~partial), (sound & ~unknown.any(axis=1), partial)
        fits = [
            (rows, columns, _fit(self._points[rows], self._values[rows][:, columns]))
            for rows, columns in groups
            if rows.any() and columns.any()
        ]
        predicted, distance = np.zeros((len(points), self._values.shape[1])), np.zeros(len(points))
        for chunk in _chunks(len(points), len(self._points)):
            apart = cdist(points[chunk], self._points)
            for rows, columns, weights in fits:
                known = int(rows.sum())
                curved = _cubed(apart[:, rows]) @ weights[:known] + weights[known]
                predicted[chunk, columns] = curved + points[chunk] @ weights[known + 1 :]
            predicted[chunk][~sound[apart.argmin(axis=1)]] = np.inf
            distance[chunk] = apart.min(axis=1)
        return predicted, distance


def _fit(known: Floats, values: Floats) -> Floats:
    """The weights of a cubic radial basis function with a linear tail."""
    # arcsinh keeps each value's order and sign, and stops outliers from distorting the fit.
    spread = np.median(np.abs(values - np.median(values, axis=0)), axis=0)
    tamed = np.arcsinh(values / (3 * spread + np.abs(np.median(values, axis=0)) + 1e-300))
    tail = np.column_stack([np.ones(len(known)), known])
    system = np.block(
        [[_cubed(cdist(known, known)), tail], [tail.T, np.zeros((tail.shape[1],) * 2)]]
    )
    system += np.diag(np.repeat([_SMOOTHING, -_SMOOTHING], tail.shape))
    return np.linalg.solve(system, np.pad(tamed, ((0, tail.shape[1]), (0, 0))))


def _chunks(rows: int, columns: int) -> list[slice]:
    """Split the rows into chunks whose distance matrices fit in `_MOST_DISTANCES`."""
    size = max(_MOST_DISTANCES // columns, 1)
    return [slice(start, start + size) for start in range(0, rows, size)]


def _standing(costs: Floats, violation: Floats, count: int) -> tuple[Floats, Floats]:
    """The Pareto rank of the first `count` rows, and their distance from the remaining rows."""
    rank, room = np.full(len(costs), np.inf), np.zeros(len(costs))
    feasible = violation == 0
    if costs.shape[1] == 1:
        rank = costs[:, 0]
    elif feasible.any():
        rank[feasible] = moocore.pareto_rank(costs[feasible])
        if feasible[count:].any():
            scaled = pareto.scaled(costs[feasible], costs[rank == rank.min()])
            living = scaled[-feasible[count:].sum() :]
            lots = _chunks(len(scaled), len(living))
            room[feasible] = np.concatenate([cdist(scaled[k], living).min(axis=1) for k in lots])
    return rank[:count], room[:count]


def _cubed(values: Floats) -> Floats:
    return values * values * values
