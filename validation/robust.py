"""Each ranking rule from three first guesses, beside a grid, and under models that none saw.

`python -m validation.robust` runs them and writes robust.csv, which the validation page reads.
"""

import warnings
from itertools import product
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import womba

HERE = Path(__file__).parent
UNSEEN = ["womba-1", "womba-2-cylinder", "raciti-castelli-2012"]
RULES: dict[str, bool | str] = {"plain": False, "least gain": "least-gain", "mean": True}
GRID_STEPS = 15
_SEARCH = {"population": 24, "generations": 20}
_STRUTS = [{"at": at, "chord": [0.15, 0.09], "airfoil": "naca0021"} for at in (0.21, 0.79)]
_H_ROTOR = {"blades": 3, "radius": 1.0, "height": 3.0, "chord": 0.2, "mount": 0.5}


class Problem(NamedTuple):
    """A case's tables, its variables' bounds, and their values in three far-apart baselines."""

    tables: dict[str, Any]
    bounds: dict[str, tuple[float, float]]
    baselines: list[tuple[float, ...]]

    def case(self, baseline: int = 0, rule: bool | str = True) -> womba.Case:
        """The search from one of the baselines."""
        variables = {key: {"min": low, "max": high} for key, (low, high) in self.bounds.items()}
        case = womba.Case(**self.tables, variables=variables, search=_SEARCH | {"robust": rule})
        return case.replace(dict(zip(self.bounds, self.baselines[baseline], strict=True)))

    def grid(self, steps: int = GRID_STEPS) -> pd.DataFrame:
        """`steps` values of each variable, or each whole number."""
        axes = [
            np.arange(low, high + 1) if key == "rotor.blades" else np.linspace(low, high, steps)
            for key, (low, high) in self.bounds.items()
        ]
        return pd.DataFrame(product(*axes), columns=list(self.bounds))


PROBLEMS = {
    "H rotor's Cp: blades, chord": Problem(
        {"rotor": {**_H_ROTOR, "struts": _STRUTS}},
        {"rotor.blades": (2, 5), "rotor.chord": (0.1, 0.3), "rotor.pitch": (-2, 6)},
        [(2, 0.28, -1.5), (3, 0.2, 2.0), (5, 0.12, 5.5)],
    ),
    "H rotor's Cp: camber, thickness": Problem(
        {"rotor": {**_H_ROTOR, "struts": _STRUTS}},
        {"rotor.camber": (-0.03, 0.03), "rotor.thickness": (0.12, 0.24), "rotor.pitch": (-2, 6)},
        [(-0.025, 0.13, -1.5), (0.0, 0.23, 0.0), (0.025, 0.15, 5.5)],
    ),
    "Energy of 16 m²: radius, chord": Problem(
        {
            "rotor": {**_H_ROTOR, "radius": 2.0, "height": 4.0, "struts": _STRUTS},
            "site": {"mean_wind": 5.5},
            "operation": {"power_limit": 3500.0, "rated_wind": 10.0},
            "ties": {"rotor.height": "8 / rotor.radius"},
            "objectives": {"maximize": ["aep_kwh"]},
        },
        {"rotor.radius": (1.4, 2.8), "rotor.chord": (0.15, 0.5), "rotor.pitch": (-2, 6)},
        [(1.5, 0.45, -1.5), (2.0, 0.4, 2.0), (2.7, 0.18, 5.5)],
    ),
    "Troposkien's Cp: blades, chord": Problem(
        {"rotor": {**_H_ROTOR, "shape": "troposkien", "height": 2.0, "mount": 0.4}},
        {"rotor.blades": (2, 5), "rotor.chord": (0.05, 0.22), "rotor.pitch": (-2, 6)},
        [(2, 0.2, -1.5), (3, 0.09, 0.0), (5, 0.06, 5.5)],
    ),
}


def means(case: womba.Case, designs: pd.DataFrame) -> np.ndarray:
    """Each design's objective, as the mean of the credible models."""
    costs, _ = womba.Problem(case.replace({"search.baseline": False})).evaluate(designs.to_numpy())
    return np.asarray(-costs[:, 0])


def winner(case: womba.Case) -> "pd.Series[Any]":
    """The variables of the design that a search recommends."""
    run = womba.optimize(case, jobs=1, cross_check=False)
    return run.row("recommended")[run.variables]


def measure(problem: Problem) -> pd.DataFrame:
    """For each rule and baseline, the winner and its value over that of the grid's best."""
    case, grid = problem.case(), problem.grid()
    (metric,) = case.objectives.maximize or ("cp",)
    runs = list(product(RULES, range(len(problem.baselines))))
    winners = pd.DataFrame([winner(problem.case(k, RULES[rule])) for rule, k in runs], dtype=float)
    table = pd.DataFrame(runs, columns=["rule", "baseline"])
    table["pitch"] = winners["rotor.pitch"].to_numpy()
    table["mean"] = means(case, winners) / means(case, grid).max()
    for preset in UNSEEN:
        other = case.replace({"model.preset": preset})
        found, every = (womba.evaluate(other, one, metric)[metric] for one in (winners, grid))
        table[preset] = found.to_numpy() / every.max()
    return table


def section() -> str:
    """The page's section, from robust.csv."""
    table = pd.read_csv(HERE / "robust.csv")
    headings = ["Problem", "Rule", "Pitch, °", "Credible mean", *(f"`{one}`" for one in UNSEEN)]
    lines = ["| " + " | ".join(headings) + " |", "|---" * len(headings) + "|"]
    for (problem, rule), rows in table.groupby(["problem", "rule"], sort=False):
        cells = [problem if rule == "plain" else "", rule, _range(rows.pitch)]
        cells += [_range(100 * (1 - rows[name])) for name in ("mean", *UNSEEN)]
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    text = (HERE / "robust.md").read_text(encoding="utf-8")
    return Template(text).substitute(table="\n".join(lines)).strip()


def _range(values: "pd.Series[float]") -> str:
    ends = dict.fromkeys(f"{end:z.1f}" for end in (values.min(), values.max()))
    return " to ".join(ends).replace("-", "−")


if __name__ == "__main__":
    warnings.simplefilter("ignore", womba.WombaWarning)
    found = pd.concat({name: measure(one) for name, one in PROBLEMS.items()}, names=["problem"])
    found.droplevel(1).to_csv(HERE / "robust.csv", float_format="%.5g")
    print(section())
