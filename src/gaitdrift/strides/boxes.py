"""Box plots drawn as a few collections, which is many times faster than `Axes.boxplot` for a hundred boxes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from gaitdrift.report.style import COLOURS, plain

_FEWEST_FOR_A_BOX = 5


def draw_boxes(
    ax: Axes, samples: Sequence[Any], positions: Any, width: float, colour: str, label: str = "", opacity: float = 0.9
) -> None:
    """Quartiles, median, whiskers to 1.5 IQR and the points beyond. A small sample is drawn as its points."""
    boxes, points = [], []
    for position, sample in zip(positions, samples, strict=True):
        values = np.asarray(sample, dtype=float)
        values = values[np.isfinite(values)]
        if values.size >= _FEWEST_FOR_A_BOX:
            low, median, high = np.percentile(values, [25, 50, 75])
            inside = (values >= low - 1.5 * (high - low)) & (values <= high + 1.5 * (high - low))
            boxes.append((position, values[inside].min(), low, median, high, values[inside].max()))
            values = values[~inside]
        points += [(position, value) for value in values]
    x, bottom, low, median, high, top = np.reshape(boxes, (-1, 6)).T
    left, right = x - width / 2, x + width / 2
    ax.vlines(np.r_[x, x], np.r_[bottom, high], np.r_[low, top], color=colour, linewidth=0.8, alpha=opacity)
    gaps = np.full(x.size, np.nan)
    outline = np.column_stack([left, right, gaps]).ravel()
    style: dict[str, Any] = {"color": colour, "alpha": opacity}
    ax.fill_between(outline, low.repeat(3), high.repeat(3), linewidth=0, label=label or None, **style)
    ax.hlines(median, left, right, color="k", linewidth=1)
    ax.plot(*np.reshape(points, (-1, 2)).T, "o", markersize=2 if boxes else 4, markeredgewidth=0, **style)


def grouped_boxes(
    ax: Axes,
    groups: Mapping[str, Sequence[Any]],
    ticks: Sequence[Any],
    styles: Sequence[tuple[str, float]] = (),
    width: float = 0.8,
) -> None:
    """At each tick, a box of each group side by side. `styles` are the groups' colours and opacities."""
    step = width / max(len(groups), 1)
    for index, (label, samples) in enumerate(groups.items()):
        colour, opacity = styles[index] if styles else (COLOURS[index % len(COLOURS)], 0.9)
        positions = np.arange(len(ticks)) + (index - (len(groups) - 1) / 2) * step
        draw_boxes(ax, samples, positions, 0.8 * step, colour, plain(label), opacity)
    ax.set_xticks(range(len(ticks)), [plain(tick) for tick in ticks])
    ax.set_xlim(-0.5, max(len(ticks), 1) - 0.5)
