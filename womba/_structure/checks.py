"""Run the structural check: every load case and limit, for one rotor and its fluid loads."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from womba._arrays import Floats, one_math_thread
from womba._case.operation import RAD_S_PER_RPM
from womba._structure.assembly import Assembly
from womba._structure.envelope import MOVEMENT
from womba._structure.findings import MAX_MARGIN, Finding, Found, FrameChecks, margin_of
from womba._structure.flow import Flow
from womba._structure.ground import GroundLoads, ground_loads
from womba._structure.load_cases import Turning, parked
from womba._structure.members import Member
from womba._structure.modes import UNBALANCE, Modes
from womba._structure.resonances import Resonances
from womba._structure.response import Response
from womba._structure.samples import (
    Sweep,
    cut_out_sweeps,
    gust_sweep,
    load_loss_sweep,
    running_sweeps,
)

__all__ = [
    "CHECKS",
    "Finding",
    "StructuralCheck",
    "brake_finding",
    "load_loss_finding",
    "slower_findings",
]

LOAD_CASES = ("running", "overspeed", "start-stop", "load loss", "storm", "gust")
CHECKS = (*LOAD_CASES, "fatigue", "buckling", "skin", "deflection", "twist", "whirl", "stability")


def brake_finding(check: str, needed_nm: float, brake_nm: float) -> Finding:
    """Whether the brake can stop the rotor ("brake"), or keep it still ("parking")."""
    margin = margin_of(brake_nm, needed_nm)
    return Finding(check, "brake", 0.0, needed_nm, brake_nm, "N m", margin, "the brake")


def load_loss_finding(assembly: Assembly, flow: Flow) -> Finding:
    """The worst finding of `flow.load_loss` alone. The rotor breaks if its margin is negative."""
    assert flow.load_loss is not None
    return _Checks(assembly, flow, [load_loss_sweep(flow.load_loss)], in_storm=False).worst()


def slower_findings(assembly: Assembly, flow: Flow) -> list[Finding]:
    """The stress and fatigue of running at the slower of two steady speeds."""
    found = _Checks(assembly, flow, running_sweeps(flow.service), in_storm=False).findings
    kept = (one for one in found if one.check in ("running", "fatigue"))
    return [one._replace(where=f"{one.where}, at its slower speed") for one in kept]


@cache
def _keep_freed_memory() -> None:
    """Stop glibc from returning a check's megabytes to the system, since the next needs them.

    It keeps twice the largest block that it has seen freed (see mallopt(3)), so free a large one.
    """
    np.empty(16_000_000, np.uint8)


_Placed = list[tuple[FrameChecks, Found]]


class _Deferred(NamedTuple):
    """Findings that seldom govern, computed only on request or if `least_margin` might govern."""

    check: str
    least_margin: float
    make: Callable[[], _Placed]


class _Checks:
    """The findings of some sweeps. `others` are those made elsewhere."""

    def __init__(
        self,
        assembly: Assembly,
        flow: Flow,
        sweeps: list[Sweep],
        in_storm: bool,
        others: Sequence[Finding] = (),
    ) -> None:
        self.assembly, self._flow = assembly, flow
        self.top_speed = max(float(sweep.speeds.max()) for sweep in sweeps)  # rad/s
        _keep_freed_memory()
        with one_math_thread():
            self._response = Response(assembly, flow, sweeps)
            turning = Turning(self._response)
            if in_storm:
                for cases, storm in zip(turning.worst, parked(assembly, flow), strict=True):
                    cases["storm"] = storm
            self._frames = [FrameChecks(turning, k, cases) for k, cases in enumerate(turning.worst)]
            self._found = [(frame, found) for frame in self._frames for found in frame.found()]
            self._deferred = [
                _Deferred("buckling", frame.least_column_margin, partial(_column, frame))
                for frame in self._frames
            ] + list(self._stability())
        turning.release()
        rpm = self.top_speed / RAD_S_PER_RPM
        self._others = [
            *(
                Finding("stability", "blade", at, rpm, 0.0, "rpm", -1.0, why)
                for at, why in assembly.flaws[-1:]
            ),
            *others,
        ]

    @cached_property
    def findings(self) -> list[Finding]:
        """For each check, the worst of the blade, of each strut and of the shaft."""
        worst: dict[tuple[int, str, int], Finding] = {}
        self._compute_deferred(None, math.inf)
        for frame, found in self._found:
            member, finding = frame.worded(found)
            key = CHECKS.index(found.check), member.name, member.number * (member.name == "strut")
            if key not in worst or finding.margin < worst[key].margin:
                worst[key] = finding
        if self.assembly.flaws:
            worst.pop((CHECKS.index("stability"), "blade", 0), None)
        own = [worst[key] for key in sorted(worst)]

        def adds(other: Finding) -> bool:
            alike = (one for one in own if one[:2] == other[:2] and one.check != "stability")
            return all(other.margin < one.margin for one in alike)

        return own + list(filter(adds, self._others))

    def worst(self, check: str | None = None) -> Finding:
        """The finding of least margin: of one check, or of all."""
        margins = (found.margin for _, found in self._found if check in (None, found.check))
        self._compute_deferred(check, min(margins, default=math.inf))
        own = [pair for pair in self._found if check in (None, pair[1].check)]
        candidates = [finding for finding in self._others if check in (None, finding.check)]
        if own:
            frame, found = min(own, key=lambda pair: pair[1].margin)
            candidates.append(frame.worded(found)[1])
        return min(candidates, key=lambda finding: finding.margin)

    def _compute_deferred(self, check: str | None, margin: float) -> None:
        """Compute the deferred findings, of one check or all, that may be below `margin`."""
        for one in [one for one in self._deferred if check in (None, one.check)]:
            if not one.least_margin > margin:
                with one_math_thread():
                    self._found += one.make()
                self._deferred.remove(one)

    def _stability(self) -> Iterator[_Deferred]:
        """Find the speeds at which spin cancels a mode's stiffness.

        The modes are those with all blades moving alike, and those that bend the shaft. `whirl` is
        the latter, with the frequency at the low end of its tolerance.
        """
        modes = self.assembly.modes
        meeting = modes.driven.meeting()
        wanted = [("stability", 0, int(meeting[0].argmin()))]
        if self.assembly.shaft:
            first = int(meeting[UNBALANCE].argmin())
            of_shaft = np.where(modes.shaft_shares(UNBALANCE) > 0.5, meeting[UNBALANCE], np.inf)
            wanted += [("stability", UNBALANCE, mode) for mode in {first, int(of_shaft.argmin())}]
            wanted.append(("whirl", UNBALANCE, first))
        for check, order, mode in wanted:
            low = 1 - self.assembly.case.structure.frequency_tolerance * (check == "whirl")
            speeds = self.top_speed, low * math.sqrt(meeting[order, mode])
            rpm, limit = (speed / RAD_S_PER_RPM for speed in speeds)
            if (margin := margin_of(limit**2, rpm**2)) < MAX_MARGIN:
                found = Found(check, 0, rpm, limit, "rpm", margin)
                yield _Deferred(
                    check,
                    margin,
                    partial(_locate_instability, self._frames, modes, order, mode, found),
                )


def _column(frame: FrameChecks) -> _Placed:
    return [(frame, found) for found in frame.column()]


def _locate_instability(
    frames: list[FrameChecks], modes: Modes, order: int, mode: int, found: Found
) -> _Placed:
    """Locate a stability finding at the place that its mode strains most."""
    energies = modes.strained(modes.driven.shapes[order, :, mode])
    number = int(np.argmax([energy.sum() for energy in energies]))
    frame = frames[number].frame
    whirls = frame.members[0].name == "shaft" and order == UNBALANCE
    verbs = ("whirls", "may whirl") if whirls else ("gives way to spin", "may give way")
    shown = float(f"{found.limit:.3g}")  # as the table's own column has it
    how = f", {verbs[found.check == 'whirl']} at {shown:,.0f} rpm"
    end = 2 * int((energies[number] / frame.lengths).argmax())
    return [(frames[number], found._replace(end=end, how=how))]


class StructuralCheck(_Checks):
    """All the checks of one rotor. `others` are findings made elsewhere, such as the brake's."""

    def __init__(self, assembly: Assembly, flow: Flow, others: Sequence[Finding] = ()) -> None:
        service = flow.service
        self.speeds = service.speeds  # running, in rad/s
        self.running_share = float(service.year_shares.sum())  # of the year
        sweeps = running_sweeps(service) + cut_out_sweeps(
            service, assembly.case.structure.overspeed
        )
        sweeps += [gust_sweep(service, flow.gust)] if flow.gust else []
        sweeps += [load_loss_sweep(flow.load_loss)] if flow.load_loss else []
        super().__init__(assembly, flow, sweeps, True, others)

    @property
    def load_cases(self) -> list[str]:
        """The names in `LOAD_CASES` that apply to this rotor."""
        return list(self._frames[0].cases)

    @cached_property
    def ground(self) -> GroundLoads:
        """The loads on the mast and the footing."""
        return ground_loads(self.assembly, self._flow)

    @cached_property
    def resonances(self) -> Resonances:
        """The harmonics and the modes that they load."""
        with one_math_thread():
            return Resonances(self._response)

    @property
    def resonance_margin(self) -> float:
        """The least relative error in a frequency that would cause a resonance while running."""
        return self.resonances.margin

    def values(self, check: str) -> list[float]:
        """That check's value for each member."""
        self._compute_deferred(check, math.inf)
        every: list[Found | Finding] = [*(found for _, found in self._found), *self._others]
        return [found.value for found in every if found.check == check]

    @property
    def deflection_m(self) -> float:
        """The greatest movement of any point under any load."""
        return max(float(frame.worst.extremes[:, MOVEMENT].max()) for frame in self._frames)

    def envelope(self, name: str, load_case: str | None = None) -> list[tuple[Member, Floats]]:
        """The members of that name, with the greatest stress in Pa at each beam's start and end."""
        found: list[tuple[Member, Floats]] = []
        for checks in self._frames:
            by_member = np.split(checks.stress(load_case), 2 * checks.frame.first_beam[1:-1])
            found += zip(checks.frame.members, by_member, strict=True)
        return [(member, stress) for member, stress in found if member.name == name]

    @property
    def collapse(self) -> Finding | None:
        """The finding by which the rotor cannot stand, so that its other figures mean little."""
        self._compute_deferred("stability", 0.0)
        failed = any(found.check == "stability" and found.margin < 0 for _, found in self._found)
        return self.worst("stability") if failed or self.assembly.flaws else None
