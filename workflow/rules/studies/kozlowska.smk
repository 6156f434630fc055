# Kozłowska, Latka & West: their own measures and tests, which any dataset of strides gets, and then their tables
# and thirteen figures, from Dingwell, John & Cusumano's stride series.
from gaitdrift.studies.kozlowska.source import examples

dingwell2010 = from_source("dingwell2010")


rule tabulate_segments:
    """List the trends' straight segments, and the exponents in windows of growing length."""
    input:
        trends=each_recording(rules.fit_stride_trends.output.trends),
    output:
        **tables("trend_segments", "stride_windows"),
    log:
        "logs/{dataset}/tabulate_segments.log",
    group:
        submission
    params:
        options=options("small_slope", "scaling.min_strides"),
    run:
        work(input, output, params, log)


rule run_stride_tests:
    """Run the paper's tests, which take recordings as independent, on the cohort and its surrogates."""
    input:
        **tables("exponents", "trend_segments", "stride_coupling", "stride_windows"),
        surrogates=each_recording(rules.make_surrogates.output.surrogates),
    output:
        **tables("stride_tests", "trend_distributions", "surrogate_tests"),
    log:
        "logs/{dataset}/run_stride_tests.log",
    group:
        submission
    params:
        options=options("alpha", "seed", "conditions"),
    run:
        work(input, output, params, log)


rule describe_stride_tests:
    """Put the trends into words, and say where the paper's tests disagree with those across subjects."""
    input:
        **tables("exponents", "stride_coupling", "trend_distributions"),
        **tables("stride_tests", "surrogate_tests", "cohort_tests"),
    output:
        section="{dataset}/sections/stride_tests.json",
    log:
        "logs/{dataset}/describe_stride_tests.log",
    group:
        submission
    params:
        options=options("alpha"),
    run:
        work(input, output, params, log)


rule plot_stride_trends:
    """Draw the distributions of the trends, and the madogram in windows."""
    input:
        **tables("trend_segments", "trend_distributions", "stride_windows"),
    output:
        **figures(figure="stride_trends"),
    log:
        "logs/{dataset}/plot_stride_trends.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


STRIDE_TABLES = {
    **rules.summarise_strides.output,
    **rules.compare_with_noise.output,
    **rules.tabulate_surrogates.output,
    **rules.tabulate_segments.output,
    **rules.run_stride_tests.output,
}


rule read_dingwell:
    """Read one trial's strides."""
    input:
        files=downloaded,
    output:
        strides=READ,
    log:
        "logs/{dataset}/read_dingwell/{recording}.log",
    wildcard_constraints:
        dataset=where(dingwell2010),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_kozlowska:
    """Hold the results against the printed ones."""
    input:
        **STRIDE_TABLES,
    output:
        **tables("table1", "table2", "noise_windows"),
        section="{dataset}/sections/kozlowska.json",
    log:
        "logs/{dataset}/score_kozlowska.log",
    wildcard_constraints:
        dataset=where(dingwell2010),
    group:
        submission
    params:
        options=options("alpha", "seed"),
    run:
        work(input, output, params, log)


rule plot_kozlowska:
    """Remake the figures."""
    input:
        **STRIDE_TABLES,
        **tables("noise_windows"),
        trends=some_recordings(rules.fit_stride_trends.output.trends, examples),
        surrogates=some_recordings(rules.make_surrogates.output.surrogates, examples),
    output:
        **figures(*(f"figure{number}" for number in range(1, 14))),
    log:
        "logs/{dataset}/plot_kozlowska.log",
    wildcard_constraints:
        dataset=where(dingwell2010),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
