"""The cohort's mean stride by stride across all blocks, with the fits and the epochs."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from gaitdrift.courses.changes import Changes
from gaitdrift.courses.epochs import FIRST
from gaitdrift.report.letters import widest_in
from gaitdrift.report.style import BLUE, GREY, Look, empty_figure, legend_above, new_figure

_WIDTH_IN, _PANEL_IN = 10.0, 2.1
_GAP = 0.012  # between two blocks, as a share of all their cycles
_EPOCH: dict[str, Any] = {"color": GREY, "alpha": 0.2, "linewidth": 0}
_EPOCH_MEAN: dict[str, Any] = {"marker": "o", "markersize": 4.5, "markeredgecolor": "k", "linestyle": "", "zorder": 4}


def _starts(lengths: pd.Series) -> pd.Series:
    """Where each block begins on the axis."""
    room = lengths + _GAP * lengths.sum()
    return room.cumsum() - room


def _draw_block(ax: Axes, own: pd.DataFrame, start: float, colour: str, line: str) -> None:
    x = start + own.cycle
    ax.fill_between(x, own.ci_low, own.ci_high, color=colour, alpha=0.25, linewidth=0)
    ax.plot(x, own["mean"], color=colour, linewidth=0.6)
    ax.plot(x, own.fitted, color=line, linewidth=1.3, zorder=3)


def _draw_panel(ax: Axes, changes: Changes, measure: str, lengths: pd.Series, colours: dict[str, str]) -> None:
    """Groups have a colour each. Without groups, the blocks have."""
    means, epochs = changes.tables["stride_means"], changes.tables["epochs"]
    means, epochs = means[means.measure == measure], epochs[epochs.measure == measure]
    starts, sizes = _starts(lengths), changes.settings.epochs
    for (group, condition), own in means.groupby(["group", "condition"], sort=False):
        colour = colours[str(group or condition)]
        _draw_block(ax, own, starts[condition], colour, colour if group else "k")
        of_epochs = epochs[(epochs.group == group) & (epochs.condition == condition)].groupby("epoch")["mean"].mean()
        for epoch, mean in of_epochs.items():
            middle = (1 + sizes.first) / 2 if epoch == FIRST else max(lengths[condition] - sizes.last / 2, sizes.first)
            ax.plot(starts[condition] + middle, mean, color=colour if group else "w", **_EPOCH_MEAN)
    for condition, start in starts.items():
        length = lengths[condition]
        ax.axvspan(start + 0.5, start + min(sizes.first, length) + 0.5, **_EPOCH)
        ax.axvspan(start + max(length - sizes.last, min(sizes.first, length)) + 0.5, start + length + 0.5, **_EPOCH)
    if changes.settings.baseline or changes.measures[measure].source:
        ax.axhline(0, color=GREY, linewidth=0.6, zorder=0)


def _label_blocks(top: Axes, bottom: Axes, lengths: pd.Series, look: Look, width_in: float) -> None:
    """The blocks' names go above. Below, each block counts its own cycles."""
    starts, labels = _starts(lengths), [look.level(str(name)) for name in lengths.index]
    rooms_in = (width_in - 1) * lengths / lengths.sum()
    fit = all(widest_in([label], 9) < room_in for label, room_in in zip(labels, rooms_in, strict=True))
    above = top.secondary_xaxis("top")
    above.set_xticks(starts + lengths / 2, labels, rotation=0 if fit else 30, ha="center" if fit else "left")
    above.tick_params(length=0)
    above.spines["top"].set_visible(False)
    step = np.diff(MaxNLocator(int(1.8 * width_in), steps=[1, 2, 5, 10]).tick_values(0, lengths.sum()))[0]
    ticks = [
        (start + at, at)
        for name, start in starts.items()
        for at in np.arange(0, max(lengths[name] - step / 2, 1), step)
    ]
    bottom.set_xticks([place for place, _ in ticks], [f"{cycle:.0f}" for _, cycle in ticks])
    margin = _GAP * lengths.sum()
    bottom.set(
        xlim=(-margin, starts.iloc[-1] + lengths.iloc[-1] + margin), xlabel="Cycles since the start of the block"
    )


def _keys(changes: Changes, means: pd.DataFrame, groups: dict[str, str], look: Look) -> list[Artist]:
    """The legend names only what is drawn."""
    count = " to ".join(dict.fromkeys(f"{each:.0f}" for each in (means.n_subjects.min(), means.n_subjects.max())))
    keys: list[Artist] = [Line2D([], [], color=own, label=look.level(name, "group")) for name, own in groups.items()]
    keys.append(Line2D([], [], color=GREY, linewidth=0.6, label=f"mean (n = {count})"))
    if means.ci_low.notna().any():
        keys.append(
            Patch(color=BLUE, alpha=0.25, linewidth=0, label=f"pointwise {100 * (1 - changes.settings.alpha):g} % CI")
        )
    if means.fitted.notna().any():
        keys.append(Line2D([], [], color="k", linewidth=1.3, label="fitted time course"))
    sizes = changes.settings.epochs
    keys.append(Patch(label=f"first {sizes.first} and last {sizes.last} cycles", **_EPOCH))
    return [*keys, Line2D([], [], color="w", label="their mean", **_EPOCH_MEAN)]


def time_course_figure(changes: Changes) -> Figure:
    """A panel for each leading measure, or for those that the option `figures.measures` names."""
    means, options = changes.tables["stride_means"], changes.settings.figures
    measures = [name for name in options.measures if name in set(means.measure)] or changes.leading
    if not measures:
        return empty_figure("No measure has a number for each cycle in a known order.")
    means, look = means[means.measure.isin(measures)], Look(changes.labels, options)
    lengths = means.groupby("condition", sort=False).cycle.max()
    groups = look.colours([name for name in means.group.unique() if name], "group")
    colours = groups or dict.fromkeys(lengths.index, BLUE) | look.chosen_colours(list(lengths.index), "condition")
    size_in = options.size_in(_WIDTH_IN, _PANEL_IN * len(measures) + 0.9)
    figure, axes = new_figure(len(measures), size=size_in, sharex=True, squeeze=False)
    for measure, ax in zip(measures, axes[:, 0], strict=True):
        _draw_panel(ax, changes, measure, lengths, colours)
        heading = look.axis(measure) + (", change from baseline" if changes.settings.baseline else "")
        ax.set_ylabel(textwrap.fill(heading, int(13 * (size_in[1] - 0.9) / len(measures))))
    _label_blocks(axes[0, 0], axes[-1, 0], lengths, look, size_in[0])
    legend_above(figure, _keys(changes, means, groups, look))
    figure.align_ylabels()
    return figure
