"""The figure of `womba curve`: performance, and the loads around the turn."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from womba._analysis.performance import loads
from womba._case.schema import Case
from womba._case.site import stream_word
from womba._report.style import COLOURS, new_figure

_CURVES = {"cp": "Power coefficient", "c_thrust": "Thrust coefficient", "power_w": "Power (W)"}
_LOADS = {
    "alpha_deg": "Angle of attack (°)",
    "induction": "Induction",
    "reynolds": "Reynolds number",
    "normal_n_m": "Force toward the axis (N/m)",
    "tangential_n_m": "Force along the path (N/m)",
}
_MOST_LABELS = 10


def curve_figure(case: Case, table: pd.DataFrame, held: str) -> Figure:
    """A curve for each value of `held` (wind or rpm), and three slices at the point of best Cp."""
    figure, axes = new_figure(3, 3)
    word = stream_word(case.fluid)
    key, unit = ("wind_m_s", "m/s") if held == "wind" else ("rpm", "rpm")
    groups = list(table.groupby(key))
    shades = COLOURS if len(groups) <= 5 else colormaps["viridis"](np.linspace(0, 0.9, len(groups)))
    across = ("rpm", "Speed (rpm)") if held == "wind" else ("wind_m_s", f"{word.title()} (m/s)")
    for ax, (column, label) in zip(axes, _CURVES.items(), strict=False):
        x, x_label = across if column == "power_w" else ("tsr", "Tip speed ratio")
        for k, (value, rows) in enumerate(groups):
            name = f"{value:g} {unit}" if k % -(-len(groups) // _MOST_LABELS) == 0 else None
            marker = "." if len(rows) < 50 else ""
            ax.plot(rows[x], rows[column], marker=marker, color=shades[k], label=name)
            if column == "cp" and "cp_low" in rows:
                ax.fill_between(
                    rows[x], rows.cp_low, rows.cp_high, color=shades[k], alpha=0.15, linewidth=0
                )
        ax.set(xlabel=x_label, ylabel=label)
        # Far past runaway the power is hugely negative, and would flatten the part that matters.
        if table[column].min() < -0.3 * table[column].max() < 0:
            ax.set_ylim(-0.3 * table[column].max(), 1.08 * table[column].max())
    axes[0].legend(frameon=False, fontsize="small")

    best = table.iloc[int(table["cp"].argmax())]
    turn = loads(case, wind=best["wind_m_s"], rpm=best["rpm"])
    last, drawn = turn["slice"].max(), set()
    for index, style in zip((last // 2, last // 4, last // 12), ("-", "--", ":"), strict=True):
        rows = turn[turn["slice"] == index]
        # The slices of a uniform blade are all the same.
        if (forces := rows["normal_n_m"].to_numpy().tobytes()) not in drawn:
            drawn.add(forces)
            height = f"z = {rows['z_m'].iloc[0]:.3g} m"
            for ax, column in zip(axes[3:], _LOADS, strict=False):
                ax.plot(rows["azimuth_deg"], rows[column], style, color="black", label=height)
    for ax, label in zip(axes[3:], _LOADS.values(), strict=False):
        ax.set_ylabel(label)
    for status, rows in turn.groupby("status"):
        plain = status == "converged"
        axes[8].plot(rows["azimuth_deg"], rows["z_m"], ".", ms=2 if plain else 6, label=status)
    axes[8].set_ylabel("Status of each tube, by height (m)")
    axes[8].legend(
        frameon=False, fontsize="small", ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1)
    )
    for ax in axes[3:]:
        ax.set(
            xlabel=f"Azimuth (°); {'upwind' if word == 'wind' else 'upstream'} is 0 to 180",
            xticks=range(0, 361, 90),
        )
    axes[3].legend(frameon=False, fontsize="small")
    axes[3].set_title(f"Loads at {best['wind_m_s']:.3g} m/s, TSR {best['tsr']:.3g}", loc="left")
    figure.suptitle(f"Model: {case.model.preset}")
    return figure
