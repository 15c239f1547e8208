"""The top section of the HTML report: the run's verdict, and the recommended design."""

from typing import Any

from womba._case.study import Bounds
from womba._disk import as_argument
from womba._judgement.assessment import BASELINE
from womba._report.particulars import particulars
from womba._report.view import Row, View
from womba._search.problem.variables import is_condition
from womba._search.stored.old_warnings import other_warnings
from womba._words.effects import Effect, legend
from womba._words.labels import (
    as_sentence,
    as_typed,
    is_number,
    label,
    meaning,
    shown,
    title,
    unit,
)
from womba._words.reasons import readable_reason


def answer(view: View) -> dict[str, Any]:
    """The template's data for one run's top section."""
    run, row, own = view.run, view.subject, view.baseline
    words, has_baseline = run.verdict._words, run.case.search.baseline
    drawn = ({BASELINE: own} if has_baseline else {}) | {row["design"]: row}
    effects = {one.metric: one for one in words.effects}
    solved = not isinstance(view.curves(row), str)
    return {
        "name": view.name,
        "design": row["design"],
        "failed": words.condemns,
        "headline": words.headline,
        "safety": words.safety,
        "edits": words.edits,
        "edits_heading": words.edits_heading,
        "effects_heading": words.effects_heading * bool(words.edits or words.effects),
        "has_baseline": has_baseline,
        "compares": words.compares,
        "legend": legend(words.effects, words.compares),
        "advice": words.advice,
        "particulars": particulars(run.design(row["design"])) if solved else [],
        "facts": _facts(view),
        "objectives": [_objective(view, name, effects.get(name)) for name in run.objectives],
        "others": [
            _line(view, name)
            for name in run.metrics
            if name not in run.objectives or name in run.case.constraints
        ],
        "rotors": [k for k, design in drawn.items() if not isinstance(view.curves(design), str)],
        "export": f"{export_command(view)} {row['design']}",
        "warnings": _warnings(view),
    }


def text(cell: object) -> str:
    """A text cell's content, or "" for a blank, which pandas reads as NaN."""
    return cell if isinstance(cell, str) else ""


def reason(view: View, row: Row) -> str:
    """Why a design is infeasible, or ""."""
    return readable_reason(view.evidence.fault(view.run.row(row["design"]).to_dict()))


def cell(view: View, row: Row, name: str) -> str:
    """A design's value as text, never rounded onto the wrong side of its constraint."""
    bounds, value = view.run.case.constraints.get(name), row.get(name)
    if name in view.run.variables and (view.is_sweep or row["design"] == BASELINE):
        return as_typed(value)
    limits = [limit for limit in (bounds.min, bounds.max) if limit is not None] if bounds else []
    if not (limits and is_number(value)):
        return shown(value, name)
    return shown(value, name, beside=min(limits, key=lambda limit: abs(limit - row[name])))


def export_command(view: View) -> str:
    """The command that exports a design of the run, without the id at its end."""
    path = view.run.folder  # a page is passed around, so it holds no absolute path
    folder = path.name if path.is_absolute() else path.as_posix()
    return f"womba export {as_argument(folder)} --design"


def _facts(view: View) -> list[str]:
    run, tried = view.run, view.run.evaluations
    search = f"{'robust ' * run._plan.robust}{run.info.get('algorithm', '')} search"
    method = "sweep" if view.is_sweep else " ".join(search.split())
    counts = f"{len(tried):,} designs tried", f"{int(tried['feasible'].sum()):,} feasible"
    return [method, *counts, f"model {run.case.model.preset}"]


def _objective(view: View, name: str, effect: Effect | None) -> dict[str, Any]:
    said = ": ".join(filter(None, [effect.amount, effect.words])) if effect else ""
    return {
        **_line(view, name),
        "title": title(name),
        "unit": unit(name),
        "aim": "maximise" if view.run.objectives[name] == "max" else "minimise",
        "effect": said,
        "tone": effect.tone if effect else "",
        "doubt": effect.doubt if effect else "",
    }


def _line(view: View, name: str) -> dict[str, Any]:
    note, bad = _limit(view.run.case.constraints.get(name), view.subject.get(name))
    return {
        "label": label(name),
        "meaning": meaning(name),
        "value": cell(view, view.subject, name),
        "baseline": cell(view, view.baseline, name),
        "note": note,
        "bad": bad,
    }


def _limit(bounds: Bounds | None, value: Any) -> tuple[str, bool]:
    """A constraint in words, and whether the value breaks it."""
    if bounds is None:
        return "", False
    sides = (("≥", bounds.min, 1), ("≤", bounds.max, -1))
    given = [(symbol, bound, sign) for symbol, bound, sign in sides if bound is not None]
    met = is_number(value) and all(sign * (value - bound) >= 0 for _, bound, sign in given)
    limits = " and ".join(f"{symbol} {as_typed(bound)}" for symbol, bound, _ in given)
    return f"{'meets' if met else 'breaks'} {limits}", not met


def _warnings(view: View) -> list[str]:
    run = view.run
    found = other_warnings(run)
    if conditions := list(filter(is_condition, run.variables)):
        found.append(
            f"The conditions vary too ({', '.join(conditions)}), so a design may look better for "
            "its conditions and not for its rotor."
        )
    said = "\n".join(found)
    found += [text for text in view.cautions.get(view.subject["design"], []) if text not in said]
    if view.changes:
        changes = ", ".join(f"{key}={value}" for key, value in view.changes.items())
        found.append(f"Curves and drawings are with {changes}. Numbers and the front are as run.")
    return [as_sentence(warning.replace(f"{run.folder}/", "")) for warning in found]
