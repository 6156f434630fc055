# Stride series, from any kind of recording: MARS trends, scaling exponents, and the checks on what they show.
has_strides = lambda dataset: dataset.has_strides
in_detail = lambda dataset: has_strides(dataset) and dataset.settings.stride_details
# The strides of force and of an accelerometer already lack the cycles that were left out by hand.
cut_curves = when(is_continuous, shared(rules.cut_waveforms.output.curves))
BOXES = ("scaling.min_box", "scaling.max_box")


rule read_strides:
    """Read one table of strides from the lab's files."""
    output:
        strides=READ,
    log:
        "logs/{dataset}/read_strides/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("strides")),
    group:
        submission
    params:
        options=reading(
            *TABLE_OPTIONS, "units", "sampling_rate_hz", "gait", "rows_are", "stride_side", "stride_outliers"
        ),
    run:
        work(input, output, params, log)


rule fit_stride_trends:
    """Fit a piecewise linear trend to each parameter."""
    input:
        strides=when(of_kind("strides"), shared(READ), otherwise=shared(STRIDES)),
        cut=lambda wildcards: cut_curves(wildcards) if left_out(wildcards) else [],
    output:
        trends="{dataset}/mars/{recording}.nc",
    log:
        "logs/{dataset}/fit_stride_trends/{recording}.log",
    group:
        submission
    params:
        options=options("mars", left_out=when(of_kind("strides", "waveforms"), left_out)),
    run:
        work(input, output, params, log)


rule measure_strides:
    """Hand the strides of a table on as cycles."""
    input:
        trends=shared(rules.fit_stride_trends.output.trends),
    output:
        measures=CYCLES,
    log:
        "logs/{dataset}/measure_strides/{recording}.log",
    wildcard_constraints:
        dataset=where(of_kind("strides")),
    group:
        submission
    params:
        options=options(left_out=left_out),
    run:
        work(input, output, params, log)


rule estimate_scaling:
    """Estimate the exponents of each series and of its residuals, with their intervals."""
    input:
        trends=shared(rules.fit_stride_trends.output.trends),
    output:
        exponents="{dataset}/scaling/{recording}.nc",
    log:
        "logs/{dataset}/estimate_scaling/{recording}.log",
    group:
        submission
    params:
        options=options("scaling", "seed"),
    run:
        work(input, output, params, log)


rule summarise_strides:
    """List a dataset's series and exponents."""
    input:
        trends=each_recording(rules.fit_stride_trends.output.trends),
        scaling=each_recording(rules.estimate_scaling.output.exponents),
        unlike=once_compared,
    output:
        **tables("stride_series", "stride_coupling", "stride_notes", "exponents", "exponent_means"),
    log:
        "logs/{dataset}/summarise_strides.log",
    group:
        submission
    params:
        options=options("conditions", "scaling.min_strides"),
    run:
        work(input, output, params, log)


rule match_exponents:
    """Estimate the exponents on stretches of one length, so that they can be compared."""
    input:
        **tables("exponents"),
        trends=each_recording(rules.fit_stride_trends.output.trends),
    output:
        **tables("exponents_matched"),
    log:
        "logs/{dataset}/match_exponents.log",
    group:
        submission
    params:
        options=options("mars", *BOXES),
    run:
        work(input, output, params, log)


rule describe_strides:
    """Put the series and their exponents into words."""
    input:
        **shared_tables("exponents", "exponent_means", "stride_series", "stride_notes"),
    output:
        headlines="{dataset}/sections/strides.json",
    log:
        "logs/{dataset}/describe_strides.log",
    group:
        submission
    params:
        options=options("kind", "conditions", "stride_details", "scaling.min_strides"),
    run:
        work(input, output, params, log)


rule plot_stride_exponents:
    """Draw the exponents by condition."""
    input:
        **tables("exponents"),
    output:
        **figures(figure="stride_exponents"),
    log:
        "logs/{dataset}/plot_stride_exponents.log",
    group:
        submission
    params:
        options=options("conditions", "curve_label", "labels"),
    run:
        work(input, output, params, log)


rule compare_with_noise:
    """Put the residuals' exponents beside those of trendless noise."""
    input:
        **tables("exponents", "stride_series"),
    output:
        **tables("trendless_noise", "trendless_noise_means"),
    log:
        "logs/{dataset}/compare_with_noise.log",
    group:
        submission
    params:
        options=options("mars", "seed", *BOXES),
    run:
        work(input, output, params, log)


rule describe_stride_noise:
    """Put the comparison with noise into words."""
    input:
        **tables("trendless_noise", "trendless_noise_means"),
    output:
        section="{dataset}/sections/stride_noise.json",
    log:
        "logs/{dataset}/describe_stride_noise.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule make_surrogates:
    """Make shuffled and Fourier surrogates, and measure them as the data was."""
    input:
        trends=rules.fit_stride_trends.output.trends,
    output:
        surrogates="{dataset}/surrogates/{recording}.nc",
    log:
        "logs/{dataset}/make_surrogates/{recording}.log",
    group:
        submission
    params:
        options=options("surrogates", "mars", "seed", "scaling.min_strides", *BOXES),
    run:
        work(input, output, params, log)


rule tabulate_surrogates:
    """List the surrogates' exponents and coupling."""
    input:
        surrogates=each_recording(rules.make_surrogates.output.surrogates),
    output:
        **tables("surrogate_exponents", "surrogate_coupling"),
    log:
        "logs/{dataset}/tabulate_surrogates.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule describe_surrogates:
    """Put the surrogates into words."""
    input:
        **tables("exponents", "stride_coupling", "surrogate_exponents", "surrogate_coupling"),
    output:
        section="{dataset}/sections/surrogates.json",
    log:
        "logs/{dataset}/describe_surrogates.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule plot_stride_series:
    """Draw one subject's series with their trends and fluctuation functions."""
    input:
        trends=each_recording(rules.fit_stride_trends.output.trends),
        exponents=each_recording(rules.estimate_scaling.output.exponents),
    output:
        **figures(figure="series_{subject}"),
    log:
        "logs/{dataset}/plot_stride_series/{subject}.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule plot_stride_checks:
    """Draw the noise beside the data, and the coupling beside the surrogates'."""
    input:
        **tables("trendless_noise", "stride_coupling", "surrogate_coupling"),
    output:
        **figures("stride_noise", "stride_coupling"),
    log:
        "logs/{dataset}/plot_stride_checks.log",
    group:
        submission
    params:
        options=options("conditions"),
    run:
        work(input, output, params, log)
