"""The plots of the whole turbine: power curve, rotor and load matching, and motion in time."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from womba._aero.batch import run_task
from womba._case.operation import RAD_S_PER_RPM
from womba._case.site import stream_word
from womba._report.panels import Panel, Panels, Series, Style
from womba._report.style import COLOURS, colour
from womba._turbine.design import Design
from womba._turbine.power_table import power_table, usual_winds
from womba._turbine.torque_map import seek_torque_map

_WINDS, _BLACK = 5, "#000000"


def matching_panel(rotor: Design, curve: pd.DataFrame) -> Panel:
    """Wendler's figure 3.41 (b): the rotor's power in several winds, and its load's, by speed."""
    case, turning = rotor.case, curve[curve.rpm > 0]
    rows = curve.iloc[np.unique(np.linspace(0, len(curve) - 1, _WINDS + 1).round().astype(int))[1:]]
    winds = rows.wind_m_s.to_numpy(float)
    torques = run_task(seek_torque_map(rotor, winds, fineness=2))
    speeds = torques.rpm(winds)
    powers = torques.torque_nm(winds) * speeds * RAD_S_PER_RPM
    # The strongest wind's curve would dwarf the part where the turbine works.
    fastest = 1.6 * max(curve.rpm.max(), rotor.peak.rpm)
    highest = 1.6 * max((curve.power_w + curve.surplus_w).max(), rotor.peak.power_w, 1e-9)

    def line(rpm: np.ndarray, power: np.ndarray, name: str, ink: str) -> Series:
        near = rpm <= fastest
        seen = (power >= -0.03 * highest) & (power <= highest)
        return Series(rpm[near], np.where(seen, power, math.nan)[near], "line", name, ink)

    series = [
        line(rpm, power, f"Rotor in {wind:g} m/s", colour(k))
        for k, (wind, rpm, power) in enumerate(zip(winds, speeds, powers, strict=True))
    ]
    if load := rotor.drive.load:
        rpm = np.linspace(0, fastest, 300)
        torque = load.torque_nm(rpm) + case.drivetrain.friction_nm
        series.append(line(rpm, torque * rpm * RAD_S_PER_RPM, "Load", _BLACK))
    else:
        made = turning.power_w + turning.surplus_w
        series.append(Series(turning.rpm, made, "line", "Load", _BLACK))
    series.append(Series(rows.rpm, rows.power_w + rows.surplus_w, "dots", "Where it runs", _BLACK))
    return Panel("Rotor and load", "Speed (rpm)", "Shaft power (W)", series, from_zero="xy")


def load_panel(rotor: Design) -> Panels:
    """`matching_panel` in one colour, for the report. Empty if the case has no generator."""
    if not rotor.drive.load:
        return {}
    panel = matching_panel(rotor, power_table(rotor, usual_winds(rotor.case)))
    styles: list[Style] = ["line", "dots"]  # of the load, and of where it runs
    styles[:0] = ["thin"] * (len(panel.series) - len(styles))
    series = [Series(one.x, one.y, style) for one, style in zip(panel.series, styles, strict=True)]
    return {
        "match": replace(panel, title="Load, and the rotor in five winds (thin)", series=series)
    }


def power_panels(rotor: Design, curve: pd.DataFrame) -> Panels:
    """The power curve, the speed, and the match of rotor and load."""
    x, winds = f"{stream_word(rotor.case.fluid).title()} (m/s)", curve.wind_m_s
    powers = [
        Series(winds, curve.power_w, "line", "At the shaft", COLOURS[-1]),
        Series(winds, curve.electrical_w, "limit", "Electrical", _BLACK),
    ]
    speeds = [Series(winds, curve.rpm, "line", colour=COLOURS[-1])]
    if "other_rpm" in curve and curve.other_rpm.notna().any():
        speeds.append(Series(winds, curve.other_rpm, "marked", "Other steady speed", COLOURS[5]))
    return {
        "power": Panel("Power curve", x, "Power (W)", powers, from_zero="xy"),
        "speed": Panel("Speed", x, "Speed (rpm)", speeds, from_zero="xy"),
        "match": matching_panel(rotor, curve),
    }


def motion_panels(table: pd.DataFrame, stream: str) -> Panels:
    """A simulation against time. `stream` is what to call the moving fluid."""
    time, x = table.time_s, "Time (s)"
    torques = [
        Series(time, table.torque_nm, "line", "Rotor's torque", COLOURS[1]),
        Series(time, table.load_nm, "limit", "Generator, friction and brake", _BLACK),
    ]

    def alone_on(title: str, y: str, column: str) -> Panel:
        return Panel(title, x, y, [Series(time, table[column])], from_zero="y")

    return {
        "wind": alone_on(stream.title(), "Speed (m/s)", "wind_m_s"),
        "speed": alone_on("Rotor", "Speed (rpm)", "rpm"),
        "torque": Panel("Torque", x, "Torque (N m)", torques),
        "power": alone_on("Electrical power", "Power (W)", "electrical_w"),
    }
