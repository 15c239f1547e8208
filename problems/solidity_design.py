"""The search of `make run`: a whole rotor of the solidity study's size, for Cp against stress."""

from pathlib import Path

import pandas as pd

import womba
from problems.gains import checks_of

OUT = Path("results/solidity-design")
PICKS = {
    "First guess": "baseline",
    "Most Cp": "cp",
    "Recommended": "recommended",
    "Least stress": "spin_stress_mpa",
}

run = womba.optimize(womba.load("configs/solidity-design.toml"))
run.design("recommended").save(OUT / "recommended.toml")
(OUT / "verdict.txt").write_text(run.verdict.text + "\n", encoding="utf-8")
run.front.to_csv(OUT / "front.csv", index=False, float_format="%.5g")

designs = pd.DataFrame([run.row(which) for which in PICKS.values()], index=list(PICKS))
designs["wall_mm"] = 1000 * designs["structure.wall"]
designs.to_csv(OUT / "designs.csv", index_label="name", float_format="%.5g")

checks_of(run, run.row("recommended").design).to_csv(OUT / "checks.csv", float_format="%.5g")
womba.figures(run)["front"].savefig(OUT / "front.png")
