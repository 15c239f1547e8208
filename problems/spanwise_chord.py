"""What a troposkien gains when its chord, and then its thickness, may vary along the span."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import womba
from problems.drawing import blade_of, draw_planform, draw_rotor_on_hubs
from problems.gains import checks_of, compare

OUT = Path("results/spanwise-chord")
CHORD, THICKNESS = "rotor.chord", "rotor.thickness"
CHOSEN = "21 %"  # the thickest section among the measured rotors
METRICS = ["tsr", "solidity_ncr", "spin_stress_mpa", "safety_margin", "blade_mass_kg"]

# The shaped blades are far from failing, and the structural check is most of a search's time. So
# it is made afterwards, on the blades that are found.
baseline = womba.load("configs/spanwise-chord.toml", {"constraints": None})
limits = baseline.variables[CHORD]


def best_uniform(case: womba.Case) -> womba.Case:
    """The case with the constant chord that gives it the most Cp, to the nearest 5 mm."""
    sweep = {CHORD: {"from": limits.min, "to": limits.max, "step": 0.005}}
    table = womba.sweep(case.replace({"sweep": sweep}), metrics=["cp"])
    return case.replace({CHORD: table.set_index(CHORD).cp.idxmax()})


def against(other: womba.Case, case: womba.Case) -> tuple[dict[str, float], pd.DataFrame]:
    """The case's gain in Cp over another blade, and its checks under the credible models."""
    changes = {f"rotor.{key}": case.rotor.model_dump()[key] for key in ("chord", "thickness")}
    values, checks = compare(other, changes, "cp", also=METRICS)
    return values | {"least_margin": checks.safety_margin.min()}, checks


# Each search starts from the best uniform blade, so its gain and band are those of shaping alone.
cases = {f"{t} %": best_uniform(baseline.replace({THICKNESS: t / 100})) for t in (12, 15, 18, 21)}
thickness = {"min": 0.12, "max": 0.25, "points": 5, "symmetric": True}
free = {"variables": {CHORD: limits, THICKNESS: thickness}, "search.generations": 120}
cases["free"] = cases[CHOSEN].replace(free)
runs = {name: womba.optimize(case) for name, case in cases.items()}
shaped = {name: against(cases[name], run.design("recommended")) for name, run in runs.items()}
gains = pd.DataFrame([values for values, _ in shaped.values()], index=list(runs))
stations = {name: blade_of(run.design("recommended"))[0] for name, run in runs.items()}
gains["root"] = [blade.chord_m[0] for blade in stations.values()]
gains["equator"] = [blade.chord_m[len(blade) // 2] for blade in stations.values()]
gains["uniform_chord"] = pd.Series({name: case.rotor.chord for name, case in cases.items()})
gains["uniform_cp"] = [run.baseline.cp for run in runs.values()]
gains["confidence"] = [run.verdict.changes.confidence.item() for run in runs.values()]
gains.to_csv(OUT / "gains.csv", index_label="thickness", float_format="%.5g")

uniform, best = cases[CHOSEN], runs[CHOSEN].design("recommended")
best.save(OUT / "optimised.toml")
blades = {"Baseline": baseline, "Best uniform": uniform, "Shaped": best}
table = pd.DataFrame({name: against(baseline, case)[0] for name, case in blades.items()}).T
table.loc["Baseline", table.filter(like="gain").columns] = None
table.to_csv(OUT / "blades.csv", index_label="name", float_format="%.5g")

# Under the other models: against the same uniform blade, and against the one that each prefers.
checks = checks_of(runs[CHOSEN], runs[CHOSEN].row().design)
checks["safety_margin"] = shaped[CHOSEN][1].safety_margin
checks["over_uniform"] = checks.cp / checks.cp_baseline - 1
cylinder = baseline.replace({"model.preset": "default-cylinder"}).model.preset
presets = checks.index.intersection([cylinder, *baseline.search.check_models])
own = {name: best_uniform(uniform.replace({"model.preset": name})) for name in presets}
checks["own_chord"] = pd.Series({name: case.rotor.chord for name, case in own.items()})
checks["own_cp"] = pd.Series({name: womba.metrics(own[name], ["cp"])["cp"] for name in own})
checks["over_own"] = checks.cp / checks.own_cp - 1
checks.to_csv(OUT / "checks.csv", float_format="%.5g")

# Cp against stress, starting from the shaped blade. It is drawn under the default model, as above.
search = {"population": 32, "generations": 40, "robust": False}
both = {"objectives.minimize": ["spin_stress_mpa"], "search": search}
trade = womba.optimize(best.replace(both), cross_check=False)
trade.front.to_csv(OUT / "front.csv", index=False, float_format="%.5g")

figure, (rotor, planform, curve) = plt.subplots(
    1, 3, figsize=(11.4, 4.8), width_ratios=[1.1, 0.7, 1.3], layout="constrained"
)
draw_rotor_on_hubs(rotor, best, "C0")
for (name, case), colour in zip(blades.items(), ("0.55", "C1", "C0"), strict=True):
    draw_planform(planform, case, colour)
    points = womba.performance(case, wind=case.operation.design_wind, tsr=np.linspace(1, 8, 141))
    curve.plot(points.tsr, points.cp, color=colour, linewidth=2, label=name)
curve.set(xlabel="Tip speed ratio", ylabel="Power coefficient", xlim=(1, 8), ylim=(0, None))
curve.legend()
figure.suptitle("The chord optimised along a troposkien of 2 m by 2 m")
figure.savefig(OUT / "blade.png")

figure, axes = plt.subplots(1, 2, figsize=(8.5, 3.8), sharey=True, layout="constrained")
for name, blade in stations.items():
    style = "k--" if name == "free" else "-"
    axes[0].plot(blade.chord_m, blade.z_m, style, label=name)
    axes[1].plot(100 * blade.thickness_ratio, blade.z_m, style)
axes[0].set(xlabel="Chord (m)", ylabel="Height (m)")
axes[0].legend(title="Thickness", loc="center right")
axes[1].set(xlabel="Thickness (% of the chord)")
figure.savefig(OUT / "chords.png")

figure, ax = plt.subplots(figsize=(6.5, 4), layout="constrained")
ax.plot(trade.front.spin_stress_mpa, trade.front.cp, "ko", ms=3, label="Front")
for (label, row), colour in zip(table.iterrows(), ("0.55", "C1", "C0"), strict=True):
    ax.plot(row.spin_stress_mpa, row.cp, "X", color=colour, ms=10, label=label)
ax.set(xlabel="Spin stress (MPa)", ylabel="Power coefficient", xlim=(0, None))
ax.legend(loc="center right", frameon=True)
figure.savefig(OUT / "front.png")
