"""The public `Verdict`: one answer for the terminal, the report, notebooks and run.json."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from womba import _notebook as notebook
from womba._judgement.decision import Decision
from womba._words.effects import Effect
from womba._words.verdict import in_words
from womba._words.wording import Wording

_COLUMNS = ("metric", "gain", "least", "greatest", "low", "high", "confidence")
_LATER_PARTS: dict[str, Any] = dict.fromkeys(("edits_heading", "effects_heading", "warning"), str)
_LATER_PARTS |= {"compares": bool, "condemns": bool}


@dataclass(frozen=True)
class Verdict:
    """What a run recommends, and how far to believe it. Print it, or show it in a notebook.

    Attributes
    ----------
    status : str
        "better", "trade-off", "keep", "found", "fails" or "infeasible"; see docs/choosing.md.
    design : int
        The id of the design that it is about. If none is feasible, the nearest.

    Examples
    --------
    >>> run.verdict.changes.metric.tolist() == list(run.objectives)
    True
    """

    status: str
    design: int
    _words: Wording
    _changes: list[dict[str, Any]]

    @property
    def changes(self) -> pd.DataFrame:
        """A row for each objective. A figure that was not worked out is NaN.

        `gain` is a share of the baseline's value, and positive for the better. In a robust run it
        is that of the credible models' mean. `least` and `greatest` are over those models, and
        `low` and `high` the ends of its 80 % band. `confidence` is "sure", "likely", "unclear" or,
        for a function of your own, "given".
        """
        table = pd.DataFrame(self._changes, columns=list(_COLUMNS))
        return table.astype(dict.fromkeys(_COLUMNS[1:-1], float))

    @property
    def text(self) -> str:
        """The verdict in words, on one screen."""
        return self._words.text

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        lines = [line for heading, section in self._words.sections for line in (heading, *section)]
        return notebook.block(self._words.headline, notebook.paragraphs(lines[2:]))


def verdict_on(decision: Decision) -> Verdict:
    """A decision, with its words."""
    table = [{key: _or_none(getattr(one, key)) for key in _COLUMNS} for one in decision.changes]
    return Verdict(decision.status, decision.design, in_words(decision), table)


def as_json(verdict: Verdict) -> dict[str, Any]:
    """What run.json holds under "verdict"."""
    words = verdict._words._asdict() | {
        "effects": [one._asdict() for one in verdict._words.effects]
    }
    parts = {"status": verdict.status, "design": verdict.design, **words}
    return parts | {"changes": verdict._changes, "text": verdict.text}


def from_json(stored: dict[str, Any]) -> Verdict:
    """The inverse of `as_json`. What an earlier release did not store has its default."""
    safety, edits, advice = ([*map(str, stored[key])] for key in ("safety", "edits", "advice"))
    later = {key: kind(stored[key]) for key, kind in _LATER_PARTS.items() if key in stored}
    later.setdefault("condemns", stored["status"] in ("fails", "infeasible"))
    effects = [Effect(**one) for one in stored["effects"]]
    words = Wording(str(stored["headline"]), safety, edits, effects, advice, **later)
    return Verdict(stored["status"], int(stored["design"]), words, stored["changes"])


def _or_none(cell: Any) -> Any:
    """JSON has no NaN."""
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell
