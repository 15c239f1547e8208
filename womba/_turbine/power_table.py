"""The steady turbine at each wind, as a table."""

import numpy as np
import pandas as pd

from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._turbine.energy import electrical_w
from womba._turbine.running import RunningRotor
from womba._turbine.steady import SteadyPoint, steady_points


def usual_winds(case: Case) -> Floats:
    """The default winds: steps of 0.5 m/s, or 0.1 m/s in a slow flow, from cut-in to cut-out."""
    operation = case.operation
    steps = np.arange(operation.cut_in, operation.cut_out, 0.5 if operation.cut_out >= 8 else 0.1)
    return np.union1d(steps.round(9), [operation.cut_out])


def power_table(rotor: RunningRotor, winds: Floats) -> pd.DataFrame:
    """The table of `womba.power_curve`, without its warnings."""
    table = pd.DataFrame(steady_points(rotor, winds), columns=list(SteadyPoint._fields))
    table = table.astype({name: float for name in SteadyPoint._fields if name != "state"})
    blowing, rpm, power = np.maximum(winds, 1e-9), table.rpm.to_numpy(), table.power_w.to_numpy()
    table.insert(0, "wind_m_s", winds)
    table.insert(2, "tsr", rpm / rotor.rpm_per_tsr(blowing))
    table.insert(3, "cp", power / (rotor.force_scale(blowing) * blowing))
    other = table.pop("other_rpm")
    table["torque_nm"] = (power + table.surplus_w) / np.maximum(rpm * RAD_S_PER_RPM, 1e-300)
    table["electrical_w"] = electrical_w(rotor.case, rpm, power)
    return table.assign(other_rpm=other) if rotor.case.generator.given else table
