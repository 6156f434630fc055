"""The figures of each condition's means with their significant regions, and a map in which drift can be seen."""

import math
import string
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gaitdrift.arrays import Array
from gaitdrift.cohort.courses import mean_course
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.options.paper import CM_AN_INCH
from gaitdrift.options.settings import Settings
from gaitdrift.report.labels import symbol
from gaitdrift.report.style import (
    BLUE,
    GREY,
    RED,
    Look,
    blank_figure,
    empty_figure,
    legend_above,
    legend_below,
    new_figure,
    plain,
)
from gaitdrift.report.words import capitalised
from gaitdrift.verdicts.cells import cell_means, what_is_drawn
from gaitdrift.verdicts.judging import DEPENDS
from gaitdrift.verdicts.mean_panels import Styles, draw_curves, draw_points
from gaitdrift.verdicts.settling import SETTLES
from gaitdrift.verdicts.sizes import drift_of
from gaitdrift.verdicts.words import VARIANT_LABELS, Vocabulary, check_measures, leading

_MOST_LINES = 30
_MOST_EFFECTS = 3  # that get bars
_PANELS = 3  # of the paper's figure, unless the study file names its measures
_PANEL_IN = (3.3, 3.0)
_NARROWEST_IN = 2.1

BarRow = tuple[str, str]  # an effect and a variant


@dataclass(frozen=True)
class Shown:
    """`tests` and `regions` have the columns of cohort_tests.csv and cohort_clusters.csv that say where and which."""

    cohort: Cohort
    design: Design
    words: Vocabulary
    look: Look
    tests: pd.DataFrame
    regions: pd.DataFrame
    measures: list[str]  # all of them, with those first that the answers name
    drifting: set[str]  # the measures with an effect that depends on drift

    @property
    def axis(self) -> str:
        return f"{self.words.cycle.removeprefix('the ').capitalize()} (%)"


def _as_the_answers_name_them(tests: pd.DataFrame, verdicts: pd.DataFrame, primary: Sequence[str]) -> list[str]:
    """verdicts.csv is in the order of the answers, which name a primary measure first, and one that differs."""
    found = tests[(tests.variant == "none") & tests.significant.isin([True])]
    differs = set(zip(found.measure, found.effect, strict=True))
    rows = zip(verdicts.measure, verdicts.effect, strict=True)
    return [measure for measure, _ in sorted(rows, key=lambda row: (row[0] not in primary, row not in differs))]


def shown_of(cohort: Cohort, settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Shown:
    """With too few subjects, the regions are those of any comparison within a subject."""
    design, words, verdicts = cohort.design(settings.design), Vocabulary.of(cohort, settings), tables["verdicts"]
    tests, regions = (tables[name][tables[name].contrast.isna()] for name in ("cohort_tests", "cohort_clusters"))
    usual = leading(cohort.measures, words.primary)
    if len(design.subjects) < FEWEST_SUBJECTS and "clusters" in tables:
        tests, regions = (
            tables[name].rename(columns={"component": "measure"}).assign(effect="")
            for name in ("comparisons", "clusters")
        )
        first = [name for name in usual if name in set(regions.measure[regions.variant == "none"])]
    elif "significant" in regions and len(verdicts):
        first = _as_the_answers_name_them(tests, verdicts, words.primary)
        regions = regions[regions.significant.astype(bool)]
    else:
        first = [*words.primary, *tables["drift_sizes"].measure]
    tests = tests[tests.threshold.notna() & (tests.effect != "mean")]
    measures, drifting = list(dict.fromkeys([*first, *usual])), set(verdicts.measure[verdicts.verdict == DEPENDS])
    return Shown(cohort, design, words, Look.of(settings, cohort.measures), tests, regions, measures, drifting)


def _bar_rows(shown: Shown, measure: str, *, effects: int, variants: bool) -> list[BarRow]:
    """Effects that were found come first. A number has no bars."""
    if shown.cohort.measures[measure].nodes == 1:
        return []
    tests, regions = (each[each.measure == measure] for each in (shown.tests, shown.regions))
    wanted = [name for name in (VARIANT_LABELS if variants else ["none"]) if name in set(tests.variant)]
    found = set(regions.effect[regions.variant.isin(wanted)])
    chosen = sorted(tests.effect.unique(), key=lambda effect: effect not in found)[:effects]
    return [(effect, variant) for effect in chosen for variant in wanted]


def _draw_bars(ax: Axes, shown: Shown, measure: str, rows: Sequence[BarRow]) -> None:
    regions, effects = shown.regions[shown.regions.measure == measure], {effect for effect, _ in rows}
    labels = []
    for row, (effect, variant) in enumerate(rows):
        own = regions[(regions.effect == effect) & (regions.variant == variant)]
        spans = list(zip(own.start_percent, np.maximum(own.end_percent - own.start_percent, 0.5), strict=True))
        ax.broken_barh([(0, 100)], (row - 0.35, 0.7), color="#eceff2", linewidth=0)
        ax.broken_barh(spans, (row - 0.35, 0.7), color="#333333", linewidth=0)
        name = " × ".join(map(shown.words.labels.factor, effect.split(":"))) if len(effects) > 1 else ""
        labels.append(plain(": ".join(filter(None, [name, VARIANT_LABELS[variant] * (len(rows) > len(effects))]))))
    size_pt = mpl.rcParams["font.size"] - 1
    ax.set_yticks(range(len(rows)), labels, fontsize=size_pt)
    ax.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5), xlabel=shown.axis)
    if len(effects) > 1:
        title = "Dark: significant effect"
    elif effect := rows[0][0]:
        title = f"Dark: differs by {' × '.join(map(shown.words.labels.factor, effect.split(':')))}"
    else:
        title = "Dark: differs within a subject"
    ax.set_title(plain(title), fontsize=size_pt, pad=3)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def _wrapped(text: str, room_in: float, size_pt: float) -> str:
    return textwrap.fill(text, max(int(room_in * 72 / (0.56 * size_pt)), 12), break_long_words=False)


def _panels(
    shown: Shown, bars: Mapping[str, list[BarRow]], columns: int, size_in: tuple[float, float], size_pt: float = 9
) -> Figure:
    """A panel for each measure of `bars`. Several are lettered."""
    figure, styles = blank_figure(size_in, layout="constrained"), Styles(shown.design, shown.look)
    rows = math.ceil(len(bars) / columns)
    width_in, height_in = size_in[0] / columns, size_in[1] / rows
    # Each row of panels has a strip below it for the bars, which a panel without bars takes for itself.
    strip = min(max(map(len, bars.values())) * 1.3 * size_pt / 72 / height_in * 1.4, 0.5)
    ratios = [1 - strip, strip] if strip else [1]
    grid = figure.add_gridspec(rows * len(ratios), columns, height_ratios=ratios * rows)
    with mpl.rc_context({"font.size": size_pt}):
        for place, (measure, bar_rows) in enumerate(bars.items()):
            top, column = place // columns * len(ratios), place % columns
            ax = figure.add_subplot(grid[top : top + (1 if bar_rows else len(ratios)), column])
            ax.tick_params(labelsize=size_pt)
            means = cell_means(shown.design, levels := shown.cohort.measures[measure])
            if levels.nodes == 1:
                draw_points(ax, means, styles, shown.look, width_in - 0.8)
            else:
                draw_curves(ax, means, styles)
                ax.set_xlabel("" if bar_rows else shown.axis)
            if bar_rows:
                ax.tick_params(labelbottom=False)
                (below := figure.add_subplot(grid[top + 1, column])).tick_params(labelsize=size_pt)
                _draw_bars(below, shown, measure, bar_rows)
            tall_in = height_in * (1 - strip * bool(bar_rows)) - 0.7
            ax.set_ylabel(_wrapped(shown.look.axis(measure), tall_in, size_pt))
            letter = f"{string.ascii_uppercase[place % 26]}   " if len(bars) > 1 else ""
            title = letter + capitalised(what_is_drawn(shown.design, means))
            ax.set_title(_wrapped(title, width_in - 0.7, size_pt), fontsize=size_pt)
    if any(shown.cohort.measures[name].nodes > 1 for name in bars):
        legend_above(figure, styles.keys(), size_pt)
    return figure


def means_figure(shown: Shown, measure: str, *, effects: int = _MOST_EFFECTS, width_in: float = 4.2) -> Figure:
    """One measure. Under a curve, bars show where it differs under each treatment of drift."""
    rows = _bar_rows(shown, measure, effects=effects, variants=True)
    return _panels(shown, {measure: rows}, 1, (width_in, 3.7 + 0.16 * len(rows)))


def paper_figure(shown: Shown, measures: Sequence[str] = ()) -> Figure:
    """The figure that the options under `figures` describe. Bars show each treatment of drift only if it matters."""
    options = shown.look.options
    check_measures("figures.measures", options.measures, shown.cohort.measures)
    if not (measures := measures or options.measures or shown.words.primary or shown.measures[:_PANELS]):
        return empty_figure("Nothing could be measured.")
    bars = {name: _bar_rows(shown, name, effects=_MOST_EFFECTS, variants=name in shown.drifting) for name in measures}
    most = max(int(options.width_cm / CM_AN_INCH / _NARROWEST_IN), 1) if options.width_cm else _PANELS
    rows = math.ceil(len(bars) / most)
    columns = math.ceil(len(bars) / rows)
    width_in = options.width_cm / CM_AN_INCH if options.width_cm else max(columns * _PANEL_IN[0], 4.2)
    row_in = min(_PANEL_IN[1], 1.1 * width_in / columns) + 0.2 * max(map(len, bars.values()))
    height_in = options.height_cm / CM_AN_INCH if options.height_cm else rows * row_in + 0.3
    return _panels(shown, bars, columns, (width_in, height_in), options.font_size_pt)


def _draw_map(ax: Axes, departures: Array, cycles: float, label: str) -> None:
    reach, extent = np.percentile(np.abs(departures), 99) or 1, (0, 100, cycles + 0.5, 0.5)
    image = ax.imshow(departures, "RdBu_r", aspect="auto", vmin=-reach, vmax=reach, extent=extent, interpolation="none")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, nbins=6))
    ax.figure.colorbar(image, ax=ax, label=label, pad=0.02)


def map_figure(shown: Shown, settling: pd.DataFrame, drifting: Sequence[str]) -> Figure:
    """For the first of `drifting`: the recording that drifts most, the mean of all, and the place that moves."""
    cohort = shown.cohort
    timed = [name for name in leading(cohort.measures, drifting) if "slope" in cohort.measures[name].variants]
    if not timed or (drift := drift_of(levels := cohort.measures[timed[0]])) is None:
        return empty_figure("The cycles have no order in time.")
    courses, cycles = levels.courses(), levels.cycles / levels.series.clip(1)
    most = int(np.nanargmax(np.abs(levels.variants["slope"]).max(axis=1) * (levels.end - levels.start)))
    label = f"{cohort.units['subject'][most]}, {shown.words.labels.level(cohort.conditions[most])}"
    together, units = mean_course([*courses.values()]), symbol(levels.units)
    maps = [(courses[most], cycles[most], f"Drifts most: {label}" if len(courses) > 1 else label)]
    if len(courses) > 1:
        maps.append((together, cycles[list(courses)].min(), "Mean of all recordings"))
    maps = maps if levels.nodes > 1 else []
    figure, axes = new_figure(1, len(maps) + 1, size=(3.6 * (len(maps) + 1) if maps else 7, 3.2), squeeze=False)
    for ax, (course, count, title) in zip(axes[0], maps, strict=False):
        _draw_map(ax, course.departures, round(count), plain("Difference from the mean" + f" ({units})" * bool(units)))
        ax.set(xlabel=shown.axis, ylabel="Cycle", title=plain(title))
    _draw_courses(axes[0, -1], shown, timed[0], drift.node, settling)
    return figure


def _draw_courses(ax: Axes, shown: Shown, measure: str, node: int, settling: pd.DataFrame) -> None:
    levels = shown.cohort.measures[measure]
    courses = list(levels.courses().values())
    for course in courses[:: len(courses) // _MOST_LINES + 1]:
        ax.plot(course.times, course.departures[:, node], color=GREY, linewidth=0.4, alpha=0.45)
    together = mean_course(courses)
    ax.plot(
        together.times,
        together.departures[:, node],
        color=BLUE,
        linewidth=1.8,
        label="mean of all recordings" if courses[1:] else "the recording",
    )
    if len(settling) and (whole := settling.iloc[-1]).state == SETTLES:
        ax.axvspan(whole.ci_low, whole.ci_high, color=RED, alpha=0.15, linewidth=0, label="settling time (95 % CI)")
    legend_below(ax, ncols=1)
    ax.set_title(f"Difference from the mean\n{shown.words.at(node, levels.nodes).strip()}".strip())
    ax.set(xlabel="Time (s)" if levels.time_units == "s" else levels.time_units.capitalize())
    ax.set_ylabel(_wrapped(shown.look.axis(measure), 2.3, 9))


def first_figure(shown: Shown, settling: pd.DataFrame) -> Figure:
    """The measure that the answers name first. A number is drawn in time if there is nothing to compare."""
    if not shown.measures:
        return empty_figure("Nothing could be measured.")
    levels = shown.cohort.measures[measure := shown.measures[0]]
    if not shown.design.factors and levels.nodes == 1 and levels.courses():
        figure, ax = new_figure(size=(4.2, 3.4))
        _draw_courses(ax, shown, measure, 0, settling)
        return figure
    return means_figure(shown, measure, effects=1)
