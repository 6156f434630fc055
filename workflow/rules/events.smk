# Tables of gait events. They need no filter and no detector, so one job takes a block from its file to its cycles.
is_events = of_kind("events")


rule read_events:
    """Read one recording's gait events, and time each foot's strides."""
    input:
        files=downloaded,
    output:
        measures=CYCLES,
        events=READ,
    log:
        "logs/{dataset}/read_events/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("events")),
    group:
        first_submission
    params:
        options=reading(*TABLE_OPTIONS, "events", "units", "sampling_rate_hz", left_out=left_out),
    run:
        work(input, output, params, log)


rule follow_one_foot:
    """Hand one foot's strides on as a series, for the rules of strides.smk."""
    input:
        cycles=shared(CYCLES),
    output:
        strides=STRIDES,
    log:
        "logs/{dataset}/follow_one_foot/{recording}.log",
    wildcard_constraints:
        dataset=where(is_events),
    group:
        submission
    params:
        options=options("stride_side"),
    run:
        work(input, output, params, log)


rule describe_events:
    """Count the strides that were analysed, and those that were left out for each reason."""
    input:
        cycles=each_recording(CYCLES),
    output:
        **tables("stride_counts"),
        section="{dataset}/sections/events.json",
    log:
        "logs/{dataset}/describe_events.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
