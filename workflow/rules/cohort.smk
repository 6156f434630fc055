# Effects across subjects, for every kind of recording: a model of each subject, then one of the cohort.
from gaitdrift.cohort.labels import listed_labels


rule measure_subjects:
    """List every cycle's measures, and reduce each subject's to a level and a slope in each condition."""
    input:
        cycles=each_recording(CYCLES),
        unlike=once_compared,
        exponents=when(has_strides, shared(rules.match_exponents.output.exponents_matched)),
    output:
        **tables("measures"),
        levels="{dataset}/cohort_levels.nc",
    log:
        "logs/{dataset}/measure_subjects.log",
    group:
        submission
    params:
        options=options(
            "min_cycles",
            "measures",
            "trials_in_order",
            "design.factors",
            "design.covariates",
            listed=of_dataset(listed_labels),
        ),
    run:
        work(input, output, params, log)


rule compare_cohort:
    """Test each effect of the design across subjects, under each variant."""
    input:
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("cohort_tests", "cohort_clusters"),
        curves="{dataset}/cohort_tests.nc",
    log:
        "logs/{dataset}/compare_cohort.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "design", "cohort.permutations"),
    run:
        work(input, output, params, log)


rule split_cohort:
    """Check the tests' error rate on random halves of the cohort."""
    input:
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("cohort_splits"),
    log:
        "logs/{dataset}/split_cohort.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "design", "cohort.splits"),
    run:
        work(input, output, params, log)


rule describe_cohort:
    """Put the tests into the report."""
    input:
        **tables("cohort_tests", "cohort_clusters"),
        cohort_splits=when(in_a_full_run, shared(rules.split_cohort.output.cohort_splits)),
        levels=rules.measure_subjects.output.levels,
    output:
        section="{dataset}/sections/cohort.json",
    log:
        "logs/{dataset}/describe_cohort.log",
    group:
        submission
    params:
        options=options("alpha", "design"),
    run:
        work(input, output, params, log)
