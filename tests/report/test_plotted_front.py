"""No design that is drawn as the front is beaten, in what is drawn, by a feasible one."""

import numpy as np
import pytest
from campaign_support import stout_rotor

import womba

pytest_plugins = ["browser_support"]
pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

TWO = {"maximize": ["cp"], "minimize": ["spin_stress_mpa"]}
FOUR = {"maximize": ["cp", "flatness"], "minimize": ["spin_stress_mpa", "rpm"]}


def searched(objectives, robust, folder=None):
    variables = {"rotor.chord": {"min": 0.15, "max": 0.3}, "rotor.pitch": {"min": -2, "max": 6}}
    search = {"population": 16, "generations": 3, "robust": robust, "check_designs": 0}
    case = stout_rotor({"variables": variables, "objectives": objectives, "search": search})
    return womba.optimize(case, folder, jobs=1, report=False)


def unbeaten(points):
    beaten = [((points <= p).all(axis=1) & (points < p).any(axis=1)).any() for p in points]
    return points[~np.array(beaten)]


@pytest.mark.parametrize(
    ("robust", "columns", "signs"),
    [
        (False, ["spin_stress_mpa", "cp"], [1, -1]),
        (True, ["spin_stress_mpa_mean", "cp_mean"], [1, -1]),
        ("least-gain", ["spin_stress_mpa_gain_least", "cp_gain_least"], [-1, -1]),
    ],
)
def test_the_figure_draws_the_values_that_the_run_ranked_by(robust, columns, signs):
    run = searched(TWO, robust)
    (ax,) = womba.figures(run)["front"].axes
    (labels,) = ([text.get_text() for text in one.texts] for one in ax.figure.legends)
    drawn = ax.collections[labels.index("Front")].get_offsets()
    best = unbeaten(run.evaluations.query("feasible")[columns].to_numpy() * signs) * signs
    assert set(map(tuple, drawn.tolist())) == set(map(tuple, best.tolist()))


def test_on_the_page_a_design_that_is_beaten_in_the_plotted_objectives_is_set_apart(
    visit, tmp_path, monkeypatch
):
    monkeypatch.setattr("womba._report.paper.run_figures", lambda views: {})
    run = searched(FOUR, True, tmp_path)
    page = visit(womba.report(run, curves=2))
    for menu, name in (("x", "spin_stress_mpa"), ("y", "cp"), ("colour", "")):
        page.select_option(f"#{menu}", name)
    traces = {
        one.get("name"): one for one in page.evaluate("document.getElementById('front').data")
    }
    best = unbeaten(run.evaluations[["spin_stress_mpa_mean", "cp_mean"]].to_numpy() * [1, -1])
    assert sorted(traces["Front"]["y"]) == pytest.approx(sorted(-best[:, 1]), rel=1e-5)
    assert len(traces["Front in other objectives"]["y"]) == len(run.front) - len(best) > 0
