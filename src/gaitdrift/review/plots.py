"""A few seconds of a recording with its contacts, for the report and for the explorer's saved pictures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gaitdrift.arrays import Array
from gaitdrift.cycles.by_hand import is_by_hand
from gaitdrift.report.style import BLUE, GREEN, GREY, PURPLE, RED, SKY, new_figure, plain
from gaitdrift.review.doubts import is_unusual
from gaitdrift.review.signals import Channel, Signal, feet_of, spans_of

REJECTED, BY_HAND_COLOUR, RAW = RED, PURPLE, "#aaaaaa"
LINE_COLOURS = ("#111111", "#6b4a12", "#14596b")  # of the channels
_MOST_POINTS = 4000
_MOST_LABELS = 60
_MOST_REASONS = 3


def foot_colours(feet: np.ndarray) -> dict[str, str]:
    """Left is always blue, and right green."""
    named = {"left": BLUE, "right": GREEN, "a": BLUE, "b": GREEN, "": GREY}
    others = sorted(set(feet.tolist()) - named.keys())
    return named | {name: (BLUE, GREEN, SKY)[at % 3] for at, name in enumerate(others)}


def cycle_colours(cycles: pd.DataFrame, feet: np.ndarray) -> np.ndarray:
    """By foot, unless the cycle is not analysed."""
    by_foot = pd.Series(feet, dtype=object).map(foot_colours(feet)).to_numpy(str)
    return np.where(is_by_hand(cycles.reason), BY_HAND_COLOUR, np.where(cycles.accepted, by_foot, REJECTED))


def lines_of(channel: Channel, place: int) -> list[tuple[Array, str, float]]:
    """The values, colour and width of each line of a signal's first, second or further channel."""
    colour = LINE_COLOURS[place % len(LINE_COLOURS)]
    if channel.filtered is None:
        return [(channel.raw, colour, 1.0)]
    return [(channel.raw, RAW, 1.6), (channel.filtered, colour, 0.9)]


def short_foot(foot: str) -> str:
    return {"left": "L", "right": "R"}.get(foot, foot.removeprefix("plate "))


@dataclass(frozen=True)
class Excerpt:
    """A stretch of one recording."""

    title: str
    signal: Signal
    cycles: pd.DataFrame
    from_s: float
    to_s: float


def _draw_cycles(ax: Axes, excerpt: Excerpt) -> None:
    """A band for each cycle with a line at its contact. Those that are not analysed get a number and a footnote."""
    cycles, feet = excerpt.cycles, feet_of(excerpt.cycles, excerpt.signal)
    (starts_s, ends_s), colours, unusual = spans_of(cycles), cycle_colours(cycles, feet), is_unusual(cycles)
    own = excerpt.signal.has_cycle
    rows, remarks = np.flatnonzero(own & (ends_s > excerpt.from_s) & (starts_s < excerpt.to_s)), list[str]()
    across = ax.get_xaxis_transform()
    bands = list(zip(rows, *excerpt.signal.bands(rows), strict=True))
    corners = [
        [(starts_s[row], low), (starts_s[row], top), (ends_s[row], top), (ends_s[row], low)] for row, low, top in bands
    ]
    shading = PolyCollection(corners, transform=across, facecolors=colours[rows], alpha=0.16, linewidth=0)
    ax.add_collection(shading, autolim=False)
    for row, low, top in bands if rows.size <= _MOST_LABELS else ():
        ax.axvline(starts_s[row], low, top, color=colours[row], linewidth=0.8)
        words = short_foot(feet[row])
        if remark := cycles.reason.iloc[row] or "accepted, but unusual" * int(unusual[row]):
            remarks += [remark] * (remark not in remarks)
            words += f" [{remarks.index(remark) + 1}]"
        if starts_s[row] >= excerpt.from_s:
            ax.text(starts_s[row], top - 0.02, plain(f" {words}"), transform=across, va="top", size=8, clip_on=True)
    notes = "   ".join(f"[{number}] {remark}" for number, remark in enumerate(remarks[:_MOST_REASONS], 1))
    ax.set_xlabel(plain(f"Time (s)\n{notes}".strip()))


def _draw_excerpt(ax: Axes, excerpt: Excerpt) -> None:
    for at, channel in enumerate(excerpt.signal.channels):
        for values, colour, width in lines_of(channel, at):
            ax.plot(*channel.between(values, excerpt.from_s, excerpt.to_s, _MOST_POINTS), color=colour, linewidth=width)
    _draw_cycles(ax, excerpt)
    low, high = ax.get_ylim()
    to_s = excerpt.to_s if excerpt.to_s > excerpt.from_s else excerpt.from_s + 1  # a recording may have one sample
    ax.set(xlim=(excerpt.from_s, to_s), ylim=(low, high + 0.12 * (high - low)))
    ax.set(title=plain(excerpt.title), ylabel=plain(excerpt.signal.label))


def excerpts_figure(excerpts: Sequence[Excerpt]) -> Figure:
    """A panel for each excerpt."""
    figure, axes = new_figure(len(excerpts), size=(10, 0.5 + 2.3 * len(excerpts)), squeeze=False)
    for ax, excerpt in zip(axes.flat, excerpts, strict=True):
        _draw_excerpt(ax, excerpt)
    is_filtered = any(each.signal.channels[0].filtered is not None for each in excerpts)
    lines = {"raw": RAW, "filtered": LINE_COLOURS[0]} if is_filtered else {}
    feet = np.concatenate([feet_of(each.cycles, each.signal)[each.signal.has_cycle] for each in excerpts])
    bands = {foot or "cycle": colour for foot, colour in foot_colours(feet).items() if foot in feet}
    if any((~each.cycles.accepted & ~is_by_hand(each.cycles.reason)).any() for each in excerpts):
        bands["rejected"] = REJECTED
    if any(is_by_hand(each.cycles.reason).any() for each in excerpts):
        bands["left out by hand"] = BY_HAND_COLOUR
    handles = [Line2D([], [], color=colour) for colour in lines.values()]
    patches = [Patch(color=colour, alpha=0.35) for colour in bands.values()]
    figure.legend([*handles, *patches], [*lines, *map(plain, bands)], loc="outside upper right", ncols=8)
    return figure
