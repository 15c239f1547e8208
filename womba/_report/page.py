"""Build the report as one HTML file, with its data, styles and scripts inside."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
import pandas as pd

import womba
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._judgement.assessment import BASELINE
from womba._judgement.decision import Yardstick
from womba._report.answer import answer, cell, export_command, reason, text
from womba._report.run_panels import check_panels, convergence_panels, sweep_panels
from womba._report.solids import rotor_solids
from womba._report.style import BASELINE_COLOUR, colour
from womba._report.view import NEAR_FRONT, Row, View, shared_axes, varies
from womba._search.problem.plan import Ranking, ranking_of
from womba._search.stored.run import is_undecided
from womba._text.files import DataFile
from womba._words.effects import Effect, effect
from womba._words.labels import change, label, shown, title

# The processor time that the designs' curves may take, unless their number is given.
CURVE_SECONDS = 3.0
# A rotor's mesh on the page: enough for a picture, in a few kilobytes.
_MESH_STATIONS, _MESH_CHORD_POINTS, _MESH_STEPS = 25, 7, 5000
_SCRIPTS = ("plots.js", "numbers.js", "parallel.js", "rotor.js", "explorer.js")


def page(views: Sequence[View], curves: int | None) -> str:
    """The report on these runs. `curves` is how many designs of each can be picked."""
    axes = shared_axes(views)
    columns = [*dict.fromkeys([*(name for view in views for name in view.columns), *axes])]
    runs = [_run(view, k, curves, CURVE_SECONDS / len(views)) for k, view in enumerate(views)]
    data = {
        "axes": axes,
        "columns": [{"name": name, "label": label(name)} for name in columns],
        "plottable": [n for n in columns if n in axes or len(views) > 1 or n in views[0].varying],
        "runs": runs,
        "convergence": list(convergence_panels(views).values()),
        "nearFront": NEAR_FRONT,
        "baselineColour": BASELINE_COLOUR,
    }
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_asset("report.html")).render(
        answers=[answer(view) | {"colour": colour(k)} for k, view in enumerate(views)],
        repeats=[_repeat(view) for view in views],
        runs=runs,
        ranking_notes=_ranking_notes(views),
        has_convergence=bool(data["convergence"]),
        version=womba.__version__,
        style=_asset("report.css"),
        # Escaped so that no text in the data can end its script element.
        data=json.dumps(_plain(data), separators=(",", ":")).replace("<", "\\u003c"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )


def _ranking_notes(views: Sequence[View]) -> list[str]:
    """What the plotted values are. One run's answer has already said if they are means."""
    notes = {Ranking.LEAST_GAIN: "ranked by the least gain among the credible models"}
    if len(views) > 1:
        notes[Ranking.MEAN] = "shown by the mean of the credible models"
    return [
        f"The designs of {view.name} are {notes[ranking]}."
        for view in views
        if (ranking := view.run._plan.ranking) in notes
    ]


def _asset(name: str) -> str:
    return (files("womba._report") / "assets" / name).read_text("utf-8")


def _run(view: View, number: int, count: int | None, seconds: float) -> dict[str, Any]:
    run = view.run
    curves, checks, on_front = (
        view.curves_within(count, seconds),
        check_panels(view),
        set(view.front["design"]),
    )
    sweep, lines_left_out = sweep_panels(view)
    designs = []
    for row in view.designs[: len(curves)]:
        panels = curves[row["design"]]
        effects = _effects(view, row)
        designs.append(
            {
                "id": row["design"],
                "values": [row.get(name) for name in view.columns],
                "shown": [cell(view, row, name) for name in view.columns],
                "changes": [_change(view, row, name) for name in view.columns],
                "verdicts": [effects[n].words if n in effects else "" for n in view.columns],
                "tones": [effects[n].tone if n in effects else "" for n in view.columns],
                "front": row["design"] in on_front,
                "mark": _mark(view, row),
                "onBound": text(row.get("on_bound")),
                "reason": reason(view, row),
                "skipped": is_undecided(row),
                "rotor": None if isinstance(panels, str) else _mesh(view.case(row)),
                "curves": None if isinstance(panels, str) else panels,
                "failure": panels if isinstance(panels, str) else "",
                "safety": safety._asdict() if (safety := view.safety.get(row["design"])) else None,
                "checks": list(checks.get(row["design"], {}).values()),
                "checked": row["design"] in checks,
                "byModel": view.checks.table(row["design"]),
            }
        )
    # The page draws fewer designs than the figure, and those may all sit on one limit.
    drawn = pd.DataFrame(view.designs[: len(curves)])
    parallel = [name for name in view.parallel_axes if varies(drawn[name])]
    return {
        "name": view.name,
        "colour": colour(number),
        "columns": view.columns,
        "roles": [_role(view, name) for name in view.columns],
        "parallel": [view.columns.index(name) for name in parallel],
        "designs": designs,
        "cloud": [view.cloud[name] for name in view.columns],
        "cloudIds": view.cloud["design"],
        "cloudFeasible": view.cloud["feasible"],
        "cloudSkipped": is_undecided(view.cloud),
        "hasBaseline": run.case.search.baseline,
        "senses": view.senses,
        "ranked": view.ranked,
        "tried": len(run.evaluations),
        "frontSize": len(run.front),
        "front": [view.front[name] for name in view.columns],
        "frontIds": view.front["design"],
        "couldPick": len(view.designs),
        "checked": bool(checks),
        "modelHeadings": ["Model", *map(title, run.objectives), "Constraints"],
        "sweep": list(sweep.values()),
        "linesLeftOut": lines_left_out,
        "exportCommand": export_command(view),
    }


def _role(view: View, name: str) -> str:
    if name in view.senses:
        return "Objectives"
    return "Variables" if name in view.run.variables else "Other metrics"


def _change(view: View, row: Row, name: str) -> str:
    is_variable = name in view.run.variables
    if not view.run.case.search.baseline:
        return ""
    return change(name, view.baseline.get(name), row.get(name), as_difference=is_variable)


def _effects(view: View, row: Row) -> dict[str, Effect]:
    """Each objective's change in the verdict's words. The recommended design's are as stored."""
    design, verdict = row["design"], view.run.verdict
    if design == verdict.design:
        return {one.metric: one for one in verdict._words.effects}
    if design == BASELINE or view.evidence.yardstick is not Yardstick.BASELINE:
        return {}
    safety = view.safety.get(design)
    is_infeasible = reason(view, row) and not is_undecided(row)
    fails = bool(is_infeasible or view.evidence.broken(design) or (safety and safety.failure))
    changes = view.evidence.changes(view.run.row(design).to_dict())
    return {one.metric: effect(one, fails) for one in changes}


def _mark(view: View, row: Row) -> str:
    recommended = row["design"] == view.run.verdict.design and len(view.run.front) > 0
    own = text(row.get("mark")) or "baseline" * (
        row["design"] == BASELINE and view.run.case.search.baseline
    )
    return "; ".join(filter(None, ["recommended" * recommended, own]))


def _mesh(case: Case) -> dict[str, Any]:
    """A rotor for rotor.js: each solid's rings of points, in whole steps of `unit` metres."""
    rotor = case.rotor
    prismatic = Blade(rotor).uniform and not rotor.helix
    stations = 2 if prismatic else max(_MESH_STATIONS // rotor.tiers, 3)
    solids = rotor_solids(case, stations, _MESH_CHORD_POINTS)
    unit = max(rotor.radius, rotor.height) / _MESH_STEPS
    return {
        "blades": rotor.blades,
        "unit": unit,
        "solids": [
            {
                "part": part,
                "ring": rings.shape[1],
                "points": np.rint(rings / unit).astype(int).ravel(),
            }
            for part, rings in solids.arm + solids.shaft
        ],
    }


def _repeat(view: View) -> dict[str, Any]:
    info = view.run.info
    keys = ["status", "stopped_by", "evaluations", "seconds"]
    keys += [] if view.is_sweep else ["algorithm", "seed", "generations"]
    facts = {key.replace("_", " "): info[key] for key in keys if info.get(key) is not None}
    if isinstance(facts.get("seconds"), float):
        facts["seconds"] = shown(float(f"{facts['seconds']:.2g}"))
    as_today = view.run._plan.ranking is ranking_of(info["kind"], view.run.case)
    rule = "" if as_today else " --set search.robust=least-gain"
    return {
        "name": view.name,
        "command": f"womba {info['kind']} case.toml --out again{rule}",
        "facts": facts,
        "readings": [str(line) for line in info.get("readings", [])],
        "functions": info.get("functions", []),
        "versions": ", ".join(f"{name} {v}" for name, v in info.get("versions", {}).items()),
        "files": sorted(path.name for path in (view.run.folder / "files").glob("*")),
        "case": DataFile(view.run.folder / "case.toml").text(),
    }


def _plain(value: Any) -> Any:
    """Data that JSON can hold, with six figures to a number and null for NaN."""
    if isinstance(value, float):
        return float(f"{value:.6g}") if math.isfinite(value) else None
    if isinstance(value, np.ndarray) and value.dtype.kind == "i":
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        value = {key: item for key, item in vars(value).items() if not _is_unset(item)}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return None if value is pd.NA else value


def _is_unset(item: object) -> bool:
    return isinstance(item, str | bool | float | tuple) and not item
