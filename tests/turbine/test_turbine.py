"""The generator, the start, a loss of load and motion in time, against closed forms."""

import io
import math
import tomllib

import numpy as np
import pandas as pd
import pytest
from campaign_support import stout_rotor
from support import OUTSIDE_DATA, ROOT, h_rotor, needs_outside_data, run_command

import womba
from womba._aero.batch import run_task
from womba._aero.kernel import layout
from womba._aero.solver import Solver
from womba._metrics.scores import Scores
from womba._trust.credible import credible_models
from womba._turbine.design import Design
from womba._wind.distribution import wind_shares

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")

TEMPLATES = ROOT / "womba/_case/templates"
RPM = 30 / math.pi
BATTERY = {"volts_per_rpm": 0.24, "resistance_ohm": 1.0, "battery_volts": 48.0}
RESISTOR = {"volts_per_rpm": 0.24, "resistance_ohm": 1.0, "load_ohm": 2.0}
# The ideal rotor's torque coefficient is CQ (1 − λ / FREE_TSR). Its radius is 1 m.
CQ, FREE_TSR, FORCE = 0.2, 5.0, 0.5 * 1.225 * 4.0


def with_torque(monkeypatch, coefficient):
    """Give every rotor this torque coefficient against its tip speed ratio, at every azimuth."""

    def solving(self, wind, rpm):
        tsr = np.asarray(rpm) / RPM / np.asarray(wind)
        totals = np.zeros((len(tsr), len(layout.TOTALS)))
        totals[:, layout.TORQUE], totals[:, layout.CP] = coefficient(tsr), coefficient(tsr) * tsr
        return totals
        yield

    def at_rest(rotor, wind, rpm):
        return np.array([FORCE * wind**2 * coefficient(0.0)])

    monkeypatch.setattr(Solver, "solving", solving)
    monkeypatch.setattr("womba._turbine.start.rotor_torque_nm", at_rest)


@pytest.fixture
def ideal(monkeypatch):
    with_torque(monkeypatch, lambda tsr: CQ * (1 - tsr / FREE_TSR))


def line(wind):
    """The ideal rotor's torque is `push` − `drag` ω."""
    return FORCE * CQ * wind**2, FORCE * CQ * wind / FREE_TSR


def metric(case, name):
    return womba.metrics(case, name)[name]


@pytest.mark.parametrize("gear", [1.0, 2.5])
@pytest.mark.parametrize("generator", [BATTERY, RESISTOR], ids=["battery", "resistor"])
def test_it_runs_where_two_straight_lines_cross(ideal, generator, gear):
    drivetrain = {"friction_nm": 2.0, "efficiency": 0.9}
    study = {"generator": generator | {"gear_ratio": gear}, "site.mean_wind": 6.0}
    case = stout_rotor(study | {"drivetrain": drivetrain})
    volts, ohms = generator.get("battery_volts", 0.0), 1.0 + generator.get("load_ohm", 0.0)
    constant = 0.24 * RPM * gear  # V s/rad, and N m/A
    winds, shares = wind_shares(case, 3.0, 20.0)
    push, drag = line(winds)
    loaded = (push - 2.0 + constant * volts / ohms) / (drag + constant**2 / ohms)
    speed = np.minimum(loaded, (push - 2.0) / drag)
    current = np.maximum(constant * speed - volts, 0) / ohms
    electrical = 0.9 * (volts * current if volts else 2.0 * current**2)
    curve = womba.power_curve(case, winds)
    assert curve.rpm.to_numpy() == pytest.approx(speed * RPM, rel=0.005)
    assert curve.torque_nm.to_numpy() == pytest.approx(push - drag * speed, rel=0.005, abs=0.1)
    assert curve.electrical_w.to_numpy() == pytest.approx(electrical, rel=0.005, abs=2)
    assert metric(case, "net_aep_kwh") == pytest.approx(electrical @ shares * 8.76, rel=0.005)
    assert metric(case, "peak_rpm") == pytest.approx(speed.max() * RPM, rel=0.005)
    fixed = stout_rotor({"operation.rpm": metric(case, "peak_rpm")})
    assert metric(case, "stress_mpa") == pytest.approx(metric(fixed, "stress_mpa"))


def test_a_table_in_the_case_or_in_a_file_is_the_alternator_that_it_lists(ideal, tmp_path):
    rpm = np.array([0.0, 200.0, 600.0, 1000.0])
    current = np.maximum(0.24 * rpm - 48, 0)
    table = {"rpm": rpm, "torque_nm": current * 0.24 * RPM}
    pd.DataFrame(table).to_csv(tmp_path / "load.csv", index=False)
    expected = womba.power_curve(stout_rotor({"generator": BATTERY | {"gear_ratio": 1.5}}))
    for load in (table, tmp_path / "load.csv"):
        stout_rotor({"generator": {"table": load, "gear_ratio": 1.5}}).save(
            tmp_path / "a/case.toml"
        )
        curve = womba.power_curve(womba.load(tmp_path / "a/case.toml"))
        assert curve.rpm.tolist() == pytest.approx(expected.rpm.tolist())
        assert curve.electrical_w.iloc[-1] == pytest.approx(curve.power_w.iloc[-1])


def dead_band(tsr):
    """Little torque up to a tip speed ratio of 1, with its least, 0.01, at rest."""
    return 0.01 + 0.1 * np.exp(-((tsr - 2.5) ** 2) / 0.5) - 0.002 * np.maximum(tsr - 3, 0) ** 2


def test_of_two_speeds_it_takes_the_one_that_a_rising_wind_leads_to(monkeypatch):
    with_torque(monkeypatch, dead_band)
    case = stout_rotor({"generator": BATTERY, "drivetrain.friction_nm": 1.5, "site.mean_wind": 6.0})
    start = math.sqrt(1.5 / (0.01 * FORCE))
    assert metric(case, "start_wind_m_s") == pytest.approx(start, rel=0.01)
    with pytest.warns(womba.WombaWarning, match="two steady speeds.*a rising wind leads to"):
        below, above = womba.power_curve(case, [0.98 * start, 1.02 * start]).itertuples()
    assert (below.state, below.rpm, above.state) == ("stopped", 0, "running")
    assert below.other_rpm == pytest.approx(above.rpm, rel=0.03)
    assert womba.simulate(case, below.wind_m_s, 900, rpm=200).rpm.iloc[-1] == pytest.approx(
        below.other_rpm, rel=0.01
    )
    frictions = np.linspace(1.3, 1.7, 21)
    energy = [metric(case.replace({"drivetrain.friction_nm": f}), "net_aep_kwh") for f in frictions]
    assert np.ptp(np.diff(energy)) < 0.7 * -np.diff(energy).mean()  # no steps as the jump moves


@pytest.mark.parametrize(
    ("changes", "state", "message"),
    [
        ({"volts_per_rpm": 2.0}, "stalled", "the load stalls the rotor"),
        ({"resistance_ohm": 200.0}, "unheld", "the load cannot hold the rotor"),
    ],
)
def test_a_load_that_does_not_suit_the_rotor_is_named(changes, state, message):
    with pytest.warns(womba.WombaWarning, match=message):
        curve = womba.power_curve(stout_rotor({"generator": BATTERY | changes}), 9.0)
    assert curve.state[0] == state


def test_on_a_generator_each_model_finds_its_own_speed():
    case = stout_rotor({"generator": BATTERY})
    for variant in credible_models(case).values():
        alone_under_it = womba.metrics(variant(case), ["stress_mpa", "rated_power_w"])
        assert Scores(case).under(variant).values(alone_under_it) == alone_under_it
        assert alone_under_it["stress_mpa"] != metric(case, "stress_mpa")


def test_spin_up_and_runaway_follow_an_exponential(ideal):
    case = stout_rotor(
        {"drivetrain": {"friction_nm": 3.0, "inertia_kg_m2": 40.0, "brake_nm": 900.0}}
    )
    inertia, (push, drag) = metric(case, "inertia_kg_m2"), line(20.0)
    assert inertia - metric(stout_rotor(), "inertia_kg_m2") == pytest.approx(40.0)
    run = womba.simulate(case, 20.0, 200.0, load_lost_s=0)
    expected = (push - 3.0) / drag * (1 - np.exp(-drag * run.time_s / inertia)) * RPM
    assert run.rpm.tolist() == pytest.approx(expected.tolist(), rel=0.002)
    assert metric(case, "runaway_rpm") == pytest.approx((push - 3.0) / drag * RPM, rel=0.002)
    assert metric(case, "brake_torque_nm") == pytest.approx(push - 3.0, rel=0.002)
    # It is running at 0.8 of its best tip speed ratio, where 0.6 of its torque is left.
    start = math.sqrt(3.0 / (0.6 * line(1.0)[0]))
    assert metric(case, "start_wind_m_s") == pytest.approx(start, rel=0.002)


def test_a_stop_takes_the_time_of_its_closed_form(ideal):
    case = stout_rotor(
        {"generator": BATTERY, "drivetrain": {"brake_nm": 90.0, "brake_delay_s": 2.0}}
    )
    inertia, (push, drag) = metric(case, "inertia_kg_m2"), line(12.0)
    steady = womba.power_curve(case, 12.0).rpm[0]
    run = womba.simulate(case, 12.0, 40.0, rpm=steady, load_lost_s=1.0)
    top = push / drag + (steady / RPM - push / drag) * math.exp(-2.0 * drag / inertia)
    stopping = inertia / drag * math.log(1 + drag * top / (90.0 - push))
    assert run.rpm.max() == pytest.approx(top * RPM, rel=0.002)
    assert run.time_s[run.rpm > 0].max() - 3.0 == pytest.approx(stopping, rel=0.005)
    assert (run.electrical_w[run.time_s >= 1] == 0).all()
    assert run.load_nm.iloc[-1] == pytest.approx(push, rel=0.002)  # the brake holds it


def test_the_check_follows_a_loss_of_load_in_the_gust_at_cut_out(ideal):
    case = stout_rotor({"operation.rpm": 200.0, "drivetrain.brake_delay_s": 0.7})
    gust = 20.0 * (1 + 3 * 0.18)
    (push, drag), inertia = line(gust), metric(case, "inertia_kg_m2")
    top = push / drag + (200 / RPM - push / drag) * math.exp(-0.7 * drag / inertia)
    assert run_task(Design(case).seek_overrun()) == pytest.approx((gust, top, push), rel=0.003)


@pytest.mark.parametrize("generator", [None, BATTERY], ids=["controller", "battery"])
def test_a_gusty_run_conserves_energy(generator):
    case = stout_rotor(
        {"generator": generator, "drivetrain": {"friction_nm": 0.5, "brake_nm": 80.0}}
    )
    time = np.arange(91.0)
    wind = {"time_s": time, "wind_m_s": 9 + 3 * np.sin(time / 4) + np.sin(time)}
    run = womba.simulate(case, wind, rpm=150, load_lost_s=88.0)
    speed = run.rpm / RPM
    taken, given = (np.trapezoid(run[n] * speed, run.time_s) for n in ("torque_nm", "load_nm"))
    stored = metric(case, "inertia_kg_m2") * (speed.iloc[-1] ** 2 - speed[0] ** 2) / 2
    assert taken - given == pytest.approx(stored, abs=0.002 * taken)
    assert 0.5 * given < np.trapezoid(run.electrical_w, run.time_s) < given
    some = run[::200]
    solved = womba.performance(case, wind=some.wind_m_s, rpm=some.rpm).torque_nm
    assert some.torque_nm.tolist() == pytest.approx(solved.tolist(), abs=0.01 * solved.max())


@pytest.mark.parametrize("wind", [8.0, 15.0])
@pytest.mark.parametrize(
    "changes",
    [{}, {"operation.power_limit": 900.0}, {"generator": BATTERY}],
    ids=["controller", "limited", "battery"],
)
def test_a_long_run_in_a_steady_wind_ends_on_the_power_curve(changes, wind):
    case = stout_rotor(changes | {"drivetrain": {"friction_nm": 0.2, "efficiency": 0.9}})
    columns = ["rpm", "torque_nm", "electrical_w"]
    end = womba.simulate(case, wind, 2000.0).iloc[-1][columns]
    assert dict(end) == pytest.approx(
        dict(womba.power_curve(case, wind).iloc[0][columns]), rel=0.01
    )


def test_it_is_stopped_once_the_wind_has_stayed_above_cut_out():
    case = stout_rotor({"generator": BATTERY, "drivetrain.brake_nm": 400.0})
    wind = [(0, 18), (20, 18), (21, 24), (25, 24), (26, 18), (200, 18), (201, 24), (300, 24)]
    run = womba.simulate(case, wind, rpm=250).set_index("time_s").rpm
    assert (run.loc[:215] > 200).all()  # a gust does not stop it
    assert (run.loc[235:] == 0).all()


def test_a_rotor_that_starts_from_only_some_azimuths_does_not_start():
    one_blade = stout_rotor({"rotor.blades": 1, "rotor.chord": 0.4})
    assert metric(one_blade, "start_torque_coefficient") > 0
    assert metric(one_blade, "start_wind_m_s") > 20
    assert metric(stout_rotor({"rotor.blades": 5}), "start_wind_m_s") < 5


@pytest.mark.parametrize("limit", [None, 1500.0])
def test_the_inverters_table_rises_and_gives_the_power_curve_back(capsys, tmp_path, limit):
    case = stout_rotor({"operation.power_limit": limit, "drivetrain.friction_nm": 0.05})
    case.save(tmp_path / "case.toml")
    result = run_command(capsys, "power", tmp_path / "case.toml", "--controller", "--format", "csv")
    table = pd.read_csv(io.StringIO(result.out))
    assert (table.diff()[1:] > 0).all(axis=None)
    assert ("only a brake will do" in result.err) == bool(limit)
    (tmp_path / "table.csv").write_text(result.out)
    inverter = case.replace({"generator.table": tmp_path / "table.csv"})
    for wind in (6.0, 10.0):
        best = womba.power_curve(case, wind).iloc[0]
        end = womba.simulate(inverter, wind, 600.0, rpm=0.9 * best.rpm).iloc[-1]
        assert end.electrical_w == pytest.approx(best.electrical_w, rel=0.01)


def test_the_commands_print_and_draw(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stout_rotor({"generator": BATTERY, "drivetrain.brake_nm": 300.0}).save("case.toml")
    power = run_command(capsys, "power", "--plot", "power.png")
    assert power.out.split()[:8] == [
        *("wind_m_s", "rpm", "tsr", "cp", "torque_nm", "power_w", "electrical_w", "state")
    ]
    assert "optimistic" in power.err
    flags = "--wind", "0:8,5:8,6:12,20:12", "--rpm", 210, "--load-lost", 10, "--plot", "stop.png"
    assert "It stops at 1" in run_command(capsys, "simulate", *flags).err
    assert {path.name for path in tmp_path.glob("*.png")} == {"power.png", "stop.png"}
    for flags, message in [
        (("--wind", "8:"), "--wind 8:: must be a number"),
        (("--wind", "absent.csv"), "absent.csv"),
        (("--duration", -1), "--duration: must be"),
        (("--load-lost", 500), "--load-lost: must be a number from 0 to 120"),
    ]:
        refused = run_command(capsys, "simulate", *flags)
        assert (refused.code, message in refused.err) == (2, True), refused.err


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        ({"volts_per_rpm": 0.2}, r"generator\.resistance_ohm: is missing"),
        ({"gear_ratio": 2.0}, r"generator\.volts_per_rpm: is missing"),
        (BATTERY | {"load_ohm": 3.0}, "give one of `battery_volts` and `load_ohm`"),
        (BATTERY | {"resistance_ohm": 0.0}, r"generator\.resistance_ohm: must be"),
        (BATTERY | {"table": {"rpm": [0, 9], "torque_nm": [0, 1]}}, "keep one"),
        ({"table": {"rpm": [9, 5], "torque_nm": [0, 1]}}, "must rise, but 5 follows 9"),
        ({"table": {"rpm": [0, 9], "torque_nm": [1]}}, "has 1 values for 2 speeds"),
        ({"table": {"rpm": [0, 9], "torque_nm": [0, 0]}}, "is 0 at every speed"),
        ({"table": {"rpm": [0, 9]}}, "needs `rpm` and `torque_nm`"),
        (
            {"table": {"rpm": [0, 300], "torque_nm": [0, 1], "electrical_w": [0, 99]}},
            "is 99 W at 300 rpm, but the shaft gives only 31.42 W",
        ),
        ({"table": "absent.csv"}, "absent.csv: cannot be read"),
    ],
    ids=str,
)
def test_an_impossible_generator_is_refused(generator, message):
    with pytest.raises(womba.InputError, match=message):
        h_rotor({"generator": generator})


def test_a_users_own_names_keep_their_meaning():
    study = {
        "formulas": {"generator": "3", "runaway_rpm": "2 * generator + generator.gear_ratio"},
        "conditions": {"generator": {"rotor.blades": 6}},
    }
    case = h_rotor(study | {"formulas.more": "generator.solidity_ncr / solidity_ncr"})
    found = womba.metrics(case, ["runaway_rpm", "more"], functions={"base_shear_n": lambda c: 1})
    assert found == {"runaway_rpm": 7, "more": 2, "base_shear_n": 1}


def test_a_wind_class_sets_defaults_that_keys_override(tmp_path):
    def winds(case):
        return case.site.mean_wind, case.operation.survival_wind

    case = h_rotor({"site.iec_class": "I", "ties": {"operation.cut_in": "rotor.blades"}})
    case.save(tmp_path / "case.toml")
    assert winds(case.replace({"rotor.chord": 0.3})) == (10, 70)
    assert winds(womba.load(tmp_path / "case.toml", {"site.iec_class": "IV"})) == (6, 42)
    assert winds(case.replace({"site.iec_class": None})) == (None, None)
    own = {"site.weibull.scale": 5.0, "operation.survival_wind": 30.0}
    assert winds(case.replace(own)) == (None, 30)
    with pytest.raises(womba.InputError, match="iec_class: sets winds, and is not for water"):
        case.replace({"fluid": {"name": "water"}})


def test_a_tie_does_not_lose_the_fluids_defaults():
    case = h_rotor({"fluid": {"name": "water"}, "ties": {"operation.cut_in": "rotor.chord"}})
    assert case.replace({"rotor.chord": 0.3}).operation.cut_out == 3.5


@pytest.mark.parametrize(("fluid", "warned"), [("water", True), ("air", False)])
def test_a_high_blockage_in_water_is_warned_of_with_the_unblocked_figure(fluid, warned, recwarn):
    case = stout_rotor({"fluid": {"name": fluid}})
    free = metric(case, "cp")
    metric(case.replace({"site.blockage": 0.47}), "cp")
    said = " ".join(str(warning.message) for warning in recwarn)
    assert ("free surface" in said) == (f"and {free:.2f} (" in said) == warned


@pytest.mark.parametrize("template", sorted(TEMPLATES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_template_holds_and_has_a_brake_a_mount_point_and_a_robust_search(template):
    data = tomllib.loads(template.read_text("utf-8"))
    assert "brake_nm" in data["drivetrain"]
    assert "mount" in data["rotor"]
    assert "variables" not in data or data["search"]["robust"]
    checks = womba.check(womba.load(template))
    assert {"brake", "load loss"} <= set(checks.check)
    assert checks.margin.min() >= 0


@needs_outside_data
def test_a_rotor_that_runs_away_needs_a_strong_and_prompt_brake(capsys):
    path = OUTSIDE_DATA / "faults/cases/runaway.toml"
    assert "BREAKS it; to stop, it needs a brake of" in run_command(capsys, "check", path).out
    stout = womba.load(path, {"structure.wall": 0.003, "operation.rpm.max": 260})

    def failed(brake_nm, delay_s):
        brake = {"drivetrain.brake_nm": brake_nm, "drivetrain.brake_delay_s": delay_s}
        brake["drivetrain.parking_lock"] = True
        return set(womba.check(stout.replace(brake)).query("margin < 0").check)

    assert "brake" in failed(50, 0.2)
    assert "load loss" in failed(300, 3.0)
    assert not failed(300, 0.2)


def test_a_battery_that_never_charges_is_named_with_the_speed_that_it_needs():
    case = h_rotor({"generator": BATTERY | {"volts_per_rpm": 0.004}})
    with pytest.warns(womba.WombaWarning, match="never charges: that needs 12,000 rpm"):
        womba.power_curve(case)
