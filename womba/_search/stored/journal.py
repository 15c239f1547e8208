"""The journal, evaluations.csv: append each batch durably, and read it back to resume."""

import csv
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from womba._disk import write_whole
from womba._errors import InputError, warn
from womba._search.problem.plan import Plan
from womba._search.problem.scoring import Outcome
from womba._search.problem.variables import Cell, numbers
from womba._search.problem.variables import cells as variable_cells
from womba._search.stored.tables import csv_bytes, whole_lines
from womba._text.spreadsheet import unguard


class Entry(NamedTuple):
    """A design that was tried. The baseline has no numbers, and a sweep no generations."""

    design: int
    generation: int
    numbers: list[float]
    outcome: Outcome


class Journal:
    """A run's evaluations.csv. `next_design` is the id of the next row."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self._path, self._plan = path, plan
        # On Windows, a spreadsheet locks the file while it is open. New rows then wait here.
        self._waiting = path.with_suffix(".waiting")
        # The rows that `settle` replaced, as the search saw them. A resume replays on those.
        self._unsettled = path.with_suffix(".staged")
        self.next_design = 1 if plan.kind == "sweep" else 0

    def recover(self) -> Iterator[Entry]:
        """Yield the stored entries, or create the file. A truncated last line is removed."""
        self.catch_up()
        header = csv_bytes([self._plan.columns])
        content = self._path.read_bytes() if self._path.exists() else b""
        lines = whole_lines(content).splitlines(keepends=True)
        if lines and lines[0].rstrip() != header.rstrip():
            raise InputError(f"{self._path}: line 1: the columns are not this run's; restore it")
        columns, kept = self._plan.columns, len(lines[0]) if lines else 0
        as_searched = self._as_searched()
        for number, line in enumerate(lines[1:], 2):
            try:
                entry = self._parse(columns, as_searched.get(_id_of(line), line), self.next_design)
            except (ValueError, csv.Error):
                if number == len(lines):
                    break
                mend = "delete it and all the lines after it, and resume again"
                raise InputError(f"{self._path}: line {number}: is damaged; {mend}") from None
            kept += len(line)
            self.next_design += 1
            yield entry
        if kept < len(content):
            warn(f"{self._path}: its last line was cut off; that design is evaluated again")
            os.truncate(self._path, kept)
        if not lines:
            _append(self._path, header)

    def append(
        self,
        generation: int,
        cells: Sequence[Sequence[Cell]],
        outcomes: Sequence[Outcome],
    ) -> None:
        """Add a row for each design, and return once they are on the disk."""
        when = () if self._plan.kind == "sweep" else (generation,)
        rows = (
            (design, *when, *own, *outcome.cells)
            for design, (own, outcome) in enumerate(
                zip(cells, outcomes, strict=True), self.next_design
            )
        )
        self._write(csv_bytes(rows))
        self.next_design += len(outcomes)

    def settle(self, outcomes: Mapping[int, Outcome]) -> None:
        """Give these designs the outcomes that a staged search found for them once it had ended."""
        if not outcomes:
            return
        lines = self._path.read_bytes().splitlines(keepends=True)
        write_whole(self._unsettled, b"".join(lines[1 + design] for design in sorted(outcomes)))
        for design, outcome in outcomes.items():
            entry = self._parse(self._plan.columns, lines[1 + design], design)
            own = variable_cells(self._plan.variables, entry.numbers)
            lines[1 + design] = csv_bytes([[design, entry.generation, *own, *outcome.cells]])
        write_whole(self._path, b"".join(lines))

    def unsettle(self) -> None:
        """Undo `settle`, so that a longer search ends as an unbroken one would."""
        if as_searched := self._as_searched():
            lines = self._path.read_bytes().splitlines(keepends=True)
            write_whole(self._path, b"".join(as_searched.get(_id_of(one), one) for one in lines))
            self._unsettled.unlink()

    def _as_searched(self) -> dict[bytes, bytes]:
        content = self._unsettled.read_bytes() if self._unsettled.exists() else b""
        return {_id_of(line): line for line in content.splitlines(keepends=True)}

    def catch_up(self) -> None:
        """Move any rows from evaluations.waiting into evaluations.csv."""
        if not self._waiting.exists():
            return
        with self._path.open("r+b") as file:
            content = whole_lines(file.read())
            file.truncate(len(content))
        # A crash may have come between moving some of them and removing their file.
        rows = whole_lines(self._waiting.read_bytes()).splitlines(keepends=True)
        last = content.splitlines(keepends=True)[-1:]
        moved = rows.index(last[0]) + 1 if last and last[0] in rows else 0
        _append(self._path, b"".join(rows[moved:]))
        self._waiting.unlink()

    def _write(self, content: bytes) -> None:
        try:
            self.catch_up()
            _append(self._path, content)
        except PermissionError:
            if not self._waiting.exists():
                warn(
                    f"{self._path}: is held by another program; the run goes on, and its rows wait "
                    f"in {self._waiting.name} until you close it"
                )
            _append(self._waiting, content)

    def _parse(self, columns: list[str], line: bytes, expected: int) -> Entry:
        cells = next(csv.reader([line.decode()], strict=True))
        row = dict(zip(columns, map(unguard, cells), strict=True))
        design = int(row["design"])
        if design != expected:
            raise ValueError("out of order")
        values = tuple(float(row[name] or "nan") for name in self._plan.recorded)
        outcome = Outcome(values, float(row["violation"] or "nan"), row["reason"])
        x = numbers(self._plan.variables, row) if design else []
        return Entry(design, int(row.get("generation", 0)), x, outcome)


def _id_of(line: bytes) -> bytes:
    return line.partition(b",")[0]


def _append(path: Path, content: bytes) -> None:
    with path.open("ab") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
