"""How much each measure varies from cycle to cycle, and the tests across subjects of the derived measures."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.summaries import SubjectLevels, levels_of, summarise
from gaitdrift.cohort.tables import cohort_tables
from gaitdrift.courses.strides import Block, Named, Study, mean_of_known
from gaitdrift.cycles.derived import CV, SD
from gaitdrift.options.cohort import DERIVED_ENDINGS
from gaitdrift.options.settings import Settings
from gaitdrift.stats.time_courses import about_course

_SIZES = ["mean", "sd", "cv", "sd_early", "sd_late"]


def _of_series(values: Array, fewest: int) -> list[float]:
    """`_SIZES` of one foot in one trial. Early and late are the first and the last third of its cycles."""
    if np.isfinite(values).sum() < fewest:
        return [np.nan] * len(_SIZES)
    (left, sd), mean = about_course(values), float(np.nanmean(values))
    squares = left[np.isfinite(left)] ** 2
    third, scale = max(round(squares.size / 3), 1), sd / np.sqrt(squares.mean() or 1)
    early, late = (scale * np.sqrt(each.mean()) for each in (squares[:third], squares[-third:]))
    return [mean, sd, 100 * sd / abs(mean) if mean else np.nan, early, late]


def _rows(study: Study, block: Block, fewest: int) -> Iterator[dict[str, Any]]:
    labels = study.labels(block)
    for column, (measure, named) in enumerate(study.measures.items()):
        if not measure.endswith(DERIVED_ENDINGS):
            sizes = mean_of_known(np.array([_of_series(each[:, column], fewest) for each in block.series]))
            yield labels | {"measure": measure, "units": named.units} | dict(zip(_SIZES, sizes, strict=True))


def variability_table(study: Study, settings: Settings) -> pd.DataFrame:
    """A row for each subject's measure in a condition. The SD is taken about each foot's own time course."""
    rows = [row for block in study.each_block() for row in _rows(study, block, settings.min_cycles)]
    return pd.DataFrame(rows, columns=["subject", "group", "condition", "measure", "units", *_SIZES]).dropna(
        subset="sd"
    )


def _derived_values(study: Study, variability: pd.DataFrame) -> Iterator[tuple[str, Named, dict[Any, float]]]:
    """Each derived measure, with its value by subject and condition."""
    for column, (name, named) in enumerate(study.measures.items()):
        if named.source:
            means = {
                (study.design.subjects[each.subject], each.condition): mean_of_known(each.strides[:, column])
                for each in study.each_block()
            }
            yield name, named, means  # type: ignore[misc]
    for measure, own in variability.set_index(["subject", "condition"]).groupby("measure", sort=False):
        for how, column in ((SD, own.sd), (CV, own.cv)):
            yield f"{measure}{how.ending}", study.measures[str(measure)].derived(str(measure), how), column.to_dict()


def _levels(named: Named, values: list[float]) -> SubjectLevels:
    units = [[summarise(None, np.array([[value]]))] if np.isfinite(value) else [] for value in values]
    return replace(levels_of(units), units=named.units, label=named.label)


def derived_tests(study: Study, cohort: Cohort, variability: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The design's effects on each asymmetry, symmetry index, SD and CV, in the form of cohort_tests.csv.

    They are a family of their own, so that they cost the other measures no power.
    """
    stated = settings.design.model_copy(
        update={"factors": [name for name in settings.design.factors if name != "side"]}
    )
    design, units, measures = (
        cohort.design(stated),
        list(zip(cohort.units["subject"], cohort.conditions, strict=True)),
        {},
    )
    for name, named, by_unit in _derived_values(study, variability):
        values = [by_unit.get(unit, np.nan) for unit in units]
        if name not in cohort.measures and np.isfinite(values).any():
            measures[name] = _levels(named, values)
    options = Inference(settings.alpha, permutations=0, equal_spread=stated.equal_spread)
    return cohort_tables(compare_measures(design, measures, options), measures, design)["cohort_tests"]
