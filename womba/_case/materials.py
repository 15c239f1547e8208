"""The built-in materials, and the table that defines a user's own."""

from typing import TYPE_CHECKING, Annotated, NamedTuple

from pydantic import Field

from womba._case.fields import CaseTable, Number, named, one_of

# Strength over allowable stress: womba's own choice, from no design standard.
STRENGTH_FACTOR = 2.4
# `fatigue_strength` is the amplitude of a fully reversed stress that lasts this many cycles.
FATIGUE_CYCLES = 1e7
POISSON = 0.3
_MISES = 3**0.5  # a metal's strength in tension over that in shear
# For a material without fatigue data. From 10⁷ cycles on, this lies below the named metals
# and laminates.
DEFAULT_FATIGUE_SHARE, DEFAULT_FATIGUE_SLOPE = 0.2, 8.0


class Properties(NamedTuple):
    """A material's complete properties, in kg/m³ and Pa."""

    density: float
    modulus: float  # along the member
    allowable: float
    fatigue_strength: float
    fatigue_slope: float  # m in N ∝ amplitude⁻ᵐ
    shear_modulus: float
    transverse_modulus: float  # around the section
    transverse_allowable: float  # around the section
    shear_allowable: float

    @property
    def strength(self) -> float:
        """The strength in Pa at which the Goodman line reaches zero stress amplitude."""
        return STRENGTH_FACTOR * self.allowable


# docs/structure.md derives the allowable and the fatigue figures from these sources.
MATERIALS = {
    # 6063-T6: yield 214 MPa, and 69 MPa for 5 × 10⁸ cycles (ASM MatWeb data sheet)
    "aluminium": Properties(2700.0, 69e9, 90e6, 42e6, 10.0, 25.8e9, 69e9, 90e6, 90e6 / _MISES),
    # The next three are from the IEA 15 MW reference turbine (WT_Ontology/IEA-15-240-RWT.yaml).
    # ASTM A572 grade 50: yield 345 MPa. Fatigue by detail category 160 of EN 1993-1-9,
    # 51 MPa, over the same factor as every strength
    "steel": Properties(7800.0, 200e9, 140e6, 21e6, 5.0, 79.3e9, 200e9, 140e6, 140e6 / _MISES),
    # Triaxial glass and epoxy: 396 MPa in tension, 76.4 around the section and 103 in shear
    "glass-fibre": Properties(1940.0, 28.7e9, 160e6, 33e6, 10.0, 8.4e9, 16.6e9, 32e6, 43e6),
    # Unidirectional carbon: 1047 MPa in compression. The source gives no strength across the
    # fibres, where the resin governs, so its unidirectional glass's 38 MPa stands for that,
    # and its 18.9 MPa for shear
    "carbon-fibre": Properties(1220.0, 114.5e9, 440e6, 160e6, 16.1, 5.99e9, 8.39e9, 16e6, 7.9e6),
    # Prusament's data sheets, printed upright: 17 and 18 MPa between layers, 51 and 47 within one
    "pla": Properties(1240.0, 2.3e9, 7e6, 0.54e6, 5.5, 0.88e9, 2.3e9, 21e6, 7e6 / _MISES),
    "petg": Properties(1270.0, 1.5e9, 7.5e6, 0.54e6, 5.5, 0.58e9, 1.5e9, 20e6, 7.5e6 / _MISES),
    # Softwood of class C24 in EN 338: 24 MPa in bending, 0.4 across the grain and 4 in shear
    "timber": Properties(420.0, 11e9, 10e6, 2e6, 8.0, 0.69e9, 0.37e9, 0.17e6, 1.7e6),
}
_PRINTED = (
    "is taken as printed solid and upright, with its layers across the span. It creeps under the "
    "steady pull of spin, above all when the sun warms it, and the check leaves that out. Test "
    "your own print"
)
# Cautions shown to the user of each material.
CAUTIONS = {
    "pla": f"PLA {_PRINTED}.",
    "petg": f"PETG {_PRINTED}.",
    "timber": "Timber is taken as dry, with its grain along the span. It creeps under the steady "
    "pull of spin, more so when wet, and the check leaves that out.",
}

Modulus = Annotated[Number, Field(ge=1e6, le=1e16)]
Stress = Annotated[Number, Field(ge=1e4, le=1e12)]


class Material(CaseTable):
    """A material of the user's own, in kg/m³ and Pa. The lower limits catch g/cm³, GPa and MPa.

    Attributes
    ----------
    density : in kg/m³
        The material's density.
    modulus : in Pa
        Young's modulus along the member.
    allowable : in Pa
        The greatest stress allowed along the member.
    fatigue_strength : in Pa
        The fully reversed stress amplitude that lasts 10⁷ cycles. Left out, a fifth of `allowable`.
    fatigue_slope
        The exponent of the S-N line. Left out, 8.
    shear_modulus : in Pa
        Left out, that of an isotropic material.
    transverse_modulus : in Pa
        Young's modulus around the section. Left out, `modulus`.
    transverse_allowable : in Pa
        The allowable stress around the section. Left out, `allowable`.
    shear_allowable : in Pa
        The allowable shear stress. Left out, `allowable` / √3.
    """

    density: Annotated[Number, Field(ge=10, le=1e5)]
    modulus: Modulus
    allowable: Stress
    fatigue_strength: Stress | None = None
    fatigue_slope: Annotated[Number, Field(ge=2, le=30)] | None = None
    shear_modulus: Modulus | None = None
    transverse_modulus: Modulus | None = None
    transverse_allowable: Stress | None = None
    shear_allowable: Stress | None = None


if TYPE_CHECKING:
    MaterialChoice = str | Material
else:
    MaterialChoice = one_of(
        "a name or { density = ..., modulus = ..., allowable = ... }",
        text=Annotated[str, named(MATERIALS)],
        table=Material,
    )


def properties_of(material: MaterialChoice) -> Properties:
    """The properties of a named or user's material. Missing ones default to isotropic values."""
    if isinstance(material, str):
        return MATERIALS[material]
    return Properties(
        material.density,
        material.modulus,
        material.allowable,
        material.fatigue_strength or DEFAULT_FATIGUE_SHARE * material.allowable,
        material.fatigue_slope or DEFAULT_FATIGUE_SLOPE,
        material.shear_modulus or material.modulus / (2 + 2 * POISSON),
        material.transverse_modulus or material.modulus,
        material.transverse_allowable or material.allowable,
        material.shear_allowable or material.allowable / _MISES,
    )
