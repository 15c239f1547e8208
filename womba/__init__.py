"""A design optimiser for Darrieus vertical-axis turbines.

Read a case with `load`, or make one with `Case`. Look at one design with `performance`, `metrics`,
`power_curve`, `check` and `simulate`, and at many with `evaluate`, `sweep` and `optimize`.

In the examples, `case` is the one that `womba init` writes, and `run` a short search of it.

The names in ``__all__`` are the public interface. Each is imported on first use, so that the
command line starts without numba, pandas or pymoo.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # for editors and type checkers; a test holds this list to `_HOMES`
    from womba._airfoils.polar import Polar as Polar
    from womba._airfoils.polar import read_polar as read_polar
    from womba._analysis.compare import Comparison as Comparison
    from womba._analysis.compare import compare as compare
    from womba._analysis.performance import loads as loads
    from womba._analysis.performance import metrics as metrics
    from womba._analysis.performance import performance as performance
    from womba._analysis.power_curve import power_curve as power_curve
    from womba._analysis.safety import check as check
    from womba._analysis.safety import modes as modes
    from womba._analysis.simulate import simulate as simulate
    from womba._analysis.stall import dynamic_stall as dynamic_stall
    from womba._campaigns import evaluate as evaluate
    from womba._campaigns import optimize as optimize
    from womba._campaigns import sensitivity as sensitivity
    from womba._campaigns import sweep as sweep
    from womba._case.schema import Case as Case
    from womba._case.storage import load as load
    from womba._errors import InputError as InputError
    from womba._errors import WombaWarning as WombaWarning
    from womba._export.folder import export as export
    from womba._metrics.functions import costly as costly
    from womba._report.folder import figures as figures
    from womba._report.folder import report as report
    from womba._search.problem.for_pymoo import Problem as Problem
    from womba._search.results.run import Run as Run
    from womba._search.results.run import open_run as open_run
    from womba._search.results.verdict import Verdict as Verdict
    from womba._trust.calibrate import Calibration as Calibration
    from womba._trust.calibrate import calibrate as calibrate

__version__ = "0.2.0"

_HOMES = {
    "Case": "_case.schema",
    "InputError": "_errors",
    "WombaWarning": "_errors",
    "Problem": "_search.problem.for_pymoo",
    "Run": "_search.results.run",
    "Calibration": "_trust.calibrate",
    "Comparison": "_analysis.compare",
    "Polar": "_airfoils.polar",
    "Verdict": "_search.results.verdict",
    "calibrate": "_trust.calibrate",
    "check": "_analysis.safety",
    "modes": "_analysis.safety",
    "compare": "_analysis.compare",
    "costly": "_metrics.functions",
    "dynamic_stall": "_analysis.stall",
    "evaluate": "_campaigns",
    "export": "_export.folder",
    "figures": "_report.folder",
    "open_run": "_search.results.run",
    "optimize": "_campaigns",
    "power_curve": "_analysis.power_curve",
    "report": "_report.folder",
    "sensitivity": "_campaigns",
    "simulate": "_analysis.simulate",
    "sweep": "_campaigns",
    "load": "_case.storage",
    "loads": "_analysis.performance",
    "metrics": "_analysis.performance",
    "performance": "_analysis.performance",
    "read_polar": "_airfoils.polar",
}


def _load(name: str) -> Any:
    if name not in _HOMES:
        from womba._errors import suggest

        raise AttributeError(
            f"module 'womba' has no attribute {name!r}; {suggest(name, __dir__())}"
        )
    value = globals()[name] = getattr(import_module(f"womba.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(_HOMES)


if not TYPE_CHECKING:  # which would make every misspelt name pass
    __all__ = __dir__()
    __getattr__ = _load
