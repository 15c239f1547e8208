"""Explain why a resumed run no longer gives the metrics that it recorded."""

from typing import Any

from womba._metrics.names import built_in_parts, depends_on_flow, leaves
from womba._metrics.table import NEED_THE_CHECK, NEED_THE_WIND
from womba._search.problem.plan import Plan

NOT_COMPARABLE = "designs from before and after this resume may not be comparable"
_STRUCTURAL_METRICS = {"frequency_hz", "rotor_mass_kg", *NEED_THE_CHECK}

_COUNT_FATIGUE = ("safety_margin", "overall_margin", "fatigue_life_years")


def changed_check(plan: Plan, info: dict[str, Any], today: int) -> str:
    """The warning for a run that used an earlier structural check than `today`'s, or ""."""
    used = [name for name in plan.metrics if _STRUCTURAL_METRICS & _built_in_parts(plan, name)]
    if not used or info["structural_check"] == today:
        return ""
    return (
        f"the structural check has changed since the run began, and {', '.join(used)} with it; "
        f"{NOT_COMPARABLE}, so run it again in another folder before you trust its margins"
    )


def why_moved(plan: Plan, moved: list[str], info: dict[str, Any], check_today: int) -> str:
    """The causes that can have moved these metrics of the baseline, in words."""
    causes = (_cause(plan, name, info, check_today) for name in moved)
    return ", and ".join(dict.fromkeys(causes))


def _cause(plan: Plan, name: str, info: dict[str, Any], check_today: int) -> str:
    own, causes = _built_in_parts(plan, name), []
    parts = {part for _, part in leaves(plan.case, name, plan.functions)}
    if functions := sorted(parts.intersection(plan.functions)):
        causes.append(f"the function {' or '.join(functions)}, or what it calls, has changed")
    if own & _STRUCTURAL_METRICS and info["structural_check"] != check_today:
        causes.append("the structural check has changed")
    # A run with no `readings` was begun before the stall models were corrected.
    first = info.get("first_readings", info["readings"])
    stall = plan.case.model.dynamic_stall
    has_flow = any(depends_on_flow(plan.case, part) for part in own)
    if first is None and has_flow and stall in ("strickland", "paraschivoiu", "mit"):
        mended = "the forces at a jump in lift" + " and the cap on its lag" * (stall != "mit")
        causes.append(f"{stall!r} stall was corrected in {mended}")
    wind = plan.case.site.record or plan.case.site.histogram
    if wind and wind.file and own & {*NEED_THE_WIND, *_COUNT_FATIGUE}:
        gone = set(map(str, first or ())).difference(info["readings"])
        if any(line.startswith(file := wind.file.path.name) for line in gone):
            causes.append(f"{file} is now read otherwise (see `readings` in run.json)")
    return " or ".join(causes) or _changed_versions(info)


def _changed_versions(info: dict[str, Any]) -> str:
    before, now = info.get("versions", {}), info.get("resumed_with", {})
    changed = [
        f"{name} {before[name]} to {now[name]}"
        for name in ("womba", "numba", "numpy", "scipy")
        if name in before and name in now and before[name] != now[name]
    ]
    listed = f" ({', '.join(changed)})" if changed else ""
    return f"womba or a package that it uses has changed{listed}"


def _built_in_parts(plan: Plan, name: str) -> set[str]:
    return built_in_parts(plan.case, name, plan.functions)
