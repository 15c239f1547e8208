"""A staged search skips checks, and still ends on a front that is verified under every model."""

import numpy as np
import pytest
from campaign_support import journal, stout_rotor

import womba
from womba._structure.checks import StructuralCheck

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

STUDY = {
    "model.slices": 4,
    "structure.material": "aluminium",
    "variables": {
        "rotor.chord": {"min": 0.17, "max": 0.28},
        "structure.wall": {"min": 0.001, "max": 0.004},
    },
    "objectives": {"maximize": ["cp"], "minimize": ["rotor_mass_kg"]},
    "constraints": {"safety_margin": {"min": 0.3}, "solidity_ncr": {"max": 0.8}},
    "search": {"population": 12, "generations": 5, "robust": True, "staged": True},
}


def searched(folder=None, changes=None, **options):
    case = stout_rotor(STUDY).replace(changes or {})
    return womba.optimize(
        case, folder, **{"jobs": 1, "report": False, "cross_check": False} | options
    )


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return searched(tmp_path_factory.mktemp("staged"))


@pytest.fixture(scope="module")
def truth(run):
    """Every design of the run, with all its checks made. `womba.Problem` skips none."""
    table = run.evaluations
    _, limits = womba.Problem(run.case).evaluate(table[run.variables].to_numpy())
    return table.assign(margin=0.3 * (1 - limits[:, 0]), sound=(limits <= 0).all(axis=1))


def test_the_front_is_that_of_all_designs_as_if_none_had_been_skipped(run, truth):
    sound = truth[truth.sound]
    beaten = [
        ((sound.cp_mean >= row.cp_mean) & (sound.rotor_mass_kg < row.rotor_mass_kg)).any()
        | ((sound.cp_mean > row.cp_mean) & (sound.rotor_mass_kg <= row.rotor_mass_kg)).any()
        for row in sound.itertuples()
    ]
    assert set(run.front.design) == set(sound.design[~np.array(beaten)])
    verified = truth[truth.safety_margin_least.notna()]
    assert set(run.front.design) <= set(verified.design[verified.feasible])
    assert verified.safety_margin_least.tolist() == pytest.approx(verified.margin.tolist())


def test_a_skipped_design_says_so_and_is_called_neither_feasible_nor_failed(run):
    table = run.evaluations
    skipped = table[table.safety_margin_least.isna()]
    assert 0 < skipped.safety_margin.isna().sum() < len(skipped)
    assert table.reason.str.contains("skipped").equals(table.safety_margin_least.isna())
    assert not skipped.feasible.any()
    known = (skipped.safety_margin < 0.3) | (skipped.solidity_ncr > 0.8)
    assert skipped.violation.notna().equals(known)
    assert skipped.cp_mean.notna().all()
    assert not any("failed" in warning for warning in run.warnings)


def test_it_makes_under_half_of_the_checks(monkeypatch):
    checks, make = [], StructuralCheck.__init__
    monkeypatch.setattr(StructuralCheck, "__init__", lambda *given: checks.append(make(*given)))
    run = searched()
    assert len(run.evaluations) < len(checks) < 4 * len(run.evaluations) / 2


def test_a_choice_checks_a_skipped_design_when_it_needs_one(run, truth):
    before = journal(run.folder)
    limits = {"safety_margin": {"min": 0.9}}
    stout = truth[truth.sound & (truth.margin >= 0.9)]
    verdict = run.choose(limits, {"rotor_mass_kg": 1})
    assert verdict.design == stout.design[stout.rotor_mass_kg.idxmin()]
    assert "skipped" in run.row(verdict.design).reason
    assert verdict.status not in ("fails", "infeasible")
    assert journal(run.folder) == before


def test_it_is_the_same_on_two_jobs_after_a_kill_and_when_extended(run, tmp_path):
    whole = journal(run.folder)
    assert journal(searched(tmp_path / "two", jobs=2).folder) == whole
    cut = tmp_path / "cut"
    searched(cut, {"search.generations": 3})
    assert (cut / "evaluations.staged").exists()
    extended = searched(cut, resume=True)
    assert (journal(cut), extended.verdict.text) == (whole, run.verdict.text)
    (cut / "evaluations.csv").write_bytes(b"".join(whole.splitlines(keepends=True)[:-17]))
    resumed = searched(cut, resume=True)
    assert (journal(cut), resumed.warnings) == (whole, run.warnings)


def test_a_plain_search_is_staged_too_and_nothing_is_skipped_that_an_objective_needs():
    plain = searched(changes={"search.robust": False}).evaluations
    assert plain.safety_margin.isna().equals(plain.reason.str.contains("skipped"))
    assert plain.safety_margin.isna().any()
    ranked = {"objectives.maximize": ["safety_margin"], "search.generations": 2}
    assert searched(changes=ranked).evaluations.safety_margin_least.notna().all()


def test_with_nothing_feasible_the_nearest_has_had_every_check():
    run = searched(changes={"constraints.safety_margin.min": 50.0, "search.generations": 2})
    assert run.verdict.status == "infeasible"
    assert run.nearest.safety_margin_least == run.evaluations.safety_margin_least.max()
    assert "skipped" not in run.verdict.text + run.nearest.reason
