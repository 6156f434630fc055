"""Mean curves with their significant regions, and a map in which drift can be seen."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import stdtrit

from gaitdrift.arrays import Array
from gaitdrift.cohort.courses import mean_course
from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.subjects import Cohort, percent_of
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.report.style import BLUE, COLOURS, GREY, RED, empty_figure, new_figure, plain
from gaitdrift.report.words import capitalised
from gaitdrift.verdicts.judging import DEPENDS, HOLDS
from gaitdrift.verdicts.settling import SETTLES
from gaitdrift.verdicts.sizes import drift_of
from gaitdrift.verdicts.words import Vocabulary, leading

_VARIANTS = ("none", "early", "late", "adjusted", "aerial")
_MOST_LINES = 30
_DASHES = ("-", "--", ":")


@dataclass(frozen=True)
class Shown:
    """`tests` and `regions` have the columns of cohort_tests.csv and cohort_clusters.csv that say where and which."""

    cohort: Cohort
    design: Design
    words: Vocabulary
    tests: pd.DataFrame
    regions: pd.DataFrame
    first: list[str]  # the measures that the answers name, in their order

    def label(self, measure: str, name: str = "") -> str:
        units = self.cohort.measures[measure].units
        name = name or capitalised(self.words.measure(measure).removeprefix("the "))
        return plain(name if units in ("", "1") else f"{name} ({units})")

    @property
    def axis(self) -> str:
        return f"{self.words.cycle.removeprefix('the ').capitalize()} (%)"

    @property
    def measures(self) -> list[str]:
        """Those that lead the answers. With no effect found, the curves if there are any."""
        names = leading(self.cohort.measures, self.first)
        curves = [name for name in names if self.cohort.measures[name].nodes > 1]
        differing = set(self.regions.measure[self.regions.variant == "none"])
        rest = sorted(curves or names, key=lambda name: name not in differing)
        return list(dict.fromkeys([*self.first[:1], *(name for name in self.first if name in rest), *rest]))


def shown_of(cohort: Cohort, design: Design, words: Vocabulary, tables: Mapping[str, pd.DataFrame]) -> Shown:
    """With too few subjects, the regions are those of any comparison within a subject."""
    tests, regions = (tables[name][tables[name].contrast.isna()] for name in ("cohort_tests", "cohort_clusters"))
    if len(design.subjects) < FEWEST_SUBJECTS and "clusters" in tables:
        tests, regions = (
            tables[name].rename(columns={"component": "measure"}).assign(effect="in a subject's first cycles")
            for name in ("comparisons", "clusters")
        )
    elif "significant" in regions:
        regions = regions[regions.significant.astype(bool)]
    found = tables["verdicts"][tables["verdicts"].verdict.isin([HOLDS, DEPENDS])].measure
    tests = tests[tests.threshold.notna() & (tests.effect != "mean")]
    return Shown(cohort, design, words, tests, regions, list(dict.fromkeys([*words.primary, *found])))


def _cells(design: Design, levels: SubjectLevels) -> dict[str, tuple[Array, Array]]:
    """Each cell's subjects' means as (subject, node), and half the width of its band."""
    means, sds, cells = design.by_cell(levels.variants["none"]), design.by_cell(levels.sd), {}
    between, within = ([each.levels for each in design.factors if each.within == kind] for kind in (False, True))
    groups, conditions = enumerate(itertools.product(*between)), enumerate(itertools.product(*within))
    for (group, of_group), (cell, of_cell) in itertools.product(groups, conditions):
        own = (design.group_of == group) & np.isfinite(means[:, cell, 0])
        if not (count := int(own.sum())):
            continue
        if len(design.subjects) < FEWEST_SUBJECTS:
            band = sds[own, cell].mean(axis=0)
        elif count >= FEWEST_SUBJECTS:
            band = stdtrit(count - 1, 0.975) * means[own, cell].std(axis=0, ddof=1) / np.sqrt(count)
        else:
            band = np.zeros(levels.nodes)
        cells[plain(", ".join((*of_group, *of_cell)) or "all")] = means[own, cell], band
    return cells


def _draw_means(ax: Axes, shown: Shown, measure: str) -> None:
    levels = shown.cohort.measures[measure]
    cells = _cells(shown.design, levels)
    for index, (label, (means, band)) in enumerate(cells.items()):
        mean, colour = means.mean(axis=0), COLOURS[index % len(COLOURS)]
        if levels.nodes > 1:
            percent, dashes = percent_of(levels.nodes), _DASHES[index // len(COLOURS) % len(_DASHES)]
            ax.fill_between(percent, mean - band, mean + band, color=colour, alpha=0.22, linewidth=0)
            ax.plot(percent, mean, dashes, color=colour, label=label)
        else:
            ax.plot(index + np.linspace(-0.3, -0.1, len(means)), means, ".", color=colour, alpha=0.5)
            ax.errorbar([index + 0.05], mean, np.nan_to_num(band), fmt="o", color=colour, capsize=3)
    if levels.nodes == 1:
        ax.set_xticks(range(len(cells)), list(cells), rotation=30 if len(cells) > 4 else 0)
        ax.set_xlim(-0.6, len(cells) - 0.5)
    elif cells:
        ax.legend(fontsize=8, ncols=1 + len(cells) // 6, handlelength=1.3, labelspacing=0.25)
        ax.set_xlim(0, 100)
    several = len(shown.design.subjects) >= FEWEST_SUBJECTS
    interval = "its pointwise 95 % CI" if levels.nodes > 1 else "its 95 % CI"
    ax.set(ylabel=shown.label(measure), title=f"Mean and {interval if several else 'SD between cycles'}")


def _bar_rows(shown: Shown, measure: str, most: int) -> list[tuple[str, str]]:
    tests = shown.tests[shown.tests.measure == measure]
    found = set(shown.regions.effect[(shown.regions.measure == measure) & shown.regions.variant.isin(_VARIANTS)])
    effects = sorted(tests.effect.unique(), key=lambda effect: effect not in found)[:most]
    return [(effect, each) for effect in effects for each in _VARIANTS if each in set(tests.variant)]


def _draw_bars(ax: Axes, regions: pd.DataFrame, rows: Sequence[tuple[str, str]]) -> None:
    effects = list(dict.fromkeys(effect for effect, _ in rows))
    for row, (effect, variant) in enumerate(rows):
        own = regions[(regions.effect == effect) & (regions.variant == variant)]
        spans = list(zip(own.start_percent, np.maximum(own.end_percent - own.start_percent, 0.5), strict=True))
        ax.broken_barh([(0, 100)], (row - 0.35, 0.7), color="#eceff2", linewidth=0)
        ax.broken_barh(spans, (row - 0.35, 0.7), color="#333333", linewidth=0)
    labels = [plain(f"{effect}: {variant}" if effects[1:] else variant) for effect, variant in rows]
    ax.set_yticks(range(len(rows)), labels, fontsize=8)
    ax.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5))
    ax.set_title("Significant" if effects[1:] else plain(f"Significant: {effects[0]}"), fontsize=8, pad=3)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def means_figure(shown: Shown, measures: Sequence[str], *, effects: int = 3, width_in: float = 4.2) -> Figure:
    """A panel of that width for each measure, with the bars of so many effects at most."""
    if not measures:
        return empty_figure("Nothing could be measured.")
    curves = [name for name in measures if shown.cohort.measures[name].nodes > 1]
    rows = {name: _bar_rows(shown, name, effects) for name in curves}
    bars_in = 0.16 * max(map(len, rows.values()), default=0)
    heights_in = [2.7, bars_in] if bars_in else [2.7]
    size = (width_in * len(measures), sum(heights_in) + 1.0)
    figure, axes = new_figure(len(heights_in), len(measures), size=size, height_ratios=heights_in, squeeze=False)
    for measure, column in zip(measures, axes.T, strict=True):
        _draw_means(column[0], shown, measure)
        if rows.get(measure):
            column[0].tick_params(labelbottom=False)
            _draw_bars(column[1], shown.regions[shown.regions.measure == measure], rows[measure])
        elif bars_in:
            column[1].set_axis_off()
        if measure in curves:
            column[1 if rows[measure] else 0].set_xlabel(shown.axis)
    return figure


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
    label, together = f"{cohort.units['subject'][most]} / {cohort.conditions[most]}", mean_course([*courses.values()])
    maps = [(courses[most], cycles[most], f"Drifts most: {label}" if len(courses) > 1 else label)]
    if len(courses) > 1:
        maps.append((together, cycles[list(courses)].min(), "Mean of all recordings"))
    maps = maps if levels.nodes > 1 else []
    figure, axes = new_figure(1, len(maps) + 1, size=(3.6 * (len(maps) + 1) if maps else 7, 3.2), squeeze=False)
    for ax, (course, count, title) in zip(axes[0], maps, strict=False):
        _draw_map(ax, course.departures, round(count), shown.label(timed[0], "Departure"))
        ax.set(xlabel=shown.axis, ylabel="Cycle", title=plain(title))
    _draw_courses(axes[0, -1], shown, timed[0], drift.node, settling)
    return figure


def _draw_courses(ax: Axes, shown: Shown, measure: str, node: int, settling: pd.DataFrame) -> None:
    levels = shown.cohort.measures[measure]
    courses = list(levels.courses().values())
    for course in courses[:: len(courses) // _MOST_LINES + 1]:
        ax.plot(course.times, course.departures[:, node], color=GREY, linewidth=0.4, alpha=0.45)
    together = mean_course(courses)
    ax.plot(together.times, together.departures[:, node], color=BLUE, linewidth=1.8, label="mean")
    if len(settling) and (whole := settling.iloc[-1]).state == SETTLES:
        ax.axvspan(whole.ci_low, whole.ci_high, color=RED, alpha=0.15, linewidth=0, label="settled (95 % interval)")
    ax.legend(fontsize=8)
    ax.set_title(f"Departure{shown.words.at(node, levels.nodes)}")
    ax.set(xlabel="Time (s)" if levels.time_units == "s" else levels.time_units.capitalize())
    ax.set_ylabel(shown.label(measure))


def first_figure(shown: Shown, settling: pd.DataFrame) -> Figure:
    """The leading measure by condition; or in time, if it is a number and there is nothing to compare."""
    for measure in shown.measures[:1]:
        levels = shown.cohort.measures[measure]
        if not shown.design.factors and levels.nodes == 1 and levels.courses():
            figure, ax = new_figure(size=(4.2, 3.4))
            _draw_courses(ax, shown, measure, 0, settling)
            return figure
    return means_figure(shown, shown.measures[:1], effects=1)
