"""`Solver`: prepare one rotor for the kernel, and solve it at any operating points."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from womba._aero import batch
from womba._aero.batch import Details, Part, Points, Request, Task, run_task
from womba._aero.blockage import equivalent_wind_ratio
from womba._aero.kernel import layout
from womba._aero.mesh import Records, Slices, cycle_cells, stream, tube_mesh
from womba._aero.strut_pieces import strut_pieces
from womba._aero.tables import Tables
from womba._arrays import Floats
from womba._case.model import FAMILIES, Model
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._geometry.line import Line

_BLOCKAGE_STEPS = 4


class Solver:
    """The streamtube model of one case."""

    def __init__(self, case: Case, blade: Blade) -> None:
        rotor, model = case.rotor, case.model
        self.slices = slices = Slices(case, blade)
        self.tubes = tube_mesh(model.streamtubes, model.tube_spacing)
        wind, struts = stream(case, slices, self.tubes), strut_pieces(case, blade)
        viscosity, ratio = case.fluid.kinematic_viscosity, _aspect_ratio(model, blade)
        cycle, levers = (
            cycle_cells(blade),
            (rotor.mount - slices.forces_at, 0.75 - slices.forces_at),
        )
        # The kernel reads one airfoil's tables at a time. The struts go with the last.
        self._parts = []
        for tables, run in slices.runs:
            last = run.stop == len(slices.rows)
            constants = run.start, last, rotor.radius, viscosity, rotor.blades, ratio, *levers
            own = slices.rows[run], wind[run], struts if last else struts[:0]
            settings = _model_settings(model, tables, blade.swings)
            self._parts.append(Part(settings, self.tubes, *own, constants, cycle))
        self._single_tube = model.momentum == "single"
        self._blockage = case.site.blockage if model.blockage else 0.0

    def solving(self, wind: Points, rpm: Points) -> Task[Floats]:
        """A row of `layout.TOTALS` for each pair of wind (m/s) and rpm, as a task."""
        if not (self._blockage or self._single_tube):
            return (yield Request(self._parts, wind, rpm))
        wind, rpm = np.asarray(wind), np.asarray(rpm)
        ratio = yield from self._wind_ratio(wind, rpm)
        totals = yield self._open_request(wind * ratio, rpm)[0]
        totals[:, layout.CP] *= ratio**3
        totals[:, [layout.TORQUE, layout.THRUST]] *= ratio[:, None] ** 2
        return totals

    def solve(self, wind: Points, rpm: Points) -> Floats:
        """Run the task `solving`, and return its totals."""
        return run_task(self.solving(wind, rpm))

    def solve_tubes(self, wind: Floats, rpm: Floats) -> tuple[Details, Floats]:
        """`layout.DETAILS` by point, solved slice and tube, and the wind that scales the speeds."""
        return self.solve_in_full(wind, rpm)[:2]

    def solve_in_full(self, wind: Floats, rpm: Floats) -> tuple[Details, Floats, Floats]:
        """As `solve_tubes`, and each point's share of the load on tubes where the solver failed."""
        shape = len(wind), len(self.slices.solved), len(self.tubes), len(layout.DETAILS)
        details, wind = np.empty(shape, np.float32), wind * run_task(self._wind_ratio(wind, rpm))
        request, rootless = self._open_request(wind, rpm)
        (totals,) = batch.solve([request], details)
        details[rootless, :, :, layout.DETAILS.index("status")] = layout.NO_ROOT
        return details, wind, totals[:, layout.FAILED]

    def drive_stall(self, history: Floats) -> Floats:
        """Cl and Cd of the first slice's section along a history; see `drive_stall_model`."""
        return batch.drive_stall(self._parts[0], history)

    def _wind_ratio(self, wind: Floats, rpm: Floats) -> Task[Floats]:
        """The blockage correction: the equivalent open-stream wind over the channel's wind.

        The ratio and the thrust depend on each other, so the secant method solves for it.
        """
        ratio, last, last_miss = np.ones(len(wind)), np.zeros(len(wind)), np.zeros(len(wind))
        for step in range(_BLOCKAGE_STEPS if self._blockage else 0):
            thrust = (yield self._open_request(wind * ratio, rpm)[0])[:, layout.THRUST]
            miss = equivalent_wind_ratio(self._blockage, thrust * ratio**2) - ratio
            moved = np.where(np.abs(ratio - last) > 1e-9, ratio - last, 1e-9)
            slope = np.clip((last_miss - miss) / moved, 0.25, 4.0) if step else 1.0
            last, last_miss, ratio = ratio, miss, np.maximum(ratio + miss / slope, 1.0)
        return ratio

    def _open_request(self, wind: Floats, rpm: Floats) -> tuple[Request, NDArray[np.bool_]]:
        """The request without blockage, and a mask of points where the single tube has no root."""
        if not self._single_tube:
            return Request(self._parts, wind, rpm), np.zeros(len(wind), bool)
        from scipy.optimize.elementwise import find_root

        def imbalance(a: Floats, wind: Floats, rpm: Floats) -> Floats:
            return batch.solve([Request(self._parts, wind, rpm, a)])[0][:, layout.IMBALANCE]

        root = find_root(imbalance, (-1.0, 1.0), args=(wind, rpm), tolerances={"xatol": 1e-6})
        induction = np.where(root.success, root.x, np.sign(root.f_bracket[1]))
        return Request(self._parts, wind, rpm, induction), ~root.success


def _aspect_ratio(model: Model, blade: Blade) -> float:
    """Span over mean chord. The free-tip models divide it by a factor on a wing's downwash."""
    ratio = blade.line.span / blade.mean_chord
    if model.finite_span not in ("free-tips", "bounded-tips"):
        return ratio
    ratio /= max(model.free_tip_factor * _tip_loss_factor(blade.line), 1e-9)
    # Adding 2 limits the loss to half of a thin section's lift, however short the blade is.
    return ratio + 2 * (model.finite_span == "bounded-tips")


@lru_cache(maxsize=32)
def _tip_loss_factor(line: Line) -> float:
    """The factor on tip loss: 1 for a straight blade, 0 for one that closes like a parabola.

    A blade sheds its load at tips that are far from the axis (`tips`), and also where it turns in
    sharply just before them (`corners`). The second is measured by mean(r)² / mean(r²), which is
    5/6 for a parabola and 1 for a straight blade. Both use means over the height, so that a narrow
    feature has little effect.
    """
    if line.straight:
        return 1.0
    radius = line.radius(np.linspace(0, 1, 401))
    mean, mean_square = (np.trapezoid(values + 1e-30) / 400 for values in (radius, radius**2))
    tips = min((radius[0] ** 2 + radius[-1] ** 2) / (2 * mean_square), 1.0)
    corners = max(6 * mean**2 / mean_square - 5, 0.0) ** 2
    return float(1 - (1 - tips) * (1 - corners))


def _cross_flow(model: Model) -> float:
    """Cross-flow applies only to double-multiple tubes without expansion; otherwise it is 0."""
    straight = model.momentum == "double-multiple" and model.expansion == "none"
    return model.cross_flow if straight else 0.0


def _passes(model: Model, pitching: bool) -> int:
    """The revolutions needed for the stall state and the tubes' positions to become periodic."""
    if model.momentum == "actuator-cylinder":
        return 3  # once the induced flow has settled
    if model.expansion == "wendler":
        return 30
    remembers = model.dynamic_stall in ("mit", "leishman-beddoes") or model.root == "mcintosh"
    if (pitching or model.dynamic_stall != "none") and model.expansion == "read-sharpe":
        return 6
    if model.momentum == "multiple" and (remembers or model.dynamic_stall == "lagged"):
        return 6
    if remembers:
        return 3
    return 2 if model.dynamic_stall == "lagged" or _cross_flow(model) else 1


@lru_cache(maxsize=64)
def _model_settings(model: Model, tables: Tables, pitching: bool) -> Records:
    """A `layout.SETTINGS`. It holds pointers into `tables`, so the caller must keep them alive."""
    settings = np.zeros(1, layout.SETTINGS)
    for family in FAMILIES:
        settings[family] = layout.code(family, getattr(model, family))
    for name in set(layout.SETTINGS.names or ()) & set(Model.model_fields) - set(FAMILIES):
        settings[name] = getattr(model, name)
    settings["tubes"], settings["passes"] = model.streamtubes, _passes(model, pitching)
    settings["cross_flow"] = _cross_flow(model)
    settings["stall_from"], settings["stall_to"] = map(math.radians, model.stall_azimuth)
    settings["coefficients"] = tables.coefficients.ctypes.data
    settings["properties"] = tables.properties.ctypes.data
    _, cells, settings["angle_cells"], _ = tables.coefficients.shape
    settings["reynolds_cells"] = cells
    settings["log_reynolds"][0, : cells + 1] = tables.log_reynolds
    settings["inverse_log_step"][0, :cells] = 1 / np.diff(tables.log_reynolds)
    return settings
