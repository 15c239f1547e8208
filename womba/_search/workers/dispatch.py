"""Send batches of designs to this process, a pool of local processes, or a cluster."""

import time
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from itertools import pairwise
from typing import Any, Protocol

import joblib
import numpy as np

import womba
from womba._judgement.assessment import Assessment, Cause, Failure
from womba._search.problem.evaluation import MAX_WARNINGS, Evaluator, Question, Trial, failed
from womba._search.workers.payload import pack, run_batch
from womba._search.workers.processes import Processes

# With `jobs` unset, processes start only if this many seconds of work remain, as they take a second
# or two to start. To estimate that, we time batches that double until one takes `_TIMING_S`.
_WORTH_PROCESSES_S = 4.0
_TIMING_S = 0.1


class Pool(Protocol):
    """Somewhere to send calls of `run_batch`. A call that kills its worker is a BrokenExecutor."""

    size: int

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]": ...
    def result(self, future: "Future[Any]") -> Any: ...
    def recover(self) -> None: ...
    def close(self) -> None: ...


class Workers:
    """Evaluates designs, with the same results wherever it does so.

    If `jobs` is None, it chooses the number of processes. `on_warning` gets each warning once. With
    `quiet`, it gets only those from `aloud`, and `held_back` says whether others were dropped.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        jobs: int | None,
        cluster: Pool | None,
        on_warning: Callable[[str], None],
        quiet: bool = False,
    ) -> None:
        self.held_back, self._quiet = False, quiet
        self.evaluator = evaluator
        self._expected = 0
        self._jobs = jobs or joblib.cpu_count()
        self._undecided = jobs is None and cluster is None and self._jobs > 1
        self._pool = cluster
        self._on_warning = on_warning
        self._warnings: set[str] = set()
        self._trial_size = 1
        self._starting: list[Future[Any]] = []
        self._token, self._package = uuid.uuid4().hex, b""

    @property
    def size(self) -> int:
        """How many designs can be evaluated at once."""
        return self._pool.size if self._pool else self._jobs

    def start(self, expected: int, widest_batch: int) -> None:
        """Get ready for about `expected` more designs. Processes start in the background."""
        self._expected = expected
        self._jobs = max(min(self._jobs, widest_batch), 1)
        if self._pool is None and not self._undecided and self._jobs > 1 and expected:
            self._pool = Processes(self._jobs)
            # Built-in metrics cannot crash a process, so evaluate here while the workers start.
            own_only = not self.evaluator.functions
            calls = [
                self._submit([Trial(None)] * own_only, self.evaluator.warm_up, True)
                for _ in range(self._jobs)
            ]
            self._starting = calls if own_only else []

    def aloud(self, design: Trial, question: Question) -> Assessment:
        """Evaluate one design in this process, and pass on its warnings."""
        return self._take(self.evaluator.batch([design], question), aloud=True)[0]

    def evaluate(self, designs: Sequence[Trial], question: Question) -> list[Assessment]:
        """The designs' assessments, in order."""
        assessments: list[Assessment] = []
        while len(assessments) < len(designs) and self._waiting():
            assessments += self._timed(designs[len(assessments) :][: self._trial_size], question)
        rest = designs[len(assessments) :]
        if self._pool is None or not rest:
            return assessments + self._take(self.evaluator.batch(rest, question))
        batches = _batches(rest, self._pool.size, even=not self.evaluator.functions)
        for batch, found in zip(batches, self._gather(batches, question), strict=True):
            assessments += self._one_by_one(batch, question) if found is None else found
        return assessments

    def close(self) -> None:
        """Let the workers go."""
        if self._pool is not None:
            self._pool.close()

    def _waiting(self) -> bool:
        """Whether processes may yet be started, or are starting."""
        return self._undecided or not all(call.done() for call in self._starting)

    def _timed(self, lot: Sequence[Trial], question: Question) -> list[Assessment]:
        began = time.perf_counter()
        assessments = self._take(self.evaluator.batch(lot, question))
        seconds = time.perf_counter() - began
        self._expected -= len(lot)
        if seconds < _TIMING_S and len(lot) == self._trial_size:
            self._trial_size *= 2
        elif self._undecided and seconds * self._expected > _WORTH_PROCESSES_S * len(lot):
            self._undecided = False
            self.start(self._expected, self._jobs)
        return assessments

    def _submit(
        self, batch: Sequence[Trial], question: Question, with_package: bool
    ) -> "Future[Any]":
        assert self._pool is not None
        self._package = self._package or pack(self.evaluator)
        package = self._package if with_package else b""
        return self._pool.submit(
            run_batch, womba.__version__, self._token, package, batch, question
        )

    def _gather(
        self, batches: list[Sequence[Trial]], question: Question
    ) -> list[list[Assessment] | None]:
        """Each batch's assessments, or None if a worker died. No call is left running.

        A worker is sent the evaluator, with all its files, only when it turns out to lack it.
        """
        assert self._pool is not None
        found: list[list[Assessment] | None] = [None] * len(batches)
        wanted = list(range(len(batches)))
        for with_package in (False, True):
            calls = {}
            with suppress(BrokenExecutor):
                for k in wanted:
                    calls[k] = self._submit(batches[k], question, with_package)
            wanted = []
            for k, call in calls.items():
                with suppress(BrokenExecutor):
                    if (result := self._pool.result(call)) is None:
                        wanted.append(k)
                    else:
                        found[k] = self._take(result)
        if None in found and any(batches):
            self._pool.recover()
            if self._gather([[]], question) == [None]:
                raise ChildProcessError("worker processes do not start; use one job")
        return found

    def _one_by_one(self, designs: Sequence[Trial], question: Question) -> list[Assessment]:
        """After a worker has died: find the design that kills it, if there is one."""
        crashed = [failed(question, Failure(Cause.CRASH))]
        return [(self._gather([[design]], question)[0] or crashed)[0] for design in designs]

    def _take(
        self, result: tuple[list[Assessment], list[str]], aloud: bool = False
    ) -> list[Assessment]:
        for message in result[1]:
            if self._quiet and not aloud:
                self.held_back = True
            elif message not in self._warnings and len(self._warnings) < MAX_WARNINGS:
                self._warnings.add(message)
                self._on_warning(message)
        return result[0]


def _batches(designs: Sequence[Trial], workers: int, even: bool) -> list[Sequence[Trial]]:
    """A batch for each worker. If run times are not `even`, small extra batches balance them."""
    first = 1.0 if even else 0.85
    edges = np.r_[np.linspace(0, first, workers + 1), np.linspace(first, 1, 2 * workers + 1)]
    cuts = np.unique(np.rint(edges * len(designs)).astype(int))
    return [designs[start:end] for start, end in pairwise(cuts)]
