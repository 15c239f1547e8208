"""The credible models, the controller that is set once, and the robust search."""

import json
import math
import shutil

import numpy as np
import pandas as pd
import pytest
from campaign_support import journal, mixed_case, near, search, stout_rotor
from support import ROOT, h_rotor

import womba
from validation.robust import PROBLEMS, means, section, winner
from womba._case.study import ALGORITHMS
from womba._metrics.scores import Scores
from womba._trust.credible import credible_models
from womba._wind.distribution import wind_shares

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

CHORD = {"variables": {"rotor.chord": {"min": 0.15, "max": 0.3}}}
SMALL = {"population": 6, "generations": 2, "check_designs": 0, "robust": True}
OTHERS = [
    {"model.preset": "womba-2-cylinder"},
    {"model.pitch_offset": 2.0},
    {"model.pitch_offset": -2.0},
]


def models_of(changes):
    case = h_rotor({"model": changes})
    return {name: variant(case).model for name, variant in credible_models(case).items()}


def test_the_credible_models_keep_the_keys_that_the_user_set():
    found = models_of({"preset": "womba-2", "added_drag": 0.004, "pitch_offset": 1.0})
    assert list(found) == ["womba-2-cylinder", "pitch +2°", "pitch -2°"]
    assert [model.added_drag for model in found.values()] == [0.004] * 3
    assert [model.pitch_offset for model in found.values()] == [1.0, 3.0, -1.0]
    assert found["womba-2-cylinder"].stall_lag == 3.708  # the twin's own constant


@pytest.mark.parametrize(
    ("model", "twin"),
    [
        ({"preset": "womba-2-cylinder"}, "womba-2"),
        ({"preset": "womba-2", "momentum": "actuator-cylinder"}, "womba-2"),
        ({"preset": "womba-2", "root": "mcintosh"}, "womba-2-cylinder"),
        ({"preset": "bedon-2012"}, "default"),
        ({}, "default-cylinder"),
    ],
    ids=str,
)
def test_a_twin_has_the_other_flow_model_or_is_the_default(model, twin):
    assert next(iter(models_of(model).values())) == h_rotor({"model": {"preset": twin}}).model


def test_a_pitch_offset_is_a_pitch_to_the_flow_and_nothing_to_the_blade():
    pitched, offset = (stout_rotor({key: 3.0}) for key in ("rotor.pitch", "model.pitch_offset"))
    assert womba.metrics(offset, "cp") == pytest.approx(womba.metrics(pitched, "cp"))
    assert womba.modes(offset).equals(womba.modes(stout_rotor()))


@pytest.mark.parametrize("limit", [None, 900.0, 2500.0])
def test_another_model_runs_the_rotor_at_the_speeds_that_it_was_built_for(limit):
    case = stout_rotor({"site.mean_wind": 6.0, "operation.power_limit": limit})
    own = Scores(case)
    built = own.values(["rpm", "stress_mpa"])
    rated_rpm = womba.metrics(case.replace({"operation.design_wind": 12.0}), "rpm")["rpm"]
    winds, shares = wind_shares(case, 3.0, 20.0)
    speeds = womba.power_curve(case, winds).rpm
    for changes, variant in zip(OTHERS, credible_models(case).values(), strict=True):
        other = case.replace(changes)
        found = own.under(variant).values(["stress_mpa", "power_w", "rated_power_w", "aep_kwh"])
        held = womba.performance(other, wind=[9, 12], rpm=[built["rpm"], rated_rpm]).power_w
        year = womba.performance(other, wind=winds, rpm=speeds).power_w.clip(0, limit)
        assert found["stress_mpa"] == built["stress_mpa"]
        assert [found["power_w"], found["rated_power_w"]] == pytest.approx(list(held), rel=1e-3)
        assert found["aep_kwh"] == pytest.approx(year @ shares * 8.76, rel=0.01)
        peak = womba.metrics(other, ["cp", "rpm", "flatness"])
        assert own.under(variant).values(peak) == pytest.approx(peak, rel=5e-3)


def test_a_robust_search_records_the_mean_the_least_gain_and_the_worst_of_each_constraint():
    case = stout_rotor(CHORD | {"search": SMALL, "constraints.cp.min": 0.27})
    run = womba.optimize(case, jobs=1)

    def under_each(design):
        return np.array([womba.metrics(design.replace(c), "cp")["cp"] for c in [{}, *OTHERS]])

    for row in run.evaluations.itertuples():
        cp = under_each(run.design(row.design))
        assert row.cp == cp[0]
        assert row.cp_mean == pytest.approx(cp.mean(), abs=5e-5)
        assert row.cp_gain_least == pytest.approx((cp / under_each(case) - 1).min(), abs=2e-4)
        assert row.cp_least == pytest.approx(cp.min(), abs=5e-5)
        assert row.feasible == (cp.min() >= 0.27)
    assert (run.evaluations.cp[~run.evaluations.feasible] > 0.27).any()
    assert run.front.cp_mean[0] == run.evaluations.query("feasible").cp_mean.max()
    (change,) = run.verdict.changes.itertuples()
    assert change.gain == pytest.approx(run.recommended.cp_mean / run.baseline.cp_mean - 1)
    assert run.recommended.cp_gain == pytest.approx(run.recommended.cp / run.baseline.cp - 1)


@pytest.mark.parametrize("name", list(PROBLEMS)[::3])
def test_far_apart_baselines_lead_to_the_best_mean_of_a_grid(name):
    problem = PROBLEMS[name]
    short = {"search.population": 16, "search.generations": 12}
    winners = pd.DataFrame([winner(problem.case(k).replace(short)) for k in (0, 2)], dtype=float)
    best = means(problem.case(), problem.grid(7)).max()
    assert means(problem.case(), winners).min() > 0.995 * best
    assert winners["rotor.blades"].nunique() == 1
    assert np.ptp(winners["rotor.pitch"]) < 0.5


def test_the_validation_page_has_the_stored_comparison_of_the_rules():
    assert section() in (ROOT / "docs/validation.md").read_text("utf-8")
    table = pd.read_csv(ROOT / "validation/robust.csv").query("rule == 'mean'")
    assert table.groupby("problem").size().tolist() == [3] * 4
    assert table["mean"].min() > 0.995


def tilted(case):
    """A ridge on which the models disagree, beside a lower hill on which they agree."""
    pitch = case.rotor.pitch
    ridge = (3 - 1.5 * case.model.pitch_offset**2) * math.exp(-((pitch - 3) ** 2))
    return 1 + ridge + math.exp(-((pitch + 2) ** 2))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_finds_the_hill_that_the_models_agree_on(algorithm):
    second = {"level": lambda case: 1.0} if ALGORITHMS[algorithm][0] > 1 else {}
    study = {
        "variables": {"rotor.pitch": {"min": -4, "max": 4}},
        "objectives.maximize": ["tilted", *second],
        "search": SMALL | {"algorithm": algorithm, "population": 10, "generations": 6},
    }
    case, functions = h_rotor(study), {"tilted": tilted} | second
    for robust, pitch in ((True, -2), ("least-gain", -2), (False, 3)):
        run = womba.optimize(case.replace({"search.robust": robust}), functions=functions, jobs=1)
        assert run.recommended["rotor.pitch"] == pytest.approx(pitch, abs=0.3)


@pytest.mark.parametrize(
    ("rule", "column"), [(True, "near_mean"), ("least-gain", "near_gain_least")]
)
def test_a_robust_search_resumes_exactly_and_is_the_same_on_two_jobs(tmp_path, rule, column):
    functions = {"near": lambda case: near(case) * (1 + case.model.pitch_offset / 9)}
    case = mixed_case("ga", {"search.robust": rule, "constraints": {"near": {"max": 0.5}}})
    whole = search(case, tmp_path / "whole", functions=functions)
    assert not whole.evaluations.feasible.all()
    best = whole.history[column].dropna()
    assert (-best if rule is True else best).is_monotonic_increasing
    assert best.iloc[-1] == whole.front[column].item()
    assert journal(search(case, tmp_path / "two", functions=functions, jobs=2).folder) == journal(
        whole.folder
    )
    search(case.replace({"search.generations": 3}), tmp_path / "cut", functions=functions)
    resumed = search(case, tmp_path / "cut", functions=functions, resume=True)
    assert journal(resumed.folder) == journal(whole.folder)
    assert resumed.verdict.text == whole.verdict.text
    with pytest.raises(womba.InputError, match=rf"search\.robust: was {rule}, is now False"):
        search(
            case.replace({"search.robust": None}), whole.folder, resume=True, functions=functions
        )


def robustly(function, changes=None, rule="least-gain"):
    study = CHORD | {"objectives.maximize": ["own"], "search": SMALL | {"robust": rule}}
    return womba.optimize(stout_rotor(study | (changes or {})), functions={"own": function}, jobs=1)


def test_a_baseline_of_zero_gives_gains_in_the_metrics_own_unit():
    table = robustly(lambda c: (c.rotor.chord - 0.2) * (3 + c.model.pitch_offset)).evaluations
    rise = table["rotor.chord"] - 0.2
    assert table.own_gain_least.tolist() == pytest.approx(np.minimum(rise, 5 * rise).tolist())


def test_a_baseline_that_gives_no_power_is_measured_on_one_scale():
    def own(case):
        return 2 + case.model.pitch_offset / 2 + case.rotor.chord

    table = robustly(own, {"model.added_drag": 0.5}).evaluations
    expected = (table["rotor.chord"] - 0.2) / 3.2
    assert table.own_gain_least.tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize("rule", [True, "least-gain"])
def test_a_model_that_fails_on_the_baseline_gives_no_gains_and_one_on_a_design_rules_it_out(rule):
    def own(case):
        chord, offset = case.rotor.chord, case.model.pitch_offset
        return 1 / 0 if offset > 0 or (offset < 0 and chord > 0.25) else chord

    run = robustly(own, rule=rule)
    table, wide = run.evaluations, run.evaluations["rotor.chord"] > 0.25
    assert table.feasible.equals(~wide)
    assert table.reason[wide].str.startswith("with 2° less pitch, own: ZeroDivisionError").all()
    assert table.own_gain_least[~wide].tolist() == pytest.approx(list(table.own[~wide] / 0.2 - 1))
    assert any("baseline cannot be evaluated with 2° more pitch" in text for text in run.warnings)


def test_a_model_that_fails_on_the_baseline_alone_still_counts_in_every_mean():
    def own(case):
        chord, offset = case.rotor.chord, case.model.pitch_offset
        return chord + offset**2 / (chord != 0.2 or offset <= 0)

    run = robustly(own, rule=True)
    table = run.evaluations[1:]
    assert table.own_mean.tolist() == pytest.approx(list(table["rotor.chord"] + 2))
    assert run.verdict.status == "found"


def test_a_formula_keeps_the_name_of_a_mean():
    case = stout_rotor(CHORD | {"formulas.cp_mean": "7", "search": SMALL})
    front = womba.optimize(case, metrics=["cp_mean"], jobs=1).front
    assert front.cp_mean[0] == 7
    assert front.cp_mean_[0] == pytest.approx(front.cp[0], rel=0.1)


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"robust": "mean"}, r"search\.robust: must be true, false or \"least-gain\", not 'mean'"),
        ({"robust": 1}, r"search\.robust: must be true, false or"),
        ({"robust": "least-gain", "baseline": False}, "needs a baseline"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(search, message):
    with pytest.raises(womba.InputError, match=message):
        h_rotor({"search": search})


def test_a_run_of_version_0_2_goes_on_under_its_least_gains(tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-1-womba-3", tmp_path / "run")
    run, stored = womba.open_run(folder), journal(folder)
    text = run.verdict.text
    assert text == json.loads((folder / "run.json").read_text("utf-8"))["verdict"]["text"]
    options = {"resume": True, "jobs": 1, "report": False}
    again = womba.optimize(run.case, folder, **options)
    assert (again.verdict.design, journal(folder)) == (20, stored)
    assert any("ranked designs by their least gain" in warning for warning in again.warnings)
    longer = run.case.replace({"search.generations": 4, "search.robust": "least-gain"})
    extended = womba.optimize(longer, folder, **options)
    assert journal(folder).startswith(stored)
    assert extended.evaluations.generation.max() == 4
    assert "cp_mean" not in extended.evaluations
    assert extended.row("cp").cp_gain_least == extended._feasible.cp_gain_least.max()


def test_a_baseline_that_fails_under_its_own_model_leaves_the_worst_value_to_rank_by():
    run = robustly(lambda c: (c.rotor.chord + c.model.pitch_offset / 100) / (c.rotor.chord != 0.2))
    table = run.evaluations[1:]
    assert table.own_gain_least.tolist() == pytest.approx(list(table["rotor.chord"] - 0.02))
    assert run.recommended["rotor.chord"] == table["rotor.chord"].max()


def test_a_formula_may_keep_a_name_that_only_a_robust_run_uses():
    case = stout_rotor(CHORD | {"formulas.cp_gain_least": "7", "search": SMALL})
    with pytest.raises(womba.InputError, match="cp_gain_least: is a column of a robust run"):
        womba.optimize(case, metrics=["cp_gain_least"])
    plain = case.replace({"search.robust": False, "search.check_designs": 2})
    assert womba.optimize(plain, metrics=["cp_gain_least"], jobs=1).front.cp_gain_least[0] == 7


@pytest.mark.parametrize("robust", [False, True, "least-gain"])
def test_a_pymoo_problem_scores_a_design_as_the_search_does(robust):
    study = {"constraints.cp.min": 0.25, "search": SMALL | {"robust": robust}}
    run = womba.optimize(case := stout_rotor(CHORD | study), jobs=1)
    table = run.evaluations
    costs, limits = womba.Problem(case).evaluate(table[["rotor.chord"]].to_numpy())
    if robust is True:
        assert -costs[:, 0] == pytest.approx(table.cp_mean / table.cp_mean[0] - 1, rel=1e-12)
    else:
        assert costs[:, 0].tolist() == (-table["cp_gain_least" if robust else "cp"]).tolist()
    assert (limits <= 0).all(axis=1).tolist() == table.feasible.tolist()


def test_a_pymoo_problem_hides_no_fault():
    joints = {"structure.joints": {"choices": ["clamped", "pinned"]}}
    one_strut = {"rotor.struts": [{"at": 0.5, "chord": 0.2, "airfoil": "naca0021"}]}
    case = stout_rotor(one_strut | {"variables": joints, "objectives.minimize": ["deflection_m"]})
    with pytest.warns(womba.WombaWarning, match=r"structure\.joints is outside its bounds"):
        costs, limits = womba.Problem(case).evaluate(np.array([[0.0], [1.0], [-1.0]]))
    assert limits[:, -1].tolist() == [-1, 1, 1]  # it stands; it hangs on one pin; there is no such
    assert np.isfinite(costs[:, 0]).tolist() == [True, True, False]

    problem = womba.Problem(stout_rotor(CHORD))
    costs, limits = problem.evaluate(np.array([[0.4]]))
    assert problem.design([0.4]).rotor.chord == 0.4
    assert -costs[0, 0] == womba.metrics(stout_rotor({"rotor.chord": 0.4}), "cp")["cp"]
    assert limits[0, -1] == 1
    with pytest.raises(womba.InputError, match="needs the wind's distribution"):
        womba.Problem(stout_rotor(CHORD | {"objectives.maximize": ["aep_kwh"]}))


def test_each_checked_models_name_can_be_given_back_as_a_preset():
    study = {"variables": {"rotor.chord": {"min": 0.15, "max": 0.3}}, "model.pitch_offset": 0.5}
    case = stout_rotor(study | {"search": {"population": 4, "generations": 1}})
    checks = womba.optimize(case, jobs=1).checks.query("design == 0").set_index("model").cp
    assert {"pitch +2°", "pitch -2°"} < set(checks.index)
    for name in ("pitch +2°", "pitch -2°", "womba-2-cylinder"):
        again = womba.metrics(case.replace({"model.preset": name}), "cp")["cp"]
        assert again == pytest.approx(checks[name], rel=1e-3)
