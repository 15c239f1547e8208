"""New blades for the site of Uppsala's 12 kW turbine: annual energy against rotor mass."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import womba
from problems.drawing import draw_front, draw_planform
from problems.gains import checks_of, compare

OUT = Path("results/site-design")
SINGLE_CHANGES: dict[str, dict[str, float]] = {
    "Struts at a quarter of the height": {"rotor.struts.0.at": 0.25},
    "No taper": {"rotor.chord.values.0": 0.25},
    "Pitch of 2°": {"rotor.pitch": 2},
    "Pitch of 5°": {"rotor.pitch": 5},
    "Two blades": {"rotor.blades": 2},
    "Four blades": {"rotor.blades": 4},
}
# Wendler (2014), section 4.1: the peak of the field test, at the generator.
FIELD_TSR, FIELD_CP = 3.3, 0.29

built = womba.load("configs/site-design.toml")


def against_built(changes: dict[str, float]) -> dict[str, float]:
    """The built turbine with these changes: its gain in energy, mass and least safety margin."""
    values, checks = compare(built, changes, "aep_kwh", also=["rotor_mass_kg", "safety_margin"])
    return values | {"least_margin": checks.safety_margin.min()}


singles = pd.DataFrame({name: against_built(keys) for name, keys in SINGLE_CHANGES.items()}).T
singles.to_csv(OUT / "changes.csv", index_label="change", float_format="%.5g")

run = womba.optimize(built)
front = run.front
front.to_csv(OUT / "front.csv", index=False, float_format="%.5g")
run.design("recommended").save(OUT / "recommended.toml")

same_mass = front.design[(front.rotor_mass_kg - run.baseline.rotor_mass_kg).abs().idxmin()]
picks = {"Built": "baseline", "Same mass": same_mass, "Recommended": "recommended"}
picks |= {"Most energy": "aep_kwh", "Least mass": "rotor_mass_kg"}
table = pd.DataFrame([run.row(which) for which in picks.values()], index=list(picks))
table.loc["Built", table.filter(like="_gain").columns] = None
reach = (table.aep_kwh_gain_high - table.aep_kwh_gain_low) / 2
table = table.assign(low=table.aep_kwh_gain_mean - reach, high=table.aep_kwh_gain_mean + reach)
table.to_csv(OUT / "designs.csv", index_label="name", float_format="%.5g")

# Each design against the built turbine, both under the same model and each at its own speeds.
found = {name: checks_of(run, design) for name, design in table.design.drop("Built").items()}
checks = pd.DataFrame({name: one.aep_kwh / one.aep_kwh_baseline - 1 for name, one in found.items()})
checks["safety_margin"] = found["Recommended"].safety_margin
checks.to_csv(OUT / "checks.csv", float_format="%.5g")

figure, ax = plt.subplots(figsize=(7.2, 4.4), layout="constrained")
draw_front(ax, run, "rotor_mass_kg", "aep_kwh_mean", baseline="Built")
ax.set(xlabel="Mass of blades and struts (kg)", ylabel="Annual energy (kWh), mean of four models")
ax.legend(loc="lower right")
figure.savefig(OUT / "front.png")

figure, (planform, cp) = plt.subplots(
    1, 2, figsize=(9, 4), width_ratios=[0.6, 1], layout="constrained"
)
for name, colour in (("Built", "0.5"), ("Recommended", "C0")):
    design = run.design(picks[name])
    draw_planform(planform, design, colour)
    heights = [strut.at * design.rotor.height for strut in design.rotor.struts]
    planform.plot([0, 0], heights, "o", color=colour)
    curve = womba.performance(design, wind=design.operation.design_wind, tsr=np.linspace(1, 7, 61))
    cp.plot(curve.tsr, curve.cp, color=colour, label=name)
planform.set_title("The blade, with its struts as dots")
cp.plot(FIELD_TSR, FIELD_CP, "kX", label="Built, in the field")
cp.set(xlabel="Tip speed ratio", ylabel="Power coefficient", ylim=(0, None))
cp.legend(loc="lower center")
figure.savefig(OUT / "rotor.png")
