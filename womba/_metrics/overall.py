"""The structural check under every condition and model at once. It alone says "holds"."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Self

from womba._case.schema import Case
from womba._metrics.scores import Scores
from womba._trust.credible import OWN_MODEL, credible_models
from womba._turbine.design import Design

if TYPE_CHECKING:
    from womba._structure.checks import Finding
    from womba._structure.ground import GroundLoads


class OverallCheck:
    """One design's check under each of its conditions, and under each model of `by_model`."""

    def __init__(self, by_model: Mapping[str, Scores]) -> None:
        self._scores, self.models = by_model[OWN_MODEL], list(by_model)
        self.design = self._scores.design
        self._designs = {
            (condition, "" if model == OWN_MODEL else model): scores.at(condition).design
            for model, scores in by_model.items()
            for condition in ("", *self.design.case.conditions)
        }

    @classmethod
    def of(cls, case: Case, in_a_run: bool = False) -> Self:
        """Under the case's own model and, for a design of a run, every credible one."""
        own, others = Scores(case), credible_models(case) if in_a_run else {}
        return cls({OWN_MODEL: own} | {name: own.under(one) for name, one in others.items()})

    @cached_property
    def own(self) -> "OverallCheck":
        """The same, under the case's own model alone."""
        return OverallCheck({OWN_MODEL: self._scores})

    @property
    def conditions(self) -> dict[str, Design]:
        """The design under each condition, with its own model. The name "" is the case itself."""
        return {name: design for (name, model), design in self._designs.items() if not model}

    @cached_property
    def worst(self) -> "Finding":
        """The finding of least margin. Of equals, the case's own."""
        found = (
            design.check.worst()._replace(condition=condition, model=model)
            for (condition, model), design in self._designs.items()
        )
        return min(found, key=lambda finding: finding.margin)

    @property
    def holds(self) -> bool:
        """Whether every check passes."""
        return self.worst.margin >= 0

    @property
    def governing(self) -> Design:
        """The design under the condition and model of `worst`."""
        return self._designs[self.worst.condition, self.worst.model]

    @cached_property
    def findings(self) -> list["Finding"]:
        """Each check of each member, under the condition and model that are worst for it."""
        worst: dict[object, Finding] = {}
        for (condition, model), design in self._designs.items():
            seen = Counter[object]()
            for one in design.check.findings:
                seen[kind := (one.check, one.member, one.at * (one.member == "strut"))] += 1
                if (key := (kind, seen[kind])) not in worst or one.margin < worst[key].margin:
                    worst[key] = one._replace(condition=condition, model=model)
        return list(worst.values())

    @cached_property
    def ground(self) -> "GroundLoads":
        """Each load on the mast at its greatest over the conditions, under the own model."""
        every = [design.check.ground for design in self.conditions.values()]
        resonant = max(every, key=lambda one: one.running_torque_nm).torque_is_resonant
        greatest = type(every[0])._make(max(loads) for loads in zip(*every, strict=True))
        return greatest._replace(torque_is_resonant=resonant)
