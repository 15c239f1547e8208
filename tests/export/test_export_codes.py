"""The files for CACTUS and QBlade, read back as those codes read them."""

import math
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from stl.mesh import Mesh
from support import ROOT, h_rotor, ideal_polar, run_command

import womba
from validation.fit import CONSTANTS
from womba._case.model import NEWEST_DEFAULT
from womba._export.sections import AirfoilSection

CASE = ROOT / "configs/reference/h-rotor.toml"
POINT = {"wind": 9, "tsr": 3}
STRUT = {"at": 0.25, "chord": [0.2, 0.1], "airfoil": "naca0021"}


def to_code(code, folder, changes=None, **options):
    return womba.export(h_rotor(changes), folder, to=code, **POINT | options)


def geometry(path):
    """The head, then each blade and strut, as rows of numbers by their names."""
    parts = [{}]
    for line in path.read_text().splitlines():
        key, _, text = (part.strip() for part in line.partition(":"))
        if not text:
            parts.append({})
        elif key != "Type":
            parts[-1][key] = np.array(text.split(), float)
    return parts


def deck(path):
    pairs = re.findall(r"^ +(\S+) = (\S+)", path.read_text(), re.MULTILINE)
    return {key: text if "'" in text else float(text) for key, text in pairs}


def section_tables(path):
    """By Reynolds number, the five stall constants and the rows of angle, Cl, Cd and Cm."""
    tables = {}
    for block in path.read_text().split("\n\n")[1:]:
        lines = block.splitlines()
        reynolds, *constants = (float(line.rpartition(":")[2]) for line in lines[:6])
        tables[reynolds] = constants, np.loadtxt(lines[7:])
    return tables


def test_the_geometry_is_that_of_the_rotor_that_comes_with_cactus(tmp_path):
    """The expected numbers are from its TestVAWT.geom: five straight pieces along a parabola."""
    radius = 31.5 * 0.3048
    rotor = {
        "shape": [0.0, 2 / 3, 1.0, 1.0, 2 / 3, 0.0],
        "blades": 2,
        "radius": 0.96 * radius,  # its nodes stop short of the parabola's
        "height": 2.64 * radius,
        "chord": 0.07408 * radius,
        "mount": 0.42,
    }
    head, first, second = geometry(
        to_code("cactus", tmp_path, {"rotor": rotor}, stations=6)["geometry"]
    )
    assert head["RefR"] == pytest.approx(0.96 * 31.5)
    assert " ".join(first) == (
        "NElem FlipN QCx QCy QCz tx ty tz CtoR PEx PEy PEz tEx tEy tEz nEx nEy nEz sEx sEy sEz "
        "ECtoR EAreaR iSect"
    )
    lengths = {
        "QCx": [-0.0125936] * 6,
        "QCy": [0, 0.528, 1.056, 1.584, 2.112, 2.64],
        "PEz": [-0.32, -0.8, -0.96, -0.8, -0.32],
        "CtoR": [0.07408] * 6,
    }
    for key, values in lengths.items():
        assert 0.96 * first[key] == pytest.approx(values, abs=2e-6)
    areas = [0.0614634, 0.0457371, 0.0391142, 0.0457371, 0.0614634]
    assert 0.96**2 * first["EAreaR"] == pytest.approx(areas, abs=2e-6)
    assert first["nEy"] == pytest.approx([0.771373, 0.518302, 0, -0.518302, -0.771373], abs=2e-6)
    assert first["sEy"] == pytest.approx([-0.636383, -0.855198, -1, -0.855198, -0.636383], abs=2e-6)
    assert (first["tx"].tolist(), second["tx"].tolist()) == ([1] * 6, [-1] * 6)
    assert second["QCz"] == pytest.approx(-first["QCz"])


def test_pitch_helix_tiers_and_struts_are_in_cactuss_axes(tmp_path):
    """The first blade is at -z and moves toward -x, into the wind."""
    _, blade, *_ = geometry(to_code("cactus", tmp_path / "a", {"rotor.pitch": 30.0})["geometry"])
    assert [blade[key][0] for key in ("tx", "tz")] == pytest.approx([3**0.5 / 2, 0.5], abs=1e-6)
    _, blade, *_ = geometry(to_code("cactus", tmp_path / "b", {"rotor.helix": 90.0})["geometry"])
    assert [blade[key][-1] for key in ("QCx", "QCz")] == pytest.approx([-1, 0], abs=1e-6)
    head, *parts = geometry(
        to_code("cactus", tmp_path / "c", {"rotor.struts": [STRUT]}, stations=11)["geometry"]
    )
    assert (head["NBlade"], head["NStrut"], head["RefAR"]) == (3, 3, pytest.approx(2 * 3.236))
    strut = parts[3]
    assert strut["MCz"][[0, -1]] == pytest.approx([0, -1])
    assert strut["MCy"] == pytest.approx(3.236 / 4)
    assert (strut["TtoC"], strut["EAreaR"].sum()) == pytest.approx((0.21, 0.15), abs=1e-5)
    assert [(part["BIndE"], part["EIndE"]) for part in parts[3:]] == [(1, 3), (2, 3), (3, 3)]
    head, low, high, *_ = geometry(
        to_code("cactus", tmp_path / "d", {"rotor.tiers": 2})["geometry"]
    )
    assert (head["NBlade"], low["QCy"][-1], high["QCy"][0]) == pytest.approx((6, 1.618, 1.618))


def test_a_deck_is_in_feet_and_slugs(tmp_path):
    air = {"fluid": {"density": 1.225, "kinematic_viscosity": 1.4607e-5}, "site.shear": 0.14}
    rotor = {"rotor.hub_height": 10.0, "rotor.tower_diameter": 0.3048}
    paths = to_code("cactus", tmp_path, air | rotor, tsr=[0.5, 3])
    found = deck(paths["deck-2"])
    # The standard atmosphere at sea level.
    assert (found["rho"], found["vis"]) == pytest.approx((2.3769e-3, 3.7372e-7), rel=1e-4)
    assert (found["RPM"], found["Ut"]) == pytest.approx((27 * 30 / math.pi, 3))
    assert (found["hBLRef"], found["hAG"]) == pytest.approx((32.8084, 27.5), rel=1e-5)
    assert (found["slex"], found["tower_D"], found["iWall"]) == (0.14, 1, 1)
    assert found["iut"] > 0
    assert "&ConfigOutputs" in paths["deck-2"].read_text()
    assert all((tmp_path / found[key][1:-1]).exists() for key in ("GeomFilePath", "AFDPath(1)"))
    points = pd.read_csv(paths["points"])
    assert points["deck"].tolist() == [paths["deck-1"].name, paths["deck-2"].name]
    own = womba.performance(h_rotor(air | rotor), wind=9, tsr=[0.5, 3])
    assert points["cp"].to_numpy() == pytest.approx(own["cp"])


def test_the_section_tables_keep_within_cactuss_limits(tmp_path):
    changes = {"model": {"preset": "default"}, "rotor.thickness": [0.15, 0.21]}
    paths = to_code("cactus", tmp_path, changes, stations=4)
    assert geometry(paths["geometry"])[1]["iSect"].tolist() == [1, 2, 3]
    assert "Thickness to Chord Ratio: 0.2\n" in paths["section-3"].read_text()
    tables = section_tables(paths["section-1"])
    assert len(tables) <= 20
    assert min(tables) < 0.15 * 9 / 1.46e-5 < 0.15 * 36 / 1.46e-5 < max(tables)
    for (above, below, slope, high, low), rows in tables.values():
        assert len(rows) <= 1000
        assert rows[[0, -1], 0].tolist() == [-180, 180]
        assert min(above, -below, slope, high, -low) > 0


def test_a_side_with_no_peak_of_lift_stalls_where_its_lift_leaves_the_line(tmp_path):
    """Lift is 0.1 a degree from -4° to a peak at 12°, and below -4° falls on like a plate's."""
    corners = [(-40, -0.9), (-4, -0.4), (12, 1.2), (16, 0.8), (40, 1.0)]
    alpha = np.arange(-40, 41)
    rows = zip(alpha, np.interp(alpha, *np.transpose(corners)), strict=True)
    (tmp_path / "polar.csv").write_text("".join(f"{a},{cl:.4f},0.02\n" for a, cl in rows))
    airfoil = {"polar": tmp_path / "polar.csv", "reynolds": 1e5, "thickness": 0.15}
    tables = section_tables(to_code("cactus", tmp_path, {"rotor.airfoil": airfoil})["section-1"])
    above, below, slope, high, low = tables[1e5][0]
    assert (above, slope, high) == pytest.approx((6, math.degrees(0.1), 1.2), rel=1e-3)
    # Kirchhoff's separation point is 0.6 where lift is 0.787 of the line's, which is at -5.3°.
    assert (below, low) == pytest.approx((-5.3 / 2, -0.53), abs=0.1)


def test_a_cambered_sections_stall_angle_does_not_jump_with_reynolds_number(tmp_path):
    changes = {"rotor.airfoil": "naca4418", "rotor.chord": 0.04, "model": {"preset": "womba-2"}}
    tables = section_tables(to_code("cactus", tmp_path, changes)["section-1"])
    below = [constants[1] for reynolds, (constants, _) in tables.items() if reynolds < 1e5]
    assert min(tables) < 2e4
    assert all(-7.5 < angle < -5 for angle in below)


def test_a_single_polar_is_written_whole_with_its_camber_and_added_drag(tmp_path):
    airfoil = ideal_polar(tmp_path, drag=0.01)
    changes = {"rotor.airfoil": airfoil, "rotor.camber": 0.02, "model.added_drag": 0.005}
    tables = section_tables(to_code("cactus", tmp_path, changes)["section-1"])
    assert len(tables) == 2
    alpha, cl, cd, _ = tables[1e6][1].T
    # Thin-airfoil theory: a parabolic mean line moves zero lift by twice its height, in radians.
    near = np.abs(alpha) < 10
    assert np.interp(0, cl[near], alpha[near]) == pytest.approx(math.degrees(0.04), abs=1e-3)
    assert cd == pytest.approx(0.015)


def test_what_cactus_cannot_take_is_named(tmp_path):
    changes = {"site.blockage": 0.1, "rotor.struts": [{"at": 0.5, "chord": 0.1, "drag": 0.02}]}
    with pytest.warns(womba.WombaWarning) as caught:
        to_code("cactus", tmp_path, changes, tsr=[2, 3])
    said = {str(warning.message).partition(" is not in the CACTUS")[0] for warning in caught}
    assert said >= {"site.blockage", "rotor.struts.0.drag"}
    with pytest.warns(womba.WombaWarning, match=r"still holds h-rotor-2\.in"):
        to_code("cactus", tmp_path, overwrite=True)


PAGE = (ROOT / "docs/exports.md").read_text("utf-8")


def documented(template, folder, capsys):
    """The page's rows of TSR, CACTUS's Cp, womba's and its band; and their export."""
    preset = re.search(r"\| CACTUS \| `(\S+)` \| Its band", PAGE)[1]
    rows = re.search(rf"^\| `{template}` (.*\n.*\n.*)", PAGE, re.MULTILINE)[1]
    run_command(capsys, "init", template, "--out", folder / "case.toml")
    case = womba.load(folder / "case.toml", {"model.preset": preset, "rotor.tower_diameter": 0})
    figures = np.array(re.findall(r"[0-9.]+", rows), float).reshape(3, 5)
    return figures, womba.export(case, folder / "export", to="cactus")


@pytest.mark.parametrize("template", ["h-rotor", "troposkien"])
def test_the_docs_have_wombas_figures_for_the_decks(template, tmp_path, capsys):
    figures, paths = documented(template, tmp_path, capsys)
    points = pd.read_csv(paths["points"])[["tsr", "cp", "cp_low", "cp_high"]][1:4]
    assert points.to_numpy() == pytest.approx(figures[:, [0, 2, 3, 4]], abs=1e-3)


@pytest.mark.skipif(not shutil.which("cactus"), reason="needs CACTUS on the PATH, and six minutes")
@pytest.mark.parametrize("template", ["h-rotor", "troposkien"])
def test_the_docs_have_cactuss_figures(template, tmp_path, capsys):
    figures, _ = documented(template, tmp_path, capsys)
    for k, expected in enumerate(figures[:, 1], 2):
        subprocess.run(["cactus", f"case-{k}.in"], cwd=tmp_path / "export", check=True)
        turns = pd.read_csv(tmp_path / f"export/output/case-{k}_RevData.csv")
        assert turns.iloc[9, 1] == pytest.approx(expected, abs=2e-3)


def test_the_docs_say_which_fitted_terms_are_in_the_tables():
    preset = re.search(r"\| Fitted term of `(\S+)` ", PAGE)[1]
    assert preset == NEWEST_DEFAULT
    rows = re.search(r"\| Fitted term of .*?\n\n", PAGE, re.DOTALL)[0].splitlines()[2:-1]
    said = {key: "In the tables" in row for row in rows for key in re.findall("`(.*?)`", row)}
    assert said.keys() == CONSTANTS.keys()
    model, section = (
        h_rotor({"model": {"preset": preset}}).model,
        AirfoilSection("naca0018", 0.18, 0.02),
    )
    for key, is_in_tables in said.items():
        changed = model.model_copy(update={key: 0.9 * getattr(model, key)})
        assert np.allclose(section.grid(changed).cl, section.grid(model).cl) != is_in_tables, key


def value(text, keyword):
    return re.search(rf"^(\S+) +{keyword} ", text, re.MULTILINE)[1]


def test_the_blade_for_qblade_has_the_columns_and_keywords_of_its_own_files(tmp_path):
    changes = {
        "rotor.chord": {"at": [0, 0.5, 0.5, 1], "values": [0.2, 0.2, 0.1, 0.1]},
        "rotor.pitch": 2.0,
        "rotor.mount": 0.4,
        "rotor.struts": [STRUT],
    }
    with pytest.warns(womba.WombaWarning, match="positive TWIST should turn the leading edge out"):
        text = to_code("qblade", tmp_path, changes, stations=5)["blade"].read_text()
    assert [value(text, key) for key in ("ROTORTYPE", "NUMBLADES")] == ["VAWT", "3"]
    headings, *rows = map(
        str.split, re.search(r"^HEIGHT.*?\n\n", text, re.M | re.S)[0][:-2].split("\n")
    )
    assert " ".join(headings) == (
        "HEIGHT_[m] CHORD_[m] RADIUS_[m] TOFFSET_[m] TWIST_[deg] CIRCANGLE_[deg] P_AXIS_[-] "
        "POLAR_FILE"
    )
    numbers = np.array([row[:7] for row in rows], float)
    assert numbers[-1] == pytest.approx([3.236, 0.1, 1, 0, 2, 0, 0.4])
    assert numbers[:, 1].tolist() == [0.2] * 3 + [0.1] * 3
    assert (np.diff(numbers[:, 0]) > 0).all()
    strut = text[text.index("\nSTRUT_1\n") : text.index("\nEND_STRUT_1\n")]
    sizes = [float(value(strut, f"{key}_STR")) for key in ("CHORDHUB", "CHORDBLD", "HGTBLD")]
    assert sizes == pytest.approx([0.2, 0.1, 0.809])
    assert all((tmp_path / name).exists() for name in (rows[0][7], value(strut, "POLAR_STR")))


def qblade_stations(path):
    """Height, chord, radius, offset, twist, azimuth and mount point; and each station's polar."""
    table = re.search(r"^HEIGHT.*?\n(.*?)\n\n", path.read_text(), re.M | re.S)[1]
    rows = [row.split() for row in table.splitlines()]
    return np.array([row[:7] for row in rows], float).T, [row[7] for row in rows]


HELIX = {"blades": 3, "radius": 1.5, "height": 3.0, "chord": 0.15, "helix": 120.0}


@pytest.mark.filterwarnings("ignore:QBlade")
@pytest.mark.parametrize("shape", ["straight", "parabola"])
def test_a_helical_blade_for_qblade_has_the_area_and_volume_of_the_stl(tmp_path, shape):
    changes = {"rotor": HELIX | {"shape": shape, "pitch": 3.0}}
    with pytest.warns(womba.WombaWarning, match="QBlade lays its chords level"):
        path = to_code("qblade", tmp_path, changes, stations=81)["blade"]
    (height, chord, radius, _, _, azimuth, _), polars = qblade_stations(path)
    # Level chords sweep out their area along the blade's line without its helix.
    along = np.append(0, np.hypot(np.diff(height), np.diff(radius)).cumsum())
    turned = np.radians(azimuth)
    line = [radius * np.cos(turned), radius * np.sin(turned), height]
    length = np.linalg.norm(np.diff(line), axis=0).sum()
    assert np.trapezoid(chord, along) == pytest.approx(0.15 * length, rel=2e-3)
    if shape == "straight":
        assert 0.15 * length == pytest.approx(0.65, abs=2e-3)
    outlines = {
        name: np.loadtxt(tmp_path / name.replace(".plr", ".afl"), skiprows=1)
        for name in set(polars)
    }
    areas = [abs(np.trapezoid(*outlines[name].T[::-1])) for name in polars]
    stl = Mesh.from_file(womba.export(h_rotor(changes), tmp_path / "shop")["stl"])
    volume = np.trapezoid(areas * chord**2, along)
    assert volume == pytest.approx(stl.get_mass_properties()[0], rel=0.015)


@pytest.mark.filterwarnings("ignore:QBlade")
def test_a_level_chord_lies_in_the_surface_of_the_pitched_blade(tmp_path):
    """Swept by 45°, the blade is √2 as wide along its path, and no wider across it."""
    rotor = HELIX | {"helix": math.degrees(2), "pitch": 30.0}
    (_, chord, _, _, twist, azimuth, _), _ = qblade_stations(
        to_code("qblade", tmp_path, {"rotor": rotor})["blade"]
    )
    assert chord * np.sin(np.radians(twist)) == pytest.approx(0.15 / 2, abs=1e-6)
    assert chord * np.cos(np.radians(twist)) == pytest.approx(0.15 * 1.5**0.5, abs=1e-6)
    assert azimuth[-1] == pytest.approx(math.degrees(2))


def test_a_polar_for_qblade_has_three_columns_for_each_reynolds_number_and_an_outline(tmp_path):
    text = to_code("qblade", tmp_path, {"rotor.airfoil": "naca0015"})["section-1"].read_text()
    reynolds = [float(word) for word in re.search("^REYNOLDS(.*)", text, re.MULTILINE)[1].split()]
    rows = np.loadtxt(text[text.index("\nAOA") + 1 :].splitlines()[1:])
    assert rows.shape[1] == 1 + 3 * len(reynolds)
    assert rows[[0, -1], 0].tolist() == [-180, 180]
    # Sheldahl and Klimas, NACA 0015 at Re 360,000 and 5 degrees.
    first = 1 + 3 * reynolds.index(3.6e5)
    assert rows[rows[:, 0] == 5][0, first : first + 2] == pytest.approx([0.55, 0.0114])
    outline = np.loadtxt(tmp_path / value(text, "FOILNAME"), skiprows=1)
    assert len(outline) <= 302
    assert (float(value(text, "THICKNESS")), outline[0, 0], outline[-1, 0]) == (15, 1, 1)
    assert np.ptp(outline[:, 1]) == pytest.approx(0.15, abs=2e-4)


def test_the_command_pairs_its_points_and_gives_files_plain_names(tmp_path, capsys):
    h_rotor().save(case := tmp_path / "it's a rotor.toml")
    flags = "--to", "cactus", "--wind", "6,9", "--tsr", "2:4:1", "--out", tmp_path / "out"
    done = run_command(capsys, "export", case, *flags)
    assert sorted(done.out.splitlines()) == sorted(map(str, (tmp_path / "out").iterdir()))
    points = pd.read_csv(tmp_path / "out/it_s_a_rotor-cactus.csv")
    assert points[["wind_m_s", "tsr"]].to_numpy().tolist() == [
        [wind, tsr] for wind in (6, 9) for tsr in (2, 3, 4)
    ]


@pytest.mark.parametrize(
    ("options", "in_python", "at_command_line"),
    [
        ({"to": "cactis"}, "^to: .*did you mean 'cactus'", "--to: 'cactis' is unknown"),
        ({"tsr": 3}, "^tsr: .*to='cactus'", "or give --to cactus"),
        ({"to": "qblade", "ribs": 5}, "^ribs: has no use", "--ribs: has no use"),
        ({"to": "cactus", "tsr": 0}, "^tsr and wind: .*turning", "--tsr and --wind: a vortex"),
        ({"to": "cactus", "stations": 200}, "^stations: .*reads 1,000", "--stations: 200 make"),
        ({"to": "qblade", "stations": 201}, "^stations: .*takes 200", "--stations: the blade"),
    ],
)
def test_bad_options_are_named_and_write_nothing(
    tmp_path, capsys, options, in_python, at_command_line
):
    with pytest.raises(womba.InputError, match=in_python):
        womba.export(CASE, tmp_path / "out", **options)
    flags = [word for key, given in options.items() for word in (f"--{key}", given)]
    refused = run_command(capsys, "export", CASE, "--out", tmp_path / "out", *flags)
    assert (refused.code, at_command_line in refused.err) == (2, True)
    assert not (tmp_path / "out").exists()
