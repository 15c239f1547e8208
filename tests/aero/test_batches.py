"""A design's result is its own, whatever is solved beside it."""

import numpy as np
import pytest
from support import ROOT

import womba
from womba._aero import batch
from womba._search.problem.evaluation import Evaluator, Trial
from womba._search.problem.plan import make_plan
from womba._search.problem.scoring import Scorer

METRICS = ["flatness", "aep_kwh", "torque_ripple", "safety_margin"]
VARIABLES = {
    "rotor.chord": {"min": 0.1, "max": 3.0},
    "rotor.thickness": {"min": 0.12, "max": 0.24},
    "rotor.blades": {"min": 2, "max": 5},
    "rotor.helix": {"min": 0, "max": 90},
}
OVERLAPPING = [3.0, 0.18, 5, 0]
DESIGNS = [[0.2, 0.18, 3, 0], [0.12, 0.15, 5, 60], OVERLAPPING, [0.3, 0.18, 2, 0], None]


def h_rotor_template(preset):
    changes = {"model.preset": preset, "site.mean_wind": 6.0, "site.shear": 0.15}
    changes |= {"rotor.hub_height": 8.0, "search.robust": False}
    case = womba.load(ROOT / "womba/_case/templates/h-rotor.toml", changes)
    return case.replace({"variables": VARIABLES, "objectives": {"maximize": METRICS}})


def outcomes(case, designs):
    plan = make_plan("optimize", case, None)
    scorer = Scorer(plan)
    found, _ = Evaluator(plan).batch([Trial(x) for x in designs], scorer.question)
    return list(map(scorer.outcome, found))


@pytest.mark.parametrize("preset", ["default", "womba-1", "default-cylinder", "dyachuk-2015"])
def test_a_result_is_the_same_alone_in_any_company_and_beside_a_failure(preset):
    case = h_rotor_template(preset)
    forward, backward = outcomes(case, DESIGNS), outcomes(case, DESIGNS[::-1])[::-1]
    assert [np.isnan(one.values).any() for one in forward] == [x is OVERLAPPING for x in DESIGNS]
    np.testing.assert_array_equal([one.values for one in forward], [one.values for one in backward])
    alone = womba.metrics(case, make_plan("optimize", case, None).metrics)
    assert forward[-1].values == tuple(alone.values())


def test_a_task_that_fails_in_mid_search_spoils_no_other(monkeypatch):
    case = h_rotor_template("womba-2")
    expected = outcomes(case, DESIGNS[:2])
    real = womba._turbine.running.RunningRotor.seek_band_rpm

    def breaks_for_five_blades(rotor):
        band = yield from real(rotor)
        return band / (rotor.case.rotor.blades - 5 != 0)

    monkeypatch.setattr("womba._turbine.running.RunningRotor.seek_band_rpm", breaks_for_five_blades)
    sound, failed = outcomes(case, DESIGNS[:2])
    assert (sound, failed.violation) == (expected[0], np.inf)


def test_a_generation_takes_no_more_calls_of_the_kernel_than_its_slowest_design(monkeypatch):
    case = h_rotor_template("womba-2").replace({"objectives": {}, "constraints": {}})
    kernel, calls = batch.ensure_compiled(), []
    monkeypatch.setattr(batch, "ensure_compiled", lambda: calls.append(1) or kernel)

    def count(designs):
        calls.clear()
        outcomes(case, designs)
        return len(calls)

    designs = [[chord, 0.18, 3, 0] for chord in np.linspace(0.1, 0.3, 12).tolist()]
    assert count(designs) == max(count([design]) for design in designs)
