"""Summarise a run for the command line or a notebook: its counts, best designs and verdict."""

from typing import Any

import pandas as pd

from womba import _notebook as notebook
from womba._search.stored.old_warnings import other_warnings
from womba._search.stored.run import StoredRun
from womba._text.digits import rounded

_STOPPED = {"patience": "no more progress", "time_limit": "the time limit"}


def counts(run: StoredRun) -> str:
    """How many designs were tried, and why the search stopped if that was early."""
    text = f"{len(run.evaluations):,} designs tried, {len(run.front):,} on the front."
    if (reason := run.info.get("stopped_by")) in _STOPPED:
        text += f" Stopped after {run.info['generations']} generations: {_STOPPED[reason]}."
    return text


def shown_columns(run: StoredRun) -> list[str]:
    """The columns to compare designs by: in a robust run, means and worst values."""
    plan = run._plan
    shown = {limit.metric: plan.column_of(limit) for limit in plan.limits}
    shown |= zip(run.objectives, plan.shown, strict=True)
    return ["design", *run.variables, *(shown.get(name, name) for name in run.metrics)]


def run_html(run: StoredRun, best: dict[str, "pd.Series[Any]"], verdict: str) -> str:
    """For a notebook. `best` has the designs to show, by their marks, and `verdict` is HTML."""
    kind = "sweep" if run.info["kind"] == "sweep" else "search"
    heading = f"The {kind} in {run.folder}: {run.info['status']}"
    if run.evaluations.empty:
        return notebook.block(heading, notebook.paragraphs(["It holds no designs yet."]))
    names = shown_columns(run)
    rows = [[name, *(_cell(row.get(name)) for row in best.values())] for name in names]
    aims = [k for k, name in enumerate(names) if name in run._plan.shown]
    return notebook.block(
        heading,
        verdict,
        notebook.paragraphs([counts(run)]),
        notebook.table(["", *best], rows, marked=aims),
        notebook.paragraphs(f"Warning: {text}" for text in other_warnings(run)),
    )


def _cell(value: Any) -> str:
    if value is None or pd.isna(value):
        return "–"
    return rounded(value) if isinstance(value, float) else str(value)
