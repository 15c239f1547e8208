"""Why a design is infeasible: exactly, for the tables of a run, or rounded, for a reader."""

from collections.abc import Callable

from womba._judgement.assessment import Assessment, Breach, Cause, Failure, Skip
from womba._trust.credible import OWN_MODEL
from womba._words.labels import as_typed, change, shown, under, with_unit

OUTSIDE = "the case's own design is not one that [variables] allows"
_MAX_FAILURE_LENGTH = 300
_SKIPPED = {
    Skip.CHECKS: "skipped the costly checks, as it cannot join the front",
    Skip.OTHER_MODELS: "skipped the costly checks under the other credible models",
}


def recorded_reason(assessment: Assessment) -> str:
    """The `reason` of a run's tables, or "" for a feasible design."""
    return _reason(assessment, _exact)


def readable_reason(assessment: Assessment) -> str:
    """The same, rounded, with by how much it misses each limit."""
    return _reason(assessment, readable_breach)


def _reason(assessment: Assessment, worded: Callable[[Breach], str]) -> str:
    if failure := assessment.failure:
        model, how = failure
        where = "" if model == OWN_MODEL else f"{under(model)}, "
        return (where + failure_words(how))[:_MAX_FAILURE_LENGTH]
    parts = [worded(breach) for breach in assessment.breaches]
    if collapse := assessment.collapse:
        parts.append(f"the rotor cannot stand: {collapse[1].where}{_where(collapse[0])}")
    elif parts and (worst := assessment.worst) and worst.margin < 0:
        failed = f"it fails in {worst.check}: {worst.where}"
        weak = "its brake is too weak" + " to keep it parked" * (worst.check == "parking")
        condition = f", in condition {worst.condition}" * bool(worst.condition)
        parts.append((weak if worst.member == "brake" else failed) + condition)
    if assessment.skipped:
        parts.append(_SKIPPED[assessment.skipped])
    return "; ".join(parts)


def failure_words(failure: Failure) -> str:
    """Why a design has no values to trust, on one line."""
    match failure.cause:
        case Cause.NOT_FINITE:
            return f"{failure.metric} is {failure.amount}"
        case Cause.FAILED_TUBES:
            return f"the solver failed on tubes that carry {failure.amount:.1%} of the load"
        case Cause.CRASH:
            return "it crashed the process that evaluated it"
    message = " ".join(failure.message.replace("\0", " ").split())
    return f"{failure.metric}: {message}" if failure.metric else message


def readable_breach(breach: Breach) -> str:
    """Such as "rated_power_w is 2,010 W with 2° less pitch, 8.6 % below its min of 2,200"."""
    (name, limit, _), value = breach.limit, breach.value
    miss = change(name, limit, value, as_difference=value > 2 * limit)[1:] if limit else ""
    amount = with_unit(shown(value, name, beside=limit), name)
    side = f"{miss} {_side(breach)}".strip()
    return f"{name} is {amount}{_where(breach.model)}, {side} of {as_typed(limit)}"


def _exact(breach: Breach) -> str:
    """Six figures, or as many more as tell the value from the limit."""
    (name, limit, _), value = breach.limit, breach.value
    amount = f"{value:.6g}" if float(f"{value:.6g}") != limit else repr(value)
    return f"{name} is {amount}, {_side(breach)} of {limit:g}{_where(breach.model)}"


def _side(breach: Breach) -> str:
    return "above its max" if breach.limit.sign > 0 else "below its min"


def _where(model: str) -> str:
    return "" if model == OWN_MODEL else f" {under(model)}"
