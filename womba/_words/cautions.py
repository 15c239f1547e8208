"""Cautions on a design that passes its check and may still not be fit to build."""

import numpy as np

from womba._case.fluids import MEAN_OVER_REFERENCE, REFERENCE_WINDS
from womba._case.schema import Case
from womba._geometry.blade import Blade
from womba._wind.distribution import has_distribution, mean_at_hub

_STATIONS = np.linspace(0, 1, 101)


def unbuildable(case: Case, blade: Blade) -> list[str]:
    """Sentences on parts that would pass through each other or the ground."""
    rotor, shaft, found = case.rotor, case.structure.shaft, []
    if (crossing := _STATIONS[blade.overlaps(_STATIONS)]).size:
        chord = blade.chord(crossing)[0]
        found.append(
            f"The {rotor.blades} blades pass through each other at {crossing[0]:.0%} of the "
            f"height, where their chord is {chord:.3g} m; narrow it there, or widen "
            "rotor.tower_diameter."
        )
    if shaft and rotor.hub_height:
        buried = shaft.length + rotor.height / 2 - rotor.hub_height
        if buried > 1e-9:
            found.append(
                f"The shaft's foot is {buried:.3g} m below the ground; raise rotor.hub_height or "
                "cut structure.shaft.length. The loads on the footing are given at the foot."
            )
    return found


def above_class(case: Case) -> str:
    """A sentence if the site's mean wind is above its IEC class's; or ""."""
    if not (case.site.iec_class and has_distribution(case)):
        return ""
    mean, allowed = mean_at_hub(case), MEAN_OVER_REFERENCE * REFERENCE_WINDS[case.site.iec_class]
    if round(mean, 1) <= allowed + 1e-9:
        return ""
    return (
        f"The mean wind, {mean:.1f} m/s, is above the {allowed:g} of class {case.site.iec_class}, "
        "so the site's storm is likely above the one checked; choose a higher site.iec_class."
    )


def free_stiffness(case: Case) -> list[str]:
    """A warning for each strut whose thickness a run varies, while its drag does not follow."""
    varied, struts = {*case.variables, *case.sweep}, range(len(case.rotor.struts))
    return [
        f"{strut}.thickness varies and {strut}.drag does not follow it, so a thicker strut costs "
        "no power; set the drag in [ties], or vary the strut's airfoil"
        for strut in (f"rotor.struts.{number}" for number in struts)
        if f"{strut}.thickness" in varied and f"{strut}.drag" not in case.ties
    ]
