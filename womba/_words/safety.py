"""Format the structural check's findings as sentences and table rows."""

from typing import TYPE_CHECKING

from womba._case.materials import CAUTIONS
from womba._case.operation import RAD_S_PER_RPM
from womba._words import turbine as turbine_words
from womba._words.labels import LONGEST_LIFE_YEARS, as_sentence, joined, under

if TYPE_CHECKING:
    from womba._metrics.overall import OverallCheck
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
        "where": finding.where + _circumstances(finding),
        "value": amount(finding.value, finding.unit),
        "limit": amount(finding.limit, finding.unit),
        "margin": f"{margin:+.2f}" if margin < _AMPLE_MARGIN else "ample",
    }


def _circumstances(finding: "Finding") -> str:
    condition = f", in condition {finding.condition}" * bool(finding.condition)
    return condition + (f", {under(finding.model)}" if finding.model else "")


def in_words(finding: "Finding") -> str:
    """Such as "storm, in the blade, at 50% of the height: 525 MPa against 90 MPa, margin -0.83"."""
    if not finding.limit:
        return "{check}: {where}".format(**cells(finding))
    forms = {
        "brake": "{where}: it needs {value} and has {limit}, margin {margin}",
        "parking": "{where}: to stay parked in the storm it needs {value} and has {limit}, margin "
        "{margin}",
    }
    usual = "{check}, in {where}: {value} against {limit}, margin {margin}"
    return forms.get(finding.check, usual).format(**cells(finding))


def failure(check: "OverallCheck") -> str:
    """The check that governs and the others that fail, or "" if the rotor holds."""
    if check.holds:
        return ""
    failed = {finding.check: None for finding in check.findings if finding.margin < 0}
    others = ", ".join(name for name in failed if name != check.worst.check)
    said = f"The worst check is {in_words(check.worst)}." + f" Also failed: {others}." * bool(
        others
    )
    lock = " A pin or a latch can hold it instead: set drivetrain.parking_lock = true."
    return said + lock * ("parking" in failed)


def verdict(check: "OverallCheck") -> list[str]:
    """Whether the rotor holds; then its brake, load and resonances, and what was not checked."""
    design, closest = check.design, in_words(check.worst)
    holds = f"The rotor holds{', in every condition' * bool(design.case.conditions)}."
    first = (
        f"{holds} Closest is {closest}." if check.holds else f"The rotor FAILS. {failure(check)}"
    )
    remarks = [without_brake(check), *load_cautions(design), crossings(check.governing)]
    remarks += [turbine_words.start(design, only_trouble=True)] if design.drive.load else []
    return list(filter(None, [first, *remarks, left_out(design)]))


def without_brake(check: "OverallCheck") -> str:
    """What a loss of load would do under the condition that is worst for it, if it has no brake."""
    from womba._aero.batch import run_task
    from womba._turbine.runaway import seek_runaway

    free = [one for one in check.conditions.values() if one.case.drivetrain.brake_nm is None]
    if not free:
        return ""
    return turbine_words.without_brake(max(free, key=lambda one: run_task(seek_runaway(one)).rpm))


def load_cautions(design: "Design") -> list[str]:
    """Where a generator does not suit the rotor, and any steady speed that the check left out."""
    if not design.drive.load:
        return []
    from womba._turbine.power_table import power_table, usual_winds

    curve = power_table(design, usual_winds(design.case))
    remarks = turbine_words.load_remarks(design.case, curve, brief=True)
    if (other := curve.other_rpm.max()) > design.check.top_speed / RAD_S_PER_RPM:
        remarks.append(
            f"it could also run at {amount(other, 'rpm')}, which is not checked: the check's gust "
            "does not lead there, but a stronger one or a lapse of the load may"
        )
    return list(map(as_sentence, remarks))


def crossings(design: "Design", brief: bool = False) -> str:
    """The resonances in the running range, near it, and on the way to the overspeed; or "".

    `brief` names only the strongest of those in the running range.
    """
    check, structure = design.check, design.case.structure
    if brief:
        met = check.resonances.loaded(0.0)
        return f"Resonance is allowed for: {_listed(met, 1)}." if met else ""
    tolerance, top = structure.frequency_tolerance, float(check.speeds.max())
    reach = (1 + tolerance) * max(structure.overspeed, 1.0)
    # Spin stiffens a mode, so one near a harmonic in frequency may meet it far off in speed.
    found = [one for one in check.resonances.loaded(reach - 1) if one.speed <= reach * top]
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


def on_the_ground(check: "OverallCheck") -> str:
    """The loads for which the mast and its footing must be built."""
    loads, either = check.ground, ", in the worst condition" * bool(check.design.case.conditions)
    running, parked = (
        f"{amount(shear, 'N')} sideways and {amount(moment, 'N m')} overturning"
        for shear, moment in (
            (loads.running_shear_n, loads.running_moment_nm),
            (loads.storm_shear_n, loads.storm_moment_nm),
        )
    )
    torques = {
        "in a gust" + " at a resonance" * loads.torque_is_resonant: loads.running_torque_nm,
        "parked in the storm": loads.parked_torque_nm,
        "braking": loads.braking_torque_nm,
    }
    said = [f"{amount(torque, 'N m')} {when}" for when, torque in torques.items() if torque]
    return (
        f"At the ground, {amount(loads.height_m, 'm')} below the middle of the rotor{either}: "
        f"{running} in a gust, and {parked} parked in the storm. The rotor weighs "
        f"{amount(loads.weight_n, 'N')}, and its torque reaches {joined(said or ['0 N m'])}. Add "
        "the wind on the mast, and a safety factor."
    )


def mend(constrained: bool) -> str:
    """How to keep a search from recommending such a design."""
    where = "in [constraints], write" if constrained else "add to [constraints] the line"
    return f"To rule such designs out, {where} overall_margin = {{ min = 0 }}"


def floats(design: "Design") -> bool:
    """Whether a blade has no struts and ends far from the tower, so that nothing real holds it."""
    from womba._structure.parts import ROOT_REACH

    rotor = design.case.rotor
    overhang = design.blade.radius([0.0, 1.0]).max() - rotor.tower_diameter / 2
    return not rotor.struts and overhang > ROOT_REACH * rotor.radius


def left_out(design: "Design") -> str:
    """Remarks on what the check assumes or leaves out, and on doubtful inputs; or ""."""
    from womba._words.cautions import above_class, unbuildable

    case = design.case
    remarks = [*unbuildable(case, design.blade), above_class(case)]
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
