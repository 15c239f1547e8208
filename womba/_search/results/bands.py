"""80 % error bands on each checked design's objectives, and on their changes from the baseline.

To propagate the residual error of Cp, a small drag is added, and Δobjective/ΔCp is taken as each
objective's sensitivity. So the error counts in full for energy, reaches a cost through its formula,
and does not affect mass.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats
from womba._search.problem.evaluation import Question, band_model
from womba._search.results.examiner import Examiner
from womba._search.stored.run import Row, design_of
from womba._trust import bands
from womba._trust.bands import DRAGGED, FITTED
from womba._turbine.design import Design


class Bands(NamedTuple):
    """Each is (design, objective), in the objective's unit, and NaN where there is no band.

    `below` and `above` are how far the band reaches from the value. `change` is the half width of
    the band on its difference from the baseline's.
    """

    below: Floats
    above: Floats
    change: Floats


def error_bands(examiner: Examiner, rows: Sequence[Row]) -> Bands:
    """The bands of these designs of the front."""
    run = examiner.run
    errors, names = bands.error_model(run.case.model.preset), list(run.objectives)
    every = [run.baseline.to_dict(), *rows]
    found = _under_members(examiner, every, [*names, "cp", "rpm"], bands.members(errors))
    cp, rpm = found[FITTED][:, -2:].T
    response = found[DRAGGED] - found[FITTED]
    per_cp = np.abs(response[:, :-2]) / np.maximum(np.abs(response[:, -2:-1]), 1e-6)
    values = {member: table[:, :-2] for member, table in found.items()}
    own = np.array([[row[name] for name in names] for row in every], float)
    own[:, [name in examiner.fixed for name in names]] = np.nan
    cases = [design_of(run, row) for row in rows]

    variance, gap = bands.model_spreads(
        own[1:] - own[0], {member: table[1:] - table[0] for member, table in values.items()}
    )
    left = np.array([bands.difference_deviation(run.case, case, errors) for case in cases])
    in_cp = left * (np.abs(cp[0]) + np.abs(cp[1:])) / 2
    variance += (errors.flow_share * gap) ** 2 + (per_cp[1:] * in_cp[:, None]) ** 2

    scales = [
        bands.level_scale(Design(case), np.array([case.operation.design_wind]), rpm[[k]], cp[[k]])
        for k, case in enumerate(cases, 1)
    ]
    refits, gap = (spread[1:] for spread in bands.model_spreads(own, values))
    slope = response[1:, :-2] / bands.PROBE_DRAG
    doubts = bands.CpDoubts(
        0 * own[1:], refits, gap, per_cp[1:] * np.reshape(scales, (-1, 1)), slope
    )
    # Drag that a description leaves out lowers Cp, but it raises a cost.
    with_drag, without = np.abs(doubts.band(errors))
    below, above = np.where(slope > 0, [without, with_drag], [with_drag, without])
    return Bands(below, above, bands.DEVIATIONS * np.sqrt(variance))


def _under_members(
    examiner: Examiner, rows: Sequence[Row], names: list[str], members: list[str]
) -> dict[str, Floats]:
    """These metrics as (design, metric), under each member, whether feasible or not."""
    models = {member: band_model(member) for member in members}
    question = Question(dict.fromkeys(models.values(), names), optional=list(models.values()))
    found = examiner.ask(rows, question)
    return {
        member: np.array(
            [[one.readings[model].values.get(n, np.nan) for n in names] for one in found]
        )
        for member, model in models.items()
    }
