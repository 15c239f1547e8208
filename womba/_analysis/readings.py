"""Describe how a case's polar, outline, wind and generator files were read."""

from collections.abc import Iterator
from contextlib import suppress

from womba._airfoils.coordinates import read_outline
from womba._airfoils.custom import own_polar
from womba._airfoils.outline import as_table
from womba._case.airfoil import along_span
from womba._case.schema import Case
from womba._errors import InputError
from womba._wind.distribution import wind_readings


def readings(case: Case) -> list[str]:
    """A line for each reading of a file and for the wind at the hub, also under each condition.

    A file that cannot be read gets no line. Its error is raised later, by whatever needs it.
    """
    cases = [case, *map(case.under, case.conditions)]
    return list(dict.fromkeys(line for one in cases for line in _lines(one)))


def _lines(case: Case) -> Iterator[str]:
    for table in map(as_table, along_span(case.rotor.airfoil).sections):
        with suppress(InputError):
            yield from own_polar(table).readings if table.polar else ()
            if table.coordinates:
                yield read_outline(table.coordinates).reading
    with suppress(InputError):
        yield from wind_readings(case)
    if (load := case.generator.table) and load.file:
        from womba._case.load_table import read_load_table

        with suppress(InputError):
            yield read_load_table(load.file, load.columns, load.decimal).reading
