"""The default values that `fluid.name` and `site.iec_class` give to other keys."""

from collections.abc import Mapping
from typing import Any

from womba._case.fields import as_given

_AIR_SPEEDS = {"design_wind": 9.0, "rated_wind": 12.0, "cut_in": 3.0, "cut_out": 20.0}
# Round figures for a tidal or river site: womba's own choice.
_CURRENT = {
    "site": {"turbulence": 0.1},
    "operation": {"design_wind": 2.0, "rated_wind": 2.5, "cut_in": 0.5, "cut_out": 3.5},
}
# Air at sea level and 15 °C; fresh water and seawater at 20 °C.
FLUIDS: dict[str, dict[str, dict[str, float]]] = {
    "air": {
        "fluid": {"density": 1.225, "kinematic_viscosity": 1.46e-5},
        "site": {"turbulence": 0.18},
        "operation": _AIR_SPEEDS,
    },
    "water": {"fluid": {"density": 998.0, "kinematic_viscosity": 1.0e-6}, **_CURRENT},
    "seawater": {"fluid": {"density": 1025.0, "kinematic_viscosity": 1.05e-6}, **_CURRENT},
}
AIR = FLUIDS["air"]
LIQUID_DENSITY = 300.0  # far above that of any gas that a turbine runs in
DISTRIBUTIONS = ("weibull", "mean_wind", "histogram", "record")
# The classes of IEC 61400-2, from public statements of it. A class's mean wind is 0.2 times its
# reference wind, and its 50-year gust 1.4 times. Its turbulence is 0.18, which is air's default.
REFERENCE_WINDS = {"I": 50.0, "II": 42.5, "III": 37.5, "IV": 30.0}
MEAN_OVER_REFERENCE = 0.2


def with_fluid_defaults(data: Mapping[str, Any]) -> tuple[Mapping[str, Any], dict[str, set[str]]]:
    """A case's tables with its fluid's and its wind class's defaults, and the keys filled in."""
    fluid = data.get("fluid", {})
    name = fluid.get("name", "air") if isinstance(fluid, Mapping) else getattr(fluid, "name", None)
    defaults: dict[str, dict[str, Any]] = {**FLUIDS.get(str(name), {})}
    for table, usual in _class_defaults(data.get("site", {})).items():
        defaults[table] = defaults.get(table, {}) | usual
    tables, filled, ties = dict(data), {}, data.get("ties")
    # A tie rebuilds its table from the keys that were given.
    tied = {str(path).partition(".")[0] for path in ties} if isinstance(ties, Mapping) else ()
    for table, usual in defaults.items():
        given = data.get(table, {})
        if hasattr(given, "model_fields_set"):
            unset = usual.keys() - given.model_fields_set
            if table not in tied and all(getattr(given, key) == usual[key] for key in unset):
                continue
            given = as_given(given)
        if isinstance(given, Mapping):
            tables[table], filled[table] = {**usual, **given}, usual.keys() - given.keys()
    return tables, filled


def _class_defaults(site: Any) -> dict[str, dict[str, float | None]]:
    """The defaults of `site.iec_class`. With no class, an earlier one's survival wind is reset."""
    given = site if isinstance(site, Mapping) else {}
    if hasattr(site, "model_fields_set"):
        given = {key: getattr(site, key) for key in site.model_fields_set}
    if (reference := REFERENCE_WINDS.get(str(given.get("iec_class")))) is None:
        return {"operation": {"survival_wind": None}}
    defaults: dict[str, dict[str, float | None]] = {
        "operation": {"survival_wind": round(1.4 * reference, 9)}
    }
    # `units` and `measurement_height` imply the user's own distribution, so add no default then.
    if all(given.get(key) is None for key in (*DISTRIBUTIONS, "units", "measurement_height")):
        defaults["site"] = {"mean_wind": round(MEAN_OVER_REFERENCE * reference, 9)}
    return defaults


def left_as_air(tables: Mapping[str, Any]) -> str:
    """A warning if a liquid still has air's default viscosity or speeds, or else ""."""
    fluid, operation = tables["fluid"], tables["operation"]
    if fluid.density <= LIQUID_DENSITY:
        return ""
    # An explicit cut-in of 3 m/s is no oversight if the other speeds were set for water.
    keys = [f"operation.{k}" for k, speed in _AIR_SPEEDS.items() if getattr(operation, k) == speed]
    if keys == ["operation.cut_in"] and "cut_in" in operation.model_fields_set:
        keys = []
    if fluid.kinematic_viscosity == AIR["fluid"]["kinematic_viscosity"]:
        keys.insert(0, "fluid.kinematic_viscosity")
    if not keys:
        return ""
    has = "has the value" if len(keys) == 1 else "have the values"
    return (
        f"fluid.density is a liquid's, but {', '.join(keys)} still {has} for air; "
        'set fluid.name = "water" or "seawater" and leave those keys out, or give your own'
    )
