"""One panel of the figures of means: a curve's mean in each cell of the design, or a number's paired points."""

import itertools
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from gaitdrift.cohort.design import Design, Factor
from gaitdrift.cohort.subjects import percent_of
from gaitdrift.report.letters import widest_in
from gaitdrift.report.style import BLUE, GREY, Look, plain
from gaitdrift.verdicts.cells import Cell, CellMean, cells_of

_DASHES = ("-", "--", ":", "-.")
_JITTER = 0.07  # of the distance between two cells, to either side
_BESIDE = 0.22  # where the mean stands


class Styles:
    """Colour shows the levels of one factor, and the dashes of a line show those of the others."""

    def __init__(self, design: Design, look: Look) -> None:
        def priority(factor: Factor) -> tuple[bool, int, bool]:
            return bool(look.chosen_colours(factor.levels, factor.name)), len(factor.levels), factor.within

        self._look, self._coloured = look, max(design.factors, key=priority, default=None)
        self._others = list(dict.fromkeys(map(self._rest, cells_of(design))))
        self._colours = look.colours(self._coloured.levels, self._coloured.name) if self._coloured else {}

    def _rest(self, cell: Cell) -> str:
        """The label of the cell's levels of the other factors."""
        others = {name: level for name, level in cell.levels.items() if self._coloured and name != self._coloured.name}
        return ", ".join(self._look.level(level, name) for name, level in others.items())

    def _line(self, rest: str) -> dict[str, Any]:
        lap, place = divmod(self._others.index(rest), len(_DASHES))
        return {"linestyle": _DASHES[place], "linewidth": 1.2 + lap}

    def colour(self, cell: Cell) -> str:
        return self._colours[cell.levels[self._coloured.name]] if self._coloured else BLUE

    def line(self, cell: Cell) -> dict[str, Any]:
        return {"color": self.colour(cell)} | self._line(self._rest(cell))

    def keys(self) -> list[Line2D]:
        """The entries of the legend."""
        name = self._coloured.name if self._coloured else ""
        keys = [Line2D([], [], color=own, label=self._look.level(level, name)) for level, own in self._colours.items()]
        return keys + [Line2D([], [], color="k", label=rest, **self._line(rest)) for rest in self._others if rest]


def draw_curves(ax: Axes, means: Sequence[CellMean], styles: Styles) -> None:
    for each in means:
        percent = percent_of(each.mean.size)
        if np.isfinite(each.reach).any():
            low, high = each.mean - each.reach, each.mean + each.reach
            ax.fill_between(percent, low, high, color=styles.colour(each.cell), alpha=0.22, linewidth=0)
        ax.plot(percent, each.mean, **styles.line(each.cell))
    ax.set_xlim(0, 100)


def _label_cells(ax: Axes, labels: list[str], room_in: float, size_pt: float) -> None:
    """Labels that do not fit side by side are broken into lines, and if that is not enough, slanted."""
    for tried in (labels, [textwrap.fill(each.replace(", ", " "), 9, break_long_words=False) for each in labels]):
        if widest_in(tried, size_pt) < 0.92 * room_in / max(len(labels), 1):
            ax.set_xticks(range(len(labels)), tried)
            return
    ax.set_xticks(range(len(labels)), labels, rotation=45, ha="right", rotation_mode="anchor")


def draw_points(ax: Axes, means: Sequence[CellMean], styles: Styles, look: Look, room_in: float) -> None:
    """Each subject is a point. A line joins their points across the levels of the last factor within subjects."""
    for place, each in enumerate(means):
        colour, values = styles.colour(each.cell), each.subjects[:, 0]
        offsets = np.linspace(-_JITTER, _JITTER, len(values))
        ax.plot(place + offsets, values, "o", color=colour, alpha=0.55, markersize=3, markeredgewidth=0)
        reach = each.reach if np.isfinite(each.reach).all() else None
        marker: dict[str, Any] = {"markersize": 5, "markerfacecolor": colour, "markeredgewidth": 0.8, "zorder": 3}
        ax.errorbar([place + _BESIDE], each.mean, reach, fmt="D", color="k", linewidth=1, capsize=2.5, **marker)
    for place, (before, after) in enumerate(itertools.pairwise(means)):
        if list(before.cell.levels.values())[:-1] == list(after.cell.levels.values())[:-1]:
            y = np.hstack([before.subjects, after.subjects])
            x = np.linspace(-_JITTER, _JITTER, len(y))[:, None] + [place, place + 1]
            paired = np.stack([x, y], axis=-1)[np.isfinite(y).all(axis=1)]
            ax.add_collection(LineCollection(list(paired), colors=GREY, linewidths=0.4, alpha=0.45, zorder=1))
    _label_cells(ax, [plain(each.cell.label(look.labels)) for each in means], room_in, mpl.rcParams["font.size"])
    ax.set_xlim(-0.5, len(means) - 0.4)
