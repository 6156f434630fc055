"""The look of all figures, and writing them."""

import io
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from gaitdrift.engine.job import Job
from gaitdrift.report.fonts import families

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#777777")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = COLOURS

_DPI = 110
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "font.size": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,  # TrueType, which journals ask for
    # For speed: lighter compression, and no fitting of letters to pixels.
    "pdf.compression": 3,
    "text.hinting": "none",
}


def plain(label: object) -> str:
    """A label from a user's file, made safe to draw: matplotlib reads text between dollar signs as TeX."""
    return str(label).replace("$", r"\$")


class _NotebookFigure(Figure):
    """A notebook shows a plain `Figure` only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=_DPI)
        return picture.getvalue()


def blank_figure(size: tuple[float, float], **options: Any) -> Figure:
    """A figure of `size` inches, without pyplot."""
    mpl.rcParams.update(_STYLE | {"font.family": families()})
    return _NotebookFigure(figsize=size, **options)


def new_figure(rows: int = 1, columns: int = 1, *, size: tuple[float, float], **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes. `options` go to `Figure.subplots`."""
    figure = blank_figure(size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def say(ax: Axes, words: str) -> None:
    """Say why a panel is empty."""
    ax.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def _save_png(figure: Figure, path: Path, *, few_colours: bool) -> None:
    """`savefig` would go through a figure that has a layout twice."""
    figure.set_dpi(_DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if few_colours:
        image = _in_palette(image)
    image.save(path, "PNG", compress_level=3, dpi=(_DPI, _DPI))


def _in_palette(image: Image.Image) -> Image.Image:
    """In a third of the room. Close colours are averaged, so the paper is made white again."""
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) > 250] = 255
    image.putpalette(palette.ravel().tolist())
    return image


def marked(figure: Figure, caveat: str) -> Figure:
    """Say in the corner that the data is simulated or partial, if it is."""
    if caveat:
        figure.supxlabel(caveat.capitalize(), x=0.995, ha="right", color=RED, fontsize=9, fontweight="bold")
    return figure


def save_figure(job: Job, figure: Figure, key: str = "figure") -> None:
    """Write one of a rule's `figures` as PNG and PDF, marked if its data is simulated or partial."""
    marked(figure, job.caveat)
    _save_png(figure, job.outputs[f"{key}_png"], few_colours=bool(job.identity))
    figure.set_layout_engine(None)  # laying out takes as long as drawing, and once is enough
    figure.savefig(job.outputs[f"{key}_pdf"], format="pdf", dpi=200, metadata={"CreationDate": None})
