"""The operating points at which another code is to be run, with womba's results beside them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba._analysis.performance import performance
from womba._analysis.points import operating_points
from womba._case.schema import Case
from womba._errors import InputError, option
from womba._turbine.design import Design

MAX_POINTS = 500
_ABOUT_THE_PEAK = np.array([0.7, 0.85, 1.0, 1.15, 1.3])
_COLUMNS = ["wind_m_s", "rpm", "tsr", "cp", "cp_low", "cp_high", "c_thrust"]


def points_table(case: Case, given: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A row for each point. `given` has up to two of "wind", "rpm" and "tsr", which broadcast.

    Missing ones default to the design wind, and to five tip speed ratios around the design point's.
    """
    design, asked = Design(case), dict(given)
    if len(asked) < 2 and "wind" not in asked:
        asked["wind"] = case.operation.design_wind
    if len(asked) < 2:
        asked["wind"] = np.array(asked["wind"], ndmin=1)[..., None]
        asked["tsr"] = [float(f"{tsr:.3g}") for tsr in design.peak.tsr * _ABOUT_THE_PEAK]
    wind, rpm, _ = operating_points(design, asked.get("wind"), asked.get("rpm"), asked.get("tsr"))
    names = " and ".join(option(name, f"--{name}") for name in asked)
    if not 1 <= len(wind) <= MAX_POINTS:
        raise InputError(f"{names}: are {len(wind):,} operating points; give 1 to {MAX_POINTS}")
    if not rpm.all():
        raise InputError(f"{names}: a vortex code needs a turning rotor; leave out the speed 0")
    return performance(case, wind=wind, rpm=rpm, band=True)[_COLUMNS]
