# An accelerometer on the trunk: from its signal to steps, and how they vary.
is_accelerometer = of_kind("accelerometer")


rule read_accelerometer:
    """Read one recording from the lab's files."""
    output:
        signal=READ,
    log:
        "logs/{dataset}/read_accelerometer/{recording}.log",
    wildcard_constraints:
        dataset=where(own_files("accelerometer")),
    group:
        submission
    params:
        options=reading(*TABLE_OPTIONS, "units", "scale", "sampling_rate_hz", "max_gap_s"),
    run:
        work(input, output, params, log)


rule level_acceleration:
    """Correct the sensor's tilt, and band-pass its signal."""
    input:
        signal=shared(READ),
    output:
        signal="{dataset}/filter/{recording}.nc",
    log:
        "logs/{dataset}/level_acceleration/{recording}.log",
    wildcard_constraints:
        dataset=where(is_accelerometer),
    group:
        submission
    params:
        options=options("accelerometer.highpass_hz", "accelerometer.lowpass_hz"),
    run:
        work(input, output, params, log)


FINDING = ("min_steps", "wavelet_scale", "contact_level_g", "mediolateral_positive", "side_cutoff_hz")
FINDING = ("gait", *(f"accelerometer.{name}" for name in FINDING))


rule find_contacts:
    """Find the bouts, contacts and sides, and hand them on as cycles and as strides."""
    input:
        signal=shared(rules.level_acceleration.output.signal),
    output:
        steps="{dataset}/contacts/{recording}.nc",
        measures=CYCLES,
        strides=STRIDES,
    log:
        "logs/{dataset}/find_contacts/{recording}.log",
    wildcard_constraints:
        dataset=where(is_accelerometer),
    group:
        submission
    params:
        options=options(*FINDING, "accelerometer.detector", "accelerometer.series_gait", left_out=left_out),
    run:
        work(input, output, params, log)


rule measure_step_variability:
    """Measure the mean, the CV and the DFA exponent of steps and strides."""
    input:
        steps=shared(rules.find_contacts.output.steps),
    output:
        variability="{dataset}/variability/{recording}.nc",
    log:
        "logs/{dataset}/measure_step_variability/{recording}.log",
    group:
        submission
    params:
        options=options("seed", "scaling.bootstrap_runs", "accelerometer.min_dfa_values", "accelerometer.shuffles"),
    run:
        work(input, output, params, log)


rule summarise_steps:
    """List a dataset's steps, bouts and variability."""
    input:
        contacts=each_recording(rules.find_contacts.output.steps),
        variability=each_recording(rules.measure_step_variability.output.variability),
    output:
        **tables("steps", "bouts", "step_variability", "passed_over", "step_notes"),
    log:
        "logs/{dataset}/summarise_steps.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule describe_steps:
    """Put the steps and their variability into words."""
    input:
        **shared_tables("bouts", "step_variability", "step_notes"),
    output:
        headlines="{dataset}/sections/steps.json",
    log:
        "logs/{dataset}/describe_steps.log",
    group:
        submission
    params:
        options=options(
            "accelerometer.mediolateral_positive",
            drawn=of_dataset(lambda dataset: [vars(each) for each in dataset.recordings if dataset.has_strides]),
        ),
    run:
        work(input, output, params, log)


rule plot_steps:
    """Draw one recording's bouts, contacts and variability."""
    input:
        signal=rules.level_acceleration.output.signal,
        steps=rules.find_contacts.output.steps,
        variability=rules.measure_step_variability.output.variability,
    output:
        **figures(figure="steps_{recording}"),
    log:
        "logs/{dataset}/plot_steps/{recording}.log",
    group:
        submission
    params:
        options=options("accelerometer.series_gait"),
    run:
        work(input, output, params, log)
