# Pataky & Rao: their cohort's rates and Figures 1 to 3, and the two trials of their Figure 4.
fukuchi2018, figure4 = from_source("fukuchi2018"), from_source("pataky_figure4")
first_trial = lambda dataset: list(dataset.recordings)[:1]


ruleorder: read_figure4 > segment_force


rule read_wbds_info:
    """List each trial's speed, age group and mass."""
    input:
        files=downloaded,
    output:
        **tables("trials"),
    log:
        "logs/{dataset}/read_wbds_info.log",
    localrule: True
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule read_wbds_force:
    """Read one trial's forces, from its own file or from the archive."""
    input:
        files=downloaded,
        trials=shared(rules.read_wbds_info.output.trials),
    output:
        signal=READ,
    log:
        "logs/{dataset}/read_wbds_force/{recording}.log",
    wildcard_constraints:
        dataset=where(fukuchi2018),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_pataky:
    """Hold the cohort's rates against the printed ones."""
    input:
        **tables("prevalence", "table1", "power"),
    output:
        section="{dataset}/sections/pataky.json",
    log:
        "logs/{dataset}/score_pataky.log",
    group:
        submission
    params:
        options=options("group"),
    run:
        work(input, output, params, log)


rule plot_pataky:
    """Remake Figures 1 to 3."""
    input:
        raw=some_recordings(READ, first_trial),
        signal=some_recordings(rules.filter_force.output.signal, first_trial),
        stances=some_recordings(rules.segment_force.output.stances, first_trial),
    output:
        **figures("figure1", "figure2", "figure3"),
    log:
        "logs/{dataset}/plot_pataky.log",
    wildcard_constraints:
        dataset=where(fukuchi2018),
    group:
        submission
    params:
        options=options("seed"),
    run:
        work(input, output, params, log)


rule read_figure4:
    """Read one of the two trials, which come filtered and cut into stances."""
    input:
        files=downloaded,
    output:
        signal=READ,
        stances="{dataset}/segment/{recording}.nc",
    log:
        "logs/{dataset}/read_figure4/{recording}.log",
    wildcard_constraints:
        dataset=where(figure4),
    group:
        submission
    params:
        options=reading("stance.nodes"),
    run:
        work(input, output, params, log)


rule remake_figure4:
    """Remake Figure 4, and test what the paper says of it."""
    input:
        signal=some_recordings(READ, first_trial),
        stances=some_recordings(rules.segment_force.output.stances, first_trial),
        trends=some_recordings(rules.detrend_cycles.output.trends, first_trial),
        detrended=each_recording(rules.detrend_cycles.output.detrended),
        tests=each_pair(rules.compare_conditions.output.tests),
    output:
        **figures(figure="figure4"),
        section="{dataset}/sections/figure4.json",
    log:
        "logs/{dataset}/remake_figure4.log",
    wildcard_constraints:
        dataset=where(figure4),
    group:
        submission
    params:
        options=options("compare.cycles"),
    run:
        work(input, output, params, log)
