"""The ideal controller as a table of load against speed, to program into an inverter."""

import numpy as np
import pandas as pd

from womba._aero.batch import run_task
from womba._arrays import Floats
from womba._case.generator import Generator
from womba._case.operation import RAD_S_PER_RPM, least_wind
from womba._case.schema import Case
from womba._case.site import gust_factor
from womba._errors import InputError
from womba._turbine.design import Design
from womba._turbine.drive.loads import operating_points
from womba._turbine.power_table import power_table
from womba._words.turbine import table_remarks

_STEEPEST = 1.02  # the table must rise, so a constant speed is spread over this ratio
_TABLE_WINDS = 35
_RESERVE = 1.2  # the last row's torque over the most that the rotor gives at its speed


def inverter_table(case: Case) -> tuple[pd.DataFrame, list[str]]:
    """The table, at the generator's shaft; and remarks on it.

    The speed rises from row to row, and the load never falls. The last row holds the rotor in any
    wind up to the check's gust at cut-out, in every condition. Under passive stall the controller
    slows the rotor in a strong wind, which no such table can do, so the table ends at the limit.
    """
    generator, operation = case.generator, case.operation
    every = [case, *map(case.under, case.conditions)]
    case = case.replace({"ties": _other_ties(case), "conditions": None, "generator": None})
    design, friction = Design(case), case.drivetrain.friction_nm
    winds = np.linspace(operation.cut_in, operation.cut_out, _TABLE_WINDS)
    curve = power_table(design, np.union1d(winds, [min(operation.rated_wind, operation.cut_out)]))
    load = curve.torque_nm - friction
    slowed = curve.state.isin(["limited", "overloaded"]).cummax()
    usable = curve.assign(load=load)[(load > 0) & ~slowed]
    if usable.empty:
        problem = "there is no wind in which it runs on a steady load below its power limit"
        raise InputError(f"no table for an inverter: {problem}; see `womba power` for the states")
    rows = [(usable.rpm.iloc[0] / _STEEPEST, 0.0)]
    for rpm, torque in zip(usable.rpm, usable.load, strict=True):
        if rpm > rows[-1][0] * (1 + 1e-3) and torque > rows[-1][1]:
            rows.append((rpm, torque))
    top = curve.rpm.max() * _STEEPEST
    if slowed.any() and operation.power_limit:
        most = operation.power_limit / (top * RAD_S_PER_RPM) - friction
    else:
        spare = max(_greatest_torque_nm(Design(one), top) for one in every) - friction
        most = _RESERVE * max(spare, usable.load.max())
    if most > rows[-1][1]:
        rows.append((top, most))
    speeds, torques = np.array(rows).T
    shaft, gear = torques * speeds * RAD_S_PER_RPM, generator.gear_ratio
    if generator.volts_per_rpm:
        # The volts must rise too, so the open circuit of the first row is below the second's.
        (loaded,), _ = _volts_and_amps(generator, speeds[1:2] * gear, shaft[1:2])
        open_volts = operating_points(generator, speeds[0] * gear)[0][-1]
        speeds[0] *= np.fmin(1.0, loaded / (_STEEPEST * open_volts))
    output = case.drivetrain.efficiency * shaft
    table = pd.DataFrame(
        {"rpm": speeds * gear, "torque_nm": torques / gear, "electrical_w": output}
    )
    if generator.volts_per_rpm:
        table["dc_volts"], table["dc_amps"] = _volts_and_amps(generator, speeds * gear, shaft)
    return table, table_remarks(case, table, curve[slowed])


def _greatest_torque_nm(design: Design, rpm: float) -> float:
    """The rotor's at this speed, in any wind up to the check's gust at cut-out."""
    case = design.case
    gust = gust_factor(case.site) * case.operation.cut_out
    winds = np.linspace(least_wind(case.operation), gust, _TABLE_WINDS)
    power = run_task(design.seek_power_w(winds, np.full(len(winds), rpm)))
    return float(power.max()) / (rpm * RAD_S_PER_RPM)


def _volts_and_amps(generator: Generator, rpm: Floats, shaft_w: Floats) -> Floats:
    """Where the alternator takes this power, at the higher of two voltages. NaN if it cannot."""
    found = []
    for speed, wanted in zip(rpm, shaft_w, strict=True):
        *points, watts = (v[::-1] for v in operating_points(generator, speed))
        rising = slice(int(watts.argmax()) + 1)
        found.append([np.interp(wanted, watts[rising], v[rising], right=np.nan) for v in points])
    return np.array(found).T


def _other_ties(case: Case) -> dict[str, str]:
    """The tied keys keep their values, so those that involve the generator can go."""
    return {key: text for key, text in case.ties.items() if "generator." not in key + text}
