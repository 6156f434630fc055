"""The look of all figures, and writing them."""

import io
import json
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from gaitdrift.engine.job import Job
from gaitdrift.options.paper import FigureOptions
from gaitdrift.options.settings import Settings
from gaitdrift.report.labels import Described, Labels
from gaitdrift.report.letters import FAMILY, borrows_letters, choose_fonts, missing_font_note, widest_in

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#777777")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = COLOURS

_MOST_DISTINCT = 5  # levels that get colours of their own, and not shades of a ramp
_DPI = 110
PRINT_DPI = 300
_CODES = "Codes for missing letters"  # the entry of a PNG file that holds them
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "font.family": FAMILY,
    "font.size": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,  # TrueType, which journals ask for
    "svg.fonttype": "none",  # text stays text, and is not turned into outlines
    "svg.hashsalt": "gaitdrift",  # the same figure gives the same file
    # For speed: lighter compression, and no fitting of letters to pixels.
    "pdf.compression": 3,
    "text.hinting": "none",
}


def plain(label: object) -> str:
    """A label from a user's file, made safe to draw: matplotlib reads text between dollar signs as TeX."""
    return str(label).replace("$", r"\$")


@dataclass(frozen=True)
class Look:
    """The labels and colours that the study file asks for. Its texts are ready to draw."""

    labels: Labels
    options: FigureOptions

    @classmethod
    def of(cls, settings: Settings, measures: Mapping[str, Described] | None = None) -> "Look":
        """A rule that calls this lists the options `labels`, `curve_label` and `figures.colours`."""
        return cls(Labels.of(settings, measures), settings.figures)

    def axis(self, measure: str) -> str:
        """As in "Loading rate (BW/s)"."""
        return plain(self.labels.with_units(measure))

    def level(self, name: str, factor: str = "condition") -> str:
        return plain(self.labels.level(name, factor))

    def colours(self, levels: Sequence[str], factor: str = "condition") -> dict[str, str]:
        """Pass all the levels of a factor, in order, so that each has the same colour in every figure.

        Those without a colour of the user's take the usual ones. Many levels are taken to be in a rising order.
        """
        ramp = [to_hex(each) for each in mpl.colormaps["viridis"](np.linspace(0, 0.9, len(levels)))]
        usual = COLOURS if len(levels) <= _MOST_DISTINCT else ramp
        return dict(zip(levels, usual, strict=False)) | self.chosen_colours(levels, factor)

    def chosen_colours(self, levels: Sequence[str], factor: str) -> dict[str, str]:
        """The user's own colours. The study file may name a level by its label too."""
        given = self.options.colours
        keys = {name: (self.labels.level(name, factor), name, f"{factor}.{name}") for name in levels}
        return {name: given[key] for name in levels for key in keys[name] if key in given}


USUAL_LOOK = Look(Labels({}, {}, ""), FigureOptions.model_construct())


class _Figure(Figure):
    """A figure that finds fonts for its labels, wherever it is drawn, and that a notebook shows without pyplot."""

    def draw(self, renderer: RendererBase) -> None:
        if codes := choose_fonts(self):  # never in the pipeline, where `save_figure` has done so
            warnings.warn(missing_font_note(codes), stacklevel=1)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=_DPI)
        return picture.getvalue()


def blank_figure(size: tuple[float, float], **options: Any) -> Figure:
    """A figure of `size` inches, without pyplot."""
    mpl.rcParams.update(_STYLE)
    return _Figure(figsize=size, **options)


def new_figure(rows: int = 1, columns: int = 1, *, size: tuple[float, float], **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes. `options` go to `Figure.subplots`."""
    figure = blank_figure(size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def fixed_figure(
    rows: int,
    columns: int,
    *,
    panel: tuple[float, float],
    margins: tuple[float, ...],
    gaps: tuple[float, float] = (0, 0),
) -> tuple[Figure, Any]:
    """A figure and its (row, column) axes, for figures of each subject: laying one out takes as long as drawing it.

    All lengths are in inches: a panel's width and height, the left, bottom, right and top margins, and the gaps
    between columns and between rows.
    """
    left, bottom, right, top = margins
    width = left + columns * (panel[0] + gaps[0]) - gaps[0] + right
    height = bottom + rows * (panel[1] + gaps[1]) - gaps[1] + top
    grid = {"left": left / width, "bottom": bottom / height, "right": 1 - right / width, "top": 1 - top / height}
    grid |= {"wspace": gaps[0] / panel[0], "hspace": gaps[1] / panel[1]}
    figure = blank_figure((width, height))
    return figure, figure.subplots(rows, columns, squeeze=False, gridspec_kw=grid)


def empty_figure(reason: str) -> Figure:
    """A line of text that says why there is nothing to draw."""
    figure = blank_figure((6, 1))
    figure.text(0.5, 0.5, plain(reason), ha="center", va="center", wrap=True)
    return figure


def legend_above(figure: Figure, keys: Sequence[Artist], size_pt: float = 8) -> None:
    """Put a legend above all panels of a `new_figure`, where it covers nothing, in as many columns as fit."""
    entry_in = widest_in([str(each.get_label()) for each in keys], size_pt) + 3.4 * size_pt / 72
    rows = math.ceil(len(keys) / max(int((figure.get_figwidth() - 0.2) / entry_in), 1))
    spacing: dict[str, Any] = {"handlelength": 1.8, "handletextpad": 0.5, "columnspacing": 1, "labelspacing": 0.25}
    if keys:
        columns = math.ceil(len(keys) / rows)
        figure.legend(handles=keys, loc="outside upper center", ncols=columns, fontsize=size_pt, **spacing)


def legend_below(ax: Axes, **options: Any) -> None:
    """Put a panel's own legend under its axis, where it covers nothing. A `new_figure` makes room for it."""
    under_the_axis = ax.transAxes + ScaledTranslation(0, -0.4, ax.get_figure(root=True).dpi_scale_trans)  # type: ignore[union-attr]
    spacing = {"ncols": 2, "fontsize": 8, "borderpad": 0, "columnspacing": 1, "handletextpad": 0.4} | options
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under_the_axis, **spacing)


def say(ax: Axes, words: str) -> None:
    """Say why a panel is empty."""
    ax.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def _save_png(figure: Figure, path: Path, codes: dict[str, str], dpi: int, *, few_colours: bool) -> None:
    """`savefig` would go through a figure that has a layout twice."""
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if few_colours:
        image = _in_palette(image)
    facts = PngInfo()
    if codes:
        facts.add_text(_CODES, json.dumps(codes))
    image.save(path, "PNG", compress_level=3, dpi=(dpi, dpi), pnginfo=facts)


def _save_svg(figure: Figure, path: Path) -> None:
    """An SVG file holds no font, so it also names those that a computer without matplotlib's is likely to have."""
    figure.savefig(text := io.StringIO(), format="svg", dpi=200, metadata={"Date": None})
    path.write_text(text.getvalue().replace(f"'{FAMILY}'", f"'{FAMILY}', Arial, sans-serif"), encoding="utf-8")


def font_notes(pictures: Iterable[Path]) -> list[tuple[str, str]]:
    """The report's one note on the letters that could not be drawn in these PNG files, if there are any."""
    codes: dict[str, str] = {}
    for path in pictures:
        with Image.open(path) as image:
            codes |= json.loads(image.info.get(_CODES, "{}"))
    again = "Then delete the dataset's folder figures/ and run again."
    return [("the figures", f"{missing_font_note(codes)} {again}")] if codes else []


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


def save_figure(
    job: Job, figure: Figure, key: str = "figure", more_pages: Iterable[Figure] = (), *, dpi: int = _DPI
) -> None:
    """Write one of a rule's `figures` as PNG and PDF, and one of its `paper_figures` as SVG too.

    It is marked if its data is simulated or partial. `more_pages` go into the PDF alone, one at a time.
    """
    marked(figure, job.caveat)
    _save_png(figure, job.outputs[f"{key}_png"], choose_fonts(figure), dpi, few_colours=bool(job.identity))
    figure.set_layout_engine(None)  # laying out takes as long as drawing, and once is enough
    if f"{key}_svg" in job.outputs:
        _save_svg(figure, job.outputs[f"{key}_svg"])
    # Embedding a TrueType font takes longer than drawing, so the many figures of single subjects get Type 3 fonts.
    # So do borrowed letters, which any later page may have: matplotlib would embed an OpenType font, such as Noto
    # Sans CJK, as if it were TrueType.
    second = list(islice(later := iter(more_pages), 1))
    fonts: dict[Any, Any] = {"pdf.fonttype": 3} if job.identity or second or borrows_letters(figure) else {}
    with mpl.rc_context(fonts), PdfPages(job.outputs[f"{key}_pdf"], metadata={"CreationDate": None}) as pdf:
        pdf.savefig(figure, dpi=200)
        for page in chain(second, later):
            mpl.rcParams.update(fonts)  # making a figure sets the style again
            pdf.savefig(marked(page, job.caveat), dpi=200)
            page.clear()  # its parts refer to each other, so they would stay in memory until Python's next collection
