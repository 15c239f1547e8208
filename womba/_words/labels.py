"""Format metrics for display: their titles, units, rounded values and changes."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from womba._case.keys import key_unit, looks_like_a_key
from womba._case.twins import PITCH_VARIANTS
from womba._judgement.assessment import BASELINE, LEAST_GAIN
from womba._metrics.table import METRICS, Metric
from womba._trust.credible import FINER_MESH, OWN_MODEL

LONGEST_LIFE_YEARS = 1e4  # S-N data do not reach longer lives
_MANIFOLD = 10  # from this ratio on, a percentage is harder to read than a factor


def title(column: str) -> str:
    """A metric's name in words. A variable, or a user's own metric, keeps its name."""
    condition, metric = _parts(column)
    if metric is None and column.endswith(LEAST_GAIN) and meaning(column.removesuffix(LEAST_GAIN)):
        return f"{title(column.removesuffix(LEAST_GAIN))}, least gain"
    if metric is None:
        return column
    return f"{metric.label}, {condition}" if condition else metric.label


def meaning(column: str) -> str:
    """A metric's description, or "" for any other column."""
    metric = _parts(column)[1]
    return metric.meaning.replace("`", "") if metric else ""


def _parts(column: str) -> tuple[str, Metric | None]:
    """The condition and the metric in a name such as `calm.cp`."""
    condition, _, name = column.rpartition(".")
    return condition, None if looks_like_a_key(column, [condition]) else METRICS.get(name)


def unit(column: str) -> str:
    """The unit of a metric or of a case's key, or nothing."""
    if metric := _parts(column)[1]:
        return metric.unit
    return key_unit(column) or key_unit(column.partition(".")[2])  # perhaps under a condition


def label(column: str) -> str:
    """The title with its unit, for an axis."""
    return f"{title(column)} ({unit(column)})" if unit(column) else title(column)


def is_number(value: object) -> bool:
    """Whether a cell holds a finite number."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def is_margin(column: str) -> bool:
    """Whether a column is a margin, which is already relative and may pass through 0."""
    return column.endswith("margin")


def is_endless(column: str, value: float) -> bool:
    """Whether a value is a fatigue life too long to quote."""
    return column.endswith("fatigue_life_years") and value > LONGEST_LIFE_YEARS


def shown(value: object, column: str = "", *, figures: int = 3, beside: float | None = None) -> str:
    """Format a cell: a number to three figures, a margin to two decimals, and a dash for none.

    If rounding would move a number onto or across the limit `beside`, it gets more figures.
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        return "–" if value is None else str(value)
    if not math.isfinite(number := float(value)):
        return "–"
    if is_endless(column, number):
        return f"over {LONGEST_LIFE_YEARS:,.0f}"
    margin = is_margin(column)
    text, limit = f"{number:z,.12g}", 0.0 if margin and beside is None else beside
    if not (isinstance(value, Integral) or number == limit or (_fits(number, 2) and not margin)):
        for more in range(12):
            decimal = margin and abs(number) < 10
            text = f"{number:.{2 + more}f}" if decimal else _to_figures(number, figures + more)
            if limit is None or (float(text.replace(",", "")) - limit) * (number - limit) > 0:
                break
    return ("+" * (margin and number > 0) + text).replace("-", "−")


def as_typed(value: object) -> str:
    """As `shown`, but a number of up to six figures, as a user might type, is not rounded."""
    if isinstance(value, float) and _fits(value, 6):
        return f"{value:z,.12g}".replace("-", "−")
    return shown(value)


def _fits(number: float, figures: int) -> bool:
    return math.isfinite(number) and math.isclose(float(f"{number:.{figures}g}"), number)


def _to_figures(number: float, figures: int) -> str:
    """Round to significant figures, keeping trailing zeros. Only extremes get an exponent."""
    rounded = float(f"{number:.{figures}g}")
    if not 1e-4 <= abs(rounded) < 1e9:
        return f"{rounded:.{figures}g}"
    return f"{rounded:,.{max(figures - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def change(name: str, before: Any, value: Any, *, as_difference: bool = False) -> str:
    """The change from `before` to `value`, such as "+4.2 %", or "" for none.

    It is a plain difference for a margin, which may be near zero, and wherever either number is not
    positive.
    """
    if not (is_number(before) and is_number(value)) or is_endless(name, max(before, value)):
        return ""
    rise = value - before
    if abs(rise) <= 1e-9 * abs(before):
        return ""
    if is_margin(name):
        return shown(rise, name)
    sign = "+" if rise > 0 else "−"
    if as_difference or min(before, value) <= 0:
        return sign + shown(abs(rise), figures=2)
    if value >= _MANIFOLD * before:
        return f"× {shown(value / before, figures=2)}"
    percent = 100 * abs(rise) / before
    amount = f"{percent:.0f}" if percent >= 9.95 else f"{percent:.1f}"
    return f"{sign}{amount if percent >= 0.05 else f'{percent:.1g}'} %"


def with_unit(number: str, column: str) -> str:
    """Append the column's unit to a formatted number."""
    return f"{number} {unit(column)}".strip().replace(" °", "°")


def under(model: str) -> str:
    """A phrase that names a model in a message, such as "under womba-2-cylinder"."""
    if degrees := PITCH_VARIANTS.get(model):
        return f"with {abs(degrees):g}° {'more' if degrees > 0 else 'less'} pitch"
    phrases = {FINER_MESH: "on a finer mesh", OWN_MODEL: "under its own model"}
    return phrases.get(model, f"under {model}")


def design_name(design: int, has_baseline: bool = True) -> str:
    """Such as "design 7". Design 0 is the baseline, unless the search has none."""
    return "the baseline" if design == BASELINE and has_baseline else f"design {design}"


def capital(text: str) -> str:
    """With its first letter in upper case, and the rest as it is."""
    return text[:1].upper() + text[1:]


def joined(parts: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def as_sentence(message: str) -> str:
    """A message of the command line as a sentence. A key or a file at its start keeps its case."""
    first = message[:1].upper() if message.partition(" ")[0].isalpha() else message[:1]
    return f"{first}{message[1:].rstrip('.')}."
