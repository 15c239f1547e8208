"""The model variants under which a design is cross-checked.

Four models count as *credible*: the case's own; its *twin*, which uses the other flow model
(streamtubes or actuator cylinder); and its own with the pitch a little higher and a little lower.
A `Variant` is a function that returns a case under another model, so it applies to any design.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from womba._case.fields import as_given
from womba._case.model import ALIASES, MAX_SLICES, MAX_STREAMTUBES, Model
from womba._case.schema import Case
from womba._case.twins import PITCH_VARIANTS, twin_model

Variant = Callable[[Case], Case]

OWN_MODEL, FINER_MESH = "as searched", "finer mesh"
UNNAMED_MODEL = "a credible model"  # for a stored worst value, whose model is not on record
_MESH_KEYS = {"slices", "streamtubes"}
_LARGEST_OFFSET_DEG = 45.0


def credible_models(case: Case) -> dict[str, Variant]:
    """The three credible models other than the case's own, by their names in checks.csv."""
    return {
        twin_model(case.model).preset: partial(_changed, _twin, None),
        **{name: partial(_changed, _pitched, angle) for name, angle in PITCH_VARIANTS.items()},
    }


def further_models(case: Case, presets: Sequence[str]) -> dict[str, Variant]:
    """A mesh twice as fine, and each of `presets` that is not already a credible model.

    They are shown for information. The name "default" selects both of its flow models.
    """
    names = [ALIASES.get(name, name) for name in presets]
    if "default" in presets:
        names.insert(0, ALIASES["default-cylinder"])
    own, credible = case.model.model_dump(exclude=_MESH_KEYS), credible_models(case)
    others = {
        name: partial(_changed, _preset, name)
        for name in names
        if name not in credible and Model(preset=name).model_dump(exclude=_MESH_KEYS) != own
    }
    return {FINER_MESH: partial(_changed, _finer, None), **others}


def _changed(change: Callable[..., Model], setting: object, case: Case) -> Case:
    """Only the model changes, so the rest of the case is not validated again."""
    model = _cached(change, setting, case.model, frozenset(case.model.model_fields_set))
    ties = {path: text for path, text in case.ties.items() if not path.startswith("model.")}
    return case.model_copy(update={"model": model, "ties": ties})


@lru_cache(maxsize=64)
def _cached(
    change: Callable[..., Model], setting: object, model: Model, _keys_set: frozenset[str]
) -> Model:
    """Equal models may differ in which keys the user set, so those are part of the cache's key."""
    return change(model, setting)


def _twin(model: Model, _: None) -> Model:
    return twin_model(model)


def _pitched(model: Model, degrees: float) -> Model:
    offset = min(max(model.pitch_offset + degrees, -_LARGEST_OFFSET_DEG), _LARGEST_OFFSET_DEG)
    return Model.model_validate(as_given(model) | {"pitch_offset": offset})


def _finer(model: Model, _: None) -> Model:
    slices, tubes = min(2 * model.slices, MAX_SLICES), min(2 * model.streamtubes, MAX_STREAMTUBES)
    return Model.model_validate(as_given(model) | {"slices": slices, "streamtubes": tubes})


def _preset(model: Model, name: str) -> Model:
    mesh = {key: getattr(model, key) for key in model.model_fields_set & _MESH_KEYS}
    return Model.model_validate({"preset": name, **mesh})
