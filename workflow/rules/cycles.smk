# Stances and curves alike: test them for trends, remove those, and see what that does to a comparison.
has_curves_in_time = lambda dataset: is_force(dataset) or in_time_order(dataset)


rule read_measures:
    """Read one recording's cycles from the lab's table of measures."""
    output:
        measures=CYCLES,
        rows=READ,
    log:
        "logs/{dataset}/read_measures/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("measures")),
    group:
        submission
    params:
        options=reading(*TABLE_OPTIONS, "units", "sampling_rate_hz", "design", left_out=left_out),
    run:
        work(input, output, params, log)


rule detrend_cycles:
    """Test for trial-level and cycle-level trends, and remove each."""
    input:
        cycles=shared(CYCLES),
    output:
        detrended="{dataset}/detrend/{recording}.nc",
        trends="{dataset}/trends/{recording}.nc",
    log:
        "logs/{dataset}/detrend_cycles/{recording}.log",
    group:
        submission
    params:
        options=options("alpha", "min_cycles", "detrend"),
    run:
        work(input, output, params, log)


rule compare_conditions:
    """Compare a subject's two adjacent conditions with SPM, detrended in each way."""
    input:
        a=of_pair(CYCLES, 0),
        b=of_pair(CYCLES, 1),
    output:
        tests="{dataset}/compare/{pair}.nc",
    log:
        "logs/{dataset}/compare_conditions/{pair}.log",
    group:
        submission
    params:
        options=options("alpha", "min_cycles", "detrend", "compare"),
    run:
        work(input, output, params, log)


rule tabulate_cycles:
    """List a dataset's trend tests and comparisons."""
    input:
        trend_tests=each_recording(rules.detrend_cycles.output.trends),
        tests=when(has_curves_in_time, each_pair(rules.compare_conditions.output.tests)),
    output:
        **tables("trends", "slopes", "notes", "comparisons", "clusters"),
    log:
        "logs/{dataset}/tabulate_cycles.log",
    group:
        submission
    params:
        options=options("kind"),
    run:
        work(input, output, params, log)


rule describe_measures:
    """Say which measures of a table trend."""
    input:
        **tables("trends", "notes"),
    output:
        section="{dataset}/sections/measures.json",
    log:
        "logs/{dataset}/describe_measures.log",
    group:
        submission
    params:
        options=options("alpha"),
    run:
        work(input, output, params, log)


rule describe_notes:
    """List the notes on each recording. A full run has them from the steps that a quick one leaves out."""
    input:
        cycles=each_recording(CYCLES),
    output:
        section="{dataset}/sections/notes_on_recordings.json",
    log:
        "logs/{dataset}/describe_notes.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule tabulate_time_used:
    """List how much of each continuous recording lies in accepted cycles."""
    input:
        stances=when(is_force, each_recording("{dataset}/segment/{recording}.nc")),
        curves=when(is_continuous, each_recording("{dataset}/cut/{recording}.nc")),
        steps=when(is_accelerometer, each_recording("{dataset}/contacts/{recording}.nc")),
    output:
        **tables("time_used"),
    log:
        "logs/{dataset}/tabulate_time_used.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule describe_time_used:
    """Say how much of the recordings was used, and warn where much was not."""
    input:
        **tables("time_used"),
    output:
        section="{dataset}/sections/time_used.json",
    log:
        "logs/{dataset}/describe_time_used.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule count_headlines:
    """Count the trends and the changed conclusions, for a sensitivity grid."""
    input:
        trends=shared(rules.tabulate_cycles.output.trends),
        comparisons=shared(rules.tabulate_cycles.output.comparisons),
    output:
        headlines="{dataset}/sections/counts.json",
    log:
        "logs/{dataset}/count_headlines.log",
    group:
        submission
    params:
        options=options("group"),
    run:
        work(input, output, params, log)


rule plot_changes:
    """Draw those of a subject's comparisons whose regions changed."""
    input:
        tests=each_pair(rules.compare_conditions.output.tests),
    output:
        **figures(figure="changes_{subject}"),
    log:
        "logs/{dataset}/plot_changes/{subject}.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
