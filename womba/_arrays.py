"""Shared array types, a guard against NaN, a limit on BLAS threads, and cubic splines."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from womba._errors import NotANumberError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]


def refuse_nan(what: str, *arrays: NDArray[Any]) -> None:
    """Raise if an array holds a NaN. A later `max` or comparison would drop it in silence."""
    if any(np.isnan(values).any() for values in arrays):
        raise NotANumberError(what)


def one_math_thread() -> AbstractContextManager[Any]:
    """Limit BLAS to one thread. On small matrices, more double the time and alter last digits."""
    limit: AbstractContextManager[Any] = _math_libraries().limit(limits=1)
    return limit


@cache
def _math_libraries() -> ThreadpoolController:
    return ThreadpoolController()


def hermite(x: Floats, y: Floats, slopes: Floats, at: Floats) -> Floats:
    """Evaluate at `at` the cubic Hermite spline through (x, y) with these slopes."""
    k = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
    step, rise = x[k + 1] - x[k], y[k + 1] - y[k]
    t = (at - x[k]) / step
    bend = (1 - t) * (slopes[k] * step - rise) - t * (slopes[k + 1] * step - rise)
    return y[k] + t * (rise + (1 - t) * bend)


def spline_slopes(x: Floats, y: Floats) -> Floats:
    """A natural cubic spline's slopes at its knots. SciPy is several times slower on few points."""
    count, weight = len(x), 1 / (x[1:] - x[:-1])
    matrix, pull = np.zeros(count * count), np.zeros(count)
    matrix[1 :: count + 1] = matrix[count :: count + 1] = weight
    matrix[:: count + 1] = 2 * matrix.reshape(count, count).sum(axis=1)
    pull[1:] = 3 * (y[1:] - y[:-1]) * weight * weight
    pull[:-1] += pull[1:]
    return np.asarray(np.linalg.solve(matrix.reshape(count, count), pull), float)
