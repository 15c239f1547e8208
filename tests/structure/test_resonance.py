"""The band of frequencies, the speeds outside the running range, and the rotor as one structure."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from structure_support import (
    BLADE_MASS,
    DENSITY,
    HEIGHT,
    MODULUS,
    across_steepest_part,
    finding,
    frequencies,
    in_vacuum,
    metric,
    round_struts,
    template,
    tube,
)
from support import OUTSIDE_DATA, needs_outside_data

import womba
from womba._case.materials import MATERIALS
from womba._report.design_panels import campbell_panel
from womba._structure.checks import StructuralCheck
from womba._structure.response import swept_loss
from womba._turbine.design import Design
from womba._turbine.drive.interface import Schedule
from womba._turbine.fluid_loads import FluidLoads
from womba._words import safety as safety_words

STRUTS = [{"at": at, "chord": [0.24, 0.144], "airfoil": "naca0021"} for at in (0.21, 0.79)]
ON_A_SHAFT = {
    "rotor": {"blades": 3, "radius": 2.0, "height": 4.0, "chord": 0.26, "airfoil": "naca0021"}
    | {"mount": 0.5, "tower_diameter": 0.22, "struts": STRUTS},
    "site": {"mean_wind": 5.5},
    "operation": {"cut_out": 18.0, "rpm": 120.0},
    "structure": {"wall": 0.003, "shaft": {"wall": 0.005, "length": 0.5, "material": "steel"}},
    "model.preset": "womba-2",
}
EXACT = {"structure.frequency_tolerance": 0}
# Blades so stiff that only the shaft bends, which weighs next to nothing.
STIFF_ON_A_LIGHT_SHAFT = {
    "rotor.struts": round_struts(0.5),
    "rotor.tower_diameter": 0.1,
    "structure.material": {"density": DENSITY, "modulus": 1e13, "allowable": 90e6},
    "structure.shaft": {
        "length": 1.0,
        "material": {"density": 10, "modulus": MODULUS, "allowable": 1e8},
    },
}


def on_a_shaft(changes=None):
    return template("minimal", ON_A_SHAFT).replace(changes or {})


def fault(name):
    return Design(womba.load(OUTSIDE_DATA / f"faults/cases/{name}.toml"))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [6.216, 7.542, 8.863, 10.494, 18.207]),
        (
            {"rotor.blades": 4, "rotor.helix": 60, "rotor.tower_diameter": 0.16},
            [3.984, 5.998, 6.837, 7.534, 12.081],
        ),
    ],
    ids=["three blades", "four helical blades"],
)
def test_a_rotor_on_a_flexible_shaft_agrees_with_pynite(changes, expected):
    """The figures are from PyNite 3.2.0's stiffness of the whole rotor, with consistent mass."""
    assert frequencies(on_a_shaft(changes))[:5] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("blades", [2, 3])
def test_spin_does_not_change_the_shafts_torsion(blades):
    """A rigid rotor turns freely, so its tension must just cancel its softening."""
    long = {"structure.shaft.length": 3.0, "structure.shaft.guyed": True, "rotor.blades": blades}
    case = in_vacuum(STIFF_ON_A_LIGHT_SHAFT).replace(long | {"structure.material.modulus": 1e15})
    stiffness = MODULUS / 2.6 * 2 * tube(0.1, 0.05)[1] / (3 + HEIGHT / 2)
    expected = math.sqrt(stiffness / Design(case).assembly.inertia_kg_m2) / (2 * math.pi)
    for rpm in (0.0, 20 * expected):
        assert frequencies(case, rpm, "shaft torsion")[0] == pytest.approx(expected, rel=0.002)


def test_seen_from_the_rotor_the_shafts_bending_splits_by_the_speed():
    case = on_a_shaft({"rotor.chord": 1e-3, "rotor.struts": round_struts(0.5, diameter=1e-3)})
    modes = Design(case).assembly.finer_modes

    def bending(speed, harmonic):
        found, shapes = modes.at_speed(speed, harmonic, 100)
        return next(
            f for f, shape in zip(found, shapes.T, strict=True) if "shaft" in modes.kind(shape)
        )

    parked = bending(0.0, 1)
    assert [bending(0.5, h) - parked for h in (-1, 1)] == pytest.approx(
        [-0.25 / math.pi, 0.25 / math.pi], rel=0.01
    )


def test_the_band_is_the_worst_of_the_frequencies_within_it():
    """Scaling the moduli scales every frequency, and leaves the stress of a steady load alone."""

    def stress(factor):
        materials = {}
        for key, name in (("material", "aluminium"), ("shaft.material", "steel")):
            own = MATERIALS[name]._asdict()
            scaled = {modulus: own[modulus] * factor**2 for modulus in ("modulus", "shear_modulus")}
            materials[f"structure.{key}"] = own | scaled
        return finding(on_a_shaft(EXACT | materials), "running", "strut").value

    each = [stress(factor) for factor in np.linspace(0.9, 1.1, 41)]
    assert max(each) > 1.3 * min(each)
    assert finding(on_a_shaft(), "running", "strut").value == pytest.approx(max(each), rel=0.04)


@pytest.mark.parametrize("name", ["running_stress_mpa", "fatigue_life_years"])
def test_a_resonance_enters_the_band_without_a_step(name):
    case = on_a_shaft({"operation.rpm": {"min": 60, "max": 120}})

    def found(tolerance):
        value = metric(case.replace({"structure.frequency_tolerance": tolerance}), name)
        return math.log(value) / (1 if "stress" in name else -5)

    assert found(0.2) > found(0.0) + 0.1
    before, after = across_steepest_part(found, 0.0, 0.2, 12)
    assert abs(after - before) < 0.003


def test_the_resonance_margin_is_the_gap_to_a_loaded_harmonic():
    """Three blades twist the shaft at 3P and 6P. At 5P and 7P their torques cancel."""
    case = on_a_shaft({"rotor.struts.0.chord": 0.5, "rotor.struts.1.chord": 0.5})
    hz = frequencies(case, kind="shaft torsion")[0]
    design = Design(case.replace({"operation.rpm": 0.96 * 60 * hz / 6}))
    found = design.check.resonances.loaded(0.5)
    assert {one.harmonic for one in found if one.kind == "shaft torsion"} <= {3, 6}
    (sixth,) = (one for one in found if (one.harmonic, one.kind) == (6, "shaft torsion"))
    assert sixth.gap == pytest.approx(0.04, abs=0.002)
    assert design.check.resonance_margin == pytest.approx(min(one.gap for one in found), abs=1e-6)
    assert "6P meets a shaft torsion mode" in safety_words.crossings(design).split("wrong by")[1]
    through = Design(case.replace({"operation.rpm": {"min": 60, "max": 1.2 * 60 * hz / 6}}))
    assert through.check.resonance_margin == 0
    assert safety_words.crossings(through).startswith("Resonance in the running range: ")
    assert safety_words.crossings(design, brief=True) == ""
    brief = safety_words.crossings(through, brief=True)
    assert (brief.count("meets"), len(brief) < 100) == (1, True)
    dots = campbell_panel(through)["campbell"].series[-1]
    for rpm, meeting in zip(dots.x, dots.y, strict=True):
        assert np.abs(frequencies(case, rpm) / meeting - 1).min() < 0.002


@pytest.mark.parametrize("rate", [1e-4, 2e-3, 2e-2])
def test_the_passage_through_a_resonance_is_that_of_an_oscillator(rate):
    def motion(time, state):
        force = math.sin(time + rate * time**2 / 2)
        return state[1], force - 0.04 * state[1] - state[0]

    span = -min(0.9 / rate, 8 / math.sqrt(rate)), 4 / math.sqrt(rate)
    peak = np.abs(solve_ivp(motion, span, (0, 0), max_step=0.3).y[0]).max()
    assert 0.95 < 1 / swept_loss(0.04, np.array(rate)) / peak < 1.15


def test_a_heavy_drivetrain_lingers_in_a_resonance_at_each_start():
    case = on_a_shaft(EXACT | {"operation.rpm": 170})
    light, heavy, still = (
        finding(case.replace({"drivetrain.inertia_kg_m2": inertia}), "start-stop", "shaft")
        for inertia in (0, 1e3, 1e9)
    )
    assert light.value < heavy.value < still.value
    dwelling = {"operation.rpm": float(still["where"].split()[-2]), "site.turbulence": 0}
    assert still.value == pytest.approx(
        finding(case.replace(dwelling), "running", "shaft").value, rel=0.05
    )


def test_the_overspeed_has_the_fluids_load_and_its_resonances():
    steady = EXACT | {"site.turbulence": 0}
    row = finding(on_a_shaft(steady | {"structure.overspeed": 1.25}), "overspeed", "shaft")
    assert "in resonance with 2P at 143 rpm" in row["where"]
    dwelling = finding(on_a_shaft(steady | {"operation.rpm": 143}), "running", "shaft")
    assert row.value == pytest.approx(dwelling.value, rel=0.03)


@pytest.mark.parametrize("blades", [1, 2, 3])
def test_unbalance_bends_the_shaft_and_grows_toward_its_whirl(blades):
    """Jeffcott's rotor: a short, heavy one on a long, light shaft."""
    squat = {"rotor.height": 0.05, "rotor.radius": 0.15, "rotor.blades": blades}
    slim = {"rotor.tower_diameter": 0.02, "structure.shaft.length": 4.0, "structure.unbalance": 0.1}
    case = in_vacuum(STIFF_ON_A_LIGHT_SHAFT).replace(EXACT | squat | slim)
    assembly, (area, inertia), length = Design(case).assembly, tube(0.02, 0.01), 4.025
    whirl = math.sqrt(3 * MODULUS * inertia / length**3 / assembly.mass_kg)
    rpm = 0.8 * whirl * 30 / math.pi
    blade, strut = BLADE_MASS * 0.05 / HEIGHT, DENSITY * tube(0.05, 0.004)[0] * 0.14
    force = 0.1 * (blade * 0.15 + strut * 0.08) * (0.8 * whirl) ** 2 / (1 - 0.8**2)
    expected = force * length * 0.01 / inertia + assembly.mass_kg * 9.80665 / area
    spinning = case.replace({"operation.rpm": rpm})
    assert finding(spinning, "running", "shaft").value * 1e6 == pytest.approx(expected, rel=0.02)
    assert Design(spinning).check.ground.running_shear_n == pytest.approx(force, rel=0.02)
    doubted = finding(spinning.replace({"structure.frequency_tolerance": 0.1}), "whirl", "shaft")
    assert doubted.margin == pytest.approx((0.9 / 0.8) ** 2 - 1, abs=0.02)


def test_soft_guys_are_a_spring_at_the_top():
    guyed = {"structure.shaft.guyed": True, "structure.shaft.guy_stiffness": 50.0}
    case = on_a_shaft(
        guyed | {"rotor.chord": 1e-3, "rotor.struts": round_struts(0.5, diameter=1e-3)}
    )
    mass = 7800 * tube(0.22, 0.005)[0] * 4.5
    expected = math.sqrt(3 * 50 / mass) / (2 * math.pi)
    assert frequencies(case, kind="shaft bending")[0] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("rpm", [(0, 0, 0), (0, 90, 0), (0, 110, 80)])
def test_a_rotor_may_stand_still_or_slow_down_as_the_wind_rises(rpm):
    design = Design(on_a_shaft())
    schedule = Schedule(np.array([3.0, 9.0, 18.0]), np.array(rpm, float), np.zeros(3))
    check = StructuralCheck(design.assembly, FluidLoads(design, schedule))
    figures = [*(one.margin for one in check.findings), check.resonance_margin, *check.ground]
    assert np.isfinite(figures).all()
    assert check.worst("storm") == design.check.worst("storm")


@needs_outside_data
@pytest.mark.parametrize(
    ("name", "check"),
    [
        ("between-resonances", "running"),
        ("near-whirl", "whirl"),
        ("glass-skin", "skin"),
        ("flexible-shaft", "overspeed"),
        ("run-up", "overspeed"),
        ("foil-shaft", "buckling"),
    ],
)
def test_winners_that_leant_on_a_hole_in_the_check_fail(name, check):
    assert fault(name).check.worst(check).margin < 0
