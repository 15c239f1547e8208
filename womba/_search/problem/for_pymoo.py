"""A case's search as a plain pymoo problem."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pymoo.core.problem
from numpy.typing import ArrayLike

from womba._arrays import Floats
from womba._case.schema import Case
from womba._case.source import CaseSource, as_case
from womba._case.study import senses
from womba._errors import InputError, warn
from womba._judgement.assessment import Assessment
from womba._metrics.functions import Functions
from womba._search import pareto
from womba._search.problem.evaluation import Evaluator, Question, Trial
from womba._search.problem.plan import Ranking, make_plan
from womba._search.problem.refusal import refuse_if_no_design_can_work
from womba._search.problem.scoring import Scorer, baseline_question, mean_of_models, models_left_out
from womba._search.problem.space import Space
from womba._search.problem.variables import changes

_ROUNDING = 1e-9  # of a variable's range: this far past a bound is still on it


class Problem(pymoo.core.problem.Problem):
    """The case's search for any pymoo algorithm. It scores a design as `optimize` does.

    Parameters
    ----------
    case : Case, path or dict
        With `[variables]`. It raises `InputError` if no design could be evaluated, as when annual
        energy is an objective and the site has no wind.
    functions : dict, optional
        Metrics of your own, as for `optimize`.

    Notes
    -----
    X has the columns `variables`, in the case's units. A whole number, or a choice's index, is
    rounded to the nearest. F has the columns `objectives`, negated where they are maximised. With
    `search.robust`, it has the gain of each one's mean over the baseline's, negated; with
    "least-gain", its least gain. Without a baseline, it has the means. No check is skipped.

    G has a column for each limit of each constraint, and one more. That last one is -1, or 1 if the
    design is infeasible regardless of the constraints: its rotor cannot stand, it lies outside the
    bounds (it is then evaluated as given, with a warning), or it failed (F is then infinite).

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> problem = womba.Problem(case)
    >>> result = minimize(problem, NSGA2(pop_size=6), ("n_gen", 2), seed=1)
    >>> result.F.shape[1] == len(problem.objectives)
    True
    """

    def __init__(self, case: CaseSource, functions: Functions | None = None) -> None:
        case = as_case(case)
        self._plan = make_plan("optimize", case, functions)
        refuse_if_no_design_can_work(self._plan)
        self._evaluator = Evaluator(self._plan)
        self._scorer = Scorer(self._plan) if not self._plan.robust else self._robust_scorer()
        self._space = space = Space(self._plan.variables)
        self.objectives = senses(case)
        self.variables = [
            name for v in self._plan.variables if v.high > v.low for name in v.columns[: v.size]
        ]
        # Half a step at each end gives the first and last whole numbers their fair share.
        reach = 0.5 * space.whole
        super().__init__(
            n_var=space.dimensions,
            n_obj=len(self.objectives),
            n_ieq_constr=len(self._plan.limits) + 1,
            xl=(space.low - reach)[space.free],
            xu=(space.high + reach)[space.free],
        )

    def design(self, x: ArrayLike) -> Case:
        """The case that one row of X stands for.

        Parameters
        ----------
        x : array_like
            A value for each of `variables`.

        Returns
        -------
        Case

        Examples
        --------
        >>> problem = womba.Problem(case)
        >>> problem.design(problem.xu).rotor.blades
        4
        """
        (numbers,), _ = self._numbers(np.asarray(x, dtype=float).reshape(1, -1))
        return self._plan.case.replace(changes(self._plan.variables, numbers))

    def _ask(self, trials: Sequence[Trial], question: Question) -> list[Assessment]:
        return self._evaluator.batch(trials, question)[0]

    def _robust_scorer(self) -> Scorer:
        (baseline,) = self._ask([Trial(None)], baseline_question(self._plan))
        return Scorer(self._plan, baseline, models_left_out(self._plan, baseline, self._ask))

    def _costs(self, values: Sequence[float]) -> Floats:
        costs, gains = np.array(self._scorer.costs(values)), self._scorer.gains
        if gains and self._plan.ranking is Ranking.MEAN:
            means = costs * pareto.signs(self.objectives)
            return -gains.between(
                mean_of_models(gains.baseline[np.isfinite(gains.baseline).all(axis=1)]), means
            )
        return costs

    def _numbers(self, X: Floats) -> tuple[list[list[float]], list[bool]]:
        """Each design's numbers, and whether it lies outside the bounds."""
        space = self._space
        if X.shape[1] != self.n_var:
            raise InputError(f"X: needs a column for each of {', '.join(self.variables)}")
        slack = _ROUNDING * (self.xu - self.xl)
        outside = ~((self.xl - slack <= X) & (self.xu + slack >= X))
        for column in np.flatnonzero(outside.any(axis=0))[:1]:
            warn(f"X: {self.variables[column]} is outside its bounds, so the design is infeasible")
        values = np.where(space.whole[space.free], np.rint(X), X)
        inside = np.clip(values, space.low[space.free], space.high[space.free])
        designs = np.tile(space.low, (len(X), 1))
        designs[:, space.free] = np.where(outside, values, inside)
        return designs.tolist(), outside.any(axis=1).tolist()

    def _evaluate(self, X: Floats, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = np.full((len(X), self.n_obj), np.inf)
        out["G"] = np.full((len(X), self.n_ieq_constr), np.inf)
        out["G"][:, -1] = 1.0
        designs, outside = self._numbers(X)
        scorer = self._scorer
        for row, found in enumerate(self._ask([Trial(x) for x in designs], scorer.question)):
            values, violation, _reason = scorer.outcome(found)
            if violation < np.inf:
                out["F"][row] = self._costs(values)
                ruled_out = found.collapse or outside[row]
                out["G"][row] = [*scorer.excesses(values), 1.0 if ruled_out else -1.0]
