"""Write designs/ID.toml: a complete case file for each design on a run's front."""

import re
import uuid
from collections.abc import Callable

from womba._case import paths
from womba._case.saving import case_text
from womba._case.schema import as_data
from womba._disk import write_whole
from womba._judgement.assessment import BASELINE
from womba._search.stored.run import Row, StoredRun, design_of


def write_designs(run: StoredRun, rows: list[Row]) -> None:
    """Write these rows' designs, and remove those of an earlier front."""
    folder = run.folder / "designs"
    folder.mkdir(exist_ok=True)
    named = {str(row["design"]): row for row in rows}
    for path in folder.glob("*.toml"):
        if path.stem.isdecimal() and path.stem not in named:
            path.unlink()
    quick = _template_formatter(run, rows)
    for name, row in named.items():
        text = quick(row) if quick and row["design"] != BASELINE else _text(run, row)
        # These files can be regenerated, so skip the slow fsync.
        write_whole(folder / f"{name}.toml", text.encode(), sync=False)


def _text(run: StoredRun, row: Row) -> str:
    return case_text(as_data(design_of(run, row)), run.folder / "designs", "../files")[0]


def _template_formatter(run: StoredRun, rows: list[Row]) -> Callable[[Row], str] | None:
    """A fast formatter that fills one TOML template, or None if designs differ beyond numbers.

    A front can hold thousands of designs. Validating and formatting each would take as long as
    solving it.
    """
    first = next((row for row in rows if row["design"] != BASELINE), None)
    if first is None or run.case.ties or any(variable.choices for variable in run._variables):
        return None
    data, mark, columns = as_data(design_of(run, first)), uuid.uuid4().hex, list[str]()
    for variable in run._variables:
        gaps = [f"{mark}{len(columns) + k}" for k in range(len(variable.columns))]
        columns += variable.columns
        if variable.points:
            paths.assign(data, f"{variable.path}.values", gaps)
        else:
            paths.assign(data, variable.path, gaps[0])
    text = case_text(data, run.folder / "designs", "../files")[0]
    pieces = re.split(f'"{mark}(\\d+)"', text)
    kinds = {name: int if v.whole else float for v in run._variables for name in v.columns}
    order = [(columns[int(k)], kinds[columns[int(k)]]) for k in pieces[1::2]]

    def filled(row: Row) -> str:
        pieces[1::2] = [repr(kind(row[name])) for name, kind in order]
        return "".join(pieces)

    return filled
