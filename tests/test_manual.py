"""Every command and example of the manual, run as it is printed."""

import re
import shlex
import shutil
import tomllib

import openpyxl
import polar_writers
import pytest
from campaign_support import stout_rotor
from support import ROOT, run_command

import womba

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

SHORT = {"search.population": 8, "search.generations": 2, "search.check_designs": 2}
# What the pages' examples name, as a user would have it.
FILES = {
    "roof.csv": "Wind (mph)\n" + "9\n14\n12\n17\n" * 10,
    "bins.csv": "wind,hours\n3,3000\n6,4000\n9,1760\n",
    "mast.csv": "Spd40m\n" + "5\n7\n6\n9\n" * 10,
    "pmg.csv": "rpm,Input (N.m)\n100,0\n200,12\n300,40\n",
}


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_inputs(folder):
    for name, content in FILES.items():
        (folder / name).write_text(content)
    inputs = ROOT / "tests/fixtures/inputs"
    for name in ("du06w200.dat", "mine.dat"):
        shutil.copy(inputs / "selig.dat", name)
    rows = [(alpha, 0.1 * alpha, 0.01 + 2e-4 * alpha**2) for alpha in range(-12, 13)]
    for name, reynolds in (("re100k.pol", 1e5), ("re300k.pol", 3e5), ("tunnel.csv", 2e5)):
        (folder / name).write_text(polar_writers.xfoil({reynolds: rows}))
    book = openpyxl.Workbook()
    book.active.title = "2024"
    for row in [("a", "b", "wind"), *[(1, 2, wind) for wind in (5, 7, 6, 9) * 10]]:
        book.active.append(row)
    book.save("mast.xlsx")


def run_lines(capsys, lines):
    for line in lines:
        result = run_command(capsys, *shlex.split(line, comments=True)[1:])
        assert result.code == 0, f"{line}: {result.err}"
        if line.startswith("womba init") and "--schema" not in line:
            womba.load("case.toml", SHORT).save("case.toml")  # a full search would take a minute
        yield result.out


def test_the_tutorial_runs_from_init_to_an_exported_blade(capsys, folder):
    text = "".join(blocks("docs/tutorial.md", "sh")).replace("generations=13", "generations=3")
    list(run_lines(capsys, text.splitlines()))
    kinds = {file.suffix for file in (folder / "blade").iterdir()}
    assert kinds == {".csv", ".dxf", ".stl", ".svg", ".toml"}
    (exported,) = (folder / "blade").glob("*.toml")
    assert womba.metrics(womba.load(exported), "safety_margin")["safety_margin"] >= 0


def test_a_maker_gets_a_rotor_a_winding_a_brake_the_masts_loads_and_ribs(capsys, folder):
    said = " ".join(run_lines(capsys, blocks("docs/turbine.md", "sh")[0].splitlines()))
    for words in ("generator.volts_per_rpm", "start_wind_m_s", "brake", "overturning"):
        assert words in " ".join(said.split())
    assert all((folder / name).is_file() for name in ("power.png", "stop.png"))
    assert list((folder / "parts").glob("*.dxf"))


def test_the_readmes_commands_and_python_run(capsys, folder):
    lines = "".join(blocks("README.md", "sh")).splitlines()
    list(run_lines(capsys, [line for line in lines if line.startswith("womba")]))
    exec("".join(blocks("README.md", "python")), {})
    assert womba.open_run("runs/python").front.equals(womba.open_run("runs/first").front)


@pytest.mark.parametrize("page", ["campaigns", "choosing", "models", "reports", "structure"])
def test_a_pages_python_runs(page, folder):
    (folder / "configs").mkdir()
    short = womba.load(ROOT / "configs/solidity.toml", SHORT)
    short.save("configs/solidity.toml")
    if page in ("choosing", "reports"):
        both = {"maximize": ["cp"], "minimize": ["stress_mpa"]}
        womba.optimize(short.replace({"objectives": both}), "runs/a", jobs=1, report=False)
        shutil.copytree("runs/a", "runs/b")
    names = {"womba": womba, "case": womba.load(ROOT / "womba/_case/templates/h-rotor.toml")}
    code = blocks(f"docs/{page}.md", "python")
    assert code
    exec("".join(code), names)


@pytest.fixture
def workshop(folder):
    """The cases, runs and measurements that the pages' commands name."""
    write_inputs(folder)
    both = {"objectives": {"maximize": ["cp"], "minimize": ["stress_mpa"]}}
    (folder / "configs").mkdir()
    case = womba.load(ROOT / "configs/solidity.toml", SHORT | both | {"search.check_designs": 0})
    case.replace({"sweep": {"rotor.chord": [0.2, 0.3]}}).save("configs/solidity.toml")
    stout = stout_rotor({"variables": {"rotor.chord": {"min": 0.18, "max": 0.25}}} | SHORT | both)
    for name, blades in (("case", 3), ("three", 3), ("five", 5)):
        stout.replace({"rotor.blades": blades}).save(f"{name}.toml")
    for name in ("measured", "slow", "fast", "curve", "three", "five"):
        built = stout.replace({"rotor.blades": 5 if name == "five" else 3})
        curve = womba.performance(built, wind=9, tsr=[1.5, 2, 2.5, 3])
        curve[["wind_m_s", "tsr", "cp"]].to_csv(f"{name}.csv", index=False)
    stout = stout.replace({"search.population": 16})
    womba.optimize(stout, "runs/a", jobs=1, report=False, cross_check=False)
    for name in ("b", "first"):
        shutil.copytree("runs/a", f"runs/{name}")


@pytest.mark.parametrize(
    "page", ["campaigns", "choosing", "exports", "inputs", "python", "reports", "structure"]
)
def test_a_pages_commands_run(page, workshop, capsys, monkeypatch):
    """All but those for a cluster, which test_cluster.py sets up."""
    monkeypatch.setattr("womba._report.paper.run_figures", lambda views: {})
    text = (ROOT / f"docs/{page}.md").read_text("utf-8").replace("generations=40", "generations=3")
    fenced = "".join(text.split("```")[1::2]).splitlines()
    lines = [line for line in fenced if line.startswith("womba ") and "--scheduler" not in line]
    assert lines
    for line in lines:
        shutil.rmtree("runs/a/export", ignore_errors=True)  # each line stands alone
        list(run_lines(capsys, [line]))


def toml_examples():
    """A block whose lines are alternatives for one key gives an example for each."""
    for page in (
        "campaigns",
        "choosing",
        "inputs",
        "models",
        "reference",
        "shapes",
        "structure",
        "turbine",
    ):
        for block in blocks(f"docs/{page}.md", "toml"):
            try:
                tomllib.loads(block)
                examples = [block]
            except tomllib.TOMLDecodeError:
                table, *lines = block.splitlines()
                examples = [f"{table}\n{line}" for line in lines]
            yield from (pytest.param(text, id=page) for text in examples)


@pytest.mark.parametrize("text", list(toml_examples()))
def test_an_example_of_a_case_is_one(text, folder):
    write_inputs(folder)
    tables = tomllib.loads(text)
    struts = [{"at": 0.3, "chord": 0.1, "drag": 0.02}]
    rotor = {"blades": 3, "radius": 1.0, "height": 3.0, "chord": 0.2, "struts": struts}
    case = womba.Case.from_dict(tables | {"rotor": rotor | tables.get("rotor", {})})
    assert set(tables) <= set(case.to_dict())


JOBS = re.findall(
    r"^## ([^\n]*)\n(?:(?!\n## ).)*?```toml\n(.*?)```\n```sh\n(.*?)\n```",
    (ROOT / "docs/problems.md").read_text("utf-8"),
    re.DOTALL | re.MULTILINE,
)


def test_every_example_of_a_problem_is_found():
    assert len(JOBS) == (ROOT / "docs/problems.md").read_text("utf-8").count("```toml") == 8


@pytest.mark.parametrize(("case", "line"), [job[1:] for job in JOBS], ids=[j[0] for j in JOBS])
def test_an_example_of_a_problem_runs(capsys, tmp_path, monkeypatch, case, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("womba._campaigns._write_report", None)  # test_problems.py writes one
    (tmp_path / "job.toml").write_text(case, "utf-8")
    result = run_command(capsys, *shlex.split(line)[1:], "--jobs", 1)
    assert result.code == 0, result.err
    for folder in tmp_path.glob("runs/*"):
        run = womba.open_run(folder)
        saved = womba.load(folder / f"designs/{run.recommended['design']}.toml")
        assert womba.metrics(saved, run.metrics) == pytest.approx(
            dict(run.recommended[run.metrics])
        )
