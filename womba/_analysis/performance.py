"""The public `performance`, `loads` and `metrics` of one design."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba._aero.kernel import layout
from womba._analysis.points import MAX_POINTS, operating_points
from womba._arrays import Floats
from womba._case.operation import RAD_S_PER_RPM
from womba._case.schema import Case
from womba._case.source import CaseSource, as_case
from womba._errors import InputError, warn
from womba._metrics.names import check_formulas, check_names
from womba._metrics.scores import Scores
from womba._metrics.table import METRICS, NEED_THE_WIND
from womba._trust.bands import cp_doubts, error_model
from womba._trust.validated_range import SHARES, cautions, peak_cautions
from womba._turbine.design import Design
from womba._wind.distribution import has_distribution

_CHUNK = 16_384  # operating points solved at a time, so that memory stays flat
_RESULTS = (
    *("cp", "c_thrust", "power_w", "torque_nm", "thrust_n"),
    *SHARES,
    *("expansion_upwind", "expansion_downwind", "expansion_total"),
)
# The corrections that `breakdown` adds to the bare blades in turn, and their values when off.
_CORRECTIONS = {
    "cp_finite_span": ("finite_span", "none"),
    "cp_tower": ("tower_wake", "none"),
    "cp_struts": ("struts", False),
    "cp_junctions": ("junction_drag", False),
    "cp_blockage": ("blockage", False),
}


def performance(
    case: CaseSource,
    *,
    wind: ArrayLike | None = None,
    rpm: ArrayLike | None = None,
    tsr: ArrayLike | None = None,
    breakdown: bool = False,
    band: bool = False,
) -> pd.DataFrame:
    """Power, torque and thrust at each operating point.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its model.
    wind, rpm, tsr : float or array
        Two of the wind in m/s, the speed and the tip speed ratio. They broadcast.
    breakdown : bool
        Add `cp_blades`, the Cp of the blades with no tip loss, and a `cp_` column for what each
        correction then changes. They add up to `cp`.
    band : bool
        Add `cp_low` and `cp_high`. A measured Cp should lie between them four times in five.

    Returns
    -------
    pandas.DataFrame
        A row for each point, with `cp`, `c_thrust`, `power_w`, `torque_nm`, `thrust_n` and more.

    Examples
    --------
    >>> table = womba.performance(case, wind=9, tsr=[2, 3, 4])
    >>> len(table), bool(table.converged.all())
    (3, True)
    """
    case = as_case(case)
    design = Design(case)
    wind, rpm, tsr = operating_points(design, wind, rpm, tsr)
    results = np.empty((len(_RESULTS), len(wind)))
    for start in range(0, len(wind), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        totals = design.solver.solve(wind[chunk], rpm[chunk])
        results[:, chunk] = _results(design, wind[chunk], totals)
    columns = {
        "wind_m_s": wind,
        "rpm": rpm,
        "tsr": tsr,
        **dict(zip(_RESULTS, results, strict=True)),
    }
    frame = pd.DataFrame(columns, copy=False)
    frame.insert(
        list(columns).index("unconverged_share"), "converged", frame["unconverged_share"] == 0
    )
    if breakdown:
        _add_breakdown(case, frame)
    if band:
        errors = error_model(case.model.preset)
        doubts = cp_doubts(design, wind, rpm, frame["cp"].to_numpy(), errors)
        frame["cp_low"], frame["cp_high"] = doubts.band(errors)
    if len(frame):
        _warn_once(_cautions(design, frame))
    return frame


def _cautions(design: Design, frame: pd.DataFrame) -> list[str]:
    """The cautions at the point of best Cp, and any failure to converge at any point."""
    best = int(frame["cp"].argmax())
    totals = np.zeros(len(layout.TOTALS))
    totals[layout.CP] = frame["cp"].iloc[best]
    for name, (column, *_) in SHARES.items():
        totals[column] = frame[name].max() if column == layout.FAILED else frame[name].iloc[best]
    wind, rpm = frame["wind_m_s"].iloc[best], frame["rpm"].iloc[best]
    return cautions(design.case, design.blade, design.solver, wind, rpm, totals)


def _results(design: Design, wind: Floats, totals: Floats) -> tuple[Floats, ...]:
    cp, c_thrust = totals[:, layout.CP], totals[:, layout.THRUST]
    force = design.force_scale(wind)
    torque = totals[:, layout.TORQUE] * force * design.case.rotor.radius
    shares = [totals[:, column] for column, *_ in SHARES.values()]
    upwind, total = totals[:, layout.UPWIND_RATIO], totals[:, layout.TOTAL_RATIO]
    ratios = upwind, total / np.maximum(upwind, 1e-12), total
    return cp, c_thrust, cp * force * wind, torque, c_thrust * force, *shares, *ratios


def _add_breakdown(case: Case, frame: pd.DataFrame) -> None:
    wind, rpm, cp = (frame[name].to_numpy() for name in ("wind_m_s", "rpm", "cp"))
    changes = {}
    for column, (key, off) in reversed(_CORRECTIONS.items()):
        without = cp
        if getattr(case.model, key) != off:
            case = case.replace({f"model.{key}": off})
            without = Design(case).cp(wind, rpm)
        changes[column], cp = cp - without, without
    frame["cp_blades"] = cp
    for column in _CORRECTIONS:
        frame[column] = changes[column]


def loads(
    case: CaseSource,
    *,
    wind: ArrayLike | None = None,
    rpm: ArrayLike | None = None,
    tsr: ArrayLike | None = None,
) -> pd.DataFrame:
    """The flow and the forces on one blade, round the turn and along the span.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its model.
    wind, rpm, tsr : float or array
        Two of the wind in m/s, the speed and the tip speed ratio. They broadcast.

    Returns
    -------
    pandas.DataFrame
        A row for each point, slice and azimuth. `cn` points to the axis and `ct` along the path,
        and the forces are for each metre of one blade. `arc_deg` is the part of the turn that the
        row stands for. `pitching_w_m` is the power that a pitch cycle takes, which `performance`
        has taken off.

    Examples
    --------
    >>> turn = womba.loads(case, wind=9, tsr=3).query("slice == 0")
    >>> round(float(turn.arc_deg.sum()))
    360
    """
    case = as_case(case)
    design = Design(case)
    wind, rpm, tsr = operating_points(design, wind, rpm, tsr)
    slices = design.solver.slices
    shape = len(wind), len(slices.at), len(design.solver.tubes)
    if np.prod(shape) > MAX_POINTS:
        raise InputError(f"loads: over {MAX_POINTS:,} rows; ask for fewer operating points")
    details, scale = design.solver.solve_tubes(wind, rpm)
    by_field = np.moveaxis(details[:, slices.twin].astype(float), -1, 0)
    tube = dict(zip(layout.DETAILS, by_field, strict=True))
    part, scale = slices.solved[slices.twin][:, None], scale[:, None, None]
    pressure = 0.5 * case.fluid.density * scale**2 * part["chord"]
    azimuth_deg, blade = np.degrees(tube["azimuth"]), design.blade
    path_speed = rpm[:, None, None] * RAD_S_PER_RPM * part["radius"]
    columns = {
        "wind_m_s": wind[:, None, None],
        "rpm": rpm[:, None, None],
        "tsr": tsr[:, None, None],
        "slice": np.arange(len(slices.at))[:, None],
        "z_m": slices.at[:, None] * case.rotor.height,
        "radius_m": part["radius"],
        "azimuth_deg": azimuth_deg,
        "arc_deg": np.degrees(tube["arc"]),
        "inflow_m_s": tube["inflow"] * scale,
        "induction": tube["induction"],
        "relative_wind_m_s": tube["speed"] * scale,
        "alpha_deg": np.degrees(tube["alpha"]),
        "reynolds": 2 ** tube["log_reynolds"],
        "cl": tube["cl"],
        "cd": tube["cd"],
        "cn": tube["normal"] / tube["speed"] ** 2,
        "ct": tube["tangential"] / tube["speed"] ** 2,
        "normal_n_m": tube["normal"] * pressure,
        "tangential_n_m": tube["tangential"] * pressure,
        "status": np.array(layout.STATUSES, dtype=object)[tube["status"].astype(int)],
        "pitch_deg": blade.pitch_deg(slices.at)[:, None] + blade.swing_deg(azimuth_deg),
        "pitching_w_m": (tube["tangential"] - tube["driving"]) * pressure * path_speed,
    }
    return pd.DataFrame({name: np.broadcast_to(v, shape).ravel() for name, v in columns.items()})


def metrics(
    case: CaseSource,
    names: Iterable[str] | str | None = None,
    *,
    functions: Mapping[str, Callable[[Case], float]] | None = None,
) -> dict[str, float]:
    """The named metrics of the case's own design.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its model.
    names : str or list of str, optional
        Metrics, the case's formulas, or either under a condition, as in `calm.cp`. By default,
        all that the case allows.
    functions : dict, optional
        Metrics of your own, as for `optimize`. They are always in the result.

    Returns
    -------
    dict
        Each value by its name, which ends in its unit.

    Examples
    --------
    >>> list(womba.metrics(case, ["cp", "rpm"]))
    ['cp', 'rpm']
    """
    case = as_case(case)
    own = dict(functions or {})
    if names is None:
        allowed = (name for name in METRICS if has_distribution(case) or name not in NEED_THE_WIND)
        names = [*allowed, *case.formulas]
    names = [names] if isinstance(names, str) else list(names)
    check_formulas(case, own)
    check_names(case, names, own, "")
    scores = Scores(case, own)
    values = scores.values([*(name for name in names if name not in own), *own])
    _warn_once(peak_cautions(scores.design))
    return values


def _warn_once(reasons: list[str]) -> None:
    if reasons:
        warn(f"treat this result with care: {'; '.join(reasons)}")
