"""The look of all figures, and writing them."""

from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitdrift.engine.job import Job

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#777777")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = COLOURS

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "font.size": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}


class Margins(NamedTuple):
    """In inches."""

    left: float
    right: float
    bottom: float
    top: float


def plain(label: object) -> str:
    """A label from a user's file, made safe to draw: matplotlib reads text between dollar signs as TeX."""
    return str(label).replace("$", r"\$")


def new_figure(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float], margins: Margins | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure of `size` inches and its axes, without pyplot. `options` go to `Figure.subplots`.

    Give `margins` to one that is drawn for every subject: finding them takes as long as drawing.
    """
    mpl.rcParams.update(_STYLE)
    if margins is None:
        figure = Figure(figsize=size, layout="constrained")
        return figure, figure.subplots(rows, columns, **options)
    (width, height), figure = size, Figure(figsize=size)
    grid = {"left": margins.left / width, "right": 1 - margins.right / width}
    grid |= {"bottom": margins.bottom / height, "top": 1 - margins.top / height, "wspace": 0.33, "hspace": 0.45}
    return figure, figure.subplots(rows, columns, gridspec_kw=grid, **options)


def empty_figure(reason: str) -> Figure:
    figure, ax = new_figure(size=(5, 1))
    ax.set_axis_off()
    ax.text(0.5, 0.5, reason, ha="center", va="center", color=GREY)
    return figure


def say(ax: Axes, words: str) -> None:
    """Say why a panel is empty."""
    ax.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def save_figure(job: Job, figure: Figure, key: str = "figure") -> None:
    """Write one of a rule's `figures` as PNG and PDF, marked if its data is simulated or partial."""
    if job.caveat:
        figure.supxlabel(job.caveat.capitalize(), x=0.995, ha="right", color=RED, fontsize=9, fontweight="bold")
    figure.savefig(job.outputs[f"{key}_png"], format="png", dpi=110, pil_kwargs={"compress_level": 3})
    figure.set_layout_engine(None)  # laying out takes as long as drawing, and once is enough
    # Journals ask for TrueType, which takes longer to embed than a subject's figure does to draw.
    with mpl.rc_context({"pdf.fonttype": 3 if job.identity else 42}):
        figure.savefig(job.outputs[f"{key}_pdf"], format="pdf", dpi=200, metadata={"CreationDate": None})
