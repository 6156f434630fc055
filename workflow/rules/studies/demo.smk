# The demo: simulate recordings of each kind, and put what was planted in them beside what is found.
walking, running = from_source("simulated_walking"), from_source("simulated_running")
adaptation = from_source("simulated_adaptation")
strides, trunk = from_source("simulated_strides"), from_source("simulated_trunk")
knee, shoes, spm1d_speed = from_source("simulated_knee"), from_source("simulated_shoes"), from_source("spm1d_speed")


rule simulate_walking:
    """Simulate a walk on two belts, with sensor drift and a cycle-level trend."""
    output:
        signal=READ,
        planted=PLANTED,
    log:
        "logs/{dataset}/simulate_walking/{recording}.log",
    wildcard_constraints:
        dataset=where(walking),
    group:
        submission
    params:
        options=reading("seed"),
    run:
        work(input, output, params, log)


rule score_planted_trends:
    """Put the planted trends beside those found."""
    input:
        **tables("slopes"),
        truth=each_recording(PLANTED),
        trends=each_recording(rules.detrend_cycles.output.trends),
    output:
        **tables("planted"),
        **figures(figure="planted"),
        section="{dataset}/sections/planted.json",
    log:
        "logs/{dataset}/score_planted_trends.log",
    wildcard_constraints:
        dataset=where(walking),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule simulate_running:
    """Simulate a run on one plate, with nonlinear drift."""
    output:
        signal=READ,
        planted=PLANTED,
    log:
        "logs/{dataset}/simulate_running/{recording}.log",
    wildcard_constraints:
        dataset=where(running),
    group:
        submission
    params:
        options=reading("seed"),
    run:
        work(input, output, params, log)


rule simulate_strides:
    """Simulate strides with piecewise linear trends, or fractal noise without any."""
    output:
        strides=READ,
        planted=PLANTED,
    log:
        "logs/{dataset}/simulate_strides/{recording}.log",
    wildcard_constraints:
        dataset=where(strides),
    group:
        submission
    params:
        options=reading("seed"),
    run:
        work(input, output, params, log)


rule score_planted_strides:
    """Put the planted trends and exponents beside those found."""
    input:
        **tables("exponents", "trendless_noise"),
        truth=each_recording(PLANTED),
        trends=each_recording(rules.fit_stride_trends.output.trends),
    output:
        **tables("planted"),
        section="{dataset}/sections/planted.json",
    log:
        "logs/{dataset}/score_planted_strides.log",
    wildcard_constraints:
        dataset=where(strides),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule simulate_trunk:
    """Simulate an accelerometer in a session of walking and running."""
    output:
        signal=READ,
        planted=PLANTED,
    log:
        "logs/{dataset}/simulate_trunk/{recording}.log",
    wildcard_constraints:
        dataset=where(trunk),
    group:
        submission
    params:
        options=reading("seed"),
    run:
        work(input, output, params, log)


rule score_planted_steps:
    """Put the planted contacts beside those found."""
    input:
        signals=each_recording(rules.level_acceleration.output.signal),
        truth=each_recording(PLANTED),
    output:
        **tables("contact_errors"),
        **figures(figure="contact_errors"),
        section="{dataset}/sections/planted_steps.json",
    log:
        "logs/{dataset}/score_planted_steps.log",
    wildcard_constraints:
        dataset=where(trunk),
    group:
        submission
    params:
        options=options(*FINDING),
    run:
        work(input, output, params, log)


rule simulate_knee:
    """Simulate knee curves with spikes, shifts and drift."""
    output:
        curves=READ,
    log:
        "logs/{dataset}/simulate_knee/{recording}.log",
    wildcard_constraints:
        dataset=where(knee),
    group:
        first_submission
    params:
        options=reading("seed", "knee_cohort.trials"),
    run:
        work(input, output, params, log)


rule score_planted_knee:
    """Put the planted spikes, shifts and drift beside those found."""
    input:
        **tables("curves"),
        trends=when(in_time_order, shared(rules.tabulate_cycles.output.trends)),
        truth=each_recording(READ),
        cleaned=each_recording(rules.clean_waveforms.output.curves),
    output:
        **tables("planted"),
        section="{dataset}/sections/waveforms_planted.json",
    log:
        "logs/{dataset}/score_planted_knee.log",
    wildcard_constraints:
        dataset=where(knee),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule simulate_shoes:
    """Simulate knee curves that drift alike in two shoes, of which one is worn for longer."""
    output:
        curves=READ,
    log:
        "logs/{dataset}/simulate_shoes/{recording}.log",
    wildcard_constraints:
        dataset=where(shoes),
    group:
        first_submission
    params:
        options=reading("seed"),
    run:
        work(input, output, params, log)


rule read_spm1d_speed:
    """Read real force curves that spm1d installs."""
    output:
        curves=READ,
    log:
        "logs/{dataset}/read_spm1d_speed/{recording}.log",
    wildcard_constraints:
        dataset=where(spm1d_speed),
    group:
        first_submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule simulate_adaptation:
    """Simulate the gait events of one block of a split-belt study, with planted time constants."""
    output:
        measures=CYCLES,
        events=READ,
    log:
        "logs/{dataset}/simulate_adaptation/{recording}.log",
    wildcard_constraints:
        dataset=where(adaptation),
    group:
        submission
    params:
        options=reading("seed", left_out=left_out),
    run:
        work(input, output, params, log)


rule score_planted_adaptation:
    """Put the planted time constants beside those found."""
    input:
        **tables("time_courses"),
    output:
        **tables("planted"),
        section="{dataset}/sections/planted.json",
    log:
        "logs/{dataset}/score_planted_adaptation.log",
    wildcard_constraints:
        dataset=where(adaptation),
    group:
        submission
    params:
        options=options("seed"),
    run:
        work(input, output, params, log)
