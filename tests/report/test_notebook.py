"""What a notebook shows of a case, a run, a check and progress. Figures are with the report."""

import json
import pickle
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import pandas as pd
import pytest
from support import h_rotor

import womba

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

SEARCH = {
    "variables": {"rotor.chord": {"min": 0.1, "max": 0.3}},
    "objectives": {"maximize": ["cp"], "minimize": ["blade_mass_kg"]},
    "search": {"population": 6, "generations": 3, "check_designs": 2, "check_models": ["plain"]},
}


def shown(thing):
    """Its paragraphs, and its table's rows."""
    page = ElementTree.fromstring(thing._repr_html_())
    rows = [[cell.text or "" for cell in row] for row in page.iter("tr")]
    return ["".join(p.itertext()) for p in page.iter("p")], rows


def test_a_case_shows_the_keys_that_were_given(tmp_path):
    (tmp_path / "<i>&.csv").write_text("alpha,cl,cd\n-9,-0.9,0.01\n0,0,0.01\n9,0.9,0.01\n")
    (tmp_path / "case.toml").write_text(
        f"[rotor]\nblades = 2\nradius = 1.5\nheight = 4\nchord = {[0.2] * 40}\n"
        'airfoil = { polar = "<i>&.csv", reynolds = 1e5, thickness = 0.2 }\n'
        "[[rotor.struts]]\nat = 0.5\nchord = 0.1\ndrag = 0.02\n"
    )
    lines, rows = shown(womba.load(tmp_path / "case.toml"))
    assert lines[0].startswith("A rotor with 2 straight blades, 3 m across and 4 m high")
    values = dict(rows[1:])
    assert len(values) == 6
    assert values["rotor.struts.0"] == "{ at = 0.5, chord = 0.1, drag = 0.02 }"
    assert values["rotor.chord"].endswith("0.2, … 40 in all]")
    assert "<i>&.csv" in values["rotor.airfoil"]


def test_a_check_shows_its_verdict_and_is_still_a_table():
    table = womba.check(h_rotor({"structure.wall": 0.0003}))
    lines, rows = shown(table)
    assert lines[0].startswith("The rotor FAILS. The worst check is")
    assert any("not checked" in line for line in lines[1:])
    assert len(rows) == len(table) + 1
    assert rows[1][:2] == [table.check[table.margin.idxmin()], f"{table.margin.min():+.2f}"]
    assert shown(pickle.loads(pickle.dumps(table))) == (lines, rows)
    assert type(table[table.margin < 0]) is pd.DataFrame
    table["mine"] = 1
    assert "<th>mine</th>" in table._repr_html_()


def test_a_run_shows_its_best_designs_finished_or_not(tmp_path):
    run = womba.optimize(h_rotor(SEARCH), tmp_path / "<b>", jobs=1, report=False)
    knee = run.recommended
    lines, rows = shown(run)
    assert lines[0] == f"The search in {tmp_path}/<b>: finished"
    assert lines[1] == run.verdict.text.splitlines()[0]
    assert any(line.startswith("Blade mass: ") for line in lines)
    column = next(k for k, mark in enumerate(rows[0]) if "recommended" in mark)
    values = {row[0]: row[column] for row in rows}
    assert float(values["cp"]) == pytest.approx(knee["cp"], abs=5e-5)
    assert rows[2][:2] == ["rotor.chord", "0.15"]

    (run.folder / "run.json").write_text(json.dumps(run.info | {"status": "interrupted"}))
    lines, rows = shown(womba.open_run(run.folder))
    assert lines[0].endswith("interrupted")
    assert any(line.startswith("The run is not finished") for line in lines)
    assert str(knee["design"]) in rows[1]


def test_a_run_with_no_feasible_design_shows_the_nearest():
    run = womba.optimize(h_rotor(SEARCH | {"constraints": {"cp": {"min": 0.9}}}), jobs=1)
    lines, rows = shown(run)
    assert lines[1].startswith("No design is feasible")
    assert "nearest" in rows[0][-1]


def test_progress_is_one_bar_for_each_call(monkeypatch, capsys):
    bars = []

    def display(content, *, raw, display_id):
        bars.append(states := [content])
        return SimpleNamespace(update=lambda content, raw: states.append(content))

    shell = SimpleNamespace(kernel=object())
    monkeypatch.setattr("womba._search.progress._REDRAW_EVERY_S", 0)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    ipython = SimpleNamespace(get_ipython=lambda: shell, version_info=(9, 0))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    womba.optimize(h_rotor(SEARCH), jobs=1, progress=True)
    grid = {"sweep": {"rotor.chord": [0.1, 0.2]}, "search.check_designs": 0}
    womba.sweep(h_rotor(grid), jobs=1, progress=True)
    search, sweep = ([" ".join(s["text/plain"].split()[:2]) for s in bar] for bar in bars)
    steps = [f"generation {k}/3" for k in range(4)]
    assert list(dict.fromkeys(search)) == [*steps, "cross-check 3/3"]
    assert sweep[-1] == "design 2/2"
    assert '<progress value="2" max="2">' in bars[1][-1]["text/html"]
    assert "generation" not in capsys.readouterr().err
