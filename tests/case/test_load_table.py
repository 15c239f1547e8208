"""A generator's table, as data sheets and inverters have it."""

import math

import pytest
from support import h_rotor

from womba import InputError, WombaWarning
from womba._analysis.readings import readings
from womba._case.load_table import read_load_table
from womba._text.files import DataFile

RPM, TORQUE, ELECTRICAL = [0, 150, 300], [0, 20, 40], [0, 250, 1000]
SHAFT = "0", f"{20 * 5 * math.pi:.6f}", f"{40 * 10 * math.pi:.6f}"


def read(text, **options):
    return read_load_table(DataFile.holding("sheet.csv", text), **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("rpm,torque_nm,electrical_w\n0,0,0\n150,20,250\n300,40,1000", {}),
        ("rpm,power_w,torque_nm,electrical_w\n0,0,0,0\n150,314,20,250\n300,1257,40,1000", {}),
        (
            "PMG 1 kW\n\nSpeed (r/min);Voltage (V);Output Power (kW);Torque (N.m);Efficiency (%)\n"
            "0;0;0;0;0\n150;28;0,25;20;80\n300;56;1,0;40;80",
            {},
        ),
        ("Speed  Torque  Power\nrpm  Ncm  W\n300  4000  1000\n150  2000  250\n0  0  0", {}),
        ("n (Hz),Input power (W),Power (W)\n0,{},0\n2.5,{},250\n5,{},1000".format(*SHAFT), {}),
        (
            "0 0 0\n250 150 20\n1000 300 40",
            {"columns": {"electrical": 1, "rpm": 2, "torque": "3 (Nm)"}},
        ),
        ('rpm,torque,output\n0,0,0\n150,20,250\n300,40,"1,000"', {"decimal": "."}),
    ],
)
def test_a_table_in_any_form_gives_the_same_load(text, options):
    table = read(text, **options)
    assert table.rpm == pytest.approx(RPM)
    assert table.torque_nm == pytest.approx(TORQUE)
    assert table.electrical_w == pytest.approx(ELECTRICAL)
    assert "3 rows, 0 to 300 rpm, up to 40 Nm and 1000 W electrical" in table.reading


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("rpm,torque\n0,0\n150,20\n300,40", None),
        ("rpm,torque,power\n0,0,0\n150,20,314\n300,40,1260", None),
        ("rpm,power\n0,{}\n150,{}\n300,{}".format(*SHAFT), {"shaft_power": "power"}),
    ],
)
def test_shaft_power_is_not_taken_for_electrical_power(text, columns):
    table = read(text, columns=columns)
    assert table.torque_nm == pytest.approx(TORQUE)
    assert table.electrical_w is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rpm,power (W)\n100,50\n200,300", r'power alone.*shaft_power = "power \(W\)"'),
        ("rpm,output (W)\n100,50\n200,300", "power alone"),
        ("rpm,volts\n100,12\n200,24", "needs rpm, and torque or shaft power"),
        ("rpm,torque\n100,5\n200,9\n150,7\n300,12", "line 4: its rpm does not follow on"),
        ("rpm,torque\n100,5\n100,6", "line 3: its rpm does not follow on"),
        ("rpm,torque\n100,-5\n200,-9", "line 2: column 2 'torque' comes to -5"),
        ("rpm,torque,output\n100,5,40\n200,9,200", "line 3: .* 200 W, more than the 188.5 W"),
        ("rpm,input power\n0,5\n200,90", "line 2: has shaft power at 0 rpm"),
        ("omega,torque\n10,5\n20,9", "'omega' needs its unit"),
        ("rpm,torque\n100,5", "at least two"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=f"sheet.csv.*{message}"):
        read(text)


def test_a_case_says_what_it_took_from_the_table(tmp_path):
    (tmp_path / "pmg.csv").write_text("rpm,torque\n0,0\n150,20")
    (line,) = readings(h_rotor({"generator.table.file": tmp_path / "pmg.csv"}))
    assert line.endswith("2 rows, 0 to 150 rpm, up to 20 Nm")


def test_kilowatts_taken_for_watts_are_doubted():
    with pytest.warns(WombaWarning, match="at best 0.1% efficient"):
        read("rpm,torque,output\n150,20,0.25\n300,40,1.0")
