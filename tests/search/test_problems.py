"""Ties, conditions, formulas, fluids and the drivetrain, alone and in campaigns."""

import math
import re
import warnings

import numpy as np
import pytest
from support import OUTSIDE_DATA, ROOT, h_rotor, needs_outside_data, run_command

import womba
from womba._turbine import running

AREA = {"ties": {"rotor.height": "3 / rotor.radius"}}
CALM = {"conditions": {"calm": {"operation.design_wind": 5}}}
CHORDS = {"variables": {"rotor.chord": {"min": 0.1, "max": 0.3}}}
QUICK = {"search": {"population": 6, "generations": 3, "check_designs": 0}}
STRUTS = [{"at": 0.2, "chord": [0.1, 0.05], "drag": 0.1}, {"drag": 0.1}]


def caught(work):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        work()
    return "\n".join(str(item.message) for item in found)


def test_ties_follow_on_load_on_replace_and_through_a_file(tmp_path):
    ties = {
        "rotor.hub_height": "2 * rotor.height",
        "rotor.height": "3 / rotor.radius",
        "rotor.blades": "round(2 * rotor.radius)",
        "rotor.struts.1.at": "1 - rotor.struts.0.at",
        "rotor.struts.1.chord": "rotor.struts.0.chord",
        "operation.rated_wind": "operation.cut_out - 5 + 100 * model.added_drag",
    }
    case = h_rotor({"rotor.struts": STRUTS, "ties": ties}).replace({"rotor.radius": 2})
    rotor = case.rotor
    assert (rotor.height, rotor.hub_height, rotor.blades) == (1.5, 3, 4)
    assert (rotor.struts[1].at, rotor.struts[1].chord) == (0.8, (0.1, 0.05))
    assert case.operation.rated_wind == 15
    case.save(tmp_path / "case.toml")
    assert womba.load(tmp_path / "case.toml") == case
    assert womba.load(tmp_path / "case.toml", {"rotor.radius": 1.5}).rotor.hub_height == 4
    untied = case.replace({"ties.rotor.height": None, "rotor.height": 7})
    assert (untied.rotor.height, untied.rotor.hub_height) == (7, 14)


def test_keys_need_no_quotes(tmp_path):
    text = "[rotor]\nblades=3\nradius=2\nchord=0.2\n[ties]\nrotor.height='rotor.radius'\n"
    (tmp_path / "case.toml").write_text(text + "[conditions.calm]\noperation.design_wind=5\n")
    calm = womba.load(tmp_path / "case.toml").under("calm")
    assert (calm.rotor.height, calm.operation.design_wind) == (2, 5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ties": {"rotor.heigth": "1"}}, "ties.rotor.heigth: .*did you mean 'rotor.height'"),
        ({"ties": {"rotor.height": "rotor.struts.0.att"}}, "did you mean 'rotor.struts.0.at'"),
        ({"ties": {"rotor.height": "cp"}}, "ties.rotor.height: .*keys, not metrics"),
        ({"ties": {"rotor.height": 3}}, "ties.rotor.height: must be an expression"),
        ({"ties": {"rotor.height": "3 /"}}, "ties.rotor.height: ends where"),
        ({"ties": {"rotor.height": "1 / rotor.pitch"}}, "ties.rotor.height: division by zero"),
        ({"ties": {"rotor.height": "2 * rotor.shape"}}, "rotor.shape is 'straight', not a number"),
        ({"ties": {"rotor.height": "rotor.hub_height"}}, "rotor.hub_height has no value"),
        ({"ties": {"rotor.height": "rotor.__class__"}}, "is not a key"),
        (
            {"ties": {"rotor.height": "rotor.radius", "rotor.radius": "rotor.height"}},
            "depends on itself: rotor.\\w+ needs rotor.\\w+ needs",
        ),
        (AREA | {"rotor.height": 2}, "rotor.height: is tied to"),
        (CHORDS | {"ties": {"rotor.solidity": "0.1"}}, "ties.rotor.solidity: is both tied and"),
        (AREA | {"sweep": {"rotor.height": [1, 2]}}, "both tied and varied, as rotor.height in"),
        (AREA | {"conditions": {"a": {"rotor.height": 2}}}, "conditions.a: rotor.height: is tied"),
        ({"conditions": {"a": {"site.sheer": 1}}}, "conditions.a.site.sheer: .*'site.shear'"),
        ({"conditions": {"a": {"rotor.radius": -1}}}, "conditions.a: rotor.radius: must be"),
        ({"conditions": {"rotor": {}}}, "conditions.rotor: is a name that womba uses"),
        ({"formulas": {"a": "b", "b": "2 * a"}}, "formulas.\\w: depends on itself"),
        (CALM | {"formulas": {"a": "calm.a"}}, "formulas.a: depends on itself"),
        ({"formulas": {"a b": "1"}}, "formulas.a b: must be a name"),
        ({"formulas": {"cp": "1"}}, "formulas.cp: is already a metric"),
        ({"formulas": {"design": "1"}}, "formulas.design: is a column"),
        ({"formulas": {"a": "rotor_mas_kg"}}, "formulas.a: .*did you mean 'rotor_mass_kg'"),
        (CALM | {"formulas": {"a": "clam.cp"}}, "formulas.a: .*did you mean 'calm.cp'"),
        (CALM | {"formulas": {"a": "calm.cp", "b": "calm.a"}}, "a uses conditions itself"),
        ({"formulas": {"a": "cp.real"}}, "'cp.real' is not a metric"),
        ({"objectives.maximize": ["calm.cp"]}, "objectives: 'calm.cp' is not a metric"),
    ],
)
def test_a_bad_problem_is_refused_with_its_key(changes, message, tmp_path):
    with pytest.raises(womba.InputError, match=message):
        womba.optimize(h_rotor(CHORDS | changes), tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_formulas_use_keys_metrics_conditions_functions_and_each_other():
    formulas = {"gap": "own - calm.own", "own": "cp * rotor.blades + bonus"}
    case = h_rotor(CALM | {"formulas": formulas | {"wind": "calm.operation.design_wind"}})
    here, calm = (
        womba.metrics(h_rotor({"operation.design_wind": wind}), "cp")["cp"]
        for wind in (case.operation.design_wind, 5)
    )
    found = womba.metrics(case, ["gap", "calm.cp", "wind"], functions={"bonus": lambda case: 1})
    assert found == pytest.approx(
        {"gap": 3 * (here - calm), "calm.cp": calm, "wind": 5, "bonus": 1}
    )


def test_a_condition_costs_only_what_is_asked_of_it(monkeypatch):
    solved, real = [], running.Solver
    monkeypatch.setattr(running, "Solver", lambda *given: solved.append(1) or real(*given))
    case = h_rotor(CALM | {"conditions.gale": {"operation.design_wind": 20}})
    womba.metrics(case, ["calm.cp", "calm.rpm", "gale.blade_mass_kg"])
    assert len(solved) == 1


def test_a_function_may_keep_a_name_that_became_a_metric():
    case = h_rotor(CHORDS | QUICK | {"objectives.minimize": ["rotor_mass_kg"]})
    run = womba.optimize(case, functions={"rotor_mass_kg": lambda case: 7 * case.rotor.chord})
    assert run.recommended["rotor_mass_kg"] == pytest.approx(7 * run.recommended["rotor.chord"])


@pytest.mark.filterwarnings("ignore:.* (failed and count|could not be evaluated)")
def test_a_design_that_divides_by_zero_is_infeasible():
    grid = {"sweep": {"rotor.pitch": [-1, 0, 1], "rotor.helix": [0, 10]}}
    tied = {"ties": {"rotor.height": "30 / (20 - 2 * rotor.helix)"}}
    table = womba.sweep(h_rotor(grid | tied | {"formulas": {"f": "1 / rotor.pitch"}}), metrics="f")
    assert list(table.feasible) == [True, False, False, False, True, False]
    assert "formulas.f: division by zero" in table.reason[2]
    assert "ties.rotor.height: division by zero" in table.reason[1]


def test_a_search_with_all_three_resumes_is_cross_checked_and_reported(capsys, tmp_path):
    problem = {
        "variables": {"rotor.radius": {"min": 0.8, "max": 1.5}},
        "formulas": {"worst_cp": "min(cp, calm.cp)"},
        "objectives": {"maximize": ["worst_cp", "calm.power_w"]},
        "search": {"population": 6, "generations": 2, "check_models": ["default"]},
    }
    h_rotor(AREA | CALM | problem).save(file := tmp_path / "case.toml")
    longer = ("--set", "search.generations=4")
    for folder, options in (("a", ()), ("a", (*longer, "--resume")), ("b", (*longer, "--jobs", 2))):
        assert run_command(capsys, "optimize", file, "--out", tmp_path / folder, *options).code == 0
    run = womba.open_run(tmp_path / "a")
    assert run.evaluations.equals(womba.open_run(tmp_path / "b").evaluations)
    knee = run.design()
    assert knee.rotor.height * knee.rotor.radius == pytest.approx(3)
    checked = run.checks.query("model == 'womba-3' and design == 0").worst_cp.item()
    default = run.case.replace({"model.preset": "default"})
    assert checked == pytest.approx(womba.metrics(default, "worst_cp")["worst_cp"])
    page = (tmp_path / "a/report.html").read_text("utf-8")
    assert '"label":"worst_cp"' in page
    assert '"label":"Power, calm (W)"' in page


@needs_outside_data
def test_with_the_area_tied_the_search_finds_the_grids_optimum():
    case = womba.load(OUTSIDE_DATA / "faults/cases/equal-area.toml")
    assert "[ties]" in caught(lambda: womba.optimize(case.replace(QUICK)))
    case = case.replace(AREA | {"variables.rotor.height": None, "constraints": None})
    axes = {"rotor.radius": np.linspace(0.4, 3, 53), "rotor.chord": np.linspace(0.08, 0.3, 23)}
    best = womba.sweep(case.replace({"sweep": axes}), metrics=["cp"], jobs=1).cp.max()
    assert womba.optimize(case, cross_check=False, jobs=1).recommended.cp > 0.998 * best


def test_a_search_in_which_everything_fails_alike_stops_and_leaves_no_run(tmp_path):
    calls = []

    def broken(case):
        calls.append(1)
        raise KeyError(f"no price for {case.rotor.chord}")

    case = h_rotor(CHORDS | QUICK)
    with pytest.raises(womba.InputError, match="first generation failed alike: own: KeyError"):
        womba.optimize(case, tmp_path, functions={"own": broken}, jobs=1)
    assert len(calls) <= 7
    assert len(womba.optimize(case, tmp_path, functions={"own": lambda _: 1}, report=False).front)


def test_only_the_baselines_and_the_winners_warnings_are_given():
    def noisy(case):
        warnings.warn(f"chord {case.rotor.chord}", womba.WombaWarning, stacklevel=1)
        return 0

    runs = []
    case = h_rotor(CHORDS | QUICK)
    said = caught(lambda: runs.append(womba.optimize(case, functions={"own": noisy}, jobs=1)))
    chords = {float(text) for text in re.findall(r"^chord (.*)", said, re.MULTILINE)}
    assert chords == {case.rotor.chord, runs[0].recommended["rotor.chord"]}


@pytest.mark.parametrize(("chords", "edge"), [([0.02, 0.04], True), ([0.02, 0.04, 0.9], False)])
@pytest.mark.filterwarnings("ignore::womba.WombaWarning")
def test_a_sweep_says_when_its_winner_is_on_the_edge(chords, edge, tmp_path):
    case = h_rotor({"rotor.chord": 0.01, "sweep": {"rotor.chord": chords}})
    womba.sweep(case, tmp_path, report=False)
    said = womba.open_run(tmp_path).verdict.text
    assert "rotor.chord: 0.01 to 0.04 m" + " (at the grid's max)" * edge + "\n" in said


def test_a_fluids_name_sets_defaults_that_keys_override(tmp_path):
    bare = {"rotor": {"blades": 3, "radius": 1, "height": 2, "chord": 0.2}}
    sea = womba.Case(**bare, fluid={"name": "seawater"}, operation={"cut_out": 2.8})
    assert (sea.fluid.density, sea.site.turbulence) == (1025, 0.1)
    assert (sea.operation.cut_in, sea.operation.design_wind, sea.operation.cut_out) == (0.5, 2, 2.8)
    sea.save(tmp_path / "sea.toml")
    for case in (sea, womba.load(tmp_path / "sea.toml")):
        assert case.replace({"fluid.name": "water"}).fluid.density == 998
        assert case.replace({"fluid.name": None, "operation": None}) == womba.Case(**bare)
    assert womba.figures(sea)["curves"].axes[1].get_xlabel() == "Flow (m/s)"


def test_water_with_airs_figures_is_warned_of_by_key():
    said = caught(lambda: h_rotor({"fluid": {"density": 1000}, "operation": {"design_wind": 2}}))
    assert "fluid.kinematic_viscosity, operation.rated_wind, operation.cut_in, operation." in said
    assert "design_wind" not in said
    assert not caught(lambda: h_rotor({"fluid": {"name": "water"}, "operation": None}))


def test_a_tidal_record_counts_its_ebb(tmp_path):
    tide = np.round(2.2 * np.sin(np.arange(200) * 0.5), 2)
    energies = []
    for name, speeds in (("signed", [*tide, -999]), ("plain", np.abs(tide))):
        (file := tmp_path / f"{name}.csv").write_text("speed\n" + "\n".join(map(str, speeds)))
        site = {"fluid": {"name": "seawater"}, "operation": None, "site.record.file": str(file)}
        said = caught(lambda site=site: energies.append(womba.metrics(h_rotor(site), "aep_kwh")))
        assert ("1 of 201 readings" in said) == (name == "signed")
    assert energies[0] == energies[1]


@pytest.mark.parametrize(
    "operation",
    [{}, {"power_limit": 900}, {"rpm": 250, "power_limit": 900}, {"rpm": {"min": 150, "max": 260}}],
    ids=["free", "limited", "overloaded", "held"],
)
def test_net_energy_and_the_peaks_are_those_of_the_power_curve(operation):
    drivetrain = {"efficiency": 0.8, "friction_nm": 4.0}
    changes = {"operation": operation, "drivetrain": drivetrain, "site.mean_wind": 6.0}
    case = h_rotor(changes | {"model.preset": "default", "rotor.mount": 0.5})
    wind = np.arange(3.025, 20, 0.05)
    with warnings.catch_warnings(action="ignore"):
        curve = womba.power_curve(case, np.append(wind, 20))
    speed, shaft = curve.rpm * math.pi / 30, curve.power_w + curve.surplus_w
    hours = 8760 * 0.05 * math.pi * wind / 72 * np.exp(-math.pi * wind**2 / 144)
    expected = {
        "net_aep_kwh": 0.8 * np.maximum(curve.power_w - 4 * speed, 0)[:-1] @ hours / 1000,
        "peak_power_w": shaft.max(),
        "peak_torque_nm": (shaft / speed).max(),
        "peak_rpm": curve.rpm.max(),
        "power_w": womba.performance(
            case, wind=9, rpm=np.linspace(*_range(operation), 400)
        ).power_w.max(),
    }
    assert womba.metrics(case, expected) == pytest.approx(expected, rel=0.01)


def _range(operation):
    rpm = operation.get("rpm", {"min": 100, "max": 400})
    return (rpm["min"], rpm["max"]) if isinstance(rpm, dict) else (rpm, rpm)


@pytest.mark.filterwarnings("ignore:the controller cannot hold")
def test_an_overload_is_said_and_drawn(tmp_path):
    case = h_rotor(CHORDS | QUICK | {"operation": {"rpm": 250, "power_limit": 300}})
    run = womba.optimize(case, tmp_path)
    assert any("cannot hold operation.power_limit" in text for text in run.warnings)
    assert (tmp_path / "report.html").read_text("utf-8").count("cannot hold operation.power") == 1
    drawn = womba.figures(run.design())["curves"].axes[1].lines[0].get_ydata()
    assert drawn.max() == pytest.approx(womba.metrics(run.design())["peak_power_w"])
    assert drawn.max() > 600


@pytest.mark.parametrize("name", ["small-wind", "tidal"])
def test_a_templates_job_improves_on_a_baseline_that_holds(name):
    changes = {"search.generations": 4, "search.check_designs": 0}
    run = womba.optimize(womba.load(ROOT / f"womba/_case/templates/{name}.toml", changes), jobs=1)
    assert run.baseline["overall_margin"] > 0.2
    assert run.recommended["overall_margin"] >= 0.2
    assert max(run.recommended[f"{objective}_gain"] for objective in run.objectives) > 0.02
