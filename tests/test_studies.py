"""What the pages in results/ state, and the scripts that write them.

After a change to the model, `python -m problems` brings the stored results up to date. A finding
that then fails is a sentence to rewrite.
"""

import re
import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support import ROOT

import womba
from problems.__main__ import STUDIES, main
from problems.drawing import blade_of
from problems.gains import compare
from problems.tables import with_tables

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")
RESULTS = ROOT / "results"
SEARCHES = {"solidity-design", "spanwise-chord", "site-design", "pitch-cycle"}
CREDIBLE = ["as searched", "womba-3-cylinder", "pitch +2°", "pitch -2°"]
PAPERS = ["raciti-castelli-2012", "wendler-2014", "bedon-2012"]
STALE = 0.01  # the share by which a stored value may differ from today's


def read(name, results=RESULTS):
    return pd.read_csv(results / f"{name}.csv", index_col=0)


def between(values, low, high):
    return bool(np.all((low < values) & (values < high)))


def band_includes_zero(rows, prefix=""):
    return bool(np.all((rows[f"{prefix}gain_low"] < 0) & (rows[f"{prefix}gain_high"] > 0)))


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    """Runs a study, once, beside nothing but its page. A search is coarse and short."""
    top = tmp_path_factory.mktemp("studies")
    shutil.copytree(ROOT / "configs", top / "configs")
    load, optimize = womba.load, womba.optimize
    coarse = {"model.slices": 4, "model.streamtubes": 8}
    loose = {"safety_margin": {"min": -1}, "rated_power_w": {"min": -1e6}}
    loose |= {"rotor_mass_kg": {"max": 1e9}, "flatness": {"min": -1}}
    short = {"search.population": 4, "search.generations": 1, "constraints": loose}
    short |= {"search.check_designs": 1, "search.check_models": ["raciti-castelli-2012"]}

    @cache
    def run(name):
        (top / "results" / name).mkdir(parents=True)
        shutil.copy(RESULTS / name / "README.md", top / "results" / name)
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(top)
            # Rendering the figures would take longer than the studies.
            patch.setattr(Figure, "savefig", lambda _, path: path.touch())
            if name in SEARCHES:
                patch.setattr(womba, "load", lambda *case: load(*case).replace(coarse))
                patch.setattr(
                    womba, "optimize", lambda c, **k: optimize(c.replace(short), jobs=1, **k)
                )
            main([name])
        return top / "results"

    return run


@pytest.fixture(params=["stored", "today"])
def table(request, rebuilt):
    """Reads a table of a study that is quick enough to be run in full."""
    if request.param == "stored":
        return read
    return lambda name: read(name, rebuilt(name.partition("/")[0]))


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_writes_the_files_that_are_stored(rebuilt, name):
    written, stored = ({p.name for p in (top / name).iterdir()} for top in (rebuilt(name), RESULTS))
    assert written == stored


@pytest.mark.parametrize("name", STUDIES)
def test_a_page_has_the_tables_of_its_files(name):
    page = RESULTS / name / "README.md"
    text = page.read_text(encoding="utf-8")
    assert with_tables(page) == text
    for marked in re.findall(r"\.csv: .*-->\n\n((?:\|.*\n)*)", text):
        rows = marked.splitlines()
        assert len(rows) > 2
        assert len({row.count("|") for row in rows}) == 1


def test_a_table_is_filled_and_the_prose_is_left(tmp_path):
    (tmp_path / "t.csv").write_text("a.b,gain,holds\nwomba-2,-0.031,True\nplain,,False\n")
    head = (
        "Above\n\n<!-- t.csv: {a.b} | {gain:+.0%} | {holds} -->\n\n| A | B | C |\n|---|---|---|\n"
    )
    (tmp_path / "page.md").write_text(head + "| old | old | old |\n\nBelow\n")
    rows = "| womba-2 | −3 % | yes |\n| plain |  | no |\n"
    assert with_tables(tmp_path / "page.md") == head + rows + "\nBelow\n"


def test_a_text_is_quoted_in_its_block(tmp_path):
    (tmp_path / "verdict.txt").write_text("It holds.\n  a \\1 b\n")
    page = "<!-- verdict.txt -->\n\n```text\n{}```\n\nBelow\n\n```text\nkept\n```\n"
    (tmp_path / "page.md").write_text(page.format("old\n\nlines\n"))
    assert with_tables(tmp_path / "page.md") == page.format("It holds.\n  a \\1 b\n")


def test_a_comparison_holds_each_designs_speeds_under_every_model():
    case = womba.load(ROOT / "configs/solidity.toml")
    values, checks = compare(case, {"rotor.chord": 0.2}, "cp", also=["spin_stress_mpa"])
    assert list(checks.index) == CREDIBLE
    assert checks.spin_stress_mpa.nunique() == checks.spin_stress_mpa_baseline.nunique() == 1
    assert checks.cp_baseline.iloc[0] == pytest.approx(womba.metrics(case, ["cp"])["cp"])
    assert values["gain_least"] == pytest.approx((checks.cp / checks.cp_baseline).min() - 1)


def test_the_scripts_use_only_public_names():
    for script in (ROOT / "problems").rglob("*.py"):
        assert not re.search(r"womba\._|from womba", script.read_text(encoding="utf-8")), script


def test_the_stored_results_are_small_and_linked():
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 10e6
    for page in RESULTS.rglob("README.md"):
        for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), page


def test_an_unknown_study_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["solidty"])
    assert "choose from solidity" in capsys.readouterr().err


def test_a_study_is_refused_outside_the_checkout(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(["solidity"])
    assert "top of the checkout" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "name", "row", "metric"),
    [
        ("solidity-design/recommended", "solidity-design/designs", "Recommended", "cp"),
        ("spanwise-chord/optimised", "spanwise-chord/blades", "Shaped", "cp"),
        ("site-design/recommended", "site-design/designs", "Recommended", "aep_kwh"),
    ],
)
def test_a_saved_design_is_as_its_page_says(file, name, row, metric):
    stored = read(name).loc[row]
    today = womba.metrics(womba.load(RESULTS / f"{file}.toml"), [metric, "safety_margin"])
    assert today[metric] == pytest.approx(stored[metric], rel=STALE)
    assert 1 + today["safety_margin"] == pytest.approx(1 + stored.safety_margin, rel=STALE)


def test_the_stored_sweep_is_that_of_todays_model(rebuilt):
    today = read("solidity/peaks", rebuilt("solidity"))
    np.testing.assert_allclose(read("solidity/peaks").cp, today.cp, rtol=STALE)


# The first run


def test_the_first_runs_front_trades_a_third_of_the_stress_for_7_percent_of_cp():
    front, designs = read("solidity-design/front"), read("solidity-design/designs")
    most, knee, least = (designs.loc[name] for name in ("Most Cp", "Recommended", "Least stress"))
    assert designs.safety_margin["First guess"] < 0
    assert (front.safety_margin_least >= 0.1).all()
    assert (front.rated_power_w_least >= 2000).all()
    assert least.spin_stress_mpa / most.spin_stress_mpa == pytest.approx(2 / 3, abs=0.03)
    assert round(100 * (1 - least.cp_mean / most.cp_mean)) == 7
    assert most["rotor.chord"] < knee["rotor.chord"] < least["rotor.chord"]
    middle = (most.spin_stress_mpa + least.spin_stress_mpa) / 2
    assert knee.spin_stress_mpa == pytest.approx(middle, rel=0.05)
    assert pd.isna(knee.on_bound)


def test_the_first_runs_shaft_is_over_half_of_its_mass_and_a_narrower_one_fails():
    case = womba.load(RESULTS / "solidity-design/recommended.toml")
    diameter, shaft = case.rotor.tower_diameter, case.structure.shaft
    tube = 7800 * np.pi * (diameter - shaft.wall) * shaft.wall * (case.rotor.height + shaft.length)
    assert tube > womba.metrics(case, "rotor_mass_kg")["rotor_mass_kg"] / 2
    findings = womba.check(case.replace({"rotor.tower_diameter": 0.24}))
    assert findings.query("member == 'shaft'").margin.min() < 0


def test_the_first_run_holds_on_a_finer_mesh_and_fails_under_the_papers_models():
    checks = read("solidity-design/checks")
    assert list(checks.index) == [*CREDIBLE, "finer mesh", *PAPERS]
    np.testing.assert_allclose(checks.loc["finer mesh"], checks.loc["as searched"], 0.01, 0.01)
    assert (checks.safety_margin[PAPERS] < 0).all()


# Solidity


def test_bedons_trends_hold_but_for_flatness_under_two_models(table):
    readings, peaks = table("solidity/readings"), table("solidity/peaks").loc["default"]
    assert (readings[["rpm", "spin_stress_mpa"]] == 10).all(axis=None)
    assert list(readings.index[readings.flatness < 9]) == ["E", "default"]
    flatness = peaks.pivot(index="operation.design_wind", columns="rotor.chord", values="flatness")
    assert list(flatness.index[flatness[0.3] > flatness[0.15]]) == [4, 5]
    assert (readings.flatness[["A", "D"]] == 10).all()
    assert (readings.wind.drop("F") == 27).all()
    assert readings.wind["F"] >= 26


def test_bedons_drop_depends_on_the_reading(table):
    drop = table("solidity/readings")["drop"]
    assert between(drop[["A", "B", "C"]], -1.5, -0.5)
    assert between(drop[["D", "F", "plain"]], 1.5, 3)
    assert 3 < drop["E"] < 4
    assert round(drop["default"]) == 10


def test_our_drop_is_that_of_one_cactus_model_and_its_largest_part_is_the_cross_flow(table):
    models, steps = table("solidity/cactus"), table("solidity/ingredients")
    ours = models.loc["womba, default"]
    assert between(models["drop"].filter(like="womba"), 8, 10)
    assert 2 < ours.drop_low < ours["drop"] < ours.drop_high
    assert models["drop"]["CACTUS, Boeing-Vertol stall"] == pytest.approx(ours["drop"], abs=1)
    assert steps["drop"].iloc[-1] == pytest.approx(ours["drop"], abs=0.01)
    largest = ["Flow out of the rotor's sides", "Drag on the curved path"]
    assert list(steps.added.nlargest(2).index) == largest


def test_no_mounting_brings_our_drop_near_the_papers(table):
    drop = table("solidity/mounting")["drop"]
    assert drop.min() > 8
    assert drop[0.25].min() > drop.drop(0.25).max() + 3


def test_the_narrowest_blade_that_holds_has_the_most_cp(table):
    chords = table("solidity/chords")
    assert chords.cp.is_monotonic_decreasing
    assert chords.safety_margin.is_monotonic_increasing
    narrowest = chords.index[chords.safety_margin >= 0].min()
    assert narrowest == pytest.approx(0.24, abs=0.006)
    assert round(100 * chords.solidity[narrowest]) == 11
    assert chords.flatness.idxmin() == pytest.approx(0.25, abs=0.011)


def test_more_blades_smooth_the_torque_and_cost_stress(table):
    blades = table("solidity/blades")
    assert blades.torque_ripple[[4, 5]].max() < blades.torque_ripple[[2, 3]].min() / 2
    assert blades.spin_stress_mpa.is_monotonic_increasing
    assert (blades.safety_margin < 0).all()
    assert blades.cp.idxmax() > blades["default-cylinder"].idxmax() > blades.plain.idxmax()


# The spanwise chord


def test_wide_roots_gain_a_few_percent_within_the_band():
    gains = read("spanwise-chord/gains")
    assert between(gains.root / gains.equator, 1.8, 2.5)
    assert between(gains.gain, 0.03, 0.05)
    assert (gains.confidence == "likely").all()
    assert band_includes_zero(gains)
    assert (gains.least_margin > 0).all()
    assert gains.gain.drop("free").is_monotonic_decreasing
    assert gains.cp["free"] / gains.cp["21 %"] == pytest.approx(1.01, abs=0.005)


def test_the_shaped_blade_gains_under_every_model():
    checks = read("spanwise-chord/checks")
    assert list(checks.index) == [*CREDIBLE, "finer mesh", *PAPERS]
    assert (checks.over_uniform > 0).all()
    assert (checks.safety_margin[CREDIBLE] > 0).all()
    assert checks.over_own["wendler-2014"] < 0
    assert checks.own_chord["wendler-2014"] == pytest.approx(0.24)


def test_shaping_gains_less_than_thickness_and_costs_stress():
    blades, front = read("spanwise-chord/blades"), read("spanwise-chord/front")
    uniform, shaped = blades.loc["Best uniform"], blades.loc["Shaped"]
    assert round(100 * shaped.gain) == 14
    assert uniform.gain > shaped.gain / 2
    assert shaped.spin_stress_mpa / uniform.spin_stress_mpa == pytest.approx(1.5, abs=0.1)
    gentler = front[front.spin_stress_mpa < uniform.spin_stress_mpa].nlargest(1, "cp").iloc[0]
    assert (gentler.cp - uniform.cp) / (shaped.cp - uniform.cp) == pytest.approx(0.9, abs=0.05)
    assert gentler["rotor.chord.0"] > read("spanwise-chord/gains").root["21 %"]


def test_the_troposkiens_baseline_fails_in_fatigue_at_its_root_and_shaft():
    findings = womba.check(womba.load(ROOT / "configs/spanwise-chord.toml"))
    failed = findings[findings.margin < 0].set_index("member")
    assert failed["check"].to_dict() == {"blade": "fatigue", "shaft": "fatigue"}
    assert failed.loc["blade", "at"] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("widest", [False, True])
def test_the_shaped_blades_clear_each_other_and_the_shaft(widest):
    case = womba.load(RESULTS / "spanwise-chord/optimised.toml")
    if widest:
        case = case.replace({"rotor.chord": case.variables["rotor.chord"].max})
    x, y, _ = blade_of(case)[1].reshape(-1, 3).T
    assert np.ptp(np.arctan2(y, x)) < 2 * np.pi / case.rotor.blades
    assert np.hypot(x, y).min() > case.rotor.tower_diameter / 2


# The Uppsala site


def test_the_sites_baseline_is_the_built_turbine():
    built, site = (womba.load(ROOT / f"configs/{n}.toml") for n in ("uppsala-12kw", "site-design"))
    names = ["cp", "aep_kwh", "solidity"]
    assert womba.metrics(site, names) == pytest.approx(womba.metrics(built, names), rel=1e-4)
    assert womba.metrics(site, ["cp"])["cp"] == pytest.approx(0.32, abs=0.005)


def test_more_energy_than_the_built_turbines_takes_more_metal():
    designs, front = read("site-design/designs"), read("site-design/front")
    built, same, most = (designs.loc[name] for name in ("Built", "Same mass", "Most energy"))
    assert built.safety_margin < 0 <= front.safety_margin_least.min()
    assert same.rotor_mass_kg == pytest.approx(built.rotor_mass_kg, rel=0.01)
    assert round(100 * same.aep_kwh_gain_mean) == 2
    assert (read("site-design/checks")["Same mass"][CREDIBLE] < 0).sum() == 2
    assert most["rotor.blades"] == 5
    assert round(100 * most.aep_kwh_gain_mean) == 15
    assert most.rotor_mass_kg / built.rotor_mass_kg == pytest.approx(1.8, abs=0.05)
    light = front[front.rotor_mass_kg_gain >= 0.2].nlargest(1, "aep_kwh_mean").iloc[0]
    assert light["rotor.blades"] == 2
    assert round(100 * light.aep_kwh_gain_mean) == -1
    assert round(front["rotor.pitch"].median()) == 3


def test_the_sites_recommended_rotor_is_the_built_one_a_little_changed():
    new = read("site-design/designs").loc["Recommended"]
    assert new["rotor.blades"] == 3
    assert new["rotor.struts.0.at"] < 0.31
    assert 0.15 / 0.25 < new["rotor.chord.values.0"] / new["rotor.chord.values.1"] < 1
    assert new["rotor.chord.values.1"] > 0.25
    assert round(new["rotor.pitch"]) == 3
    assert (round(100 * new.aep_kwh_gain_mean), round(100 * new.rotor_mass_kg_gain)) == (8, -9)
    assert new.low < 0 < new.aep_kwh_gain_least


def test_the_models_disagree_on_five_blades_and_agree_on_the_recommended_and_on_two():
    designs, checks = read("site-design/designs"), read("site-design/checks")
    assert list(checks.index) == [*CREDIBLE, "finer mesh", *PAPERS]
    assert (checks[["Recommended", "safety_margin"]] > 0).all(axis=None)
    assert checks.drop(columns="safety_margin").std().idxmax() == "Most energy"
    assert designs["rotor.blades"]["Least mass"] == 2
    assert (checks["Least mass"] < 0).all()


def test_moving_the_struts_makes_the_built_turbine_hold():
    changes = read("site-design/changes")
    moved = changes[changes.least_margin > 0]
    assert list(moved.index) == ["Struts at a quarter of the height"]
    assert moved.least_margin.item() < 0.05
    assert abs(moved.gain.item()) < 0.005


@pytest.mark.parametrize(("pitch", "gain", "least"), [(2, 0.05, 0), (5, 0.025, -0.12)])
def test_pitch_is_no_sure_gain(pitch, gain, least):
    built = womba.load(ROOT / "configs/site-design.toml")
    today, checks = compare(built, {"rotor.pitch": pitch}, "aep_kwh")
    assert (checks.aep_kwh / checks.aep_kwh_baseline).idxmin() == "pitch +2°"
    for found in (today, read("site-design/changes").loc[f"Pitch of {pitch}°"]):
        assert (found["gain"], found["gain_least"]) == pytest.approx((gain, least), abs=0.005)
        assert band_includes_zero(found)


# The model papers


def test_raciti_castellis_ladder(table):
    ladder = table("models/raciti-castelli")
    error, every = ladder.peak_error, "Berg, expansion and finite span"
    assert abs(error["Single disk"]) < error["Double disk"]
    assert 0 < error["With Berg"] < error["With Strickland"]
    assert -error[every] == pytest.approx(error["Double disk"], abs=0.005)
    expansion, strickland, berg = (
        ladder.loc[f"With {name}"] for name in ("expansion", "Strickland", "Berg")
    )
    assert abs(expansion.high) > 10 * abs(expansion.low)
    assert strickland.low_upwind > strickland.low / 2 > max(strickland.middle, strickland.high)
    assert berg.middle_upwind < 0 < berg.middle_downwind
    assert berg.low_downwind < 0 < berg.low_upwind


def test_dyachuks_peaks(table):
    models = table("models/dyachuk")
    cn, ct = (
        models[column].map(lambda text: np.array(text.split(", "), dtype=float))
        for column in ("cn_peaks", "ct_peaks")
    )
    published = [(ct, 55, 60), (ct, 155, 160), (ct, 200, 215), (ct, 290, 310)]
    for peaks, low, high in [*published, (cn, 150, 165), (cn, 290, 310)]:
        assert any(low - 10 < peak < high + 10 for peak in peaks["No dynamic stall"])
    assert 50 < cn["Leishman-Beddoes"][0] < 70 < cn["Gormont-Berg"][0]
    assert models.reynolds.mean() == pytest.approx(1.2e6, abs=0.05e6)
    swing = models.filter(like="swing").T
    assert (swing["Leishman-Beddoes"] < swing["Gormont-Berg"]).all()
    np.testing.assert_allclose(swing["Leishman-Beddoes"], swing["No dynamic stall"], rtol=0.1)


def test_amarals_winds(table):
    peaks = table("models/amaral")
    ours = peaks.loc["Their model, in womba"]
    steps, error = np.diff(ours), (ours - peaks.loc["Published"]).to_numpy()
    assert 0 < steps[-1] == steps.min()
    assert between(error[:2], 0.02, 0.04)
    assert between(error[2:], -0.02, 0.02)
    assert between(peaks.loc["With the hybrid tables"] - ours, 0.02, 0.04)


def test_wendlers_losses_and_expansion(table):
    found, tubes = table("models/wendler"), table("models/wendler-tubes")
    assert found.struts.is_monotonic_increasing
    assert not found["finite blades"].is_monotonic_increasing
    assert list(found.index[found["finite blades"] > found.struts]) == [1, 2, 3, 4, 5]
    ratios = found.filter(like="expansion").dropna()
    assert list(ratios.index) == [1, 2, 3, 4]
    assert (np.diff(ratios, axis=0) < 0).all()
    assert (found.estimated_downwind > 0).all()
    assert not tubes.our_converged.any()
    np.testing.assert_allclose(tubes.straight_u["upwind"], tubes.u["upwind"], atol=0.03)
