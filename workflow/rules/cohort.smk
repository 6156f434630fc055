# Effects across subjects, for every kind of recording: a model of each subject, then one of the cohort.
from gaitdrift.cohort.labels import listed_labels

has_cohort = lambda dataset: dataset.kind in ("force", "waveforms") or has_strides(dataset)


rule measure_subjects:
    """Reduce each subject's cycles and strides to a level and a slope in each condition."""
    input:
        cycles=when(of_kind("force", "waveforms"), each_recording(CYCLES)),
        trends=when(has_strides, each_recording(rules.fit_stride_trends.output.trends)),
        exponents=when(has_strides, shared(rules.summarise_strides.output.exponents)),
    output:
        levels="{dataset}/cohort_levels.nc",
    log:
        "logs/{dataset}/measure_subjects.log",
    group:
        submission
    params:
        options=options("min_cycles", "trials_in_order", "design.factors", listed=of_dataset(listed_labels)),
    run:
        work(input, output, params, log)


rule compare_cohort:
    """Test each effect of the design across subjects, under each variant."""
    input:
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("cohort_tests", "cohort_clusters", "cohort_splits"),
        curves="{dataset}/cohort_tests.nc",
        section="{dataset}/sections/cohort.json",
    log:
        "logs/{dataset}/compare_cohort.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "design", "cohort"),
    run:
        work(input, output, params, log)


runs(has_cohort, rules.measure_subjects, rules.compare_cohort)
