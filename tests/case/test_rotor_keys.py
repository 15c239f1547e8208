"""No key of `[rotor]` is ignored by accident: each user of them says what it does with each.

To add a key, give it an example here. The tests then name each place that has yet to speak.
"""

import warnings

import pytest
from support import h_rotor

import womba
from womba._case.fields import keys_of
from womba._case.rotor import Rotor, Strut
from womba._export.rotor_keys import NO_PLACE, WARNED_OF, WRITTEN
from womba._trust import bands, validated_range
from womba._words.labels import unit

KEYS = [*(keys_of(Rotor).keys() - {"struts"}), *(f"struts.{key}" for key in keys_of(Strut))]
KEYS.sort()
BASE = {
    "model": {"slices": 2},
    "rotor.mount": 0.5,
    "rotor.tower_diameter": 0.1,
    "rotor.struts": [{"at": 0.4, "chord": 0.1, "airfoil": "naca0021"}],
}
BLUFF = {"rotor.struts.0.drag": 0.3}
# For each key: a value far from the measured rotors, and what the rotor needs beforehand.
EXAMPLES = {
    "shape": ([0.02, 1, 0.02], {}),
    "arc_radius": (0.3, {"rotor.shape": "straight-arc-straight", "rotor.chord": 0.07}),
    "blades": (12, {}),
    "radius": (5.0, {}),
    "height": (0.4, {}),
    "chord": (0.5, {}),
    "solidity": (0.3, {}),
    "airfoil": ("naca0025", {}),
    "thickness": (0.25, {}),
    "camber": (0.05, {}),
    "pitch": (10.0, {}),
    "pitch_cycle": ({"amplitude": 6.0}, {}),
    "mount": (0.0, {}),
    "helix": (180.0, {}),
    "tiers": (2, {}),
    "tier_offset": (20.0, {"rotor.tiers": 2}),
    "tower_diameter": (0.5, {}),
    "hub_height": (30.0, {}),
    "struts.at": (0.1, {}),
    "struts.chord": (0.4, {}),
    "struts.airfoil": ("naca0012", {}),
    "struts.drag": (1.2, BLUFF),
    "struts.inclination": (30.0, {}),
    "struts.wall": (0.001, {}),
    "struts.thickness": (0.6, BLUFF),
    "struts.material": ("steel", {}),
}


def path_of(key):
    return f"rotor.{key}".replace("struts.", "struts.0.")


def before_and_after(key):
    value, needs = EXAMPLES[key]
    before = h_rotor(BASE).replace(needs)
    return before, before.replace({path_of(key): value})


def with_warnings(action, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return action(*arguments, **keywords), [str(item.message) for item in caught]


@pytest.mark.parametrize(
    "declared",
    [
        pytest.param([EXAMPLES], id="tests/case/test_rotor_keys.py"),
        pytest.param([bands.COMPARED, bands.NOT_COMPARED], id="_trust/bands.py"),
        pytest.param(
            [validated_range.CHECKED, validated_range.NOT_CHECKED], id="_trust/validated_range.py"
        ),
        *(
            pytest.param(
                [WRITTEN[to], NO_PLACE[to], WARNED_OF[to]], id=f"_export/rotor_keys.py-{to}"
            )
            for to in WRITTEN
        ),
    ],
)
def test_each_key_is_declared_once(declared):
    assert sorted(key for group in declared for key in group) == KEYS


def test_the_labels_have_each_unit():
    for key in KEYS:
        table, _, name = key.rpartition(".")
        assert (Strut if table else Rotor).model_fields[name].description, "add it to the docstring"
    lengths = {"arc_radius", "radius", "height", "chord", "tower_diameter", "hub_height"}
    assert {key for key in KEYS if unit(path_of(key)) == "m"} == lengths | {
        "struts.chord",
        "struts.wall",
    }
    assert unit("calm.rotor.chord.values.1") == "m"
    for inner in ("amplitude", "phase", "values.2"):
        assert unit(f"rotor.pitch_cycle.{inner}") == "°"


def test_the_bands_compare_the_keys_that_they_say():
    unlike = {key for key in KEYS if bands.unlikeness(*before_and_after(key)) > 0}
    assert unlike == set(bands.COMPARED)


def test_the_validated_range_checks_the_keys_that_it_says():
    def cautions(case):
        return with_warnings(womba.performance, case, wind=9, tsr=2.5)[1]

    moved = {key for key in KEYS if len({str(cautions(c)) for c in before_and_after(key)}) > 1}
    assert moved == set(validated_range.CHECKED)


@pytest.mark.parametrize("to", WRITTEN)
def test_an_export_writes_or_warns_of_the_keys_that_it_says(to, tmp_path, monkeypatch):
    monkeypatch.setattr("womba._export.workshop._loads_file", lambda *_: {})  # results, and slow
    options = {"ribs": 2} if to == "workshop" else {"wind": 9, "tsr": 3}
    exported = {}

    def export(case):
        """The files for the builder or the other code, and the warnings."""
        if case.rotor not in exported:
            folder = tmp_path / str(len(exported))
            paths, said = with_warnings(womba.export, case, folder, to=to, stations=4, **options)
            # The case and the table of points are womba's own, and an STL's head holds the time.
            files = {
                k: path.read_bytes() for k, path in paths.items() if k not in ("case", "points")
            }
            files |= {k: files[k][80:] for k in files.keys() & {"stl", "rotor"}}
            exported[case.rotor] = files, " ".join(said)
        return exported[case.rotor]

    written, warned = set(), set()
    for key in KEYS:
        (files, _), (changed, said) = map(export, before_and_after(key))
        if f"{path_of(key)} is not in" in said:
            warned.add(key)
        elif changed != files:
            written.add(key)
    assert (written, warned) == (set(WRITTEN[to]), set(WARNED_OF[to]))
