"""80 % error bands on Cp, and on one design's gain over another.

A band sums three variances: the effect of refitting the model's constants with a test rig left
out; a share of the difference between the streamtube and actuator-cylinder models; and the
residual error on the rigs. validation/error_model.py measures them, and writes error_model.json.
"""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._case.fields import as_given
from womba._case.model import NEWEST_DEFAULT, PRESETS, TWINS, Model
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._geometry.pitch_cycle import TURN_DEG
from womba._trust.validated_range import STATIONS, effective_pitch_deg, outside
from womba._turbine.design import Design

FILE = Path(__file__).with_name("error_model.json")
DEVIATIONS = 1.2816  # standard deviations from the mean to the 90th percentile
PROBE_DRAG = 0.002  # Cd added in the `DRAGGED` model, to find the sensitivity to drag
FITTED, CYLINDER, DRAGGED = "fitted", "cylinder", "dragged"
_KEPT_KEYS = {"slices", "added_drag", "pitch_offset"}  # they describe the rotor, under any preset
_USUAL_CP = 0.3

# The keys of `[rotor]` that `unlikeness` compares, and the reasons for ignoring the others.
COMPARED = (
    *("shape", "arc_radius", "blades", "radius", "height", "chord", "solidity", "airfoil"),
    *("thickness", "camber", "pitch", "pitch_cycle", "mount", "helix", "tower_diameter"),
    *("struts.at", "struts.chord", "struts.drag"),
)
NOT_COMPARED = {
    **dict.fromkeys(("tiers", "tier_offset"), "they do not change the mean flow in the model"),
    "hub_height": "it changes the wind, and not the rotor",
    **dict.fromkeys(("struts.airfoil", "struts.inclination"), "they change a small drag a little"),
    **dict.fromkeys(
        ("struts.wall", "struts.thickness", "struts.material"), "the flow ignores them"
    ),
}


class ErrorModel(NamedTuple):
    """The model's errors, as standard deviations.

    `refits` are independent changes of the fitted constants, each of one standard deviation.
    """

    refits: list[dict[str, float]]
    level: float  # of Cp, on a rotor like the measured ones
    unstated_drag: float  # Cd that a description leaves out; it can only lower Cp
    difference: float  # of the difference between two quite unlike builds, over their peak Cp
    flow_share: float  # of the difference between the two flow models
    preset: str = NEWEST_DEFAULT  # the fitted model that they were measured on


@cache
def error_model(preset: str = NEWEST_DEFAULT) -> ErrorModel:
    """The error model of this preset's pair in `TWINS`, or else of the newest default."""
    fitted = next((pair[0] for pair in TWINS if preset in pair), NEWEST_DEFAULT)
    return ErrorModel(**json.loads(FILE.read_text(encoding="utf-8"))[fitted], preset=fitted)


def members(errors: ErrorModel) -> list[str]:
    """The names of the model variants that a band is computed from."""
    return [FITTED, CYLINDER, DRAGGED, *map(str, range(len(errors.refits)))]


def as_member(case: Case, member: str, errors: ErrorModel) -> Case:
    """The case under one of `members`. Its model keys are kept if the preset stays the same."""
    own = as_given(case.model)
    if case.model.preset != errors.preset or member == CYLINDER:
        own = {key: own[key] for key in own.keys() & _KEPT_KEYS}
    own["preset"] = dict(TWINS)[errors.preset] if member == CYLINDER else errors.preset
    if member == DRAGGED:
        own["added_drag"] = min(case.model.added_drag + PROBE_DRAG, 1.0)
    elif member.isdecimal():
        for key, change in errors.refits[int(member)].items():
            own[key] = _within_limits(key, own.get(key, PRESETS[errors.preset][key]) + change)
    untied = {path: text for path, text in case.ties.items() if not path.startswith("model.")}
    return case.replace({"ties": untied, "model": own})


def _within_limits(key: str, value: float) -> float:
    for limit in Model.model_fields[key].metadata:
        value = max(value, getattr(limit, "ge", -math.inf), getattr(limit, "gt", -math.inf) + 1e-3)
        value = min(value, getattr(limit, "le", math.inf))
    return value


def model_spreads(own: Floats, found: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """A value's variance from the refits, and the gap between the two flow models.

    `own` is the value under the case's model, and `found` its value under each of `members`.
    """
    refits = sum((found[name] - found[FITTED]) ** 2 for name in found if name.isdecimal())
    # If the case uses another preset, its whole difference from the fitted model counts as error.
    return refits + (found[FITTED] - own) ** 2, np.abs(found[CYLINDER] - found[FITTED])


class CpDoubts(NamedTuple):
    """The terms of the Cp band at each point, which `band` scales by an error model."""

    cp: Floats
    refit_variance: Floats
    flow_gap: Floats
    level_scale: Floats
    drag_slope: Floats

    def band(self, errors: ErrorModel) -> tuple[Floats, Floats]:
        """The lower and upper end."""
        variance = self.refit_variance + (errors.flow_share * self.flow_gap) ** 2
        variance += (errors.level * self.level_scale) ** 2
        below = np.sqrt(variance + (errors.unstated_drag * self.drag_slope) ** 2)
        return self.cp - DEVIATIONS * below, self.cp + DEVIATIONS * np.sqrt(variance)


def cp_doubts(
    design: Design, wind: Floats, rpm: Floats, cp: Floats, errors: ErrorModel
) -> CpDoubts:
    """The terms of the band around the design's `cp` at these operating points."""
    case = design.case
    found = {m: Design(as_member(case, m, errors)).cp(wind, rpm) for m in members(errors)}
    slope = (found[DRAGGED] - found[FITTED]) / PROBE_DRAG
    return CpDoubts(cp, *model_spreads(cp, found), level_scale(design, wind, rpm, cp), slope)


def level_scale(design: Design, wind: Floats, rpm: Floats, cp: Floats) -> Floats:
    """The residual error of Cp at these points, over that on a rotor like the measured ones."""
    extrapolation = np.hypot(1, outside(design.case, design.blade, wind, rpm))
    # Errors on the rigs are about half as large where a rotor gives no power as at its peak.
    return np.asarray(extrapolation * np.sqrt(0.25 + 0.75 * np.clip(cp, 0, None) / _USUAL_CP))


def unlikeness(one: Case, other: Case) -> float:
    """How different two rotors are aerodynamically: 0 if identical, toward 1 if very different.

    Each feature is scaled by roughly the change between two builds of a measured rig.
    """
    squares = sum(
        float(np.mean((a - b) ** 2))
        for a, b in zip(_scaled_features(one), _scaled_features(other), strict=True)
    )
    squares += one.rotor.airfoil != other.rotor.airfoil
    return math.sqrt(squares / (1 + squares))


def _scaled_features(case: Case) -> list[Floats]:
    rotor, blade = case.rotor, Blade(case.rotor)
    struts = sum(np.mean(strut.chord) for strut in rotor.struts) / rotor.height
    apart = sum(abs(strut.at - 0.5) for strut in rotor.struts)  # near the tips they are end plates
    bluff = sum((strut.drag or 0.0) * np.mean(strut.chord) for strut in rotor.struts) / rotor.height
    return [
        np.array([apart / 0.5, bluff / 0.01]),
        np.log(blade.chord(STATIONS) / rotor.radius) / 0.3,
        np.log([rotor.blades]) / 0.4,
        np.log([rotor.radius, rotor.height / rotor.radius]) / 0.5,
        effective_pitch_deg(blade) / 3,
        blade.swing_deg(TURN_DEG) / 3,
        blade.thickness(STATIONS) / 0.04,
        blade.camber(STATIONS) / 0.015,
        blade.radius(STATIONS) / rotor.radius / 0.2,
        np.array([struts / 0.3, rotor.tower_diameter / rotor.radius / 0.2, rotor.helix / 120]),
    ]


def difference_deviation(one: Case, other: Case, errors: ErrorModel) -> float:
    """The residual standard deviation of the difference in two rotors' peak Cp, over that Cp."""
    extrapolation = max(float(outside(case, Blade(case.rotor))) for case in (one, other))
    return errors.difference * unlikeness(one, other) * math.hypot(1, extrapolation)
