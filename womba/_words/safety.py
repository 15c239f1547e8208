"""Format the structural check's findings as sentences and table rows."""

from typing import TYPE_CHECKING

from womba._case.materials import CAUTIONS
from womba._case.operation import RAD_S_PER_RPM
from womba._words import turbine as turbine_words
from womba._words.labels import LONGEST_LIFE_YEARS, as_sentence

if TYPE_CHECKING:
    from womba._structure.checks import Finding
    from womba._structure.resonances import Resonance
    from womba._turbine.design import Design

_AMPLE_MARGIN = 99
_NAMED_RESONANCES = 4  # in one sentence: the strongest


def amount(value: float, unit: str) -> str:
    """A finding's value or limit, to three figures."""
    if unit == "years" and value > LONGEST_LIFE_YEARS:
        return f"over {LONGEST_LIFE_YEARS:,.0f} years"
    if unit == "years" and value < 1:
        return f"{value * 365:.0f} days" if value * 365 >= 1.5 else "a day or less"
    number = f"{float(f'{value:.3g}'):,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"
    return number + unit if unit == "°" else f"{number} {unit}"


def cells(finding: "Finding") -> dict[str, str]:
    """A finding as a row of a table."""
    margin = finding.margin
    return {
        "check": finding.check,
        "where": finding.where,
        "value": amount(finding.value, finding.unit),
        "limit": amount(finding.limit, finding.unit),
        "margin": f"{margin:+.2f}" if margin < _AMPLE_MARGIN else "ample",
    }


def in_words(finding: "Finding") -> str:
    """Such as "storm, in the blade, at 50% of the height: 525 MPa against 90 MPa, margin -0.83"."""
    if not finding.limit:
        return f"{finding.check}: {finding.where}"
    if finding.check == "brake":
        return "the brake: it needs {value} and has {limit}, margin {margin}".format(
            **cells(finding)
        )
    return "{check}, in {where}: {value} against {limit}, margin {margin}".format(**cells(finding))


def failure(design: "Design") -> str:
    """The check that governs and the others that fail, or "" if the rotor holds."""
    worst = design.check.worst()
    if worst.margin >= 0:
        return ""
    failed = {finding.check: None for finding in design.check.findings if finding.margin < 0}
    others = ", ".join(check for check in failed if check != worst.check)
    return f"The worst check is {in_words(worst)}." + (f" Also failed: {others}." if others else "")


def verdict(design: "Design") -> list[str]:
    """Whether the rotor holds; then its brake, load and resonances, and what was not checked."""
    failed, closest = failure(design), in_words(design.check.worst())
    first = f"The rotor FAILS. {failed}" if failed else f"The rotor holds. Closest is {closest}."
    remarks = [turbine_words.without_brake(design), *_load_remarks(design), crossings(design)]
    return list(filter(None, [first, *remarks, left_out(design)]))


def _load_remarks(design: "Design") -> list[str]:
    if not design.case.generator.given:
        return []
    from womba._turbine.power_table import power_table, usual_winds

    curve = power_table(design, usual_winds(design.case))
    return list(map(as_sentence, turbine_words.load_remarks(design.case, curve, brief=True)))


def crossings(design: "Design", brief: bool = False) -> str:
    """The resonances in the running range, near it, and on the way to the overspeed; or "".

    `brief` names only the strongest of those in the running range.
    """
    check, structure = design.check, design.case.structure
    if brief:
        met = check.resonances.loaded(0.0)
        return f"Resonance is allowed for: {_listed(met, 1)}." if met else ""
    tolerance, top = structure.frequency_tolerance, float(check.speeds.max())
    found = check.resonances.loaded((1 + tolerance) * max(structure.overspeed, 1.0) - 1)
    near = [one for one in found if 0 < one.gap <= tolerance]
    groups = {
        "Resonance in the running range": [one for one in found if one.gap == 0],
        f"Resonance if a frequency is wrong by up to {tolerance:.0%}": near,
        "Resonance at overspeed": [one for one in found if one.gap > tolerance and one.speed > top],
    }
    said = [
        f"{heading}: {_listed(group, _NAMED_RESONANCES)}."
        for heading, group in groups.items()
        if group
    ]
    return " ".join([*said, "The margins allow for this."]) if said else ""


def _listed(resonances: list["Resonance"], most: int) -> str:
    strongest = sorted(resonances, key=lambda one: -one.stress)[:most]
    named = [
        f"{one.harmonic}P meets {'an' if one.kind == 'edgewise' else 'a'} {one.kind} mode at "
        + amount(one.speed / RAD_S_PER_RPM, "rpm")
        for one in resonances
        if one in strongest
    ]
    others = len(resonances) - len(named)
    return ", ".join(named) + (
        f", and {others} more crossing{'s' * (others > 1)}" if others else ""
    )


def on_the_ground(design: "Design") -> str:
    """The loads for which the mast and its footing must be built."""
    loads = design.check.ground
    running, parked = (
        f"{amount(shear, 'N')} sideways and {amount(moment, 'N m')} overturning"
        for shear, moment in (loads[1:3], loads[3:5])
    )
    return (
        f"At the ground, {amount(loads.height_m, 'm')} below the middle of the rotor: {running} in "
        f"a gust, and {parked} parked in the storm. The rotor weighs "
        f"{amount(loads.weight_n, 'N')}, and its greatest torque is "
        f"{amount(loads.torque_nm, 'N m')}, running, braking or parked in the storm. Add the wind "
        "on the mast, and a safety factor."
    )


def mend(constrained: bool) -> str:
    """How to keep a search from recommending such a design."""
    where = "in [constraints], write" if constrained else "add to [constraints] the line"
    return f"To rule such designs out, {where} safety_margin = {{ min = 0 }}"


def floats(design: "Design") -> bool:
    """Whether a blade has no struts and ends far from the tower, so that nothing real holds it."""
    from womba._structure.parts import ROOT_REACH

    rotor = design.case.rotor
    overhang = design.blade.radius([0.0, 1.0]).max() - rotor.tower_diameter / 2
    return not rotor.struts and overhang > ROOT_REACH * rotor.radius


def left_out(design: "Design") -> str:
    """Remarks on what the check assumes or leaves out, and on doubtful inputs; or ""."""
    case, remarks = design.case, []
    if floats(design):
        remarks.append(
            "The arms that hold the blades' ends are weighed, but taken as rigid and free of drag, "
            "and not checked (add [[rotor.struts]])."
        )
    if case.structure.shaft is None:
        remarks.append(
            "Taken as rigid and weightless, and not checked: the shaft (add structure.shaft)."
        )
    remarks += [
        f"One blade needs a counterweight of {amount(part.mass_kg, 'kg')}, {part.size}. It is in "
        "the rotor's mass, but its drag is not in the power."
        for part in design.assembly.fittings
        if part.name == "counterweight"
    ]
    used = [
        part.material for part in (case.structure, *case.rotor.struts, case.structure.shaft) if part
    ]
    remarks += [caution for name, caution in CAUTIONS.items() if name in used]
    if design.check.running_share < 0.01:
        remarks.append(
            "The site is almost never between cut-in and cut-out, so fatigue counts nothing."
        )
    return " ".join(filter(None, [*remarks, odd_wall(design)]))


def odd_wall(design: "Design") -> str:
    """A remark on a wall that looks as if it were given in millimetres, or ""."""
    from womba._case.fields import control_values  # kept out of the command line's start

    wall = design.case.structure.wall
    if wall is None or (least := min(control_values(wall))) < design.blade.mean_chord:
        return ""
    return f"A structure.wall of {least:g} m is more than the chord, so the blade is solid."
