"""What a verdict says, before any of it is put into words."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from womba._case.schema import Case
from womba._judgement.assessment import Assessment, Breach, Limit
from womba._judgement.gains import Change

if TYPE_CHECKING:
    from womba._metrics.overall import OverallCheck


class Yardstick(Enum):
    """What a run's designs can be measured against."""

    BASELINE = auto()
    INFEASIBLE_BASELINE = auto()
    NOTHING = auto()  # `baseline = false`, or a baseline that could not be evaluated
    UNLIKE_CONDITIONS = auto()  # a sweep over winds or models


class Edit(NamedTuple):
    """A variable's cells in the baseline and in the design, and the bounds that it reaches."""

    path: str
    before: list[Any]
    after: list[Any]
    is_choice: bool
    bounds: list[str]  # "min", "max" or both


class Price(NamedTuple):
    """The design that is best in `metrics`, and each objective's value here and there."""

    design: int
    metrics: list[str]
    moves: dict[str, tuple[float, float]]
    fails: bool


class Structure(NamedTuple):
    """A design's check under every condition and credible model; or else the error."""

    check: "OverallCheck | None"
    error: str = ""

    @property
    def holds(self) -> bool:
        """Whether it passes under every one."""
        return self.check is not None and self.check.holds

    @property
    def holds_under_own_model(self) -> bool:
        """Whether only another model can have failed it."""
        return self.check is not None and self.check.own.holds


class OffPeak(NamedTuple):
    """Objectives at a best speed that the generator need not allow, and what it really yields.

    `output` is a metric, with the baseline's value `before` (or NaN) and the design's `after`.
    """

    objectives: list[str]
    output: str
    before: float
    after: float

    @property
    def loses(self) -> bool:
        """Whether the design yields less than the baseline."""
        return self.after < self.before


@dataclass
class Decision:
    """A run's answer. If the status is "infeasible", `design` is the nearest, and `fault` why."""

    status: str
    design: int
    case: Case
    yardstick: Yardstick
    is_sweep: bool
    is_finished: bool
    is_robust: bool
    shows_means: bool
    asks_of_structure: bool = True  # a sweep may not
    asks_of_start: bool = False
    limits: list[Limit] = field(default_factory=list)  # those of a choice, beside the constraints
    weights: dict[str, float] = field(default_factory=dict)
    fault: Assessment | None = None
    structure: Structure | None = None
    broken: dict[str, Assessment] = field(default_factory=dict)  # by credible model
    edits: list[Edit] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    off_peak: OffPeak | None = None
    prices: list[Price] = field(default_factory=list)
    baseline_fault: Assessment | None = None
    sound_alternative: int | None = None  # for a design that fails: one that does not
    lost_on_finer_mesh: list[str] = field(default_factory=list)  # objectives whose gain is
    broken_on_finer_mesh: list[Breach] = field(default_factory=list)
    passed_over: tuple[int, Change] | None = None  # a gain that a credible model denies
    is_in_doubt: bool = False  # whether a robust search would answer better
    baseline_scores_more: bool = False  # by the weights, though it is not among the designs
    undecided: int = 0  # of an unfinished run: the designs that await a skipped check

    @property
    def breaks(self) -> bool:
        """Whether it fails a structural check that the run asks about."""
        return self.asks_of_structure and self.structure is not None and not self.structure.holds

    @property
    def is_ruled_out(self) -> bool:
        """Whether it must not be built."""
        return self.breaks or bool(self.broken)
