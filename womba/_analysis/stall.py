"""The public `dynamic_stall`: run the stall model alone on a history of angle of attack."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba._case.airfoil import built_in_thickness
from womba._case.fields import as_given
from womba._case.source import CaseSource, as_case
from womba._errors import InputError
from womba._geometry.blade import Blade
from womba._turbine.design import Design


def dynamic_stall(
    case: CaseSource, time_s: ArrayLike, alpha_deg: ArrayLike, speed_m_s: ArrayLike
) -> pd.DataFrame:
    """Drive the case's mid-height section and stall model alone, in two-dimensional flow.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its model.
    time_s : array
        Rising times, in seconds.
    alpha_deg : float or array
        The angle of attack at each. The airfoil starts settled at zero angle, so give a periodic
        history two or three times over.
    speed_m_s : float or array
        The flow's speed at each.

    Returns
    -------
    pandas.DataFrame
        A row for each time, with `cl` and `cd`; `cn`, normal to the chord; and `ct`, along it to
        the leading edge.

    Examples
    --------
    >>> loop = womba.dynamic_stall(case, [0, 0.1, 0.2], [0, 5, 10], speed_m_s=30)
    >>> loop.cl.is_monotonic_increasing
    True
    """
    case = as_case(case)
    try:
        given = np.broadcast_arrays(time_s, alpha_deg, speed_m_s)
        time, degrees, speed = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError("time_s, alpha_deg and speed_m_s must be numbers, equally many") from None
    if time.ndim != 1 or len(time) < 2 or not (np.diff(time) > 0).all():
        raise InputError("time_s: must be two or more times, each later than the one before")
    if not (np.isfinite([time, degrees, speed]).all() and (speed > 0).all()):
        raise InputError("time_s, alpha_deg and speed_m_s must be finite, and speeds above 0")

    blade = Blade(case.rotor)
    airfoil = blade.airfoils.sections[int(blade.airfoil_number(0.5))]
    chord, thickness = float(blade.chord(0.5)), float(blade.thickness(0.5))
    section = {
        "rotor.airfoil": as_given(airfoil),
        "rotor.thickness": thickness if built_in_thickness(airfoil) else None,
        "rotor.chord": chord,
        "rotor.camber": float(blade.camber(0.5)),
        "rotor.pitch": None,
    }
    model = {"model.slices": 1, "model.finite_span": "none"}
    design = Design(case.replace({"ties": None, "conditions": None} | section | model))
    alpha = np.unwrap(np.radians(degrees))
    rate = np.gradient(alpha, time) * chord / (2 * speed)
    travel = 2 * speed * np.diff(time, prepend=-1e9) / chord
    reynolds = speed * chord / case.fluid.kinematic_viscosity
    alpha = (alpha + np.pi) % (2 * np.pi) - np.pi
    # Rounding leaves a held angle with a rate of about 1e-17, which is not a pitching motion.
    rate[np.abs(rate) < 1e-12] = 0.0
    cl, cd = design.solver.drive_stall(
        np.array(
            [
                alpha - design.solver.slices.solved["zero_lift_angle"][0],
                rate,
                travel,
                np.log2(reynolds),
            ]
        )
    )
    cn, ct = cl * np.cos(alpha) + cd * np.sin(alpha), cl * np.sin(alpha) - cd * np.cos(alpha)
    columns = {"time_s": time, "alpha_deg": degrees, "reynolds": reynolds}
    return pd.DataFrame({**columns, "cl": cl, "cd": cd, "cn": cn, "ct": ct})
