"""The public `power_curve`, and a torque-speed table to program into an inverter."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba._case.fields import MAX_WIND_M_S
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._case.source import CaseSource, as_case
from womba._errors import InputError, warn
from womba._trust.open_channel import free_surface
from womba._turbine.power_table import power_table, usual_winds
from womba._turbine.running import RunningRotor
from womba._words.turbine import load_remarks, table_remarks

_STEEPEST = 1.02  # the table must rise, so a constant speed is spread over this ratio
_TABLE_WINDS = 35


def power_curve(case: CaseSource, wind: ArrayLike | None = None) -> pd.DataFrame:
    """The steady turbine at each wind: on its generator or, with none, on an ideal controller.

    Parameters
    ----------
    case : Case, path or dict
    wind : float or array_like, optional
        In m/s. By default, even steps from cut-in to cut-out.

    Returns
    -------
    pandas.DataFrame
        `wind_m_s`, `rpm`, `tsr`, `cp`, `power_w` at the shaft, and `state`. `surplus_w` is the
        power over `operation.power_limit` that cannot be shed, which `power_w` and the annual
        energy leave out. `torque_nm` is the rotor's, and `electrical_w` what reaches the meter.
        With a generator, `other_rpm` is a second stable speed, where there is one.

        The state is `stopped` or `overloaded` (over the power limit). Under the controller it may
        be `best`, `held` (at a limit of speed) or `limited` (slowed to hold the power limit). On a
        generator it may be `running`, `idling` (too slow to charge), `stalled` (held so slow that
        it gives under half of its best power) or `unheld` (racing, or past its greatest speed).

    Examples
    --------
    >>> womba.power_curve(case, [2, 8, 15]).state.tolist()
    ['stopped', 'best', 'held']
    """
    case = as_case(case)
    try:
        winds = usual_winds(case) if wind is None else np.asarray(wind, dtype=float).ravel()
    except (TypeError, ValueError):
        winds = np.array([math.nan])
    if not ((winds >= 0) & (winds <= MAX_WIND_M_S)).all():
        raise InputError(f"wind: must be numbers from 0 to {MAX_WIND_M_S:g} m/s")
    table = power_table(RunningRotor(case), winds)
    for remark in filter(
        None, [*load_remarks(case, table), free_surface(case, case.operation.design_wind)]
    ):
        warn(remark)
    return table


def inverter_table(case: Case) -> tuple[pd.DataFrame, list[str]]:
    """The ideal controller as a load against speed, at the generator's shaft; and remarks on it.

    The speed rises from row to row, and the load never falls. Under passive stall the controller
    slows the rotor in a strong wind, which no such table can do, so the table ends there.
    """
    gear, operation = case.generator.gear_ratio, case.operation
    case = case.replace({"ties": _other_ties(case), "conditions": None, "generator": None})
    rotor = RunningRotor(case)
    winds = np.linspace(operation.cut_in, operation.cut_out, _TABLE_WINDS)
    curve = power_table(rotor, np.union1d(winds, [min(operation.rated_wind, operation.cut_out)]))
    load = curve.torque_nm - case.drivetrain.friction_nm
    slowed = curve.state.isin(["limited", "overloaded"]).cummax()
    usable = curve.assign(load=load)[(load > 0) & ~slowed]
    if usable.empty:
        problem = "there is no wind in which it runs on a steady load below its power limit"
        raise InputError(f"no table for an inverter: {problem}; see `womba power` for the states")
    rows = [(usable.rpm.iloc[0] / _STEEPEST, 0.0)]
    for rpm, torque in zip(usable.rpm, usable.load, strict=True):
        if rpm > rows[-1][0] * (1 + 1e-3) and torque > rows[-1][1]:
            rows.append((rpm, torque))
    last, top = rows[-1][0], max(usable.rpm.max(), curve.rpm.max()) * _STEEPEST
    most = usable.load.max()
    if slowed.any() and operation.power_limit:
        most = operation.power_limit / (top * RAD_S_PER_RPM) - case.drivetrain.friction_nm
    if top > last and most > rows[-1][1]:
        rows.append((top, most))
    speeds, torques = np.array(rows).T
    output = case.drivetrain.efficiency * torques * speeds * RAD_S_PER_RPM
    table = pd.DataFrame(
        {"rpm": speeds * gear, "torque_nm": torques / gear, "electrical_w": output}
    )
    return table, table_remarks(case, curve[slowed])


def _other_ties(case: Case) -> dict[str, str]:
    """The tied keys keep their values, so those that involve the generator can go."""
    return {key: text for key, text in case.ties.items() if "generator." not in key + text}
