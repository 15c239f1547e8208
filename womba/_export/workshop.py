"""Export a design for building: stations, STL solids, ribs, a parts list and mast loads."""

import io

import numpy as np
import pandas as pd

from womba._airfoils.outline import as_table
from womba._arrays import Floats
from womba._case.materials import MATERIALS, Properties
from womba._case.schema import Case
from womba._errors import InputError, warn
from womba._export.drawing import dxf_lines, svg_lines
from womba._export.files import File, Files, csv_file, text_file
from womba._export.ribs import rib_drawing
from womba._geometry import surface
from womba._geometry.blade import Blade
from womba._metrics.overall import OverallCheck
from womba._report.solids import rotor_solids
from womba._structure.assembly import Assembly
from womba._words import safety as safety_words
from womba._words.cautions import unbuildable

STL_UNITS = {"m": 1.0, "mm": 1000.0}
_SOLID = 0.49  # a wall of this share of the depth leaves no hollow
_ROTOR_SECTIONS = 8000  # over all blades and tiers, which keeps the rotor's STL to about 100 MB


def workshop_files(
    case: Case, name: str, stations: int, stl_units: str, ribs: int, in_a_run: bool = False
) -> Files:
    """`stations` along each tier for the table and the solids, and `ribs` for the outlines."""
    overall = OverallCheck.of(case, in_a_run)
    rotor, blade = case.rotor, overall.design.blade
    for caution in unbuildable(case, blade):
        warn(caution)
    if not all(one.coordinates or one.naca for one in map(as_table, blade.airfoils.sections)):
        warn(
            "rotor.airfoil has no `coordinates`, so the STL is a NACA 00xx of its thickness, and "
            "so are the ribs"
        )
    fewer = min(stations, max(_ROTOR_SECTIONS // (rotor.blades * rotor.tiers), 2))
    whole = [solid.rings for solid in rotor_solids(case, fewer, surface.CHORD_POINTS).every()]
    drawing = rib_drawing(case, blade, ribs)
    return {
        "stations": csv_file(f"{name}-stations.csv", station_table(blade, stations)),
        "stl": _stl_file(name, "blade", surface.blade_rings(blade, stations), stl_units),
        "rotor": _stl_file(name, "rotor", whole, stl_units),
        "ribs": text_file(f"{name}-ribs.dxf", dxf_lines(drawing)),
        "ribs-svg": text_file(f"{name}-ribs.svg", svg_lines(drawing)),
        "parts": csv_file(f"{name}-parts.csv", parts_table(overall.design.assembly)),
    } | _loads_file(overall, name)


def parts_table(assembly: Assembly) -> pd.DataFrame:
    """What the rotor is built from, with the hubs and other fittings that the solids leave out."""
    blades, rows = assembly.case.rotor.blades, []
    for member in assembly.members:
        chord, wall = member.sections.chord, 1000 * member.sections.wall
        across = "across" if member.name == "shaft" else "in chord"
        hollow = member.sections.wall < _SOLID * member.sections.depth
        built = f"wall {_span(wall[hollow])} mm" if hollow.any() else "solid"
        built += ", solid where thinnest" * bool(hollow.any() and not hollow.all())
        size = f"{member.lengths.sum():.4g} m long, {_span(chord)} m {across}, {built}"
        count, height = 1 if member.name == "shaft" else blades, member.points[0, 2]
        mass = member.masses.sum()
        rows.append((member.name, count, height, mass, size, _name_of(member.material)))
    for part in assembly.fittings:
        each, material = part.mass_kg / part.pieces, _name_of(part.material)
        rows.append((part.name, part.pieces, part.height_m, each, part.size, material))
    return pd.DataFrame(rows, columns=["part", "count", "z_m", "mass_each_kg", "size", "material"])


def _name_of(material: Properties | None) -> str:
    if material is None:
        return "any"
    own = f"the case's own, of {material.density:g} kg/m³"
    return next((name for name, known in MATERIALS.items() if known == material), own)


def _span(values: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values.min(), values.max())))


def _loads_file(overall: OverallCheck, name: str) -> Files:
    """The mast's loads. If the rotor cannot be run, warn, so the other files are still written."""
    try:
        loads, failure = overall.ground, safety_words.failure(overall)
    except InputError as error:
        warn(f"the export has no loads for the mast: {error}")
        return {}
    if failure:
        warn(f"this rotor fails the structural check, so do not build it. {failure}")
    return {"loads": csv_file(f"{name}-loads.csv", pd.DataFrame([loads]))}


def station_table(blade: Blade, stations: int) -> pd.DataFrame:
    """The blade from bottom to top, in the axes of the STL."""
    tables = []
    for tier, at in enumerate(surface.stages(blade, stations)):
        radius = blade.radius(at)
        columns = {
            "tier": tier,
            "at": at,
            "z_m": at * blade.rotor.height,
            "radius_m": radius,
            "azimuth_deg": surface.azimuth_deg(blade, at, tier),
            "lean_deg": np.degrees(np.arctan(blade.slope(at))),
            "along_blade_m": np.append(0, blade.piece_lengths(at, radius).cumsum()),
            "chord_m": blade.chord(at),
            "thickness_ratio": blade.thickness(at),
            "pitch_deg": blade.pitch_deg(at),
        }
        if blade.rotor.camber:
            columns["camber"] = blade.camber(at)
        if len(blade.airfoils.at) > 1:
            columns["airfoil"] = blade.airfoil_number(at)
        edges = surface.place(blade, at, tier, np.array([0.0, 1.0]), np.zeros(2))
        for edge, points in zip(("leading", "trailing"), edges.transpose(1, 2, 0), strict=True):
            columns |= {f"{edge}_{axis}_m": v for axis, v in zip("xyz", points, strict=True)}
        tables.append(pd.DataFrame(columns).round(12) + 0)
    return pd.concat(tables, ignore_index=True)


def _stl_file(name: str, part: str, solids: list[Floats], units: str) -> File:
    from stl import Mesh, Mode

    triangles, content = surface.triangles(solids), io.BytesIO()
    data = np.zeros(len(triangles), dtype=Mesh.dtype)
    data["vectors"] = triangles * STL_UNITS[units]
    mesh = Mesh(data, name=f"{part} in {units}")
    mesh.normals = mesh.get_unit_normals()
    mesh.save(f"{part} in {units}", content, mode=Mode.BINARY, update_normals=False)
    return File(f"{name}-{part}.stl", content.getvalue())
