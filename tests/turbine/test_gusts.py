"""The check on a passive load, against `simulate`, a closed form and a circuit stepped in time."""

import math

import numpy as np
import pytest
from support import ROOT

import womba
from womba._case.generator import Generator
from womba._turbine.drive.loads import load_of
from womba._turbine.spin_up import settled_speed, speed_after

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

AS_SOLD = {"volts_per_rpm": 0.0625, "resistance_ohm": 0.46, "battery_volts": 14.9}
HUB_MOTOR = {"volts_per_rpm": 0.05, "resistance_ohm": 0.33, "battery_volts": 14.9}
HUB_MOTOR |= {"inductance_h": 0.000215, "pole_pairs": 15}
AXIAL = {"volts_per_rpm": 0.24, "resistance_ohm": 1, "battery_volts": 48}
AXIAL |= {"inductance_h": 0.006, "pole_pairs": 8}


def charger(generator, changes=None):
    """The battery template's rotor, on another load and in one condition."""
    case = womba.load(ROOT / "womba/_case/templates/battery.toml")
    alone = case.replace({"ties": None, "conditions": None, "variables": None})
    return alone.replace({"generator": generator} | (changes or {}))


# From a separate code, which steps a three-phase diode bridge through time.
@pytest.mark.parametrize(
    ("generator", "rpm", "torque_nm", "electrical_w"),
    [
        (HUB_MOTOR | {"inductance_h": 1e-9}, 500, 15.23, 477),
        (HUB_MOTOR, 350, 2.91, 94),
        (HUB_MOTOR, 500, 10.57, 373),
        (HUB_MOTOR, 800, 18.35, 781),
        (HUB_MOTOR, 2000, 13.75, 1171),
        (AXIAL, 240, 10.02, 230),
        (AXIAL, 450, 28.40, 984),
        (AXIAL, 900, 19.14, 1236),
    ],
)
def test_an_inductive_alternator_is_a_diode_bridge(generator, rpm, torque_nm, electrical_w):
    load, speed = load_of(Generator(**generator)), np.array([float(rpm)])
    (torque,), (efficiency,) = load.torque_nm(speed), load.efficiency(speed)
    assert torque == pytest.approx(torque_nm, rel=0.02)
    assert torque * rpm * math.pi / 30 * efficiency == pytest.approx(electrical_w, rel=0.02)


def test_a_falling_line_of_torque_gives_an_exponential():
    speeds, start = np.linspace(0, 100, 50)[None], np.array([10.0])
    spare = 30 - 0.5 * speeds
    assert settled_speed(speeds, spare, start) == pytest.approx(60)
    expected = 60 - 50 * math.exp(-0.5 * 4 / 2)
    assert speed_after(speeds, spare, start, 4, 2) == pytest.approx(expected, rel=1e-3)


def random_charger(random, kind):
    turns = random.uniform(0.9, 1.6)
    generator = {"volts_per_rpm": 0.0625 * turns, "resistance_ohm": 0.1 + 0.36 * turns**2}
    if random.random() < 0.7:
        generator |= {"inductance_h": 0.000335 * turns**2, "pole_pairs": 15}
    generator |= {"battery_volts": 14.9} if kind == "battery" else {"load_ohm": 1.0 * turns}
    if kind == "table":
        top = random.uniform(250, 420)
        generator = {"table": {"rpm": [100, top, 1.2 * top], "torque_nm": [0, 4, 30]}}
    changes = {
        "rotor.chord": random.uniform(0.1, 0.16),
        "rotor.pitch": random.uniform(0, 4),
        "structure.wall": random.uniform(0.001, 0.003),
        "drivetrain.brake_delay_s": random.uniform(0.1, 0.5),
    }
    return charger(generator, changes)


def never_shut_down(case):
    """At cut-out, the least gust would raise the minute's mean, and apply the brake."""
    return case.replace({"operation.cut_out": 2 * case.operation.cut_out})


def assert_the_check_covers_simulate(case):
    greatest = womba.metrics(case, "greatest_rpm")["greatest_rpm"]
    cut_out, factor = case.operation.cut_out, 1 + 3 * case.site.turbulence
    gusts = [(1, factor, 0.1), (1, factor, 10), (1, 1.25, 0.1), (0.7, factor, 3)]
    for share, strength, rise_s in gusts:
        wind = share * cut_out
        steady = float(womba.power_curve(case, wind).rpm.iloc[0])
        # A slow rise keeps a stalled rotor near its greatest torque. The load is lost after 10.5 s.
        gust = {"time_s": [0, 2, 2 + rise_s, 30], "wind_m_s": [wind, wind, *[strength * wind] * 2]}
        motion = womba.simulate(never_shut_down(case), gust, rpm=steady, load_lost_s=12.5)
        assert motion.rpm.max() <= 1.03 * greatest
        assert motion.rpm.iloc[-1] == 0


@pytest.mark.parametrize("kind", ["battery", "resistor", "table"])
def test_no_gust_takes_a_turbine_that_holds_past_its_greatest_speed(kind):
    random = np.random.default_rng(len(kind))
    cases = (random_charger(random, kind) for _ in range(12))
    sound = (case for case in cases if womba.check(case).margin.min() >= 0)
    for _ in range(2):
        assert_the_check_covers_simulate(next(sound))


def test_a_load_that_lets_go_in_a_gust_fails():
    case = charger(AS_SOLD | {"inductance_h": 0.000335, "pole_pairs": 15, "battery_volts": 17.0})
    steady = float(womba.power_curve(case, 16).rpm.iloc[0])
    gust = {"time_s": [0, 10.5], "wind_m_s": [16, 24.6]}
    reached = womba.simulate(never_shut_down(case), gust, rpm=steady).rpm.max()
    found = womba.metrics(case, ["greatest_rpm", "safety_margin"])
    assert 1.3 * steady < reached <= found["greatest_rpm"]
    assert found["safety_margin"] < 0


def test_a_rotor_that_needs_a_push_is_checked_as_it_then_runs():
    load = {"volts_per_rpm": 0.15, "resistance_ohm": 1.0, "load_ohm": 8.0}
    case = womba.load(ROOT / "womba/_case/templates/troposkien.toml", {"generator": load})
    pushed = womba.simulate(case, [[0, 9], [60, 9], [200, 19], [260, 19]], rpm=300).rpm.max()
    found = womba.metrics(case, ["greatest_rpm", "safety_margin"])
    assert 5 * womba.power_curve(case).rpm.max() < pushed < found["greatest_rpm"]
    assert found["safety_margin"] < 0


def test_the_operating_gust_has_the_shape_of_the_standard():
    motion = womba.simulate(charger(AS_SOLD), 10, rpm=280, gust_s=5).set_index("time_s").wind_m_s
    # The standard's gust is V − 0.37 Vg sin(3π t / T) (1 − cos(2π t / T)), and peaks at 0.74 Vg.
    assert motion[10.25] == pytest.approx(10 * (1 + 3 * 0.18))
    assert motion[6.75] == pytest.approx(10 - 0.37 * 5.4 / 0.74 * 0.5)
    assert motion[[5, 15.5, 35]].tolist() == pytest.approx([10] * 3)
    with pytest.raises(womba.InputError, match="needs a steady wind"):
        womba.simulate(charger(AS_SOLD), [[0, 8], [9, 9]], gust_s=1)


def test_simulate_answers_or_refuses_what_once_hung_it():
    case = charger(AS_SOLD)
    flicker = [[k / 1000, 8 + k % 2] for k in range(11)] + [[36000, 8]]
    steady = float(womba.power_curve(case, 8).rpm.iloc[0])
    assert womba.simulate(case, flicker, rpm=250).rpm.iloc[-1] == pytest.approx(steady, rel=0.02)
    assert womba.simulate(case, 8, 10, load_lost_s=1e-300).rpm.iloc[-1] == 0
    with pytest.raises(womba.InputError, match="too abruptly"):
        womba.simulate(case.replace({"generator.volts_per_rpm": 1e9}), 10, 20, 200, 10)


def test_the_simulated_controller_keeps_to_the_power_limit():
    case = charger(None, {"operation.power_limit": 100.0})
    gust = [[0, 9], [5, 9], [6, 15], [30, 15]]
    assert womba.simulate(case, gust, rpm=400).electrical_w.max() == pytest.approx(90, abs=2)


def test_energy_and_the_power_curve_are_one_solution():
    case = charger(AS_SOLD, {"site.histogram": {"speeds": [12.0], "frequencies": [1]}})
    power = float(womba.power_curve(case, 12).power_w.iloc[0])
    assert womba.metrics(case, "aep_kwh")["aep_kwh"] == pytest.approx(8.76 * power, rel=1e-3)


def test_absurd_sizes_are_refused():
    with pytest.raises(womba.InputError, match="ask for fewer"):
        womba.power_curve(charger(AS_SOLD), np.linspace(3, 15, 2_000_000))
    tables = {"rotor": {"blades": 3, "radius": 1, "height": 2, "chord": 0.2}}
    tables["rotor"]["struts"] = [tables, tables]
    for read in (womba.power_curve, lambda given: charger(AS_SOLD).replace(given)):
        with pytest.raises(womba.InputError, match=r"itself|deep"):
            read(tables)
