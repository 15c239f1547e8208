"""The public `simulate`: a turbine's motion in time."""

import math
import warnings
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from womba._arrays import Floats
from womba._case.fields import MAX_RPM, MAX_WIND_M_S
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._case.site import GUST_S, gust_factor, is_liquid
from womba._case.source import CaseSource, as_case
from womba._errors import InputError, option, warn
from womba._turbine.design import Design
from womba._turbine.motion import Motion, Wind, operating_gust
from womba._wind.history import read_history

MAX_DURATION_S = 1e6
_AFTER_GUST_S = 30.0
_USUAL_ROWS, _MOST_ROWS = 2000, 100_000


def simulate(
    case: CaseSource,
    wind: float | str | Path | pd.DataFrame | Mapping[str, Any],
    duration_s: float | None = None,
    rpm: float = 0,
    load_lost_s: float | None = None,
    *,
    columns: Mapping[str, str | int] | None = None,
    decimal: str | None = None,
    gust_s: float | None = None,
) -> pd.DataFrame:
    """Follow the rotor's speed in time, on its mean torque.

    Parameters
    ----------
    case : Case, path or dict
        The load is its generator or, with none, an ideal controller that seeks the power curve.
    wind : float, path, DataFrame or dict
        A steady wind in m/s, or a table or file of time and speed, such as
        ``{"time_s": [0, 20, 25], "wind_m_s": [8, 8, 14]}``. Its rows are joined by straight lines.
    duration_s : float, optional
        In seconds. With a table, by default its length.
    rpm : float, optional
        The speed at the start.
    load_lost_s : float, optional
        When the load is lost. A brake then acts `drivetrain.brake_delay_s` later. 0 is a free
        rotor, with neither load nor brake.
    columns, decimal : optional
        Which columns hold "time" and "wind", and the decimal mark, if the table is ambiguous.
    gust_s : float, optional
        When IEC's extreme operating gust begins, in a steady wind. It lasts 10.5 s, and its peak
        is the gust of the structural check. The duration is then by default 30 s more.

    Returns
    -------
    pandas.DataFrame
        A row for each moment: `time_s`, `wind_m_s`, `rpm`, `tsr`, the rotor's `torque_nm`,
        `load_nm` of generator, friction and brake together, and `electrical_w`.

    Examples
    --------
    >>> stop = womba.simulate(case, 12, 20, rpm=250, load_lost_s=5)
    >>> float(stop.rpm.iloc[-1])
    0.0
    """
    case = as_case(case)
    history = _history(case, wind, columns, decimal)
    recorded = float(history.time_s[-1])
    if gust_s is not None:
        history = _with_gust(case, history, gust_s, duration_s)
        duration_s = gust_s + _AFTER_GUST_S if duration_s is None else duration_s
    if duration_s is None and not recorded:
        raise InputError(f"{option('duration_s', '--duration')}: is needed with a steady wind")
    duration = recorded if duration_s is None else duration_s
    _check("duration_s", "--duration", duration, 1e-6, MAX_DURATION_S)
    _check("rpm", "--rpm", rpm, 0, MAX_RPM)
    if load_lost_s is not None:
        _check("load_lost_s", "--load-lost", load_lost_s, 0, duration)
    if duration > recorded > 0:
        warn(f"the wind's table ends at {recorded:g} s; its last speed is held from there")
    design = Design(case)
    motion, times = Motion(design, history, load_lost_s), _moments(float(duration), history)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # `speeds` says the same in the user's terms
        speeds = motion.speeds(rpm * RAD_S_PER_RPM, times)
    winds = np.interp(times, *history)
    moments = zip(winds.tolist(), speeds.tolist(), map(motion.state, times.tolist()), strict=True)
    rotor, generator, rubbing = np.array([motion.torques(*moment) for moment in moments]).T
    # At rest, friction and brake hold only what the rotor gives.
    load = np.where(speeds > 0, generator + rubbing, np.minimum(rotor, generator + rubbing))
    shaft = (generator + case.drivetrain.friction_nm) * speeds
    electrical = design.drive.electrical_w(speeds / RAD_S_PER_RPM, shaft)
    return pd.DataFrame(
        {
            "time_s": times,
            "wind_m_s": winds,
            "rpm": speeds / RAD_S_PER_RPM,
            "tsr": speeds * case.rotor.radius / np.where(winds > 0, winds, np.nan),
            "torque_nm": rotor,
            "load_nm": load,
            "electrical_w": electrical * (generator > 0),
        }
    )


def _history(
    case: Case, wind: Any, columns: Mapping[str, str | int] | None, decimal: str | None
) -> Wind:
    if isinstance(wind, Real):
        _check("wind", "--wind", wind, 0, MAX_WIND_M_S)
        return Wind(np.zeros(1), np.array([wind], float))
    if not isinstance(wind, str | Path | pd.DataFrame):
        try:
            named = {} if isinstance(wind, Mapping) else {"columns": ["time_s", "wind_m_s"]}
            wind = pd.DataFrame(wind, **named)  # type: ignore[call-overload]
        except (TypeError, ValueError):
            forms = "a number, a file, a DataFrame or pairs of time in s and speed in m/s"
            raise InputError(f"wind: must be {forms}, not {wind!r:.60}") from None
    return Wind(*read_history(wind, columns, decimal, ebbs=is_liquid(case.fluid))[:2])


def _with_gust(case: Case, steady: Wind, gust_s: Any, duration_s: Any) -> Wind:
    if len(steady.time_s) > 1:
        raise InputError(f"{option('gust_s', '--gust')}: needs a steady wind; give one speed")
    last = MAX_DURATION_S - _AFTER_GUST_S if duration_s is None else duration_s
    _check("duration_s", "--duration", last, 1e-6, MAX_DURATION_S)
    _check("gust_s", "--gust", gust_s, 0, max(last - GUST_S, 0))
    wind = float(steady.m_s[0])
    return operating_gust(wind, gust_factor(case.site) * wind, gust_s)


def _check(argument: str, flag: str, value: Any, low: float, high: float) -> None:
    if isinstance(value, bool) or not (isinstance(value, Real) and low <= float(value) <= high):
        allowed = f"a number from {low:g} to {high:g}"
        raise InputError(f"{option(argument, flag)}: must be {allowed}, not {value!r:.40}")


def _moments(duration: float, wind: Wind) -> Floats:
    """The output times: round steps of up to 1 s (more if too many), and the wind's own times."""
    rough = max(min(duration / _USUAL_ROWS, 1.0), duration / _MOST_ROWS)
    decade = 10 ** math.floor(math.log10(rough) + 1e-9)
    step = decade * max(k for k in (1, 2, 5) if k * decade <= rough * (1 + 1e-9))
    times = np.concatenate([np.arange(0, duration, step), wind.time_s[wind.time_s < duration]])
    return np.union1d(times.round(12), [duration])
