"""A run's verdict, decided and worded once for the terminal, the report, notebooks and run.json."""

import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from womba import _notebook as notebook
from womba._search.problem.plan import BASELINE, IN_THE_VERDICT, limits
from womba._search.problem.variables import Variable
from womba._search.results.evidence import Change, Evidence, Row, are_rivals
from womba._trust.credible import FINER_MESH, OWN_MODEL, under
from womba._turbine.power_table import power_table, usual_winds
from womba._words import safety as safety_words
from womba._words import turbine as turbine_words
from womba._words.labels import (
    as_sentence,
    as_typed,
    change,
    is_margin,
    is_number,
    readable,
    shown,
    title,
    with_unit,
)

_COLUMNS = ("metric", "gain", "least", "greatest", "low", "high", "confidence")
_MESH_SLACK = 0.02  # of a limit
_WIDTH, _MOST_EDITS, _MOST_POINTS = 100, 8, 9


class Effect(NamedTuple):
    """A change in one objective, in words. `tone` is "better", "worse" or "", for its colour."""

    metric: str
    figures: str  # "0.301 to 0.351"
    amount: str = ""  # "+17 %"
    words: str = ""  # "a likely gain"
    doubt: str = ""
    tone: str = ""


@dataclass(frozen=True)
class Verdict:
    """What a run recommends, and how far to believe it. Print it, or show it in a notebook.

    Attributes
    ----------
    status : str
        "better", "trade-off", "keep", "fails" or "infeasible"; see docs/campaigns.md.
    design : int
        The id of the design that it is about. If none is feasible, the nearest.

    Examples
    --------
    >>> run.verdict.changes.metric.tolist() == list(run.objectives)
    True
    """

    status: str
    design: int
    _headline: str
    _safety: list[str]
    _edits: list[str]
    _effects: list[Effect]
    _advice: list[str]
    _changes: list[dict[str, Any]]

    @property
    def changes(self) -> pd.DataFrame:
        """A row for each objective. A figure that was not worked out is NaN.

        `gain` is a share of the baseline's value, and positive for the better. `least` and
        `greatest` are over the credible models, and `low` and `high` the ends of its 80 % band.
        `confidence` is "sure", "likely" or "unclear".
        """
        table = pd.DataFrame(self._changes, columns=list(_COLUMNS))
        return table.astype(dict.fromkeys(_COLUMNS[1:-1], float))

    @property
    def text(self) -> str:
        """The verdict in words, on one screen."""
        lines = []
        for heading, section in _sections(self):
            lines += [heading] * bool(heading)
            lines += [_wrapped(line, "  " * bool(heading)) for line in section]
        return "\n".join(lines).replace("−", "-")

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        lines = [line for heading, section in _sections(self) for line in (heading, *section)]
        return notebook.block(self._headline, notebook.paragraphs(lines[2:]))


def as_json(verdict: Verdict) -> dict[str, Any]:
    """What run.json holds under "verdict"."""
    parts = {key.lstrip("_"): value for key, value in asdict(verdict).items()}
    return parts | {"effects": [one._asdict() for one in verdict._effects], "text": verdict.text}


def from_json(stored: dict[str, Any]) -> Verdict:
    """The inverse of `as_json`."""
    status, design, headline = stored["status"], int(stored["design"]), str(stored["headline"])
    safety, edits, advice = ([*map(str, stored[key])] for key in ("safety", "edits", "advice"))
    effects = [Effect(**one) for one in stored["effects"]]
    return Verdict(status, design, headline, safety, edits, effects, advice, stored["changes"])


def warning_of(verdict: Verdict) -> str:
    """What a script that never prints the verdict must still be told, or ""."""
    if verdict.status not in ("fails", "infeasible"):
        return ""
    lead = "no design is feasible"
    if verdict.status == "fails":
        breaks = "would break" in verdict._headline
        lead = f"the recommended design {'would break' if breaks else 'breaks a constraint'}"
    return f"{lead}. {' '.join(verdict._safety + verdict._advice)}".replace("−", "-")


def other_warnings(warnings: list[str]) -> list[str]:
    """Those of a run that its verdict does not cover."""
    return [text for text in warnings if not re.match(IN_THE_VERDICT, text)]


def confidence(one: Change) -> str:
    """In the sign of a gain or a loss: "sure", "likely" or "unclear"."""
    if one.gain * one.low > 0 and one.gain * one.high > 0:
        return "sure"
    agree = one.least > 0 if one.gain > 0 else one.gain < 0 and one.greatest < 0
    return "likely" if agree else "unclear"


def decide(evidence: Evidence, row: Row | None) -> Verdict:
    """The verdict on the recommended design's row. None stands for no feasible design."""
    if row is None:
        nearest = evidence.run.nearest
        design = int(nearest["design"])
        safety = [f"The nearest is {_name(design)}: {_reason(evidence, nearest['reason'])}."]
        advice = ["Ease the constraints, or widen the ranges in [variables]."]
        return Verdict("infeasible", design, "No design is feasible.", safety, [], [], advice, [])
    design, changes = int(row["design"]), evidence.changes(row)
    structure, breaks = _structure(evidence, design)
    broken = _broken_constraints(evidence, design)
    unchanged = all(one.gain == 0 for one in changes)
    if breaks or broken:
        status = "fails"
    elif unchanged and evidence.baseline["violation"] == 0:
        status = "keep"
    else:
        status = "trade-off" if any(one.gain < 0 for one in changes) else "better"
    safety = [*structure, *broken] if breaks else [*broken, *structure, *_turbine(evidence, design)]
    compared = are_rivals(evidence.run) and design != BASELINE and status != "keep"
    effects = [effect(one, status == "fails") for one in changes if compared]
    headline = _headline(evidence, status, design, changes, breaks)
    advice = list(_advice(evidence, status, design, changes, breaks))
    table = [
        {key: _or_none(getattr(one, key)) for key in _COLUMNS[:-1]}
        | {"confidence": confidence(one)}
        for one in changes
    ]
    return Verdict(status, design, headline, safety, _edits(evidence, row), effects, advice, table)


def effect(one: Change, fails: bool = False) -> Effect:
    """One objective in words. The gains of a design that `fails` get no praise."""
    name, level = one.metric, confidence(one)
    after, amount = with_unit(shown(one.after, name), name), change(name, one.before, one.after)
    if not math.isfinite(one.gain):
        return Effect(name, after)
    if one.gain == 0:
        return Effect(name, after, words="no change")
    figures = f"{shown(one.before, name)} to {after}"
    if fails and one.gain > 0:
        return Effect(name, figures, amount, "on paper only")
    words = f"{'an' if level == 'unclear' else 'a'} {level} {'gain' if one.gain > 0 else 'loss'}"
    tone = "worse" if one.gain < 0 else "better" if one.least > 0 else ""
    return Effect(name, figures, amount, words, _doubt(one) if one.modelled else "", tone)


def _sections(verdict: Verdict) -> list[tuple[str, list[str]]]:
    effects = [
        f"{title(one.metric)}: {', '.join(filter(None, [one.figures, one.amount]))}"
        + (f": {one.words}" if one.words else "")
        + (f". {one.doubt}." if one.doubt else ".")
        for one in verdict._effects
    ]
    sections = [
        ("", [verdict._headline, *verdict._safety]),
        ("What changed:", verdict._edits),
        ("What that does:", effects),
        ("", verdict._advice),
    ]
    return [(heading, lines) for heading, lines in sections if lines]


def _wrapped(line: str, indent: str) -> str:
    """A number stays on one line with its per cent sign."""
    wrapper = textwrap.TextWrapper(_WIDTH, indent, indent + "  ", break_on_hyphens=False)
    wrapper.break_long_words = False
    return wrapper.fill(line.replace(" %", "\0%")).replace("\0", " ")


def _headline(
    evidence: Evidence, status: str, design: int, changes: list[Change], breaks: bool
) -> str:
    name = _name(design).capitalize()
    if status == "fails":
        return f"{name} {'would break' if breaks else 'breaks a constraint'}: do not build it."
    if not are_rivals(evidence.run):
        return f"{name} holds."
    if status == "keep":
        return "Keep the baseline. It holds, and no design that was tried is worth the change."
    if evidence.baseline["violation"] != 0:
        return f"{name} holds and meets the constraints, which the baseline does not."
    if status == "trade-off":
        return f"{name} holds. It is a trade-off: better in one way and worse in another."
    trusted = any(confidence(one) != "unclear" for one in changes if one.gain > 0)
    return f"{name} holds, and {'is' if trusted else 'may be'} better than the baseline."


def _structure(evidence: Evidence, design: int) -> tuple[list[str], bool]:
    """The structural check under the model that is worst for it, and whether it fails."""
    try:
        found = evidence.structures(design)
        margins = {model: one.check.worst().margin for model, one in found.items()}
    except (ValueError, ArithmeticError) as error:
        return [f"Its structure could not be checked: {_reason(evidence, str(error))}."], True
    model = min(margins, key=margins.__getitem__)
    if margins[OWN_MODEL] < 0:
        return [safety_words.failure(found[OWN_MODEL])], True
    if margins[model] < 0:
        return [f"It fails {under(model)}. {safety_words.failure(found[model])}"], True
    scope = " under every credible model" * (len(found) > 1)
    closest = safety_words.in_words(found[model].check.worst())
    return [f"It passes the structural check{scope}. Nearest to its limit is {closest}."], False


def _turbine(evidence: Evidence, design: int) -> list[str]:
    """Its resonances, any fault of its load, its start if that was asked, and a missing brake."""
    own = evidence.structures(design)[OWN_MODEL]
    case, lines = own.case, [safety_words.crossings(own, brief=True)]
    if case.generator.given:
        lines += turbine_words.load_remarks(case, power_table(own, usual_winds(case)), brief=True)
        lines.append(turbine_words.full_battery(evidence.run.case))
    if case.generator.given or "start_wind_m_s" in evidence.run.metrics:
        lines.append(turbine_words.start(own))
    lines += [turbine_words.without_brake(own), safety_words.left_out(own)]
    return [as_sentence(line) for line in lines if line]


def _broken_constraints(evidence: Evidence, design: int) -> list[str]:
    """One model's reasons are enough to act on. The others are named."""
    if not (broken := evidence.broken(design)):
        return []
    (first, reason), *others = broken.items()
    also = f" It also breaks one {' and '.join(under(m) for m, _ in others)}." if others else ""
    return [f"{_capital(under(first))}, {_reason(evidence, reason)}.{also}"]


def _edits(evidence: Evidence, row: Row) -> list[str]:
    """A line for each variable that differs from the baseline's."""
    listed = row["on_bound"].split("; ") if isinstance(row.get("on_bound"), str) else []
    on_bound = dict(part.rsplit("=", 1) for part in listed if part)
    whose = "the grid's" if evidence.run.info["kind"] == "sweep" else "its"
    lines = []
    for variable in evidence.run._variables if row["design"] != BASELINE else ():
        before, after = _value(variable, evidence.baseline, True), _value(variable, row, False)
        if any(evidence.baseline.get(name) != row[name] for name in variable.columns):
            sides = dict.fromkeys(on_bound[name] for name in variable.columns if name in on_bound)
            reach = "reaches" if variable.points else "at"
            note = f" ({reach} {whose} {' and '.join(sides)})" if sides else ""
            lines.append(f"{variable.path}: {before} to {with_unit(after, variable.path)}{note}")
    if len(lines) > _MOST_EDITS:
        lines[_MOST_EDITS - 1 :] = [f"and {len(lines) - _MOST_EDITS + 1} more, in its case file"]
    return lines


def _value(variable: Variable, row: Row, typed: bool) -> str:
    """A curve is given by its points, from bottom to top, or by their range if there are many."""
    cells: list[Any] = [row.get(name) for name in variable.columns]
    texts = [as_typed(cell) if typed or variable.choices else shown(cell) for cell in cells]
    if len(set(texts)) == 1:
        return texts[0]
    if len(cells) > _MOST_POINTS and all(map(is_number, cells)):
        return f"a curve between {shown(min(cells))} and {shown(max(cells))}"
    return f"[{', '.join(texts)}]"


def _doubt(one: Change) -> str:
    """What the credible models and the band make of a change, in the terms of `change`."""
    parts = []
    in_units = is_margin(one.metric) or min(map(min, one.by_model.values())) <= 0
    if math.isfinite(one.greatest):
        pairs = sorted(
            one.by_model.values(), key=lambda p: p[1] - p[0] if in_units else p[1] / p[0]
        )
        ends = (change(one.metric, *pairs[k], as_difference=in_units) or "0" for k in (0, -1))
        parts.append(f"models give {_span(*ends)}")
    if math.isfinite(one.low):
        rises = sorted(end if one.sense == "max" else -end for end in (one.low, one.high))
        digits = int(rises[1] - rises[0] < 0.04)
        ends = (
            change(one.metric, 0.0, rise * abs(one.before)) or "0"
            if in_units
            else f"{100 * rise:+z.{digits}f} %".replace("-", "−")
            for rise in rises
        )
        parts.append(f"80 % band {_span(*ends)}")
    if not parts:
        return "Every model gives a gain" if one.least > 0 else "Not checked under every model"
    return _capital("; ".join(parts))


def _span(low: str, high: str) -> str:
    if low == high:
        return low
    return f"{low.removesuffix(' %') if high.endswith(' %') else low} to {high}"


def _advice(
    evidence: Evidence, status: str, design: int, changes: list[Change], breaks: bool
) -> Iterator[str]:
    run, baseline = evidence.run, evidence.baseline
    if run.info["status"] != "finished":
        yield "The run is not finished: this is what it has so far. Go on with --resume."
    own_failure = breaks and not evidence.holds(design, OWN_MODEL)
    constrained = "safety_margin" in run.case.constraints
    if own_failure or (breaks and not constrained):
        yield f"{safety_words.mend(constrained)}."
    if not are_rivals(run):
        yield "The designs met different conditions, so they are not ranked against the baseline."
        return
    if baseline["violation"] != 0:
        yield f"The baseline is infeasible: {_reason(evidence, baseline['reason'])}."
    elif status == "fails" and not evidence.broken(BASELINE) and evidence.holds(BASELINE):
        yield "The baseline holds, and meets the constraints."
    yield from _on_a_finer_mesh(evidence, design, changes) if status != "fails" else ()
    in_doubt = (status == "fails" and not own_failure) or any(
        c.gain > 0 >= c.least for c in changes
    )
    if design == BASELINE or status == "keep":
        for rival, one in islice(_passed_over(evidence), 1):
            in_doubt, amount = True, change(one.metric, one.before, one.after)
            yield f"Design {rival} gives {amount} in {one.metric}, but not under every model."
    if status == "keep" and not in_doubt and len(run.objectives) > 1 and len(run.front) > 1:
        yield "Every gain costs more in another objective. If one matters most, see the front."
    if in_doubt and run.info["kind"] == "optimize" and not run._robust:
        yield "To search for a design that every model agrees on, set robust = true in [search]."
    elif in_doubt and run.info["kind"] == "sweep":
        yield "For a design that every model agrees on, optimize with robust = true in [search]."


def _on_a_finer_mesh(evidence: Evidence, design: int, changes: list[Change]) -> Iterator[str]:
    """A search can profit from a coarse mesh. A design that sits on a limit may just cross it."""
    before, after = (evidence.under(number, FINER_MESH) for number in (BASELINE, design))
    if before is None or after is None:
        return
    mend = "Raise model.slices and model.streamtubes."
    for one in changes:
        kept = (after[one.metric] - before[one.metric]) * (one.after - one.before) > 0
        if one.gain > 0 and not kept and confidence(one) != "unclear":
            yield f"On a finer mesh, the gain in {one.metric} is lost. {mend}"
    if any(limit.excess(after[limit.metric]) > _MESH_SLACK for limit in limits(evidence.run.case)):
        yield f"On a finer mesh, {_reason(evidence, after['reason'])}. {mend}"


def _passed_over(evidence: Evidence) -> Iterator[tuple[int, Change]]:
    """The gains that are lost under a credible model, of designs that look better on balance."""
    for row in evidence.run.front.to_dict("records"):
        changes = evidence.changes(row) if evidence.is_checked(row["design"]) else []
        if sum(one.gain for one in changes) > 0:
            yield from ((row["design"], one) for one in changes if one.gain > 0 >= one.least)


def _reason(evidence: Evidence, reason: str) -> str:
    return readable(reason).replace(f"{evidence.run.folder}/", "").rstrip(".")


def _name(design: int) -> str:
    return "the baseline" if design == BASELINE else f"design {design}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _or_none(cell: Any) -> Any:
    """JSON has no NaN."""
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell
