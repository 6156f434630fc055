"""The three linked plots of the Review tab: the signal over time, the overlaid cycles, and a measure cycle by cycle.

The browser only gets a few thousand points of a signal: the stretch in view in detail, and the rest in outline.
"""

from collections.abc import Callable
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd
from bokeh import events
from bokeh.models import BoxSelectTool, ColumnDataSource, DataRange1d, Range1d, WheelZoomTool
from bokeh.models.annotations.geometry import BoxAnnotation
from bokeh.plotting import figure

from gaitdrift.arrays import Array, Indices, Mask
from gaitdrift.review.plots import cycle_colours, lines_of, short_foot
from gaitdrift.review.signals import Channel, Signal, feet_of, spans_of

_DETAIL_POINTS, _OUTLINE_POINTS = 6000, 1000
_MOST_BANDS, _MOST_LABELS, _MOST_OVERLAID = 900, 120, 120
_LONGEST_REASON = 40  # letters; the line above the plot gives the marked cycle's whole reason
_PERCENT = np.linspace(0, 100, 101)
_EDGES = ("left", "right", "bottom", "top")
_MARK = "#000000"


def _figure(name: str, **options: Any) -> Any:
    plot: Any = figure(sizing_mode="stretch_both", name=name, css_classes=[name], **options)
    plot.toolbar.logo = None
    plot.axis.axis_label_text_font_style = plot.title.text_font_style = "normal"
    plot.grid.grid_line_alpha = 0.4
    return plot


def _source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def _ends(axis: Any) -> tuple[float, float]:
    return float(axis.start), float(axis.end)


def _fit(axis: Range1d, values: Array, room_above: float = 0.05) -> None:
    if (values := values[np.isfinite(values)]).size:
        low, size = float(values.min()), float(np.ptp(values)) or 1.0
        start, end = low - 0.05 * size, low + (1 + room_above) * size
        axis.update(start=start, end=end, reset_start=start, reset_end=end)


def _for_the_browser(channel: Channel, values: Array, from_s: float, to_s: float) -> tuple[Array, Array]:
    before = channel.between(values, channel.start_s, from_s, _OUTLINE_POINTS)
    after = channel.between(values, to_s, channel.end_s, _OUTLINE_POINTS)
    # A stretch that reaches beyond the recording gets fewer points, since they all fall into a part of the plot.
    inside = (min(to_s, channel.end_s) - max(from_s, channel.start_s)) / (to_s - from_s)
    detail = channel.between(values, from_s, to_s, max(round(inside * _DETAIL_POINTS), _OUTLINE_POINTS))
    times_s, shown = (np.concatenate(parts) for parts in zip(before, detail, after, strict=True))
    return times_s, shown.astype(np.float32)


class ReviewPlots:
    """`chosen` is told the row of a cycle that was clicked, and `dragged` the stretch of time that was selected."""

    def __init__(self, chosen: Callable[[int], None], dragged: Callable[[float, float], None]) -> None:
        self._chosen, self._dragged = chosen, dragged
        self._signal: Signal | None = None
        self._lines = _source("lines", "xs", "ys", "colour", "width")
        self._bands = _source("bands", *_EDGES, "colour", "foot", "reason")
        self._curves = _source("curves", "xs", "ys", "colour")
        self._points = _source("points", "x", "y", "colour", "marker")
        self._marked_band, self._marked_point = (
            _source("marked_band", *_EDGES),
            _source("marked_point", "x", "y"),
        )
        self._marked_curve = _source("marked_curve", "x", "y")
        self._overlaid: Indices = np.zeros(0, dtype=np.intp)

        self.time = Range1d(name="time", min_interval=0.02)
        self._height, self._values, self._all_times = Range1d(), Range1d(), Range1d()
        zoom, select = (
            WheelZoomTool(dimensions="width"),
            BoxSelectTool(dimensions="width", description="Choose a stretch"),
        )
        tools = ["xpan", zoom, select]
        self.over_time = plot = _figure("signal", x_range=self.time, y_range=self._height, tools=tools)
        plot.toolbar.active_scroll, plot.xaxis.axis_label = zoom, "Time (s)"
        plot.extra_y_ranges = {"band": Range1d()}
        band: dict[str, Any] = {
            "left": "left",
            "right": "right",
            "bottom": "bottom",
            "top": "top",
            "y_range_name": "band",
        }
        plot.quad(**band, source=self._bands, fill_color="colour", fill_alpha=0.17, line_color=None)
        plot.segment("left", "bottom", "left", "top", source=self._bands, color="colour", y_range_name="band")
        plot.text(
            "left",
            "top",
            "foot",
            source=self._bands,
            y_range_name="band",
            x_offset=3,
            y_offset=2,
            text_baseline="top",
            text_font_size="11px",
        )
        plot.multi_line("xs", "ys", source=self._lines, color="colour", line_width="width")
        upright = {"angle": np.pi / 2, "text_baseline": "top", "text_font_size": "11px", "x_offset": 2, "y_offset": -3}
        paper = {"background_fill_color": "white", "background_fill_alpha": 0.75}
        plot.text("left", "bottom", "reason", source=self._bands, y_range_name="band", **upright, **paper)
        plot.quad(**band, source=self._marked_band, fill_color=None, line_color=_MARK, line_width=2)
        select.renderers = []
        self._stretch = BoxAnnotation(
            fill_color="#cc79a7", fill_alpha=0.12, line_color="#cc79a7", line_alpha=1, visible=False
        )
        plot.add_layout(self._stretch)

        self.overlay = _figure(
            "overlay", tools="", toolbar_location=None, x_range=Range1d(start=0, end=100), y_range=DataRange1d()
        )
        self.overlay.multi_line("xs", "ys", source=self._curves, color="colour", alpha=0.45)
        self.overlay.line("x", "y", source=self._marked_curve, color=_MARK, line_width=2.5)
        self.overlay.xaxis.axis_label = "From the cycle's start to its end (%)"

        ranges = {"x_range": self._all_times, "y_range": self._values}
        self.by_cycle = _figure("series", tools="pan,box_zoom,xwheel_zoom,reset", **ranges)
        self.by_cycle.scatter(
            "x", "y", source=self._points, color="colour", marker="marker", size=6, alpha=0.8, line_width=1.5
        )
        self.by_cycle.scatter(
            "x", "y", source=self._marked_point, fill_color=None, line_color=_MARK, line_width=2, size=14
        )
        self._in_view = BoxAnnotation(fill_color="#777777", fill_alpha=0.1, line_alpha=0)
        self.by_cycle.add_layout(self._in_view)

        plot.on_event(events.RangesUpdate, self._panned)
        plot.on_event(events.SelectionGeometry, self._boxed)
        for click in (events.Tap, events.DoubleTap, events.PressUp):  # the others are a quick and a slow click
            plot.on_event(click, self._tap_signal)
            self.overlay.on_event(click, self._tap_overlay)
            self.by_cycle.on_event(click, self._tap_series)

    def show(self, cycles: pd.DataFrame, unusual: Mask, signal: Signal | None, measure: str, label: str) -> None:
        """Take another recording, signal or measure, or other cycles left out. `look_at` and `mark` must follow."""
        self._signal, self._feet = signal, feet_of(cycles, signal)
        self._starts_s, self._ends_s = spans_of(cycles)
        self._colours, self._accepted = cycle_colours(cycles, self._feet), cycles.accepted.to_numpy(bool)
        self._reasons = cycles.reason.to_numpy(str)
        self._rows = np.flatnonzero(signal.has_cycle) if signal else np.arange(len(cycles))
        is_timed = cycles.time_s.notna().any()
        self._x = cycles["time_s" if is_timed else "cycle"].to_numpy(float)
        self._y = cycles[measure].to_numpy(float) if measure else np.full(len(cycles), np.nan)
        rows, self._overlaid = self._rows, np.zeros(0, dtype=np.intp)
        _fit(self._values, self._y[rows], 0.08)
        _fit(self._all_times, self._x[rows])
        # A cycle without this measure stands on the lower edge, where it can still be clicked.
        edge = np.interp(0.02, [0, 1], _ends(self._values))
        markers = np.select(
            [np.isnan(self._y), ~self._accepted, unusual], ["inverted_triangle", "x", "diamond"], "circle"
        )
        self._y = np.where(np.isnan(self._y), edge, self._y)
        self._points.data = {
            "x": self._x[rows],
            "y": self._y[rows],
            "colour": self._colours[rows].tolist(),
            "marker": markers[rows].tolist(),
        }
        self.by_cycle.yaxis.axis_label, self.by_cycle.xaxis.axis_label = label, "Time (s)" if is_timed else "Cycle"
        self.by_cycle.title.text = "Cycle by cycle (× not analysed, ◆ unusual, ▼ no value)"
        self._in_view.visible = signal is not None
        if signal:
            self.time.max_interval = 1.1 * (signal.channels[0].end_s - signal.channels[0].start_s)
            self.over_time.yaxis.axis_label = self.overlay.yaxis.axis_label = signal.label

    def look_at(self, from_s: float, to_s: float) -> None:
        self.time.update(start=from_s, end=to_s)
        self._draw_stretch(from_s, to_s)

    def _draw_stretch(self, from_s: float, to_s: float) -> None:
        """With as much again on either side, so that a drag finds the signal there."""
        if not self._signal:
            return
        self._in_view.update(left=from_s, right=to_s)
        first_s, last_s = 2 * from_s - to_s, 2 * to_s - from_s
        lines = [
            (*_for_the_browser(channel, values, first_s, last_s), colour, 1.3 * width)
            for place, channel in enumerate(self._signal.channels)
            for values, colour, width in lines_of(channel, place)
        ]
        self._lines.data = dict(zip(self._lines.column_names, map(list, zip(*lines, strict=True)), strict=True))
        _fit(self._height, np.concatenate([ys[(xs >= from_s) & (xs <= to_s)] for xs, ys, *_ in lines]), 0.12)
        rows = self._rows[(self._ends_s[self._rows] > first_s) & (self._starts_s[self._rows] < last_s)]
        named = rows.size <= _MOST_LABELS
        if rows.size > _MOST_BANDS:  # they would merge into one colour, and hide those that matter
            rows = rows[~self._accepted[rows]]
        feet = [short_foot(foot) * named for foot in self._feet[rows]]
        self._bands.data = self._edges_of(rows, self._signal) | {
            "colour": self._colours[rows].tolist(),
            "foot": feet,
            "reason": [shorten(each, _LONGEST_REASON, placeholder=" ...") * named for each in self._reasons[rows]],
        }

    def _edges_of(self, rows: Indices, signal: Signal) -> dict[str, Any]:
        return dict(zip(_EDGES, (self._starts_s[rows], self._ends_s[rows], *signal.bands(rows)), strict=True))

    def _cut_out(self, rows: Indices) -> Array:
        curves = np.full((rows.size, _PERCENT.size), np.nan)
        for channel in self._signal.channels if self._signal else ():
            own = channel.has_cycle[rows]
            curves[own] = channel.curves(self._starts_s[rows[own]], self._ends_s[rows[own]])
        return curves

    def _overlay_around(self, row: int | None) -> None:
        distances = np.abs(self._x[self._rows] - (0 if row is None else self._x[row]))
        nearest = self._rows[np.argsort(distances, kind="stable")[:_MOST_OVERLAID]]
        self._overlaid = rows = nearest[np.argsort(~self._accepted[nearest], kind="stable")]  # the others on top
        xs = [_PERCENT.astype(np.float32)] * rows.size
        self._curves.data = {
            "xs": xs,
            "ys": list(self._cut_out(rows).astype(np.float32)),
            "colour": self._colours[rows].tolist(),
        }
        some = rows.size < self._rows.size
        self.overlay.title.text = (
            f"The nearest {rows.size} of {self._rows.size} cycles" if some else f"All {rows.size} cycles"
        )

    def mark(self, row: int | None) -> None:
        """Mark one cycle in all three plots, and bring it into view."""
        rows = np.array([] if row is None else [row], dtype=np.intp)
        self._marked_point.data = {"x": self._x[rows], "y": self._y[rows]}
        if not self._signal:
            return
        if row not in self._overlaid:
            self._overlay_around(row)
        self._marked_band.data = self._edges_of(rows, self._signal)
        self._marked_curve.data = {"x": np.tile(_PERCENT, rows.size), "y": self._cut_out(rows).ravel()}
        from_s, to_s = self.shown_s
        if row is not None and not (from_s <= self._x[row] <= to_s):
            self.look_at(self._x[row] - (to_s - from_s) / 2, self._x[row] + (to_s - from_s) / 2)

    @property
    def shown_s(self) -> tuple[float, float]:
        return _ends(self.time)

    @property
    def rows_in_order(self) -> Indices:
        return self._rows[np.argsort(self._x[self._rows], kind="stable")]

    def show_stretch(self, from_s: float | None, to_s: float | None) -> None:
        self._stretch.update(left=from_s or 0, right=to_s or 0, visible=from_s is not None and to_s is not None)

    def _panned(self, event: Any) -> None:
        self._draw_stretch(event.x0, event.x1)

    def _boxed(self, event: Any) -> None:
        if event.final:
            self._dragged(*sorted([event.geometry["x0"], event.geometry["x1"]]))

    def _choose_nearest(self, rows: Indices, distances: Array) -> None:
        if np.isfinite(distances).any():
            self._chosen(int(rows[np.nanargmin(distances)]))

    def _tap_signal(self, event: Any) -> None:
        rows = self._rows
        outside_s = np.maximum(np.maximum(self._starts_s[rows] - event.x, event.x - self._ends_s[rows]), 0)
        self._choose_nearest(rows, 1000 * outside_s + np.abs(self._x[rows] - event.x))

    def _tap_overlay(self, event: Any) -> None:
        if self._overlaid.size:
            node = int(np.clip(round(event.x), 0, 100))
            self._choose_nearest(self._overlaid, np.abs(self._cut_out(self._overlaid)[:, node] - event.y))

    def _tap_series(self, event: Any) -> None:
        rows, across, up = self._rows, np.ptp(_ends(self._all_times)), np.ptp(_ends(self._values))
        # The plot is about twice as wide as it is high.
        x, y = (
            2 * (self._x[rows] - event.x) / across,
            (self._y[rows] - event.y) / up,
        )
        self._choose_nearest(rows, np.hypot(x, y))
