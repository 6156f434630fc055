# Force plates: from a recording to its stances, as recorded and with the plate's drift removed.
is_force = of_kind("force")
is_segmented = lambda dataset: dataset.segmented
removes_drift = lambda dataset: is_force(dataset) and dataset.settings.drift.method != "none"
has_impacts = lambda dataset: dataset.settings.gait == "running" and not dataset.segmented


rule read_force:
    """Read one recording from the lab's files."""
    output:
        signal=READ,
    log:
        "logs/{dataset}/read_force/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("force")),
    group:
        submission
    params:
        options=reading(*TABLE_OPTIONS, "units", "sampling_rate_hz", "max_gap_s", "plates"),
    run:
        work(input, output, params, log)


rule filter_force:
    """Low-pass one recording's force."""
    input:
        signal=shared(READ),
    output:
        signal="{dataset}/filter/{recording}.nc",
    log:
        "logs/{dataset}/filter_force/{recording}.log",
    wildcard_constraints:
        dataset=where(is_force),
    group:
        submission
    params:
        options=options("filter", "plates", "use_plates", "components"),
    run:
        work(input, output, params, log)


rule remove_drift:
    """Subtract what the plate reads while it is unloaded, seen in the raw force since a filter rings into flight."""
    input:
        signal=shared(rules.filter_force.output.signal),
        raw=shared(READ),
    output:
        signal="{dataset}/drift/{recording}.nc",
    log:
        "logs/{dataset}/remove_drift/{recording}.log",
    group:
        submission
    params:
        options=options("drift"),
    run:
        work(input, output, params, log)


rule segment_force:
    """Find the stances above the plate's floor, tell the feet apart, and check each stance."""
    input:
        signal=shared(rules.filter_force.output.signal),
        raw=shared(READ),
    output:
        stances="{dataset}/segment/{recording}.nc",
    log:
        "logs/{dataset}/segment_force/{recording}.log",
    group:
        submission
    params:
        options=options("stance", "quality", "gait", left_out=left_out),
    run:
        work(input, output, params, log)


rule segment_aerial:
    """The same without the drift."""
    input:
        signal=shared(rules.remove_drift.output.signal),
        raw=shared(READ),
        recorded=shared(rules.segment_force.output.stances),
    output:
        stances="{dataset}/segment_aerial/{recording}.nc",
    log:
        "logs/{dataset}/segment_aerial/{recording}.log",
    group:
        submission
    params:
        options=options("stance", "quality", "gait", left_out=left_out),
    run:
        work(input, output, params, log)


rule gather_stances:
    """Measure each stance, and hand them on as cycles and as strides. Overground trials are pooled."""
    input:
        stances=of_series(rules.segment_force.output.stances),
        signal=when(is_segmented, of_series(READ), otherwise=of_series(rules.filter_force.output.signal)),
        raw=when(has_impacts, of_series(READ)),
        aerial_stances=when(removes_drift, of_series(rules.segment_aerial.output.stances)),
        aerial_signal=when(removes_drift, of_series(rules.remove_drift.output.signal)),
    output:
        measures=CYCLES,
        cycles=CYCLES_BY_FOOT,
        strides=STRIDES,
    log:
        "logs/{dataset}/gather_stances/{recording}.log",
    wildcard_constraints:
        dataset=where(is_force),
    group:
        submission
    params:
        options=options("gait", "impact", "filter.order", pooled=of_dataset(lambda dataset: dataset.pooled)),
    run:
        work(input, output, params, log)


rule summarise_drift:
    """List each plate's drift, and its contact times before and after."""
    input:
        corrected=each_recording(rules.remove_drift.output.signal),
        before=each_recording(rules.segment_force.output.stances),
        after=each_recording(rules.segment_aerial.output.stances),
    output:
        **tables("drift"),
    log:
        "logs/{dataset}/summarise_drift.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule describe_drift:
    """Say what removing the drift did."""
    input:
        **shared_tables("drift"),
    output:
        headlines="{dataset}/sections/drift.json",
    log:
        "logs/{dataset}/describe_drift.log",
    group:
        submission
    params:
        options=options("drift.method"),
    run:
        work(input, output, params, log)


rule plot_drift:
    """Draw the largest drift, and what removing it does."""
    input:
        **tables("drift"),
        corrected=each_recording(rules.remove_drift.output.signal),
    output:
        **figures(figure="drift"),
    log:
        "logs/{dataset}/plot_drift.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule tabulate_stances:
    """List every stance of a dataset, with the reason for leaving any out."""
    input:
        recorded=each_recording(rules.segment_force.output.stances),
        corrected=when(removes_drift, each_recording(rules.segment_aerial.output.stances)),
    output:
        **tables("stances", "stances_aerial"),
    log:
        "logs/{dataset}/tabulate_stances.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule describe_stances:
    """Say how many stances were used, and which recordings to look at."""
    input:
        **tables("stances"),
        recorded=each_recording(rules.segment_force.output.stances),
    output:
        section="{dataset}/sections/stances.json",
    log:
        "logs/{dataset}/describe_stances.log",
    group:
        submission
    params:
        options=options(subjects=of_dataset(lambda dataset: dataset.subjects)),
    run:
        work(input, output, params, log)


rule plot_stances:
    """Draw one subject's stances."""
    input:
        stances=each_recording(rules.segment_force.output.stances),
    output:
        **figures(figure="stances_{subject}"),
    log:
        "logs/{dataset}/plot_stances/{subject}.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
