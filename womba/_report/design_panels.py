"""The plots of one design: blade geometry, Cp, power curve, stress and Campbell diagram."""

import math
import re

import numpy as np

from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._case.site import stream_word
from womba._errors import warn
from womba._geometry.blade import Blade
from womba._geometry.spanwise import sample
from womba._report.panels import Panel, Panels, Series
from womba._structure import allowable_pa, stress_along_span
from womba._structure.campbell import frequency_lines
from womba._structure.modes import HARMONICS
from womba._structure.parts import corners, is_uniform
from womba._turbine.design import Design
from womba._words.turbine import overload

_HEIGHT = "Height (m)"
_CP_POINTS, _CAMPBELL_SPEEDS = 40, 13


def blade_panels(case: Case) -> Panels:
    """The rotor from the side, the blade's planform, and what else may change along it."""
    blade, rotor = Blade(case.rotor), case.rotor
    at = np.array([0.0, 1.0])
    if not is_uniform(case, blade):
        at = np.union1d((1 - np.cos(np.linspace(0, np.pi, 41))) / 2, corners(case, blade))
    z, radius, chord = at * rotor.height, blade.radius(at), blade.chord(at)
    both_sides = Series(np.r_[radius, np.nan, -radius], np.r_[z, np.nan, z])
    outline = np.r_[-rotor.mount * chord, (1 - rotor.mount) * chord[::-1], -rotor.mount * chord[0]]
    planform = Series(outline, np.r_[z, z[::-1], 0], "filled")
    panels = {
        "shape": Panel("Rotor", "Radius (m)", _HEIGHT, [both_sides, _frame(blade)], to_scale=True),
        "planform": Panel(
            "Planform", "Behind the mount point (m)", _HEIGHT, [planform], x_margin=0.7
        ),
    }
    along = {
        "thickness": ("t/c (%)", 100 * blade.thickness(at)),
        "pitch": ("Pitch (°)", blade.pitch_deg(at)),
        "camber": ("Camber (% of the chord)", 100 * blade.camber(at)),
    }
    if case.structure.wall is not None:
        along["wall"] = "Wall (mm)", 1000 * sample(case.structure.wall, at)
    for key, (x, values) in along.items():
        line = Series(values, z) if np.ptp(values) else Series(values[[0, -1]], z[[0, -1]])
        panels[key] = Panel(key.title(), x, _HEIGHT, [line], x_margin=0.15, spanwise=True)
    return panels


def _frame(blade: Blade) -> Series:
    """The axis and the struts."""
    x, y = [0.0, 0.0], [0.0, blade.rotor.height]
    for strut in blade.rotor.struts:
        radius, z = float(blade.radius(strut.at)), strut.at * blade.rotor.height
        span = radius - blade.rotor.tower_diameter / 2
        root = z - span * math.tan(math.radians(strut.inclination))
        x += [math.nan, -radius, 0, radius]
        y += [math.nan, z, root, z]
    return Series(x, y, "thin")


def design_panels(design: Design) -> Panels:
    """Every panel of a design."""
    structure = _envelope_panel(design) | campbell_panel(design)
    return blade_panels(design.case) | performance_panels(design) | structure


def campbell_panel(design: Design) -> Panels:
    """Natural frequencies against speed, with the harmonics and the loaded crossings."""
    check, structure = design.check, design.case.structure
    last = 1.15 * float(check.speeds.max()) * max(structure.overspeed, 1.0) / RAD_S_PER_RPM
    rpm = np.linspace(0, last, _CAMPBELL_SPEEDS)
    lines = frequency_lines(design.assembly, rpm * RAD_S_PER_RPM)
    top = 1.1 * max(HARMONICS * last / 60, lines[:, 0].min())
    lines[lines > top] = np.nan
    harmonics = np.arange(1, HARMONICS + 1)[:, None] * rpm[[0, -1]] / 60
    running = np.array([check.speeds.min(), check.speeds.max()]) / RAD_S_PER_RPM
    series = [
        Series(*_with_gaps(rpm, lines[np.isfinite(lines).any(axis=1)])),
        Series(*_with_gaps(rpm[[0, -1]], harmonics), "thin"),
        Series(*_with_gaps(np.array([0, top]), running[:, None].repeat(2, 1))[::-1], "limit"),
    ]
    if met := check.resonances.loaded(structure.frequency_tolerance):
        at, harmonic = np.array([(one.speed / RAD_S_PER_RPM, one.harmonic) for one in met]).T
        series.append(Series(at, harmonic * at / 60, "dots"))
    title, x = f"Campbell diagram, 1P to {HARMONICS}P", "Speed (rpm); dashed: running range"
    return {"campbell": Panel(title, x, "Frequency (Hz)", series, from_zero="xy")}


def _with_gaps(x: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Several lines over the same x, as one with a gap after each."""
    gaps = np.full((len(rows), 1), np.nan)
    return np.tile(np.append(x, np.nan), len(rows)), np.hstack([rows, gaps]).ravel()


def _envelope_panel(design: Design) -> Panels:
    tiers, height = design.check.envelope("blade"), design.case.rotor.height
    at = np.concatenate([member.at.repeat(2)[1:-1] for member, _ in tiers])
    stress = Series(np.concatenate([stress for _, stress in tiers]) / 1e6, at * height)
    allowable = Series([allowable_pa(design.case) / 1e6] * 2, [0, height], "limit")
    title, x = "Stress from all loads", "Stress (MPa); dashed: allowable"
    return {"envelope": Panel(title, x, _HEIGHT, [stress, allowable], from_zero="x")}


def performance_panels(design: Design) -> Panels:
    """Cp at the design wind, the controller's power curve, and the stress along the span."""
    case = design.case
    peak, (tsr, cp) = design.peak, _cp_curve(design)
    winds, _, power = design.power_curve
    powers, word = [Series(winds, np.maximum(power, 0))], stream_word(case.fluid)
    if surplus := overload(design):
        warn(surplus)
        powers.append(Series(winds[[0, -1]], [case.operation.power_limit or 0] * 2, "limit"))
    cps = [Series(tsr, cp), Series([peak.tsr], [peak.cp], "dots")]
    return {
        "cp": Panel(
            f"Cp at the design {word}", "Tip speed ratio", "Power coefficient", cps, False, "x"
        ),
        "power": Panel(
            "Power curve (dashed: the limit)" if surplus else "Power curve",
            f"{word.title()} (m/s)",
            "Shaft power (W)",
            powers,
            from_zero="xy",
        ),
        "stress": _spin_panel(design),
    }


def _spin_panel(design: Design) -> Panel:
    """The centrifugal stress: from the frame, or from the plane beam if the study uses that.

    Only the full check says whether a blade holds, so the allowable is not drawn.
    """
    case, rpm = design.case, design.rated_rpm * design.case.structure.overspeed
    study = case.model_dump_json(include={"objectives", "constraints", "formulas"})
    if re.search(r"\bstress_(mpa|margin)\b", study):
        at, stress = stress_along_span(case, design.blade, rpm)
    else:
        blades = [stage.members[0] for stage in design.assembly.stages]
        stresses = design.assembly.spin_stresses(rpm * RAD_S_PER_RPM)
        at = np.concatenate([blade.at for blade in blades])
        stress = np.concatenate(
            [_at_nodes(s[: len(b.axes)]) for b, s in zip(blades, stresses, strict=True)]
        )
    line = Series(stress / 1e6, at * case.rotor.height)
    return Panel("Centrifugal stress", "Stress (MPa)", _HEIGHT, [line], from_zero="x")


def _at_nodes(at_ends: Floats) -> Floats:
    """The greater of the two beams' values that meet at each node, from (beam, start or end)."""
    return np.maximum(np.append(at_ends[:, 0], 0.0), np.append(0.0, at_ends[:, 1]))


def _cp_curve(design: Design) -> tuple[Floats, Floats]:
    """From near standstill to just past the speed where the power ends."""
    wind, peak = design.case.operation.design_wind, design.peak.tsr
    top = max(1.9 * peak, min(5 * design.solidity_ncr**-0.4, 18))
    tsr = np.union1d(np.linspace(0, top, _CP_POINTS + 1)[1:], [peak])
    cp = design.cp(np.full(len(tsr), wind), tsr * design.rpm_per_tsr(wind))
    last = np.flatnonzero((cp > 0) | (tsr <= peak))[-1] + 1
    return tsr[: last + 1], cp[: last + 1]
