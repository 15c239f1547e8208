"""Raise an input error before a search starts if none of its designs could be evaluated."""

import numpy as np

from womba._case.schema import source_of
from womba._errors import InputError
from womba._search.problem.baseline import locate
from womba._search.problem.evaluation import Evaluator
from womba._search.problem.plan import Plan
from womba._search.problem.space import Space

_DESIGNS_TRIED_FIRST = 500


def refuse_if_no_design_can_work(plan: Plan) -> None:
    """Refuse a case in which every design is bad input, such as energy with no wind given.

    This also compiles the solver once, so that the workers need not each compile it.
    """
    evaluator, space = Evaluator(plan), Space(plan.variables)
    points = space.sample(_DESIGNS_TRIED_FIRST, np.random.default_rng(0))
    designs = np.vstack(
        [space.tidy(np.array([locate(plan).nearest], float)), space.designs(points)]
    )
    refusal = evaluator.refusal(designs[0].tolist())
    if refusal and all(evaluator.refusal(x) for x in np.unique(designs, axis=0).tolist()):
        raise InputError(f"{source_of(plan.case)}: {refusal.removeprefix('the case: ')}")
