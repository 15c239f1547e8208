"""The public `power_curve`."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba._case.fields import MAX_WIND_M_S
from womba._case.source import CaseSource, as_case
from womba._errors import InputError, warn
from womba._trust.open_channel import free_surface
from womba._turbine.design import Design
from womba._turbine.power_table import power_table, usual_winds
from womba._words.turbine import load_remarks

_MOST_WINDS = 100_000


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
    if len(winds) > _MOST_WINDS:
        mend = "ask for fewer, and interpolate with numpy.interp"
        raise InputError(f"wind: {len(winds):,} speeds are more than {_MOST_WINDS:,}; {mend}")
    table = power_table(Design(case), winds)
    for remark in filter(
        None, [*load_remarks(case, table), free_surface(case, case.operation.design_wind)]
    ):
        warn(remark)
    return table
