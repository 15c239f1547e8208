"""A rotor's headline figures for the report: size, mass, rated power and annual energy."""

import warnings

import numpy as np

from womba._aero.batch import run_task
from womba._case.schema import Case
from womba._case.site import stream_word
from womba._turbine.design import Design
from womba._turbine.energy import (
    seek_annual_energy_kwh,
    seek_net_energy_kwh,
    seek_peaks,
)
from womba._wind.distribution import has_distribution
from womba._words.labels import shown


def particulars(case: Case) -> list[tuple[str, str]]:
    """Pairs of a name and a value with its unit. A design that cannot be solved gets its size."""
    rotor = case.rotor
    found = [
        ("Diameter", f"{shown(2.0 * rotor.radius)} m"),
        ("Height", f"{shown(float(rotor.height))} m"),
        ("Blades", str(rotor.blades)),
    ]
    try:
        with warnings.catch_warnings(action="ignore"):  # the page lists them, from its curves
            return found + _at_work(Design(case))
    except (ValueError, ArithmeticError):
        return found


def _at_work(design: Design) -> list[tuple[str, str]]:
    case, rated = design.case, run_task(design.drive.seek_rated())
    limit, power, rpm = case.operation.power_limit, rated.power_w, rated.rpm
    rating = f"Rated power, in a {stream_word(case.fluid)} of {case.operation.rated_wind:g} m/s"
    if design.drive.load:
        power = float(design.drive.electrical_w(np.array([rpm]), np.array([power]))[0])
        rating = rating.replace("Rated power", "Electrical power")
    elif limit is not None and power > limit:
        rating, power, rpm = "Rated power, at its limit", limit, run_task(seek_peaks(design))[2]
    found = [
        ("Rotor mass", f"{shown(design.assembly.mass_kg)} kg"),
        (rating, f"{shown(power / 1e3)} kW" if power >= 1e3 else f"{shown(float(power))} W"),
        ("Rated speed", f"{shown(rpm)} rpm"),
    ]
    if has_distribution(case):
        net = run_task(seek_net_energy_kwh(design))
        where = "at the shaft" if net == run_task(seek_annual_energy_kwh(design)) else "net"
        found.append((f"Annual energy, {where}", f"{shown(net)} kWh"))
    return found
