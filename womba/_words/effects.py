"""A design's objectives in words: against the baseline, by themselves, or against another's."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from womba._judgement.decision import Price
from womba._judgement.gains import Change, Source
from womba._words.labels import (
    capital,
    change,
    design_name,
    is_margin,
    joined,
    shown,
    title,
    with_unit,
)

_FROM_A_FUNCTION = "as your function gives it"


class Effect(NamedTuple):
    """One objective in words. `tone` is "better", "worse" or "", for its colour."""

    metric: str
    figures: str  # "0.301 to 0.351"
    amount: str = ""  # "+17 %"
    words: str = ""  # "a likely gain"
    doubt: str = ""
    tone: str = ""


def effect(one: Change, fails: bool = False) -> Effect:
    """An objective against the baseline. The gains of a design that `fails` get no praise."""
    name, level = one.metric, one.confidence
    after, amount = with_unit(shown(one.after, name), name), change(name, one.before, one.after)
    if not math.isfinite(one.gain):
        return Effect(name, after)
    if one.gain == 0:
        return Effect(name, after, words="no change")
    figures, kind = f"{shown(one.before, name)} to {after}", "gain" if one.gain > 0 else "loss"
    if fails and one.gain > 0:
        return Effect(name, figures, amount, "on paper only")
    if level == "given":
        words = f"a {kind}, {_FROM_A_FUNCTION}"
    else:
        words = f"{'an' if level == 'unclear' else 'a'} {level} {kind}"
    tone = "worse" if one.gain < 0 else "better" if one.is_trusted_gain else ""
    return Effect(name, figures, amount, words, _doubt(one), tone)


def own_figure(one: Change) -> Effect:
    """An objective by itself, with what the models and its band make of it."""
    name, parts = one.metric, []
    figure = with_unit(shown(one.after, name), name)
    values = [after for _, after in one.by_model.values()]
    if len(ends := {shown(end(values), name): None for end in (min, max) if values}) > 1:
        parts.append(f"models give {' to '.join(ends)}")
    if one.source is Source.FUNCTION:
        return Effect(name, figure, words=_FROM_A_FUNCTION, doubt=capital("".join(parts)))
    if len(ends := {shown(end, name): None for end in one.band}) > 1:
        parts.append(f"80 % band {' to '.join(ends)}")
    return Effect(name, figure, doubt=capital("; ".join(parts)))


def legend(effects: Sequence[Effect], compares: bool) -> str:
    """What the words of these effects mean, or "" if none is in doubt."""
    if not any(one.doubt for one in effects):
        return ""
    models = "The credible models are two flow models, and the blades with 2° more and less pitch."
    if not compares:
        return f"{models} The band is from the model's errors on measured rotors."
    return (
        f"{models} A change is likely if they agree on its sign, and sure if its 80 % error band "
        "also leaves out zero."
    )


def price_of(price: Price, senses: Mapping[str, str], has_baseline: bool) -> str:
    """Such as "Design 7 gives 31 % more annual energy for 7 % more rotor mass."."""
    better, worse = list[str](), list[str]()
    for name in sorted(price.moves, key=lambda name: name not in price.metrics):
        here, there = price.moves[name]
        if moved := _moved(name, here, there):
            (better if (there > here) == (senses[name] == "max") else worse).append(moved)
    cost = f" for {joined(worse)}" if worse else ""
    name = capital(design_name(price.design, has_baseline))
    return (
        f"{name} gives {joined(better)}{cost}{', but it fails a check' * price.fails}."
        if better
        else ""
    )


def _moved(name: str, here: float, there: float) -> str:
    """Such as "31 % more annual energy", or "" for no change."""
    if math.isclose(here, there, rel_tol=1e-9):
        return ""
    what = title(name)
    what = what if what == name else what[0].lower() + what[1:]
    if is_margin(name) or min(here, there) <= 0:
        amount = with_unit(shown(abs(there - here), figures=2), name)
    else:
        amount = f"{shown(float(f'{100 * abs(there / here - 1):.2g}'))} %"
    return f"{amount} {'more' if there > here else 'less'} {what}"


def _doubt(one: Change) -> str:
    """What the credible models and the band make of a change, in the terms of `change`."""
    pairs = [pair for pair in one.by_model.values() if math.isfinite(pair[0])]
    is_share = math.isclose(one.divisor, abs(one.before)) and min(map(min, pairs)) > 0
    in_units, parts = is_margin(one.metric) or not is_share, []
    if one.source is Source.EXACT or (
        one.source is Source.FUNCTION and not one.greatest > one.least
    ):
        return ""
    if math.isfinite(one.greatest):
        pairs.sort(key=lambda pair: pair[1] - pair[0] if in_units else pair[1] / pair[0])
        ends = (change(one.metric, *pairs[k], as_difference=in_units) or "0" for k in (0, -1))
        parts.append(f"models give {_span(*ends)}")
    if math.isfinite(one.low) and one.source is Source.MODEL:
        rises = sorted(end if one.sense == "max" else -end for end in (one.low, one.high))
        digits = int(rises[1] - rises[0] < 0.04)
        ends = (
            change(one.metric, 0.0, rise * one.divisor) or "0"
            if in_units
            else f"{100 * rise:+z.{digits}f} %".replace("-", "−")
            for rise in rises
        )
        parts.append(f"80 % band {_span(*ends)}")
    if not parts:
        return "Every model gives a gain" if one.least > 0 else "Not checked under every model"
    return capital("; ".join(parts))


def _span(low: str, high: str) -> str:
    if low == high:
        return low
    return f"{low.removesuffix(' %') if high.endswith(' %') else low} to {high}"
