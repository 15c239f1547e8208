"""The structural model: sections, mass, centrifugal stress, and the full structural check."""

from womba._structure.stress import allowable_pa, blade_mass_kg, stress_along_span

# Increase this whenever a change to the structural check alters its margins or the rotor's mass.
CHECK_VERSION = 3

__all__ = ["CHECK_VERSION", "allowable_pa", "blade_mass_kg", "stress_along_span"]
