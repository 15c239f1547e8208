"""The CPU that one design of a whole search takes: `python -m benchmarks.designs`.

It is given in slices of each baseline of `benchmarks.solver`, timed before and after each search.
"""

import time
import warnings
from statistics import median
from typing import Any

import womba
from benchmarks.solver import TSR, CpCurve, baselines, cpu_seconds

_STRUTS = [{"at": at, "chord": 0.08, "airfoil": "naca0021"} for at in (0.21, 0.79)]
_CHORD = {"min": 0.15, "max": 0.30}
_OTHERS = {"rotor.pitch": {"min": 0, "max": 5}, "rotor.height": {"min": 2, "max": 4}}
_ROTOR = {"blades": 3, "radius": 1.0, "height": 3.236, "chord": 0.2, "mount": 0.5}
STRAIGHT: dict[str, Any] = {
    "rotor": {**_ROTOR, "struts": _STRUTS},
    "operation": {"rpm": {"min": 75, "max": 450}},
    "structure": {"wall": 0.002},
    "variables": {"rotor.chord": _CHORD, **_OTHERS},
    "objectives": {"maximize": ["cp", "flatness"], "minimize": ["stress_mpa"]},
    "search": {"population": 100, "generations": 20},
}
SPANWISE: dict[str, Any] = {
    "rotor": {**_ROTOR, "shape": "troposkien", "height": 2.0, "chord": 0.12, "mount": 0.4},
    "variables": {"rotor.chord": {"min": 0.06, "max": 0.28, "points": 9, "symmetric": True}},
    "search": STRAIGHT["search"],
}
ENERGY = STRAIGHT | {
    "rotor": {**STRAIGHT["rotor"], "hub_height": 8.0},
    "site": {"shear": 0.18, "mean_wind": 5.5},
    "operation": {**STRAIGHT["operation"], "power_limit": 2000.0},
    "variables": {"rotor.chord": {**_CHORD, "points": 3, "symmetric": True}, **_OTHERS},
    "objectives": {"maximize": ["aep_kwh"], "minimize": ["blade_mass_kg"]},
    "search": {"population": 100, "generations": 5},
}
SAFE: dict[str, Any] = ENERGY | {
    "objectives": {"maximize": ["aep_kwh"], "minimize": ["rotor_mass_kg"]},
    "constraints": {"safety_margin": {"min": 0}},
}
SEARCHES = {
    "Cp, flatness and stress of a straight rotor": STRAIGHT,
    "Cp of a troposkien": SPANWISE,
    "annual energy in shear": ENERGY,
    "that with the structural check": SAFE,
}
_SAMPLE = TSR[::3].copy()


def _slice_s(code: CpCurve) -> float:
    return cpu_seconds(code, _SAMPLE, 0.2) / len(_SAMPLE)


def _costs(case: womba.Case) -> dict[str, float]:
    """One design's CPU in ms, and in each baseline's slices."""
    before, began = (
        {name: _slice_s(code) for name, code in baselines().items()},
        time.process_time(),
    )
    designs = womba.optimize(case, jobs=1, cross_check=False).info["evaluations"]
    each = (time.process_time() - began) / designs
    return {"ms": 1e3 * each} | {
        f"slices of {name}": 2 * each / (before[name] + _slice_s(code))
        for name, code in baselines().items()
    }


def _evaluate_over_metrics(count: int = 1000) -> float:
    """How many times as fast `womba.evaluate` is, on one job, as a loop of `womba.metrics`."""
    case, names = womba.Case(**STRAIGHT), ["cp", "flatness", "stress_mpa"]
    designs = [{"rotor.chord": 0.15 + 0.15 * k / count} for k in range(count)]
    began = time.process_time()
    womba.evaluate(case, designs, names, jobs=1)
    between = time.process_time()
    for changes in designs:
        womba.metrics(case.replace(changes), names)
    return (time.process_time() - between) / (between - began)


def main() -> None:
    """Print the median of three seeds, after a short search has done the imports."""
    warnings.simplefilter("ignore", womba.WombaWarning)
    print("CPU for one design of a search")
    for name, tables in SEARCHES.items():
        case = womba.Case(**tables)
        _costs(case.replace({"search.generations": 1}))
        runs = [_costs(case.replace({"search.seed": seed})) for seed in (2, 3, 4)]
        figures = (f"{median(run[unit] for run in runs):.1f} {unit}" for unit in runs[0])
        print(f"  {name}:", "; ".join(figures), flush=True)
    ratio = median(_evaluate_over_metrics() for _ in range(3))
    print(f"womba.evaluate is {ratio:.1f} times as fast as a loop of womba.metrics")


if __name__ == "__main__":
    main()
