# What a person should look at, and what they then left out. Each kind of recording applies `exclude_cycles` itself, in
# the rule that has `left_out` among its options.
leaves_out_by_hand = lambda dataset: dataset.left_out.by_recording or dataset.left_out.strays
has_signal = lambda dataset: is_force(dataset) or is_accelerometer(dataset) or is_continuous(dataset)
is_filtered = lambda dataset: is_accelerometer(dataset) or (is_force(dataset) and not dataset.segmented)
with_entries = lambda dataset: dataset.left_out.by_recording


rule describe_left_out:
    """Count the cycles that were left out by hand, and say whether any verdict would differ with them."""
    input:
        **tables("measures", "verdicts", "answers"),
        verdicts_put_back=put_back(rules.judge_effects.output.verdicts),
        answers_put_back=put_back(rules.judge_effects.output.answers),
        matched=when(
            is_force,
            some_recordings(rules.segment_force.output.stances, with_entries),
            otherwise=some_recordings(CYCLES, with_entries),
        ),
    output:
        **tables("cycles_left_out", "verdicts_with_all_cycles"),
        section="{dataset}/sections/left_out.json",
    log:
        "logs/{dataset}/describe_left_out.log",
    group:
        submission
    params:
        options=options(strays=of_dataset(lambda dataset: dataset.left_out.strays_as_data())),
    run:
        work(input, output, params, log)


rule plot_doubtful:
    """Rank the recordings by doubt, and draw a few seconds of the first few with their contacts."""
    input:
        **tables("measures"),
        time_used=when(has_signal, shared(rules.tabulate_time_used.output.time_used)),
        read=each_recording(READ),
        filter=when(is_filtered, each_recording(rules.filter_force.output.signal)),
        cut=when(is_continuous, each_recording(rules.cut_waveforms.output.curves)),
        clean=when(is_continuous, each_recording(rules.clean_waveforms.output.curves)),
    output:
        **figures(figure="doubtful"),
        section="{dataset}/sections/doubtful.json",
    log:
        "logs/{dataset}/plot_doubtful.log",
    group:
        submission
    params:
        options=options("kind", recordings=of_dataset(lambda dataset: [vars(each) for each in dataset.recordings])),
    run:
        work(input, output, params, log)
