"""The public `compare`: the model's Cp against a user's measured curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from womba._analysis.performance import performance
from womba._case.source import CaseSource, as_case
from womba._trust.measured import FileOptions, Measurements, measured_on


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` found.

    Attributes
    ----------
    summary : pandas.DataFrame
        A row for each preset. The measured and the modelled peak are both taken over the measured
        operating points only. `rms_cp` is over all points, and `rms_cp_generating` over those whose
        measured Cp is not negative.
    points : pandas.DataFrame
        A row for each preset and measured point.
    reading : str
        How the measurements were read, in one line.

    Examples
    --------
    >>> curve = womba.performance(case, wind=9, tsr=[2, 3, 4])[["wind_m_s", "tsr", "cp"]]
    >>> len(womba.compare(case, curve, ["default", "plain"]).points)
    6
    """

    summary: pd.DataFrame
    points: pd.DataFrame
    reading: str = ""


def compare(
    case: CaseSource,
    measured: Measurements,
    presets: str | Sequence[str] | None = None,
    *,
    columns: Mapping[str, str | int] | None = None,
    wind: float | None = None,
    rpm: float | None = None,
    decimal: str | None = None,
) -> Comparison:
    """Run the case at every measured point.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its model.
    measured : path or DataFrame
        A measured curve.
    presets : str or list of str, optional
        The models to run. By default, the case's own.
    columns : dict, optional
        Which column holds wind, rpm, tsr, cp, power or torque: by heading, or by number from 1.
    wind, rpm : float, optional
        The wind in m/s, or the speed, for a curve that lacks it.
    decimal : str, optional
        The decimal mark, if the file is ambiguous.

    Returns
    -------
    Comparison
        Its errors are the model's value minus the measured one.

    Examples
    --------
    >>> curve = womba.performance(case, wind=9, tsr=[2, 3, 4])[["wind_m_s", "tsr", "cp"]]
    >>> round(float(womba.compare(case, curve).summary.rms_cp[0]), 4)
    0.0
    """
    case = as_case(case)
    names = [presets] if isinstance(presets, str) else list(presets or [])
    cases = {name: case.replace({"model.preset": name}) for name in names}
    points, reading = measured_on(case, measured, FileOptions(columns, wind, rpm, decimal))
    tsr, cp = points.tsr, points.cp
    given = pd.DataFrame(
        {"wind_m_s": points.wind, "rpm": points.rpm, "tsr": tsr, "cp_measured": cp}
    )
    tables = []
    for name, one in (cases or {case.model.preset: case}).items():
        model = performance(one, wind=points.wind, tsr=tsr)
        table = given.assign(cp_model=model.cp, cp_error=model.cp - cp, converged=model.converged)
        table.insert(0, "preset", name)
        tables.append(table)
    summary = pd.DataFrame(map(_summary, tables))
    return Comparison(summary, pd.concat(tables, ignore_index=True), reading)


def _summary(points: pd.DataFrame) -> dict[str, object]:
    measured = points.iloc[int(points.cp_measured.argmax())]
    model = points.iloc[int(points.cp_model.argmax())]
    squares = points.cp_error**2
    return {
        "preset": measured.preset,
        "points": len(points),
        "rms_cp": np.sqrt(squares.mean()),
        "rms_cp_generating": np.sqrt(squares[points.cp_measured >= 0].mean()),
        "peak_cp_measured": measured.cp_measured,
        "peak_cp_model": model.cp_model,
        "peak_cp_error": model.cp_model - measured.cp_measured,
        "peak_tsr_measured": measured.tsr,
        "peak_tsr_model": model.tsr,
        "peak_tsr_error": model.tsr - measured.tsr,
    }
