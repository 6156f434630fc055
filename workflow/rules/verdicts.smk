# What it all comes to: whether each effect outlasts drift, what to do about it, and how to say what was done.
# The comparisons within each subject speak where too few subjects are left for a test across them.
is_small = lambda dataset: has_curves_in_time(dataset) and len({a.subject for a, _ in dataset.pairs.values()}) <= 5
has_trends = lambda dataset: is_small(dataset) or (has_curves_in_time(dataset) and in_a_full_run(dataset))
of_cycles = lambda *stems, holds=is_small: {stem: when(holds, shared(path)) for stem, path in tables(*stems).items()}


rule judge_effects:
    """Give each effect its verdict, size the drift, and find when long recordings settle."""
    input:
        **of_cycles("comparisons"),
        **{stem: when(is_session, shared(path)) for stem, path in tables(*COURSES).items()},
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("verdicts", "answers", "drift_sizes", "drift_tests", "settling"),
        answers_section="{dataset}/sections/answers.json",
        means_section="{dataset}/sections/means.json",
        drifting_section="{dataset}/sections/drifting.json",
        verdicts_section="{dataset}/sections/verdicts.json",
    log:
        "logs/{dataset}/judge_effects.log",
    group:
        submission
    params:
        options=options(
            *("seed", "alpha", "design", "cohort.permutations", "condition_order", "window_s", "curve_label"),
            *("labels", "baseline", "epochs"),
            recordings=of_dataset(lambda dataset: len(dataset.recordings)),
        ),
    run:
        work(input, output, params, log)


rule plot_verdicts:
    """Draw the conditions' means with their significant regions, and the map of the drift."""
    input:
        **tables("cohort_tests", "cohort_clusters", "verdicts", "drift_sizes", "settling"),
        **of_cycles("comparisons", "clusters"),
        levels=rules.measure_subjects.output.levels,
    output:
        **paper_figures("finding", "cohort_means"),
        **figures("drift_map"),
    log:
        "logs/{dataset}/plot_verdicts.log",
    group:
        submission
    params:
        options=options("alpha", "design", "curve_label", "labels", "figures"),
    run:
        work(input, output, params, log)


rule write_methods:
    """Write a methods paragraph from the options of the rules that ran."""
    input:
        **tables("cohort_tests", "drift_tests", "settling", "reliability"),
        **of_cycles("trends", "comparisons", holds=has_trends),
        recordings=when(of_kind("force", "accelerometer"), each_recording(CYCLES)),
        time_used=when(is_force, shared(rules.tabulate_time_used.output.time_used)),
        aligned=when(is_waveforms, shared(rules.compare_waveforms.output.cohort)),
        matched=when(has_strides, shared(rules.match_exponents.output.exponents_matched)),
        stances=when(is_force, shared(rules.tabulate_stances.output.stances)),
        stride_counts=when(is_events, shared(rules.describe_events.output.stride_counts)),
        curves=when(is_waveforms, shared(rules.compare_waveforms.output.curves)),
        epochs=when(is_session, shared(rules.fit_time_courses.output.epochs)),
        left_out=when(lambda dataset: dataset.left_out.by_recording, shared("{dataset}/sections/left_out.json")),
        levels=rules.measure_subjects.output.levels,
    output:
        methods="{dataset}/methods.md",
        options="{dataset}/options.json",
    log:
        "logs/{dataset}/write_methods.log",
    group:
        submission
    params:
        options=options(dataset=of_dataset(RESULTS.description), cut_by=of_dataset(lambda dataset: dataset.cut_by)),
    run:
        work(input, output, params, log)
