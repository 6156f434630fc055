# Is a finding real? What shuffled cycles and simulated noise give, and what other settings would.


rule shuffle_cycles:
    """Put the cycles in other orders, and test each order for trends."""
    input:
        cycles=CYCLES,
    output:
        shuffles="{dataset}/shuffle/{recording}.nc",
    log:
        "logs/{dataset}/shuffle_cycles/{recording}.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "detrend", "force_checks.shuffles"),
    run:
        work(input, output, params, log)


rule shuffle_comparisons:
    """Compare two conditions again in each of those orders."""
    input:
        a=of_pair(CYCLES, 0),
        b=of_pair(CYCLES, 1),
    output:
        changes="{dataset}/shuffle_compare/{pair}.nc",
    log:
        "logs/{dataset}/shuffle_comparisons/{pair}.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "detrend", "force_checks.shuffles", "compare"),
    run:
        work(input, output, params, log)


rule tabulate_chance:
    """Count the trends and the changed conclusions, beside how many chance gives."""
    input:
        **tables("trends", "comparisons"),
        trials=each_recording(rules.shuffle_cycles.output.shuffles),
        pairs=each_pair(rules.shuffle_comparisons.output.changes),
    output:
        **tables("prevalence", "table1", "chance_trends", "chance_comparisons"),
    log:
        "logs/{dataset}/tabulate_chance.log",
    wildcard_constraints:
        dataset=where(of_kind("force", "waveforms")),
    group:
        submission
    params:
        options=options("kind", "group"),
    run:
        work(input, output, params, log)


rule simulate_checks:
    """Measure each test's error rate, and its power, in noise that is laid out like the dataset."""
    input:
        **tables("trends", "comparisons", "chance_trends"),
    output:
        **tables("null_rates", "trend_null_rates", "power"),
    log:
        "logs/{dataset}/simulate_checks.log",
    group:
        submission
    params:
        options=options("kind", "seed", "alpha", "group", "force_checks", "power", "detrend.method", "compare.cycles"),
    run:
        work(input, output, params, log)


rule describe_checks:
    """Put the trends, the changed conclusions and the tests' error rates into words."""
    input:
        **tables("trends", "comparisons", "notes", "prevalence", "table1", "null_rates", "trend_null_rates", "power"),
    output:
        trends_section="{dataset}/sections/cycles.json",
        section="{dataset}/sections/checks.json",
    log:
        "logs/{dataset}/describe_checks.log",
    group:
        submission
    params:
        options=options("kind", "alpha", "group", "force_checks", "power", "detrend.method", "compare"),
    run:
        work(input, output, params, log)


rule plot_checks:
    """Draw the rates beside chance, the error rates and the power."""
    input:
        **tables("prevalence", "table1", "null_rates", "trend_null_rates", "power"),
    output:
        **figures(summary="{kind}_summary", checks="{kind}_checks"),
    log:
        "logs/{dataset}/plot_checks/{kind}.log",
    group:
        submission
    params:
        options=options("alpha", "group", "force_checks.serial_correlation"),
    run:
        work(input, output, params, log)


rule collect_sensitivity:
    """Gather the headline numbers of every point of a sensitivity grid."""
    input:
        sections=lambda wildcards: sorted(set().union(*RESULTS.headlines(wildcards))),
    output:
        grid="{dataset}/sensitivity.nc",
        section="{dataset}/sections/sensitivity.json",
    log:
        "logs/{dataset}/collect_sensitivity.log",
    group:
        submission
    params:
        options=options(
            grid=of_dataset(lambda dataset: list(dataset.settings.sensitivity.items())), points=RESULTS.headlines
        ),
    run:
        work(input, output, params, log)


rule plot_sensitivity:
    """Draw each headline number across the grid."""
    input:
        grid=rules.collect_sensitivity.output.grid,
    output:
        **figures(figure="sensitivity"),
    log:
        "logs/{dataset}/plot_sensitivity.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
