"""The model beside measurements."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from support import ROOT, h_rotor, run_command

import womba
from womba._analysis.compare import compare

TSR = np.array([2.0, 3.0, 3.5, 4.0, 5.0])
AREA = 2 * 1.0 * 3.236


@pytest.fixture(scope="module")
def columns():
    """Made-up measurements in every guise: the model's own Cp, less 0.02, at two winds."""
    wind, tsr = np.repeat([6.0, 10.0], len(TSR)), np.tile(TSR, 2)
    cp = womba.performance(h_rotor(), wind=wind, tsr=tsr).cp.to_numpy() - 0.02
    power, omega = cp * 0.5 * 1.225 * AREA * wind**3, tsr * wind
    return pd.DataFrame(
        {
            "wind_m_s": wind,
            "Wind speed (km/h)": 3.6 * wind,
            "TSR": tsr,
            "Speed (rpm)": omega * 30 / math.pi,
            "ω [rad/s]": omega,
            "C_P": cp,
            "Cp (%)": 100 * cp,
            "Power, kW": power / 1000,
            "torque_nm": power / omega,
        }
    )


@pytest.mark.parametrize(
    "headings",
    [
        ["wind_m_s", "TSR", "C_P"],
        ["Cp (%)", "Speed (rpm)", "TSR"],
        ["Wind speed (km/h)", "Speed (rpm)", "Power, kW"],
        ["torque_nm", "ω [rad/s]", "wind_m_s", "TSR"],
    ],
)
def test_any_two_speeds_and_any_output(columns, tmp_path, headings):
    columns[headings].to_csv(tmp_path / "m.csv", index=False, sep=";", decimal=",")
    summary = compare(h_rotor(), tmp_path / "m.csv").summary.iloc[0]
    assert (summary.preset, summary.points) == ("plain", 10)
    assert [summary.rms_cp, summary.peak_cp_error] == pytest.approx([0.02, 0.02], abs=1e-5)
    assert summary.peak_tsr_error == 0


def test_errors_by_hand(tmp_path):
    model = womba.performance(h_rotor(), wind=10, tsr=[2, 3.5, 5]).cp.to_numpy()
    (tmp_path / "m.csv").write_text("wind,tsr,cp\n10,2,-0.1\n10,3.5,0.3\n10,5,0.5\n10,5,0.5")
    with pytest.warns(womba.WombaWarning, match="line 5: the same as an earlier row"):
        summary = compare(h_rotor(), tmp_path / "m.csv").summary.iloc[0]
    errors = model - [-0.1, 0.3, 0.5]
    assert summary.rms_cp == pytest.approx(math.hypot(*errors) / 3**0.5)
    assert summary.rms_cp_generating == pytest.approx(math.hypot(*errors[1:]) / 2**0.5)
    assert summary.peak_cp_error == pytest.approx(model[1] - 0.5)
    assert summary.peak_tsr_error == -1.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tsr,ct\n3,0.3", "line 1: the headings are tsr, ct; it needs two of"),
        ("wind,tsr,cp\n9,3,0.3\n9,4,35", "line 3: Cp comes to 35"),
        ("wind,rpm,cp\n0,100,0.3", "line 2: the wind comes to 0"),
        ("tsr,rpm,cp\n0,0,0", "line 2: the wind comes to nan"),
        ("tsr,power\n3,300", "has only tsr and power; give wind= or rpm=, or columns="),
        ("meanu,meanv,tsr,cp\n6,0.1,3,0.25", "name the same thing; .* if it is none, give wind="),
        ("V,I,rpm,power\n12,3,300,36", "'V' may be the wind, but so may 'I'"),
        ('wind,rpm,power\n9,300,"1,250"', "may be 1250 or 1.25; give the decimal mark with dec"),
        ("wind,omega,cp\n9,30,0.3", "'omega' needs its unit"),
        ("wind,tsr,power (BTU)\n9,3,1", "is in 'BTU'"),
    ],
)
def test_bad_measurements(tmp_path, text, message):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(womba.InputError, match=rf"m\.csv.*{message}"):
        compare(h_rotor(), tmp_path / "m.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind,tsr,cp\n9,3,0.3\n9,0,0\n9,4,", "line 4: a value is missing"),
        ("wind,rpm,tsr,cp\n10,573,3,0.3", "disagree by up to 100% for a radius of 1 m"),
        ("tsr,cp\n3,0.3", "so the design wind is taken, 9 m/s"),
        ("wind,tsr,power,torque\n10,3,900,60", "torque times speed disagrees .* about 2 times"),
        ("wind,tsr,cp\n10,3,0.9", "Cp reaches 0.9, too high"),
        ("wind,tsr,power\n10,3,0.9", "Cp stays within 0.00023 of 0"),
    ],
)
def test_doubtful_measurements(tmp_path, text, message):
    (tmp_path / "m.csv").write_text(text)
    with pytest.warns(womba.WombaWarning, match=message):
        assert compare(h_rotor(), tmp_path / "m.csv").points.tsr[0] == 3


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("run,mean_tow_speed,mean_tsr,mean_cp,mean_u,mean_v\n0,10,3,0.25,6,0.1", {}),
        ("TSR,Cp\n3,0.25", {"wind": 10}),
        ("meanu,meanv,tsr,cp\n6,0.1,3,0.25", {"wind": 10}),
        ("TSR,Cp\n3,0.25", {"rpm": 900 / math.pi}),
        ("a,b,c\n36,30,25", {"columns": {"wind": "a (km/h)", "rpm": "2 (rad/s)", "cp": "c (%)"}}),
        ("0.25 3 10", {"columns": {"cp": 1, "tsr": 2, "wind": 3}}),
        ('wind,tsr,power (kW)\n10,3,"0,991"', {}),
        ("wind;tsr;power (mW)\n10;3;991.025", {"decimal": ","}),
        ("cp,wind,tsr\n1,0.25,10,3\n2,0.25,10,3", {}),
    ],
)
def test_a_file_is_read_unedited(tmp_path, text, options):
    (tmp_path / "m.csv").write_text(text)
    point = compare(h_rotor(), tmp_path / "m.csv", **options).points.iloc[0]
    assert [point.wind_m_s, point.tsr, point.cp_measured] == pytest.approx([10, 3, 0.25], rel=1e-4)


def test_the_command_takes_columns_and_says_what_it_read(tmp_path, capsys):
    (tmp_path / "m.csv").write_text("ratio,eta\n2,0.15\n3,0.25")
    command = ["compare", ROOT / "configs/reference/h-rotor.toml", tmp_path / "m.csv"]
    assert '--column "cp=HEADING"' in run_command(capsys, *command).err
    result = run_command(capsys, *command, "--column=tsr=1", "--column=cp=eta", "--wind=8")
    assert result.err.splitlines()[0] == (
        "read m.csv: tsr from column 1 'ratio', cp from column 2 'eta'; 2 points at 8 m/s, "
        "TSR 2 to 3, Cp 0.15 to 0.25"
    )


def test_the_command_compares_several_presets(columns, tmp_path, capsys):
    columns[["wind_m_s", "TSR", "C_P"]].to_csv(tmp_path / "m.csv", index=False)
    command = ["compare", ROOT / "configs/reference/h-rotor.toml", tmp_path / "m.csv"]
    plot = tmp_path / "compare.svg"
    result = run_command(
        capsys, *command, "--preset=plain,default", "--format=json", "--plot", plot
    )
    plain, default = json.loads(result.out)
    assert (plain["preset"], default["preset"]) == ("plain", "default")
    assert plain["rms_cp"] == pytest.approx(0.02) != default["rms_cp"]
    assert "10 m/s" in plot.read_text()
    assert "peak_tsr_error" in run_command(capsys, *command).out
    assert run_command(capsys, *command, "--preset=plane").code == 2
