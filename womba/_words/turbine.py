"""Sentences for the user about the turbine's load, its starting and its brake."""

from typing import TYPE_CHECKING

from womba._case.fields import MAX_WIND_M_S
from womba._case.operation import rpm_limits
from womba._case.schema import Case
from womba._case.site import gust_factor, stream_word
from womba._words.labels import shown

# Imported for types only, so that the command line starts quickly.
if TYPE_CHECKING:
    import pandas as pd

    from womba._turbine.design import Design

# docs/validation.md, "Starting", has the evidence.
START_DOUBT = "The model is optimistic here: allow at least half as much again."
_STALLED = 0.85  # of the tip speed ratio of the greatest Cp
_SELDOM = 0.01  # of the year


def load_remarks(case: Case, curve: "pd.DataFrame", brief: bool = False) -> list[str]:
    """Warnings where the load does not suit the rotor. `brief` leaves out the harmless ones."""
    winds, state, operation = curve.wind_m_s, curve.state, case.operation
    remarks = []
    if len(over := winds[state == "overloaded"]):
        how = "on this generator" if case.generator.given else "even at its least rpm"
        remarks.append(
            f"from {over.min():g} m/s the rotor passes operation.power_limit {how}; the surplus is "
            "not counted, and needs a brake or a dump load"
        )
    if not case.generator.given:
        return remarks
    if case.generator.battery_volts and not (curve.electrical_w > 0).any() and curve.rpm.max() > 0:
        from womba._turbine.drive.loads import load_of

        needed = load_of(case.generator).cut_in_rpm
        remarks.append(
            f"the battery never charges: that needs {needed:,.0f} rpm, and the rotor reaches "
            f"{curve.rpm.max():,.0f}; raise generator.volts_per_rpm or generator.gear_ratio"
        )
    elif len(racing := curve[state == "unheld"]):
        top = rpm_limits(operation)[1]
        past = f", past the {top:g} of operation.rpm" if racing.rpm.max() > top else ""
        remarks.append(
            f"{_span(racing.wind_m_s)} the load cannot hold the rotor, which reaches "
            f"{racing.rpm.max():,.0f} rpm{past}; it needs more load at that speed"
        )
    stalled = winds[state == "stalled"]
    if len(early := stalled[stalled <= operation.design_wind]):
        remarks.append(
            f"{_span(early)} the load stalls the rotor, which gives under half of its best power; "
            "it needs less load at low speed"
        )
    elif len(stalled) and not brief:
        remarks.append(f"{_span(stalled)} the load holds the rotor in stall, which limits power")
    if not brief and len(two := curve[curve.other_rpm.notna()]):
        faster = (two.other_rpm > two.rpm).any()
        other = f"up to {two.other_rpm.max():,.0f} rpm" if faster else "a slower one"
        remarks.append(
            f"{_span(two.wind_m_s)} it has two steady speeds; this is the one that a rising "
            f"{stream_word(case.fluid)} leads to, and the other is {other}"
        )
    if _counts_on_stall(case, curve):
        remarks.append(
            "it counts on the alternator to stall it in a strong wind, and inductance can make "
            "that let go; measure it, and add generator.inductance_h and pole_pairs"
        )
    return remarks


def _counts_on_stall(case: Case, curve: "pd.DataFrame") -> bool:
    """Whether an alternator with no inductance holds the rotor well below its best speed."""
    turning = curve[curve.rpm > 0]
    if not case.generator.volts_per_rpm or case.generator.inductance_h is not None or turning.empty:
        return False
    best = turning.tsr.iloc[int(turning.cp.argmax())]
    return bool((curve.state == "stalled").any() or turning.tsr.iloc[-1] < _STALLED * best)


def overload(rotor: "Design") -> str:
    """A warning if the turbine cannot hold its power limit, or else ""."""
    if (limit := rotor.case.operation.power_limit) is None:
        return ""
    winds, _, power = rotor.power_curve
    if power.max() <= 1.001 * limit:
        return ""
    unit, scale = ("kW", 1e3) if limit >= 1e4 else ("W", 1.0)
    why = "the controller cannot hold operation.power_limit: even at its least rpm"
    why = "the generator cannot hold operation.power_limit:" if rotor.case.generator.given else why
    return (
        f"{why} the rotor makes "
        f"{power.max() / scale:,.0f} {unit} at {winds[power.argmax()]:.3g} m/s, against "
        f"{limit / scale:,.0f} {unit}. Annual energy leaves the surplus out. To rule this out, add "
        f"the constraint peak_power_w = {{ max = {limit:.12g} }}"
    )


def full_battery(case: Case) -> str:
    """A caution for a case that is checked at only one voltage of its battery; or ""."""
    keys = {key for changes in case.conditions.values() for key in changes}
    if not case.generator.battery_volts or "generator.battery_volts" in keys:
        return ""
    return "A full battery or a longer cable lets it run faster: check those too, in [conditions]."


def table_remarks(case: Case, table: "pd.DataFrame", slowed: "pd.DataFrame") -> list[str]:
    """What an inverter's table can and cannot do. In `slowed`, the controller slows down."""
    cut_out = case.operation.cut_out
    holds = (
        f"The last row holds the rotor in gusts up to {gust_factor(case.site) * cut_out:.3g} m/s, "
        f"if generator and inverter can take its {shown(table.electrical_w.iloc[-1])} W. Past "
        f"cut-out, at {cut_out:g} m/s, only a brake will stop it."
    )
    if len(slowed):
        holds = (
            f"From {slowed.wind_m_s.min():g} m/s only a brake will do: to hold the power limit the "
            f"rotor must slow to {slowed.rpm.min():,.0f} rpm while the load rises to "
            f"{slowed.torque_nm.max():.3g} N m, and a table that rises in speed cannot ask for "
            "that."
        )
    if "dc_volts" not in table:
        return [holds]
    if len(beyond := table[table.dc_volts.isna()]):
        torque, rpm = beyond.torque_nm.iloc[0], beyond.rpm.iloc[0]
        lacks = f"This alternator cannot give {torque:.3g} N m at {rpm:,.0f} rpm"
        return [holds, f"{lacks}, so from that row on it cannot hold the rotor."]
    if len(falling := table[table.dc_volts.diff() <= 0]):
        sags = f"From {falling.rpm.iloc[0]:,.0f} rpm the volts fall as the load rises"
        return [holds, f"{sags}, so an inverter that reads volts cannot hold the rotor there."]
    return [holds]


def start(design: "Design", only_trouble: bool = False) -> str:
    """Whether the rotor starts itself, and in what wind. `only_trouble` gives "" if it does."""
    from womba._aero.batch import run_task
    from womba._turbine.start import seek_start_wind
    from womba._wind.distribution import has_distribution, wind_shares

    wind, case = run_task(seek_start_wind(design)), design.case
    if wind > case.operation.cut_out:
        return "It does not start itself from every azimuth, and needs a motor or a push."
    start_in = f"a steady {stream_word(case.fluid)} of {max(wind, 0.1):.1f} m/s"
    if has_distribution(case) and wind_shares(case, wind, MAX_WIND_M_S)[1].sum() < _SELDOM:
        return (
            f"It will not start itself here: that needs {start_in}, which the site all but lacks."
        )
    return "" if only_trouble else f"It starts itself in {start_in}. {START_DOUBT}"


def without_brake(design: "Design") -> str:
    """What a loss of load would do to a turbine that has no brake; "" if it has one."""
    from womba._aero.batch import run_task
    from womba._turbine.runaway import seek_runaway

    case = design.case
    if case.drivetrain.brake_nm is not None or not (runaway := run_task(seek_runaway(design))).rpm:
        return ""
    breaks = run_task(design.seek_runaway_finding()).margin < 0
    needed = max(runaway.brake_nm, run_task(design.seek_overrun()).brake_nm)
    parked = design.check.ground.parked_torque_nm * (not case.drivetrain.parking_lock)
    parking = f", or {shown(1.005 * parked)} to stay parked in the storm" * (parked > needed)
    unchecked = " Past cut-out nothing stops it, which is not checked." * bool(design.drive.load)
    return (
        f"It has no brake.{unchecked} With its load lost in {case.operation.cut_out:g} m/s it runs "
        f"away to {shown(runaway.rpm)} rpm, which {'BREAKS it' if breaks else 'it survives'}; to "
        f"stop, it needs a brake of {shown(1.005 * needed)} N m (drivetrain.brake_nm){parking}."
    )


def _span(winds: "pd.Series[float]") -> str:
    low, high = winds.min(), winds.max()
    return f"at {low:g} m/s" if low == high else f"from {low:g} to {high:g} m/s"
