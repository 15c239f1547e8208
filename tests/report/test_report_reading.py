"""The report as a designer reads it: what it claims, what it draws, and whether that fits."""

import base64
import errno
import io
import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from campaign_support import stout_rotor
from matplotlib.image import imread
from support import h_rotor, run_command

import womba
from womba._judgement.assessment import Breach, Limit
from womba._words.labels import change, shown
from womba._words.reasons import readable_breach

pytest_plugins = ["browser_support"]
pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

GREEN = "rgb(0, 105, 77)"
READING = "wind.csv: <b>8,760</b> speeds from column 2"
OBJECTIVES = ["Power coefficient", "Power (W)", "Stress margin", "Blade mass (kg)"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A search of twelve variables, whose tables are then replaced by ones with known answers.

    Cp and power rise together, and so does mass, which starts near zero. Design 2 is the knee.
    A credible model undoes its gain in Cp, and a paper's takes its rated power below the limit.
    """
    tables = {
        "rotor.tower_diameter": 0.1,
        "model": {"preset": "womba-2", "slices": 4},
        "variables": {
            "rotor.chord": {"min": 0.18, "max": 0.22, "points": 8},
            "rotor.thickness": {"min": 0.15, "max": 0.2, "points": 3},
            "rotor.pitch": {"min": -2, "max": 2},
        },
        "objectives": {
            "maximize": ["cp", "power_w", "stress_margin"],
            "minimize": ["blade_mass_kg"],
        },
        "constraints": {"rated_power_w": {"min": 1500}, "swept_area_m2": {"max": 10}},
        "search": {"algorithm": "nsga2", "population": 6, "generations": 1, "check_designs": 0},
    }
    folder = tmp_path_factory.mktemp("runs") / "twelve"
    womba.optimize(stout_rotor(tables), folder, jobs=1, report=False)
    table = pd.read_csv(folder / "evaluations.csv")[:5].assign(
        cp=[0.301234, 0.251234, 0.351234, 0.361234, 0.371234],
        power_w=[1012.34, 912.34, 1212.34, 1312.34, 1412.34],
        stress_margin=[0.021234, 0.401234, 0.521234, 0.101234, 0.451234],
        blade_mass_kg=[50.1234, 1.1234, 20.1234, 60.1234, 90.1234],
        rated_power_w=[1600.1, 1600.1, 1500.4, 1700.1, 1800.1],
        feasible=True,
        violation=0.0,
        reason="",
    )
    table.to_csv(folder / "evaluations.csv", index=False)
    front = table[1:].drop(columns=["feasible", "violation", "reason"])
    front.to_csv(folder / "front.csv", index=False)
    own = table.loc[[0, 2]].assign(model="as searched")
    other = own.assign(
        model="bedon-2012",
        cp=[0.4, 0.38],
        rated_power_w=[1600.1, 1425.01],
        feasible=[True, False],
        reason=["", "rated_power_w is 1425.01, below its min of 1500"],
    )
    credible = [
        own.assign(model="womba-2-cylinder", cp=[0.4, 0.38]),
        own.assign(model="pitch +2°", power_w=[1000.0, 900.0]),
        own.assign(model="pitch -2°"),
    ]
    pd.concat([own, *credible, other]).to_csv(folder / "checks.csv", index=False)
    info = json.loads((folder / "run.json").read_text()) | {"readings": [READING], "findings": []}
    del info["verdict"], info["recommends"]
    (folder / "run.json").write_text(json.dumps(info))
    womba.report(folder)
    return womba.open_run(folder)


def picture(canvas):
    """A canvas's pixels, as (row, column, rgba)."""
    text = canvas.evaluate("canvas => canvas.toDataURL()").partition(",")[2]
    return 255 * imread(io.BytesIO(base64.b64decode(text)))


def test_what_the_page_claims_and_draws(run, visit):
    page = visit(run.folder / "report.html")
    assert page.inner_text("h1") == "Design 2 holds, and is better than the baseline."
    assert "Models give −5.0 to +17 %" in page.inner_text(".card")
    assert "bedon" not in page.inner_text("#answer")
    assert page.locator("#by-model .aside td").all_inner_texts() == [
        *("bedon-2012", "0.38 (−5.0 %)", "1,210 (+20 %)", "+0.52 (+0.50)", "20.1 (−60 %)"),
        "rated_power_w is 1,430 W, 5.0 % below its min of 1,500",
    ]

    def colours(selector):
        return page.eval_on_selector_all(selector, "all => all.map(x => getComputedStyle(x).color)")

    # The gains in Cp and in power are each lost under one model.
    for changes in (".card b", "#detail-values td:last-child:has(small)"):
        assert [colour == GREEN for colour in colours(changes)] == [False, False, True, True]
    rows = [row.split("\t") for row in page.locator("#detail-values tr").all_inner_texts()]
    cells = {row[0]: [cell.split("\n")[0] for cell in row[1:]] for row in rows}
    assert cells["Power coefficient"] == ["0.301", "0.351", "+17 %"]
    assert cells["Stress margin"] == ["+0.02", "+0.52", "+0.50"]
    assert cells["Rated power (W)"][1] == "1,500.4"
    assert "%" not in page.locator(".card").nth(2).inner_text()
    assert not re.search(r"[1-9]\d{0,3}\.\d{4}|\.[1-9]\d{3}", page.inner_text("#answer"))

    assert (page.input_value("#x"), page.input_value("#y")) == ("blade_mass_kg", "cp")
    assert page.evaluate("document.getElementById('front').layout.xaxis.range[0]") >= 0
    assert "Swept area (m²)" not in page.locator("#x option, #parallel .name").all_text_contents()
    titles = page.locator("#curves .gtitle, #checks .gtitle").all_text_contents()
    assert {"Thickness", "Power coefficient", "Rated power"} <= set(titles)
    assert not {"Pitch", "Blade mass", "Swept area"} & set(titles)
    assert page.locator(".readings li").all_inner_texts() == [READING]

    canvas = page.locator("#rotor canvas")
    before = picture(canvas)
    blades, frame = (before[..., 0] - before[..., 2]) > 50, (before[..., 2] - before[..., 0]) > 5
    columns = np.flatnonzero(frame.any(axis=0))
    assert np.ptp(columns) > 0.7 * np.ptp(np.flatnonzero(blades.any(axis=0)))  # the struts
    shaft = frame[:, frame.shape[1] // 2 - 6 : frame.shape[1] // 2 + 6].all(axis=1)
    assert shaft.sum() > 0.6 * blades.any(axis=1).sum()
    canvas.hover()
    page.mouse.down()
    box = canvas.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 + 50, box["y"] + box["height"] / 2)
    page.mouse.up()
    turned = picture(canvas)
    assert (turned[..., 3] != before[..., 3]).sum() > blades.sum() / 2
    for _ in range(10):
        canvas.press("ArrowDown")
    down, across = np.nonzero(picture(canvas)[..., 3])
    reach = np.hypot(down - (len(before) - 1) / 2, across - (before.shape[1] - 1) / 2)
    assert reach.max() < before.shape[1] / 2  # from above, all of it lies within a circle


@pytest.mark.parametrize("width", [1280, 390])
def test_nothing_is_cut_off_or_broken_in_mid_number(run, visit, width):
    page = visit(run.folder / "report.html", width)
    page.check("#safety-more input")
    assert page.evaluate("document.documentElement.scrollWidth") == width
    clipped = """[...document.querySelectorAll(".scroll, #detail")]
        .filter(x => x.scrollHeight > x.clientHeight + 1 || x.scrollWidth > x.clientWidth + 1)
        .map(x => x.innerText)"""
    assert page.evaluate(clipped) == []
    assert page.locator("#detail-values tr:has(td)").count() == len(run.metrics) + 12
    names = page.locator("#parallel .name")
    assert names.all_text_contents()[:4] == OBJECTIVES
    boxes = [name.bounding_box() for name in names.all()]
    assert len(boxes) == 4 + 1 + 12
    assert all(0 <= box["x"] <= width - box["width"] for box in boxes)
    broken = r"""() => [...document.querySelectorAll("main :is(h1, p, li, td, .card > div)")]
        .flatMap((block) => {
            const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT), letters = [];
            while (walker.nextNode()) {
                const node = walker.currentNode;
                for (let k = 0; k < node.length; k++) letters.push([node, k]);
            }
            const numbers = block.textContent.matchAll(/(≥ |[+−])?\d([\d,.]*\d)?( %| MPa)?/g);
            return [...numbers].filter(({ index, 0: text }) => {
                const range = new Range(), [node, k] = letters[index + text.length - 1];
                range.setStart(...letters[index]);
                range.setEnd(node, k + 1);
                return new Set([...range.getClientRects()].map((box) => box.bottom)).size > 1;
            }).map((match) => match[0]);
        })"""
    assert page.evaluate(broken) == []


def test_the_figures_follow_the_same_rules_and_show_in_a_notebook(run):
    found = womba.figures(run)
    front = found["front"].axes[0]
    assert (front.get_xlabel(), front.get_ylabel()) == ("Blade mass (kg)", "Power coefficient")
    assert front.get_xlim()[0] == 0
    titles = {name: [ax.get_title("left") for ax in found[name].axes] for name in found}
    assert titles["blade"] == ["Rotor", "Planform", "Thickness"]
    assert titles["models"] == ["Power coefficient", "Power", "Rated power"]
    assert found["front"]._repr_png_()[0].startswith(b"\x89PNG")
    for name in set(found) - {"front", "models"}:
        del found[name]
    assert found._repr_html_().count('<img src="data:image/png;base64,iVBOR') == 2


def test_a_sweep_shows_the_baselines_line_among_many(tmp_path, visit):
    grid = {"rotor.chord": [0.1 + k / 100 for k in range(11)], "rotor.pitch": list(range(-1, 9))}
    case = h_rotor({"sweep": grid, "search.check_designs": 0})
    table = womba.sweep(case, tmp_path, jobs=1, metrics=["cp", "swept_area_m2"], report=False)
    page = visit(womba.report(tmp_path, curves=0))
    assert page.locator("#sweep-0 .gtitle").all_text_contents() == ["Power coefficient"]
    lines = {t["name"]: t for t in page.evaluate("document.querySelector('#sweep-0 > div').data")}
    own = lines["rotor.pitch = 0° (as the baseline)"]
    assert own["y"] == pytest.approx(table["cp"][table["rotor.pitch"] == 0].tolist(), rel=1e-5)
    assert lines["Baseline"]["y"] == pytest.approx([womba.metrics(h_rotor(), "cp")["cp"]] * 2, 1e-5)


def test_numbers_have_the_digits_that_they_deserve():
    values = [0.288634, 23612.3, 0.20031, 0.2, 1234, -1.46123e-5, 999.97, float("nan")]
    texts = ["0.289", "23,600", "0.200", "0.2", "1,234", "−1.46e−05", "1,000", "–"]
    assert [shown(value) for value in values] == texts
    assert shown(1498.7, beside=1500) == "1,499"
    assert shown(-0.00213, "calm.safety_margin") == "−0.002"
    assert shown(3.21e9, "fatigue_life_years") == "over 10,000"
    assert change("start_torque_coefficient", -0.01, 0.0223) == "+0.032"
    assert change("fatigue_life_years", 2.0, 51.3) == "× 26"
    broken = Breach(Limit("safety_margin", 0.1, -1), -0.24155, "as searched")
    assert readable_breach(broken) == "safety_margin is −0.24, 0.34 below its min of 0.1"


def test_a_folder_that_cannot_be_written_to_gets_a_plain_error(run, tmp_path, capsys, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    folder = shutil.copytree(run.folder, tmp_path / "run")
    earlier = (folder / "report.html").read_bytes()
    monkeypatch.setattr("os.fsync", refuse)  # a mode would not stop root
    with pytest.raises(womba.InputError, match=r"run: cannot be written to \(Permission.*`out`"):
        womba.report(folder, curves=0)
    refused = run_command(capsys, "report", folder, "--curves", 0)
    assert (refused.code, refused.err.endswith("give another place as --out\n")) == (2, True)
    assert (folder / "report.html").read_bytes() == earlier
