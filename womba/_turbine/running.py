"""A rotor's solver, and its best operating points, each cached."""

import math
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from womba._aero.batch import Answer, Task, run_task
from womba._aero.kernel import layout
from womba._aero.solver import Solver
from womba._arrays import Floats
from womba._case.model import ONE_SOURCE
from womba._case.operation import RAD_S_PER_RPM, rpm_limits
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._turbine.health import SolverHealth
from womba._turbine.peak import CpCurve

# The humps of Cp at the design wind are reused at the rated wind if the two are within this ratio
# and Cp exceeds `_SOUND_CP`. A poor rotor may have a hump only at the higher Reynolds number.
_SIMILAR_WINDS, _SOUND_CP = 2.0, 0.15
# Budgets of solved points. With 4 for the band, the design and rated peaks take at most 40.
_DESIGN_POINTS, _RATED_POINTS, _FREE_POINTS = 22, 12, 28

Arguments = ParamSpec("Arguments")


class _HasCache(Protocol):
    @property
    def found(self) -> dict[object, Any]: ...


Owner = TypeVar("Owner", bound=_HasCache)


class Peak(NamedTuple):
    """The operating point at one wind speed."""

    cp: float
    rpm: float
    tsr: float
    power_w: float
    thrust_n: float


def cached_task(
    seek: Callable[Concatenate[Owner, Arguments], Task[Answer]],
) -> Callable[Concatenate[Owner, Arguments], Task[Answer]]:
    """Decorate a task so that it runs once for each rotor and set of positional arguments."""

    @wraps(seek)
    def recall(owner: Owner, /, *given: Arguments.args, **named: Arguments.kwargs) -> Task[Answer]:
        found, key = owner.found, (seek, *given) if given else seek
        if key not in found:
            found[key] = yield from seek(owner, *given, **named)
        answer: Answer = found[key]
        return answer

    return recall


class RunningRotor:
    """A case's rotor and its operating points.

    Each `seek_` method is a task (see `_aero/batch.py`). The property or method of the same name
    without the prefix runs that task at once.

    `as_built` is the same rotor under the case's own model, given when this one uses another model.
    A controller then runs this rotor at the speeds of `as_built`, as it would a built turbine whose
    model proved wrong.
    """

    def __init__(self, case: Case, as_built: Self | None = None) -> None:
        self.case: Case = case
        self.as_built = as_built
        self.blade: Blade = as_built.blade if as_built else Blade(case.rotor)
        self.found: dict[object, Any] = {}
        self.health = SolverHealth()
        self._solved: list[tuple[float, list[float], Floats]] = []
        # The wind, rpm and solver's totals of each.
        self.peaks_found: list[tuple[float, float, Floats]] = []

    @cached_property
    def solver(self) -> Solver:
        """The streamtube model of this rotor."""
        return Solver(self.case, self.blade)

    @property
    def smooth(self) -> bool:
        """Whether the model's Cp curves have no cusps or steps, so that few samples suffice."""
        model = self.case.model
        gentle_stall = model.dynamic_stall == "lagged" and model.stall_spread > 0
        return gentle_stall and model.polars == ONE_SOURCE

    @property
    def solidity_ncr(self) -> float:
        """N c / R, with the mean chord."""
        return self.case.rotor.blades * self.blade.mean_chord / self.case.rotor.radius

    @property
    def expected_tsr(self) -> float:
        """Roughly the best tip speed ratio, from the solidity alone."""
        return float(min(max(2.5 * self.solidity_ncr**-0.4, 1.5), 10.0))

    def force_scale(self, wind: Floats | float) -> Floats | float:
        """½ ρ U² A in N, which turns coefficients into thrust, torque and power."""
        return 0.5 * self.case.fluid.density * self.blade.swept_area * wind * wind

    def rpm_per_tsr(self, wind: Floats | float) -> Floats | float:
        """The speed at a tip speed ratio of 1."""
        return wind / (self.case.rotor.radius * RAD_S_PER_RPM)

    def seek_cp(self, wind: Floats, rpm: Floats) -> Task[Floats]:
        """Cp at each pair of wind (m/s) and rpm."""
        totals = yield from self.solver.solving(wind, rpm)
        return totals[:, layout.CP]

    def seek_running_cp(self, wind: Floats, rpm: Floats) -> Task[Floats]:
        """As `seek_cp`, at points that a result will rest on."""
        totals = yield from self.solver.solving(wind, rpm)
        self.health.rely_on(totals[:, layout.FAILED])
        return totals[:, layout.CP]

    def seek_power_w(self, wind: Floats, rpm: Floats) -> Task[Floats]:
        """Shaft power at each pair of wind (m/s) and rpm."""
        cp = yield from self.seek_running_cp(wind, rpm)
        return cp * self.force_scale(wind) * wind

    def seek_best(self, wind: float, low_rpm: float, high_rpm: float) -> Task[Peak]:
        """The operating point of most power at this wind, between two speeds."""
        curve = self._curve(wind)
        humps = yield from self._scan(wind, curve, low_rpm, high_rpm)
        return (yield from self._top(wind, curve, humps, low_rpm, high_rpm, _FREE_POINTS))

    @cached_task
    def seek_peak(self) -> Task[Peak]:
        """The best operating point at the design wind."""
        operation = self.case.operation
        curve, humps = yield from self._design_scan()
        wind, (low, high) = operation.design_wind, rpm_limits(operation)
        return (yield from self._top(wind, curve, humps, low, high, _DESIGN_POINTS))

    def seek_point(self, wind: float, rpm: float) -> Task[Peak]:
        """The operating point at this wind (m/s) and rpm."""
        (totals,) = yield from self.solver.solving([wind], [rpm])
        return self._noted(wind, rpm, rpm / float(self.rpm_per_tsr(wind)), totals)

    @cached_task
    def seek_rated_peak(self) -> Task[Peak]:
        """The best operating point at the rated wind."""
        operation = self.case.operation
        wind, (low, high) = operation.rated_wind, rpm_limits(operation)
        if wind == operation.design_wind:
            return (yield from self.seek_peak())
        curve, humps = self._curve(wind), []
        if low < high and 1 / _SIMILAR_WINDS <= wind / operation.design_wind <= _SIMILAR_WINDS:
            design_curve, design_humps = yield from self._design_scan()
            humps = design_humps if design_curve.best_scanned > _SOUND_CP else []
        humps = humps or (yield from self._scan(wind, curve, low, high, coarse=True))
        return (yield from self._top(wind, curve, humps, low, high, _RATED_POINTS))

    @cached_task
    def seek_band_rpm(self) -> Task[float]:
        """Width of the band around the peak that keeps 95 % of its power."""
        peak = yield from self.seek_peak()
        curve, _ = yield from self._design_scan()
        low, high = yield from curve.band(peak.tsr)
        return (high - low) * peak.rpm / peak.tsr

    def cp(self, wind: ArrayLike, rpm: ArrayLike) -> Floats:
        """See `seek_cp`."""
        return run_task(self.seek_cp(np.asarray(wind, float), np.asarray(rpm, float)))

    def best(self, wind: float, low_rpm: float, high_rpm: float) -> Peak:
        """See `seek_best`."""
        return run_task(self.seek_best(wind, low_rpm, high_rpm))

    @property
    def peak(self) -> Peak:
        """See `seek_peak`."""
        return run_task(self.seek_peak())

    @property
    def failed_share(self) -> float:
        """The worst load-weighted share of failed tubes, at any point behind a result so far."""
        peaks = (float(totals[layout.FAILED]) for *_, totals in self.peaks_found)
        return max((self.health.failed_share, *peaks))

    @cached_task
    def _design_scan(self) -> Task[tuple[CpCurve, list[float]]]:
        operation = self.case.operation
        curve = self._curve(operation.design_wind)
        if self.as_built and self.smooth and self.as_built.smooth:
            # If the rotor has one good peak, another model moves it only a little.
            known, humps = yield from self.as_built._design_scan()
            if known.best_scanned > _SOUND_CP and len(humps) == 1:
                curve.best_scanned = known.best_scanned
                return curve, [(yield from self.as_built.seek_peak()).tsr]
        return curve, (yield from self._scan(operation.design_wind, curve, *rpm_limits(operation)))

    def _curve(self, wind: float) -> CpCurve:
        # Do not capture `self`: the cycle would keep each rotor alive until garbage collection.
        scale, solver, solved = float(self.rpm_per_tsr(wind)), self.solver, self._solved

        def solve(ratios: list[float]) -> Task[list[float]]:
            speeds = [ratio * scale for ratio in ratios]
            totals = yield from solver.solving([wind] * len(ratios), speeds)
            solved.append((wind, ratios, totals))
            cp: list[float] = totals[:, layout.CP].tolist()
            return cp

        return CpCurve(solve, self.smooth)

    def _scan(
        self, wind: float, curve: CpCurve, low_rpm: float, high_rpm: float, coarse: bool = False
    ) -> Task[list[float]]:
        scale = float(self.rpm_per_tsr(wind))
        # Only where to begin: the search goes on for as long as Cp rises.
        return curve.scan(self.expected_tsr, low_rpm / scale, high_rpm / scale, coarse)

    def _top(
        self,
        wind: float,
        curve: CpCurve,
        humps: list[float],
        low_rpm: float,
        high_rpm: float,
        budget: int,
    ) -> Task[Peak]:
        scale = float(self.rpm_per_tsr(wind))
        tsr, _ = yield from curve.highest(humps, low_rpm / scale, high_rpm / scale, budget)
        totals = next(
            rows[at.index(tsr)] for u, at, rows in self._solved if u == wind and tsr in at
        )
        limit = [rpm for rpm in (low_rpm, high_rpm) if math.isclose(rpm, tsr * scale, rel_tol=1e-9)]
        return self._noted(wind, limit[0] if limit else tsr * scale, tsr, totals)

    def _noted(self, wind: float, rpm: float, tsr: float, totals: Floats) -> Peak:
        self.peaks_found.append((wind, rpm, totals))
        cp, force = float(totals[layout.CP]), float(self.force_scale(wind))
        return Peak(cp, rpm, tsr, cp * force * wind, float(totals[layout.THRUST]) * force)
