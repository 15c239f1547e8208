"""The steady turbine at each wind, as a table."""

import numpy as np
import pandas as pd

from womba._aero.batch import run_task
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._turbine.design import Design
from womba._turbine.drive.passive import PassiveLoad

_LEAST_WIND = 0.01


def usual_winds(case: Case) -> Floats:
    """The default winds: steps of 0.5 m/s, or 0.1 m/s in a slow flow, from cut-in to cut-out."""
    operation = case.operation
    steps = np.arange(operation.cut_in, operation.cut_out, 0.5 if operation.cut_out >= 8 else 0.1)
    return np.union1d(steps.round(9), [operation.cut_out])


def power_table(design: Design, winds: Floats) -> pd.DataFrame:
    """The table of `womba.power_curve`, without its warnings."""
    drive, operation = design.drive, design.case.operation
    runs = (winds >= max(operation.cut_in, _LEAST_WIND)) & (winds <= operation.cut_out)
    rpm, made = np.zeros((2, len(winds)))
    state = np.full(len(winds), "stopped", object)
    curve = run_task(drive.seek_curve(winds[runs]))
    rpm[runs], made[runs] = curve.rpm, curve.power_w
    state[runs] = run_task(drive.seek_states(curve))
    power, blowing = np.minimum(made, operation.power_limit or np.inf), np.maximum(winds, 1e-9)
    table = pd.DataFrame(
        {
            "wind_m_s": winds,
            "rpm": rpm,
            "tsr": rpm / design.rpm_per_tsr(blowing),
            "cp": power / (design.force_scale(blowing) * blowing),
            "power_w": power,
            "state": state.astype(str),
            "surplus_w": made - power,
            "torque_nm": made / np.maximum(rpm * RAD_S_PER_RPM, 1e-300),
            "electrical_w": drive.electrical_w(rpm, made),
        }
    )
    if isinstance(drive, PassiveLoad):
        steady = run_task(drive.seek_equilibria())
        table["other_rpm"] = np.where(
            runs, np.interp(winds, steady.winds, steady.other_rpm), np.nan
        )
    return table
