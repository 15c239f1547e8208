import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support import h_rotor, run_command

import womba
from womba import figures, report
from womba._words.labels import label, shown

pytest_plugins = ["browser_support"]
pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

MARKUP = "=<img src=x onerror=alert(1)><!--<script>$x^$ {{ 7 * 7 }} <b>"
OWN_METRIC = f"{MARKUP}</script>"
CHORD = {"rotor.chord": {"min": 0.1, "max": 0.3}}
FOUR = {"maximize": ["cp", "flatness"], "minimize": ["stress_mpa", "blade_mass_kg"]}


def searched(folder, functions=None, report=False, **tables):
    search = {"population": 8, "generations": 3, "check_models": ["bedon-2012"]}
    case = h_rotor({"variables": CHORD, "search": search, "model.slices": 6} | tables)
    return womba.optimize(case, folder, jobs=1, report=report, functions=functions)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture(scope="module")
def four(runs):
    variables = {
        "rotor.chord": {"min": 0.1, "max": 0.3, "points": 3, "symmetric": True},
        "rotor.shape": {"choices": ["straight", "troposkien"]},
    }
    return searched(runs / "four", report=True, objectives=FOUR, variables=variables)


@pytest.fixture(scope="module")
def one(runs):
    return searched(runs / "one")


def loneliest(table, x, y, picked):
    """The design that a click is least likely to miss, other than the baseline and `picked`."""
    points = (table[[x, y]] / np.ptp(table[[x, y]], axis=0)).to_numpy()
    gaps = np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1]
    return table.astype(object).iloc[np.argmax(gaps * ~table["design"].isin([0, picked]))]


def click_design(page, x, y):
    """Click the front where the axes have these values."""
    page.locator("#front").scroll_into_view_if_needed()
    left, top = page.evaluate(
        """([x, y]) => {
            const plot = document.getElementById("front"), box = plot.getBoundingClientRect();
            const along = (axis, value) => axis._offset + axis.d2p(value);
            const { xaxis, yaxis } = plot._fullLayout;
            return [box.left + along(xaxis, x), box.top + along(yaxis, y)];
        }""",
        [x, y],
    )
    page.mouse.move(left, top)
    page.wait_for_selector("#front .hovertext")
    page.mouse.click(left, top)


def drawn(page, heading):
    """The picked design's first series in the panel with this title."""
    return page.evaluate(
        """heading => [...document.getElementById("curves").children]
            .find(plot => plot.layout.title.text.includes(heading))
            .data.find(trace => trace.line.color === PICKED)""",
        heading,
    )


def test_picking_a_point_changes_the_detail(four, visit):
    page = visit(four.folder / "report.html")
    x, y = page.input_value("#x"), page.input_value("#y")
    knee = four.recommended
    assert page.inner_text("#detail-title") == f"Design {knee['design']}"
    assert page.inner_text("h1") == four.verdict.text.splitlines()[0]
    assert page.locator(".card").count() == 4
    other = loneliest(four.front, x, y, knee["design"])
    click_design(page, other[x], other[y])
    page.wait_for_selector(f"#detail-title:text-is('Design {other['design']}')")
    assert max(drawn(page, "Cp at")["y"]) == pytest.approx(other["cp"], rel=1e-4)
    assert max(drawn(page, "Centrifugal stress")["x"]) == pytest.approx(
        other["stress_mpa"], rel=1e-4
    )
    widest = max(other["rotor.chord.0"], other["rotor.chord.1"])
    assert np.ptp(drawn(page, "Planform")["x"]) == pytest.approx(widest, rel=1e-4)
    power = drawn(page, "Power curve")
    expected = womba.power_curve(four.design(other["design"]), power["x"])["power_w"]
    assert power["y"] == pytest.approx(expected.tolist(), abs=0.01 * expected.max())
    assert page.inner_text("#detail-export").endswith(f"--design {other['design']}")
    assert "bedon-2012" in page.text_content("#checks")
    worst = womba.check(four.design(other["design"])).sort_values("margin").iloc[0]
    assert page.inner_text("#safety-title").startswith(f"Design {other['design']} ")
    first = page.inner_text("#safety-rows tr").split()
    assert first[:2] == [worst.check, f"{worst.margin:+.2f}".replace("-", "−")]


def test_a_range_on_a_parallel_axis_filters_and_a_narrow_window_fits(four, visit):
    page = visit(four.folder / "report.html", width=380)
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    names = page.locator("#parallel .name").all_text_contents()
    grip = page.locator("#parallel .grip").nth(names.index("rotor.chord.0 (m)"))
    grip.scroll_into_view_if_needed()
    box = grip.bounding_box()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + 12)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 12)
    page.mouse.up()
    chords = (
        pd.concat([four.front, four.evaluations[:1]]).groupby("design")["rotor.chord.0"].first()
    )
    wide = (chords > (chords.min() + chords.max()) / 2).sum()
    assert page.inner_text("#parallel-note").startswith(f"{wide} of {len(chords)} designs")


def test_a_campaign_leaves_its_figures_and_no_path_of_the_machine(four):
    names = {"front", "blade", "curves", "parallel", "convergence", "models"}
    files = {path.name for path in (four.folder / "figures").iterdir()}
    assert files == {f"{name}.{kind}" for name in names for kind in ("png", "svg")}
    assert ElementTree.parse(four.folder / "figures/front.svg").getroot().tag.endswith("svg")
    assert str(four.folder.parent) not in (four.folder / "report.html").read_text("utf-8")
    found = figures(four)
    assert set(found) == names
    plot, colours = found["front"].axes
    drawn = {plot.get_xlabel(), plot.get_ylabel(), colours.get_ylabel()}
    assert len(drawn & set(map(label, four.objectives))) == 3


def test_one_objective(one, visit):
    page = visit(report(one))
    assert page.input_value("#x") == "rotor.chord"
    assert shown(one.recommended["cp"]) in page.inner_text(".card")
    other = loneliest(one.evaluations, "rotor.chord", "cp", one.recommended["design"])
    click_design(page, other["rotor.chord"], other["cp"])
    page.wait_for_selector(f"#detail-title:text-is('Design {other['design']}')")


def test_no_feasible_design_and_designs_that_cannot_be_built(runs, visit):
    variables = {"rotor.chord": {"min": 0.1, "max": 4.0}}
    run = searched(runs / "none", constraints={"cp": {"min": 0.9}}, variables=variables)
    assert np.isinf(run.evaluations["violation"]).any()
    page = visit(report(run))
    assert page.inner_text("h1") == "No design is feasible."
    assert f"design {run.nearest['design']}" in page.inner_text(".lead")
    assert "breaks ≥ 0.9" in page.inner_text(".summary")
    assert "Nearest to feasible" in page.text_content("#convergence")


def test_an_unfinished_run_of_100_000_evaluations(runs, visit):
    objectives = {"maximize": ["cp"], "minimize": ["stress_mpa"]}
    folder, count = searched(runs / "long", objectives=objectives).folder, 100_000
    random = np.random.default_rng(0)
    table = pd.read_csv(folder / "evaluations.csv").iloc[np.zeros(count, int)]
    trade, loss = random.random(count), random.random(count) ** 6
    table = table.assign(
        design=range(count),
        generation=np.arange(count) // 100 + 1,
        cp=0.3 + 0.1 * trade - 0.2 * loss,
        stress_mpa=50 + 100 * trade,
        **{"rotor.chord": 0.3 - 0.2 * trade},
    )
    table.to_csv(folder / "evaluations.csv", index=False)
    info = json.loads((folder / "run.json").read_text()) | {"status": "interrupted"}
    (folder / "run.json").write_text(json.dumps(info))
    path = report(folder, curves=20)
    assert path.stat().st_size < 8e6
    page = visit(path)
    assert "100,000 designs tried" in page.inner_text(".facts")
    assert "not finished" in page.inner_text(".advice")
    assert page.locator("#design option").count() == 20
    assert "an even spread of 2,000" in page.inner_text("#front-note")


def test_markup_in_names_stays_text(runs, visit):
    polar = runs / f"{MARKUP}.csv"
    angles = np.arange(-10, 11)
    table = {"alpha": angles, "cl": 0.1 * angles, "cd": 0.01 + 1e-4 * angles**2, "re": 1e5}
    pd.DataFrame(table).to_csv(polar, index=False)
    airfoils = {"choices": ["naca0018", {"polar": str(polar), "thickness": 0.15}]}
    run = searched(
        runs / MARKUP,
        functions={OWN_METRIC: lambda case: case.rotor.chord},
        objectives={"maximize": ["cp", OWN_METRIC]},
        variables=CHORD | {"rotor.airfoil": airfoils},
    )
    page = visit(report(run))
    assert page.locator("img, main script").count() == 0
    assert page.title().startswith(MARKUP)
    assert OWN_METRIC in page.inner_text(".cards")
    assert page.text_content("#front .xtitle") == OWN_METRIC
    page.select_option("#x", "rotor.airfoil")
    assert MARKUP in page.text_content("#front .xaxislayer-above")
    assert f"'{OWN_METRIC}" in pd.read_csv(run.folder / "front.csv").columns


def test_an_infeasible_point_of_a_sweep_lacks_the_fronts_colour(runs, visit):
    study = {"sweep": {"rotor.chord": [0.15, 0.25, 0.3]}, "constraints.solidity_ncr.min": 0.6}
    womba.sweep(h_rotor(study), runs / "crosses", jobs=1)
    page = visit(runs / "crosses/report.html")
    crosses, front = page.evaluate(
        """() => [
            document.getElementById("front").data.flatMap(({ marker: { symbol, color } }) =>
                Array.isArray(symbol) ? symbol.flatMap((s, k) => s === "x" ? [color[k]] : []) : []),
            DATA.runs[0].colour,
        ]"""
    )
    assert len(crosses) == 1
    assert crosses[0] not in front


def test_trade_offs_have_no_axis_on_which_the_drawn_designs_agree(runs, visit):
    study = {"sweep": {"rotor.chord": [0.15, 0.2, 0.3]}, "constraints.wide.max": 0.5}
    wide = {"wide": lambda case: float(case.rotor.chord > 0.25)}
    womba.sweep(h_rotor(study), runs / "level", jobs=1, functions=wide, report=False)
    axes = "DATA.runs[0].parallel.map((k) => DATA.runs[0].columns[k])"
    assert "wide" in visit(report(runs / "level")).evaluate(axes)
    assert "wide" not in visit(report(runs / "level", curves=2)).evaluate(axes)


def test_several_runs_are_overlaid(four, one, visit, capsys):
    done = run_command(capsys, "report", four.folder, one.folder, "--curves", 3)
    assert (done.code, done.out.strip()) == (0, str(four.folder / "comparison.html"))
    page = visit(Path(done.out.strip()))
    assert page.locator("#front .legendtext").all_text_contents()[:2] == ["four", "one"]
    page.select_option("#design", value=page.evaluate("String(DATA.runs[1].baseline.number)"))
    assert page.inner_text("#parallel-note").endswith("designs that can be picked in one.")
    assert (four.folder / "comparison-figures/front.svg").exists()


def test_a_sweep_has_a_line_for_each_choice(runs, visit):
    grid = {"rotor.airfoil": ["naca0012", "naca0021"], "rotor.chord": [0.3, 0.1, 0.2]}
    table = womba.sweep(h_rotor({"sweep": grid}), runs / "sweep", jobs=1, metrics=["cp"])
    page = visit(runs / "sweep/report.html")
    lines = page.evaluate("document.querySelector('#sweep-0 > div').data")
    assert [line["name"] for line in lines[:2]] == [
        f"rotor.airfoil = {a}" for a in grid["rotor.airfoil"]
    ]
    assert lines[1]["x"] == [0.1, 0.2, 0.3]
    expected = table[table["rotor.airfoil"] == "naca0021"].sort_values("rotor.chord")["cp"]
    assert lines[1]["y"] == pytest.approx(expected.tolist(), rel=1e-5)


def test_cases_are_drawn_without_a_run():
    found = figures({"_thin $": h_rotor(), "pitched": h_rotor({"rotor.pitch": [0.0, 4.0]})})
    assert all(isinstance(figure, Figure) for figure in found.values())
    assert [ax.get_title("left") for ax in found["blade"].axes] == ["Rotor", "Planform", "Pitch"]
    assert len(found["curves"].legends[0].get_texts()) == 2


def test_set_changes_the_curves_and_says_so(one, tmp_path, capsys):
    flags = "--out", tmp_path, "--curves", 0, "--set", "rotor.height=5"
    assert run_command(capsys, "report", one.folder, *flags).code == 0
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "Curves and drawings are with rotor.height=5" in text
    data = json.loads(re.search(r'application/json">(.*?)</script>', text)[1])
    assert max(data["runs"][0]["designs"][0]["curves"]["planform"]["series"][0]["y"]) == 5


def test_bad_input_is_refused(one, tmp_path, capsys):
    for arguments, message in [
        ([tmp_path], "holds no run"),
        ([tmp_path / "absent"], "is not a folder"),
        ([one.folder, one.folder], "given twice"),
        ([one.folder, "--out", one.folder / "front.csv"], "end its name in .html"),
        ([one.folder, "--curves", -1], "0 or more"),
        ([one.folder, "--set", "rotor.cord=1"], "did you mean 'chord'"),
    ]:
        refused = run_command(capsys, "report", *arguments)
        assert (refused.code, message in refused.err) == (2, True), refused.err
    with pytest.raises(womba.InputError, match="is a case, not a run"):
        report(h_rotor())


@pytest.mark.parametrize("which", [None, "stress_mpa", "min:cp", "baseline", "3"])
def test_a_design_of_a_run_is_exported(four, tmp_path, capsys, which):
    flags = ["--design", which] if which else []
    assert run_command(capsys, "export", four.folder, "--out", tmp_path, *flags).code == 0
    row = four.row(which or "recommended")
    again = womba.metrics(womba.load(tmp_path / f"design-{row['design']}.toml"), ["cp"])
    assert again["cp"] == pytest.approx(row["cp"])


def test_labels_carry_units():
    names = ["rotor.struts.1.chord.0", "operation.rpm.max", "rotor.blades", "aep_kwh", "mine"]
    units = [label(name).partition(" (")[2] for name in names]
    assert units == ["m)", "rpm)", "", "kWh)", ""]
