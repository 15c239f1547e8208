"""The public `export` function: choose the design and the format, and write the files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from womba._case.schema import Case
from womba._case.source import as_case
from womba._disk import write_whole
from womba._errors import InputError, option, suggest, warn
from womba._export.files import Files, plain_name
from womba._export.rotor_keys import warn_of_lost_keys
from womba._export.workshop import STL_UNITS, workshop_files
from womba._report.sources import Source, chosen_design
from womba._report.writing import writing_to

MAX_STATIONS, MAX_RIBS = 2000, 200
_USUAL_STATIONS = {"workshop": 101, "cactus": 13, "qblade": 21}
_USUAL_RIBS = 11


def export(
    source: Source | Mapping[str, Any],
    out: str | Path | None = None,
    *,
    to: str = "workshop",
    design: int | str | None = None,
    stations: int | None = None,
    stl_units: str = "m",
    ribs: int | None = None,
    wind: ArrayLike | None = None,
    rpm: ArrayLike | None = None,
    tsr: ArrayLike | None = None,
    changes: Mapping[str, Any] | None = None,
    overwrite: bool = False,
) -> dict[str, Path]:
    """Write a design as files for the workshop, or as input for another code.

    Parameters
    ----------
    source : Case, Run, path or dict
        A case or a run.
    out : str or Path, optional
        A folder. By default `export`, inside the run's folder if there is one.
    to : str
        "workshop", "cactus" or "qblade".
    design : int or str, optional
        Which design of a run: an id, "recommended" (the default), "knee", "baseline", an
        objective's name, "max:METRIC" or "min:METRIC".
    stations : int, optional
        Stations per tier. By default 101 for the workshop, 13 for CACTUS and 21 for QBlade.
    stl_units : str
        For the workshop: the unit of the STL files, "m" or "mm".
    ribs : int, optional
        For the workshop: rib outlines per tier. By default 11.
    wind, rpm, tsr : float or array, optional
        For the other codes: two of the wind in m/s, the speed and the tip speed ratio, which
        broadcast. By default, five points around the design point.
    changes : dict, optional
        Changes to make to the design first, as by `Case.replace`.
    overwrite : bool
        Whether to replace existing files.

    Returns
    -------
    dict
        The paths by short keys, which docs/exports.md lists.

    Examples
    --------
    >>> womba.export(case, "decks", to="cactus", wind=9, tsr=3)["geometry"].suffix
    '.geom'
    """
    if not isinstance(to, str) or to not in _USUAL_STATIONS:
        raise InputError(f"{_named('to')}: {to!r} is unknown; {suggest(to, _USUAL_STATIONS)}")
    if stl_units not in STL_UNITS:
        mend = suggest(stl_units, STL_UNITS)
        raise InputError(f"{_named('stl_units')}: {stl_units!r} is unknown; {mend}")
    asked = {"wind": wind, "rpm": rpm, "tsr": tsr}
    points = {key: value for key, value in asked.items() if value is not None}
    unused = ["ribs"] * (ribs is not None) + ["stl_units"] * (stl_units != "m")
    for key in points if to == "workshop" else unused:
        other = "cactus" if to == "workshop" else "workshop"
        mend = f"leave it out, or give {option(f'to={other!r}', f'--to {other}')}"
        raise InputError(f"{_named(key)}: has no use in an export to {to}; {mend}")
    stations = _count("stations", stations, _USUAL_STATIONS[to], MAX_STATIONS)
    ribs = _count("ribs", ribs, _USUAL_RIBS, MAX_RIBS)

    case, name, run = chosen_design(
        as_case(source) if isinstance(source, Mapping) else source, design
    )
    if changes:
        case = case.replace(changes)
        # An id must not label a blade that the run never evaluated.
        name += "-changed" if run else ""
    folder = (run.folder if run else Path()) / "export" if out is None else Path(out)
    warn_of_lost_keys(to, case)
    if to != "workshop":
        return _write(_for_code(to, case, plain_name(name), stations, points), folder, overwrite)
    own = folder / f"{name}.toml"
    if case._path and own.resolve() == case._path.resolve():
        raise InputError(f"{own}: is the case being exported; choose another folder")
    _refuse_if_there(own, overwrite)
    files = workshop_files(case, name, stations, stl_units, ribs, in_a_run=run is not None)
    paths = _write(files, folder, overwrite)
    with writing_to(folder):
        case.save(own)
    return {"case": own, **paths}


def _for_code(
    code: str, case: Case, name: str, stations: int, points: Mapping[str, ArrayLike]
) -> Files:
    # These load the compiled model, which the workshop's files do not need.
    from womba._export.cactus import cactus_files
    from womba._export.points import points_table
    from womba._export.qblade import qblade_files

    files = cactus_files if code == "cactus" else qblade_files
    return files(case, name, stations, points_table(case, points))


def _write(files: Files, folder: Path, overwrite: bool) -> dict[str, Path]:
    """Write all the files, or none if one already exists and may not be overwritten."""
    paths = {key: folder / file.name for key, file in files.items()}
    for path in paths.values():
        _refuse_if_there(path, overwrite)
    with writing_to(folder):
        for key, path in paths.items():
            write_whole(path, files[key].content, sync=False)
    if geometry := paths.get("geometry"):
        earlier = set(folder.glob(f"{geometry.stem}-[0-9]*.in")) - set(paths.values())
        if earlier:
            names = ", ".join(sorted(path.name for path in earlier))
            warn(f"{folder}: still holds {names}, which this export did not write")
    return paths


def _refuse_if_there(path: Path, overwrite: bool) -> None:
    if path.exists() and not overwrite:
        mend = f"choose another folder, or replace it with {option('overwrite=True', '--force')}"
        raise InputError(f"{path}: exists already; {mend}")


def _count(argument: str, given: object, usual: int, most: int) -> int:
    if given is None:
        return usual
    if not isinstance(given, int) or not 2 <= given <= most:
        raise InputError(f"{_named(argument)}: must be a whole number from 2 to {most}")
    return given


def _named(argument: str) -> str:
    return option(argument, f"--{argument.replace('_', '-')}")
