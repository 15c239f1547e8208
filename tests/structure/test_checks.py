"""The loads and the checks that are made with them."""

import math

import numpy as np
import pytest
import rainflow as reference
from structure_support import (
    AREA,
    CHORD,
    DENSITY,
    HEIGHT,
    INERTIA,
    MODULUS,
    SECTION_MODULUS,
    across_steepest_part,
    finding,
    metric,
    solid_rotor,
    template,
    tube,
)
from support import OUTSIDE_DATA, ROOT, needs_outside_data

import womba
from womba._aero.batch import run_task
from womba._case.materials import MATERIALS, Material, properties_of
from womba._structure import fatigue
from womba._structure.assembly import Assembly
from womba._structure.flow import Service
from womba._structure.samples import Samples
from womba._turbine.design import Design

ALUMINIUM = MATERIALS["aluminium"]
PINNED = {"structure.joints": "pinned"}
FLATWISE = (math.pi / HEIGHT) ** 2 * math.sqrt(MODULUS * INERTIA / (DENSITY * AREA))
TURN = np.linspace(0, 2 * np.pi, 48, endpoint=False)
ONE_WIND = {"operation.cut_in": 8.999, "operation.cut_out": 9.0, "operation.rated_wind": 9.0}


@pytest.mark.parametrize("levels", [None, 5], ids=["distinct", "ties"])
def test_cycles_are_those_of_the_rainflow_package(levels):
    random = np.random.default_rng(1)
    series = random.normal(size=(200, 48))
    series = series if levels is None else random.integers(0, levels, series.shape) * 1.0
    for row in series:
        closed = np.roll(row, -row.argmax())
        counts = {}
        for swing, mean, count, *_ in reference.extract_cycles(np.append(closed, closed[0])):
            key = round(swing, 9), round(mean, 9)
            counts[key] = counts.get(key, 0) + count * (swing > 0)
        stack, top, bottom = np.empty((3, 49))
        found = fatigue.rainflow(row, stack, top, bottom)
        top, bottom = top[:found], bottom[:found]
        ours = zip((top - bottom).round(9), ((top + bottom) / 2).round(9), strict=True)
        expected = [key for key, count in counts.items() for _ in range(round(count))]
        assert sorted(key for key in ours if key[0]) == pytest.approx(np.array(sorted(expected)))


@pytest.mark.parametrize(("mean", "harmonic"), [(0, 1), (50e6, 1), (-50e6, 3)])
def test_miners_sum_for_a_sine(mean, harmonic):
    winds, speeds = np.array([5.0, 10.0]), np.array([20.0, 20.0])
    service = Service(winds, speeds, np.array([7.0]), np.array([0.6]), 2.0)
    stress = np.broadcast_to(mean + 25e6 * np.cos(harmonic * TURN), (1, 2, 2, 48)).astype(
        np.float32
    )
    samples = Samples(np.arange(2), np.zeros(2), np.ones(2), np.full(2, -1))
    cycles = harmonic * 20 / (2 * math.pi) * 0.6 * 8760 * 3600
    lasts = 1e7 * (42e6 * (1 - abs(mean) / 216e6) / 25e6) ** 10
    assert fatigue.Year(service, samples).damage(stress, [ALUMINIUM]) == pytest.approx(
        cycles / lasts, rel=1e-5
    )


def test_the_default_fatigue_line_is_below_aluminium_and_the_laminates():
    for named in map(MATERIALS.get, ("aluminium", "glass-fibre", "carbon-fibre")):
        own = properties_of(Material(density=2000, modulus=1e10, allowable=named.allowable))
        for cycles in (1, 1e2, 1e3):  # in tens of millions
            default, known = (
                m.fatigue_strength * cycles ** (-1 / m.fatigue_slope) for m in (own, named)
            )
            assert default < known


def stiff(changes=None):
    """A pinned blade too stiff for inertia to matter."""
    material = {"density": DENSITY, "modulus": 1e15, "allowable": 90e6}
    return solid_rotor(PINNED | ONE_WIND | {"structure.material": material} | (changes or {}))


def test_running_stress_is_that_of_a_pinned_beam_under_spin_and_womba_loads():
    case = stiff({"fluid.density": 20.0, "operation.rpm": 300})
    inward = womba.loads(case, wind=9, rpm=300).normal_n_m
    load = np.abs(DENSITY * AREA * (10 * math.pi) ** 2 - inward).max()
    row = finding(case, "running")
    assert row.value * 1e6 == pytest.approx(load * HEIGHT**2 / 8 / SECTION_MODULUS, rel=0.02)
    assert row["at"] == 0.5


def test_the_gust_is_three_deviations_with_the_speed_held():
    gusty = stiff({"fluid.density": 20.0, "site.turbulence": 0.1})
    steady = gusty.replace(
        {"site.turbulence": 0, "operation.cut_in": 11.699, "operation.cut_out": 11.7}
    )
    assert metric(gusty, "running_stress_mpa") == pytest.approx(
        metric(steady, "running_stress_mpa"), rel=1e-3
    )


@pytest.mark.filterwarnings("ignore:fluid.density is a liquid")
def test_the_storm_meets_the_blade_broadside():
    load = 0.5 * 1.225 * 52.5**2 * 1.8 * CHORD
    case = solid_rotor(PINNED | {"fluid.density": 1.225})
    found = womba.metrics(case, ["storm_stress_mpa"])["storm_stress_mpa"] * 1e6
    assert found == pytest.approx(load * HEIGHT**2 / 8 / SECTION_MODULUS, rel=0.02)
    water = case.replace({"fluid.density": 1000.0, "operation.cut_out": 4.0})
    scale = 1000 * 6**2 / (1.225 * 52.5**2)
    assert metric(water, "storm_stress_mpa") * 1e6 == pytest.approx(scale * found, rel=0.01)


def test_the_shafts_foot_bears_the_rotors_thrust_and_torque():
    shaft = {"wall": 0.001, "length": 2.0}
    parts = {"rotor.tower_diameter": 0.05, "structure.shaft": shaft, "rotor.blades": 3}
    light = {"density": 10, "modulus": 1e16, "allowable": 90e6}
    case = stiff(parts | {"structure.material": light, "rotor.chord": 0.05, "operation.rpm": 250})
    turn = womba.loads(case, wind=9, rpm=250).query("slice == 0")
    direction = np.exp(1j * np.radians(turn.azimuth_deg))
    force, torque = (
        HEIGHT * np.array(one).reshape(3, -1).sum(axis=0)
        for one in ((-1j * turn.normal_n_m - turn.tangential_n_m) * direction, turn.tangential_n_m)
    )
    drag = 0.5 * case.fluid.density * 81 * 1.15 * 0.05
    moment = np.abs(force * (2 + HEIGHT / 2) + drag * (2 + HEIGHT) ** 2 / 2).max()
    expected = math.hypot(moment, math.sqrt(0.75) * torque.max()) * 0.025 / tube(0.05, 0.001)[1]
    assert finding(case, "running", "shaft").value * 1e6 == pytest.approx(expected, rel=0.03)


def test_a_resonance_amplifies_its_harmonic_by_the_damping():
    """With ω = 2 Ω in the flatwise mode, the second harmonic is amplified 1 / (2 damping)."""
    case = solid_rotor(PINNED | ONE_WIND | {"site.turbulence": 0})
    rpm = 150.0
    for _ in range(20):
        rpm = (rpm + womba.modes(case, rpm).frequency_hz[0] * 30) / 2
    turn = womba.loads(case, wind=9, rpm=rpm).query("slice == 0")
    second = 2 * abs((turn.normal_n_m * np.exp(2j * np.radians(turn.azimuth_deg))).mean())
    softened = 1 - (rpm * math.pi / 30 / FLATWISE) ** 2
    static = second * 4 * HEIGHT**2 / math.pi**3 / softened / SECTION_MODULUS
    light, lighter = (
        metric(case.replace({"operation.rpm": rpm, "structure.damping": z}), "running_stress_mpa")
        for z in (0.002, 0.001)
    )
    assert (lighter - light) * 1e6 == pytest.approx(static * (500 - 250), rel=0.05)


def test_a_resonance_inside_the_running_range_is_found():
    """On slim struts, the blade swings along its path at three times 285 rpm."""
    struts = [{"at": at, "chord": 0.06, "airfoil": "naca0018"} for at in (0.21, 0.79)]
    case = template("h-rotor", {"rotor.struts": struts, "rotor.chord": 0.18})
    light, lighter = (
        metric(
            case.replace({"structure.damping": z, "operation.rpm.max": 295}), "running_stress_mpa"
        )
        for z in (2e-3, 1e-3)
    )
    assert lighter / light == pytest.approx(2, rel=0.05)


def test_the_schedule_lies_on_the_power_curve():
    case = template("h-rotor", {"operation.power_limit": 800.0, "operation.rpm": {"max": 400}})
    winds, rpm, power = run_task(Design(case).drive.seek_schedule(6))
    curve = womba.power_curve(case, winds)
    assert np.delete(rpm, rpm.argmax()) == pytest.approx(
        np.delete(curve.rpm, rpm.argmax()), rel=0.03
    )
    assert power == pytest.approx(np.array(curve.power_w), rel=0.02)
    fine = womba.power_curve(case, np.arange(7, 10, 0.02))
    assert rpm.max() == pytest.approx(fine.rpm.max(), rel=0.02)


def test_life_is_summed_over_a_rayleigh_wind_when_none_is_given():
    case = template("troposkien")
    given = case.replace({"site.mean_wind": case.operation.design_wind / 1.4})
    assert metric(case, "fatigue_life_years") == pytest.approx(metric(given, "fatigue_life_years"))
    row, longer = finding(case, "fatigue"), case.replace({"structure.life_years": 20 * 2**10 / 4})
    assert (1 + finding(longer, "fatigue").margin) * 2 / 4**0.1 == pytest.approx(1 + row.margin)


def test_turbulence_shortens_life():
    lives = [
        metric(template("troposkien", {"site.turbulence": level}), "fatigue_life_years")
        for level in (0, 0.1, 0.3)
    ]
    assert lives[0] > 1.2 * lives[1] > 2 * lives[2]


ROTORS = {
    "straight": lambda: template("h-rotor"),
    "helical, on a shaft": lambda: template(
        "h-rotor",
        {"rotor.helix": 60, "rotor.tower_diameter": 0.16, "structure.shaft": {"wall": 0.01}},
    ),
    "curved": lambda: template("troposkien", {"structure.wall": 0.001, "operation.rpm": 700}),
    "sandia": lambda: womba.load(ROOT / "configs/sandia-34m.toml"),
}


@pytest.mark.parametrize("name", ROTORS)
def test_twice_the_beams_move_the_margin_little(name):
    design, finer = (Design(ROTORS[name]()) for _ in range(2))
    finer.assembly = Assembly(finer.case, finer.blade, mesh=2)
    assert finer.check.worst().margin == pytest.approx(design.check.worst().margin, abs=0.02)


@pytest.mark.parametrize(
    ("name", "key", "low", "high"),
    [
        ("straight", "rotor.chord", 0.16, 0.22),
        ("straight", "structure.wall", 0.001, 0.002),
        ("straight", "rotor.struts.0.at", 0.0, 0.3),
        ("straight", "operation.rpm", 200, 260),
        ("curved", "operation.rpm", 500, 700),
    ],
)
def test_the_margin_has_no_steps(name, key, low, high):
    case = ROTORS[name]()

    def margin(value):
        return metric(case.replace({key: float(value)}))

    points = np.linspace(low, high, 31)
    margins = np.array([margin(value) for value in points])
    for worst in np.abs(np.diff(margins)).argsort()[-2:]:
        before, after = across_steepest_part(margin, *points[worst : worst + 2], 8)
        assert abs(after - before) < 0.003 * (1 + abs(before))


@needs_outside_data
@pytest.mark.parametrize("name", ["farm-knee", "tidal-knee"])
def test_the_knees_that_met_their_stress_margin_fail(name):
    case = womba.load(OUTSIDE_DATA / f"faults/cases/{name}.toml")
    found = womba.metrics(case, ["stress_margin", "safety_margin", "running_stress_mpa"])
    assert found["stress_margin"] > 0.15
    assert found["safety_margin"] < -0.9
    assert found["running_stress_mpa"] > 341


def test_rotors_that_were_built_hold():
    tank = {"operation": {"cut_in": 0.3, "cut_out": 1.2, "design_wind": 1.0, "rated_wind": 1.2}}
    rm2 = womba.load(ROOT / "configs/measured/rm2.toml", tank | {"site.turbulence": 0})
    # The 34 m was run with its frequencies known. With them in doubt, it may dwell in a resonance.
    sandia = ROTORS["sandia"]()
    assert "in resonance with" in finding(sandia, "running")["where"]
    for case in (rm2, sandia.replace({"structure.frequency_tolerance": 0})):
        assert 0 < metric(case) < 1


@needs_outside_data
def test_the_34_m_test_beds_frequencies_and_gravity_stress():
    from validation.sandia_34m import TestBed

    bed = TestBed(OUTSIDE_DATA / "measured/sandia-34m-structure")
    table = bed.frequencies().query("mode.str.startswith('Flatwise')")
    error = (table.model / table.measured - 1).abs()
    assert error[table.rpm == 0].max() < 0.10
    assert error.max() < 0.15
    for guys, within in ((None, 0.10), (4e6, 0.01)):
        every = TestBed(bed.folder, guy_stiffness=guys).frequencies().set_index(["mode", "rpm"])
        edgewise = every.loc["Edgewise mode 1", 34.0]
        assert edgewise.model == pytest.approx(edgewise.measured, rel=within)
    gauges, model = bed.steady_stress("gravity")
    assert np.abs(model).max() == pytest.approx(gauges.flatwise_stress_mpa.abs().max(), rel=0.25)
    at_gauges = np.interp(gauges.along, bed.along, model)
    assert np.corrcoef(at_gauges, gauges.flatwise_stress_mpa)[0, 1] > 0.95
