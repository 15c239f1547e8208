"""The public `check` and `modes`: the structural check and natural frequencies, as tables."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from womba import _notebook as notebook
from womba._case.fields import MAX_RPM
from womba._case.operation import RAD_S_PER_RPM
from womba._case.source import CaseSource, as_case
from womba._errors import InputError, warn
from womba._metrics.overall import OverallCheck
from womba._structure.campbell import natural_modes
from womba._structure.checks import Finding
from womba._turbine.design import Design
from womba._words import safety as words

_MAX_SPEEDS = 1000
_COLUMNS = [name for name in Finding._fields if name != "model"]  # the last is the condition


class CheckTable(pd.DataFrame):
    """A table of findings that a notebook shows formatted. Derived tables are plain DataFrames."""

    def _repr_html_(self) -> str | None:
        if list(self.columns) not in (_COLUMNS, _COLUMNS[:-1]) or "verdict" not in self.attrs:
            return super()._repr_html_()  # type: ignore[misc]
        findings = sorted((Finding(*row) for row in self.to_numpy()), key=lambda one: one.margin)
        headings = ["check", "margin", "value", "limit", "where"]
        rows = [[cells[key] for key in headings] for cells in map(words.cells, findings)]
        failed = [k for k, finding in enumerate(findings) if finding.margin < 0]
        first, *remarks = self.attrs["verdict"]
        table = notebook.table(headings, rows, words=(0, 4), marked=failed)
        return notebook.block(first, table, notebook.paragraphs(remarks))


def check(case: CaseSource) -> pd.DataFrame:
    """Check a rotor's strength, fatigue life and stiffness. docs/structure.md has each check.

    Parameters
    ----------
    case : Case, path or dict
        The rotor, with its structure, site and speeds.

    Returns
    -------
    pandas.DataFrame
        A row for each `check` and `member`, at its worst place. `value` and `limit` are in `unit`.
        `margin` is the share by which the load may grow, and a negative one fails. `at` is a
        fraction of the rotor's height: for a strut, that of its joint with the blade. `where`
        names the place in words. If the case has conditions, each row is the worst of them, and
        `condition` names it; "" is the case itself. `attrs["verdict"]` has the sentences that
        `womba check` prints.

    Examples
    --------
    >>> table = womba.check(case)
    >>> bool(table.margin.min() > 0)
    True
    """
    overall = OverallCheck.of(as_case(case))
    table = CheckTable(findings_table(overall))
    table.attrs["verdict"] = [*words.verdict(overall), words.on_the_ground(overall)]
    return table


def findings_table(overall: OverallCheck) -> pd.DataFrame:
    """The table of `check`."""
    table = pd.DataFrame(overall.findings, columns=list(Finding._fields))
    has = {"condition": bool(overall.design.case.conditions), "model": len(overall.models) > 1}
    return table[[name for name in table if has.get(str(name), True)]]


def modes(case: CaseSource, rpm: ArrayLike = 0.0) -> pd.DataFrame:
    """The lowest natural modes of blades, struts and shaft together, seen from the turning rotor.

    Parameters
    ----------
    case : Case, path or dict
        The rotor and its structure.
    rpm : float or array
        The speeds, in revolutions a minute. 0 is parked.

    Returns
    -------
    pandas.DataFrame
        A row for each `rpm` and `mode`, lowest first, with its `frequency_hz` and its `kind`, such
        as "flatwise" or "shaft bending". A mode that spin has softened to nothing has a frequency
        of 0: the rotor fails at that speed.

    Examples
    --------
    >>> womba.modes(case, rpm=[0, 200]).query("mode == 1").kind.tolist()
    ['strut', 'strut']
    """
    try:
        speeds = np.asarray(rpm, dtype=float).ravel()
    except (TypeError, ValueError):
        speeds = np.array([math.nan])
    if not ((speeds >= 0) & (speeds <= MAX_RPM)).all() or len(speeds) > _MAX_SPEEDS:
        raise InputError(f"rpm: must be up to {_MAX_SPEEDS} numbers from 0 to {MAX_RPM:g}")
    design = Design(as_case(case))
    table = modes_table(design, speeds.tolist())
    for flaw in design.assembly.flaws:
        warn(f"these modes assume supports that this rotor lacks: {flaw.reason}")
    if len(lost := table.rpm[table.frequency_hz == 0]):
        warn(f"the rotor cannot stand at {lost.min():g} rpm: spin overcomes its stiffness")
    return table


def modes_table(design: Design, speeds: list[float]) -> pd.DataFrame:
    """The table of `modes`."""
    rows = [
        (rpm, number, *mode)
        for rpm in speeds
        for number, mode in enumerate(natural_modes(design.assembly, rpm * RAD_S_PER_RPM), 1)
    ]
    return pd.DataFrame(rows, columns=["rpm", "mode", "frequency_hz", "kind"])
