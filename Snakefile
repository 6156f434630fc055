# `snakemake --cores all` is the demo, `snakemake reproduce --cores all` the published studies.
# The method is in workflow/rules, a file a topic; see docs/architecture.md.
include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/unlike.smk"
include: "workflow/rules/force.smk"
include: "workflow/rules/accelerometer.smk"
include: "workflow/rules/waveforms.smk"
include: "workflow/rules/events.smk"
include: "workflow/rules/cycles.smk"
include: "workflow/rules/checks.smk"
include: "workflow/rules/strides.smk"
include: "workflow/rules/cohort.smk"
include: "workflow/rules/courses.smk"
include: "workflow/rules/verdicts.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/review.smk"
include: "workflow/rules/studies/kozlowska.smk"  # a lab's own strides get its tables too


# Snakemake tries every rule for every file, so these are left out where all the data is a lab's own.
if not all(map(from_source("files"), DATASETS.unlisted())):

    include: "workflow/rules/studies/pataky.smk"
    include: "workflow/rules/studies/alcantara.smk"
    include: "workflow/rules/studies/williams.smk"
    include: "workflow/rules/studies/giessen.smk"
    include: "workflow/rules/studies/fukuchi.smk"
    include: "workflow/rules/studies/jacobsen.smk"
    include: "workflow/rules/studies/demo.smk"


include: "workflow/rules/targets.smk"
include: "workflow/rules/report.smk"


rule demo:
    """Simulated cohorts with known truth."""
    default_target: True
    input:
        target("demo"),


rule reproduce:
    """The published studies, on their real data."""
    input:
        target("reproduce"),


rule sensitivity:
    """The same, with their sensitivity grids."""
    input:
        target("sensitivity"),


rule analyze:
    """The datasets of `--config study=FILE`."""
    input:
        target("analyze"),


rule answers:
    """The same with only what the answers rest on."""
    input:
        target("answers"),


rule download:
    """The published studies' files alone."""
    input:
        RESULTS.downloads,
