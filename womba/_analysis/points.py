"""Check and complete operating points, given any two of wind, rpm and tip speed ratio."""

import numpy as np
from numpy.typing import ArrayLike

from womba._arrays import Floats
from womba._case.fields import MAX_RPM, MAX_WIND_M_S
from womba._errors import InputError
from womba._turbine.design import Design

MAX_POINTS = 10_000_000
_RANGES = {"wind": (1e-3, 10 * MAX_WIND_M_S), "rpm": (0.0, 100 * MAX_RPM), "tsr": (0.0, 1000.0)}


def operating_points(
    design: Design, wind: ArrayLike | None, rpm: ArrayLike | None, tsr: ArrayLike | None
) -> tuple[Floats, Floats, Floats]:
    """Flat arrays of wind (m/s), rpm and tip speed ratio. The two that are given broadcast."""
    asked = {"wind": wind, "rpm": rpm, "tsr": tsr}
    given = {name: _numbers(name, value) for name, value in asked.items() if value is not None}
    if len(given) != 2:
        raise InputError(f"give two of wind, rpm and tsr, not {' and '.join(given) or 'none'}")
    try:
        shape = np.broadcast(*given.values())
    except ValueError:
        sizes = " and ".join(f"{name} {value.shape}" for name, value in given.items())
        raise InputError(f"{sizes} do not broadcast; give one number or equal lengths") from None
    if shape.size > MAX_POINTS:
        raise InputError(f"{shape.size:,} operating points are over the limit of {MAX_POINTS:,}")
    known = {name: np.broadcast_to(value, shape.shape).flatten() for name, value in given.items()}
    if "wind" not in known:
        if not (known["tsr"] > 0).all():
            raise InputError("tsr: must be above 0 to give the wind; give wind and rpm instead")
        known["wind"] = _numbers("wind", known["rpm"] / (known["tsr"] * design.rpm_per_tsr(1.0)))
    elif "rpm" not in known:
        known["rpm"] = known["tsr"] * design.rpm_per_tsr(known["wind"])
    else:
        known["tsr"] = _numbers("tsr", known["rpm"] / design.rpm_per_tsr(known["wind"]))
    return known["wind"], known["rpm"], known["tsr"]


def _numbers(name: str, value: ArrayLike) -> Floats:
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: must be a number or numbers, not {value!r:.60}") from None
    low, high = _RANGES[name]
    if (outside := numbers[~((numbers >= low) & (numbers <= high))]).size:
        raise InputError(f"{name}: must be between {low:g} and {high:g}, not {outside[0]:g}")
    return numbers
