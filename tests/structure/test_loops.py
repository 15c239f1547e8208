"""The structural check's compiled loops, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy.linalg import solveh_banded
from structure_support import template

from womba._structure import algebra, envelope
from womba._structure.load_cases import Turning
from womba._turbine.design import Design


def test_a_band_is_factorised_and_solved():
    random = np.random.default_rng(2)
    band, loads = random.uniform(-1, 1, (5, 30)), random.standard_normal((33, 7))
    band[0] += 10
    found = algebra.substituted(algebra.cholesky(band.T.copy()), loads)
    assert found[:30] == pytest.approx(solveh_banded(band, loads[:30], lower=True))
    assert not found[30:].any()
    assert algebra.cholesky(-band.T.copy()) is None


def test_orthonormal_columns_span_the_same_as_numpys():
    columns = np.random.default_rng(3).standard_normal((40, 9)) * np.geomspace(1, 1e-9, 9)
    assert np.abs(algebra.orthonormal(columns)) == pytest.approx(np.abs(np.linalg.qr(columns)[0]))


@pytest.fixture(scope="module")
def response():
    return Design(template("small-wind", {"rotor.helix": 30})).check._response


def test_an_envelope_is_the_extremes_of_the_whole_history(response):
    turning = Turning(response)
    for number, gauges in enumerate(response.assembly.gauges):
        places = np.arange(gauges.stresses[..., 0].size)
        history = turning.stress_terms(number, places, response.motion.samples) @ envelope.WAVES
        history = history.reshape(*gauges.stresses.shape[:3], *history.shape[1:])
        sizes, found = np.abs(history).max(axis=-1), turning.envelopes[number].extremes
        stress = np.hypot(sizes[:, :, :-1].max(axis=2), sizes[:, :, -1])
        squeeze = -history[:, :, :-1].min(axis=(2, 4), initial=0)
        for row, expected in ((envelope.STRESS, stress), (envelope.SQUEEZE, squeeze)):
            assert np.abs(found[:, row : row + 2] - expected).max() < 1e-5 * stress.max()


def test_an_envelope_hides_no_nan(response):
    loads, unweighted = response.loads[0] * np.float32("nan"), np.empty((1, 0), np.float32)
    with pytest.raises(ArithmeticError, match="a stress is not a number"):
        envelope.envelope(response.assembly.gauges[0], loads, response.motion, unweighted)
