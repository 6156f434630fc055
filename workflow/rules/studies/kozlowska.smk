# Kozłowska, Latka & West: their tables and thirteen figures, from Dingwell, John & Cusumano's stride series.
from gaitdrift.studies.kozlowska.source import examples

dingwell2010 = from_source("dingwell2010")
STRIDE_TABLES = rules.summarise_strides.output, rules.compare_with_noise.output, rules.run_stride_tests.output
STRIDE_TABLES = {key: path for each in STRIDE_TABLES for key, path in each.items() if path.endswith(".csv")}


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
