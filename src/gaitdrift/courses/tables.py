"""All the tables of how gait changes within the blocks."""

import pandas as pd

from gaitdrift.cohort.subjects import Cohort
from gaitdrift.courses.epochs import epoch_tests, epochs_table
from gaitdrift.courses.fitting import group_courses, stride_means_table, time_courses_table
from gaitdrift.courses.strides import study_of
from gaitdrift.courses.time_constants import time_constant_tests
from gaitdrift.courses.variability import derived_tests, variability_table
from gaitdrift.cycles.derived import ASYMMETRY, SYMMETRY_INDEX
from gaitdrift.options.settings import Settings

OF_COURSES = ("epochs", "epoch_tests", "time_courses", "time_constant_tests", "stride_means")
OF_VARIABILITY = ("variability", "derived_tests")


def course_tables(cycles: pd.DataFrame, cohort: Cohort, settings: Settings) -> dict[str, pd.DataFrame]:
    """`OF_COURSES`, from measures.csv."""
    study = study_of(cycles, cohort, settings.design, [ASYMMETRY])
    epochs, groups = epochs_table(study, settings), list(group_courses(study, settings))
    return {
        "epochs": epochs,
        "epoch_tests": epoch_tests(study, epochs, settings),
        "time_courses": time_courses_table(study, groups, settings),
        "time_constant_tests": time_constant_tests(groups, settings),
        "stride_means": stride_means_table(groups, settings.alpha),
    }


def variability_tables(cycles: pd.DataFrame, cohort: Cohort, settings: Settings) -> dict[str, pd.DataFrame]:
    """`OF_VARIABILITY`, from measures.csv."""
    study = study_of(cycles, cohort, settings.design, [ASYMMETRY, SYMMETRY_INDEX])
    variability = variability_table(study, settings)
    return {"variability": variability, "derived_tests": derived_tests(study, cohort, variability, settings)}
