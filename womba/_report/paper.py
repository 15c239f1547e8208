"""Draw the report's static figures with matplotlib, for print."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from womba._arrays import Floats
from womba._judgement.assessment import BASELINE
from womba._report.panels import Panel, Panels, overlay
from womba._report.run_panels import check_panels, convergence_panels, sweep_panels
from womba._report.style import BASELINE_COLOUR, COLOURS, colour, literal, new_figure
from womba._report.view import NEAR_FRONT, View, shared_axes
from womba._search.stored.run import is_undecided
from womba._words.labels import is_number, label, shown

_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "filled": {},
    "marked": {"marker": "o", "markersize": 3.5},
    "steps": {"drawstyle": "steps-post"},
    "dots": {"marker": "o", "linestyle": "none"},
    "thin": {"linewidth": 0.7},
    "limit": {"linewidth": 1.0, "linestyle": "--"},
}
_MARKERS = "os^pvP*"
_MAX_LINES = 150


def run_figures(views: Sequence[View]) -> dict[str, Figure]:
    """Every figure that these runs have the data for, by name."""
    first = views[0]
    if len(views) == 1:
        subject = first.subject
        has_baseline = first.run.case.search.baseline
        chosen = [("Baseline", BASELINE_COLOUR, first, first.baseline)] * has_baseline
        if subject["design"] != BASELINE or not has_baseline:
            chosen.append((f"Design {subject['design']}", colour(0), first, subject))
    else:
        chosen = [
            (f"{view.name}, design {view.subject['design']}", colour(k), view, view.subject)
            for k, view in enumerate(views)
        ]
    curves = [(name, ink, view.curves(row)) for name, ink, view, row in chosen]
    figures = {"front": front_figure(views)}
    figures |= design_figures([(n, ink, c) for n, ink, c in curves if not isinstance(c, str)])
    groups = {"convergence": convergence_panels(views)}
    if len(views) == 1:
        checks = check_panels(first)
        groups["models"] = overlay([(n, c, checks.get(r["design"], {})) for n, c, _, r in chosen])
        groups["sweep"] = sweep_panels(first)[0]
        if len(first.designs) > 2 and len(first.parallel_axes) > 1:
            figures["parallel"] = parallel_figure(first)
    return figures | {name: panel_figure(panels) for name, panels in groups.items() if panels}


def design_figures(layers: Sequence[tuple[str, str, Panels]]) -> dict[str, Figure]:
    """The figures "blade" and "curves" of some designs, each with its name and colour."""
    if not layers:
        return {}
    panels = overlay(layers)
    blade = {key: panels[key] for key in ("shape", "planform")}
    for key, panel in panels.items():
        if panel.spanwise and any(np.ptp(np.asarray(line.x)) for line in panel.series):
            blade[key] = panel
    figures = {"blade": panel_figure(blade, columns=len(blade), size=(2.9, 4.0))}
    curves: Panels = {
        key: panels[key]
        for key in ("cp", "power", "stress", "envelope", "campbell", "match")
        if key in panels
    }
    return figures | {"curves": panel_figure(curves)}


def panel_figure(
    panels: Mapping[str, Panel], columns: int = 0, size: tuple[float, float] = (3.6, 2.9)
) -> Figure:
    """Panels side by side, over one legend. `size` is that of each, in inches."""
    columns = columns or (2 if len(panels) == 4 else min(len(panels), 3))
    rows = math.ceil(len(panels) / columns)
    figure, axes = new_figure(rows, columns)
    figure.set_size_inches(0.9 + size[0] * columns, 0.6 + size[1] * rows)
    named = {}
    for number, (ax, panel) in enumerate(zip(axes, panels.values(), strict=False)):
        for series in panel.series:
            ink = series.colour or COLOURS[0]
            (line,) = ax.plot(series.x, series.y, color=ink, **_STYLES[series.style])
            if panel.rows and ink == BASELINE_COLOUR:
                line.set_markersize(9)  # to show from behind a design's dot
            if series.style == "filled":
                ax.fill(series.x, series.y, color=ink, alpha=0.15, linewidth=0)
            if series.name:
                named[literal(series.name)] = line
        ax.set(xlabel=literal(panel.x), ylabel=literal(panel.y))
        ax.set_title(literal(panel.title), loc="left", fontsize="medium", fontweight="bold")
        ax.locator_params(nbins=5)
        ax.margins(x=0.05 + panel.x_margin)
        if panel.to_scale:
            ax.set_aspect("equal", adjustable="datalim")
        for name in panel.from_zero:
            low, high = getattr(ax.dataLim, f"interval{name}")
            if high > 0:
                ax.set(**{f"{name}lim": (min(low, 0), 1.05 * high)})
        if not panel.to_scale:
            _keep_above_zero(ax)
        if panel.rows:
            ax.set_yticks(range(len(panel.rows)), [literal(row) for row in panel.rows])
            ax.set_ylim(len(panel.rows) - 0.5, -0.5)
            ax.tick_params(labelleft=number % columns == 0)
    for ax in axes[len(panels) :]:
        ax.remove()
    _legend(figure, named)
    return figure


def _keep_above_zero(ax: Any) -> None:
    """Cut off the part of an axis's margin that would suggest a negative mass, say."""
    for name in "xy":
        low, high = getattr(ax, f"get_{name}lim")()
        if low < 0 <= getattr(ax.dataLim, f"interval{name}")[0] and high > 0:
            ax.set(**{f"{name}lim": (0, high)})


def _legend(figure: Figure, named: Mapping[str, Any]) -> None:
    if not named:
        return
    inches = [0.5 + 0.075 * len(name) for name in named]
    room = figure.get_figwidth()
    columns = len(named) if sum(inches) <= room else max(int(room / max(inches)), 1)
    spacing: dict[str, Any] = {"ncols": columns, "columnspacing": 1.0, "handletextpad": 0.4}
    figure.legend([*named.values()], [*named], loc="outside lower center", frameon=False, **spacing)


def front_figure(views: Sequence[View]) -> Figure:
    """Plot the fronts on the two most conflicting objectives. One run is coloured by a third."""
    x, y, *third = shared_axes(views)
    figure, (ax,) = new_figure()
    figure.set_size_inches(6.8, 5.0)
    named: dict[str, Any] = {}
    texts = any(view.cloud[x].dtype.kind not in "if" for view in views)

    def draw(name: str, rows: pd.DataFrame, **style: Any) -> Any:
        if not ({x, y} <= set(rows) and rows[[x, y]].notna().all(axis=1).any()):
            return None
        across = [literal(shown(cell)) for cell in rows[x]] if texts else rows[x].astype(float)
        named[literal(name)] = ax.scatter(across, rows[y].astype(float), **style)
        return named[literal(name)]

    if len(views) > 1:
        for k, view in enumerate(views):
            front = view.front[~view.beaten_in([x, y])]
            draw(view.name, front, marker=_MARKERS[k % 7], s=24, linewidth=0, color=colour(k))
    else:
        cloud, front = views[0].cloud, views[0].front
        feasible, skipped = cloud["feasible"].astype(bool), is_undecided(cloud)
        faint = {"rasterized": len(cloud) > 500, "s": 10}
        draw("Infeasible", cloud[~feasible & ~skipped], marker="x", c="#e6d2c5", lw=0.6, **faint)
        draw("Not fully checked", cloud[skipped], fc="none", ec="#c9ced4", lw=0.6, **faint)
        draw("Feasible", cloud[feasible], color="#b9c0c8", linewidth=0, **faint)
        tinted = bool(third) and len(front) > 1 and front[third[0]].dtype.kind in "if"
        beaten = views[0].beaten_in([x, y, *third[:tinted]])
        draw("Front in other objectives", front[beaten], s=18, fc="none", ec=colour(0), lw=0.8)
        front, edge = front[~beaten], {"s": 30, "ec": "#333", "lw": 0.4 * (len(front) < 100)}
        if tinted:
            dots = draw("Front", front, c=front[third[0]], cmap="viridis", **edge)
            figure.colorbar(dots, ax=ax, label=literal(label(third[0])))
        else:
            draw("Front", front, color=colour(0), **edge)
    ring = {"facecolor": "none", "linewidth": 1.5, "zorder": 3}
    for view in views:
        if view.run.case.search.baseline:
            draw("Baseline", pd.DataFrame([view.baseline]), marker="D", s=70, ec="#555", **ring)
        role = "Nearest to feasible" if view.front.empty else "Recommended"
        ink = "black" if len(views) > 1 else COLOURS[1]
        draw(role, pd.DataFrame([view.subject]), s=170, edgecolor=ink, **ring)
    if len(views) == 1 and not texts:
        kept = pd.DataFrame(views[0].designs)
        ax.set(xlim=_closer(ax.get_xlim(), kept[x]), ylim=_closer(ax.get_ylim(), kept[y]))
    if not texts:
        _keep_above_zero(ax)
    ax.set(xlabel=literal(label(x)), ylabel=literal(label(y)), axisbelow=True)
    _legend(figure, named)
    return figure


def _closer(limits: tuple[float, float], values: "pd.Series[Any]") -> tuple[float, float]:
    """Narrow axis limits to near these values, so that far-off poor designs do not stretch them."""
    room = NEAR_FRONT * (values.max() - values.min())
    if not room > 0:
        return limits
    floor = 0.0 if values.min() > 0 else -math.inf
    return max(limits[0], values.min() - room, floor), min(limits[1], values.max() + room)


def _wrapped(text: str) -> str:
    """An axis's name on short lines. A long key is broken after a dot."""
    lines = textwrap.fill(text.replace(".", ". ", 1), 13, break_long_words=False)
    return lines.replace(". ", ".", 1)


def parallel_figure(view: View) -> Figure:
    """Each design as a line across the objectives and the variables."""
    table = pd.DataFrame(view.designs[:_MAX_LINES])
    names = view.parallel_axes
    figure, (ax,) = new_figure()
    figure.set_size_inches(max(6.0, 1.0 + 1.15 * len(names)), 4.2)
    heights = []
    for place, name in enumerate(names):
        height, ticks = _scaled(table[name], name)
        heights.append(height)
        ax.plot([place, place], [0, 1], color="#555", linewidth=0.8)
        for level, text in ticks.items():
            shift, side = {0: (-0.03, "top"), 1: (0.03, "bottom")}.get(level, (0, "center"))  # type: ignore[call-overload]
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            ax.text(place, level + shift, literal(text), ha="center", va=side, size=9, bbox=box)
    lines = np.stack(np.broadcast_arrays(np.arange(len(names)), np.transpose(heights)), axis=-1)
    others = LineCollection(list(lines[2:]), color=COLOURS[0], alpha=0.35, linewidth=0.7)
    named: dict[str, Any] = {"Front" if view.runners_up.empty else "Designs": others}
    ax.add_collection(others)
    for row, line in zip(view.designs[:2], lines, strict=False):
        own = row["design"] == BASELINE
        if own and row is not view.subject and not view.run.case.search.baseline:
            continue
        own &= view.run.case.search.baseline
        style = {"color": "#333", "linestyle": "--"} if own else {"color": COLOURS[1]}
        named["Baseline" if own else f"Design {row['design']}"] = ax.plot(*line.T, lw=2, **style)[0]
    ax.set_xticks(range(len(names)), [literal(_wrapped(label(name))) for name in names])
    for text, name in zip(ax.get_xticklabels(), names, strict=True):
        text.set_fontweight("bold" if name in view.run.objectives else "normal")
    ax.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.12, 1.12), yticks=[])
    ax.tick_params(length=0, labelsize=9)
    ax.grid(False)
    ax.spines[:].set_visible(False)
    _legend(figure, named)
    return figure


def _scaled(column: "pd.Series[Any]", name: str) -> tuple[Floats, dict[float, str]]:
    """A column from 0 to 1, and the text at some of its heights."""
    if all(map(is_number, column.dropna())):
        values = column.to_numpy(float)
        low, high = column.astype(float).min(), column.astype(float).max()
        if not high > low:
            return values * 0 + 0.5, {0.5: shown(low, name)}
        return (values - low) / (high - low), {0: shown(low, name), 1: shown(high, name)}
    codes, kinds = pd.factorize(column.astype(str), sort=True)
    levels = np.linspace(0, 1, len(kinds)) if len(kinds) > 1 else np.array([0.5])
    return levels[codes], dict(list(zip(levels, kinds, strict=True))[:: 1 + len(kinds) // 12])
