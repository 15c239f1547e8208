"""Choosing from a run: by weights, by limits, and by default."""

import math
import re
import shlex
import shutil
import tempfile

import numpy as np
import pytest
from campaign_support import stout_rotor
from support import ROOT, run_command

import womba

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

STUDY = {
    "variables": {"rotor.chord": {"min": 0.17, "max": 0.3}, "rotor.pitch": {"min": -1, "max": 4}},
    "objectives": {"maximize": ["cp"], "minimize": ["spin_stress_mpa"]},
    "constraints": {"solidity_ncr": {"min": 0.61}},
    "search": {"population": 12, "generations": 4, "check_designs": 3, "check_models": []},
}


def searched(changes=None, folder=None, **options):
    case = stout_rotor(STUDY).replace(changes or {})
    return womba.optimize(case, folder, jobs=1, report=False, **options)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return searched({"search.robust": True}, tmp_path_factory.mktemp("runs") / "my run")


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def knee(table, high, low):
    """Of the rows that no other beats, the nearest to the best of both."""
    points = table[[high, low]].to_numpy() * [-1, 1]
    beaten = [((points <= p).all(axis=1) & (points < p).any(axis=1)).any() for p in points]
    front, points = table[~np.array(beaten)], points[~np.array(beaten)]
    shares = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    return front.design.iloc[np.hypot(*shares.T).argmin()]


@pytest.mark.parametrize("weights", [(1, 0), (8, 1), (3, 1), (0, 1)])
def test_a_choice_is_a_filter_and_a_sort_of_the_table(run, weights):
    before = files(run.folder)
    limits = {"rotor.pitch": {"max": 3}, "cp": {"min": 0.24}}
    table = run.evaluations.query("feasible and `rotor.pitch` <= 3 and cp_mean >= 0.24")
    worth = weights[0] * np.log(table.cp_mean) - weights[1] * np.log(table.spin_stress_mpa)
    verdict = run.choose(limits, dict(zip(run.objectives, weights, strict=True)))
    assert verdict.design == table.design[worth.idxmax()]
    assert verdict.changes[["least", "greatest", "low", "high"]].notna().all(axis=None)
    assert "compromise" not in verdict.text
    assert files(run.folder) == before


def test_without_weights_it_is_the_knee_of_what_meets_the_limits(run):
    feasible = run.evaluations.query("feasible")
    assert run.choose().design == run.verdict.design == knee(feasible, "cp_mean", "spin_stress_mpa")
    most = feasible.spin_stress_mpa.median()
    gentle = feasible[feasible.spin_stress_mpa <= most]
    verdict = run.choose({"spin_stress_mpa": {"max": most}})
    assert verdict.design == knee(gentle, "cp_mean", "spin_stress_mpa") != run.verdict.design


def test_a_compromise_has_the_price_of_the_best_in_each_objective(run):
    here, text = run.recommended, " ".join(run.verdict.text.split())
    assert "It is a compromise." in text
    assert text.count("mean of the credible models") == 1
    best = run.row("cp")
    assert best.cp_mean == run.front.cp_mean.max()
    pattern = r"gives (\S+) % more power coefficient for (\S+) % more spin stress"
    prices = re.search(rf"Design {best.design} {pattern}", text).groups()
    moves = [100 * (best[name] / here[name] - 1) for name in ("cp_mean", "spin_stress_mpa")]
    assert list(map(float, prices)) == pytest.approx(moves, rel=0.05)
    assert f"Design {run.row('spin_stress_mpa').design} gives" in text


def test_a_limit_may_name_a_metric_or_a_key_that_the_run_did_not_record(run):
    table = run.evaluations.query("feasible")
    mass = womba.evaluate(run.case, table[run.variables], "rotor_mass_kg", jobs=1).rotor_mass_kg
    least = mass.quantile(0.7)
    limits = {"rotor_mass_kg": {"min": least}, "rotor.height": {"max": 2}}
    assert (
        run.choose(limits, {"cp": 1}).design == table.design[table.cp_mean[mass >= least].idxmax()]
    )


def test_if_nothing_meets_the_limits_it_says_how_near_the_nearest_is(run):
    verdict, best = run.choose({"cp": {"min": 0.5}}), run.row("cp")
    assert (verdict.status, verdict.design) == ("infeasible", best.design)
    short = 100 * (1 - best.cp_mean / 0.5)
    assert f"cp is {best.cp_mean:.3f}, {short:.0f} % below its min of 0.5" in verdict.text


def test_the_cases_weights_choose_and_may_change_on_a_resume(tmp_path):
    run = searched({"objectives.weights": {"cp": 1}}, tmp_path)
    assert run.verdict.design == run.choose().design == run.row("cp").design
    assert run.choose(weights={}).design == run.row("knee").design
    again = searched({"objectives.weights": {"spin_stress_mpa": 1}}, tmp_path, resume=True)
    assert again.verdict.design == again.row("spin_stress_mpa").design != run.verdict.design


def test_an_objective_that_passes_through_zero_counts_by_its_share_of_the_fronts_range():
    study = {"variables": {"rotor.pitch": {"min": -1, "max": 1}}, "constraints": None}
    study["objectives"] = {"maximize": ["up", "down"], "weights": {"up": 1, "down": 1}}
    functions = {"up": lambda case: case.rotor.pitch, "down": lambda c: 1.5 - c.rotor.pitch}
    run = searched(study | {"search.generations": 8}, functions=functions)
    # p / 2 + ln(1.5 - p) is greatest at p = -0.5.
    assert np.ptp(run.front.up) == 2
    assert run.recommended["rotor.pitch"] == pytest.approx(-0.5, abs=0.05)
    assert womba.open_run(run.folder).choose({"up": {"min": 0}}).changes.confidence[0] == "given"


def test_the_knee_is_of_the_designs_no_worse_than_a_feasible_baseline_and_ignores_another():
    def quarter_circle(turn):
        return lambda case: 2 + case.rotor.height * turn(case.rotor.pitch)

    variables = {
        "rotor.pitch": {"min": 0, "max": math.pi / 2},
        "rotor.height": {"choices": [2, 2.2]},
    }
    study = {"variables": variables, "objectives": {"maximize": ["x", "y"]}, "rotor.pitch": 0.2}
    functions = {"x": quarter_circle(math.cos), "y": quarter_circle(math.sin)}
    study |= {"search.generations": 14, "search.check_designs": 0}
    feasible = searched(study | {"constraints": None}, functions=functions)
    table, own = feasible.evaluations, feasible.baseline
    no_worse = table[(table.x >= own.x) & (table.y >= own.y)]
    assert feasible.verdict.design == knee(no_worse.assign(y=-no_worse.y), "x", "y")
    infeasible = searched(
        study | {"constraints": {"swept_area_m2": {"min": 4.1}}}, functions=functions
    )
    assert infeasible.recommended["rotor.pitch"] == pytest.approx(math.pi / 4, abs=0.1)


def test_a_chosen_design_is_checked_under_every_model_although_the_run_checked_none():
    study = {"formulas.own": "rotor.pitch + model.pitch_offset", "constraints": {"own": {"max": 3}}}
    run = searched(study | {"search.check_designs": 0, "objectives": {"maximize": ["own"]}})
    assert run.verdict.status == "better"
    verdict = run.choose()
    assert (verdict.status, verdict.design) == ("fails", run.verdict.design)
    assert "With 2° more pitch, own is" in verdict.text


@pytest.mark.parametrize("fixture", ["format-1", "format-1-womba-2", "format-1-womba-3"])
def test_a_released_run_can_be_chosen_from(tmp_path, fixture):
    run = womba.open_run(shutil.copytree(ROOT / "tests/fixtures" / fixture, tmp_path / "run"))
    before, table = files(run.folder), run.evaluations.query("feasible")
    high, low = run.objectives
    most = table[low].median()
    gentle = table[table[low] <= most]
    assert (
        run.choose({low: {"max": most}}, {high: 1}).design == gentle.design[gentle[high].idxmax()]
    )
    worth = 4 * np.log(table[high]) - np.log(table[low])
    assert run.choose(weights={high: 4, low: 1}).design == table.design[worth.idxmax()]
    assert run.choose().design in {0, *run.front.design}
    assert files(run.folder) == before


def test_the_command_prints_the_verdict_and_a_command_that_exports_it(run, capsys, tmp_path):
    flags = (
        "--min",
        "cp=0.2",
        "--max",
        "rotor.pitch=3,rpm=400",
        "--weights",
        "cp=3,spin_stress_mpa=1",
    )
    result = run_command(capsys, "choose", run.folder, *flags)
    limits = {"cp": {"min": 0.2}, "rotor.pitch": {"max": 3}, "rpm": {"max": 400}}
    verdict = run.choose(limits, {"cp": 3, "spin_stress_mpa": 1})
    assert (result.code, verdict.text in result.out) == (0, True)
    command = shlex.split(result.out.splitlines()[-1].partition("womba ")[2])
    assert run_command(capsys, *command, "--out", tmp_path).code == 0
    exported = womba.load(tmp_path / f"design-{verdict.design}.toml")
    assert exported.rotor == run.design(verdict.design).rotor
    assert run_command(capsys, "choose", run.folder, "--min", "cp=0.9").code == 3


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--min cp", "--min cp: write NAME=NUMBER"),
        ("--max cp=0,3", "--max 3: write NAME=NUMBER, as in cp=0.3, with a decimal point"),
        ("--min cp=nan", "write NAME=NUMBER"),
        ("--min cp=0.1 --min cp=0.2", "has cp twice"),
        ("--min cp=0.3 --max cp=0.2", "limits.cp: min 0.3 is above max 0.2"),
        ("--min cq=0.3", "'cq' is not a metric"),
        ("--max rotor.cord=1", "did you mean 'rotor.chord'"),
        ("--min rotor.struts.5.at=0", "limits.rotor.struts.5.at: "),
        ("--min aep_kwh=1", "limits.aep_kwh: .*wind"),
        ("--weights rpm=1", "weights.rpm: is not an objective; weigh cp or spin_stress_mpa"),
        ("--weights cp=-1", "weights.cp: must be at least 0"),
        ("--weights cp=0", "weights: are all 0"),
    ],
)
def test_a_bad_choice_is_refused_with_its_mend(run, capsys, flags, message):
    result = run_command(capsys, "choose", run.folder, *flags.split())
    assert result.code == 2
    assert re.search(message, result.err)


def test_a_weight_in_a_case_must_name_an_objective():
    with pytest.raises(womba.InputError, match=r"objectives\.weights\.rpm: is not an objective"):
        stout_rotor({"objectives.weights": {"rpm": 1}})


def test_a_formula_over_a_function_is_worked_out_again_under_each_model():
    study = {"formulas.own": "rotor.pitch + model.pitch_offset * one", "search.check_designs": 0}
    study |= {"constraints": {"own": {"max": 3}}, "objectives": {"maximize": ["own"]}}
    run = searched(study, functions={"one": womba.costly(lambda case: 1.0)})
    assert "With 2° more pitch, own is" in run.choose().text


def test_behind_a_best_design_that_fails_the_next_that_does_not_is_named():
    study = {
        "formulas.own": "rotor.pitch + model.pitch_offset",
        "objectives": {"maximize": ["own"]},
    }
    grid = {"sweep": {"rotor.pitch": [0.5, 0.9, 1.5, 2.5]}, "constraints": {"own": {"max": 3}}}
    with tempfile.TemporaryDirectory() as folder:
        womba.sweep(stout_rotor(study | grid), folder, metrics=[], jobs=1, report=False)
        run = womba.open_run(folder)
        verdict = run.choose({"rotor.pitch": {"min": 0.1}})
        assert (verdict.status, verdict.design) == ("fails", 4)
        assert "The next best that does not fail is design 2." in verdict.text
        # The baseline's pitch is 0, which the grid lacks.
        assert run.choose({"rotor.pitch": {"max": 0.1}}).status == "keep"


def test_a_price_says_if_its_design_fails():
    study = {"formulas.own": "rotor.chord + model.pitch_offset / 200", "constraints.own.max": 0.29}
    text = " ".join(searched(study).verdict.text.split())
    assert re.search(r"less spin stress for [^,]*coefficient, but it fails a check", text)


def test_a_costly_function_that_fails_on_the_baseline_is_not_called_again():
    calls = []

    def price(case):
        calls.append(case.rotor.chord)
        return 1 / (case.rotor.chord - 0.2) ** 2

    run = searched({"objectives.minimize": ["price"]}, functions={"price": womba.costly(price)})
    assert len(calls) == len(run.evaluations)
