"""One meaning of "holds" in every command, and the cautions on a design that passes."""

import io

import pandas as pd
import pytest
from support import ROOT, h_rotor, run_command
from test_gusts import AS_SOLD, charger, never_shut_down

import womba
from womba._analysis.inverter import inverter_table
from womba._export.workshop import workshop_files

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

REWOUND = AS_SOLD | {"volts_per_rpm": 0.09, "resistance_ohm": 0.85}
BRIEF = {"population": 6, "generations": 2, "check_designs": 0}
LIGHT_LOAD = {"conditions.full": {"generator.battery_volts": 60.0}}


def template(name):
    return womba.load(ROOT / f"womba/_case/templates/{name}.toml")


def said(case):
    return " ".join(womba.check(case).attrs["verdict"])


def exported(case, kind):
    content = workshop_files(case, "rotor", 5, "m", 3)[kind].content
    return pd.read_csv(io.BytesIO(content))


def test_every_command_names_the_condition_that_fails(capsys, tmp_path):
    case = charger(REWOUND, LIGHT_LOAD)
    found = womba.metrics(case, ["safety_margin", "full.safety_margin", "overall_margin"])
    assert found["overall_margin"] == found["full.safety_margin"] < 0 < found["safety_margin"]
    worst = womba.check(case).sort_values("margin").iloc[0]
    assert (worst.margin, worst.condition) == (found["overall_margin"], "full")
    case.save(path := tmp_path / "case.toml")
    printed = run_command(capsys, "check", path)
    assert printed.code == 3
    assert "in condition full" in printed.out.splitlines()[0]
    with pytest.warns(womba.WombaWarning, match="do not build it.*in condition full"):
        moment = exported(case, "loads").running_moment_nm[0]
    assert moment == pytest.approx(womba.metrics(case.under("full"), "base_moment_nm").popitem()[1])
    study = {"variables": {"rotor.pitch": {"min": 1, "max": 3}}, "constraints": None}
    verdict = womba.optimize(case.replace(study | {"search": BRIEF}), jobs=1).verdict
    assert verdict.status == "fails"
    assert "in condition full" in " ".join(str(verdict).split())


def test_a_runs_folder_is_checked_under_the_models_of_its_verdict(capsys, tmp_path):
    case = template("battery").replace({"generator.volts_per_rpm": 0.08, "constraints": None})
    womba.optimize(case.replace({"search": BRIEF}), jobs=1, out=tmp_path / "run")
    assert womba.check(case).margin.min() > 0
    printed = run_command(capsys, "check", tmp_path / "run", "--design", "baseline")
    assert printed.code == 3
    assert "in condition full, under womba-3-cylinder" in printed.out


def test_the_brake_must_keep_it_parked_unless_it_has_a_lock():
    case = charger(REWOUND, {"drivetrain.brake_nm": 25.0})
    table = womba.check(case)
    (failed,) = table[table.margin < 0].itertuples()
    assert (failed.check, failed.limit) == ("parking", 25)
    assert failed.value == pytest.approx(exported(case, "loads").parked_torque_nm[0])
    assert "N m parked in the storm and 25 N m braking" in said(case)
    assert womba.check(case.replace({"drivetrain.parking_lock": True})).margin.min() > 0


def test_the_inverters_table_holds_the_rotor_in_the_gust_at_cut_out():
    case = template("h-rotor").replace({"conditions.cold": {"fluid.density": 1.5}})
    table, _ = inverter_table(case)
    loaded = case.replace({"generator.table": table[["rpm", "torque_nm"]].to_dict("list")})
    assert womba.metrics(loaded, "safety_margin")["safety_margin"] > 0
    cold = never_shut_down(loaded.under("cold"))
    assert womba.simulate(cold, 20, rpm=280, gust_s=5).rpm.max() < table.rpm.iloc[-1]


def test_the_table_by_volts_obeys_ohms_law():
    table, _ = inverter_table(charger(AS_SOLD))
    volts, amps = table.dc_volts.to_numpy(), table.dc_amps.to_numpy()
    assert volts + 0.46 * amps == pytest.approx(0.0625 * table.rpm.to_numpy())
    assert amps * 0.0625 * 9.5493 == pytest.approx(table.torque_nm.to_numpy(), rel=1e-4)
    assert inverter_table(template("battery"))[0].dc_volts[:-1].is_monotonic_increasing
    _, remarks = inverter_table(charger(AS_SOLD | {"inductance_h": 0.003, "pole_pairs": 15}))
    assert "This alternator cannot give" in remarks[-1]


def test_a_gain_in_cp_that_loses_energy_on_the_generator_is_not_better():
    study = {"variables": {"generator.volts_per_rpm": {"min": 0.09, "max": 0.12}}}
    study |= {"constraints": None, "objectives": {"maximize": ["cp"]}, "search": BRIEF}
    # Less drag comes with a winding that stalls the rotor.
    study["ties"] = {"model.added_drag": "0.121 - generator.volts_per_rpm"}
    verdict = womba.optimize(charger(REWOUND, study), jobs=1).verdict
    assert verdict.status == "trade-off"
    assert "gives less on its generator" in str(verdict)
    assert "cp is not at the running point" in str(verdict)


def test_the_verdict_says_that_it_will_not_start_at_the_site():
    calm = {"site.histogram": {"speeds": [3.1], "frequencies": [1]}, "drivetrain.friction_nm": 0.1}
    study = {
        "variables": {"rotor.pitch": {"min": 1, "max": 3}},
        "search": BRIEF,
        "objectives": {"maximize": ["cp"]},
    }
    study["constraints"] = {"overall_margin": {"min": 0}}
    case = charger(None, calm | study | {"structure.wall": 0.003, "operation.rpm": {"max": 300}})
    assert "will not start itself here" in str(womba.optimize(case, jobs=1).verdict)


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({"site.mean_wind": 9.0}, "9.0 m/s, is above the 6 of class IV"),
        ({"rotor.hub_height": 0.55, "structure.shaft.length": 1.5}, "1.45 m below the ground"),
        ({"generator": REWOUND}, "counts on the alternator to stall it"),
    ],
)
def test_a_caution_comes_only_with_its_cause(changes, caution):
    case = charger(REWOUND | {"inductance_h": 0.0007, "pole_pairs": 15})
    assert caution not in said(case)
    assert caution in said(case.replace(changes))


def test_roots_that_cross_are_warned_of():
    case = template("troposkien").replace({"rotor.chord": 0.2})
    assert "pass through each other" not in said(case)
    with pytest.warns(womba.WombaWarning, match="3 blades pass through each other at 0%"):
        exported(case.replace({"rotor.tower_diameter": 0.1}), "parts")


def test_a_wide_tower_and_a_strut_that_thickens_for_nothing_are_warned_of():
    with pytest.warns(womba.WombaWarning, match="the tower is 90% of the rotor's diameter"):
        womba.performance(h_rotor({"rotor.radius": 1, "rotor.tower_diameter": 1.8}), wind=8, tsr=2)
    struts = [{"at": at, "chord": 0.1, "drag": 0.02, "thickness": 0.12} for at in (0.2, 0.8)]
    study = {"rotor.struts": struts, "search": BRIEF}
    study["variables"] = {"rotor.struts.0.thickness": {"min": 0.1, "max": 1.0}}
    with pytest.warns(womba.WombaWarning, match="thickness varies and rotor.struts.0.drag does"):
        womba.optimize(h_rotor(study), jobs=1)


def test_the_parts_list_says_solid_and_names_materials():
    parts = exported(charger(REWOUND, {"structure.wall": None}), "parts").set_index("part")
    assert parts.loc["blade", "size"].endswith("solid")
    assert parts.loc["shaft", "size"].endswith("wall 4 mm")
    assert parts.material[["blade", "shaft"]].tolist() == ["aluminium", "steel"]


def test_no_resonance_is_named_far_above_the_overspeed():
    load = {"table": {"rpm": [100, 200, 300, 340], "torque_nm": [0, 0.5, 4, 40]}}
    case = charger(load, {"structure.overspeed": 2.0, "structure.wall": 0.0006})
    named = [int(one.split()[-1].replace(",", "")) for one in said(case).split(" rpm")[1:-1]]
    assert named
    assert max(named) <= 1.1 * 2 * 340
