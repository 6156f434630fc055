"""Find where in the cycle the conditions differ, by SPM on the subjects' mean curves."""

import pandas as pd

from gaitdrift.job import Job
from gaitdrift.report.section import Section
from gaitdrift.waveforms.cohort import by_subject_and_condition, mean_curves, present_conditions
from gaitdrift.waveforms.curves import from_datasets
from gaitdrift.waveforms.field_tables import field_tables
from gaitdrift.waveforms.fields import field_tests
from gaitdrift.waveforms.section import add_table


def describe(tests: pd.DataFrame, caveat: str) -> Section:
    section = Section("Where in the cycle conditions differ")
    anova, pairs = tests.iloc[0], tests.rejected.iloc[1:].dropna()
    if pd.isna(anova.rejected):
        finding = f"the ANOVA was {anova.note}."
    else:
        where = f"at {anova.regions_percent} % of the cycle" if anova.rejected else "nowhere in the cycle"
        finding = f"the ANOVA finds a difference between conditions {where}{f' ({anova.note})' * bool(anova.note)}."
    if len(pairs):
        finding += f" {pairs.sum()} of {len(pairs)} pairs of conditions differ somewhere, with Bonferroni's correction."
    section.findings.append(f"SPM{f' ({caveat})' * bool(caveat)}: {finding}")
    section.figure("waveform_spm", "SPM of the subjects' mean curves. Shaded regions pass the dashed threshold.")
    add_table(section, tests.drop(columns=["fwhm", "df_error"]), "SPM tests. The pairs share the significance level.")
    return section


def main(job: Job) -> None:
    means = mean_curves(from_datasets([job.load("cohort")]))
    conditions = present_conditions(means, job.params["conditions"])
    fields = field_tests(by_subject_and_condition(means, conditions), conditions, job.params["alpha"])
    job.save(fields)
    tables = field_tables(fields)
    for stem, table in tables.items():
        job.save_table(table, stem)
    describe(tables["spm"], job.caveat).save(job.outputs["section"])
