"""The `[generator]` table: an alternator on a battery or resistor, or a table of load."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from womba._case.fields import (
    MAX_CURVE_POINTS,
    MAX_RPM,
    CaseTable,
    File,
    KeyProblem,
    NotNegative,
    Positive,
    Whole,
)
from womba._case.site import ColumnName

_ALTERNATOR = (
    "volts_per_rpm",
    "resistance_ohm",
    "battery_volts",
    "load_ohm",
    "inductance_h",
    "pole_pairs",
)
_ROUNDING = 1.02  # data sheets round to two or three figures

Constant = Annotated[Positive, Field(ge=1e-9, le=1e9)]
Speeds = Annotated[
    tuple[Annotated[NotNegative, Field(le=MAX_RPM)], ...],
    Field(min_length=2, max_length=MAX_CURVE_POINTS),
]
Amounts = tuple[Annotated[NotNegative, Field(le=1e12)], ...]


class GeneratorTable(CaseTable):
    """A load against speed at the generator's own shaft: as lists, or in a file.

    Attributes
    ----------
    rpm : in rpm
        Rising speeds of the generator's shaft.
    torque_nm : in N m
        The shaft torque at each speed.
    electrical_w : in W
        The electrical output at each speed. Left out, the generator has no losses.
    file
        A file, in place of `rpm`, `torque_nm` and `electrical_w`.
    columns
        The file's column for "rpm", "torque", "shaft_power" or "electrical".
    decimal
        The file's decimal mark, "." or ",", if it is ambiguous.
    """

    rpm: Speeds | None = None
    torque_nm: Amounts | None = None
    electrical_w: Amounts | None = None
    file: File | None = None
    columns: dict[str, ColumnName] | None = None
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        listed = self.rpm, self.torque_nm, self.electrical_w
        if any(one is not None for one in listed) if self.file else None in listed[:2]:
            raise ValueError("needs `rpm` and `torque_nm`, or else `file`")
        for key in ("columns", "decimal"):
            if getattr(self, key) is not None and not self.file:
                raise KeyProblem(key, "describes a `file`; remove it")
        if self.rpm is not None and self.torque_nm is not None:
            self._check_rows(self.rpm, self.torque_nm)
        return self

    def _check_rows(self, rpm: tuple[float, ...], torque: tuple[float, ...]) -> None:
        for key, values in (("torque_nm", torque), ("electrical_w", self.electrical_w)):
            if values is not None and len(values) != len(rpm):
                raise KeyProblem(key, f"has {len(values)} values for {len(rpm)} speeds; match them")
        for before, after in pairwise(rpm):
            if after <= before:
                raise KeyProblem("rpm", f"must rise, but {after:g} follows {before:g}; reorder it")
        if not any(torque):
            raise KeyProblem("torque_nm", "is 0 at every speed; give the generator's load")
        for speed, load, output in zip(rpm, torque, self.electrical_w or (), strict=False):
            if output > _ROUNDING * (shaft := load * speed * math.pi / 30):
                problem = (
                    f"is {output:g} W at {speed:g} rpm, but the shaft gives only {shaft:.4g} W"
                )
                raise KeyProblem("electrical_w", f"{problem}; check the units of both")


def _as_table(value: Any) -> Any:
    """A file's name alone stands for `{ file = ... }`."""
    return value if isinstance(value, dict | CaseTable | None) else {"file": value}


if TYPE_CHECKING:
    Table = GeneratorTable | None
else:
    Table = Annotated[GeneratorTable | None, BeforeValidator(_as_table)]


class Generator(CaseTable):
    """A passive load: an alternator on a battery or a resistor, or a table. It may be left out.

    Attributes
    ----------
    volts_per_rpm : in V/rpm
        An alternator's open-circuit DC voltage per rpm of its own shaft. With neither this nor
        `table`, a controller holds the best speed.
    resistance_ohm : in Ω
        The resistance of the winding and cable, seen from the DC side.
    battery_volts : in V
        The voltage of the battery that the alternator charges.
    load_ohm : in Ω
        A resistor, in place of a battery.
    inductance_h : in H
        The inductance of one phase, which makes the torque fall at high speed. Left out, none.
    pole_pairs
        Half the number of the alternator's magnets. It goes with `inductance_h`.
    table
        Load against speed, in place of an alternator: a file's name, or a table.
    gear_ratio
        The generator's speed over the rotor's.
    """

    volts_per_rpm: Constant | None = None
    resistance_ohm: Constant | None = None
    battery_volts: Constant | None = None
    load_ohm: Constant | None = None
    inductance_h: Annotated[Positive, Field(ge=1e-12, le=1e3)] | None = None
    pole_pairs: Annotated[Whole, Field(ge=1, le=1000)] | None = None
    table: Table = None
    gear_ratio: Annotated[Positive, Field(ge=1e-3, le=1e4)] = 1.0

    @property
    def given(self) -> bool:
        """Whether the case has a generator. If not, a controller holds the best speed."""
        return self.volts_per_rpm is not None or self.table is not None

    @model_validator(mode="after")
    def _check(self) -> Self:
        stated = [key for key in _ALTERNATOR if getattr(self, key) is not None]
        if self.table is not None and stated:
            raise KeyProblem(
                stated[0], "describes an alternator, but `table` is the load; keep one"
            )
        if self.table is not None or not (stated or self.gear_ratio != 1):
            return self
        if self.volts_per_rpm is None:
            mend = "give the open-circuit DC volts for each rpm, or else `table`"
            raise KeyProblem("volts_per_rpm", f"is missing; {mend}")
        if self.resistance_ohm is None:
            mend = "give that of the winding and the cable, as seen from the DC side"
            raise KeyProblem("resistance_ohm", f"is missing; {mend}")
        if (self.battery_volts is None) == (self.load_ohm is None):
            raise KeyProblem("battery_volts", "give one of `battery_volts` and `load_ohm`")
        if self.inductance_h is not None and self.pole_pairs is None:
            mend = "give half the number of its magnets, which the inductance needs"
            raise KeyProblem("pole_pairs", f"is missing; {mend}")
        return self
