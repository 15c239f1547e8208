"""A generator's load on the rotor's shaft, and the electrical power that it gives.

Speeds are the rotor's, in rpm, and torques are on its shaft.
"""

import math
from functools import lru_cache

import numpy as np

from womba._arrays import Floats
from womba._case.generator import Generator, GeneratorTable
from womba._case.operation import RAD_S_PER_RPM
from womba._turbine.drive import bridge

# The reactances over resistance at which an alternator on a resistor is tabulated.
_REACTANCES = np.geomspace(1e-3, 1e3, 181)


class Alternator:
    """A permanent-magnet generator and rectifier: an EMF proportional to rpm, and a resistance.

    The shaft supplies the open-circuit voltage times the current. Inductance, iron losses and the
    rectifier's drop are left out.
    """

    last_rpm = np.inf

    def __init__(self, generator: Generator) -> None:
        assert generator.volts_per_rpm
        assert generator.resistance_ohm
        self._volts_per_rpm = generator.volts_per_rpm * generator.gear_ratio
        self._battery, self._load = generator.battery_volts or 0.0, generator.load_ohm or 0.0
        self._resistance = generator.resistance_ohm + self._load
        self.cut_in_rpm = self._battery / self._volts_per_rpm

    def torque_nm(self, rpm: Floats) -> Floats:
        """The torque that opposes the rotor."""
        current = np.maximum(self._volts_per_rpm * rpm - self._battery, 0.0) / self._resistance
        return np.asarray(current * (self._volts_per_rpm / RAD_S_PER_RPM))

    def efficiency(self, rpm: Floats) -> Floats:
        """The share of its shaft power that reaches the battery or the resistor."""
        if self._load:
            return np.full(np.shape(rpm), self._load / self._resistance)
        return np.where(rpm > self.cut_in_rpm, self.cut_in_rpm / np.maximum(rpm, 1e-300), 0.0)


class TabulatedLoad:
    """A load that is interpolated linearly, with zero torque at rest if it starts later.

    `useful_nm` is the output as a torque, so that it never exceeds the input. Past the last row,
    the torque and the efficiency stay as they are there. A user's table ends at `last_rpm`.
    """

    def __init__(self, rpm: Floats, torque_nm: Floats, useful_nm: Floats, last_rpm: float) -> None:
        rest = [0.0] * bool(rpm[0] > 0)
        self._rpm, self._torque, self._useful = (
            np.append(rest, v) for v in (rpm, torque_nm, useful_nm)
        )
        self.last_rpm = last_rpm
        self.cut_in_rpm = float(self._rpm[max(int((self._useful > 0).argmax()) - 1, 0)])

    def torque_nm(self, rpm: Floats) -> Floats:
        """The torque that opposes the rotor."""
        return np.asarray(np.interp(rpm, self._rpm, self._torque))

    def efficiency(self, rpm: Floats) -> Floats:
        """Electrical power over shaft power: 1 if a table states none."""
        useful = np.interp(rpm, self._rpm, self._useful)
        return np.asarray(useful / np.maximum(self.torque_nm(rpm), 1e-300))


Load = Alternator | TabulatedLoad


def load_of(generator: Generator) -> Load:
    """The load model for the case's generator, which must be given."""
    if generator.table is not None:
        return _listed_load(generator.table, generator.gear_ratio)
    return Alternator(generator) if generator.inductance_h is None else _inductive_load(generator)


def operating_points(generator: Generator, own_rpm: Floats) -> tuple[Floats, Floats, Floats]:
    """An alternator's DC volts, amps and shaft watts, from a short circuit to an open one.

    `own_rpm` is that of its own shaft. It is broadcast along a last axis of falling current.
    """
    assert generator.volts_per_rpm
    assert generator.resistance_ohm
    open_volts = generator.volts_per_rpm * own_rpm
    if generator.inductance_h is None:
        volts = open_volts * np.linspace(0, 1, len(bridge.VOLTAGE_RATIOS))
        amps = (open_volts - volts) / generator.resistance_ohm
        return volts, amps, open_volts * amps
    # Seen from the DC side, two phases conduct in series.
    resistance, reactance = generator.resistance_ohm / 2, _ohms_per_rpm(generator) * own_rpm
    volts, unit = open_volts * bridge.VOLTAGE_RATIOS, open_volts / bridge.MEAN_OVER_PEAK
    unit = unit / np.hypot(resistance, reactance)
    direct, squared = bridge.currents(np.arctan2(reactance, resistance) + 0 * volts)
    return volts, unit * direct, unit * (volts * direct + resistance * unit * squared)


def _ohms_per_rpm(generator: Generator) -> float:
    """A phase's reactance, for each rpm of the generator's own shaft."""
    return (generator.inductance_h or 0.0) * (generator.pole_pairs or 0) * RAD_S_PER_RPM


@lru_cache(maxsize=128)
def _inductive_load(generator: Generator) -> TabulatedLoad:
    """Past a certain speed its current hardly grows, so its torque falls."""
    assert generator.volts_per_rpm
    assert generator.resistance_ohm
    if generator.battery_volts:
        ratios = np.maximum(bridge.VOLTAGE_RATIOS, 1e-3)
        own_rpm = generator.battery_volts / generator.volts_per_rpm / ratios
        volts, amps, shaft = (v[::-1] for v in operating_points(generator, own_rpm))
        own_rpm, output = own_rpm[::-1], volts * amps
    else:
        ohms = generator.load_ohm or 0.0
        own_rpm = _REACTANCES * (generator.resistance_ohm + ohms) / _ohms_per_rpm(generator)
        volts, amps, watts = operating_points(generator, own_rpm[:, None])
        surplus = volts - ohms * amps  # rises along each row, through 0 where the resistor is
        output, shaft = (
            np.array([np.interp(0.0, *row) for row in zip(surplus, table, strict=True)])
            for table in (volts * amps, watts)
        )
    rpm = own_rpm / generator.gear_ratio
    speed = rpm * RAD_S_PER_RPM
    return TabulatedLoad(rpm, shaft / speed, output / speed, math.inf)


def _listed_load(table: GeneratorTable, gear_ratio: float) -> TabulatedLoad:
    rpm, torque, electrical = _rows(table)
    useful = torque
    if electrical is not None:
        shaft = torque * rpm * RAD_S_PER_RPM
        useful = torque * np.minimum(electrical / np.maximum(shaft, 1e-300), 1.0)
    rpm = rpm / gear_ratio
    return TabulatedLoad(rpm, torque * gear_ratio, useful * gear_ratio, float(rpm[-1]))


def _rows(table: GeneratorTable) -> tuple[Floats, Floats, Floats | None]:
    if table.file:
        from womba._case.load_table import read_load_table

        return read_load_table(table.file, table.columns, table.decimal)[:3]
    electrical = None if table.electrical_w is None else np.array(table.electrical_w, float)
    return np.array(table.rpm, float), np.array(table.torque_nm, float), electrical
