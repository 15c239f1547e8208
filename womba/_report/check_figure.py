"""The figure of `womba check`: the stress along each member, and the Campbell diagram."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from womba._analysis.safety import modes_table
from womba._case.operation import RAD_S_PER_RPM
from womba._metrics.overall import OverallCheck
from womba._report.style import COLOURS, new_figure
from womba._structure.checks import LOAD_CASES, StructuralCheck
from womba._structure.modes import HARMONICS
from womba._turbine.design import Design
from womba._words.safety import cells

_STRUT_LINES = ("-", ":", "-.")
_SPEEDS = 25
_KINDS = ("flatwise", "edgewise", "torsion", "strut", "shaft bending", "shaft torsion")


def check_figure(overall: OverallCheck) -> Figure:
    """Panels of the blade, any struts and shaft, and the modes, in the governing condition."""
    design, worst = overall.governing, overall.worst
    check = design.check
    names = [name for name in ("blade", "strut", "shaft") if check.envelope(name)]
    figure, axes = new_figure(*((2, 2) if len(names) == 3 else (1, len(names) + 1)))
    for ax, name in zip(axes, names, strict=False):
        _draw_envelope(ax, check, name)
    _draw_campbell(axes[-1], design)
    outcome, where = "holds" if overall.holds else "fails", cells(worst)["where"]
    figure.suptitle(
        f"The rotor {outcome}: margin {worst.margin:+.2f} in {worst.check} ({where})", wrap=True
    )
    figure.set_figheight(figure.get_figheight() + 0.6)
    return figure


def _draw_envelope(ax: Any, check: StructuralCheck, name: str) -> None:
    height = check.assembly.case.rotor.height
    for load_case, ink in zip(LOAD_CASES, COLOURS, strict=False):
        if load_case not in check.load_cases:
            continue
        for k, (member, stress) in enumerate(check.envelope(name, load_case)):
            along = np.append(0, member.lengths.cumsum()) if name == "strut" else member.at * height
            line = _STRUT_LINES[member.number % len(_STRUT_LINES)] if name == "strut" else "-"
            label = None if k else load_case
            ax.plot(along.repeat(2)[1:-1], stress / 1e6, line, color=ink, label=label)
    limits = {f.limit for f in check.findings if (f.check, f.member) == ("running", name)}
    for k, limit in enumerate(limits):
        ax.axhline(
            limit, color="black", linestyle="--", linewidth=1, label=None if k else "allowable"
        )
    if name == "strut":
        for number in sorted({member.number for member, _ in check.envelope(name)})[:3]:
            line = _STRUT_LINES[number % len(_STRUT_LINES)]
            ax.plot([], [], line, color=COLOURS[-1], label=f"strut {number}")
    place = "From the root (m)" if name == "strut" else "Height (m)"
    ax.set(title=name.title(), xlabel=place, ylabel="Greatest stress (MPa)", ylim=(0, None))
    _legend(ax)


def _draw_campbell(ax: Any, design: Design) -> None:
    running = design.check.speeds / RAD_S_PER_RPM
    last = 1.15 * design.check.top_speed / RAD_S_PER_RPM
    table = modes_table(design, np.linspace(0, last, _SPEEDS).tolist())
    second = table.frequency_hz[table["mode"] == 2].max()
    top = 1.1 * max(HARMONICS * last / 60, second)
    band = running.min() - 0.003 * last, running.max() + 0.003 * last
    ax.axvspan(*band, color=COLOURS[-1], alpha=0.15, linewidth=0, label="running")
    for harmonic in range(1, HARMONICS + 1):
        ax.plot([0, last], [0, harmonic * last / 60], color=COLOURS[-1], linewidth=0.6)
        if harmonic == HARMONICS or last / 60 > top / 25:
            ax.annotate(f" {harmonic}P", (last, harmonic * last / 60), va="center", size="x-small")
    for kind, ink in zip(_KINDS, COLOURS, strict=False):
        if len(rows := table[(table.kind == kind) & (table.frequency_hz < top)]):
            ax.plot(rows.rpm, rows.frequency_hz, ".", color=ink, label=kind)
    if met := design.check.resonances.loaded(design.case.structure.frequency_tolerance):
        rpm, harmonics = np.array([(one.speed / RAD_S_PER_RPM, one.harmonic) for one in met]).T
        ax.plot(rpm, harmonics * rpm / 60, "ko", fillstyle="none", label="loaded crossing")
    ax.set(title="Campbell diagram", xlabel="Speed (rpm)", ylabel="Frequency (Hz)")
    ax.set(xlim=(0, last), ylim=(0, top))
    _legend(ax)


def _legend(ax: Any) -> None:
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2)}
    ax.legend(frameon=False, fontsize="small", ncols=3, **below)
