"""Test a cohort as its settings say."""

from typing import NamedTuple

import pandas as pd

from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.inference import Inference, Result
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.tables import cohort_tables
from gaitdrift.options.settings import Settings


class Tested(NamedTuple):
    design: Design
    results: dict[Key, Result]
    tables: dict[str, pd.DataFrame]  # cohort_tests and cohort_clusters


def run_tests(cohort: Cohort, settings: Settings) -> Tested:
    design = cohort.design(settings.design)
    results = compare_measures(design, cohort.measures, Inference.of(settings), settings.design.primary)
    return Tested(design, results, cohort_tables(results, cohort.measures, design))
