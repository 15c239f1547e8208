"""Put a run's decision into words."""

import math
from collections.abc import Iterator
from typing import Any

from womba._case.study import senses
from womba._judgement.assessment import BASELINE
from womba._judgement.decision import Decision, Edit, OffPeak, Structure, Yardstick
from womba._words import safety, turbine
from womba._words.effects import Effect, effect, own_figure, price_of
from womba._words.labels import (
    as_sentence,
    as_typed,
    capital,
    change,
    design_name,
    is_number,
    joined,
    shown,
    under,
    with_unit,
)
from womba._words.reasons import readable_breach, readable_reason
from womba._words.wording import Wording

_MOST_EDITS, _MOST_POINTS = 8, 9
_UNASKED_WARNING = "the recommended design would not hold; the sweep ignores its structure"
_FINER = "Raise model.slices and model.streamtubes."


def in_words(decision: Decision) -> Wording:
    """Every sentence of a verdict."""
    if decision.structure is None:
        return _nothing_feasible(decision)
    breaks, condemns = decision.breaks, decision.is_ruled_out
    compares = decision.yardstick is Yardstick.BASELINE
    structure, broken = list(_structure(decision, decision.structure)), _broken(decision)
    lines = [*structure, *broken] if breaks else [*broken, *structure]
    lines += _off_peak(decision.off_peak)
    advice = list(_advice(decision, decision.structure, breaks))
    if condemns:
        lead = f"the recommended design {'would break' if breaks else 'breaks a constraint'}"
        warning = _warning(lead, [*lines, *advice])
    else:
        warning = "" if decision.structure.holds else _UNASKED_WARNING
    heading = "What that does" if compares else "What it gives"
    return Wording(
        _headline(decision, breaks),
        lines,
        _edits(decision),
        _effects(decision, condemns),
        advice,
        "What changed" if decision.case.search.baseline else "What to build",
        heading + ", as the mean of the credible models" * decision.shows_means,
        compares,
        condemns,
        warning,
    )


def _nothing_feasible(decision: Decision) -> Wording:
    assert decision.fault is not None
    nearest = f"The nearest is {_name(decision)}: {readable_reason(decision.fault).rstrip('.')}."
    if decision.limits:
        lead = "no feasible design that was tried meets the limits"
        advice = "Ease the limits, or search again with them in [constraints]."
    else:
        lead = "no design is feasible"
        advice = "Ease the constraints, or widen the ranges in [variables]."
    warning = _warning(lead, [nearest, advice])
    return Wording(as_sentence(lead), [nearest], advice=[advice], condemns=True, warning=warning)


def _warning(lead: str, sentences: list[str]) -> str:
    return f"{lead}. {' '.join(sentences)}".replace("−", "-")


def _name(decision: Decision, design: int | None = None) -> str:
    number = decision.design if design is None else design
    return design_name(number, decision.case.search.baseline)


def _headline(decision: Decision, breaks: bool) -> str:
    name, changes = capital(_name(decision)), decision.changes
    if breaks or decision.broken:
        return f"{name} {'would break' if breaks else 'breaks a constraint'}: do not build it."
    # A sweep that asks nothing of the structure has its one line on that below.
    holds = decision.asks_of_structure
    match decision.yardstick:
        case Yardstick.UNLIKE_CONDITIONS:
            return f"{name} holds." if holds else f"{name} has the grid's best figures."
        case Yardstick.NOTHING:
            return f"{name} {'holds and ' * holds}meets the constraints."
        case Yardstick.INFEASIBLE_BASELINE:
            return (
                f"{name} {'holds and ' * holds}meets the constraints, which the baseline does not."
            )
    if all(one.gain == 0 for one in changes):
        start = "It holds, and no" if holds else "No"
        return f"Keep the baseline. {start} design that was tried is worth the change."
    if not any(one.gain > 0 for one in changes):
        return f"{name} {'holds, but ' * holds}is no better than the baseline in any objective."
    if (found := decision.off_peak) and found.loses and all(one.gain >= 0 for one in changes):
        return f"{name} {'holds, but ' * holds}gives less on its generator than the baseline."
    if any(one.gain < 0 for one in changes):
        return (
            f"{name} {'holds. It ' * holds}is a trade-off: better in one way and worse in another."
        )
    verb = "is" if any(one.is_trusted_gain for one in changes) else "may be"
    return f"{name} {'holds, and ' * holds}{verb} better than the baseline."


def _structure(decision: Decision, structure: Structure) -> Iterator[str]:
    """The structural check under the model that is worst for it, and remarks on the turbine."""
    check, error = structure
    if not decision.asks_of_structure:
        if not structure.holds:
            why = f" (margin {check.worst.margin:+.2f})" if check else ""
            yield f"The structure, which the sweep ignores, would not hold{why}: run womba check."
        return
    if check is None:
        yield f"Its structure could not be checked: {error.rstrip('.')}."
        return
    own, case = check.design, check.design.case
    tells_of_start = case.generator.given or decision.asks_of_start
    if not check.holds:
        lines = [safety.failure(check if check.own.holds else check.own)]
    else:
        scope = " in every condition and" * bool(case.conditions) + " under every credible model"
        closest = safety.in_words(check.worst)
        yield f"It passes the structural check{scope}. Nearest to its limit is {closest}."
        lines = [safety.crossings(own, brief=True)]
        lines += [*safety.load_cautions(own), turbine.full_battery(decision.case)]
        lines.append(turbine.start(own, only_trouble=not tells_of_start))
        lines += [safety.without_brake(check), safety.left_out(own)]
    yield from (as_sentence(line) for line in lines if line)


def _off_peak(found: OffPeak | None) -> list[str]:
    if found is None:
        return []
    verb = "are" if len(found.objectives) > 1 else "is"
    value = f"goes from {shown(found.before)} to" if math.isfinite(found.before) else "is"
    return [
        f"On a generator, {joined(found.objectives)} {verb} not at the running point: the load may "
        f"never let the rotor reach its best speed. Here {found.output} {value} "
        f"{shown(found.after)}; maximize that instead."
    ]


def _broken(decision: Decision) -> list[str]:
    """One model's reasons are enough to act on. The others are named."""
    if not decision.broken:
        return []
    (first, fault), *others = decision.broken.items()
    also = f" It also breaks one {' and '.join(under(m) for m, _ in others)}." if others else ""
    return [f"{capital(under(first))}, {readable_reason(fault).rstrip('.')}.{also}"]


def _edits(decision: Decision) -> list[str]:
    lines = [_edit(one, "the grid's" if decision.is_sweep else "its") for one in decision.edits]
    if len(lines) > _MOST_EDITS:
        lines[_MOST_EDITS - 1 :] = [f"and {len(lines) - _MOST_EDITS + 1} more, in its case file"]
    return lines


def _edit(edit: Edit, whose: str) -> str:
    before = f"{_value(edit.before, True)} to " if edit.before else ""
    reach = "reaches" if len(edit.after) > 1 else "at"
    note = f" ({reach} {whose} {' and '.join(edit.bounds)})" if edit.bounds else ""
    return f"{edit.path}: {before}{with_unit(_value(edit.after, edit.is_choice), edit.path)}{note}"


def _value(cells: list[Any], typed: bool) -> str:
    """A curve is given by its points, from bottom to top, or by their range if there are many."""
    texts = [as_typed(cell) if typed else shown(cell) for cell in cells]
    if len(set(texts)) == 1:
        return texts[0]
    if len(cells) > _MOST_POINTS and all(map(is_number, cells)):
        return f"a curve between {shown(min(cells))} and {shown(max(cells))}"
    return f"[{', '.join(texts)}]"


def _effects(decision: Decision, condemns: bool) -> list[Effect]:
    match decision.yardstick:
        case Yardstick.UNLIKE_CONDITIONS:
            return []
        case Yardstick.BASELINE:
            changed = any(one.gain for one in decision.changes)
            return [effect(one, condemns) for one in decision.changes if changed]
    return [own_figure(one) for one in decision.changes]


def _advice(decision: Decision, structure: Structure, breaks: bool) -> Iterator[str]:
    if not decision.is_finished:
        yield "The run is not finished: this is what it has so far. Go on with --resume."
        if decision.undecided:
            yield f"{decision.undecided:,} designs await checks that womba choose would make."
    constrained = not {"safety_margin", "overall_margin"}.isdisjoint(decision.case.constraints)
    if breaks and not (structure.holds_under_own_model and constrained):
        yield f"{safety.mend(constrained)}."
    if decision.yardstick is Yardstick.UNLIKE_CONDITIONS:
        yield "The designs met different conditions, so they are not ranked against the baseline."
    yield from _how_chosen(decision)
    if decision.baseline_fault:
        yield f"The baseline is infeasible: {readable_reason(decision.baseline_fault).rstrip('.')}."
    if decision.sound_alternative == BASELINE:
        yield f"{capital(_name(decision, BASELINE))} holds, and meets the constraints."
    elif decision.sound_alternative is not None:
        yield f"The next best that does not fail is design {decision.sound_alternative}."
    for name in decision.lost_on_finer_mesh:
        yield f"On a finer mesh, the gain in {name} is lost. {_FINER}"
    if breaches := decision.broken_on_finer_mesh:
        yield f"On a finer mesh, {'; '.join(map(readable_breach, breaches))}. {_FINER}"
    if decision.passed_over:
        rival, one = decision.passed_over
        amount = change(one.metric, one.before, one.after)
        yield f"Design {rival} gives {amount} in {one.metric}, but not under every model."
    if decision.is_in_doubt and not decision.is_robust:
        how = "optimize with" if decision.is_sweep else "set"
        yield f"To rank designs under every credible model, {how} robust = true in [search]."


def _how_chosen(decision: Decision) -> Iterator[str]:
    """The limits and the weights; without weights, the price of the best in each objective."""
    sides = (
        f"{name} {'≤' if sign > 0 else '≥'} {as_typed(at)}" for name, at, sign in decision.limits
    )
    within = (
        f"the designs tried that have {joined(list(sides))}"
        if decision.limits
        else "the designs tried"
    )
    objectives = senses(decision.case)
    if decision.weights:
        weights = [f"{name} = {decision.weights.get(name, 0):g}" for name in objectives]
        yield f"It is the best of {within}, by the weights {joined(weights)}."
    elif decision.limits:
        yield f"It is chosen from {within}."
    if decision.baseline_scores_more:
        yield "The baseline, which is not among them, is better by these weights."
    is_steered = bool(decision.weights or decision.limits)
    has_baseline = decision.case.search.baseline
    if prices := [
        text for one in decision.prices if (text := price_of(one, objectives, has_baseline))
    ]:
        yield "It is a compromise. For another, run womba choose with weights or limits."
        yield from prices
    elif (
        decision.status == "keep"
        and len(objectives) > 1
        and not (decision.is_in_doubt or is_steered)
    ):
        yield "For a design that gains in one objective and loses in another, run womba choose."
