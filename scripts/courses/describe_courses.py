"""Put the time courses, the epochs and the variability into the report."""

from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.courses.changes import Changes, is_session
from gaitdrift.courses.section import courses_section, variability_section
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    cohort, tables, settings = from_dataset(job.load("levels")), job.load_tables(), job.settings
    changes = Changes.of(tables, cohort, settings)
    courses_section(changes, cohort, leads=is_session(cohort, settings)).save(job.outputs["courses_section"])
    of_variability = variability_section(tables["variability"], tables["derived_tests"], cohort, settings)
    of_variability.save(job.outputs["variability_section"])
