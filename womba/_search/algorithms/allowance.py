"""How much nearer to each limit the other credible models put a design than its own does."""

import numpy as np

from womba._arrays import Floats
from womba._search.problem.space import Space

_NEIGHBOURS = 3
_MOST_KNOWN, _RECENT_ERRORS = 200, 12
_FEWEST_ERRORS = 3  # with fewer, nothing is known of how good a guess is


class Allowance:
    """Guesses that allowance, as a share of each limit, from the designs that were verified."""

    def __init__(self, space: Space, limits: int) -> None:
        self._space = space
        self._points, self._known = np.empty((0, space.dimensions)), np.empty((0, limits))
        self._errors = np.empty((0, limits))

    def learn(self, designs: Floats, allowances: Floats) -> None:
        """Take in designs that were checked under every model. Each first tests the guess."""
        for design, allowance in zip(designs[:, None], allowances[:, None], strict=True):
            if len(self._known):
                error = allowance - self.guess(design)
                self._errors = np.vstack([self._errors, error])[-_RECENT_ERRORS:]
            self._points = np.vstack([self._points, self._space.points(design)])[-_MOST_KNOWN:]
            self._known = np.vstack([self._known, allowance])[-_MOST_KNOWN:]

    def guess(self, designs: Floats) -> Floats:
        """(design, limit): the mean of the nearest known ones, by inverse distance squared."""
        if not len(self._known):
            return np.zeros((len(designs), self._known.shape[1]))
        apart = np.square(self._space.points(designs)[:, None] - self._points).sum(axis=2)
        nearest = apart.argsort(axis=1, kind="stable")[:, :_NEIGHBOURS]
        weights = 1 / (np.take_along_axis(apart, nearest, axis=1) + 1e-12)
        weights /= weights.sum(axis=1, keepdims=True)
        return np.asarray((weights[..., None] * self._known[nearest]).sum(axis=1))

    @property
    def error(self) -> Floats:
        """For each limit, the median error of the latest guesses."""
        if len(self._errors) < _FEWEST_ERRORS:
            return np.full(self._known.shape[1], np.inf)
        return np.asarray(np.median(np.abs(self._errors), axis=0))
