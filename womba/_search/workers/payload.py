"""Pickle the evaluator for a worker, and run a batch of designs there."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import cloudpickle

import womba
from womba._errors import InputError
from womba._judgement.assessment import Assessment
from womba._search.problem.evaluation import Evaluator, Question, Trial


def pack(evaluator: Evaluator) -> bytes:
    """The evaluator, with its files and the user's functions."""
    try:
        with _own_modules_by_value(list(evaluator.functions.values())):
            return bytes(cloudpickle.dumps(evaluator))
    except Exception as error:
        mend = "keep open files and locks out of it, or use jobs=1"
        raise InputError(f"functions: cannot be sent to a worker ({error}); {mend}") from None


@contextmanager
def _own_modules_by_value(functions: list[Any]) -> Iterator[None]:
    """Send the code of a function whose module is not installed: a cluster may not have it."""
    modules = {sys.modules.get(getattr(f, "func", f).__module__) for f in functions}
    own = [
        module
        for module in modules
        if (file := getattr(module, "__file__", None))
        and not file.startswith((sys.prefix, sys.base_prefix))
        and getattr(module, "__name__", "") not in cloudpickle.list_registry_pickle_by_value()
    ]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


_unpacked: dict[str, Evaluator] = {}
_one_at_a_time = threading.Lock()


def run_batch(
    version: str, token: str, package: bytes, designs: Sequence[Trial], question: Question
) -> tuple[list[Assessment], list[str]] | None:
    """In a worker: evaluate a batch, or return None to ask for the evaluator."""
    if version != womba.__version__:
        raise InputError(f"a worker has womba {womba.__version__}; install {version} there")
    with _one_at_a_time:
        if token not in _unpacked:
            if not package:
                return None
            _unpacked.clear()
            _unpacked[token] = cloudpickle.loads(package)
        return _unpacked[token].batch(designs, question)
