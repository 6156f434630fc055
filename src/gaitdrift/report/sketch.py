"""Simple figures that are drawn for every subject. matplotlib's axes and texts would take several times as long.

Lengths are in points, from the lower left. Labels become outlines, which are made once for all subjects.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from gaitdrift.arrays import Array
from gaitdrift.report.fonts import families
from gaitdrift.report.style import blank_figure, plain

POINTS_PER_INCH = 72
LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
_HALF_A_CAPITAL, _LINE_SPACING = 0.365, 1.25  # of the font's size
_TICK = 3.5
_MARGIN = 0.05  # of a panel's range, at each end


@lru_cache(maxsize=1024)
def _outline(words: str, size: float) -> tuple[Array, Any, float]:
    """The vertices, the codes and the width of one line of text."""
    if not any(letter.isprintable() and not letter.isspace() for letter in words):  # which matplotlib fails at
        return np.empty((0, 2)), None, 0.0
    path = TextPath((0, -_HALF_A_CAPITAL * size), plain(words), size, FontProperties(family=families()))
    vertices = np.asarray(path.vertices)
    return vertices, path.codes, vertices[:, 0].max(initial=0)


def text_width(words: str, size: float = 9) -> float:
    return _outline(words, size)[2]


class Sketch:
    """All that has one style becomes one path. Styles lie over each other in the order of their first use."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._paths: dict[tuple[tuple[str, Any], ...], list[Path]] = {}

    def _add(self, path: Path, **style: Any) -> None:
        self._paths.setdefault(tuple(style.items()), []).append(path)

    def lines(self, x: Any, y: Any, colour: Any = "k", width: float = 1.2, dashes: str = "-") -> None:
        """A line for each row of x and y, which may be broadcast. NaN is a gap."""
        points = np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
        codes = np.full(points.shape[:-1], Path.LINETO)
        codes[..., :1] = Path.MOVETO
        style = {"edgecolor": colour, "linewidth": width, "linestyle": dashes, "fill": False, "joinstyle": "round"}
        self._add(Path(points.reshape(-1, 2), codes.ravel()), capstyle="round" if dashes == "-" else "butt", **style)

    def dots(self, x: Array, y: Array, colour: Any, size: float = 4) -> None:
        """As the round ends of very short lines. Level ones would be snapped to a pixel, and vanish."""
        self.lines(np.add.outer(x, [-0.05, 0.05]), np.add.outer(y, [-0.05, 0.05]), colour, size)

    def crosses(self, x: Array, y: Array) -> None:
        for slant in (1, -1):
            self.lines(np.add.outer(x, [-3, 3]), np.add.outer(y, [-3 * slant, 3 * slant]), width=1)

    def area(self, x: Array, y: Array, colour: Any, opacity: float) -> None:
        """The polygon through the points that are not NaN."""
        if (known := np.isfinite(y)).any():
            self._add(Path(np.column_stack([x, y])[known]), facecolor=colour, alpha=opacity, linewidth=0)

    def text(
        self, x: float, y: float, words: str, align: float = CENTRE, size: float = 9, upward: bool = False
    ) -> None:
        """One line or several, whose middle is at y."""
        rows = words.split("\n")
        for index, row in enumerate(rows):
            vertices, codes, width = _outline(row, size)
            along = vertices[:, 0] - align * width
            across = vertices[:, 1] + ((len(rows) - 1) / 2 - index) * _LINE_SPACING * size
            placed = (x - across, y + along) if upward else (x + along, y + across)
            self._add(Path(np.column_stack(placed), codes), facecolor="k", linewidth=0)

    def figure(self) -> Figure:
        figure = blank_figure((self.width / POINTS_PER_INCH, self.height / POINTS_PER_INCH))
        in_points = Affine2D().scale(1 / POINTS_PER_INCH) + figure.dpi_scale_trans
        for style, paths in self._paths.items():
            path = Path.make_compound_path(*paths)
            path.vertices = np.asarray(path.vertices).round(2)  # which makes the PDF smaller
            figure.add_artist(PathPatch(path, transform=in_points, **dict(style)))
        return figure


def empty_figure(reason: str) -> Figure:
    sketch = Sketch(6 * POINTS_PER_INCH, POINTS_PER_INCH)
    sketch.text(sketch.width / 2, sketch.height / 2, reason)
    return sketch.figure()


@dataclass(frozen=True)
class Scale:
    """Lays a range of values along a stretch of a sketch."""

    low: float
    high: float
    start: float
    length: float

    @classmethod
    def around(cls, arrays: list[Array], start: float, length: float) -> "Scale":
        values = np.concatenate([[], *(each.ravel() for each in arrays)])
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
        margin = _MARGIN * (high - low if high - low > 1e-9 * abs(high) else abs(high) or 1)
        return cls(low - margin, high + margin, start, length)

    def __call__(self, values: Any) -> Array:
        return self.start + (np.asarray(values) - self.low) * (self.length / (self.high - self.low))

    def ticks(self) -> tuple[Array, list[str]]:
        """Where a few round values lie, and their labels."""
        values = np.asarray(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(self.low, self.high))
        step = np.format_float_positional(values[1] - values[0], 3, fractional=False)
        decimals = len(step.partition(".")[2].rstrip("0"))
        values = values[(values >= self.low) & (values <= self.high)]
        return self(values), [f"{value:z.{decimals}f}".replace("-", "−") for value in values]


def draw_axes(sketch: Sketch, x: Scale, y: Scale, x_title: str, y_title: str) -> None:
    """Two axes that meet at the lower left, with their ticks."""
    (x_ticks, x_labels), (y_ticks, y_labels) = x.ticks(), y.ticks()
    sketch.lines([x.start, x.start, x.start + x.length], [y.start + y.length, y.start, y.start], width=0.8)
    sketch.lines(x_ticks[:, None], [y.start, y.start - _TICK], width=0.8)
    sketch.lines([x.start, x.start - _TICK], y_ticks[:, None], width=0.8)
    for place, label in zip(x_ticks, x_labels, strict=True):
        sketch.text(place, y.start - 11, label)
    for place, label in zip(y_ticks, y_labels, strict=True):
        sketch.text(x.start - 2 * _TICK, place, label, RIGHT)
    sketch.text(x.start + x.length / 2, y.start - 24, x_title)
    beside_labels = x.start - 16 - max(map(text_width, y_labels), default=0)
    sketch.text(beside_labels, y.start + y.length / 2, y_title, upward=True)
