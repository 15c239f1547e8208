"""Reading and changing a case's data by dotted path, such as `rotor.struts.1.at`."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from womba._errors import InputError

# Keys that say one thing in different ways: setting one clears the others.
ALTERNATIVES = (
    {"chord", "solidity"},
    {"airfoil", "drag"},
    {"weibull", "mean_wind", "record", "histogram"},
)
# Tables whose keys are themselves dotted paths.
_KEYED_BY_PATH = ("variables", "sweep")
_BEFORE_A_PATH = {"ties": 1, "conditions": 2}  # how many keys come before the dotted path
_ENTRY_KEYS = {"min", "max", "points", "symmetric", "choices", "from", "to", "step"}
MAX_DEPTH, _MAX_DIGITS = 40, 300
_LARGEST_WHOLE = 10**_MAX_DIGITS
_LONG_KEY = re.compile(r"""^[ \t\[]*(?:[\w"'-]+ ?\. ?){1000}""", re.MULTILINE)
_LONG_INDEX = re.compile(rf"\d{{{_MAX_DIGITS}}}")
_TOO_DEEP = f"has a key of over {MAX_DEPTH} parts, or values nested as deep; shorten it"
_TOO_LONG = f"has a number of over {_MAX_DIGITS} digits; shorten it"


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """Parse TOML within the limits of `check_size`. A syntax error is left as tomllib's."""
    try:
        # tomllib's memory grows as the square of the number of parts in a dotted key.
        if _LONG_KEY.search(text):
            raise RecursionError
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except RecursionError:
        raise InputError(f"{source}: {_TOO_DEEP}") from None
    except ValueError:  # Python does not convert thousands of digits
        raise InputError(f"{source}: {_TOO_LONG}") from None
    check_size(data, source)
    return data


def check_size(value: Any, source: str, depth: int = 0) -> None:
    """Refuse nesting so deep, or an integer so long, that Python itself would fail on it."""
    if depth > MAX_DEPTH:
        raise InputError(f"{source:.200}: {_TOO_DEEP}")
    is_long = isinstance(value, int) and abs(value) >= _LARGEST_WHOLE
    if is_long or (len(source) > _MAX_DIGITS and _LONG_INDEX.search(source)):
        raise InputError(f"{source:.200}: {_TOO_LONG}")
    if isinstance(value, dict):
        for key, item in value.items():
            name = f"{source}{'.' if depth else ': '}{key}"
            check_size(item, name, depth + str(key).count(".") + 1)
    elif isinstance(value, list | tuple):
        for item in value:
            check_size(item, source, depth + 1)


def plain(value: Any, _within: tuple[int, ...] = ()) -> Any:
    """A copy of `value` made of Python's own numbers, lists and dicts."""
    if type(value) in (float, int, str, bool):
        return value
    if id(value) in _within:
        raise InputError("a dict or a list of the case holds itself; give a copy in its place")
    within = (*_within, id(value))
    if isinstance(value, Mapping):
        return {key: plain(item, within) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item, within) for item in value]
    return value


def split(path: str) -> list[str]:
    """The keys along a path. `variables.rotor.chord.max` is `variables`, `rotor.chord`, `max`."""
    keys = path.replace('"', "").split(".")
    if keys[0] in _BEFORE_A_PATH and len(keys) > (lead := _BEFORE_A_PATH[keys[0]]):
        return [*keys[:lead], ".".join(keys[lead:])]
    if keys[0] not in _KEYED_BY_PATH or len(keys) < 3:
        return keys
    tail = keys[-1:] if keys[-1] in _ENTRY_KEYS and len(keys) > 3 else []
    return [keys[0], ".".join(keys[1 : len(keys) - len(tail)]), *tail]


def nested(one: str, other: str) -> bool:
    """Whether two paths are the same, or one lies within the other."""
    one, other = (f"{path}.".replace(".values.", ".") for path in (one, other))
    return one.startswith(other) or other.startswith(one)


def overlap(one: str, other: str) -> bool:
    """Whether setting one undoes the other."""
    (table, _, key), (other_table, _, other_key) = one.rpartition("."), other.rpartition(".")
    rivals = table == other_table and any({key, other_key} <= keys for keys in ALTERNATIVES)
    return rivals or nested(one, other)


def assign(data: dict[str, Any], path: str, value: Any) -> None:
    """Set `path` in nested dicts and lists, in place. None removes the key."""
    *parents, last = split(path)
    check_size(value, path, len(parents) + 1)
    node: Any = data
    for key in parents:
        node, index = _locate(node, key, path)
        # A table takes the place of a number or a name, as in `operation.rpm.max`.
        if isinstance(node, dict) and not isinstance(node.get(index), dict | list):
            if node.get(index) is not None and last.isdecimal():
                raise InputError(f"{path}: {key} is a single value, not a list; set it whole")
            node[index] = {}
        node = node[index]
    node, index = _locate(node, last, path)
    if value is None:
        if isinstance(node, list) or index in node:
            del node[index]
        return
    for keys in ALTERNATIVES:
        if index in keys:
            for other in keys - {index}:
                node.pop(other, None)
    node[index] = plain(value)


def lookup(data: Mapping[str, Any], path: str) -> Any:
    """The value at `path`, or None where there is none."""
    node: Any = data
    for key in split(path):
        if not isinstance(node, dict | list):
            return None
        node, index = _locate(node, key, path)
        node = node[index] if isinstance(node, list) else node.get(index)
    return node


def _locate(node: Any, key: str, path: str) -> tuple[Any, Any]:
    """The container and the index that `key` means. On a curve, a number indexes `values`."""
    if isinstance(node, dict) and key.isdecimal() and "values" in node:
        node = node["values"]
    if isinstance(node, list):
        if not key.isdecimal() or int(key) >= len(node):
            raise InputError(f"{path}: there is no entry {key}; the list has {len(node)}, from 0")
        return node, int(key)
    if not isinstance(node, dict):
        raise InputError(f"{path}: there is no {key} inside a single value")
    return node, key
