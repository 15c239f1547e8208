"""The `[fluid]` and `[site]` tables: the fluid's properties, and the wind or current."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from womba._case.fields import (
    MAX_WIND_M_S,
    CaseTable,
    File,
    KeyProblem,
    Length,
    NotNegative,
    Number,
    Positive,
    Profile,
    Whole,
    named,
    one_of,
)
from womba._case.fluids import AIR, DISTRIBUTIONS, FLUIDS, LIQUID_DENSITY, REFERENCE_WINDS

# Metres per second in one of each.
WIND_UNITS = {
    "m/s": 1.0,
    "km/h": 1 / 3.6,
    "mph": 0.44704,
    "knots": 1852 / 3600,
    "ft/s": 0.3048,
    "cm/s": 0.01,
    "mm/s": 0.001,
    "0.1 m/s": 0.1,
    "0.1 knots": 185.2 / 3600,
}
MAX_BINS = 10_000

TypicalWind = Annotated[Positive, Field(ge=0.01, le=MAX_WIND_M_S)]
if TYPE_CHECKING:
    ColumnName = str | int
else:
    ColumnName = one_of(
        "a heading, or a number counted from 1", text=str, number=Annotated[Whole, Field(ge=1)]
    )
GUST_DEVIATIONS = 3.0  # a gust, in standard deviations of the wind
GUST_S = 10.5  # the length of the extreme operating gust of IEC 61400


class Fluid(CaseTable):
    """Density in kg/m³ and viscosity in m²/s. The name sets their defaults.

    Attributes
    ----------
    name
        "air", "water" or "seawater". It sets the defaults of the fluid, the speeds and the
        turbulence.
    density : in kg/m³
        The fluid's density.
    kinematic_viscosity : in m²/s
        It decides the Reynolds number.
    """

    name: Annotated[str, named(FLUIDS)] = "air"
    density: Annotated[Positive, Field(le=1e5)] = AIR["fluid"]["density"]
    kinematic_viscosity: Annotated[Positive, Field(ge=1e-12, le=1)] = AIR["fluid"][
        "kinematic_viscosity"
    ]


def is_liquid(fluid: Fluid) -> bool:
    """Whether the fluid is a liquid, and so has buoyancy, added mass and perhaps an ebb."""
    return fluid.density > LIQUID_DENSITY


def gust_factor(site: "Site") -> float:
    """The speed of the structural check's gust over the mean wind's."""
    return 1 + GUST_DEVIATIONS * site.turbulence


def stream_word(fluid: Fluid) -> str:
    """The word for the moving fluid in labels: "wind", or "flow" in a liquid."""
    return "flow" if is_liquid(fluid) else "wind"


class LateralProfile(Profile):
    """Wind across the rotor, over the nominal wind, against y/R.

    y is positive on the side where the blades run into the wind. The end values hold beyond `at`.

    Attributes
    ----------
    at
        Rising values of y/R, positive where the blades run into the wind.
    values
        The wind at each `at`, over the nominal wind.
    """

    @model_validator(mode="after")
    def _check_speeds(self) -> Self:
        if not all(0.01 <= value <= 10 for value in self.values):
            raise KeyProblem("values", "are ratios to the nominal wind, from 0.01 to 10")
        return self


class Weibull(CaseTable):
    """A Weibull distribution of wind speed.

    Attributes
    ----------
    scale : in m/s
        Weibull's A, unless `site.units` gives another unit.
    shape
        Weibull's k.
    """

    scale: TypicalWind
    shape: Annotated[Number, Field(ge=0.5, le=50)] = 2.0


class Histogram(CaseTable):
    """A wind histogram: each bin's middle speed and its frequency, as lists or in a file.

    Attributes
    ----------
    speeds : in m/s
        The middles of the bins, unless `site.units` gives another unit.
    frequencies
        The time in each bin: hours, per cent or counts.
    file
        A file, in place of `speeds` and `frequencies`.
    column
        The file's column of speeds: a heading, or a number counted from 1.
    frequency_column
        The file's column of frequencies: a heading, or a number counted from 1.
    decimal
        The file's decimal mark, "." or ",", if it is ambiguous.
    """

    speeds: Annotated[tuple[NotNegative, ...], Field(max_length=MAX_BINS)] | None = None
    frequencies: tuple[Annotated[NotNegative, Field(le=1e15)], ...] | None = None
    file: File | None = None
    column: ColumnName | None = None
    frequency_column: ColumnName | None = None
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="after")
    def _check_bins(self) -> Self:
        listed = (self.speeds, self.frequencies)
        if listed != (None, None) if self.file else None in listed:
            raise ValueError("needs `speeds` and `frequencies`, or else `file`")
        for key in ("column", "frequency_column", "decimal"):
            if getattr(self, key) is not None and not self.file:
                raise KeyProblem(key, "describes a `file`; remove it")
        if self.speeds is not None and self.frequencies is not None:
            if len(self.speeds) != len(self.frequencies):
                raise ValueError(
                    f"has {len(self.speeds)} `speeds` but {len(self.frequencies)} `frequencies`; "
                    "give the middle of each bin, not its edges"
                )
            if not any(self.frequencies):
                raise KeyProblem("frequencies", "must have an entry above 0")
        return self


class Record(CaseTable):
    """Logged wind speeds. `column` is their heading, or its number from 1.

    They are scaled to `long_term_mean`, which is in m/s at the height of the record.

    Attributes
    ----------
    file
        A text file or a workbook.
    long_term_mean : in m/s
        The site's mean over many years, at the record's height. Every reading is scaled to it.
    column
        The file's column of speeds: a heading, or a number counted from 1.
    decimal
        The file's decimal mark, "." or ",", if it is ambiguous.
    """

    file: File
    long_term_mean: TypicalWind | None = None
    column: ColumnName | None = None
    decimal: Literal[".", ","] | None = None


class Site(CaseTable):
    """The wind that the rotor stands in.

    Attributes
    ----------
    iec_class
        "I" to "IV". It sets the defaults of the mean wind, the turbulence and the survival wind.
    shear
        The exponent of the power law of wind against height.
    linear_shear
        In place of `shear`: the wind is the hub's times 1 + this × (z / `hub_height` − 1).
    lateral
        A table of the wind across the rotor.
    turbulence
        The wind's standard deviation over its mean, for gusts and fatigue. 0 is steady flow.
    blockage
        The swept area over the section of a closed tunnel or tank, up to 0.5.
    weibull
        A Weibull distribution of the wind. Give this, `mean_wind`, `histogram` or `record`.
    mean_wind : in m/s
        The mean of a Rayleigh distribution, unless `units` gives another unit.
    histogram
        The time spent in each bin of speed.
    record
        A file of logged speeds.
    units
        The unit of the distribution's speeds, if it is not m/s and no file states it.
    measurement_height : in m
        The height at which the distribution was measured, if not at the hub.
    """

    iec_class: Annotated[str, named(REFERENCE_WINDS)] | None = None
    shear: Annotated[NotNegative, Field(le=1)] = 0.0
    linear_shear: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    lateral: LateralProfile | None = None
    turbulence: Annotated[NotNegative, Field(le=1)] = AIR["site"]["turbulence"]
    blockage: Annotated[NotNegative, Field(le=0.5)] = 0.0
    weibull: Weibull | None = None
    mean_wind: TypicalWind | None = None
    histogram: Histogram | None = None
    record: Record | None = None
    units: Annotated[str, named(WIND_UNITS)] | None = None
    measurement_height: Length | None = None

    @model_validator(mode="after")
    def _check_shear(self) -> Self:
        if self.shear and self.linear_shear:
            raise KeyProblem("linear_shear", "cannot be used with `shear`; give one of them")
        return self

    @model_validator(mode="after")
    def _check_distribution(self) -> Self:
        given = [name for name in DISTRIBUTIONS if getattr(self, name) is not None]
        if len(given) > 1:
            raise KeyProblem(given[1], f"cannot be used with `{given[0]}`; give one of them")
        for key in ("units", "measurement_height"):
            if getattr(self, key) is not None and not given:
                raise KeyProblem(key, f"describes one of {', '.join(DISTRIBUTIONS)}; add that")
        if self.measurement_height is not None and self.linear_shear:
            raise KeyProblem("measurement_height", "needs `shear`, not `linear_shear`")
        return self
