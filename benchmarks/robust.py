"""What a robust search, its staging and a generator cost: `python -m benchmarks.robust`.

Each is the CPU of a whole search over that of the same search without it, in turns.
"""

import time
import warnings
from statistics import median
from typing import Any

import womba
from benchmarks.designs import ENERGY, SAFE, SEARCHES

_STOUT_STRUTS = [{"at": at, "chord": [0.16, 0.1], "airfoil": "naca0021"} for at in (0.21, 0.79)]
_BATTERY = {"volts_per_rpm": 0.24, "resistance_ohm": 1.0, "battery_volts": 48.0}


def _each_s(case: womba.Case) -> float:
    began = time.process_time()
    designs = womba.optimize(case, jobs=1, cross_check=False).info["evaluations"]
    return (time.process_time() - began) / designs


def _ratio(tables: dict[str, Any], changes: dict[str, Any]) -> float:
    plain = womba.Case(**tables)
    _each_s(plain.replace(changes | {"search.generations": 1}))
    seeded = [plain.replace({"search.seed": seed}) for seed in (2, 3, 4)]
    return median(_each_s(case.replace(changes)) / _each_s(case) for case in seeded)


def main() -> None:
    """Print the median of three seeds."""
    warnings.simplefilter("ignore", womba.WombaWarning)
    print("CPU for one design, over that of a plain search")
    for name, tables in SEARCHES.items():
        print(f"  robust, {name}: {_ratio(tables, {'search.robust': True}):.2f}", flush=True)
    robust: dict[str, Any] = {
        **SAFE,
        "rotor": SAFE["rotor"] | {"struts": _STOUT_STRUTS},
        "variables": SAFE["variables"] | {"structure.wall": {"min": 0.0012, "max": 0.004}},
        "search": {"population": 24, "generations": 10, "robust": True},
    }
    print(f"  staged, over unstaged, robust: {_ratio(robust, {'search.staged': True}):.2f}")
    print(
        f"  annual energy in shear, on a generator: {_ratio(ENERGY, {'generator': _BATTERY}):.2f}"
    )


if __name__ == "__main__":
    main()
