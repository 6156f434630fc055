"""Test each effect of the design across subjects, under each variant."""

from gaitdrift.cohort.comparisons import compare_measures, to_dataset
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.section import cohort_section
from gaitdrift.cohort.splits import split_table
from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.cohort.tables import cohort_tables
from gaitdrift.engine.job import Job


def main(job: Job) -> None:
    cohort, settings = from_dataset(job.load("levels")), job.settings
    design, alpha, seed = cohort.design(settings.design), settings.alpha, settings.seed
    options = Inference(alpha, settings.cohort.permutations, seed, settings.design.equal_spread)
    results = compare_measures(design, cohort.measures, options)
    tables = cohort_tables(results, cohort.measures, design)
    tables["cohort_splits"] = split_table(design, cohort.measures, settings.cohort.splits, alpha, seed)
    job.save(to_dataset(results, cohort.measures, design), "curves")
    job.save_tables(**tables)
    cohort_section(cohort, design, tables, alpha).save(job.outputs["section"])
