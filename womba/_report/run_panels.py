"""The plots of a whole run: convergence, a sweep's lines, and the cross-check."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from womba._case.keys import looks_like_a_key
from womba._errors import InputError, warn
from womba._judgement.assessment import LEAST_GAIN
from womba._report.panels import Panel, Panels, Series, overlay
from womba._report.style import BASELINE_COLOUR, COLOURS, colour
from womba._report.view import Row, View, varies
from womba._search.problem.plan import VERDICT_COLUMNS, Ranking
from womba._words.labels import as_typed, is_number, label, title, unit

_MAX_LINE_POINTS = 400
_MAX_SWEEP_PANELS = 6


def convergence_panels(views: Sequence[View]) -> Panels:
    """The progress of these searches, overlaid."""
    several = len(views) > 1
    panels = overlay([(v.name * several, colour(k), _progress(v)) for k, v in enumerate(views)])
    return {
        key: panel
        for key, panel in panels.items()
        if varies(np.concatenate([np.asarray(line.y, float) for line in panel.series]))
    }


def _progress(view: View) -> Panels:
    """The hypervolume and each objective's best so far, or the least violation so far."""
    run, tried = view.run, "Designs tried"
    if view.is_sweep:
        return {}
    if run.front.empty:
        violation = run.evaluations["violation"]
        least = violation.where(violation > 0).cummin().ffill().replace(np.inf, np.nan)
        changes = least[(least != least.shift()) | (least.index == least.index[-1])].dropna()
        line = Series(changes.index + 1, changes, "steps")
        return {"violation": Panel("Nearest to feasible", tried, "Violation", [line], False, "xy")}
    history, shown = run.history, dict(zip(run.objectives, run._plan.shown, strict=True))
    panels: Panels = {}
    style = "steps" if len(history) > 1 else "dots"
    for name in ("hypervolume", *run.objectives):
        if history[name].notna().any():
            words = f"Best {title(name)[:1].lower()}{title(name)[1:]}", label(name)
            key, values = name, history[shown.get(name, name)]
            if name == "hypervolume":
                words = "Hypervolume", "Share of its final value"
            elif run._plan.ranking is Ranking.LEAST_GAIN:
                # Under its own key, so that compared runs do not mix gains and values on one axis.
                key, words = name + LEAST_GAIN, (words[0], "Least gain (%)")
                values = 100 * history[key]
            line = Series(history["evaluations"], values, style)  # type: ignore[arg-type]
            panels[key] = Panel(words[0], tried, words[1], [line], from_zero="x")
    return panels


def sweep_panels(view: View) -> tuple[Panels, int]:
    """The `grid_panels` of a run, if it is a sweep."""
    if not view.is_sweep:
        return {}, 0
    metrics = [name for name in view.columns if name not in view.run.variables]
    return grid_panels(view.run.evaluations, view.run.variables, metrics, view.baseline)


def grid_panels(
    table: pd.DataFrame, variables: list[str], metrics: list[str], own: Row
) -> tuple[Panels, int]:
    """Metrics against a grid's longest axis of numbers, and how many lines were left out.

    There is a line for each combination of the other axes, and that of the baseline, `own`, is
    always one of them. The baseline itself is a dot on a dashed level.
    """
    numeric = [name for name in variables if table[name].dtype.kind in "if" and varies(table[name])]
    if not numeric:
        return {}, 0
    x = max(numeric, key=lambda name: table[name].nunique())
    others = [name for name in variables if name != x and table[name].nunique() > 1]
    group = table.groupby(others or np.zeros(len(table)), sort=False, dropna=False).ngroup()
    count, through_own = int(group.max()) + 1, _baseline_group(table[others], own, group)
    numbers = np.unique(np.linspace(0, count - 1, len(COLOURS) - 1).round())
    if through_own is not None:  # last, so that it is drawn on top, and in black
        numbers = np.append(np.delete(numbers, np.abs(numbers - through_own).argmin()), through_own)
    lines = []
    for number, ink in zip(numbers, COLOURS, strict=False):
        rows = table[group == number].sort_values(x)
        cells = [f"{key} = {as_typed(rows[key].iloc[0])} {unit(key)}" for key in others]
        name = ", ".join(cell.strip().replace(" °", "°") for cell in cells)
        if others and number == through_own:
            name, ink = f"{name} (as the baseline)", "#000000"
        lines.append((name, ink, rows.iloc[:: -(-len(rows) // _MAX_LINE_POINTS)]))
    panels = {}
    for metric in [name for name in metrics if varies(table[name])][:_MAX_SWEEP_PANELS]:
        series = [
            Series(rows[x], rows[metric], "marked" if len(rows) < 40 else "line", name, ink)
            for name, ink, rows in lines
        ]
        if is_number(level := own.get(metric, np.nan)):
            ends = [table[x].min(), table[x].max()]
            series.append(Series(ends, [level] * 2, "limit", "Baseline", BASELINE_COLOUR))
            if is_number(own.get(x)):
                series.append(Series([own[x]], [level], "dots", colour=BASELINE_COLOUR))
        panels[metric] = Panel(title(metric), label(x), label(metric), series)
    return panels, count - len(lines)


def _baseline_group(axes: pd.DataFrame, baseline: Row, group: "pd.Series[int]") -> int | None:
    """The combination of these axes that the baseline has, if the grid holds it."""
    same = np.ones(len(group), bool)
    for name, column in axes.items():
        own = baseline.get(str(name), np.nan)
        numeric = column.dtype.kind in "if" and is_number(own)
        same &= np.isclose(column, own, atol=0) if numeric else (column == own).to_numpy()
    return int(group[same].iloc[0]) if same.any() else None


def table_panels(table: pd.DataFrame) -> Panels:
    """The `grid_panels` of a table from `womba.sweep` or `womba.evaluate`."""
    names = [name for name in table.columns if isinstance(name, str)]
    variables = [name for name in names if looks_like_a_key(name)]
    others = (name for name in names if name not in (*variables, "design", *VERDICT_COLUMNS))
    metrics = [name for name in others if table[name].dtype.kind in "if"]
    # A choice may be a list or a table, which cannot be grouped by.
    texts = {name: table[name].astype(str) for name in variables if table[name].dtype == object}
    panels, left_out = grid_panels(table.assign(**texts), variables, metrics, {})
    if not panels:
        raise InputError(
            "the table has no metric that changes along a key of numbers, such as rotor.chord; "
            "give what womba.sweep or womba.evaluate returned, or a run or a case"
        )
    if left_out:
        warn(f"{left_out} more combinations of the table's other keys are not drawn")
    return panels


def check_panels(view: View) -> dict[int, Panels]:
    """For each checked design, the objectives and constraints that depend on the model."""
    checks, run = view.checks, view.run
    found: dict[int, Panels] = {design: {} for design in checks.designs}
    places = np.arange(len(checks.models))
    names = [model if model in checks.credible else f"({model})" for model in checks.models]
    for name in dict.fromkeys([*run.objectives, *run.case.constraints]):
        if not checks.varies(name):
            continue
        bounds = run.case.constraints.get(name)
        limits = [
            Series([limit] * 2, [-0.5, len(places) - 0.5], "limit")
            for limit in ((bounds.min, bounds.max) if bounds else ())
            if limit is not None
        ]
        # Beside the models' names, a phone has no room for the metric's name and the key.
        x = "; ".join(filter(None, [unit(name), "dashed: limit"])) if limits else label(name)
        for design, panels in found.items():
            dots = Series(checks.values(design, name).to_numpy(), places, "dots")
            series = [dots, *limits]
            panels[name] = Panel(title(name), x, "", series, x_margin=0.1, rows=names)
    return found
