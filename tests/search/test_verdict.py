"""What a run recommends, and the one verdict that says so."""

import html
import json
import re
import shutil

import pytest
from campaign_support import stout_rotor
from support import ROOT, run_command

import womba

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

SEARCH = {"population": 8, "generations": 3, "check_designs": 8, "check_models": ["bedon-2012"]}
CHORD = {"variables": {"rotor.chord": {"min": 0.15, "max": 0.25}}, "search": SEARCH}
BOTH = {"maximize": ["cp"], "minimize": ["stress_mpa"]}
FLIMSY = {"structure": {"wall": 0.0002}}
PRAISE = re.compile(r"\b(better|gain|holds|passes)\b")


def searched(changes, folder=None, **functions):
    case = stout_rotor(CHORD | changes)
    return womba.optimize(case, folder, functions=functions, jobs=1, report=False)


def rise(case):
    """From -1 to 1 over the chord's range, and 0 at the baseline."""
    return (case.rotor.chord - 0.2) / 0.05


def drag_felt(case):
    """It moves with the drag that the bands probe with, so its band is wide."""
    return 1 + 0.001 * rise(case) + 5 * case.model.added_drag


def disputed(case):
    """Its gain turns into a loss with less pitch."""
    return drag_felt(case) + 0.001 * rise(case) * case.model.pitch_offset


AGREED = "1 + (rotor.chord - 0.2) * (0.02 + 0.004 * model.pitch_offset) + 5 * model.added_drag"


def test_a_gain_that_no_model_affects_is_sure_and_gets_no_talk_of_models():
    run = searched({"objectives.minimize": ["blade_mass_kg"]})
    verdict, (change,) = run.verdict, run.verdict.changes.itertuples()
    assert (verdict.status, change.confidence) == ("better", "sure")
    assert change.gain == change.least == change.high == run.recommended.blade_mass_kg_gain > 0.2
    assert verdict.text.splitlines()[-1].endswith("%: a sure gain.")
    assert "rotor.chord: 0.2 to 0.15 m (at its min)" in verdict.text
    assert run.design() == run.design("recommended") == run.design(verdict.design)


def test_a_gain_that_every_model_finds_is_likely_although_its_band_holds_zero():
    run = searched({"formulas.own": AGREED, "objectives.maximize": ["own"]})
    (change,) = run.verdict.changes.itertuples()
    assert (run.verdict.status, change.confidence) == ("better", "likely")
    assert change.low < 0 < change.high
    expected = [0.001 * rise(run.design()) * share for share in (0.6, 1, 1.4)]
    assert [change.least, change.gain, change.greatest] == pytest.approx(expected)
    assert run.recommended.own_gain_least == pytest.approx(expected[0])
    assert "robust" not in run.verdict.text


def test_a_gain_is_never_sure_while_a_credible_model_gives_a_loss():
    own = "1 + (rotor.chord - 0.2) * (1 + 0.6 * model.pitch_offset)"
    study = {"formulas.own": own, "objectives.maximize": ["own"]}
    (change,) = searched(
        study | {"constraints.solidity_ncr.min": 0.65}
    ).verdict.changes.itertuples()
    assert change.least < 0 < change.low
    assert change.confidence == "unclear"


@pytest.mark.parametrize("objective", ["own", "twice"])
def test_a_users_function_is_taken_as_given_and_is_never_sure(objective):
    study = {"formulas.twice": "2 * own", "objectives.maximize": [objective]}
    verdict = searched(study, own=lambda case: case.rotor.chord).verdict
    assert (verdict.status, verdict.changes.confidence[0]) == ("better", "given")
    assert "a gain, as your function gives it" in verdict.text
    assert "sure" not in verdict.text


def test_a_gain_from_a_margin_near_zero_has_one_scale_in_every_place():
    own = "0.01 + 4 * (rotor.chord - 0.2) + 0.02 * model.pitch_offset + model.added_drag"
    run = searched({"formulas.own_margin": own, "objectives.maximize": ["own_margin"]})
    (change,), row = run.verdict.changes.itertuples(), run.recommended
    # The baseline's largest value, with more pitch, is 0.05.
    assert (
        change.gain == row.own_margin_gain == pytest.approx(4 * (row["rotor.chord"] - 0.2) / 0.05)
    )
    assert change.low <= change.gain <= change.high
    assert (change.low, change.high) == pytest.approx(
        (row.own_margin_gain_low, row.own_margin_gain_high)
    )


def test_against_an_infeasible_baseline_a_design_has_its_own_figures_and_their_bands():
    objectives = {"maximize": ["cp"], "minimize": ["blade_mass_kg"]}
    run = searched({"objectives": objectives, "constraints.solidity_ncr.min": 0.65})
    row, text = run.recommended, words(run.verdict.text)
    point = womba.performance(run.design(), wind=9, rpm=row.rpm, band=True).iloc[0]
    assert (row.cp_low, row.cp_high) == pytest.approx((point.cp_low, point.cp_high), abs=0.004)
    assert f"Power coefficient: {row.cp:.3f}. Models give" in text
    assert f"80 % band {row.cp_low:.3f} to {row.cp_high:.3f}" in text
    assert not re.search(r"\b(loss|gain)\b", text.partition("What it gives")[2])


def test_with_no_baseline_a_design_is_found_and_compared_with_nothing(tmp_path):
    run = searched({"objectives": BOTH, "search.baseline": False}, tmp_path)
    assert run.verdict.status == "found"
    assert run.verdict.design == run.row("knee")["design"]
    assert run.verdict.changes.gain.isna().all()
    assert run.front.cp_gain.isna().all()
    assert "baseline" not in run.verdict.text
    assert f"rotor.chord: {run.recommended['rotor.chord']:.3f} m" in run.verdict.text


def test_a_sweep_that_asks_nothing_of_the_structure_gets_one_line_on_it(tmp_path):
    case = stout_rotor(FLIMSY | {"sweep": {"rotor.chord": [0.15, 0.2, 0.25]}})
    womba.sweep(case, tmp_path / "cp", jobs=1, report=False)
    text = womba.open_run(tmp_path / "cp").verdict.text
    (line,) = [line for line in text.splitlines() if re.search("structur|hold|margin|brake", line)]
    assert "would not hold" in line
    assert not re.search("do not build|on paper only", text)
    womba.sweep(case, tmp_path / "asked", metrics=["safety_margin"], jobs=1, report=False)
    assert "do not build it" in womba.open_run(tmp_path / "asked").verdict.text


@pytest.mark.parametrize("robust", [False, True])
def test_a_costly_function_is_called_once_for_each_design(tmp_path, robust):
    calls = []

    @womba.costly
    def price(case):
        calls.append((case.rotor.chord, case.operation.design_wind))
        return case.rotor.chord

    study = {
        "conditions.calm": {"operation.design_wind": 5.0},
        "formulas.worth": "cp / (price + calm.price)",
        "objectives": {"maximize": ["worth"], "minimize": ["stress_mpa"]},
        "constraints.price.min": 0.205,
    }
    case = stout_rotor(CHORD | study | {"search.robust": robust, "search.generations": 2})
    options = {"functions": {"price": price}, "jobs": 1, "report": False}
    womba.optimize(case, tmp_path, **options)
    run = womba.optimize(case.replace({"search.generations": 3}), tmp_path, resume=True, **options)
    run.choose(weights={"worth": 1})
    assert len(calls) == len(set(calls)) == 2 * len(run.evaluations)
    assert run.checks.groupby("design").price.nunique().max() == 1
    assert run.checks.groupby("design").worth.nunique().min() > 1


def test_an_unclear_gain_leaves_the_baseline_and_says_which_key_to_set(tmp_path):
    run = searched({"objectives.maximize": ["own"]}, tmp_path, own=disputed)
    assert (run.verdict.status, run.recommended["design"]) == ("keep", 0)
    assert run.verdict.text.startswith("Keep the baseline.")
    assert run.verdict.text.count("robust = true") == 1
    assert run.row("knee")["rotor.chord"] > 0.24
    assert list(run.recommended.index) == list(run.front.columns)
    assert womba.load(tmp_path / "designs/0.toml").rotor.chord == 0.2
    assert not run.warnings


def test_an_unclear_gain_is_never_bought_with_a_sure_loss():
    objectives = {"maximize": ["own"], "minimize": ["loss"]}
    run = searched({"objectives": objectives}, own=disputed, loss=lambda c: 1 + 1e-4 * rise(c))
    assert len(run.front) > 8
    assert run.verdict.status == "keep"


def test_a_baseline_that_breaks_a_constraint_is_left_even_for_an_unclear_gain():
    study = {"objectives.maximize": ["own"], "constraints.solidity_ncr.min": 0.65}
    verdict = searched(study, own=disputed).verdict
    assert (verdict.status, verdict.changes.confidence[0]) == ("better", "unclear")
    assert " gain" not in verdict.text
    assert "The baseline is infeasible: solidity_ncr is 0.6" in verdict.text


def test_a_design_with_no_loss_is_preferred_to_the_knee():
    study = {
        "variables": {
            "rotor.chord": {"min": 0.19, "max": 0.3},
            "rotor.height": {"choices": [2, 3]},
        },
        "objectives.maximize": ["one", "other"],
        "search.generations": 5,
    }

    def share(way):
        return lambda case: case.rotor.height + 4 * way * rise(case)

    run = searched(study, one=share(1), other=share(-1))
    assert run.row("knee").other_gain < 0
    assert run.verdict.status == "better"
    assert (run.verdict.changes.gain > 0.2).all()


def test_a_loss_is_called_a_loss_and_stress_has_no_doubt():
    run = searched({"objectives": BOTH, "variables.rotor.chord.min": 0.2})
    verdict, changes = run.verdict, run.verdict.changes.set_index("metric")
    assert verdict.status == "trade-off"
    assert re.search(r"Power coefficient: .*: an? \w+ loss\. Models give", verdict.text)
    assert re.search(r"Centrifugal stress: [^\n]*: a sure gain\.$", verdict.text, re.MULTILINE)
    assert changes.low["stress_mpa"] == changes.high["stress_mpa"] > -changes.gain["cp"] > 0
    assert run.checks.groupby("design").stress_mpa.nunique().max() == 1
    assert "bedon-2012" in set(run.checks.model)
    assert "bedon" not in verdict.text + "".join(run.warnings)


def test_a_constraint_that_a_credible_model_breaks_fails_the_design():
    study = {"objectives.maximize": ["solidity"], "constraints.own.max": 1.5}
    run = searched(study, own=lambda case: 1 + case.model.pitch_offset * rise(case))
    lines = run.verdict.text.splitlines()
    assert run.verdict.status == "fails"
    assert lines[0].endswith("breaks a constraint: do not build it.")
    assert lines[1].startswith("With 2° more pitch, own is ")
    assert "robust = true" in lines[-1]
    assert run.warnings[0].startswith("the recommended design breaks a constraint")
    mended = searched(
        study | {"search.robust": True}, own=lambda c: 1 + c.model.pitch_offset * rise(c)
    )
    assert mended.verdict.status == "better"
    assert mended.recommended["rotor.chord"] == pytest.approx(0.2125, abs=0.002)


def test_a_constraint_that_a_finer_mesh_breaks_is_named_in_words():
    study = {"objectives.maximize": ["solidity"], "constraints.slices.max": 30}
    verdict = searched(study, slices=lambda case: case.model.slices).verdict
    assert "On a finer mesh, slices is 40" in verdict.text


def words(text):
    return " ".join(html.unescape(text).replace("−", "-").split())


@pytest.mark.parametrize(
    ("status", "command", "changes"),
    [
        ("trade-off", "optimize", {"objectives": BOTH, "search.robust": True}),
        ("fails", "optimize", FLIMSY | {"objectives.minimize": ["blade_mass_kg"]}),
        ("keep", "sweep", {"sweep": {"rotor.chord": [0.2, 0.3]}}),
        ("infeasible", "optimize", {"constraints.cp.min": 0.9}),
    ],
)
def test_terminal_report_notebook_and_file_give_one_verdict(
    capsys, tmp_path, monkeypatch, status, command, changes
):
    monkeypatch.setattr("womba._report.paper.run_figures", lambda views: {})
    stout_rotor(CHORD | {"search.check_designs": 3} | changes).save(tmp_path / "case.toml")
    result = run_command(capsys, command, tmp_path / "case.toml", "--out", tmp_path / "run")
    run = womba.open_run(tmp_path / "run")
    stored, text = json.loads((run.folder / "run.json").read_text())["verdict"], run.verdict.text
    assert (run.verdict.status, stored["status"], stored["text"]) == (status, status, text)
    assert text in result.err
    assert "warning: the recommended design would" not in result.err
    assert len(text.splitlines()) <= 20
    assert max(map(len, text.splitlines())) <= 100
    page = (run.folder / "report.html").read_text("utf-8").partition('id="explore"')[0]
    page = words(page.partition('id="answer"')[2])
    effects = [one[part] for one in stored["effects"] for part in ("amount", "words", "doubt")]
    said = [stored["headline"], *stored["safety"], *stored["edits"], *effects, *stored["advice"]]
    for place in (words(text), page, words(run._repr_html_())):
        start = 0
        for sentence in said:  # each of them, and in this order
            start = place.index(words(sentence), start)
    assert re.findall("<dt>([A-Z][a-z]+)", page)[:4] == ["Diameter", "Height", "Blades", "Rotor"]
    if status == "fails":
        assert not PRAISE.search(text)
        assert 'class="better"' not in page
        assert "overall_margin = { min = 0 }" in words(text)
        assert run.warnings[0].startswith("the recommended design would break")
        assert run_command(capsys, "check", run.folder).code == 3


@pytest.mark.parametrize(("fixture", "design"), [("format-1", 1), ("format-1-womba-2", 5)])
def test_a_released_run_opens_reports_and_resumes_with_its_own_recommendation(
    tmp_path, monkeypatch, fixture, design
):
    monkeypatch.setattr("womba._report.paper.run_figures", lambda views: {})
    folder = shutil.copytree(ROOT / "tests/fixtures" / fixture, tmp_path / "run")
    run = womba.open_run(folder)
    assert run.recommended["design"] == run.row("knee")["design"] == run.verdict.design == design
    assert f"<h1>Design {design} " in womba.report(folder, curves=0).read_text("utf-8")
    # Its user's own file still says `default`, which has moved on since.
    case = run.case.replace({"model.preset": "default"})
    resumed = womba.optimize(case, folder, resume=True, jobs=1, report=False)
    assert resumed.evaluations.equals(run.evaluations)
    assert (resumed.verdict.design, resumed.case.model) == (design, run.case.model)
    longer = case.replace({"search.generations": 3})
    extended = womba.optimize(longer, folder, resume=True, jobs=1, report=False)
    assert len(extended.evaluations) > len(run.evaluations)
    assert extended.recommended["design"] == extended.row("knee")["design"]
