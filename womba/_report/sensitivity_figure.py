"""The figure of `womba sensitivity`: Sobol indices as bars."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from womba._report.style import COLOURS, literal, new_figure
from womba._words.labels import title


def sensitivity_figure(table: pd.DataFrame) -> Figure:
    """A panel of bars for each metric, with the variables that matter most to any at the top."""
    order = table.groupby("variable", sort=False).total.max().sort_values().index
    metrics = list(table.groupby("metric", sort=False))
    columns = min(len(metrics), 3)
    rows = math.ceil(len(metrics) / columns)
    figure, axes = new_figure(rows, columns, sharey=True)
    figure.set_size_inches(2.4 + 3.6 * columns, 0.5 + rows * (1.0 + 0.4 * len(order)))
    places = np.arange(len(order))
    for ax, (metric, indices) in zip(axes, metrics, strict=False):
        shares = indices.set_index("variable").loc[order]
        ax.barh(
            places + 0.19, shares.total, 0.36, color=COLOURS[0], label="With the others (total)"
        )
        ax.barh(
            places - 0.19, shares.first_order, 0.36, color=COLOURS[5], label="Alone (first order)"
        )
        ax.set_yticks(places, [literal(name) for name in order])
        ax.set(title=literal(title(str(metric))), xlabel="Share of the variance")
        ax.set_xlim(0, max(1.0, shares.total.max()))
        ax.grid(False, axis="y")
    for ax in axes[len(metrics) :]:
        ax.remove()
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return figure
