"""The range of rotors that the model was validated on, and warnings for results outside it."""

import math
from typing import Any

import numpy as np

from womba._aero.kernel import layout
from womba._aero.solver import Solver
from womba._airfoils.hybrid import zero_lift_angle
from womba._airfoils.outline import as_table
from womba._arrays import Floats
from womba._case.airfoil import Airfoil
from womba._case.model import idle_keys
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._geometry.pitch_cycle import TURN_DEG
from womba._trust.open_channel import free_surface
from womba._turbine.running import RunningRotor

MAX_FAILED_SHARE = 0.02  # of the load, that may rest on tubes where the solver failed
# For each result column: its index in the totals, the share of the load above which to warn, and
# the warning's wording.
SHARES = {
    "unconverged_share": (
        layout.FAILED,
        MAX_FAILED_SHARE,
        "in tubes that the solver could not balance",
    ),
    "heavily_loaded_share": (layout.HEAVY, 0.6, "in tubes too loaded for momentum theory"),
    "outside_reynolds_share": (layout.OUTSIDE, 0.2, "outside the tables' Reynolds numbers"),
}
# The range of the measured rotors of docs/validation.md, rounded outward, without the weak rigs.
VALIDATED = {
    "solidity N c / R": (0.11, 1.35),
    "chord over radius": (0.059, 0.34),
    "the Reynolds number": (7.0e4, 3.7e6),
}
SHORTEST_BLADE = 4.5  # in chords
# Limits on the effective pitch. The rigs cover more, but the model's error grows beyond these.
_LEAST_PITCH_DEG, _MOST_PITCH_DEG = -1.5, 4.5
_DOUBLE_DISK_LIMIT = 16 / 25
_MOST_SWEEP_DEG, _THICKEST, _MOST_CAMBER = 20.0, 0.215, 0.01
_WIDEST_TOWER = 0.2  # of the diameter. It slows the flow at the blades by its square, 4 %
STATIONS = (np.arange(20) + 0.5) / 20

# The keys of `[rotor]` that can take a rotor outside the measured range, and why the others cannot.
CHECKED = (
    *("shape", "blades", "radius", "height", "chord", "solidity", "airfoil", "thickness"),
    *("camber", "pitch", "pitch_cycle", "mount", "helix", "tiers", "tower_diameter"),
)
NOT_CHECKED = {
    "arc_radius": "the measured rotors range from straight blades to troposkiens",
    "tier_offset": "it needs tiers, which are checked",
    "hub_height": "it changes the wind, and not the rotor",
    **dict.fromkeys(
        ("struts.at", "struts.chord", "struts.airfoil", "struts.drag"),
        "their drag follows published laws, and no fitted constant",
    ),
    "struts.inclination": "it only lengthens a strut",
    **dict.fromkeys(
        ("struts.wall", "struts.thickness", "struts.material"), "the flow ignores them"
    ),
}


def scales(case: Case, blade: Blade, wind: Any, rpm: Any) -> tuple[float, float, Any]:
    """The quantities of `VALIDATED`. Re is on the mean chord and √(U² + ω² R²)."""
    rotor, chord = case.rotor, blade.mean_chord
    speed = np.hypot(wind, rpm * RAD_S_PER_RPM * rotor.radius)
    reynolds = speed * chord / case.fluid.kinematic_viscosity
    return rotor.blades * chord / rotor.radius, chord / rotor.radius, reynolds


def effective_pitch_deg(blade: Blade) -> Floats:
    """At `STATIONS`, the pitch of the same blade if it were held at mid-chord.

    A mount point further forward turns the nose inward against the path at mid-chord. The angle is
    taken at the rotor's full radius, where the power is made.
    """
    ahead = (blade.rotor.mount - 0.5) * blade.chord(STATIONS) / blade.rotor.radius
    return blade.pitch_deg(STATIONS) + np.degrees(np.arctan(ahead))


def outside(case: Case, blade: Blade, wind: Floats | None = None, rpm: Floats | None = None) -> Any:
    """How far a rotor lies from the measured ones: 0 among them, and 1 where the error may double.

    Without operating points, the Reynolds number is that of a tip speed ratio of 3 at the design
    wind.
    """
    if wind is None or rpm is None:
        wind = np.array(case.operation.design_wind)
        rpm = 3 * wind / (case.rotor.radius * RAD_S_PER_RPM)
    ranges = zip(VALIDATED.values(), scales(case, blade, wind, rpm), (0.4, 0.4, 0.7), strict=True)
    beyond = [np.log(value / np.clip(value, *limits)) / scale for limits, value, scale in ranges]
    pitch = effective_pitch_deg(blade)
    beyond += [
        np.mean(np.abs(pitch - np.clip(pitch, _LEAST_PITCH_DEG, _MOST_PITCH_DEG))) / 4,
        np.mean(np.maximum(blade.thickness(STATIONS) - _THICKEST, 0)) / 0.03,
        np.mean(np.maximum(_camber(blade) - _MOST_CAMBER, 0)) / 0.015,
        max(math.log(SHORTEST_BLADE * blade.mean_chord / blade.line.span), 0) / 0.4,
        max(_sweep_deg(case) - _MOST_SWEEP_DEG, 0) / 20,
        np.std(blade.swing_deg(TURN_DEG)) / 3 if blade.swings else 0.0,
    ]
    return 1.7 * np.sqrt(sum(part**2 for part in beyond))


def _camber(blade: Blade) -> Floats:
    """The size of the camber at `STATIONS`, with that of the airfoil's own outline."""
    own = [
        0.0 if as_table(one).polar else zero_lift_angle(one) / 2 for one in blade.airfoils.sections
    ]
    return np.abs(blade.camber(STATIONS) + np.array(own)[blade.airfoil_number(STATIONS)])


def _sweep_deg(case: Case) -> float:
    rotor = case.rotor
    return math.degrees(math.atan(abs(math.radians(rotor.helix)) * rotor.radius / rotor.height))


def cautions(
    case: Case, blade: Blade, solver: Solver, wind: float, rpm: float, totals: Floats
) -> list[str]:
    """Reasons to doubt one operating point."""
    reasons = [
        f"{totals[column]:.0%} of the load is {meaning}"
        + (_reynolds_met(blade, solver, wind, rpm) if column == layout.OUTSIDE else "")
        for column, limit, meaning in SHARES.values()
        if totals[column] > limit
    ]
    values = scales(case, blade, wind, rpm)
    for (name, (low, high)), value in zip(VALIDATED.items(), values, strict=True):
        if not low <= value <= high:
            reasons.append(f"{name} is {value:.3g}, outside the validated {low:.3g} to {high:.3g}")
    reasons += _untested_features(case, blade)
    reasons += idle_keys(case.model)
    reasons += filter(None, [free_surface(case, wind)])
    if case.model.balance == "wendler-linear":
        reasons.append("Wendler's linear thrust laws are fitted to one rotor")
    if totals[layout.CP] > _DOUBLE_DISK_LIMIT and not (case.site.blockage or case.site.lateral):
        reasons.append(f"Cp is {totals[layout.CP]:.2f}, above the 0.64 that two ideal disks give")
    return reasons


def peak_cautions(rotor: RunningRotor) -> list[str]:
    """Reasons to doubt the design or the rated point, whichever has more, and any other point."""
    peaks = rotor.peaks_found[:2]
    found = (cautions(rotor.case, rotor.blade, rotor.solver, *peak) for peak in peaks)
    reasons = max(found, key=len, default=[])
    _, limit, meaning = SHARES["unconverged_share"]
    if (share := rotor.health.failed_share) > limit:
        reasons.append(f"away from the peak, up to {share:.0%} of the load is {meaning}")
    return reasons


def _reynolds_met(blade: Blade, solver: Solver, wind: float, rpm: float) -> str:
    """Text naming each airfoil that runs outside its tables' Reynolds range, with both ranges."""
    details, _ = solver.solve_tubes(np.array([wind]), np.array([rpm]))
    met, found = details[0, ..., layout.DETAILS.index("log_reynolds")], []
    airfoils = blade.airfoil_runs(solver.slices.solved_at)
    for (airfoil, run), (tables, _) in zip(airfoils, solver.slices.runs, strict=True):
        ends = *tables.log_reynolds[[0, -1]], met[run].min(), met[run].max()
        if ends[2] < ends[0] or ends[3] > ends[1]:
            numbers = (f"{float(f'{2.0**end:.2g}'):,.0f}" for end in ends)
            text = "those of {} serve from {} to {}, and it meets {} to {}"
            found.append(text.format(_name(airfoil), *numbers))
    return f" ({'; '.join(found)})" if found else ""


def _name(airfoil: Airfoil) -> str:
    table = as_table(airfoil)
    files = table.polar or table.coordinates or ()
    names = [file.path.name for file in (files if isinstance(files, tuple) else (files,))]
    return ", ".join(names) or f"naca{table.naca}"


def _untested_features(case: Case, blade: Blade) -> list[str]:
    """Warnings for features that no measured rotor had. A search tends to exploit these."""
    rotor, found = case.rotor, []
    if (sweep := _sweep_deg(case)) > _MOST_SWEEP_DEG:
        found.append(f"the helix sweeps the blade by {sweep:.0f}°, which the model ignores")
    if rotor.tiers > 1:
        found.append("the model ignores the blades' ends between the tiers")
    if blade.swings:
        found.append(
            f"the pitch changes by {np.ptp(blade.swing_deg(TURN_DEG)):.3g}° round the turn, and "
            "the model was fitted to fixed pitch alone"
        )
        if not blade.straight or rotor.helix:
            found.append("a curved or helical blade cannot follow a pitch cycle as one rigid piece")
    pitch = effective_pitch_deg(blade) if case.model.flow_curvature else blade.pitch_deg(STATIONS)
    together = f"with rotor.mount at {rotor.mount:g}, the effective pitch"
    if pitch.mean() < _LEAST_PITCH_DEG:
        found.append(
            f"{together} is {pitch.mean():.1f}°, nose in, which costs power and is where the model "
            "errs most; check that the mount point is the real one, or add pitch"
        )
    elif pitch.max() > _MOST_PITCH_DEG or pitch.min() < -_MOST_PITCH_DEG:
        found.append(
            f"{together} reaches {pitch[np.abs(pitch).argmax()]:.1f}°, and past "
            f"{_MOST_PITCH_DEG:g}° the model reacts more than rotors do"
        )
    if (ratio := blade.line.span / blade.mean_chord) < SHORTEST_BLADE:
        found.append(
            f"the blade's aspect ratio is {ratio:.2g}, below the validated {SHORTEST_BLADE:g}"
        )
    if (camber := _camber(blade).max()) > _MOST_CAMBER:
        found.append(f"the camber reaches {camber:.1%}, and the one measured blade had under 1 %")
    if (thickness := blade.thickness(STATIONS).max()) > _THICKEST:
        found.append(f"the thickness reaches {thickness:.1%}, above the validated 21 %")
    if (rotor.blades * blade.chord(STATIONS) > 2 * math.pi * blade.radius(STATIONS)).any():
        found.append("the blades overlap where they near the axis")
    if (tower := rotor.tower_diameter / (2 * rotor.radius)) > _WIDEST_TOWER:
        found.append(
            f"the tower is {tower:.0%} of the rotor's diameter; past {_WIDEST_TOWER:.0%} it turns "
            "the flow aside, and the model has only its wake"
        )
    return found
