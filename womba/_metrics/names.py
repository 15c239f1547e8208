"""Validate the names of metrics and formulas, and tell what each depends on."""

from collections.abc import Collection, Iterable

from womba._case import keys
from womba._case.expression import parse
from womba._case.relations import formula_order
from womba._case.schema import Case, source_of
from womba._errors import InputError, suggest
from womba._metrics.table import (
    FORMULAS_FIRST_METRICS,
    METRICS,
    NEED_THE_CHECK,
    SET_BY_THE_CONTROLLER,
)


def under_condition(case: Case, name: str) -> tuple[str, str]:
    """The condition that a name such as `calm.cp` begins with, or "", and the rest of it."""
    condition, dot, rest = name.partition(".")
    named = dot and condition in case.conditions and not keys.looks_like_a_key(name, [condition])
    return (condition, rest) if named else ("", name)


def check_names(
    case: Case, names: Iterable[str], functions: Collection[str], place: str, hint: str = ""
) -> None:
    """Raise for a name that is not a metric. `place` begins the error message."""
    for name in names:
        if name not in functions and (problem := _unknown(case, name, functions)):
            raise InputError(f"{place}: {problem}{hint}" if place else problem)


def check_formulas(case: Case, functions: Collection[str]) -> None:
    """Refuse a formula that uses an unknown name, or that takes one already in use."""
    conditional: set[str] = set()
    for formula in formula_order(tuple(case.formulas.items())):
        place = f"{source_of(case)}: formulas.{formula}"
        if formula in FORMULAS_FIRST_METRICS or formula in functions:
            raise InputError(f"{place}: is already a metric; choose another name")
        for name in parse(case.formulas[formula]).names:
            condition, rest = under_condition(case, name)
            if keys.looks_like_a_key(rest):
                problem = _unusable_key(case.under(condition) if condition else case, rest)
            elif condition and rest in conditional:
                # Each such step would multiply the designs to be solved.
                problem = f"{rest} uses conditions itself, so it cannot be taken under {condition}"
            else:
                problem = "" if name in functions else _unknown(case, name, functions, True)
            if problem:
                raise InputError(f"{place}: {problem}")
            if condition or rest in conditional:
                conditional.add(formula)


def _unusable_key(case: Case, path: str) -> str:
    if problem := keys.unknown_key(path):
        return problem
    try:
        keys.number_of(dict(case), path)
    except ValueError as error:
        # A search may give the key the value that the case's own design lacks.
        varied = (*case.variables, *case.sweep)
        return "" if any(f"{path}.".startswith(f"{key}.") for key in varied) else str(error)
    return ""


def _unknown(case: Case, name: str, functions: Collection[str], keys_too: bool = False) -> str:
    own = [*METRICS, *case.formulas, *functions]
    rest = under_condition(case, str(name))[1]
    if rest in own:
        return ""
    known = [*own, *(f"{condition}.{metric}" for condition in case.conditions for metric in own)]
    begun = [other for other in known if other.startswith(str(name))]
    mend = suggest(name, begun or [*known, *(keys.defaults() if keys_too else ())])
    mend = mend if mend.endswith("?") else suggest(name, own)
    return f"{name!r} is not a metric{' or a key' * keys_too}; {mend}"


def leaves(case: Case, name: str, functions: Collection[str] = ()) -> set[tuple[str, str]]:
    """The metrics, functions and keys behind a name, through formulas, each with its condition."""
    found, seen, waiting = set(), set(), [("", name)]
    while waiting:
        condition, part = waiting.pop()
        if part not in functions:
            inner, part = under_condition(case, part)
            condition = inner or condition
        if (condition, part) not in seen:
            seen.add((condition, part))
            if part in case.formulas:
                waiting += [(condition, used) for used in parse(case.formulas[part]).names]
            else:
                found.add((condition, part))
    return found


def uses(case: Case, name: str, functions: Collection[str]) -> bool:
    """Whether the value depends on any of these functions."""
    return any(part in functions for _, part in leaves(case, name, functions))


def built_in_parts(case: Case, name: str, functions: Collection[str] = ()) -> set[str]:
    """The built-in metrics that the value depends on."""
    parts = {part for _, part in leaves(case, name, functions)}
    return parts.intersection(METRICS).difference(functions)


def needs_check(case: Case, name: str, functions: Collection[str] = ()) -> bool:
    """Whether the value needs the structural check."""
    return not built_in_parts(case, name, functions).isdisjoint(NEED_THE_CHECK)


def depends_on_flow(case: Case, name: str, functions: Collection[str] = ()) -> bool:
    """Whether the value may depend on the aerodynamic model. A user's function always may."""
    changed = (*case.variables, *case.sweep, *(k for c in case.conditions.values() for k in c))
    passive = case.generator.given or any(key.startswith("generator.") for key in changed)

    def flows(part: str) -> bool:
        if part in functions or part not in METRICS:
            return part in functions or part.startswith("model.")
        return METRICS[part].needs is not None and (passive or part not in SET_BY_THE_CONTROLLER)

    return any(flows(part) for _, part in leaves(case, name, functions))
