# Williams, Jaskowak & Tegarden: their figures and table on another run, and their detector against force.
karas_run, alcantara2022 = from_source("karas_run"), from_source("alcantara2022")


rule read_karas_run:
    """Read the hip's and the ankle's acceleration in an outdoor run."""
    input:
        files=downloaded,
    output:
        signal=READ,
        ankle="{dataset}/ankle/{recording}.nc",
    log:
        "logs/{dataset}/read_karas_run/{recording}.log",
    wildcard_constraints:
        dataset=where(karas_run),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule remake_williams:
    """Remake Table 1 and Figures 1 to 3 on that run."""
    input:
        **tables("step_variability"),
        steps=each_recording(rules.find_contacts.output.steps),
        variability=each_recording(rules.measure_step_variability.output.variability),
        ankle=each_recording(rules.read_karas_run.output.ankle),
    output:
        **figures("figure1", "figure2", "figure3"),
        section="{dataset}/sections/williams.json",
    log:
        "logs/{dataset}/remake_williams.log",
    wildcard_constraints:
        dataset=where(karas_run),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule read_alcantara2022:
    """Read one trial's sacral acceleration, and the contacts of its force."""
    input:
        files=downloaded,
    output:
        signal=READ,
        reference="{dataset}/reference/{recording}.nc",
    log:
        "logs/{dataset}/read_alcantara2022/{recording}.log",
    wildcard_constraints:
        dataset=where(alcantara2022),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_detectors:
    """Hold the published and the running detector against those contacts."""
    input:
        signals=each_recording(rules.level_acceleration.output.signal),
        references=each_recording(rules.read_alcantara2022.output.reference),
    output:
        **tables("contact_errors", "detectors"),
        **figures(figure="contact_errors"),
        headlines="{dataset}/sections/detectors.json",
    log:
        "logs/{dataset}/score_detectors.log",
    wildcard_constraints:
        dataset=where(alcantara2022),
    group:
        submission
    params:
        options=options(*FINDING),
    run:
        work(input, output, params, log)
