"""Hubs, arms and counterweights; materials; a loss of load; and the loads on the mast."""

import math

import numpy as np
import pandas as pd
import pytest
from structure_support import (
    AREA,
    BLADE_MASS,
    CHORD,
    DENSITY,
    GRAVITY,
    HEIGHT,
    finding,
    in_vacuum,
    metric,
    round_struts,
    solid_rotor,
    template,
    tube,
)

import womba
from womba._aero.batch import run_task
from womba._structure.checks import StructuralCheck, load_loss_finding
from womba._structure.shapes import buckling_factor
from womba._turbine.design import Design
from womba._turbine.fluid_loads import FluidLoads, LoadLoss
from womba._words import safety as safety_words

TUBE_AREA, TUBE_INERTIA = tube(0.05, 0.004)
ON_STRUTS = {"rotor.struts": round_struts(0.2, 0.8), "rotor.blades": 3}
SHAFT = {"rotor.tower_diameter": 0.2, "structure.shaft": {"wall": 0.005, "length": 1.0}}
RIGID = {"structure.material": {"density": DENSITY, "modulus": 1e15, "allowable": 90e6}}


def parts(case):
    return Design(case).assembly.fittings


def after(case, loss):
    design = Design(case)
    return design.assembly, FluidLoads(design, run_task(design.drive.seek_schedule(6)), loss)


def test_a_hubs_plates_are_twice_as_strong_as_the_strut():
    lower, upper = parts(solid_rotor(ON_STRUTS | SHAFT))
    plate = TUBE_AREA / 0.05
    expected = DENSITY * plate * math.pi * (0.25**2 / 2 + 0.2 * 0.05)
    assert (lower.mass_kg, upper.height_m) == pytest.approx((expected, 0.8 * HEIGHT))
    assert lower.size.startswith("two plates 0.25 m across and 11.6 mm thick")


def test_a_wide_thin_shaft_pays_for_its_hubs():
    def mass(diameter):
        same_tube = {"rotor.tower_diameter": diameter, "structure.shaft": {"wall": 4e-4 / diameter}}
        return metric(solid_rotor(ON_STRUTS | same_tube), "rotor_mass_kg")

    assert mass(0.8) - mass(0.2) > 50


def test_a_blade_with_no_struts_pays_for_arms_to_its_ends():
    case = solid_rotor({"rotor.blades": 2, "rotor.tower_diameter": 0.4})
    assert metric(case, "rotor_mass_kg") == pytest.approx(
        2 * DENSITY * AREA * (HEIGHT + 1.6), rel=2e-3
    )
    assert parts(template("troposkien", {"rotor.tower_diameter": 0.1})) == []


def test_one_blade_pays_for_a_counterweight_and_is_told_of_it():
    design = Design(solid_rotor(ON_STRUTS | {"rotor.blades": 1}))
    struts = 2 * DENSITY * TUBE_AREA
    weight = (BLADE_MASS + struts / 2) / 0.5
    assert design.assembly.mass_kg == pytest.approx(BLADE_MASS + struts + weight, rel=2e-3)
    assert design.assembly.inertia_kg_m2 == pytest.approx(
        BLADE_MASS + struts / 3 + weight / 4, rel=5e-3
    )
    assert f"a counterweight of {weight:.3g} kg" in safety_words.left_out(design)


def test_the_inertia_in_water_has_the_added_mass_along_the_path():
    water = {"fluid": {"name": "water"}, "operation": {"rpm": 10}}
    dry, wet = (Design(solid_rotor({"rotor.blades": 2} | c)) for c in ({}, water))
    added = wet.case.fluid.density * math.pi / 4 * ((0.18 * CHORD) ** 2 + CHORD**4 / 32) * HEIGHT
    assert wet.assembly.inertia_kg_m2 - dry.assembly.inertia_kg_m2 == pytest.approx(
        2 * added, rel=0.01
    )


def test_a_strut_has_its_own_material():
    plain = in_vacuum({"rotor.struts": round_struts(0.5), "operation.rpm": 1, "rotor.blades": 3})
    steel = plain.replace({"rotor.struts.0.material": "steel"})
    gain = metric(steel, "rotor_mass_kg") - metric(plain, "rotor_mass_kg")
    assert gain == pytest.approx(3 * (7800 - DENSITY) * TUBE_AREA)
    sag = GRAVITY * (BLADE_MASS / 3 + 7800 * TUBE_AREA / 8) / (200e9 * TUBE_INERTIA)
    assert finding(steel, "deflection", "strut").value == pytest.approx(sag, rel=0.01)
    assert [finding(steel, "storm", part).limit for part in ("blade", "strut")] == [90, 140]


def test_a_skin_is_held_to_its_strength_round_the_section():
    hollow = solid_rotor({"structure.wall": 0.001, "structure.material": "glass-fibre"})
    assert finding(hollow, "skin").limit == pytest.approx(76.4 / 2.4, rel=0.01)
    own = {"density": 1800, "modulus": 30e9, "allowable": 120e6}
    for given, limit in ((own, 120), (own | {"transverse_allowable": 30e6}, 30)):
        assert finding(hollow.replace({"structure.material": given}), "skin").limit == limit


def test_a_skin_tires_under_the_pressure_of_each_turn():
    """A flat strip, bent to p c² / 4 t² by the normal force, in a wind that blows all year."""
    one_wind = {"operation.cut_in": 8.999, "operation.cut_out": 9.0, "operation.rated_wind": 9.0}
    site = {"site": {"turbulence": 0, "histogram": {"speeds": [9.0], "frequencies": [1]}}}
    light = {"density": 10, "modulus": 1e15, "allowable": 9e9, "fatigue_strength": 4e9}
    thin = {"structure.wall": 2e-4, "structure.material": light | {"transverse_allowable": 9e8}}
    case = solid_rotor({"operation.rpm": 300} | one_wind).replace(site | thin)
    normal = womba.loads(case, wind=9, rpm=300).query("slice == 0").normal_n_m
    stress = normal / CHORD * (1 - 0.18**2) * (CHORD / 2e-4) ** 2 / 4
    row = finding(case, "fatigue")
    assert row["where"].endswith("in its skin")
    lasts = 4e8 * (1e7 / (5 * 20 * 8760 * 3600)) ** (1 / 8)
    assert 1 + row.margin == pytest.approx(lasts / (np.ptp(stress) / 2), rel=0.05)


@pytest.mark.parametrize("name", ["pla", "petg", "timber"])
def test_a_makers_material_comes_with_a_caution(name):
    case = solid_rotor(ON_STRUTS)
    assert "creeps" not in safety_words.left_out(Design(case))
    for key in ("structure.material", "rotor.struts.1.material"):
        said = safety_words.left_out(Design(case.replace({key: name})))
        assert "creeps" in said
        assert ("layers across the span" in said) == (name != "timber")


def test_the_brake_twists_the_shaft_and_bends_the_struts():
    shaft = {
        "structure.shaft.material": {
            "density": 10,
            "modulus": 1e15,
            "allowable": 1e8,
            "shear_allowable": 2e7,
        }
    }
    case = in_vacuum(RIGID | ON_STRUTS | SHAFT).replace(shaft | {"operation.rpm": 1})
    check = StructuralCheck(*after(case, LoadLoss(10.0, 0.1, 5e4)))
    _, in_shaft, *in_struts = (
        one.value * 1e6 for one in check.findings if one.check == "load loss"
    )
    assert in_shaft == pytest.approx(5 * 5e4 * 0.1 / (2 * tube(0.2, 0.005)[1]), rel=0.01)
    inertia = BLADE_MASS + 2 * DENSITY * TUBE_AREA * 0.333
    about_root = 0.9 * BLADE_MASS + 2 * DENSITY * TUBE_AREA * 0.2835
    moment = 5e4 / 6 * about_root / inertia
    assert np.mean(in_struts) == pytest.approx(moment * 0.025 / TUBE_INERTIA, rel=0.02)
    assert check.ground.torque_nm == 5e4


def test_the_brake_buckles_a_foil_shaft_in_shear():
    """NASA SP-8007 at r / t = 500 and L / r = 16.47: 0.5 E / (500^1.25 √16.47) = 3.60 MPa."""
    light = {"structure.material": {"density": 10, "modulus": 1e12, "allowable": 1e5}}
    foil = {"structure.shaft": {"wall": 2e-4, "length": 1.0, "material": "aluminium"}}
    case = in_vacuum(ON_STRUTS | SHAFT | light | foil | {"operation.rpm": 1})
    row = StructuralCheck(*after(case, LoadLoss(10.0, 0.1, 100.0))).worst("buckling")
    assert row.where.endswith("in shear")
    assert (row.value, row.limit) == pytest.approx(
        (100 / (2e6 * math.pi * 0.01 * 2e-4), 3.6), rel=0.02
    )


def test_a_runaway_is_the_rotor_running_at_that_speed():
    case = solid_rotor(RIGID | ON_STRUTS)
    lost = load_loss_finding(*after(case, LoadLoss(20.0, 40.0)))
    running = case.replace({"operation.rpm": 1200 / math.pi, "operation.cut_out": 20})
    assert lost.check == "load loss"
    assert lost.value == pytest.approx(metric(running, "running_stress_mpa"), rel=1e-3)


@pytest.mark.parametrize(
    "shaft", [{}, SHAFT | {"rotor.tower_diameter": 1e-3}], ids=["no shaft", "a shaft"]
)
def test_the_ground_bears_the_sum_of_the_blades_loads(shaft):
    one_wind = {"operation.cut_in": 8.999, "operation.cut_out": 9.0, "operation.rated_wind": 9.0}
    rotor = {"rotor.blades": 3, "rotor.hub_height": 10.0, "operation.rpm": 250}
    case = solid_rotor(one_wind | rotor | shaft).replace(
        {
            "structure.unbalance": 0,
            "structure.material": RIGID["structure.material"] | {"modulus": 1e16, "density": 10},
        }
        | ({"rotor.tower_diameter": 0.01, "structure.shaft.length": 0} if shaft else {})
    )
    turn = womba.loads(case, wind=9, rpm=250).groupby("azimuth_deg").mean(numeric_only=True)
    on_one = (-1j * turn.normal_n_m - turn.tangential_n_m) * np.exp(1j * np.radians(turn.index))
    force = np.abs(HEIGHT * np.array(on_one).reshape(3, -1).sum(axis=0)).max()
    loads = Design(case).check.ground
    assert (loads.running_shear_n, loads.running_moment_nm) == pytest.approx(
        (force, 10 * force), rel=0.03
    )


def test_the_storm_on_the_ground_is_the_drag_of_a_broadside_blade():
    case = solid_rotor({"rotor.blades": 2, "fluid.density": 1.225})
    loads, force = Design(case).check.ground, 0.5 * 1.225 * 52.5**2 * 1.8 * CHORD * HEIGHT * 2
    assert (loads.shear_n, loads.moment_nm) == pytest.approx((force, force * HEIGHT / 2), rel=0.02)


def test_the_ground_feels_the_shafts_resonance():
    """With the ground at the shaft's foot, its moment is the one that bends the shaft there."""
    thin = {"rotor.hub_height": None, "rotor.tower_diameter": 0.22, "structure.shaft.wall": 0.005}
    case = template("small-wind", thin | {"operation.rpm": 143, "operation.power_limit": None})
    row = finding(case, "running", "shaft")
    assert "at its foot, in resonance" in row["where"]
    bending = Design(case).check.ground.running_moment_nm * 0.11 / tube(0.22, 0.005)[1]
    assert bending / 1e6 == pytest.approx(row.value, rel=0.05)


def test_the_workshop_gets_the_parts_and_the_loads(tmp_path):
    case = solid_rotor(ON_STRUTS | SHAFT | {"rotor.blades": 1})
    paths = womba.export(case, tmp_path, stations=3, ribs=2)
    table, loads = (pd.read_csv(paths[key]) for key in ("parts", "loads"))
    assert list(table.part) == ["blade", "strut", "strut", "shaft", "hub", "hub", "counterweight"]
    mass = metric(case, "rotor_mass_kg")
    assert table["count"] @ table.mass_each_kg == pytest.approx(mass)
    assert loads.weight_n[0] == pytest.approx(mass * GRAVITY)


def test_the_quick_bound_on_a_columns_buckling_is_a_bound():
    frame = Design(template("h-rotor", {"rotor.helix": 40})).assembly.stages[0]
    for beam in (3, 20, len(frame.lengths) - 2):
        pressed = np.eye(len(frame.lengths))[beam]
        assert 1 <= frame.slenderness[beam] * buckling_factor(frame, pressed)[0] < 3


def test_guys_need_a_guyed_shaft():
    with pytest.raises(womba.InputError, match=r"shaft\.guy_stiffness: needs `guyed = true`"):
        solid_rotor(SHAFT).replace({"structure.shaft.guy_stiffness": 1e5})
